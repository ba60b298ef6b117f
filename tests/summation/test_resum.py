import random
from fractions import Fraction
from functools import cache, partial
from math import factorial
from statistics import median

import mpmath
import pytest
from flint import fmpq
from hypothesis import example, given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck.models.built_in import energy_series, ground_state

slow = partial(pytest.param, marks=pytest.mark.slow)

QUARTIC = [Fraction(int(a.p), int(a.q)) for a in energy_series(60).coefficients]
EULER = [(-1) ** n * factorial(n) for n in range(21)]
scales = st.fractions(Fraction(1, 1000), 1000, max_denominator=1000)


def error(quantity, truth):
    return abs(Fraction(quantity.value.text) - Fraction(str(truth)))


@cache
def energy(g, M=2, gamma=1):
    return ground_state(fmpq(g), fmpq(gamma), M, 30)


@pytest.mark.parametrize(("method", "bound"), [("vpt", 1e-8), ("pade", 1e-12), ("auto", 1e-12)])
@pytest.mark.parametrize("g", [slow(1), 100, None])
def test_the_oscillator_lies_within_the_estimate(g, method, bound):
    result = vptcheck.resum(QUARTIC[:41], 1, 3, g, method=method)
    assert (result.converged, result.method, len(result.orders)) == (True, method.replace("auto", "pade"), 40)
    assert error(result, energy(g) if g else energy(1, gamma=0)) <= result.error_estimate < bound


def test_the_sextic_oscillator_and_another_scale():
    sextic, stiff = vptcheck.resum("sextic", g=10), vptcheck.resum("quartic", g=3, gamma=4)
    assert error(sextic, energy(10, M=3)) <= sextic.error_estimate < 1e-3
    assert error(stiff, energy(3, gamma=4)) <= stiff.error_estimate < 1e-10


def test_strong_coefficients_of_the_normalization_match_their_own_series():
    exact = vptcheck.coeffs("strong", 5).values
    for found, truth in zip(vptcheck.resum("normalization", order=60, strong=6).strong, exact, strict=True):
        assert error(found, truth) <= found.error_estimate < 1e-5


def test_a_negative_fractional_p():
    terms = [mpmath.binomial(-0.5, n) * factorial(n) for n in range(16)]
    result = vptcheck.resum(terms, "-2", "4", 2)
    truth = mpmath.quad(lambda t: mpmath.exp(-t) / mpmath.sqrt(1 + 2 * t), [0, 1, mpmath.inf])
    assert result.converged
    assert error(result, truth) <= result.error_estimate


@pytest.mark.parametrize("exponents", [slow((1, 3)), (None, None)], ids=["given", "found"])
@settings(max_examples=7)
@given(scales, scales, scales, st.booleans())
@example(Fraction(1), Fraction(10**400), Fraction(1, 10**700), False)
def test_rescaling_g_and_the_sum(exponents, g, stretch, factor, negative):
    factor *= -1 if negative else 1
    plain = vptcheck.resum(QUARTIC[:17], *exponents, g).couplings[0]
    terms = [factor * a * stretch**n for n, a in enumerate(QUARTIC[:17])]
    scaled = vptcheck.resum(terms, *exponents, g / stretch).couplings[0]
    assert abs(scaled.approximant.lower / plain.approximant.lower / factor - 1) < 1e-28
    assert scaled.converged == plain.converged
    assert abs(Fraction(scaled.value.error) / Fraction(plain.value.error) / abs(factor) - 1) < 0.3


def test_huge_terms_at_a_tiny_coupling_get_the_same_opinions():
    def opinions(stretch):
        terms = [(a + Fraction(1, 5**n)) * stretch**n for n, a in enumerate(EULER[:13])]
        (quantity,) = vptcheck.resum(terms, -2, 2, Fraction(1, stretch)).couplings
        return quantity.value, [(opinion.value, "pole" in opinion.remark) for opinion in quantity.second_opinions]

    assert opinions(10**400) == opinions(1)


@pytest.mark.parametrize("q", ["2.0000000001", f"2.{'0' * 399}1", "2.00001"])
def test_a_negative_gamma_with_q_next_to_2_is_refused(q):
    with pytest.raises(vptcheck.VptError, match=r"q > 2|too close to 2"):
        vptcheck.resum("quartic", q=q, g="0.01", gamma=-1)


