"""The enclosure of an integral, or of an infinite sum or product, by a plan that the search has chosen.

A plan cuts the range into pieces. A piece at a singular or infinite end is a tail, which is integrated term by term.
Any other piece goes to flint's Gauss–Legendre quadrature, which bounds its own error. A bad plan
gives a wide ball or none, but never a wrong one.

An integral is improper at each cut, and converges only if it does so on each side alone. So a principal value counts as
divergent. A sum over all whole numbers must likewise converge in each direction.
"""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import NamedTuple

from flint import acb, arb, fmpq

from vptcheck.kernel import forms, values
from vptcheck.kernel.context import Undecided, flint_context, quadrature
from vptcheck.kernel.developing import Developer
from vptcheck.kernel.evaluation import Evaluation, evaluate
from vptcheck.kernel.functions import FUNCTIONS
from vptcheck.kernel.integrands import Integrands
from vptcheck.kernel.series import SeriesArithmetic
from vptcheck.kernel.statements import Approach, require, require_within
from vptcheck.kernel.syntax import is_well_formed
from vptcheck.kernel.tails import Tails, diverges
from vptcheck.kernel.tree import ENDLESS, Formula, needs_a_plan, number, symbol
from vptcheck.kernel.values import Value

MOST_BITS, MOST_HALVINGS, MOST_LENGTH, MOST_ROOT, MOST_CALLS = 1 << 19, 1 << 14, 1 << 15, 60, 10**8

_NO_VALUE = acb(arb.nan(), arb.nan())


class Tail(NamedTuple):
    """How the series at one end of a piece is made. `SeriesArithmetic` and `Tails` explain the numbers."""

    side: int
    """1 for the low end of the piece, and −1 for the high one."""
    halvings: int
    root: int
    length: int
    gap: int
    order: int
    powers: int = 0

    def edge(self, place: Formula) -> Formula:
        """Return the other end of a tail at a finite place."""
        return place + fmpq(self.side, 2**self.halvings)


class Piece(NamedTuple):
    """A part of a range. That of a sum holds the whole numbers from `low` up to `high`, but not `high` itself."""

    low: Formula
    high: Formula
    bits: int
    tail: Tail | None = None
    centre: Formula | None = None
    """With it, the quadrature runs in the logarithm of the distance from this place, which lies outside the piece."""
    goal: int = 0
    """The quadrature aims at so many correct bits, or at the error 2^tolerance. It stops after so many `calls`."""
    tolerance: int = 0
    calls: int = 0


Plan = tuple[Piece, ...]


