"""Claims that tempt a prover: at a jump, a branch cut, a rounded number, or far out."""

import json
from dataclasses import replace
from functools import partial

import pytest
import sympy as sp
from sympy import Integral, Interval, Mod, Rational, exp, log, oo, pi, sqrt

import vptcheck
from vptcheck.claims.theorems import answered_by
from vptcheck.kernel.rules import Enclose, Witness
from vptcheck.kernel.statements import CounterExample, Range, Sign
from vptcheck.kernel.theorems import Theorem
from vptcheck.kernel.tree import ZERO, symbol
from vptcheck.search.strategies import new_prover

slow = partial(pytest.param, marks=pytest.mark.slow)

x, y = sp.symbols("x y", real=True)
p = sp.Symbol("p", positive=True)
n, k = sp.symbols("n k", integer=True, positive=True)
i, j = sp.symbols("i j", integer=True)
HALF, SQUARE = sp.S.Half, {x: (0, 1), y: (0, 1)}


def decided(kind, computed, **fields):
    paper = vptcheck.Paper("One claim")
    getattr(paper, kind)("it", "It is so.", **fields)(lambda: computed)
    found = paper.declared["it"].decide()
    assert found.error is None
    assert (found.evidence in ("exact", "enclosure")) == bool(found.proofs)
    return found


