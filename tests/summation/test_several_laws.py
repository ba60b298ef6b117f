"""A slow law beneath a fast one, in sums and in exponents, and the choice among the methods."""

from fractions import Fraction
from functools import partial
from math import factorial

import mpmath
import pytest
from flint import arb, arb_series

import vptcheck
from vptcheck.numerics.precision import flint_context
from vptcheck.reading.direction import looks_reversed
from vptcheck.reading.objects import from_object
from vptcheck.summation import weighing
from vptcheck.summation.error_model import Sum

slow = partial(pytest.param, marks=pytest.mark.slow)
mp = mpmath.mp.clone()
mp.dps = 60


def written(term, count, digits=40):
    return [mp.nstr(term(mp.mpf(n)), digits, strip_zeros=False) for n in range(1, count + 1)]


def holds(result, truth):
    value = mp.mpc(result.value.guarded, result.imaginary.guarded if result.imaginary else 0)
    return abs(value - truth) <= result.error_estimate


def two_powers(n):
    return n**-2 + n ** mp.mpf("-1.1") / 1000


def test_at_a_large_coupling_a_method_that_has_collapsed_to_zero_does_not_win():
    (found,) = vptcheck.resum("normalization", order=12, g="1e10").couplings
    assert (found.converged, found.method, found.value.text) == (True, "pade", "123.35")


def test_nor_does_it_win_where_no_method_has_a_digit():
    assert vptcheck.resum("rate", order=5, g="1e30").couplings[0].method in ("pade", "vpt")


def test_a_converged_method_comes_first_and_then_the_least_relative_error():
    sums = {
        name: Sum(arb(value), arb(error), method=name)
        for name, value, error in (("levin", 1e-7, 1e-8), ("pade", 100, 0.5), ("borel", 100, 0.1))
    }
    assert weighing.chosen(sums, lambda _: False, []).method == "borel"
    assert weighing.chosen(sums, lambda found: found.method == "pade", []).method == "pade"


def test_two_powers_with_a_short_first_term():
    """The first term, 1.001, is taken as rounded, which leaves the sum loose."""
    result = vptcheck.resum(["1.001", *written(two_powers, 30)[1:]], g=1)
    assert holds(result, mp.zeta(2) + mp.zeta("1.1") / 1000)


def test_a_slow_law_under_a_fast_one():
    result = vptcheck.resum([Fraction(1, 2**n) + Fraction(1, 10**4 * n**2) for n in range(1, 31)], g=1)
    assert (result.converged, holds(result, 1 + mp.zeta(2) / 10**4)) == (True, True)


@pytest.mark.parametrize(
    ("terms", "g", "truth"),
    [
        (written(two_powers, 30), 1, mp.zeta(2) + mp.zeta("1.1") / 1000),
        (written(lambda n: 2**-n - n**-1.5 / 200, 30, 16), 1, 1 - mp.zeta(1.5) / 200),
        (written(lambda n: (-1) ** int(n) / n + n**-1.5 / 10**5, 20), 1, mp.zeta(1.5) / 10**5 - mp.log(2)),
        slow(written(lambda n: 3 ** (n - 1) * (2**-n + n**-2 / 10**4), 20), "1/3", 1 + mp.zeta(2) / 10**4),
        (written(lambda n: 2**-n + 1j * n**-2 / 10**4, 20), 1, 1 + 1j * mp.zeta(2) / 10**4),
        (written(lambda n: 2**-n + n**-2 / 10**4, 20), "0.999", (1 / mp.mpf("1.001") + mp.polylog(2, "0.999") / 9990)),
    ],
    ids=["two powers", "a change of sign", "alternating", "another radius", "complex", "next to the edge"],
)
def test_sums_of_two_laws(terms, g, truth):
    result = vptcheck.resum(terms, g=g)
    assert (result.converged, holds(result, truth)) == (True, True)


