"""Every claim gives its recorded verdict, and another one when any of its printed values is disturbed."""

from dataclasses import replace
from functools import cache

import pytest
import sympy as sp

from vptcheck import Ball
from vptcheck.claims.coverage import ITEMS, WITHOUT_CLAIM, coverage
from vptcheck.claims.verification import group, select

CLAIMS = select(None)
OTHER_WORDS = {
    "alternate": "do not alternate",
    "weak": "strong",
    "strong": "weak",
    "odd": "all",
    "closest": "smallest",
    "alternating": "closest",
    "smallest": "closest",
    "√N": "N",
    "N(g)": "oscillator",
    "γ < 0": "γ > 0",
    "differs from 1": "is 1",
    "all but a stray pair": "all",
    "both ends": "one end",
    "2b, 3b, 3c": "2a, 2b, 3b, 3c",
    "3b": "3c",
    "3c": "3b",
    "switch": "3b",
    "γ": "κ",
    "largest": "pade",
    "pade": "largest",
    "variational": "cumulant",
    "2.6": "3.1",
}
SPECIAL = {"stationary.first-order-accuracy": "strong"}

# Order 3 has every kind of term. The whole run to order 7 is in the end-to-end test.
study = cache(lambda name: group(name).Study(3) if name == "recursion" else group(name).Study())
each_claim = pytest.mark.parametrize(
    "claim",
    [pytest.param(claim, id=claim.id, marks=pytest.mark.xdist_group(claim.group)) for claim in CLAIMS],
)


def disturbed(claim, value):
    if isinstance(value, int):
        return value + 1
    if isinstance(value, sp.Basic):
        return value * sp.Rational(1001, 1000) if value != 0 else sp.Rational(1, 1000)
    if value in OTHER_WORDS:
        return SPECIAL.get(claim.id, OTHER_WORDS[value])
    decimal = Ball.parse(value)
    return str(Ball(decimal.mantissa + 1, decimal.exponent))


def verdict(claim, **changes):
    return replace(claim, **changes).decide(study(claim.group)).verdict


@each_claim
def test_the_verdict_is_the_recorded_one(claim):
    assert verdict(claim) == claim.recorded


@each_claim
def test_a_disturbed_value_changes_the_verdict(claim):
    if claim.correction:
        repaired = {**claim.printed, **claim.correction}
        assert verdict(claim, printed=repaired) == "confirmed"
        for name, value in repaired.items():
            assert verdict(claim, correction={**repaired, name: disturbed(claim, value)}) == "refuted", name
        return
    for name, value in claim.printed.items():
        wrong = value * sp.Symbol("tau", positive=True) if name == "h_k" else disturbed(claim, value)
        assert verdict(claim, printed={**claim.printed, name: wrong}) != claim.recorded, name


@pytest.mark.parametrize("name", ["recursion.alpha-recursion", "recursion.beta-recursion"])
def test_each_term_of_a_printed_recursion_and_its_factors_of_D_are_tested(name):
    (claim,) = select(name)
    key, source = list(claim.printed.items())[-1]
    for term in source.args:
        for factor in (2, sp.Symbol("D", positive=True)):
            assert verdict(claim, printed={**claim.printed, key: source + (factor - 1) * term}) == "refuted"


def test_ids_are_unique_and_every_claim_explains_its_method():
    assert len({claim.id for claim in CLAIMS}) == len(CLAIMS)
    assert all(claim.method for claim in CLAIMS)
    assert all(claim.remark for claim in CLAIMS if claim.recorded != "confirmed")


def test_the_whole_paper_is_covered():
    assert {item for claim in CLAIMS for item in claim.covers} <= set(ITEMS)
    assert {row.item for row in coverage(CLAIMS) if not row.claims} == set(WITHOUT_CLAIM)
