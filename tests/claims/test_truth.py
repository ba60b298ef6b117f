"""What counts as a test and as a value, and which evidence follows."""

import math
import tempfile
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy as sp
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck.core import workers
from vptcheck.toolkit import Estimate, Finding, Limit, Margin, above, all_hold, below, judged, rounds_to

pytestmark = pytest.mark.usefixtures("in_this_process")

x = sp.Symbol("x")
SMALL = Limit(1e-10, "rounding")


def outcome(check, **fields):
    paper = vptcheck.Paper("One claim")
    paper.claim("it", "It is so.", **fields)(check)
    return vptcheck.verify(claims=paper)["it"]


PLACES = {
    "provided": lambda test: judged({}, provided=test),
    "judged": lambda test: judged({}, test),
    "Finding": lambda test: Finding(test, {}),
    "all_hold": lambda test: Finding(all_hold([True, test]), {}),
    "Margin": lambda test: judged({}, Margin("own", "below", 1, 2, "by hand", test)),
}


@pytest.mark.parametrize("place", PLACES)
def test_each_kind_of_test_counts_by_whether_it_holds(place):
    kinds = {
        "confirmed": [True, 1, np.True_, np.int64(1), sp.true, below("gap", 0.0, SMALL)],
        "refuted": [False, 0, np.False_, sp.false, below("gap", 5.0, SMALL), rounds_to("pi", "3.15", math.pi)],
        "undecided": [None, below("gap", Estimate(0, 1), SMALL)],
    }
    for verdict, tests in kinds.items():
        found = [outcome(lambda test=test: PLACES[place](test)) for test in tests]
        assert {(each.verdict, each.error) for each in found} == {(verdict, None)}


def test_a_margin_counts_in_pythons_own_logic_too():
    failing, open_one = below("gap", 5.0, SMALL), below("gap", Estimate(0, 1), SMALL)
    assert outcome(lambda: Finding(all([failing]), {})).verdict == "refuted"
    assert outcome(lambda: Finding(True, {}, (failing,))).verdict == "refuted"
    assert outcome(lambda: failing).verdict == "refuted"
    assert "undecided" in outcome(lambda: Finding(bool(open_one), {})).error


def test_an_equation_is_refused_with_the_remedy():
    assert "paper.formula" in outcome(lambda: judged({}, provided=sp.Eq((x + 1) ** 2, x**2 + 1))).error


@pytest.mark.parametrize(
    ("check", "evidence"),
    [
        (lambda: judged({"n": 3}, below("gap", Fraction(0), SMALL)), "exact"),
        (lambda: judged({"n": 3}, below("gap", arb(0, 1e-20), SMALL)), "enclosure"),
        (lambda: judged({"n": 3}, below("gap", 0.0, SMALL)), "numerical"),
        (lambda: judged({"n": 3}, below("gaps", [0, 0.0], SMALL)), "numerical"),
        (lambda: judged({"n": 3}, above("n", 3, Limit(mpmath.e, "growth"))), "numerical"),
        (lambda: Finding(all_hold([below("gap", 0.0, SMALL)]), {"n": 3}), "numerical"),
        (lambda: Finding(below("gap", 0.0, SMALL).holds, {"n": 3}), "numerical"),
        (lambda: judged({"sum": mpmath.zeta(2)}, provided=True), "numerical"),
        (lambda: judged({"table": [1, [2, 0.5]]}, provided=True), "numerical"),
        (lambda: judged({"words": "it agrees"}, provided=True), "numerical"),
    ],
)
def test_evidence_is_the_weakest_of_all_that_went_in(check, evidence):
    found = outcome(check)
    assert (found.verdict, found.evidence) == ("confirmed", evidence)


@pytest.mark.parametrize("check", [lambda: judged({"holds": False}), lambda: judged({}, provided=all_hold([]))])
def test_no_test_confirms_nothing(check):
    found = outcome(check)
    assert (found.verdict, "nothing was tested" in found.notes[0]) == ("undecided", True)


def test_a_bound_may_be_met_with_equality():
    root, same = sp.sqrt(3 + 2 * sp.sqrt(2)), Limit(1 + sp.sqrt(2), "the same")
    tests = [above("n", n, Limit(3, "three"), or_equal=True) for n in (2, 3, 4, 3.0)]
    assert [test.holds for test in tests] == [False, True, True, None]
    assert "that is at least 3" in tests[1].text
    assert [above("root", root, same, or_equal=or_equal).holds for or_equal in (True, False)] == [True, False]


def test_a_declared_evidence_cannot_outweigh_a_test():
    assert outcome(lambda: judged({}, below("gap", 0.0, SMALL)), evidence="exact").evidence == "numerical"