@pytest.mark.parametrize("g", ["0.99999", "0.999999999"])
def test_a_coupling_that_the_terms_cannot_tell_from_the_edge_is_not_taken_for_it(g):
    result = vptcheck.resum(written(lambda n: n**-2.25 + n**-1.25 / 77, 16), g=g)
    truth = (mp.polylog(2.25, mp.mpf(g)) + mp.polylog(1.25, mp.mpf(g)) / 77) / mp.mpf(g)
    assert not result.converged or holds(result, truth)


def test_a_hidden_harmonic_series_is_infinite():
    (found,) = vptcheck.resum([Fraction(1, n**3) + Fraction(1, 10**6 * n) for n in range(1, 41)], g=1).couplings
    assert (found.converged, found.is_finite_part, "the sum is infinite" in found.reason) == (False, False, True)


@pytest.mark.parametrize(
    "terms",
    [
        written(lambda n: n**-2.5 + n**-0.5 / 10**6, 20),
        written(lambda n: 2**-n + 1 / n / 10**6, 20, 16),
        written(lambda n: mp.mpf("0.6") ** n / n + n**-0.875 / 500_000, 15, 16),
    ],
)
def test_other_hidden_laws_with_no_sum(terms):
    (found,) = vptcheck.resum(terms, g=1).couplings
    assert (found.converged, "infinite" in found.reason) == (False, True)


@pytest.mark.parametrize(
    ("terms", "truth"),
    [
        (written(lambda n: mp.psi(1, n) / n, 21), 2 * mp.zeta(3)),
        (written(lambda n: mp.e - mp.fsum(1 / mp.factorial(k) for k in range(int(n) + 1)), 14), 1),
        (written(lambda n: mp.log(2) - mp.fsum((-1) ** k / mp.mpf(k + 1) for k in range(int(n))), 20), 0.5 - mp.log(2)),
    ],
)
def test_a_slow_solution_of_their_recurrence_need_not_be_in_the_terms(terms, truth):
    result = vptcheck.resum(terms, g=1)
    assert (result.converged, holds(result, truth)) == (True, True)


def over_a_logarithm(power):
    """Return 30 terms of (x/ln(1 + x))^power."""
    with flint_context(prec=300, cap=30):
        series = (arb_series([arb((-1) ** n) / (n + 1) for n in range(30)]).log() * -power).exp()
        return [term.str(50, radius=False) for term in series.coeffs()]


@pytest.mark.parametrize(
    ("terms", "place", "exponent"),
    [
        (over_a_logarithm(1), -1, 0),
        (over_a_logarithm(-0.5), -1, 0),
        (written(two_powers, 20), 1, 0.1),
        (written(lambda n: n**-3 + 1 / n / 10**6, 30), 1, 0),
    ],
)
def test_an_effective_exponent_is_withheld_or_covers_the_true_one(terms, place, exponent):
    first = vptcheck.singularities(terms).singularities[0]
    assert abs(first.position - place) <= first.position_error
    assert first.exponent is None or abs(first.exponent - exponent) <= first.exponent_error


def rotor(count):
    """Return the series of g Σ (2l + 1) exp(−g l (l + 1)), where the sum is the partition function of a rigid rotor."""
    bernoulli = (Fraction(*mpmath.bernfrac(2 * n)) for n in range(count))
    bare = [(-1) ** n * (Fraction(2, 4**n) - 1) * b / factorial(n) for n, b in enumerate(bernoulli)]
    return [sum(bare[n - k] / (4**k * factorial(k)) for k in range(n + 1)) for n in range(count)]


@pytest.mark.parametrize(
    "terms",
    [rotor(29), [factorial(n) / (-100.1) ** n for n in range(30)], [Fraction(1, n**8) for n in range(1, 13)]],
)
def test_terms_that_fall_ever_more_slowly_look_reversed_only_if_they_are(terms):
    assert (looks_reversed(from_object(terms).terms), looks_reversed(from_object(terms[::-1]).terms)) == (False, True)


def test_the_rotor_gets_no_warning_of_reversed_terms():
    assert rotor(4) == [1, Fraction(1, 3), Fraction(1, 15), Fraction(4, 315)]
    assert not any("reversed" in warning for warning in vptcheck.resum(rotor(29), g="0.1").warnings)
