"""The kernel's integrals and sums: the truth lies in each enclosure, and a plan that does not fit gives none."""

import runpy
from pathlib import Path

import pytest
from flint import acb, arb, fmpq

from vptcheck.kernel.context import Undecided, flint_context
from vptcheck.kernel.integrals import Integration, Piece, Tail
from vptcheck.kernel.integrands import Integrands
from vptcheck.kernel.rules import expander
from vptcheck.kernel.statements import Approach, Divergence, Rejected
from vptcheck.kernel.tree import ENDLESS, HALF, ONE, PI, ZERO, Formula, call, number, symbol

DRAWING = runpy.run_path(str(Path(__file__).with_name("drawn_integrals.py")))
x, I, TWO, FOUR, INFINITY = symbol("x"), call("ImaginaryUnit"), number(2), number(4), ENDLESS[1]
FAR, NEAR = Tail(-1, 2, 1, 8, 1, 4), Tail(1, 2, 1, 8, 1, 4)


def over(body, low, high, operation="Integral"):
    return Integration(Formula(operation, (body, low, high), "x"))


def piece(low, high, tail=None, centre=None):
    return Piece(low, high, 80, tail, centre, 60, -60, 3000)


def test_the_true_value_lies_in_each_enclosure_of_drawn_integrals_and_sums():
    """This is a quick share of benchmarks/soundness.py."""
    found = DRAWING["tally"](21, "test")
    assert found.wrong == ()
    assert found.enclosed >= 12 and found.crude_tails >= 50


@pytest.mark.parametrize(
    ("body", "box"),
    [
        *((call(name, x), -2) for name in ("log", "loggamma", "Ci", "asin", "atanh", "acosh", "LambertW")),
        *((body, 0) for body in (call("Abs", x), call("floor", x), call("sign", x), call("Max", x, -x), call("Ei", x))),
        (x**HALF, -2),
        (x ** fmpq(1, 3), -2),
        (x**x, -2),
        (ZERO**x, 0),
        (call("atan", x), acb(0, 2)),
        (call("asinh", x), acb(0, 2)),
        (call("besselj", x, HALF), -2),
        (call("hyper", x, 2, 1, 1, 2), 2),
        (call("Abs", x + I), 1),
        (call("Piecewise", x, call("<", x, 1), 2, 1), 1),
        (call("sin", 1 / x), 0),
        (call("atan", call("gamma", x)) * 0, -1),
    ],
    ids=str,
)
def test_an_integrand_has_no_analytic_bound_across_a_cut_a_kink_or_a_pole(body, box):
    with flint_context(prec=64), pytest.raises(Undecided):
        Integrands("x")(body)(acb(box) + acb(arb(0, 0.1), arb(0, 0.1)), True)


def test_a_branch_point_beside_the_range_does_not_spoil_the_quadrature():
    with flint_context(prec=80):
        found = over(x**HALF, ONE, FOUR).total((piece(ONE, FOUR),))
        assert (3 * found).contains(14) and found.rad() < 1e-15


@pytest.mark.parametrize(
    ("integration", "plan"),
    [
        (over(x, ZERO, TWO), (piece(ZERO, ONE),)),
        (over(x, ZERO, FOUR), (piece(ZERO, ONE), piece(TWO, FOUR))),
        (over(x, ZERO, ONE), ()),
        (over(x, ZERO, ONE), (piece(ZERO, TWO), piece(TWO, ONE))),
        (over(x, ZERO, TWO), (piece(ZERO, TWO, centre=ONE),)),
        (over(x, ZERO, ONE), (piece(ZERO, ONE, NEAR),)),
        (over(x**-2, TWO, INFINITY), (piece(TWO, INFINITY, FAR),)),
        (over(x**-2, FOUR, INFINITY), (piece(FOUR, INFINITY),)),
        (over((x - 5) ** -2, FOUR, INFINITY), (piece(FOUR, INFINITY, FAR),)),
        (over(1 / x, FOUR, INFINITY), (piece(FOUR, INFINITY, FAR),)),
        (over(call("sin", x), FOUR, INFINITY), (piece(FOUR, INFINITY, FAR),)),
        (over(call("exp", x / 100) * x**-9, FOUR, INFINITY), (piece(FOUR, INFINITY, FAR),)),
        (over(call("cos", 2 * PI * x) / x, FOUR, INFINITY, "Sum"), (piece(FOUR, INFINITY, FAR),)),
        (over(1 / x, number(-1), ONE), (piece(number(-1), ONE),)),
        (over(1 / x, ZERO, ONE), (piece(ZERO, NEAR.edge(ZERO), NEAR), piece(NEAR.edge(ZERO), ONE))),
        (over(x**-2, ZERO, INFINITY, "Sum"), (piece(ZERO, FOUR), piece(FOUR, INFINITY, FAR))),
    ],
    ids=range(16),
)
def test_a_plan_that_does_not_fit_gives_no_value(integration, plan):
    with pytest.raises((Rejected, Undecided)):
        integration.total(plan)


