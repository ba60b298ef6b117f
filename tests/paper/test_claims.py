"""Every claim gives its recorded verdict, and another one when any of its asserted values is disturbed."""

import json
import pickle
import pkgutil
import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
import sympy as sp
from flint import fmpq
from sympy.parsing.sympy_parser import implicit_multiplication, parse_expr, standard_transformations

import vptcheck
from vptcheck import Ball
from vptcheck.claims.wording import has_changes
from vptcheck.numerics.precision import refine
from vptcheck.paper import checks
from vptcheck.paper.checks import order_by_order
from vptcheck.paper.coverage import ITEMS, WITHOUT_CLAIM
from vptcheck.paper.declaration import declared
from vptcheck.paper.density.study import DensityStudy
from vptcheck.paper.recursion.study import RecursionStudy
from vptcheck.paper.recursion.table import TABLE_II, TABLE_II_LATEX
from vptcheck.paper.stationary import zeros
from vptcheck.paper.stationary.study import StationaryStudy
from vptcheck.toolkit import is_equal

PAPER = declared()
CLAIMS = list(PAPER.declared.values())
# A cross-check asserts nothing of its own. benchmarks/mutation.py measures what those catch.
DISTURBABLE = [claim for claim in CLAIMS if not claim.is_cross_check]
OTHER_WORDS = {
    "∞": "0.5",
    "weak": "strong",
    "strong": "weak",
    "odd": "all",
    "closest": "smallest",
    "alternating": "closest",
    "smallest": "closest",
    "√N": "N",
    "N^(1/3)": "N",
    "oscillator": "N(g)",
    "γ < 0": "γ > 0",
    "2b, 3b, 3c": "2a, 2b, 3b, 3c",
    "3b": "3c",
    "3c": "3b",
    "switch": "3b",
    "x": "x, t",
    "unknown": "own peak",
    "none": "single wells",
    "largest": "pade",
    "pade": "largest",
    "variational": "cumulant",
    "poles and cut": "poles",
}
SPECIAL = {
    "stationary.first-order-accuracy": "strong",
    "stationary.first-order-everywhere": "0.004",
    "stationary.proof-inequalities": 36,
    "density.normalization": 0,
    "density.kappa-late": 1,
    "density.largest-zero": "literal",
    "density.strong-double-well": "literal",
    "density.convergence-paper-rule": "flattest",
    "density.single-well-ends": 20,
    "density.single-well-coincides": "initial peak",
    "density.strong-well-coincides": "initial peak",
    "density.kink": 4,
    "recursion.negative-density": 1,
    "density.torn-branch": 20,
    "density.proved-bounds": 24,
    "density.escape-rate": 7,
    ("stationary.every-order", 400): 380,
    ("stationary.every-order", 80_000): 70_000,
    ("stationary.smallest-zero-every-order", 2500): 2300,
}


def remembering(function):
    known = {}

    def call(*arguments, **keywords):
        key = pickle.dumps((arguments, keywords))
        if key not in known:
            known[key] = function(*arguments, **keywords)
        return known[key]

    return call


# Order 3 has every kind of term. The whole run to order 7 is in test_whole_run.py.
STUDIES = {"stationary": StationaryStudy(), "recursion": RecursionStudy(3), "density": DensityStudy()}
SLOW = [
    *(f"vptcheck.paper.public.{name}" for name in ("density", "norm", "rates", "response", "resum")),
    "vptcheck.paper.density.driven.relative_errors",
    "vptcheck.paper.density.orders.at_flattest_zero",
]
REMEMBERING = {name: remembering(pkgutil.resolve_name(name)) for name in SLOW}
IDENTITIES = {}
# Each of these needs seconds of computation that no other claim shares. test_whole_run.py decides them too.
COSTLY = {
    "density.convergence-direct-pade",
    "density.convergence-direct-rule",
    "density.convergence-pade-rule",
    "density.critical-point-2",
    "density.critical-point-3",
    "density.escape-rate",
    "density.flattest-zero",
    "density.largest-zero-stalls",
    "density.plain-sum-finite-time",
    "density.proved-bounds",
    "density.resonance-series",
    "recursion.order-equation",
    "recursion.remainder-equation",
    "stationary.divergence",
    "stationary.first-order-everywhere",
}


def marks_of(claim):
    group = pytest.mark.xdist_group(claim.group)
    return [group, pytest.mark.slow] if claim.id in COSTLY else [group]


each_claim = pytest.mark.parametrize(
    "claim", [pytest.param(claim, id=claim.id, marks=marks_of(claim)) for claim in DISTURBABLE]
)


def is_equal_once(left, right=0, where=None):
    """Decide an identity, unless that has been done. A disturbed value leaves most identities of a claim unchanged."""
    key = left, right, frozenset((where or {}).items())
    if key not in IDENTITIES:
        IDENTITIES[key] = is_equal(left, right, where)
    return IDENTITIES[key]


@pytest.fixture(autouse=True)
def _computed_once(monkeypatch):
    """A disturbed claim repeats its computations with the same input. Their results are immutable."""
    for name, function in REMEMBERING.items():
        monkeypatch.setattr(name, function)
    monkeypatch.setattr(checks, "is_equal", is_equal_once)


def disturbed(claim, value):
    if claim.id in SPECIAL:
        return SPECIAL[claim.id]
    if isinstance(value, int) and (claim.id, value) in SPECIAL:
        return SPECIAL[claim.id, value]
    if isinstance(value, dict):  # a table
        name, text = list(value.items())[-1]
        return value | {name: f"{text}1" if "/" in text else disturbed(claim, text)}
    if isinstance(value, int):
        return value + 1
    if isinstance(value, sp.Basic):
        return value * sp.Rational(1001, 1000) if value != 0 else sp.Rational(1, 1000)
    if value in OTHER_WORDS:
        return OTHER_WORDS[value]
    decimal = Ball.parse(value)
    return str(Ball(decimal.mantissa + 1, decimal.exponent))


