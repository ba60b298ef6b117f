import inspect
import time

import pytest
import sympy as sp
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from sympy import Abs, E, Interval, Rational, cos, exp, log, oo, sin, sqrt, tan

import vptcheck
from vptcheck.search import line

x, y, z = sp.symbols("x y z", real=True)
n, m, k = sp.symbols("n m k", integer=True)
r = sp.Symbol("r", positive=True)


def named(value):
    return "function" if inspect.isfunction(value) else str(value)[:60]


def outcome(relation, where, out=None, seconds=20):
    paper = vptcheck.Paper("One inequality")
    paper.inequality("it", "It is so.", where, seconds=seconds)(relation if callable(relation) else lambda: relation)
    return vptcheck.verify(claims=paper, out=out)["it"] if out else paper.declared["it"].decide()


@pytest.mark.parametrize(
    ("relation", "where"),
    [
        (sin(x) <= x, {x: (0, oo)}),
        (sin(r) < r, {r: (0, oo)}),
        (sin(x) + cos(x) <= sqrt(2), {x: (0, 10)}),
        (exp(x) >= 1 + x, {x: (-oo, oo)}),
        (x * log(x) >= -1 / E, {x: Interval.open(0, oo)}),
        (log(x) < 40 * x ** Rational(1, 100), {x: (1, float("inf"))}),
        (sqrt(x) >= x, {x: (0, 1)}),
        (Abs(sin(x)) <= Abs(x), {x: (-oo, oo)}),
        (Abs(x) >= x, {x: (-2, 3)}),
        (sin(x) / x <= 1, {x: (-3, 3)}),
        (sp.expand((x**2 - x - 1) ** 2) >= 0, {x: (0, 3)}),
        (log(1 + exp(-x)) < exp(-x), {x: (0, 300)}),
        (sp.gamma(x) > 0.8856, {x: (0.01, 5)}),
        (lambda: [exp(x) > 0, cos(x) <= 1], {x: (-1, 1)}),
        (sp.factorial(n) >= 2 ** (n - 1), {n: (1, oo)}),
        (n**2 <= 2**n, {n: (4, oo)}),
        (n**2 <= 2**n, {n: sp.Range(0, oo, 2)}),
        (sp.fibonacci(n) < 2**n, {n: range(1, 60)}),
        (sp.binomial(n, m) <= 2**n, {n: (0, 12), m: (0, 12)}),
        ((1 + x) ** n >= 1 + n * x, {x: (-1, 5), n: (1, 6)}),
        (x * y <= (x**2 + y**2) / 2, {x: (-oo, oo), y: (-oo, oo)}),
        (sqrt(x * y) <= (x + y) / 2, {x: (0, 4), y: (0, 4)}),
        (sin(x + y) <= x + y, {x: (0, 2), y: (0, 2)}),
        (exp(x + y) >= 1 + x + y, {x: (0, oo), y: (0, oo)}),
        (Abs(sin(x + sp.I * y)) < sp.cosh(y) + 1, {x: (1, 3), y: (0, 1)}),
        (x**2 + y**2 + z**2 >= x * y + y * z, {x: (-1, 1), y: (-1, 1), z: (-1, 1)}),
    ],
    ids=named,
)
def test_these_are_proved(relation, where):
    found = outcome(relation, where)
    assert (found.error, found.verdict, found.evidence) == (None, "confirmed", "enclosure"), found.notes


@pytest.mark.parametrize(
    ("relation", "where", "point"),
    [
        (sin(x) < x, {x: (0, 1)}, "x = 0 the left side is 0 and the right side 0, which are equal"),
        (sin(x) < 1, {x: (0, 3)}, "x = pi/2"),
        (x > x**2, {x: Interval.Lopen(0, 2)}, "x = 2 the left side is 2.000000000 and the right side 4.000000000"),
        (sin(x) <= x - x**3 / 6 + x**5 / 121, {x: (0, 2)}, "x = "),
        (log(x) < Rational(368, 10) * x ** Rational(1, 101), {x: (1, oo)}, "x = "),
        (exp(x / 10**9) < x**2 + 2, {x: (1, oo)}, "x = "),
        (1 / (x - Rational(1, 3)) < 10**20, {x: (0, 1)}, "x = "),
        (n**2 <= 2**n, {n: (0, oo)}, "n = 3"),
        (sin(n) < 1 - Rational(1, 10**5), {n: (1, 10**4)}, "n = "),
        (x * y < (x**2 + y**2) / 2, {x: (-3, 3), y: (-2, 5)}, "which are equal"),
        ((x - 0.3) ** 2 + (y - 0.7) ** 2 > 1e-12, {x: (0, 1), y: (0, 1)}, "y = "),
        (lambda: [x < 2, exp(x) < 0], {x: (0, 1)}, "Inequality 2: At x = 0"),
    ],
    ids=named,
)
def test_these_are_refuted_at_a_proved_point(relation, where, point):
    found = outcome(relation, where)
    assert (found.error, found.verdict, found.evidence) == (None, "refuted", "enclosure"), found.notes
    assert point in found.notes[0]


