"""Each method against mpmath or a closed form, and the branch that they take."""

import re
from fractions import Fraction
from functools import partial
from math import factorial

import flint
import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck.models.built_in import energy_series
from vptcheck.summation.registry import METHODS

slow = partial(pytest.param, marks=pytest.mark.slow)
mp = mpmath.MPContext()
mp.dps = 40
QUARTIC = [Fraction(int(a.p), int(a.q)) for a in energy_series(20).coefficients]


def gap(result, truth):
    return abs(mp.mpc(result.value.text, result.imaginary.text if result.imaginary else 0) - truth)


def taylor(function, count):
    """Exact terms, for a function of flint's series."""
    cap, flint.ctx.cap = flint.ctx.cap, count
    try:
        terms = function(flint.fmpq_series([0, 1])).coeffs()
    finally:
        flint.ctx.cap = cap
    return terms + [0] * (count - len(terms))


def laplace(transform, g, k=1):
    return mp.quad(lambda s: mp.exp(-s) * transform(g * s**k), [0, 0.25, 0.5, 1, 2, 4, 10, 30, 120])


@pytest.mark.parametrize("k", [slow(1), 2, 3])
def test_borel_sums_any_factorial_growth(k):
    terms = [sp.binomial(sp.Rational(-1, 3), n) * factorial(k * n) for n in range(21)]
    result = vptcheck.resum(terms, g=1, method="borel")
    assert (result.converged, result.method) == (True, "borel")
    assert gap(result, laplace(lambda t: 1 / mp.cbrt(1 + t), 1, k)) <= result.error_estimate < 10.0 ** (2 * k - 11)


def test_the_double_factorial_gets_ten_digits():
    result = vptcheck.resum([(-1) ** n * factorial(2 * n) for n in range(21)], g=1)
    assert gap(result, laplace(lambda t: 1 / (1 + t), 1, 2)) <= result.error_estimate < 1e-9


def test_borel_with_a_complex_pair_of_singularities():
    transform = taylor(lambda t: 1 / (1 - t / 2 + t * t).sqrt(), 31)
    result = vptcheck.resum([c * factorial(n) for n, c in enumerate(transform)], g="0.3", method="borel")
    assert gap(result, laplace(lambda t: 1 / mp.sqrt(1 - t / 2 + t * t), mp.mpf("0.3"))) <= result.error_estimate < 1e-5


@pytest.mark.parametrize(("stride", "g"), [(1, 0.2), (2, 0.4)])
def test_borel_gives_the_imaginary_part_for_terms_of_one_sign(stride, g):
    terms = [0] * (20 * stride + 1)
    terms[::stride] = [factorial(n) for n in range(21)]
    result, x = vptcheck.resum(terms, g=g, method="borel"), mp.mpf(str(g)) ** stride
    truth = mp.exp(-1 / x) * (mp.ei(1 / x) + mp.j * mp.pi) / x
    assert gap(result, truth) <= result.error_estimate < 1e-3 * truth.imag


@pytest.mark.parametrize("method", ["borel", "levin", "algebraic"])
@pytest.mark.parametrize("g", [slow("0.2+0.3j"), "0.1-0.2j", "0"])
def test_complex_couplings_and_another_gamma(method, g):
    terms = [(-1) ** n * factorial(n) for n in range(25)]
    result, z = vptcheck.resum(terms, -2, 2, g, gamma=2, method=method), mp.mpmathify(g) / 2
    assert gap(result, laplace(lambda t: 1 / (1 + t), z) / 2) <= result.error_estimate + 1e-30 < 1e-4


def test_levin_and_sidi_agree_with_mpmath():
    for terms, g in ((QUARTIC[:15], Fraction(1, 10)), ([Fraction((-1) ** n, n + 1) for n in range(15)], Fraction(1))):
        ours = vptcheck.resum(terms, g=g, method="levin").couplings[0].approximant.to_mpmath()
        theirs = []
        for beta in (1, 2, 3):
            parts = [mp.mpf((a * g**n).numerator) / (a * g**n).denominator for n, a in enumerate(terms)]
            for name, remainder in (
                ("levin", lambda j, b=beta, p=parts: (j + b) * p[j]),
                ("sidi", parts[1:].__getitem__),
            ):
                k = 14 if name == "levin" else 13
                factor = (lambda x, k=k: x ** (k - 1)) if name == "levin" else (lambda x, k=k: mp.rf(x, k - 1))
                weights = [(-1) ** j * mp.binomial(k, j) * factor(j + beta) / remainder(j) for j in range(k + 1)]
                theirs.append(sum(w * sum(parts[: j + 1]) for j, w in enumerate(weights)) / sum(weights))
        assert abs(theirs[0] - mp.levin(method="levin", variant="u").update(parts)[0]) < 1e-28
        assert min(abs(ours - other) for other in theirs) < 1e-28