def verdict(claim, **changes):
    study = STUDIES[claim.group] if claim.id in PAPER.studies else None
    decision = replace(claim, second_reading=None, **changes).decide(study)
    assert decision.error is None
    return decision.verdict


@each_claim
def test_a_disturbed_value_changes_the_verdict(claim):
    assert verdict(claim) == claim.recorded
    if claim.correction:
        repaired = {**claim.asserted, **claim.correction}
        assert verdict(claim, asserted=repaired) == "confirmed"
        for name, value in repaired.items():
            assert verdict(claim, correction={**repaired, name: disturbed(claim, value)}) == "refuted", name
        return
    for name, value in claim.asserted.items():
        wrong = value * sp.Symbol("tau", positive=True) if name == "solution" else disturbed(claim, value)
        assert verdict(claim, asserted={**claim.asserted, name: wrong}) != claim.recorded, name


@pytest.mark.parametrize("name", ["recursion.alpha-recursion", "recursion.beta-recursion"])
def test_each_term_of_a_printed_recursion_and_its_factors_of_D_are_tested(name):
    claim = PAPER.declared[name]
    key, source = list(claim.asserted.items())[-1]
    for term in source.args:
        for factor in (2, sp.Symbol("D", positive=True)):
            assert verdict(claim, asserted={**claim.asserted, key: source + (factor - 1) * term}) == "refuted"


def test_an_id_cannot_be_declared_twice():
    paper = vptcheck.Paper("twice")
    paper.claim("same", "One.", printed="1")(lambda: True)
    with pytest.raises(vptcheck.InputError, match="same"):
        paper.claim("same", "Another.", printed="2")(lambda: True)


def test_no_order_is_no_agreement():
    assert order_by_order("nothing", []).holds is None


def test_every_claim_explains_its_method():
    assert all(claim.method for claim in CLAIMS)
    assert all(claim.remark for claim in CLAIMS if claim.recorded != "confirmed")


def test_the_whole_paper_is_covered():
    covered = {item for claim in CLAIMS for item in claim.covers}
    assert covered <= set(ITEMS)
    assert set(ITEMS) - covered == set(WITHOUT_CLAIM)


def test_an_error_that_grows_does_not_pass_as_convergence():
    sweep = STUDIES["stationary"].sweeps["smallest"]
    rows = tuple(replace(row, relative_error=Ball.parse(f"{10**-row.log_error:.6e}")) for row in sweep.orders)
    claim = PAPER.declared["stationary.square-root-law"]
    assert claim.decide(SimpleNamespace(sweeps={"smallest": replace(sweep, orders=rows)})).verdict == "refuted"


@pytest.mark.parametrize("index", TABLE_II)
def test_table_2_is_typeset_as_it_is_checked(index):
    text = re.sub(r"\\begin{array}{l}|\\end{array}|\\cr", "", TABLE_II_LATEX[index].partition(r"\frac")[2])
    for old, new in (("}{", ")/("), ("{", "("), ("}", ")"), ("e^(", " exp("), ("^", "**"), ("\\", " "), ("D", " D ")):
        text = text.replace(old, new)
    names = {name: getattr(checks, name) for name in ("D", "gamma", "sigma", "t")}
    typeset = parse_expr(text, names, (*standard_transformations, implicit_multiplication))
    point = dict(zip(names.values(), map(sp.Rational, ("13/10", "7/10", "1/2", "9/10")), strict=True))
    assert abs((typeset / TABLE_II[index]).evalf(30, subs=point) - 1) < 1e-25


def test_whatever_is_wrong_shows_its_right_form():
    wrong = [claim for claim in CLAIMS if claim.recorded in ("corrected", "refuted")]
    assert [claim.id for claim in wrong if not any(map(has_changes, [*claim.printed, claim.amendment]))] == []


@pytest.mark.parametrize("name", ["results-1-whole.json", "results-1-25a98e5.json", "results-2.json"])
def test_every_released_id_stays(name):
    released = json.loads((Path(__file__).parents[1] / "stored" / name).read_text("utf-8"))
    assert {claim["id"] for claim in released["claims"]} <= {claim.id for claim in CLAIMS}


@pytest.mark.xdist_group("stationary")
@pytest.mark.parametrize(
    ("step", "broken"),
    [
        ("paper.stationary.theorems._zeros_near", lambda: 4),
        ("paper.stationary.theorems.is_proved", lambda plane: float(plane.depth) > 2.95),
        ("stationary.error_bound.cut_over_circle", lambda order: 0),
        ("stationary.error_bound.far_error", lambda: 0),
    ],
)
def test_the_range_of_convergence_falls_with_each_step_of_its_proof(monkeypatch, step, broken):
    monkeypatch.setattr(f"vptcheck.{step}", broken)
    assert verdict(PAPER.declared["stationary.all-couplings"]) != "corrected"


def test_the_recommended_zero_differs_from_the_smallest_at_finite_coupling():
    kappa_0 = float(vptcheck.converge(10).orders[-1].kappa)
    assert round(0.5 + (0.25 + kappa_0**2) ** 0.5, 4) == 4.5265
    assert round(refine(lambda: float(zeros._smallest(10, fmpq(1))), 30), 4) == 4.5055
    assert "κ(κ − γ) = gDκ₀²" in PAPER.declared["stationary.rule-closest"].amendment
