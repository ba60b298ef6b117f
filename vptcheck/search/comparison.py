"""Two SymPy expressions at points. Agreement is numerical evidence, and a difference may be proved."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import sympy as sp
from flint import acb, arb, fmpq
from sympy.core.function import AppliedUndef

from vptcheck.kernel import values
from vptcheck.kernel.context import Undecided, flint_context
from vptcheck.kernel.evaluation import Evaluation
from vptcheck.kernel.rules import Diverge, Witness, needed_parts
from vptcheck.kernel.statements import CounterExample, Divergence
from vptcheck.kernel.theorems import Theorem
from vptcheck.kernel.tree import Formula, needs_a_plan
from vptcheck.kernel.values import Value
from vptcheck.search.enclosures import PLANNED_BITS, approximately
from vptcheck.search.estimation import Estimation, by_evalf, substituted
from vptcheck.search.holes import part_with_a_pole
from vptcheck.search.plans import needs_plans
from vptcheck.search.strategies import new_prover
from vptcheck.search.tail_plans import Diverges
from vptcheck.search.trial_points import Point, TrialPoints, switches
from vptcheck.translation.floats import as_computed, as_printed
from vptcheck.translation.from_sympy import from_sympy, lacking, name_of
from vptcheck.translation.numbers import rational_near
from vptcheck.translation.ranges import GivenRange, is_complex

PLANNED_DIGITS = 20
"""To so many digits the enclosures must agree, if the sides hold an integral or an infinite sum."""

_FIRST_POINTS = 4
_DRAWN_POINTS, _FIRST_SPECIAL_VALUES = 60, 7
_DRAWN_SLOW_POINTS, _SLOW_SPECIAL_VALUES = 16, 14  # for integrals and infinite sums
_TRIES_PER_POINT = 4  # a side may be undefined at most points
_PRECISIONS = (256, 1024, 4096)
_MOST_BITS = 1 << 14
_AGREEMENT = {"proved": 1e-50, "planned": 10.0**-PLANNED_DIGITS, "estimated": 1e-8, "rounded": 0.05}
"""A wider enclosure of the difference, relative to the terms, shows no agreement."""
_MODERATE, _MODERATE_FOR_A_QUADRATURE = 100, 20
"""A value that is larger, or smaller than one over this, may merely be out of reach."""
_STEPS_FOR_A_WITNESS = 500
_AGREEING_FOR_EACH_WIDE_ONE = 4


class Sampled(NamedTuple):
    """What the points have shown so far."""

    agreed: int = 0
    is_complete: bool = False
    """Whether all the special points were tried, enough drawn ones agreed, and no open one stands in the way."""
    difference: str | None = None
    """A sentence with the point that shows it, and both values."""
    theorem: Theorem | None = None
    """The kernel's proof of that difference."""
    is_exact: bool = False
    """Whether both values are rational."""
    is_estimate: bool = False
    """Whether the difference rests on an estimate."""
    estimated: tuple[str, ...] = ()
    open_at: tuple[str, ...] = ()
    """The ordinary points at which a side could not be evaluated, though it is not known to be singular there."""
    obstacle: str | None = None
    """Why an integral or a sum had no enclosure at the first of those."""


class _Differs(Exception):
    """The signal that the sides differ. It holds the Sampled that says so, the point, and any proved divergence."""


def _with_sample_functions(sides: list[Any]) -> tuple[list[Any], list[str]]:
    """Replace the unknown functions.

    Each unknown function becomes a rational one with no parity, unless it carries assumptions.
    """
    calls = {call.func: len(call.args) for side in sides for call in side.atoms(AppliedUndef)}
    choices = []
    for shift, function in enumerate(sorted(calls, key=str), 2):
        if getattr(function, "_kwargs", None):
            continue
        variables = sp.symbols(f"u1:{calls[function] + 1}")
        body = 1 / (1 + sum((u + sp.Rational(1, shift + i)) ** 2 / (i + 1) for i, u in enumerate(variables)))
        sides = [side.replace(function, sp.Lambda(variables, body)) for side in sides]
        choices.append(f"{function(*variables)} = {body}")
    is_derivative = lambda part: isinstance(part, sp.Derivative | sp.Subs)  # noqa: E731
    return [side.replace(is_derivative, lambda part: part.doit(deep=False)) for side in sides], choices


