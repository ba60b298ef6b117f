"""Series with unknown or wrong exponents, gaps, one sign or a complex coupling, each against a closed form."""

from fractions import Fraction
from functools import partial
from math import factorial, prod

import mpmath
import pytest
import sympy as sp

import vptcheck
from vptcheck.models.built_in import energy_series

slow = partial(pytest.param, marks=pytest.mark.slow)
mp = mpmath.MPContext()
mp.dps = 50
QUARTIC = energy_series(40).coefficients


def hypergeometric(a, b, count):
    """₂F₀(a, b; −g)."""
    a, b = Fraction(a), Fraction(b)
    return [prod(-(a + i) * (b + i) / (i + 1) for i in range(n)) for n in range(count)]


def its_sum(a, b, g):
    a, b, g = (mp.mpmathify(number) for number in (a, b, g))
    return g**-a * mp.hyperu(a, 1 + a - b, 1 / g)


def gap(result, truth):
    return abs(mp.mpc(result.value.text, result.imaginary.text if result.imaginary else 0) - truth)


def spread_out(terms, lowest, stride):
    result = [0] * (lowest + stride * (len(terms) - 1) + 1)
    result[lowest::stride] = terms
    return result


EULER = hypergeometric(1, 1, 41)
GOMPERTZ = its_sum(1, 1, 1)


@pytest.mark.parametrize(
    ("terms", "p", "q"),
    [
        (QUARTIC, 1, 3),
        slow(hypergeometric("1/6", "5/6", 41), -1, 6),
        (hypergeometric("1/4", "3/4", 31), -1, 4),
        (spread_out(QUARTIC[:31], 1, 2), 2.5, 1.5),
        ([sp.binomial(sp.S.Half, n) for n in range(12)], 1, 2),
    ],
    ids=["oscillator", "Airy", "quartic integral", "odd", "root"],
)
def test_the_least_exponents_are_found_within_their_errors(terms, p, q):
    result = vptcheck.resum(terms)
    assert result.converged
    assert abs(result.found.p - p) <= result.found.p_error < 0.01
    assert abs(result.found.q - q) <= result.found.q_error < 0.01


@pytest.mark.parametrize(("given", "p", "q"), [({"p": 1}, 1, 3), ({"q": 3}, 1, 3), ({"p": 2}, 2, 6), ({"q": 6}, 2, 6)])
def test_one_exponent_gives_the_other(given, p, q):
    result = vptcheck.resum(QUARTIC, **given)
    assert (result.found.p, result.found.q, result.warnings) == (pytest.approx(p, 1e-4), pytest.approx(q, 1e-4), ())


def test_the_error_of_found_exponents_reaches_the_sum():
    terms = hypergeometric("1/4", "3/4", 23)
    known, unknown = vptcheck.resum(terms, -1, 4, 10**6), vptcheck.resum(terms, g=10**6)
    assert gap(unknown, its_sum("1/4", "3/4", 10**6)) <= unknown.error_estimate
    assert unknown.error_estimate > 10 * known.error_estimate


def test_a_logarithm_leaves_no_b0_but_a_sum_at_finite_g(cli, tmp_path):
    (tmp_path / "k0").write_text("\n".join(map(str, hypergeometric("1/2", "1/2", 18))))
    refused, result = cli("resum k0"), cli("resum k0 --g 1 --strong 1 --json").json
    assert (refused.status, "logarithm" in refused.err) == (1, True)
    assert (result["found"], result["strong"], result["converged"]) == (None, [], True)
    assert abs(float(result["value"]) - its_sum("1/2", "1/2", 1)) <= result["error_estimate"]


FREE_ENERGY = sp.Poly(
    sp.log(sum(a * (16 * sp.Symbol("g")) ** n for n, a in enumerate(hypergeometric("1/4", "3/4", 9))))
    .series(n=9)
    .removeO()
)


@pytest.mark.parametrize(
    ("terms", "p", "q", "truth"),
    [
        (hypergeometric("1/2", "1/2", 18), -1, 2, lambda g: its_sum("1/2", "1/2", g)),
        (EULER[:15], 1, 1, lambda g: its_sum(1, 1, g)),
        (FREE_ENERGY, 1, 3, lambda g: mp.log(its_sum("1/4", "3/4", 16 * g))),
        (hypergeometric("1/6", "5/6", 12), "-0.45", 3, lambda g: its_sum("1/6", "5/6", g)),
    ],
    ids=["Bessel", "Euler", "free energy", "Airy"],
)
@pytest.mark.parametrize("method", ["auto", "vpt", "pade"])
def test_wrong_exponents_never_give_a_wrong_converged_value(terms, p, q, truth, method):
    """The couplings run from where every method converges to where none does."""
    couplings = [Fraction(10) ** power * factor for power in range(-3, 4) for factor in (1, 3)]
    converged = [each for each in vptcheck.resum(terms, p, q, couplings, method=method).couplings if each.converged]
    assert 2 <= len(converged) < len(couplings)
    for each in converged:
        assert gap(each, truth(mp.mpf(each.g.numerator) / each.g.denominator)) <= each.error_estimate