def test_limits_of_any_sign_and_size(tmp_path):
    tiny = mpmath.mpf("1e-400")
    tests = [above("gap", 5.0, Limit(0, "its sign")), above("gap", -1, Limit(-2, "a bound"))]
    tests += [above("tiny", tiny, Limit(0, "its sign")), below("tiny", tiny, Limit(10 * tiny, "a digit"))]
    tests += [above("huge", math.factorial(1000), Limit(1, "one")), below("size", 3 + 4j, Limit(5.1, "a radius"))]
    paper = vptcheck.Paper("Limits")
    paper.claim("all", "All hold.")(lambda: judged({}, *tests))
    assert vptcheck.verify(claims=paper, out=tmp_path).passed
    assert "The tiny is 1.00e-400. As required, that is below 1.00e-399" in (tmp_path / "report.md").read_text("utf-8")
    assert [below("size", 3 + 4j, Limit(4.9, "a radius")).holds, above("gap", 0, Limit(0, "sign")).holds] == [False] * 2
    assert "no size is below" in outcome(lambda: below("gap", -1, Limit(0, "its sign"))).error
    assert "complex" in outcome(lambda: above("z", 1 + 1j, Limit(0, "its sign"))).error


class Agreeable:
    """It says yes to everything."""

    holds, _mpf_, is_number, real = True, (0, 1, 0, 1), True, 1

    def __bool__(self):
        return True

    def __eq__(self, other):
        return True

    __lt__ = __gt__ = __le__ = __ge__ = __eq__
    __hash__ = object.__hash__

    def __float__(self):
        return 1.0


class Explosive:
    def __bool__(self):
        raise SystemExit

    def __str__(self):
        raise GeneratorExit


CYCLE = []
CYCLE.append(CYCLE)
STRANGE_OBJECTS = [
    *(object(), len, int, Path("1"), b"1", ..., iter([1]), Agreeable(), Explosive(), CYCLE, SMALL),
    *(math.nan, math.inf, Decimal("NaN"), mpmath.inf, sp.oo, sp.nan, arb("nan"), np.float32("inf")),
    *(Estimate(1, -1), Estimate("1", 0), np.datetime64("2020"), np.ma.masked, vptcheck.Ball(1, 10**10)),
]
STRANGERS = st.sampled_from(STRANGE_OBJECTS)
TEXTS = st.text(max_size=5) | st.sampled_from(["1", "True", x, x > 0, sp.Eq(x, 1), None, False])
NUMBERS = st.integers().filter(lambda n: n not in (0, 1)) | st.floats() | st.complex_numbers() | st.fractions()
OBJECTS = st.recursive(
    STRANGERS | TEXTS | NUMBERS,
    lambda inner: (
        st.lists(inner, max_size=3) | st.tuples(inner) | st.dictionaries(st.text(max_size=2), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=max(150, settings().max_examples))
@given(OBJECTS, STRANGERS, STRANGERS | TEXTS)
def test_no_object_is_confirmed_by_accident_and_none_stops_the_run(anything, stranger, no_number):
    paper = vptcheck.Paper("Arbitrary objects")
    for name, place in PLACES.items():
        paper.claim(f"never.{name}", "As a test.")(lambda place=place: place(anything))
    never = [
        lambda: anything,
        lambda: judged({"it": stranger if stranger is not SMALL else object()}),
        lambda: judged({}, below("it", no_number, Limit(1e9, "wide"))),
        lambda: judged({}, above("it", [2, no_number], Limit(-1e9, "wide"))),
        lambda: judged({}, above("it", 2, Limit(no_number, "odd"))),
        lambda: judged({}, rounds_to("it", "1", no_number)),
    ]
    for number, check in enumerate(never):
        paper.claim(f"never.{number}", "Not understood.")(check)
    paper.digits("never.digits", "As a number.", "1")(lambda: no_number)
    paper.claim("any.value", "As a value.")(lambda: judged({"it": anything}))
    paper.claim("any.margin", "In a margin.")(
        lambda: judged({}, Margin(anything, "above", anything, 1, anything, True))
    )
    paper.digits("any.digits", "As a number.", "1")(lambda: anything)
    assert_that_none_is_confirmed(paper)


def test_no_object_is_taken_for_a_formula(monkeypatch):
    """Each of these claims starts a process, so each object is tried once and not drawn."""
    monkeypatch.setattr(workers, "is_safe_to_fork", workers.may_fork)  # one worker for all, and not one for each
    paper = vptcheck.Paper("Arbitrary objects")
    for number, stranger in enumerate(STRANGE_OBJECTS):
        paper.formula(f"never.{number}", "As a formula.", sp.Symbol("y"))(lambda stranger=stranger: stranger)
    assert_that_none_is_confirmed(paper)


def assert_that_none_is_confirmed(paper):
    paper.digits("sound", "It still runs.", "1")(lambda: 1)
    with tempfile.TemporaryDirectory() as folder:
        result = vptcheck.verify(claims=paper, out=folder, junit=Path(folder, "junit.xml"))
        again = vptcheck.verify(claims=paper, baseline=result.report.with_name("results.json"))
    assert [o.id for o in result.claims if o.verdict == "confirmed" and o.claim.group != "any"] == ["sound"]
    assert again.comparison.differences == () and str(result)
