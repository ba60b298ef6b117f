import time
from functools import partial

import psutil
import pytest
import sympy as sp

import vptcheck
from vptcheck.claims import formulas

slow = partial(pytest.param, marks=pytest.mark.slow)

x, y = sp.symbols("x y")
r, n = sp.Symbol("r", positive=True), sp.Symbol("n", integer=True)
m, k, z = *sp.symbols("m k", integer=True), sp.Symbol("z", complex=True)
f = sp.Function("f")


def outcome(printed, computed, **fields):
    paper = vptcheck.Paper("One formula")
    paper.formula("it", "It is so.", printed, **fields)(lambda: computed)
    return paper.declared["it"].decide()


@pytest.mark.parametrize(
    ("printed", "computed", "verdict", "evidence"),
    [
        (x**2 + 2 * x + 1, (x + 1) ** 2, "confirmed", "exact"),
        (1, sp.sin(x) ** 2 + sp.cos(x) ** 2, "confirmed", "exact"),
        (x**2 + 1, (x + 1) ** 2, "refuted", "exact"),
        (x * y, x * y + sp.Rational(1, 10**300), "refuted", "exact"),
        (sp.exp(x), sp.exp(x) + sp.Rational(1, 10**40), "refuted", "enclosure"),
        (x, sp.sqrt(x**2), "refuted", "exact"),
        (2 * sp.log(x), sp.log(x**2), "refuted", "enclosure"),
        (2 * sp.log(r), sp.log(r**2), "confirmed", "exact"),
        (r, sp.Min(r, 50), "refuted", "exact"),
        ((-1) ** n, sp.cos(sp.pi * n), "confirmed", "exact"),
        (1, (-1) ** n, "refuted", "exact"),
        (sp.pi / 2, sp.atan(r) + sp.atan(1 / r), "confirmed", "exact"),
        (sp.pi / 2, sp.atan(x) + sp.atan(1 / x), "refuted", "enclosure"),
        (0, sp.atan(r) + sp.atan(1 / r) - sp.pi / 2, "confirmed", "exact"),
        (sp.pi / 4, 4 * sp.atan(sp.Rational(1, 5)) - sp.atan(sp.Rational(1, 239)), "confirmed", "exact"),
        (0.5 * x, x / 2, "confirmed", "numerical"),
        (0.333 * x, x / 3, "confirmed", "numerical"),
        (0.334 * x, x / 3, "refuted", "numerical"),
        (0.33 * x, x / 3, "refuted", "numerical"),
        (sp.Float("0.668", 3) * r, r * 6686 / 10000, "refuted", "numerical"),
        (3 * r, (sp.pi * r).n(2), "refuted", "numerical"),
        (r**0.333, sp.cbrt(r), "confirmed", "numerical"),
        (sp.pi / 2, sp.atan(r) + sp.atan(1 / r) + sp.exp(-3000), "refuted", "enclosure"),
        (sp.KroneckerDelta(n, m), sp.KroneckerDelta(n, m) + sp.KroneckerDelta(n * m, 42), "refuted", "exact"),
        (0, sp.KroneckerDelta(n, 7) * sp.KroneckerDelta(m, 5000), "refuted", "exact"),
        (0, sp.KroneckerDelta(x, sp.pi), "refuted", "exact"),
        (n, sp.Min(n, 10**12), "refuted", "exact"),
        (0, sp.floor(r / 10**7), "refuted", "exact"),
        (0, sp.Max(0, sp.Rational(1, 10**12) - (x - 77) ** 2), "refuted", "exact"),
        (0, sp.Max(0, sp.log(r) - 17), "refuted", "enclosure"),
        (1, sp.Abs(sp.exp(sp.I * z)), "refuted", "enclosure"),
        (sp.log(sp.exp(z)), z, "refuted", "enclosure"),
        (sp.log(sp.exp(x)), x, "confirmed", "exact"),
        (sp.sinc(x), sp.sin(x) / x + sp.atan(r) + sp.atan(1 / r) - sp.pi / 2, "confirmed", "numerical"),
        (1 / n, sp.Piecewise((1 / n, sp.Ne(n, 0)), (0, True)), "refuted", "numerical"),
        (sp.DiracDelta(x), sp.DiracDelta(2 * x), "undecided", "numerical"),
        (sp.Sum(x**k, (k, 0, sp.oo)), 1 / (1 - x), "refuted", "enclosure"),
        (sp.Integral(sp.exp(-x * y), (y, 0, sp.oo)), 1 / x, "refuted", "enclosure"),
        (sp.erfinv(-r / (1 + r)), -sp.erfinv(r / (1 + r)), "confirmed", "numerical"),
        (x * f(x).diff(x) + f(x), sp.Derivative(x * f(x), x), "confirmed", "symbolic"),
        (f(x), f(-x), "refuted", "symbolic"),
        (sp.IndexedBase("a")[n], sp.IndexedBase("a")[n + 1], "undecided", "numerical"),
    ],
    ids=str,
)
def test_verdicts(printed, computed, verdict, evidence):
    found = outcome(printed, computed)
    assert (found.error, found.verdict, found.evidence) == (None, verdict, evidence)


