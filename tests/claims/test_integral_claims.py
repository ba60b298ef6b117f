"""Formulas, inequalities, laws and printed digits with integrals and infinite sums, and laws with parameters."""

import json
from pathlib import Path

import pytest
import sympy as sp
from sympy import Integral, Interval, Rational, Sum, exp, log, oo, pi, sqrt

import vptcheck
from vptcheck.certificate.proofs import certificate_text, replayed
from vptcheck.claims.loading import load_paper
from vptcheck.kernel.statements import Rejected

x, t = sp.symbols("x t", real=True)
a, g = sp.symbols("a g", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
ACTION = Integral(exp(-(t**2) / 2 - g * t**4), (t, -oo, oo)) / sqrt(2 * pi)
POWER = Integral(t ** (x - 1), (t, 0, 1))
TAIL = Integral(exp(-a * t**2), (t, 10, oo))


def decided(kind, computed, **fields):
    paper = vptcheck.Paper("One claim")
    getattr(paper, kind)("it", "It is so.", **fields)(lambda: computed)
    return paper.declared["it"].decide()


def verdict_of(kind, computed, **fields):
    """Return the verdict and its evidence. Each proof must also pass when it is read from its file."""
    found = decided(kind, computed, **fields)
    assert found.error is None
    assert (found.evidence in ("exact", "enclosure")) == bool(found.proofs)
    for proof in found.proofs:
        assert replayed(**json.loads(proof.stored))
    return found.verdict, found.evidence


@pytest.mark.parametrize(
    ("computed", "printed", "where", "expected"),
    [
        (POWER, 1 / x, {x: Interval.open(-1, 0)}, ("refuted", "enclosure")),
        (POWER, 1 / x + exp(-250), {x: (1, 2)}, ("refuted", "enclosure")),
        (Integral(sp.hermite(n, t) ** 2 * exp(-(t**2)), (t, -oo, oo)), sqrt(pi) * 2**n * n, {n: (1, 4)}, "refuted"),
        # It diverges at x = 1. That is not proved, and so the other points must not confirm it.
        (Integral(t ** (x - 1) * sp.sin(t), (t, 0, oo)), sp.gamma(x) * sp.sin(pi * x / 2), {x: (0.5, 1)}, "undecided"),
    ],
    ids=range(4),
)
def test_formulas(computed, printed, where, expected):
    found = verdict_of("formula", computed, printed=printed, where=where)
    assert expected in (found, found[0])


def test_enclosures_that_agree_are_called_numerical():
    found = decided("formula", Integral(t**t, (t, 0, 1)), printed=-Sum((-n) ** -n, (n, 1, oo)), seconds=6)
    assert (found.verdict, found.evidence) == ("confirmed", "numerical")
    assert "agree to 20 digits" in found.notes[0]


@pytest.mark.parametrize(
    ("relation", "where", "expected"),
    [
        (exp(-100 * a) / (20 * a) > TAIL, {a: (1, 50)}, ("confirmed", "numerical")),
        (exp(-100 * a) / (Rational(2001, 100) * a) > TAIL, {a: (1, 50)}, ("refuted", "enclosure")),
        (Integral(t**n * exp(-t), (t, 0, 1)) < 1 / (n + 1), {n: (1, 6)}, ("confirmed", "enclosure")),
    ],
    ids=range(3),
)
def test_inequalities(relation, where, expected):
    assert verdict_of("inequality", relation, where=where) == expected


@pytest.mark.parametrize(
    ("true", "printed", "fields", "expected"),
    [
        (ACTION, 1 - 3 * g + 105 * g**2 / 2, {"remainder": g**3}, ("confirmed", "numerical")),
        (ACTION, 1 - 3 * g + 52 * g**2, {"remainder": g**3}, ("refuted", "numerical")),
        (ACTION, 1 - 3 * g, {"little_o": g}, ("confirmed", "numerical")),
        (ACTION, 1 - Rational(3000001, 10**6) * g, {"little_o": g}, ("refuted", "numerical")),
        (exp(g), 1 + g, {"little_o": g}, ("confirmed", "exact")),
        (exp(g), 1 + g, {"little_o": g**2}, ("refuted", "exact")),
        ((1 + g) ** x, 1 + x * g, {"remainder": g**2, "where": {x: (-2, 2)}}, ("confirmed", "numerical")),
        ((1 + g) ** n, 1 + n * g, {"little_o": g, "where": {n: (1, 3)}}, ("confirmed", "exact")),
        (g**x + g, g**x, {"where": {x: (0, 1)}}, ("refuted", "exact")),
        (log(1 + x * g) / x, g, {"where": {x: (0, 1)}}, ("undecided", "numerical")),
        (Integral(t**x * exp(-t), (t, 0, g)), g ** (x + 1) / 2, {"where": {x: (1, 2)}}, ("refuted", "numerical")),
    ],
    ids=range(11),
)
def test_laws(true, printed, fields, expected):
    assert verdict_of("asymptotic", true, printed=printed, limit=(g, 0), **fields) == expected


@pytest.mark.parametrize(
    ("fields", "cause"),
    [({"remainder": g, "little_o": g}, "not both"), ({"where": {g: (0, 1)}}, "variable of the limit")],
)
def test_a_law_that_makes_no_sense_is_refused(fields, cause):
    with pytest.raises(vptcheck.InputError, match=cause):
        decided("asymptotic", exp(g), printed=1, limit=(g, 0), **fields)


def test_printed_digits_of_a_divergent_integral_fail_with_the_cause():
    assert "diverges at t = 0" in decided("digits", Integral(exp(t) / t, (t, -1, 1)), printed="2.1145").error


def test_a_stored_proof_is_checked_and_a_changed_plan_is_rejected(tmp_path):
    (proof,) = decided("formula", Integral(sp.sin(t) / t, (t, 0, oo)), printed=Rational(11, 7)).proofs
    (tmp_path / "proofs.json").write_text(certificate_text([("it", proof)]), "utf-8")
    assert vptcheck.check(tmp_path / "proofs.json").valid
    assert proof.statement == "11/7 = Integral(1/t*sin(t), (t, 0, oo)) is false."
    stored = json.loads(proof.stored)
    ((_, plan),) = stored["steps"][-1]["plans"]
    del plan[-1]
    with pytest.raises(Rejected, match="do not cover"):
        replayed(**stored)


@pytest.fixture(scope="module")
def dlmf():
    return load_paper(Path(__file__).with_name("dlmf_integrals.py"))


@pytest.mark.parametrize("number", ["6.2.16", "6.6.1", "6.7.1b", "6.7.13a", "6.7.14b", "6.10.5", "6.12.5"])
def test_a_false_twin_of_the_dlmf_is_refuted_with_a_proof(dlmf, number):
    """The whole file takes minutes; docs/integrals.md gives its result."""
    found = dlmf.declared[f"{number}-twin"].decide()
    assert (found.error, found.verdict, found.evidence) == (None, "refuted", "enclosure")


def test_an_inequality_of_numbers_is_not_left_to_the_quadrature_of_sympy():
    paper = vptcheck.Paper("One claim")
    paper.inequality("it", "It is so.", {})(lambda: Integral(exp(-t) + exp(-((t - 1000) ** 2)), (t, 0, oo)) < 2)
    found = paper.declared["it"].decide()
    assert (found.error, found.verdict, found.evidence) == (None, "refuted", "enclosure")