def test_a_failure_names_exponents_that_the_terms_cannot_bear_out():
    result = vptcheck.resum(hypergeometric("1/6", "5/6", 12), "-0.45", 3, 10**4)
    assert (result.converged, "the exponents may be wrong" in result.couplings[0].reason) == (False, True)


def test_contradicted_exponents_are_a_warning_and_widen_the_estimate():
    right, wrong = (vptcheck.resum(QUARTIC[:25], p, 3, 1) for p in (1, "1.1"))
    assert (right.warnings, "points to p = 1, q = 3" in wrong.warnings[0]) == ((), True)
    assert 100 * right.error_estimate < wrong.error_estimate


def steep_integral(q, count):
    """∫ exp(−x²/2 − g x^q) dx/√(2π), which has p = −1."""
    return [Fraction((-1) ** n * prod(range(1, q * n, 2)), factorial(n)) for n in range(count)]


@pytest.mark.parametrize(("q", "count"), [(8, 13), (10, 9), slow(10, 31), (12, 17), (14, 8)])
def test_approximants_that_rest_at_their_first_term_show_no_power(q, count):
    terms = steep_integral(q, count)
    found = vptcheck.resum(terms, q=q, g=1).found
    assert found is None or abs(found.p + 1) <= found.p_error
    assert not any("contradict" in warning for warning in vptcheck.resum(terms, -1, q, 1).warnings)


def test_a_sum_that_tends_to_a_constant_keeps_its_power_of_zero():
    root = [sp.binomial(-sp.S.Half, n) for n in range(20)]
    found = vptcheck.resum([2, *root[1:]], q=4).found  # 1 + (1 + g)^(−1/2)
    assert abs(found.p) <= found.p_error < 0.01


@pytest.mark.parametrize(
    ("terms", "p", "q", "g", "truth"),
    [
        (EULER, -2, 2, 1, GOMPERTZ),
        (spread_out(EULER[:11], 0, 2), -2, 1, 1, GOMPERTZ),
        (spread_out(EULER[:16], 1, 2), None, None, -2, -2 * its_sum(1, 1, 4)),
        (spread_out(EULER[:16], 3, 1), None, None, 2, 8 * its_sum(1, 1, 2)),
        (EULER[:16] + [0] * 5, -2, 2, 1, GOMPERTZ),
        ([1, 2, 3] + [0] * 9, 4, 2, 10, 321),
        ([1] * 9, -2, 2, "1/2", 2),
        ([Fraction(1, n + 1) for n in range(20)], None, None, "1/2", 2 * mp.ln2),
        ([Fraction(1, factorial(n)) for n in range(20)], None, None, 1, mp.e),
    ],
    ids=["Euler", "even", "odd", "leading zeros", "padded", "polynomial", "ones", "logarithm", "exponential"],
)
def test_series_as_people_have_them(terms, p, q, g, truth):
    result = vptcheck.resum(terms, p, q, g)
    assert result.converged
    assert gap(result, truth) <= result.error_estimate


@pytest.mark.parametrize("g", ["-0.1", slow("-5"), slow("1+2j"), "-3 - 0.5i", 2j, mp.mpc(-1, 1), sp.I - 2])
def test_complex_couplings(g):
    z = complex(g.replace(" ", "").replace("i", "j") if isinstance(g, str) else g)
    result = vptcheck.resum(hypergeometric("1/4", "3/4", 41), -1, 4, g)
    truth = its_sum("1/4", "3/4", mp.mpc(str(z.real), str(z.imag or 1e-40)))
    assert result.converged
    assert gap(result, truth) <= result.error_estimate < 1e-6 * abs(truth.imag) + 1e-9


def test_terms_of_one_sign_give_the_value_above_the_cut(cli, tmp_path):
    (tmp_path / "series").write_text("\n".join(str(abs(a)) for a in EULER[:31]))
    result = cli("resum series --g 1 --json --out page").json
    truth = (mp.ei(1) + mp.j * mp.pi) / mp.e
    assert abs(mp.mpc(result["value"], result["imaginary"]) - truth) <= result["error_estimate"]
    assert (result["converged"], "g + i0" in result["warnings"][-1]) == (True, True)


def test_gamma_scales_a_series_whose_map_takes_other_exponents():
    result = vptcheck.resum(EULER, -2, 2, 3, gamma=5)
    assert gap(result, its_sum(1, 1, "3/5") / 5) <= result.error_estimate < 1e-9


def test_a_double_well_that_vpt_cannot_reach():
    result = vptcheck.resum("normalization", g="0.1", gamma=-1, order=60)
    assert gap(result, vptcheck.norm("0.1", gamma=-1).exact.to_mpmath()) <= result.error_estimate < 1e-11


def test_approximants_that_never_leave_the_first_term_have_not_converged():
    terms = steep_integral(10, 9)
    assert not vptcheck.resum(terms, 0, 10, 1).converged
