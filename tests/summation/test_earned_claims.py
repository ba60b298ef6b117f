"""No sum and no law that the terms contradict."""

import math
from fractions import Fraction
from functools import partial

import mpmath
import pytest
import sympy as sp
from flint import arb
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck.summation import growth, verdict, weighing
from vptcheck.summation.assessment import Assessment
from vptcheck.summation.error_model import Sum
from vptcheck.summation.failures import Failure, Kind

slow = partial(pytest.param, marks=pytest.mark.slow)
mp = mpmath.mp.clone()
mp.dps = 60


def written(values, digits=50):
    return [mp.nstr(value, digits) for value in values]


def miss(result, truth):
    """The true error over the estimate."""
    value = mp.mpc(result.value.guarded, result.imaginary.guarded if result.imaginary else 0)
    return abs(value - truth) / result.error_estimate


def root_and_pole(count, zero):
    """√(1 + g) + g²/(8 (1 + g)) has no g²."""
    terms = [mp.binomial(0.5, n) + (mp.mpf(-1) ** n / 8 if n > 1 else 0) for n in range(count)]
    return [*written(terms[:2], 30), zero, *written(terms[3:], 30)]


@pytest.mark.parametrize("method", ["auto", "levin"])
@pytest.mark.parametrize("zero", [slow("0"), "9e-43", slow("-3e-31"), "1e-300"])
def test_round_off_in_place_of_a_zero(zero, method):
    result = vptcheck.resum(root_and_pole(16, zero), g=2, method=method)
    assert result.converged
    assert miss(result, mp.sqrt(3) + mp.mpf(1) / 6) < 1