def _as_value(number: Any) -> Value | None:
    """Return the number as a value, or None for a number that no ball holds exactly."""
    real, imaginary = number.as_real_imag()
    if not (real.is_Rational and imaginary.is_Rational):
        return None
    return acb(*map(arb, map(rational_near, (real, imaginary)))) if imaginary else rational_near(real)


@dataclass
class _Identity:
    printed: Any
    computed: Any
    choices: list[str]

    def __post_init__(self) -> None:
        self.formulas = from_sympy(self.printed, as_printed), from_sympy(self.computed, as_computed)
        self.is_rounded = self.printed.has(sp.Float) or self.computed.has(sp.Float)
        self.lacking = {name for formula in self.formulas for name in lacking(formula)}
        self.is_slow = any(map(needs_plans, self.formulas))
        # SymPy cancels what the sides share, and so brings out a difference that is far smaller than they are.
        is_plain = not (self.is_rounded or self.lacking or self.is_slow)
        self.gap = from_sympy(self.printed - self.computed) if is_plain else self.formulas[0] - self.formulas[1]
        self.estimated: set[str] = set()
        self.open_points: list[tuple[str, str | None]] = []  # as text, each with the obstacle to an integral or a sum

    def agree_at(self, point: Point, is_deep: bool = False) -> bool:
        """Return False where nothing can be said, and raise _Differs for a difference."""
        with flint_context(prec=_PRECISIONS[0]):
            at = {name_of(symbol): _as_value(value) for symbol, value in point.items()}
        if None not in at.values():
            return self._agree(at, point, is_deep)
        # Only SymPy can tell that x − π vanishes at x = π.
        printed, computed = (substituted(side, point) for side in (self.printed, self.computed))
        there = _Identity(printed, computed, self.choices)
        there.open_points = self.open_points
        return there._agree({}, point, is_deep)

    def witness(self, point: Point, ranges: Mapping[Any, GivenRange], diverges: Diverges | None) -> Theorem | None:
        """Return the kernel's proof that the sides differ at a point, or that one diverges there, if it finds one."""
        region = tuple(ranges[symbol].for_kernel for symbol in point if not is_complex(symbol))
        given = tuple((name_of(symbol), from_sympy(value)) for symbol, value in point.items())
        prover = new_prover()
        with prover.limited(_STEPS_FOR_A_WITNESS):
            if not diverges:
                return prover.by(CounterExample(self.formulas[0] - self.formulas[1], "==", region, given), Witness())
            pairs = (self.formulas, self.formulas[::-1])
            parts = ((part, other) for side, other in pairs for part in needed_parts(side) if needs_a_plan(part))
            step = Diverge(diverges.place, diverges.tail)
            attempts = (prover.by(Divergence(part, other, region, given), step) for part, other in parts)
            return next(filter(None, attempts), None)

    def _agree(self, at: dict[str, Value], point: Point, is_deep: bool) -> bool:
        """Return whether both sides have a value at a point and agree there. Raise _Differs for a gap."""
        precisions = list(PLANNED_BITS if self.is_slow else _PRECISIONS)
        if self.is_slow and not self._is_moderate(point):
            del precisions[1:]
        found: list[Any] = []
        while precisions:
            evaluation, bits = Estimation(at), precisions.pop(0)
            with flint_context(prec=bits):
                found = [_value(evaluation, formula) for formula in self.formulas]
                gap = _value(evaluation, self.gap)
                if any(isinstance(each, Undecided) for each in (*found, gap)):
                    if self.is_slow:  # more precision would only take longer
                        break
                    continue
                self.estimated |= evaluation.estimated
                if not values.ball(gap).contains(0):
                    shown = (
                        approximately(values.ball(x).mid(), 6) if self.is_rounded else approximately(x) for x in found
                    )
                    gives = "the printed formula gives {} and the computed one {}".format(*shown)
                    is_exact = all(isinstance(each, fmpq) for each in found)
                    raise self._differs(point, f"{gives}, a gap of {approximately(gap, 3)}", evaluation, is_exact)
                if self._is_narrow(values.complex_ball(gap), evaluation):
                    if not is_deep or isinstance(gap, fmpq) or self.is_rounded or evaluation.estimated:
                        return True
                    if self.is_slow:
                        self._look_closer(at, point)
                        return True
                    precisions, is_deep = [_bits_for_the_smallest_part(evaluation)], False
        self._require_no_lone_pole(found, at, point, evaluation)
        failed = [each for each, value in zip(self.formulas, found, strict=True) if isinstance(value, Undecided)]
        if not self._is_moderate(point) or self._is_singular(failed, found, at, point):
            return False
        if self.is_slow:
            obstacles = (str(each) for each in found if isinstance(each, Undecided))
            self.open_points.append((_place_text(point), next(obstacles, None)))
        elif failed:
            do_agree = self._agree_by_sympy(point, evaluation)
            if do_agree is False:
                self.open_points.append((_place_text(point), None))
            return bool(do_agree)
        return False

    def _look_closer(self, at: dict[str, Value], point: Point) -> None:
        """Raise _Differs if a higher precision shows a gap between sides with an integral or an infinite sum."""
        evaluation = Estimation(at)
        with flint_context(prec=PLANNED_BITS[-1]):
            gap = _value(evaluation, self.gap)
        if not (isinstance(gap, Undecided) or values.ball(gap).contains(0)):
            raise self._differs(point, f"the sides have a gap of {approximately(gap, 3)}", evaluation)

    def _agree_by_sympy(self, point: Point, last: Estimation) -> bool | None:
        """Compare SymPy's own values at a point where balls fail. None says that the point has no value to compare."""
        sides = [substituted(side, point) for side in (self.printed, self.computed)]
        are_infinite = [side.has(sp.zoo, sp.oo, -sp.oo) for side in sides]
        if all(are_infinite) or any(side.has(sp.nan) for side in sides):
            return None
        if any(are_infinite):
            return False
        try:
            with flint_context(prec=_PRECISIONS[0]):
                one, other = (values.complex_ball(by_evalf(side)) for side in sides)
        except Undecided:
            return False
        if not (self.is_rounded or one.overlaps(other)):
            words = (
                f"SymPy finds {approximately(one)} for the printed formula, and {approximately(other)} for the other"
            )
            raise self._differs(point, words, last, is_limit=True)
        return True

    def is_too_open(self, agreed: int) -> bool:
        """Return whether the open points keep the others from confirming.

        At a few points, an integral or a sum may have an enclosure that is too wide. It may not lack one altogether,
        since it might diverge there.
        """
        may_diverge = any(obstacle for _, obstacle in self.open_points)
        allowed = agreed // _AGREEING_FOR_EACH_WIDE_ONE if self.is_slow and not may_diverge else 0
        return len(self.open_points) > allowed

    def _is_moderate(self, point: Point) -> bool:
        most = _MODERATE_FOR_A_QUADRATURE if self.is_slow else _MODERATE
        sizes = (abs(complex(value)) for value in point.values())
        return all(size == 0 or 1 / most <= size <= most for size in sizes)

    def _is_singular(self, failed: list[Formula], found: list[Any], at: dict[str, Value], point: Point) -> bool:
        """Return whether the sides that could not be evaluated at a point are known to be singular there.

        One of them must be proved to have a pole or to diverge, or be seen to grow towards the point.
        """
        given = {name_of(symbol): from_sympy(value) for symbol, value in point.items()}
        if any(isinstance(each, Diverges) for each in found):
            return True
        if any(part_with_a_pole(new_prover(), formula, given) for formula in failed):
            return True
        return any(_grows_towards(formula, at) for formula in failed)

    def _is_narrow(self, gap: acb, evaluation: Estimation) -> bool:
        terms = [term for side in self.formulas for term in (side.arguments if side.operation == "Add" else [side])]
        size = max(abs(values.ball(evaluation(term))).lower() for term in terms)
        enclosed = "planned" if self.is_slow else "proved"
        share = _AGREEMENT["rounded" if self.is_rounded else "estimated" if evaluation.estimated else enclosed]
        return bool(gap.rad() <= share * size or (not size > 0 and gap.rad() < min(share, 1e-12)))

    def _require_no_lone_pole(self, found: list[Any], at: dict[str, Value], point: Point, last: Estimation) -> None:
        failed = [place for place, each in enumerate(found) if isinstance(each, Undecided)]
        if len(failed) != 1:
            return
        (place,), names = failed, ("the printed formula", "the computed formula")
        diverges = found[place] if isinstance(found[place], Diverges) else None
        if diverges or _grows_towards(self.formulas[place], at):
            words = f"{names[place]} diverges, but {names[1 - place]} gives {approximately(found[1 - place])}"
            raise self._differs(point, words, last, is_limit=not diverges, diverges=diverges)

    def _differs(
        self,
        point: Point,
        words: str,
        last: Estimation,
        is_exact: bool = False,
        is_limit: bool = False,
        diverges: Diverges | None = None,
    ) -> _Differs:
        where, estimated = _place_text(point, self.choices), tuple(sorted(last.estimated))
        sentence = f"{f'At {where}' if where else 'Here'} {words}."
        is_estimate = is_limit or bool(estimated) or self.is_rounded
        return _Differs(Sampled(0, False, sentence, None, is_exact, is_estimate, estimated), point, diverges)