@pytest.mark.parametrize("digits", [6, slow(10), slow(16)])
def test_rounded_coefficients_stop_early_and_say_so(digits):
    rounded = [f"{float(a):.{digits - 1}e}" for a in QUARTIC]
    (result,) = vptcheck.resum(rounded, 1, 3, 100, method="vpt").couplings
    assert result.converged
    assert result.order < 45
    assert "rounding" in result.limited_by
    assert error(result, energy(100)) <= result.error_estimate < 10 ** (-digits / 3)


def summed_with_errors(shifts, digits):
    terms = [
        f"{a + abs(a) * Fraction(shift) / 10**digits} ± {abs(a) / 10**digits}"
        for a, shift in zip(QUARTIC, shifts, strict=False)
    ]
    return vptcheck.resum(terms, 1, 3, 10, method="pade")


@pytest.mark.parametrize("digits", [slow(4), 8, slow(12)])
@settings(max_examples=4)
@given(st.lists(st.floats(-1, 1), min_size=21, max_size=21))
def test_the_errors_of_the_coefficients_pass_through_pade(digits, shifts):
    result = summed_with_errors(shifts, digits)
    assert error(result, energy(10)) <= result.error_estimate


@pytest.mark.parametrize("digits", [4, slow(8), slow(12)])
def test_coefficients_with_errors_still_give_a_useful_estimate(digits):
    """A single unlucky draw may cost a digit, so this holds the typical one."""
    draws = [random.Random(seed) for seed in range(5)]
    results = [summed_with_errors([draw.uniform(-1, 1) for _ in range(21)], digits) for draw in draws]
    assert all(error(result, energy(10)) <= result.error_estimate for result in results)
    assert median(float(result.error_estimate) for result in results) < 10 ** (-digits / 2.5)


def test_the_rounding_bound_holds_for_the_true_coefficients():
    exact = vptcheck.resum(QUARTIC[:16], 1, 3, 5).orders
    for step, truth in zip(
        vptcheck.resum(list(map(float, QUARTIC[:16])), 1, 3, 5, precision=15).orders, exact, strict=True
    ):
        assert abs(step.value.lower - truth.value.lower) <= Fraction(step.rounding_error)


@pytest.mark.parametrize(
    ("arguments", "options", "reason"),
    [
        (("normalization",), {"g": "0.1", "gamma": -1, "order": 60, "rule": "smallest"}, "boundary"),
        ((QUARTIC[:41], 1, 3), {"g": "0.1", "gamma": -1, "rule": "smallest"}, "drift"),
        ((QUARTIC[:41], 1, 4), {}, "points to p = 1, q = 3"),
        ((QUARTIC[:41], 2, 3), {}, "points to p = 1, q = 3"),
        ((QUARTIC[:3], 1, 3), {}, "7 terms"),
        (([1, -1, *map(abs, EULER[2:])], 1, 3), {"g": 1, "method": "vpt"}, "do not alternate"),
        (("quartic",), {"g": 1, "precision": 1}, "large share"),
    ],
)
def test_hopeless_cases_are_not_converged_and_say_why(arguments, options, reason):
    data = vptcheck.resum(*arguments, **options).to_json()
    assert data["converged"] is False
    assert reason in data["reason"]


def test_a_series_without_any_zero_says_so():
    with pytest.raises(vptcheck.NoResultError, match="has a zero"):
        vptcheck.resum([0, 0, 0, 0], 1, 3)


def test_an_exactly_summable_series_and_zero_coupling():
    root = [Fraction(mpmath.nstr(mpmath.binomial(0.5, n), 40)) for n in range(12)]
    result = vptcheck.resum(root, 1, 2, [3, 0], strong=2)
    assert [Fraction(s.value.text) for s in result.couplings + result.strong] == [2, 1, 1, Fraction(1, 2)]


def test_many_couplings_equal_single_ones():
    many = vptcheck.resum("quartic", g=range(19, 31), order=12).couplings[-1]
    assert many.value == vptcheck.resum("quartic", g=30, order=12).value


def test_a_sum_beyond_the_range_of_a_float():
    data = vptcheck.resum([a * 10**900 for a in QUARTIC[:21]], 1, 3, 1).to_json()
    assert data["value"].startswith("8.037706")
    assert isinstance(data["error_estimate"], str)


def test_many_couplings_from_rounded_input_are_each_covered():
    detailed, plain = range(1, 11), range(11, 41, 3)  # the couplings after the tenth get their value alone
    result = vptcheck.resum(map(float, QUARTIC[:41]), 1, 3, [Fraction(n, 4) for n in (*detailed, *plain)])
    for quantity in result.couplings[10:]:
        assert quantity.converged
        assert error(quantity, energy(str(quantity.g))) <= quantity.error_estimate < 1e-7
