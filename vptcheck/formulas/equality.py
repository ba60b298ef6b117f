"""Whether two SymPy expressions are equal. A difference is proved in balls at a point, and an identity by SymPy."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp
from flint import acb, arb, fmpq
from sympy.core.function import AppliedUndef

from vptcheck.formulas import tree, values
from vptcheck.formulas.constants import approximately, reduces_to_zero
from vptcheck.formulas.estimates import Diverges
from vptcheck.formulas.evaluation import Evaluation
from vptcheck.formulas.floats import as_computed, as_printed
from vptcheck.formulas.from_sympy import from_sympy, lacking, name_of, substituted
from vptcheck.formulas.ranges import Range, rational_near
from vptcheck.formulas.tree import Formula
from vptcheck.formulas.trial_points import Point, TrialPoints, switches
from vptcheck.formulas.values import Value
from vptcheck.numerics.precision import Undecided, flint_context

_FIRST_POINTS = 4
_DRAWN_POINTS, _DRAWN_SLOW_POINTS, _SPECIAL_SLOW_VALUES = 60, 8, 7
_TRIES_PER_POINT = 4  # a side may be undefined at most points
_PRECISIONS = (256, 1024, 4096)
_MOST_BITS = 1 << 14
_AGREEMENT = {"proved": 1e-50, "estimated": 1e-8, "rounded": 0.05}
"""A wider enclosure of the difference, relative to the terms, shows no agreement."""
_SLOW = {"Integral", "Sum", "Product"}


class Sampled(NamedTuple):
    """What the points have shown so far."""

    agreed: int = 0
    is_complete: bool = False
    """Whether all the special points were tried, and enough drawn ones agreed."""
    difference: str | None = None
    """A sentence with the point that shows it, and both values."""
    is_exact: bool = False
    is_estimate: bool = False
    """Whether the difference rests on anything but balls."""
    estimated: tuple[str, ...] = ()


class _Differs(Exception):
    """Its argument is the Sampled that says so."""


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
        # SymPy cancels what the sides share, and so brings out a difference that is far smaller than they are.
        is_plain = not (self.is_rounded or self.lacking)
        self.gap = from_sympy(self.printed - self.computed) if is_plain else tree.difference(*self.formulas)
        self.estimated: set[str] = set()

    def agree_at(self, point: Point, is_deep: bool = False) -> bool:
        """Return False where nothing can be said, and raise _Differs for a difference."""
        with flint_context(prec=_PRECISIONS[0]):
            at = {name_of(symbol): _as_value(value) for symbol, value in point.items()}
        if None not in at.values():
            return self._agree(at, point, is_deep)
        # Only SymPy can tell that x − π vanishes at x = π.
        printed, computed = (substituted(side, point) for side in (self.printed, self.computed))
        return _Identity(printed, computed, self.choices)._agree({}, point, is_deep)

    def _agree(self, at: dict[str, Value], point: Point, is_deep: bool) -> bool:
        """Return whether both sides have a value at a point and agree there. Raise _Differs for a gap."""
        precisions = list(_PRECISIONS[:1] if self.lacking & _SLOW else _PRECISIONS)
        found: list[Any] = []
        while precisions:
            evaluation, bits = Evaluation(at), precisions.pop(0)
            with flint_context(prec=bits):
                found = [_value(evaluation, formula) for formula in self.formulas]
                if any(isinstance(each, Undecided) for each in found):
                    continue
                gap = _value(evaluation, self.gap)
                if isinstance(gap, Undecided):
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
                    precisions, is_deep = [_bits_for_the_smallest_part(evaluation)], False
        self._require_no_lone_pole(found, at, point, evaluation)
        return False

    def _is_narrow(self, gap: acb, evaluation: Evaluation) -> bool:
        terms = [term for side in self.formulas for term in (side.arguments if side.operation == "Add" else [side])]
        size = max(abs(values.ball(evaluation(term))).lower() for term in terms)
        share = _AGREEMENT["rounded" if self.is_rounded else "estimated" if evaluation.estimated else "proved"]
        return bool(gap.rad() <= share * size or (not size > 0 and gap.rad() < min(share, 1e-12)))

    def _require_no_lone_pole(self, found: list[Any], at: dict[str, Value], point: Point, last: Evaluation) -> None:
        failed = [place for place, each in enumerate(found) if isinstance(each, Undecided)]
        if len(failed) != 1:
            return
        (place,), names = failed, ("the printed formula", "the computed formula")
        if isinstance(found[place], Diverges) or (
            not self.lacking & _SLOW and _grows_towards(self.formulas[place], at)
        ):
            words = f"{names[place]} diverges, but {names[1 - place]} gives {approximately(found[1 - place])}"
            raise self._differs(point, words, last, is_limit=True)

    def _differs(
        self, point: Point, words: str, last: Evaluation, is_exact: bool = False, is_limit: bool = False
    ) -> _Differs:
        where = ", ".join([*(f"{symbol} = {value}" for symbol, value in point.items()), *self.choices])
        estimated = tuple(sorted(last.estimated))
        sentence = f"{f'At {where}' if where else 'Here'} {words}."
        return _Differs(Sampled(0, False, sentence, is_exact, is_limit or bool(estimated), estimated))


def _value(evaluation: Evaluation, formula: Formula) -> Any:
    try:
        return evaluation(formula)
    except Undecided as error:
        return error


def _bits_for_the_smallest_part(evaluation: Evaluation) -> int:
    """Return the precision that the smallest part needs.

    A part such as exp(−3000) can make all the difference, but only at a precision that keeps it beside 1.
    """
    balls = [values.complex_ball(value) for _, value in evaluation.parts.values() if not isinstance(value, bool)]
    sizes = [abs(float(abs(ball).mid().log())) / math.log(2) for ball in balls if not ball.contains(0)]
    return int(min(_MOST_BITS, _PRECISIONS[1] + 2 * max(sizes, default=0)))


def _grows_towards(formula: Formula, at: dict[str, Value]) -> bool:
    """Return whether a side grows without bound near a point at which it has no value.

    At a removable 0/0 it does not.
    """
    sizes = []
    with flint_context(prec=_PRECISIONS[-1]):
        for halvings in (60, 120, 240):
            moved = {name: values.add(value, fmpq(k + 1, 2**halvings)) for k, (name, value) in enumerate(at.items())}
            if isinstance(found := _value(Evaluation(moved), formula), Undecided):
                return False
            sizes.append(abs(values.ball(found)))
        return all(later > 1.5 * earlier for earlier, later in itertools.pairwise(sizes))


def sampled(printed: Any, computed: Any, ranges: Mapping[Any, Range], is_thorough: bool) -> Iterator[Sampled]:
    """Yield what the points show, after each of them. Unless it `is_thorough`, only a few are tried."""
    (printed, computed), choices = _with_sample_functions([printed, computed])
    sides, both = _Identity(printed, computed, choices), sp.Tuple(printed, computed)
    symbols = sorted((each for each in both.free_symbols if isinstance(each, sp.Symbol)), key=str)  # a[n] is none
    points, is_slow = TrialPoints(symbols, ranges, switches(both) if is_thorough else []), bool(sides.lacking & _SLOW)
    wanted = 1 if not symbols else _DRAWN_SLOW_POINTS if is_slow else _DRAWN_POINTS
    agreed, seen = 0, {}

    def agreeing(some: Iterable[Point], is_deep: bool = False) -> Iterator[bool]:
        for point in some:
            if (key := tuple(point.values())) not in seen:
                seen[key] = sides.agree_at(point, is_deep)
            yield seen[key]

    try:
        first = agreeing(points.drawn(_FIRST_POINTS // (1 + is_slow), is_short=True), is_deep=True)
        special = agreeing(points.special(_SPECIAL_SLOW_VALUES if is_slow else None) if is_thorough else ())
        for _ in itertools.chain(first, special):
            yield Sampled(sum(seen.values()))
        for agrees in agreeing(points.drawn(wanted * _TRIES_PER_POINT * is_thorough)):
            agreed += agrees
            yield Sampled(sum(seen.values()), agreed == wanted, estimated=tuple(sorted(sides.estimated)))
            if agreed == wanted:
                break
    except _Differs as found:
        yield found.args[0]


def is_identity(printed: Any, computed: Any, ranges: Mapping[Any, Range]) -> bool:
    """Return whether SymPy reduces the difference to 0, given the signs that the ranges fix. It can take any time."""
    signed = {}
    for symbol, within in ranges.items():
        facts = {"integer": True} if within.step else {"real": True}
        if within.low >= 0:
            facts["nonnegative" if within.low == 0 and not within.is_open[0] else "positive"] = True
        elif within.high <= 0:
            facts["nonpositive" if within.high == 0 and not within.is_open[1] else "negative"] = True
        signed[symbol] = sp.Dummy(symbol.name, **(symbol.assumptions0 | facts))
    return reduces_to_zero((printed - computed).subs(signed))


def is_zero(expression: Any) -> bool | None:
    """Return True for an identity, False if a point shows that it is none, and otherwise None. There is no time limit.

    >>> x = sp.Symbol("x")
    >>> is_zero(sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1), is_zero(sp.sqrt(x**2) - x)
    (True, False)
    """
    expression = sp.sympify(expression, strict=True)  # wraps a Python int; refuses text
    if expression.is_Rational:
        return bool(expression == 0)
    if any(found.difference for found in sampled(expression, sp.S.Zero, {}, is_thorough=False)):
        return False
    return reduces_to_zero(expression) or None
