"""An inequality, its truth at a point, and what has been found out about it on a range."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import sympy as sp
from flint import fmpq

from vptcheck.formulas import tree, values
from vptcheck.formulas.constants import exact_sign, sign_at
from vptcheck.formulas.from_sympy import from_sympy, lacking, name_of, substituted
from vptcheck.formulas.ranges import rational_near
from vptcheck.formulas.tree import Formula

Point = Mapping[Any, Any]
"""An exact SymPy number for each symbol."""

_LARGEST_FOR_SYMPY = 10**4  # which would multiply out any factorial

State = Literal["positive", "zero", "negative", "too close", "undefined", "complex"]


class Progress(NamedTuple):
    """What is known so far. It is final unless the time runs out."""

    status: Literal["proved", "sampled", "refuted", "open"]
    notes: tuple[str, ...] = ()
    counter_example: Point | None = None
    estimated: tuple[str, ...] = ()
    """The functions for which there is no enclosure."""


Steps = Iterator[Progress]
"""A proof yields what it has whenever it may be stopped, and its result last."""


@dataclass(frozen=True)
class Inequality:
    """small < large, or small ≤ large."""

    small: Any
    large: Any
    is_strict: bool

    @cached_property
    def gap(self) -> Formula:
        """The larger side minus the smaller, as they stand: SymPy would cancel a pole that they share."""
        return tree.difference(from_sympy(self.large), from_sympy(self.small))

    @cached_property
    def without_kinks(self) -> list["Inequality"]:
        """Inequalities that together imply this one, as u < c and −u < c imply |u| < c. They have Taylor series."""
        if isinstance(self.small, sp.Abs) and not self.small.has(sp.I):
            return [Inequality(side * self.small.args[0], self.large, self.is_strict) for side in (1, -1)]
        if isinstance(self.small, sp.Max):
            return [Inequality(each, self.large, self.is_strict) for each in self.small.args]
        if isinstance(self.large, sp.Min):
            return [Inequality(self.small, each, self.is_strict) for each in self.large.args]
        return []

    @cached_property
    def lacking(self) -> tuple[str, ...]:
        return tuple(lacking(self.gap))

    def at(self, point: Point) -> "Inequality":
        small, large = (substituted(side, point) for side in (self.small, self.large))
        return Inequality(small, large, self.is_strict)

    def for_balls(self, point: Point) -> tuple["Inequality", dict[str, fmpq]]:
        """Return the inequality and a point in the form that the evaluator needs.

        Only SymPy can tell that sin x vanishes at x = π.
        """
        irrational = {symbol: value for symbol, value in point.items() if not value.is_Rational}
        at = {name_of(symbol): rational_near(value) for symbol, value in point.items() if value.is_Rational}
        return self.at(irrational) if irrational else self, at

    def state(self, point: Point) -> tuple[State, tuple[str, ...]]:
        """Return what the gap is at a point, and the functions that were only estimated for that."""
        inequality, at = self.for_balls(point)
        found = sign_at(inequality.gap, at)
        if found is None:
            return "undefined", ()
        if not values.is_real(found.value):
            return "complex", found.estimated
        sign = values.sign(found.value)
        is_in_reach = all(abs(value) < _LARGEST_FOR_SYMPY for value in point.values())
        if sign is None and not found.estimated and (is_in_reach or (self.large - self.small).is_rational_function()):
            here = self.at(point)
            sign = exact_sign((here.large - here.small).doit())  # in which SymPy has cancelled what it can
        states: dict[int | None, State] = {1: "positive", 0: "zero", -1: "negative", None: "too close"}
        return states[sign], found.estimated

    def refuted_at(self, point: Point) -> Progress | None:
        state, estimated = self.state(point)
        fails = state == "negative" or (state == "zero" and self.is_strict)
        return Progress("refuted", counter_example=point, estimated=estimated) if fails else None


def short(number: Any) -> str:
    """Return a SymPy number as it is if that is short, and otherwise to six digits."""
    if number.is_Rational and max(abs(number.p), number.q) > 10**9:
        return f"{sp.Float(number, 6):.6g}"
    return str(number)


def place_text(point: Point) -> str:
    return ", ".join(f"{symbol} = {short(value)}" for symbol, value in point.items())


def obstacle(state: State, point: Point) -> str:
    """Return the sentence that says why a proof stops at or near this point."""
    causes = {
        "undefined": "a side has a pole or no value",
        "complex": "a side is not real",
        "zero": "the sides are equal, and could not be expanded",
        "too close": "the sides are too close to be told apart",
    }
    return f"The proof stops near {place_text(point)}: {causes.get(state, 'a side may be singular, or the two meet')}."