def test_a_difference_comes_with_its_point_and_the_right_formula():
    point, right = outcome(x**2 + 1, (x + 1) ** 2).notes
    value = sp.Rational(point.removeprefix("At x = ").split()[0])
    assert f"gives {sp.N(value**2 + 1, 10)} and the computed one {sp.N((value + 1) ** 2, 10)}" in point
    assert right == "It should be (x + 1)**2."
    assert outcome(x**2 + 1, (x + 1) ** 2, correction=x**2 + 2 * x + 1).verdict == "corrected"


def test_a_comparison_that_never_ends_is_undecided_and_leaves_no_process(monkeypatch):
    for step in ("sampled", "identity_theorem", "is_identity"):
        monkeypatch.setattr(formulas, step, lambda *_: time.sleep(10**6))
    before, found = set(psutil.Process().children()), outcome(x, y, seconds=0.3)
    assert (found.verdict, found.error, set(psutil.Process().children()) - before) == ("undecided", None, set())


@pytest.mark.parametrize(
    ("computed", "cause"),
    [(sp.Eq(x, 1), "one side"), ("x", "type str"), (0.5, "type float"), (sp.Symbol("x", real=True), "assumptions")],
)
def test_what_is_no_expression_fails_its_claim(computed, cause):
    assert cause in outcome(x, computed).error


@pytest.mark.parametrize(
    ("printed", "computed", "where", "verdict"),
    [
        (sp.Sum(x**k, (k, 0, sp.oo)), 1 / (1 - x), {x: sp.Interval.open(-1, 1)}, "confirmed"),
        (sp.Sum(x**k, (k, 0, sp.oo)), 1 / (1 - x), {x: sp.Interval.Ropen(-1, 1)}, "refuted"),
        slow(sp.Sum(x**k / k**2, (k, 1, sp.oo)), sp.polylog(2, x), {x: (-1, 1)}, "confirmed"),
        (sp.Integral(sp.exp(-x * sp.cosh(y)), (y, 0, sp.oo)), sp.besselk(0, x), {x: (1, 5)}, "confirmed"),
        (sp.Integral(sp.exp(-x * sp.cosh(y)), (y, 0, 4)), sp.besselk(0, x), {x: (1, 5)}, "refuted"),
        (sp.asin(sp.sin(x)), x, {x: (-sp.pi / 2, sp.pi / 2)}, "confirmed"),
        (sp.asin(sp.sin(x)), x, {x: (0, 1.5708)}, "refuted"),
        (sp.sqrt(x**2), x, {x: (0, sp.oo)}, "confirmed"),
        ((-1) ** n, 1, {n: sp.Range(0, 100, 2)}, "confirmed"),
        (sp.floor(x), 0, {x: (0, 1)}, "refuted"),
    ],
    ids=str,
)
def test_an_identity_on_a_range(printed, computed, where, verdict):
    found = outcome(printed, computed, where=where, seconds=12)
    assert (found.error, found.verdict) == (None, verdict)


def test_a_function_without_an_enclosure_is_named():
    found = outcome(sp.erfinv(r / (1 + r)), r / (1 + r))
    assert (found.verdict, found.evidence, "no enclosure for erfinv" in found.notes[-1]) == (
        "refuted",
        "numerical",
        True,
    )


def test_a_formula_is_typeset(tmp_path):
    paper = vptcheck.Paper("Plain")
    cases = sp.Piecewise((x / 2, x > 0), (0, True))
    paper.formula("it", "It is so.", cases + 1, correction=cases)(lambda: cases)
    page = vptcheck.verify(claims=paper, out=tmp_path).report.read_text("utf-8")
    assert "<mfrac>" in page and "Piecewise(" not in page.partition("<dt>Proved")[0] and "<code>\\" not in page


@pytest.mark.parametrize("computed", [sp.oo, x + sp.oo, sp.Piecewise((sp.oo, x > 0), (x, True))], ids=str)
def test_an_infinite_side_agrees_with_no_finite_one(computed):
    paper = vptcheck.Paper("Plain")
    paper.formula("it", "It is so.", x)(lambda: computed)
    assert vptcheck.verify(claims=paper)["it"].verdict != "confirmed"
