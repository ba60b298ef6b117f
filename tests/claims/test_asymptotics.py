import math
from functools import partial

import mpmath
import pytest
import sympy as sp
from sympy import Rational, exp, log, oo, pi, sqrt

import vptcheck

slow = partial(pytest.param, marks=pytest.mark.slow)

x, n = sp.Symbol("x", positive=True), sp.Symbol("n", integer=True, positive=True)
OFF = Rational(1001, 1000)
STIRLING = sqrt(2 * pi * n) * n**n * exp(-n)


def outcome(true, printed, limit, remainder=None, **fields):
    paper = vptcheck.Paper("One law")
    paper.asymptotic("it", "It is so.", printed, limit, remainder=remainder, **fields)(lambda: true)
    found = paper.declared["it"].decide()
    assert found.error is None or fields
    return found


def harmonic(count):
    return math.fsum(1 / k for k in range(1, count + 1))


LAWS = {
    "factorial": (sp.factorial(n), STIRLING, (n, oo), None, "exact"),
    "x log x": (x**x, 1 + x * log(x), (x, 0), x**2 * log(x) ** 2, "exact"),
    "pole": (sp.gamma(x), 1 / x - sp.EulerGamma, (x, 0), sp.O(x), "exact"),
    "bessel k": (sp.besselk(0, x), -log(x), (x, 0), None, "numerical"),
    "bessel j": (sp.besselj(0, x), sqrt(2 / (pi * x)) * sp.cos(x - pi / 4), (x, oo), x ** Rational(-3, 2), "numerical"),
    "bessel i": (
        sp.besseli(0, x),
        exp(x) / sqrt(2 * pi * x) * (1 + 1 / (8 * x)),
        (x, oo),
        exp(x) / x**2.5,
        "exact",
    ),
    "li": (sp.li(x), x / log(x), (x, oo), None, "numerical"),
    "zeta": (sp.zeta(x), 1 + 2**-x, (x, oo), 3**-x, "numerical"),
    "whole numbers": (math.factorial, STIRLING, (n, oo), None, "numerical"),
    "doubles": (harmonic, log(n) + sp.EulerGamma + 1 / (2 * n), (n, oo), n**-2, "numerical"),
    "mpmath": (lambda t: mpmath.ellipk(1 - t), log(4 / sqrt(x)), (x, 0), x * log(x), "numerical"),
    "rounded": (sp.gamma(x + Rational(1, 3)) / sp.gamma(x) * pi, 3.142 * sp.cbrt(x), (x, oo), None, "numerical"),
}


@pytest.mark.parametrize("name", LAWS)
def test_a_true_law_is_confirmed(name):
    *law, evidence = LAWS[name]
    found = outcome(*law)
    assert (found.error, found.verdict, found.evidence) == (None, "confirmed", evidence), found.notes


FAULTS = ("coefficient", "power", "logarithm")
ONE_QUICK_FAULT = {"zeta": "coefficient", "whole numbers": "power", "doubles": "logarithm"}  # these laws take long


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        (name, fault) if ONE_QUICK_FAULT.get(name, fault) == fault else slow(name, fault)
        for name in LAWS
        for fault in FAULTS
    ],
)
def test_a_law_with_a_fault_is_refuted(name, fault):
    true, printed, limit, remainder, _ = LAWS[name]
    factor = {"coefficient": OFF, "power": limit[0] ** Rational(1, 12), "logarithm": 1 / log(limit[0])}[fault]
    found = outcome(true, printed * factor, limit, remainder)
    assert (found.error, found.verdict) == (None, "refuted"), found.notes


@pytest.mark.parametrize(
    ("true", "printed", "limit", "remainder", "should"),
    [
        (sp.factorial(n), STIRLING * OFF, (n, oo), None, "tends to 1000/1001"),
        (sp.sin(x), x - OFF * x**3 / 6, (x, 0), x**5, "It should be -x**3/6 + x."),
        (sp.harmonic(n), sp.EulerGamma, (n, oo), 1 / n, "It should be log(n) + EulerGamma."),
        (sp.besselk(0, x), sqrt(pi / 2) * exp(-x) / x, (x, oo), None, "goes as sqrt(x)"),
        (sp.besselk(0, x), -OFF * log(x), (x, 0), None, "tends to 0.999"),
        (sp.li(x), x, (x, oo), None, "goes as 1.0/log(x)"),
        (mpmath.harmonic, log(n) + sp.EulerGamma + OFF / (2 * n), (n, oo), n**-2, "goes as -0.0005"),
        (lambda t: mpmath.ellipk(1 - t), log(4 / sqrt(x)), (x, 0), x, "goes as -0.125"),
    ],
    ids=range(8),
)
def test_a_refutation_says_what_it_should_be(true, printed, limit, remainder, should):
    found = outcome(true, printed, limit, remainder)
    assert found.verdict == "refuted" and should in " ".join(found.notes), found.notes


@pytest.mark.parametrize(
    ("true", "printed", "limit"),
    [
        (lambda t: t / (t + 1e7), sp.S.One, (x, oo)),
        (lambda t: (1 - math.cos(t)) / float(t) ** 2, sp.S.Half, (x, 0)),
        (sp.LambertW(x), log(x), (x, oo)),
    ],
    ids=["late crossover", "cancellation in doubles", "logarithm of a logarithm"],
)
def test_a_true_law_that_is_slow_or_noisy_is_not_refuted(true, printed, limit):
    assert outcome(true, printed, limit).verdict != "refuted"


def test_a_law_that_holds_for_even_numbers_alone_is_not_confirmed():
    assert outcome(lambda k: 2 + (-1) ** k, sp.S(3), (n, oo)).verdict == "refuted"


@pytest.mark.parametrize(
    ("true", "cause"),
    [(x * sp.Symbol("a"), "a is not the variable"), (lambda t: t.missing, "AttributeError"), ("x", "type str")],
)
def test_what_cannot_be_evaluated_fails_its_claim(true, cause):
    assert cause in outcome(true, x, (x, oo), seconds=5).error


@pytest.mark.parametrize("limit", [x, (x, -1), (n, 0), (x, sp.I), ("x", 0)], ids=str)
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(vptcheck.InputError):
        outcome(x, x, limit)