class Integration:
    """The enclosures of one integral, sum or product without free variables, and of its pieces.

    Attributes:
        ends: those of the range, in rising order. The high end of a sum lies one beyond its last term.
        direction: −1 if the limits of an integral had to be exchanged for that, and otherwise 1.
    """

    def __init__(self, formula: Formula, watch: Callable[[], object] = lambda: None) -> None:
        """`watch` is called for each piece and each value of the integrand. It can end the work by raising an error."""
        require(is_well_formed(formula) and needs_a_plan(formula), "the part is no integral and no infinite sum")
        require(not formula.variables, "an integral or a sum has a variable without a value")
        self.operation, self.name = formula.operation, formula.data
        self.body, low, high = formula.arguments
        self.is_whole, self._watch, self.direction = self.operation != "Integral", watch, 1
        if self.is_whole:
            low, high = _whole_end(low, 0), _whole_end(high, 1)
        else:
            low, high = _exact_end(low), _exact_end(high)
            if _is_below(high, low):
                low, high, self.direction = high, low, -1
        self.ends = low, high
        self._known: dict[Piece, Value] = {}

    def total(self, plan: Plan) -> Value:
        """Return the enclosure of the whole. Each piece must start where the one before it ends."""
        starts, ends = [piece.low for piece in plan], [piece.high for piece in plan]
        require([*starts, self.ends[1]] == [self.ends[0], *ends], "the pieces do not cover the range")
        require(plan or self.ends[0] not in ENDLESS, "the range is not defined")
        if self.operation == "Product":
            return reduce(values.multiply, map(self.over, plan))
        return self.direction * reduce(values.add, map(self.over, plan), fmpq())

    def over(self, piece: Piece) -> Value:
        """Return the enclosure for one piece. It has a real type only if the integrand is proved to be real there."""
        if piece not in self._known:
            require_within(piece.bits, 2, MOST_BITS, "the precision")
            places = filter(None, (piece.low, piece.high, piece.centre))
            require(all(is_well_formed(each) and not each.variables for each in places), "a place is not a number")
            self._watch()
            with flint_context(prec=piece.bits):
                if piece.tail:  # its ends are in order by its own conditions
                    found = self._tail(piece, piece.tail)
                elif not _is_below(piece.low, piece.high):
                    raise Undecided("the ends of a piece are not shown to be in order")
                else:
                    found = self._terms(piece) if self.is_whole else self._quadrature(piece)
            self._known[piece] = values.finite(found)
        return self._known[piece]

    def _developer(self, place: Formula, tail: Tail) -> Developer:
        require_within(tail.halvings, 2, MOST_HALVINGS, "the number of halvings")
        require_within(tail.root, 1, MOST_ROOT, "the root")
        require_within(tail.length, 1, MOST_LENGTH, "the length")
        require_within(tail.gap, 1, MOST_HALVINGS, "the gap")
        require_within(tail.order, 0, MOST_LENGTH, "the order")
        require_within(tail.powers, 0, MOST_LENGTH, "the number of powers")
        require(place not in ENDLESS or place is ENDLESS[tail.side < 0], "infinity has no such side")
        approach = Approach(self.name, None if place in ENDLESS else place, tail.side, self.is_whole)
        return Developer(approach, SeriesArithmetic(tail.halvings, tail.root, tail.length, tail.gap, tail.powers))

    def _tail(self, piece: Piece, tail: Tail) -> Value:
        place, edge = (piece.low, piece.high) if tail.side > 0 else (piece.high, piece.low)
        develop = self._developer(place, tail)
        if place in ENDLESS:
            start = _whole(edge) - int(tail.side > 0) if self.is_whole else _real(edge)
            require(-tail.side * start >= 2**tail.halvings, "a tail starts too early")
            reach = 1 / abs(arb(start))
        else:
            require(edge is tail.edge(place), "a tail has another length than its piece")
            reach = arb(develop.arithmetic.h)
        tails = Tails(develop, reach, tail.order)
        return tails(forms.log(self.body)).exp() if self.operation == "Product" else tails(self.body)

    def _terms(self, piece: Piece) -> Value:
        """Add or multiply the terms one by one."""
        first, end = int(_whole(piece.low)), int(_whole(piece.high))
        require(end - first <= MOST_CALLS, "a piece has too many terms")
        fast = Integrands(self.name)(self.body) if all(map(_takes_balls, self.body.nodes())) else None
        total = acb(int(self.operation == "Product"))
        for index in range(first, end):
            self._watch()
            term = fast(acb(index), False) if fast else evaluate(self.body, {self.name: fmpq(index)})
            total = total * term if self.operation == "Product" else total + term
        return total.real if total.imag.is_zero() else total

    def _quadrature(self, piece: Piece) -> Value:
        require_within(piece.goal, 1, MOST_BITS, "the goal")
        require_within(piece.calls, 1, MOST_CALLS, "the number of calls")
        require(type(piece.tolerance) is int, "the tolerance must be whole")
        body, low, high = self.body, _real(piece.low), _real(piece.high)
        if piece.centre:  # x = centre + side · exp u
            side = 1 if _is_below(piece.centre, piece.low) else -1
            offset = side * forms.exp(symbol(self.name))
            body = body.at({self.name: piece.centre + offset}) * offset
            low, high = (values.finite((side * (arb(end) - _real(piece.centre))).log()) for end in (low, high))
        function = Integrands(self.name)(body)
        errors: list[BaseException] = []

        def integrand(z: acb, analytic: bool) -> acb:
            """Return the value, or none. flint would go on with a stale value after an error, so that is kept."""
            try:
                if errors:
                    return _NO_VALUE
                self._watch()
                return function(z, analytic)
            except Undecided:
                return _NO_VALUE
            except BaseException as error:
                errors.append(error)
                return _NO_VALUE

        tolerances = {"rel_tol": arb(2) ** -piece.goal, "abs_tol": arb(2) ** piece.tolerance}
        found = quadrature(integrand, low, high, **tolerances, eval_limit=piece.calls, use_heap=True)
        if errors:
            # A signal that arrives between flint and the callback comes back wrapped in a SystemError.
            wrapped = errors[0].__cause__ if isinstance(errors[0], SystemError) else None
            raise wrapped or errors[0]
        return found.real if found.imag.is_zero() else found

    def diverges_at(self, place: Formula, tail: Tail) -> bool:
        """Return whether it is proved to diverge on one side of a place. That side must lie in the range."""
        require(self.operation != "Product", "no test of a product is known")
        require(is_well_formed(place) and not place.variables, "a place is not a number")
        low, high = self.ends
        is_inside = _is_below(low, place) and _is_below(place, high)
        require(is_inside or (place is self.ends[tail.side < 0] and _is_below(low, high)), "the place is out of range")
        return diverges(self._developer(place, tail), self.body)