def _place_text(point: Point, choices: Iterable[str] = ()) -> str:
    return ", ".join([*(f"{symbol} = {value}" for symbol, value in point.items()), *choices])


def _value(evaluation: Evaluation, formula: Formula) -> Any:
    try:
        return evaluation(formula)
    except Undecided as error:
        return error


def _bits_for_the_smallest_part(evaluation: Evaluation) -> int:
    """Return the precision that the smallest part needs.

    A part such as exp(−3000) can make all the difference, but only at a precision that keeps it beside 1.
    """
    balls = [values.complex_ball(value) for value in evaluation.parts.values() if not isinstance(value, bool)]
    sizes = [abs(float(abs(ball).mid().log())) / math.log(2) for ball in balls if not ball.contains(0)]
    return int(min(_MOST_BITS, _PRECISIONS[1] + 2 * max(sizes, default=0)))


def _grows_towards(formula: Formula, at: dict[str, Value]) -> bool:
    """Return whether a side grows without bound near a point at which it has no value.

    At a removable 0/0 it does not. Of an integral or an infinite sum, only a proof of divergence counts.
    """
    if needs_plans(formula):
        return False
    sizes = []
    with flint_context(prec=_PRECISIONS[-1]):
        for halvings in (60, 120, 240):
            moved = {name: values.add(value, fmpq(k + 1, 2**halvings)) for k, (name, value) in enumerate(at.items())}
            if isinstance(found := _value(Estimation(moved), formula), Undecided):
                return False
            sizes.append(abs(values.ball(found)))
        return all(later > 1.5 * earlier for earlier, later in itertools.pairwise(sizes))