@pytest.mark.parametrize(
    ("body", "operation", "diverges"),
    [
        (1 / (x * call("log", x)), "Integral", True),
        (1 / (x * call("log", x) ** fmpq(101, 100)), "Integral", False),
        (x ** (PI - 4), "Sum", True),
        (x ** (3 - PI - 1), "Sum", False),
        (call("exp", I * x**2), "Integral", False),
        (call("exp", I * x**2), "Sum", True),
        (number(-1) ** x / x, "Sum", False),
        (number(-1) ** (2 * x) / x, "Sum", True),
    ],
    ids=str,
)
def test_divergence_is_shown_only_where_it_is_so(body, operation, diverges):
    assert over(body, FOUR, INFINITY, operation).diverges_at(INFINITY, FAR._replace(halvings=20)) == diverges


@pytest.mark.parametrize("order", [1, 2, 3, 6])
def test_the_bound_on_what_the_integrations_by_parts_leave_holds_the_truth(order):
    """These series are exact, so that bound is their whole radius."""
    with flint_context(prec=80):
        pi, euler, log = arb.pi(), arb.const_euler(), lambda k: arb(k).log()
        sums = {
            x**-2: pi**2 / 6 - fmpq(49, 36),
            number(-1) ** x / x: fmpq(5, 6) - log(2),
            number(-1) ** x * call("log", x) / x: euler * log(2) - log(2) ** 2 / 2 - log(2) / 2 + log(3) / 3,
        }
        tail = piece(FOUR, INFINITY, FAR._replace(order=order))
        for term, truth in sums.items():
            found = over(term, FOUR, INFINITY, "Sum").over(tail)
            assert found.contains(truth) and 1e-9 < found.rad() < 2, term


def test_a_complex_part_keeps_the_value_complex():
    with_a_root = over(number(-1) ** (x / 2) * x**-2, FOUR, INFINITY, "Sum").over(piece(FOUR, INFINITY, FAR))
    alternating = over(number(-1) ** x * x**-2, FOUR, INFINITY, "Sum").over(piece(FOUR, INFINITY, FAR))
    assert (type(with_a_root), type(alternating)) == (acb, arb)


def test_an_error_inside_the_quadrature_is_raised_as_it_is():
    def watch():
        raise TimeoutError

    with pytest.raises(TimeoutError):
        Integration(Formula("Integral", (x, ZERO, ONE), "x"), watch).total((piece(ZERO, ONE),))


def test_a_part_that_a_form_drops_must_still_have_a_value():
    """The binomial coefficient of anything over 0 is 1, but 1/(x − 100) has a pole in the tail."""
    plan = piece(ONE, FOUR), piece(FOUR, INFINITY, FAR)
    with flint_context(prec=80):
        assert over(call("binomial", 1 / x, 0) / x**2, ONE, INFINITY, "Sum").total(plan).is_finite()
        with pytest.raises(Undecided):
            over(call("binomial", 1 / (x - 100), 0) / x**2, ONE, INFINITY, "Sum").total(plan)
        with pytest.raises(Undecided):
            expander(Approach("x", ZERO, 1), 3, 3)(call("rising", call("log", -x), 0))


def test_a_power_of_zero_has_no_series():
    with flint_context(prec=80), pytest.raises(Undecided):
        over(ZERO**-x, FOUR, INFINITY).total((piece(FOUR, INFINITY, FAR),))


@pytest.mark.parametrize("is_an_integral", [True, False])
def test_nothing_diverges_because_of_the_value_of_its_variable(is_an_integral):
    b = symbol("b")
    part = Formula("Integral", (ONE, ZERO, b), "x") if is_an_integral else b
    value = INFINITY if is_an_integral else Formula("Integral", (1 / x, ZERO, ONE), "x")
    with pytest.raises(Rejected):
        Divergence(part, ONE, (), (("b", value),))