def _takes_balls(part: Formula) -> bool:
    """Return whether an operation does as well with the index of a sum in a ball as with the exact number."""
    if part.operation in FUNCTIONS:
        return not any(parameter.variables for parameter in part.arguments[1:])
    return not part.variables or part.operation in ("symbol", "Add", "Mul", "Pow")


def _real(place: Formula) -> Value:
    found = evaluate(place)
    if not values.is_real(found):
        raise Undecided("a limit is not real")
    return found


def _whole(place: Formula) -> fmpq:
    if not values.is_whole(found := evaluate(place)):
        raise Undecided("a limit of a sum is not whole")
    return found


def _exact_end(limit: Formula) -> Formula:
    """Return a limit of an integral, as a plain number if it is rational."""
    value = None if limit in ENDLESS else _real(limit)
    return number(value) if isinstance(value, fmpq) else limit


def _whole_end(limit: Formula, which: int) -> Formula:
    return limit if limit is ENDLESS[which] else number(_whole(limit) + which)


def _is_below(low: Formula, high: Formula) -> bool:
    """Return whether one place is shown to lie below another. Both must be real or infinite."""
    first, second = (arb("inf") * (2 * ENDLESS.index(end) - 1) if end in ENDLESS else _real(end) for end in (low, high))
    return bool(first < second)


def at_the_point(formula: Formula, point: Mapping[str, Value]) -> Formula:
    """Return an integral or a sum with the values of its free variables put in. They must be rational."""
    if not all(isinstance(point[name], fmpq) for name in formula.variables):
        raise Undecided("an integral or a sum can be enclosed only at exact values of its parameters")
    return formula.at({name: number(point[name]) for name in formula.variables}) if formula.variables else formula


class PlannedEvaluation(Evaluation):
    """The values of formulas at one point, where each integral and each infinite sum has a plan."""

    def __init__(self, point: Mapping[str, Value], plans: Mapping[Formula, Plan]) -> None:
        super().__init__(point)
        self._plans = plans

    def moved_to(self, point: Mapping[str, Value]) -> "PlannedEvaluation":
        return PlannedEvaluation(point, self._plans)

    def _value(self, formula: Formula) -> Value:
        if not needs_a_plan(formula):
            return super()._value(formula)
        part = at_the_point(formula, self.point)
        require(part in self._plans, "an integral or a sum has no plan")
        return Integration(part).total(self._plans[part])