KINDS = {
    "power": lambda n: mp.binomial(mp.mpf(1) / 3, n),
    "factorial": lambda n: (-1) ** n * mp.gamma(n + mp.mpf(1) / 2) / 4**n,
    "logarithm": lambda n: mp.mpf(-1) ** n / (n + 1),
    "even": lambda n: 0 if n % 2 else mp.binomial(-mp.mpf(1) / 2, n // 2),
}


@pytest.mark.slow
@settings(max_examples=8, phases=[Phase.generate], deadline=None)
@given(
    kind=st.sampled_from(list(KINDS)),
    place=st.integers(0, 15),
    digits=st.sampled_from([16, 30]),
    g=st.sampled_from(["0.3", "2", "1+1j", "-0.4"]),
    noise=st.randoms(use_true_random=False),
)
def test_round_off_moves_no_converged_value_by_more_than_both_errors(kind, place, digits, g, noise):
    clean = [mp.mpf(0 if n == place < 5 else KINDS[kind](n)) for n in range(16)]
    unit = mp.mpf(10) ** -digits
    noisy = [a * (1 + unit * noise.uniform(-1, 1) / 3) or unit * noise.uniform(0.01, 1) / 1000 for a in clean]
    first, second = (vptcheck.resum(written(terms, digits), g=g) for terms in (clean, noisy))
    value = mp.mpc(second.value.guarded, second.imaginary.guarded if second.imaginary else 0)
    gap = miss(first, value) * first.error_estimate
    assert first.converged or g != "0.3"
    assert not (first.converged and second.converged) or gap <= first.error_estimate + second.error_estimate


def test_approximants_that_ignore_the_late_terms_have_not_converged():
    terms = written(mp.binomial(mp.mpc(0.5, 1), n).imag if n != 2 else mp.mpf("3.5e-47") for n in range(16))
    stuck = vptcheck.resum(terms, g="0.3", method="algebraic")
    assert not stuck.converged or miss(stuck, (mp.mpf("1.3") ** mp.mpc(0.5, 1)).imag) < 1


@pytest.mark.parametrize("digits", [16, slow(40)])
@pytest.mark.parametrize("start", [9, 14, 20])
def test_a_low_order_that_the_later_terms_contradict_does_not_win(start, digits):
    """The first terms are geometric, and a square root sets in at the order `start`."""
    terms = [(-mp.one / 3) ** n + (n >= start) * mp.binomial(0.5, abs(n - start)) / 1000 for n in range(24)]
    inside, outside = vptcheck.resum(written(terms, digits), g=["0.7", 3]).couplings
    g = mp.mpf("0.7")
    assert (inside.converged, outside.converged) == (True, False)
    assert miss(inside, 1 / (1 + g / 3) + g**start * mp.sqrt(1 + g) / 1000) < 1


def test_round_off_in_place_of_many_zeros_does_not_hide_the_terms_between_them():
    """1/√(1 + g²) + g²/2, in doubles."""
    terms = """1.0 4.480669447977883e-20 1.413505476366332e-18 1.327528684847459e-29 0.375 7.153067141650666e-20 -0.3125
        5.401597980871871e-18 0.2734375 -3.623716950834286e-20 -0.24609375 -6.439529551559464e-18 0.2255859375
        1.527514581413703e-29 -0.20947265625 9.248715674147794e-20"""
    assert miss(vptcheck.resum(terms.split(), g=2), 2 + 1 / mp.sqrt(5)) < 1


def test_a_fit_may_not_pass_over_one_late_term():
    terms = [mp.binomial(-0.25, n) * (n != 21) for n in range(24)]
    result = vptcheck.resum(written(terms, 16), g="-0.4")
    assert miss(result, mp.mpf("0.6") ** -0.25 - mp.binomial(-0.25, 21) * mp.mpf("-0.4") ** 21) < 1


@pytest.mark.parametrize("count", [28, slow(36)])
def test_terms_that_no_method_can_predict_leave_their_tail_in_the_error(count):
    primes = list(sp.primerange(3000))
    far, near = vptcheck.resum(primes[:count], g=["-0.8", "0.5"]).couplings
    for found, g in ((far, mp.mpf("-0.8")), (near, mp.mpf("0.5"))):
        assert miss(found, mp.fsum(prime * g**n for n, prime in enumerate(primes))) < 1
    assert near.converged


def test_a_jump_among_the_terms_is_not_smoothed_away():
    digit_sums = [sum(map(int, str(n))) for n in range(1, 200)]
    truth = mp.fsum(term * mp.mpf("0.4") ** n for n, term in enumerate(digit_sums))
    assert miss(vptcheck.resum(digit_sums[:13], g="0.4"), truth) < 1


def test_past_a_stokes_line_the_sum_is_that_along_the_ray_to_g():
    """The Borel transform sech t has poles on the imaginary axis."""
    g = mp.mpc("-0.1", "0.2")
    result = vptcheck.resum([sp.euler(n) for n in range(21)], g="-0.1+0.2j")
    with mp.workdps(20):
        assert miss(result, mp.quad(lambda s: mp.exp(-s) * mp.sech(g * s), mp.linspace(0, 60, 16))) < 1
    assert result.converged


def test_a_series_with_growing_gaps_is_not_extrapolated():
    result = vptcheck.resum([(-1) ** n * (math.isqrt(n) ** 2 == n) for n in range(30)], g="0.8")
    assert miss(result, (1 + mp.jtheta(4, 0, mp.mpf("0.8"))) / 2) < 1


def sums(**given):
    return {
        name: Sum(arb(value), arb(error), *failure, method=name) for name, (value, error, *failure) in given.items()
    }


def test_two_methods_that_agree_outvote_a_third_which_then_has_no_say():
    found = weighing.weighed(sums(levin=(2, 1e-30), pade=(1.9, 1e-8), borel=(1.9, 1e-5)), {})
    assert found["levin"].failure == Failure(Kind.OUTVOTED, "Padé in w and Borel–Padé agree on another value")
    best = weighing.chosen(found, lambda each: not each.failure, [])
    assert (best.method, float(found["pade"].error)) == ("pade", 1e-8)


@pytest.mark.parametrize(
    "second",
    [{"vpt": (1.9, 1e-5)}, {"borel": (1.9, 1e-5, Failure(Kind.NOT_SETTLED, "it has failed"))}, {"borel": (1.8, 1e-5)}],
)
def test_a_twin_or_a_failed_method_is_no_second_vote(second):
    assert weighing.weighed(sums(levin=(2, 1e-30), pade=(1.9, 1e-8), **second), {})["levin"].failure is None


def test_a_parting_is_named_as_a_cause_unless_it_is_the_failure_itself():
    about, partings = Assessment((1, 3), ()), {"pade": Failure(Kind.PARTING, "they part at 2")}
    loose, parted = Failure(Kind.TOO_LOOSE, "it is loose"), Failure(Kind.PARTING, "they part at 3")
    assert verdict.with_its_causes(loose, about, partings, False).text == "it is loose; they part at 2"
    assert verdict.with_its_causes(parted, about, partings, False) == parted
    assert verdict.with_its_causes(None, about, partings, True) is None


@pytest.mark.parametrize(
    ("term", "truth", "error"),
    [
        slow(lambda n: mp.log(1 + 1 / (n * (n + 2))) * mp.log(n, 2), mp.log(mp.khinchin), 1e-11),
        slow(lambda n: mp.harmonic(n) / n**2, 2 * mp.zeta(3), 1e-14),
        slow(lambda n: mp.log(n) / n**1.5, -mp.zeta(1.5, derivative=1), 1e-10),
        (lambda n: (mp.harmonic(n) / n) ** 2, 17 * mp.pi**4 / 360, 1e-8),
        (lambda n: n ** -mp.mpf("1.01"), mp.zeta(mp.mpf("1.01")), 1e-14),
        slow(lambda n: n ** -mp.mpc(1.5, 3), mp.zeta(mp.mpc(1.5, 3)), 1e-14),
    ],
)
def test_sums_at_the_edge(term, truth, error):
    result = vptcheck.resum(written(term(mp.mpf(n)) for n in range(1, 41)), g=1)
    assert (result.converged, result.error_estimate < error) == (True, True)
    assert miss(result, truth) < 1


@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("count", [15, slow(40)])
def test_terms_that_fall_too_slowly(power, count):
    result = vptcheck.resum(written(1 / (n * mp.log(n) ** power) for n in range(2, count + 2)), g=1)
    assert not result.converged
    assert "too slowly" in result.couplings[0].reason


@pytest.mark.parametrize(
    "s", [0.5, slow(-0.5), slow(mp.mpc(0.5, "14.134725141734693790457251983562470270784257115699"))]
)
def test_a_finite_part_is_called_that(s):
    result = vptcheck.resum(written(mp.mpf(n) ** -s for n in range(1, 41)), g=1)
    assert (result.converged, result.to_json()["is_finite_part"]) == (False, True)
    assert repr(result.couplings[0]).startswith("the finite part of f(1) = ")
    assert "the sum is infinite" in result.couplings[0].reason
    assert (miss(result, mp.zeta(s)) < 1, result.error_estimate < 1e-15) == (True, True)


@pytest.mark.parametrize("terms", [[1] * 20, [Fraction(1, n) for n in range(1, 25)]])
def test_an_infinite_sum_with_no_finite_part(terms):
    (found,) = vptcheck.resum(terms, g=1).couplings
    assert (found.converged, found.is_finite_part, "infinite" in found.reason) == (False, False, True)


@pytest.mark.parametrize(
    ("term", "count", "g", "truth"),
    [
        (lambda n: n**-0.5, 12, "0.9999", mp.polylog(0.5, mp.mpf("0.9999")).real / mp.mpf("0.9999")),
        (lambda n: n**-2, 12, "0.999999", mp.polylog(2, mp.mpf("0.999999")) / mp.mpf("0.999999")),
        (lambda n: mp.cos(n / 30) / n**2, 40, "1", mp.polylog(2, mp.expj(mp.mpf(1) / 30)).real),
    ],
)
def test_a_little_off_the_edge_the_late_orders_add_what_no_approximant_sees(term, count, g, truth):
    result = vptcheck.resum(written(term(mp.mpf(n)) for n in range(1, count + 1)), g=g)
    assert not result.converged or miss(result, truth) < 1


def test_the_edge_is_where_the_terms_put_it():
    terms = [sp.Integer(3) ** n / sp.sqrt(n + 1) for n in range(30)]
    inside, edge, opposite = vptcheck.resum(terms, g=["0.3", "1/3", "-1/3"]).couplings
    assert (inside.converged, edge.is_finite_part, opposite.converged) == (True, True, True)


@pytest.mark.parametrize(
    ("term", "g", "truth", "error"),
    [
        slow(lambda n: mp.binomial(mp.mpc(0.5, 1), n), "0.3", mp.mpf("1.3") ** mp.mpc(0.5, 1), 1e-20),
        (lambda n: mp.binomial(mp.mpc(0.5, 1), n), "10", 11 ** mp.mpc(0.5, 1), 1e-3),
        (lambda n: mp.rf(mp.mpc(1, 1), n) * (-1) ** n, "1/2", mp.hyp2f0(1, mp.mpc(1, 1), -0.5), 1e-5),
        slow(
            lambda n: mp.expj(n) / (n + 1), "-2-1j", -mp.log(1 + mp.expj(1) * (2 + 1j)) / mp.expj(1) / (-2 - 1j), 1e-7
        ),
    ],
)
def test_complex_terms_are_summed_as_complex_numbers(term, g, truth, error):
    result = vptcheck.resum(written(map(term, range(16))), g=g)
    assert (result.converged, result.error_estimate < error) == (True, True)
    assert miss(result, truth) < 1
    assert not any("apart" in warning for warning in result.warnings)


def test_too_few_terms_are_counted():
    reason = (
        vptcheck.resum(["0", "0", "0.01852", "0.01869", "-0.00833", "0.02566", "-0.08127"], g=1).couplings[0].reason
    )
    assert "it takes 7 terms to judge the convergence, and there are 5; zeros at the start" in reason


def test_partial_sums_are_summed_at_one():
    result = vptcheck.resum([sum(Fraction(1, k * k) for k in range(1, n + 2)) for n in range(20)], partial_sums=True)
    assert (result.couplings[0].g, result.strong, miss(result, mp.zeta(2)) < 1) == (1, (), True)


@pytest.mark.parametrize("k", [0, 1])
@pytest.mark.parametrize("zero", [6.3, 7.5, 8.6])
def test_the_dip_at_a_change_of_sign_is_not_taken_for_growth(zero, k):
    terms = [arb((-1) ** n * math.factorial(k * n) * (n - zero)) for n in range(12)]
    assert growth.factorial_power(terms) == k


def test_terms_that_change_sign_late_keep_their_k():
    root = [sp.binomial(sp.S.Half, n) for n in range(41)]
    with_logarithm = [sum(root[n - k] * sp.Rational((-1) ** (k + 1), k) for k in range(1, n + 1)) for n in range(41)]
    result = vptcheck.singularities([a + sp.Rational(2, 3) * b for a, b in zip(root, with_logarithm, strict=True)])
    (first,) = result.singularities
    assert (result.factorial_power, abs(first.position + 1) <= first.position_error < 1e-10) == (0, True)
    assert (first.exponent, result.law) == (None, None)


@pytest.mark.parametrize("power", [0.5, 1, 2])
def test_an_essential_singularity_has_no_power_law(power):
    terms = mp.taylor(lambda g: mp.exp((1 + g) ** -power), 0, 29)
    result = vptcheck.singularities(written(terms, 45))
    assert (result.law, result.amplitude, "no law of the form" in str(result)) == (None, None, True)
    assert all(abs(each.position + 1) <= each.position_error and not each.exponent for each in result.singularities)


def test_a_point_that_the_terms_outgrow_is_not_reported():
    result = vptcheck.singularities([(-1) ** n * sp.bell(n + 1) for n in range(41)])
    assert (result.singularities, result.factorial_power, result.law) == ((), None, None)
    assert "no law of the form" in result.reason


@pytest.mark.parametrize(
    ("term", "amplitude"),
    [
        (sp.catalan, 1 / math.sqrt(math.pi)),
        (lambda n: n * sp.catalan(n) * (-2) ** n, 1 / math.sqrt(math.pi)),
        (lambda n: 0 if n % 2 == 0 else sp.binomial(n, n // 2), math.sqrt(2 / math.pi)),
        (lambda n: sp.subfactorial(n + 1), 1 / math.e),
        (lambda n: sp.legendre(n, sp.S.Half), math.sqrt(4 / math.pi / math.sqrt(3))),
        (lambda n: (-1) ** n * (sp.binomial(-sp.S(5) / 4, n) + sp.binomial(-sp.S.Half, n)), 1 / math.gamma(1.25)),
    ],
)
def test_the_amplitude(term, amplitude):
    found = vptcheck.singularities([term(n) for n in range(30)]).to_json()
    assert abs(found["amplitude"] - amplitude) <= found["amplitude_error"] < 0.1 * amplitude
    assert "The amplitude is C = " in found["law"]


def test_the_rate_comes_from_the_singularity_that_decides_it():
    """The product over n of 1/(1 − aₙ gⁿ⁺¹), which is A093637 of the OEIS."""
    terms = [1] + [0] * 99
    for n in range(99):
        for k in range(n + 1, 100):
            terms[k] += terms[n] * terms[k - n - 1]
    assert "A = 2.96777" in vptcheck.singularities(terms).law


def test_two_singularities_of_one_strength_leave_no_amplitude():
    result = vptcheck.singularities([sp.catalan(n) * (3 + (-1) ** n) for n in range(30)])
    assert (result.amplitude, result.amplitude_error, "oscillates" in result.law) == (None, None, True)