@pytest.mark.parametrize(
    ("relation", "where", "verdict", "evidence"),
    [
        (Mod(91, n) > 0, {n: (2, oo)}, "refuted", "enclosure"),
        (Mod(1022117, n) > 0, {n: (2, 1022116)}, "refuted", "enclosure"),
        (Mod(101, n) > 0, {n: (2, 100)}, "confirmed", "enclosure"),
        (sp.frac(1000 / x) > 0, {x: (501, oo)}, "refuted", "enclosure"),
        (sp.floor(5 * x) <= 4999 * x / 1000, {x: (0, Rational(3, 10))}, "refuted", "enclosure"),
        ((-1) ** n < 0, {n: range(0, 21, 2)}, "refuted", "enclosure"),
        (sp.Piecewise((x, sp.cos(pi * x) > 0), (5, True)) <= 1, {x: (0, HALF)}, "refuted", "enclosure"),
        (sp.acot(x) < 0, {x: (-1, 0)}, "refuted", "enclosure"),
        (sp.acot(x) > 0, {x: (0, 1)}, "confirmed", "enclosure"),
        (sp.li(x) < 0, {x: (0, HALF)}, "refuted", "enclosure"),
        ((x + sp.I * y) ** 2 >= 0, SQUARE, "undecided", "numerical"),
        (sp.acos(2) ** 2 * (x - y) ** 2 >= 0, SQUARE, "undecided", "numerical"),
        (exp(x) < exp(0.5), {x: (0, 0.5)}, "undecided", "numerical"),
        (exp(x) >= exp(0.5), {x: (0.5, 1)}, "undecided", "numerical"),
        (x / 3.0 >= 1, {x: (3, 4)}, "undecided", "numerical"),
        (exp(x) < exp(0.5), {x: (0, 0.4)}, "confirmed", "enclosure"),
        (log(x) < 1000, {x: (1, oo)}, "refuted", "enclosure"),
        (sp.harmonic(n) < 1000, {n: (1, oo)}, "refuted", "enclosure"),
        (log(log(x)) < 1000, {x: (2, oo)}, "undecided", "numerical"),
        (sp.LambertW(x) < 10**6, {x: (1, oo)}, "undecided", "numerical"),
        (log(log(1 / x)) < 1000, {x: Interval.Lopen(0, HALF)}, "undecided", "numerical"),
        (log(x + y) < 10**6 + 1 / x, {x: (1, oo), y: (1, oo)}, "undecided", "numerical"),
        (sp.zeta(x) > 1, {x: (2, oo)}, "confirmed", "numerical"),
        (1 / sp.LambertW(x) > 0, {x: (1, oo)}, "confirmed", "numerical"),
        slow(sp.Abs(sp.besselj(0, x)) <= 1, {x: (0, oo)}, "confirmed", "numerical"),
        (sp.hermite(n, 1) < 3**n, {n: (1, 8)}, "confirmed", "symbolic"),
        (
            sp.Sum(x * sp.Symbol("x", integer=True), (sp.Symbol("x", integer=True), 1, 3)) > 5,
            {x: (0, 1)},
            "refuted",
            "enclosure",
        ),
        (1 / x > 0, {x: (0, 0)}, "undecided", "numerical"),
        (sp.rf(2 * x, pi * x) <= sp.rf(2, pi), {x: (0, 1)}, "confirmed", "enclosure"),
        (x**2 + y**2 >= sp.sin(x) * sp.sin(y), SQUARE, "confirmed", "enclosure"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_inequalities(relation, where, verdict, evidence):
    found = decided("inequality", relation, where=where)
    assert (found.verdict, found.evidence) == (verdict, evidence), found.notes


@pytest.mark.parametrize(
    ("left", "right", "where", "verdict", "evidence"),
    [
        (sp.binomial(i, j), sp.binomial(i, i - j), {}, "refuted", "exact"),
        (sp.rf(-10, k), 0, {}, "refuted", "exact"),
        (Integral(sp.Abs(sp.sin(x)), (x, 0, 4 * pi)), 4, {}, "refuted", "enclosure"),
        (Integral(exp(x) / x, (x, -1, 1)), sp.Ei(1) - sp.Ei(-1), {}, "refuted", "enclosure"),
        (Integral(exp(-x) + exp(-((x - 1000) ** 2)), (x, 0, oo)), 1, {}, "refuted", "enclosure"),
        (Integral(x * exp(-x), (x, 0, oo)), 1, {}, "confirmed", "symbolic"),
        slow(Integral(x ** Rational(-1, 10) / (1 + x), (x, 0, oo)), pi / sp.sin(pi / 10), {}, "confirmed", "numerical"),
        (Integral(x ** Rational(-1, 10) / (1 + x), (x, 0, oo)), 10, {}, "refuted", "enclosure"),
        (sp.hyper([-2], [-4], x), 1 + x / 2 + x**2 / 12, {}, "confirmed", "symbolic"),
        (sp.acos(sp.cos(x)), x, {x: (0, pi)}, "confirmed", "exact"),
        (sp.Abs(x) + x, 2 * sp.Max(x, 0), {}, "confirmed", "exact"),
        (sp.floor(i / 3) + sp.floor((i + 1) / 3) + sp.floor((i + 2) / 3), i, {}, "confirmed", "exact"),
        (sp.sin(3 * x), 3 * sp.sin(x) - 4 * sp.sin(x) ** 3, {}, "confirmed", "exact"),
        (sp.gamma(p + 2), p * (p + 1) * sp.gamma(p), {}, "confirmed", "exact"),
        (sp.binomial(n + 1, k), sp.binomial(n, k) + sp.binomial(n, k - 1), {}, "confirmed", "exact"),
        (sqrt(p**2 + 2 * p + 1), p + 1, {}, "confirmed", "exact"),
        ((x**2 - 1) / (x - 1), x + 1, {}, "confirmed", "exact"),
        (sp.gamma(x + 1), x * sp.gamma(x), {}, "confirmed", "symbolic"),
        (sp.besselj(0, p) + sp.besselj(2, p), 2 * sp.besselj(1, p) / p, {}, "confirmed", "symbolic"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_formulas(left, right, where, verdict, evidence):
    found = decided("formula", left, printed=right, where=where)
    assert (found.verdict, found.evidence) == (verdict, evidence), found.notes


def test_laws():
    ratio = sp.factorial(6 * n) / (sp.factorial(3 * n) * sp.factorial(2 * n) * sp.factorial(n))
    for true, printed, variable in (((2**x + 1) * (3**x + 1), 6**x, x), (ratio, 432**n / (2 * pi * n), n)):
        found = decided("asymptotic", true, printed=printed, limit=(variable, oo))
        assert (found.verdict, found.evidence) == ("confirmed", "exact")
    assert decided("asymptotic", (-1) ** (n * (n - 1) / 2) * n, printed=n, limit=(n, oo)).verdict == "refuted"


def test_sympy_alone_confirms_nothing_that_the_points_do_not(monkeypatch):
    monkeypatch.setattr("vptcheck.claims.formulas.is_identity", lambda *_: True)
    assert decided("formula", sp.Min(p, 5000), printed=p).verdict == "refuted"
    assert decided("formula", Integral(sp.Function("f")(x), x), printed=x).verdict == "undecided"


def test_a_theorem_on_another_statement_answers_nothing():
    asked = Sign(symbol("x"), ">=", (Range("x"),))
    narrower = Theorem(replace(asked, region=(Range("x", ZERO),)), Enclose(64))
    assert answered_by(narrower, narrower.statement)[0] is True
    with pytest.raises(RuntimeError, match="another statement"):
        answered_by(narrower, asked)
    asked = replace(asked, relation=">")
    at_zero = Theorem(CounterExample(asked.formula, ">", asked.region, (("x", ZERO),)), Witness(), new_prover().prove)
    assert answered_by(at_zero, asked, [x])[0] is False
    with pytest.raises(RuntimeError, match="another statement"):
        answered_by(at_zero, asked, [sp.Symbol("x", nonzero=True)])


def test_the_report_shows_what_was_proved_and_calls_nothing_else_so(tmp_path):
    paper = vptcheck.Paper("Two claims")
    paper.inequality("sine", "The sine.", {x: (0, 1)})(lambda: sp.sin(x) <= x)
    paper.formula("gamma", "A recurrence.", x * sp.gamma(x))(lambda: sp.gamma(x + 1))
    result = vptcheck.verify(claims=paper, out=tmp_path)
    proved, symbolic = (tmp_path / "report.md").read_text("utf-8").partition("The sine.")[2].split("A recurrence.")[-2:]
    assert "Proved: x ≥ sin(x) for 0 ≤ x ≤ 1. The proof has" in proved.replace("\\", "")
    assert "Evidence: symbolic" in symbolic and "Proved" not in symbolic
    assert "<code>x ≥ sin(x) for 0 ≤ x ≤ 1.</code>" in result.report.read_text("utf-8")

    # A baseline of today's format keeps a proof apart from SymPy's word.
    stored = json.loads((tmp_path / "results.json").read_text("utf-8"))
    stored["claims"][1]["evidence"] = "exact"
    for version, failures in ((3, (("gamma", "the evidence was exact and is only symbolic"),)), (2, ())):
        (tmp_path / "old.json").write_text(json.dumps(stored | {"format": version}))
        assert vptcheck.verify(claims=paper, baseline=tmp_path / "old.json").failures == failures