def two_levels(count, hop=Fraction(1, 2), constant=0):
    """The lower eigenvalue of [[0, hop·g], [hop·g, 1 − g]], plus a constant."""
    v = flint.fmpq(hop.numerator, hop.denominator)
    return taylor(lambda g: constant + (1 - g - ((1 - g) ** 2 + 4 * v * v * g * g).sqrt()) / 2, count)


@pytest.mark.parametrize("hop", [Fraction(1, 2), Fraction(1, 100)])
@pytest.mark.parametrize("g", [slow(0.5), 1, 10])
def test_an_avoided_crossing_stays_on_its_branch(hop, g):
    result = vptcheck.resum(two_levels(20, hop), g=g)
    truth = (1 - g - mp.sqrt((1 - g) ** 2 + 4 * (mp.mpf(hop.numerator) / hop.denominator * g) ** 2)) / 2
    assert result.converged
    assert gap(result, truth) <= result.error_estimate < 1e-20


@pytest.mark.parametrize(("count", "constant"), [(20, 0), slow(41, 0), slow(100, 0), (30, -1000)])
@pytest.mark.parametrize("g", [10, None])
def test_approximants_that_reach_the_other_branch_say_where_they_part(count, constant, g):
    (found,) = (r := vptcheck.resum(two_levels(count, constant=constant), 2, 2, g, method="pade")).couplings + r.strong
    low, high = map(float, re.search(r"part between g = (\S+) and ([^,]+),", found.reason).groups())
    assert (found.converged, 0.3 < low < 1.3, 0.8 < high < 5) == (False, True, True)


def test_exponents_of_another_branch_are_not_given_as_found():
    result = vptcheck.resum(two_levels(20))
    assert (result.found, result.converged, "another branch" in result.warnings[0]) == (None, False, True)


@pytest.mark.parametrize("method", ["auto", "pade"])
def test_a_pole_that_all_approximants_share_is_passed(method):
    result = vptcheck.resum(taylor(lambda g: (1 + 4 * g).sqrt() / (1 - g), 31), g=3, method=method)
    assert result.converged
    assert gap(result, -mp.sqrt(13) / 2) <= result.error_estimate


def test_a_branch_point_on_the_axis_is_passed_from_above():
    result = vptcheck.resum(taylor(lambda g: (1 - g).sqrt() + 1 / (2 + g), 20), g=5, method="algebraic")
    assert gap(result, -2j + mp.mpf(1) / 7) <= result.error_estimate < 1e-20


# Møller–Plesset terms from the repository theochem/resummation. Their sums are −49.19302 and −49.227028.
SLOW_TAIL = """-29.2167013 -19.78797294 -0.11542146 -0.03797697 -0.01840161 -0.00926117 -0.00463172 -0.00214526
-0.00084145 -0.00017961 0.00010992 0.00020434 0.00019621 0.00015153 0.00009483 0.00004956 0.00001297 -0.00000592
-0.00001900 -0.00001943 -0.00002100"""
LARGE_CONSTANT = """-27.42023663 -21.59153310 -0.13937017 -0.03168426 -0.02037632 -0.00446033 -0.00467339 -0.00002611
-0.00149749 0.00030702 -0.00074928 0.00013184 -0.00045240 0.00002083 -0.00028027 -0.00002965 -0.00018420 -0.00005793
-0.00013736 -0.00007687 -0.00011704"""


@pytest.mark.parametrize("terms", [SLOW_TAIL, LARGE_CONSTANT], ids=["slow tail", "large constant"])
def test_a_tail_that_has_stopped_shrinking_has_not_converged(terms):
    (found,) = vptcheck.resum(terms.split(), g=1).couplings
    assert (found.converged, bool(re.search("stopped shrinking|from two on", found.reason))) == (False, True)


def test_a_large_constant_does_not_make_a_sum_converge():
    (found,) = vptcheck.resum([10**9, *QUARTIC[1:9]], g=100).couplings
    assert (found.converged, "without its first two terms" in found.reason) == (False, True)