Effort = Literal["few", "some", "all"]
"""How many points are tried: a few drawn ones, the first special ones and all drawn ones, or all."""


def sampled(printed: Any, computed: Any, ranges: Mapping[Any, GivenRange], effort: Effort) -> Iterator[Sampled]:
    """Yield what the points show, after each of them."""
    is_thorough = effort != "few"
    (printed, computed), choices = _with_sample_functions([printed, computed])
    sides, both = _Identity(printed, computed, choices), sp.Tuple(printed, computed)
    symbols = sorted((each for each in both.free_symbols if isinstance(each, sp.Symbol)), key=str)  # a[n] is none
    points, is_slow = TrialPoints(symbols, ranges, switches(both) if is_thorough else []), sides.is_slow
    wanted = 1 if not symbols else _DRAWN_SLOW_POINTS if is_slow else _DRAWN_POINTS
    agreed, seen = 0, {}

    def agreeing(some: Iterable[Point], is_deep: bool = False) -> Iterator[bool]:
        for point in some:
            if (key := tuple(point.values())) not in seen:
                seen[key] = sides.agree_at(point, is_deep)
            yield seen[key]

    try:
        first = agreeing(points.drawn(1 if is_slow else _FIRST_POINTS, is_short=True), is_deep=True)
        most = _SLOW_SPECIAL_VALUES if is_slow else _FIRST_SPECIAL_VALUES if effort == "some" else None
        special = agreeing(points.special(most) if is_thorough else ())
        for _ in itertools.chain(first, special):
            yield Sampled(sum(seen.values()))
        for agrees in agreeing(points.drawn(wanted * _TRIES_PER_POINT * is_thorough)):
            agreed += agrees
            found = Sampled(sum(seen.values()), estimated=tuple(sorted(sides.estimated)))
            is_complete = agreed == wanted and not sides.is_too_open(found.agreed)
            open_points = sorted(sides.open_points, key=lambda pair: pair[1] is None)  # an obstacle is named first
            open_at = tuple(place for place, _ in open_points)
            obstacle = open_points[0][1] if open_points else None
            yield found._replace(is_complete=is_complete, open_at=open_at, obstacle=obstacle)
            if agreed == wanted:
                break
    except _Differs as differs:
        found, point, diverges = differs.args
        yield found
        if not (found.is_estimate or choices):
            its_ranges = {symbol: points.range_of(symbol) for symbol in point}
            yield found._replace(theorem=sides.witness(point, its_ranges, diverges))