@pytest.mark.parametrize(
    ("relation", "where", "cause"),
    [
        (1 + 1 / x**2 > 1, {x: (-1, 2)}, "pole"),
        (lambda: tan(x) ** 2 >= 0, {x: (0, 2)}, "pole"),
        (x + 1 / (x - 1) ** 2 + 1 > 1 / (x - 1) ** 2, {x: (0, 2)}, "pole"),
        (log(Abs(x - Rational(1, 3))) < 1, {x: (0, 1)}, "pole"),
        (sqrt(x) + 2 > x, {x: (-1, 1)}, "not real"),
        (sqrt((x - Rational(1, 7)) ** 2 - Rational(1, 10**20)) < 2, {x: (0, 1)}, "stops near x = 0.142857"),
        (1 / (n - 5) < 2, {n: (0, 100)}, "pole"),
        (1 + 1 / (x - y) ** 2 > 1, {x: (0, 1), y: (0, 1)}, "pole"),
        (sin(x) / x < 1, {x: (0, 3)}, "same limit"),
        (tan(x) ** 2 >= 0, {x: (0, 2)}, "evaluate=False"),
    ],
    ids=named,
)
def test_a_pole_or_a_branch_point_is_never_stepped_over(relation, where, cause):
    found = outcome(relation, where)
    assert (found.error, found.verdict) == (None, "undecided")
    assert cause in " ".join(found.notes)


@settings(max_examples=25, phases=[Phase.generate])
@given(
    st.sampled_from([(sin(x), x), (log(1 + x), x), (1 + x, exp(x)), (sp.erf(x), 1), (1 / (x + 2), sp.gamma(x + 1))]),
    st.fractions(0, 8, max_denominator=9973).filter(lambda place: 0 < place < 8),
    st.integers(1, 18),
    st.sampled_from([lambda u: exp(-(u**2)), lambda u: 1 / (1 + u**2), lambda u: sp.Max(0, 1 - Abs(u))]),
)
def test_a_narrow_violation_is_found(sides, place, decades, bump):
    (small, large), place = map(sp.S, sides), Rational(place)
    height = (large - small).subs(x, place) * Rational(101, 100)
    found = outcome(small + height * bump((x - place) * 10**decades) <= large, {x: (0, 8)})
    assert (found.verdict, found.evidence) == ("refuted", "enclosure"), found.notes


def test_a_tail_without_a_bound_is_numerical_and_the_proved_part_is_named():
    found = outcome(sp.besselj(0, x) < 1, {x: (1, oo)})
    assert (found.verdict, found.evidence) == ("confirmed", "numerical")
    assert found.notes[0].startswith("It is proved for x from 1 to ")


@pytest.mark.parametrize(("share", "verdict"), [(88, "confirmed"), (89, "refuted")])
def test_a_function_without_an_enclosure_is_named_and_sampled(share, verdict):
    found = outcome(sp.erfinv(x) >= x * share / 100, {x: (0, 0.9)})
    assert (found.verdict, found.evidence, "no enclosure for erfinv" in found.notes[-1]) == (verdict, "numerical", True)


def test_a_claim_that_runs_out_of_time_keeps_the_part_that_was_proved(monkeypatch):
    enclosed = line.Line._enclosed

    def stuck_beyond_5(search, goal, within):
        time.sleep(10**6 * (within.low.data > 5))
        return enclosed(search, goal, within)

    monkeypatch.setattr(line.Line, "_enclosed", stuck_beyond_5)
    found = outcome(sin(9 * x) * cos(9 * x) < Rational(51, 100), {x: (0, 10)}, seconds=1.5)
    assert found.verdict == "undecided"
    assert found.notes[0].startswith("It is proved for x from 0 to ") and "time ran out" in found.notes[1]


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ({x: (1, 0)}, "reversed"),
        ({x: (oo, oo)}, "reversed or empty"),
        ({x: Interval(1, 0)}, "empty"),
        ({n: (0.2, 0.8)}, "empty"),
        ({r: (-1, 1)}, "assumptions"),
        ({x: (0, y)}, "must be a number"),
        ({x: (0, sp.I)}, "no real number"),
        ({x: 3}, "pair"),
        ({"x": (0, 1)}, "SymPy symbol"),
        ([(x, 0, 1)], "dict"),
    ],
    ids=named,
)
def test_a_bad_range_is_refused(where, cause):
    with pytest.raises(vptcheck.InputError, match=cause):
        outcome(x < 2, where)


@pytest.mark.parametrize(
    ("relation", "cause"),
    [
        (x < y, "y has no range"),
        (sp.Eq(x, 1), "paper.formula"),
        ([], "empty"),
        (True, "type bool"),
        (sp.Symbol("x") < 2, "assumptions"),
    ],
    ids=named,
)
def test_what_is_no_inequality_on_the_range_fails_its_claim(relation, cause):
    assert cause in outcome(relation, {x: (0, 1)}).error


def test_the_report_typesets_it_and_draws_both_sides_and_their_gap(tmp_path):
    outcome(sin(x) / x <= 1, {x: (0, oo)}, out=tmp_path)
    assert sorted(path.name for path in tmp_path.glob("figures/*")) == ["it-gap-1.svg", "it-sides-1.svg"]
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<mfrac>" in page and "x ≥ 0" in page