@pytest.fixture(scope="module")
def sum_of_exact_terms():
    return mp.mpf(vptcheck.resum(QUARTIC, 1, 3, "0.3").value.text)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_carries_the_errors_of_the_terms(method, sum_of_exact_terms):
    result = vptcheck.resum([f"{float(a):.5e}" for a in QUARTIC], 1, 3, "0.3", method=method)
    assert 1e-8 < result.error_estimate < 1e-3
    assert gap(result, sum_of_exact_terms) <= result.error_estimate


@pytest.mark.parametrize("with_exponents", [False, slow(True)])
@settings(max_examples=6)
@given(
    st.sampled_from(["pi", "zeta(3)", "sqrt(2)", "log(5)"]),
    st.fractions(-2, 2, max_denominator=4).filter(lambda power: power.denominator > 1),
    st.integers(9, 20),
)
def test_an_irrational_factor_changes_nothing(with_exponents, constant, power, count):
    terms = [sp.binomial(sp.Rational(power), n) for n in range(count)]
    exponents = (2 * power, 2) if with_exponents else ()
    result = vptcheck.resum([f"{constant} * ({a})" for a in terms], *exponents, g="0.5")
    factor = {"pi": mp.pi, "zeta(3)": mp.zeta(3), "sqrt(2)": mp.sqrt(2), "log(5)": mp.log(5)}[constant]
    assert result.converged
    assert gap(result, factor * mp.mpf(1.5) ** (mp.mpf(power.numerator) / power.denominator)) <= result.error_estimate


def test_the_other_methods_are_the_second_opinions():
    (found,) = vptcheck.resum(QUARTIC, 1, 3, "0.5").couplings
    assert len(found.second_opinions) == len(METHODS) - 1
    for opinion in found.second_opinions:
        assert abs(float(opinion.value) - float(found.value)) < float(opinion.settled.error) + found.error_estimate


def test_a_method_that_does_not_apply_says_what_it_needs():
    with pytest.raises(vptcheck.InputError, match="needs a finite g"):
        vptcheck.resum(QUARTIC, method="borel")
    with pytest.raises(vptcheck.NoResultError, match="alternate or have one sign"):
        vptcheck.resum(two_levels(20), g=1, method="levin")


def test_a_short_series_with_a_known_limit_gives_q():
    """The coupling u(g) with g du/dg = −β(u), for a β like that of a three-dimensional magnet."""
    beta = (
        "0, -1, 1, -0.4224965706 +/- 5e-11, 0.3510695981 +/- 5e-11, -0.37652682735899 +/- 39e-14, 0.49554766 +/- 13e-8,"
        "-0.74969083 +/- 85e-8, 1.2708473 +/- 36e-7, -2.3664203 +/- 59e-7, 4.781152 +/- 47e-6, -10.38718 +/- 12e-5"
    )
    beta, coupling = flint.arb_poly(list(map(flint.arb, beta.split(",")))), flint.arb_poly([0, 1])
    for n in range(2, beta.length()):
        coupling[n] = -beta(coupling)[n] / (n - 1)
    terms = coupling.coeffs()
    found = vptcheck.resum(terms, p=0).found
    assert 0.78 < 2 / found.q < 0.81
    assert abs(found.q - 2 / 0.83) < found.q_error < 0.3 * found.q


@pytest.mark.parametrize("method", ["auto", *map(slow, METHODS)])  # "auto" gives the value of each method
def test_no_result_depends_on_the_callers_precision(method, monkeypatch):
    def run():
        return vptcheck.resum(list(map(float, QUARTIC[:15])), g=[1, 30], method=method).to_json()

    usual = run()
    monkeypatch.setattr(flint.ctx, "prec", 2)
    assert run() == usual


@pytest.mark.parametrize("coarse", [4, 9])
def test_vpt_names_the_term_whose_error_does_the_most_harm(coarse):
    sizes = [mp.mpf(term.numerator) / term.denominator for term in QUARTIC]
    shares = [1e-4 if order == coarse else 1e-25 for order in range(len(sizes))]
    terms = [f"{size} ± {mp.nstr(abs(size) * share, 2)}" for size, share in zip(sizes, shares, strict=True)]
    (found,) = vptcheck.resum(terms, 1, 3, 10, method="vpt").couplings
    assert found.limited_by.endswith(f"most of all that of order {coarse}")
