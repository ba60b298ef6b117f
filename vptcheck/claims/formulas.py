"""The claim that a printed formula is right, decided in bounded time.

A few points are tried first, since a difference is the quickest thing to show. Then SymPy tries to reduce the
difference to zero. If it cannot, many more points are tried.
"""

import numbers
import time
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from vptcheck.claims import evidence
from vptcheck.claims.computed import type_name
from vptcheck.claims.exhibits import FullFinding
from vptcheck.claims.values import IDENTICAL, SAMPLED
from vptcheck.core.workers import last_within, within
from vptcheck.formulas.equality import Sampled, is_identity, sampled
from vptcheck.formulas.ranges import Range, as_text, assumed_range
from vptcheck.formulas.trial_points import is_complex, switches

_LONGEST_SHOWN = 300


def expression(thing: Any, what: str) -> Any:
    """Convert a value to a SymPy expression. Text is never parsed."""
    if isinstance(thing, numbers.Rational) and not isinstance(thing, bool):
        return sp.Rational(int(thing.numerator), int(thing.denominator))
    if not isinstance(thing, sp.Expr) or thing.is_Matrix:
        remedy = "give one side of the equation" if isinstance(thing, sp.Rel) else "give one SymPy expression"
        raise TypeError(f"{what} is of the type {type_name(thing)}; {remedy}")
    if thing.has(sp.nan, sp.zoo, sp.Order):
        raise ValueError(f"{what} holds nan, zoo or O(…), so it equals nothing; use removeO() on a series")
    return thing


def latex(formula: Any) -> str:
    """Return an expression as LaTeX for the report, where a double backslash would end the formula."""
    return str(sp.latex(formula)).replace(r"\\", r"\cr ")


def require_distinct_names(symbols: Iterable[Any]) -> None:
    names = [symbol.name for symbol in set(symbols) if type(symbol) is sp.Symbol]
    for name in sorted(names):
        if names.count(name) > 1:
            raise ValueError(f"two symbols are called {name}, with different assumptions; use one of them throughout")


def estimated_note(names: Iterable[str]) -> list[str]:
    listed = ", ".join(names)
    return [f"There is no enclosure for {listed}, so that part is numerical."] if listed else []


def _range_text(symbols: set[Any], ranges: Mapping[Any, Range]) -> str:
    return as_text(
        f"complex {symbol}" if is_complex(symbol) else ranges.get(symbol) or assumed_range(symbol)
        for symbol in symbols
        if isinstance(symbol, sp.Symbol)
    )


def equal(name: str, printed: Any, computed: Any, seconds: float, ranges: Mapping[Any, Range]) -> FullFinding:
    """Decide whether a printed formula equals the computed one on the ranges, within the time allowed."""
    printed, computed = expression(printed, "the printed formula"), expression(computed, "the computed formula")
    both, deadline = sp.Tuple(printed, computed), time.monotonic() + seconds
    require_distinct_names([*both.free_symbols, *ranges])

    def found(holds: bool | None, kind: evidence.Evidence, words: str, *notes: str) -> FullFinding:
        evidence.record("numerical" if both.has(sp.Float) else kind)
        return FullFinding(holds, {name: words}, notes=notes, range=_range_text(both.free_symbols, ranges))

    def at_points(is_thorough: bool, share: float) -> Sampled:
        steps = partial(sampled, printed, computed, ranges, is_thorough)
        return last_within(share * (deadline - time.monotonic()), steps) or Sampled()

    if printed == computed:
        return found(True, "exact", IDENTICAL)

    # Look for a counter-example first, and then for a proof. SymPy's rules hold only for generic values, so all
    # special ones are tried before it is asked.
    has_special_values = bool(ranges or switches(both) or both.has(sp.Integral, sp.Sum, sp.Product)) or any(
        symbol.is_integer for symbol in both.free_symbols
    )
    points = at_points(True, 2 / 3) if has_special_values else at_points(False, 1 / 6)
    if not points.difference:
        share = 1 / 3 if points.is_complete else 0.9 if has_special_values else 1 / 2
        if within(share * (deadline - time.monotonic()), partial(is_identity, printed, computed, ranges)):
            return found(True, "exact", IDENTICAL)
        points = points if has_special_values else at_points(True, 1)
    if points.difference:
        should = [f"It should be {computed}."] if len(str(computed)) < _LONGEST_SHOWN else []
        kind: evidence.Evidence = "numerical" if points.is_estimate else "exact" if points.is_exact else "enclosure"
        return found(False, kind, "fails", points.difference, *should, *estimated_note(points.estimated))

    # With neither a proof nor a counter-example, agreement at all points is numerical evidence.
    if both.has(sp.DiracDelta):
        missing = "SymPy did not reduce the difference to zero, and no point can show the weight of a Dirac delta."
    elif (printed - computed).has(AppliedUndef):
        missing = "SymPy did not reduce the difference to zero, and no choice for an unknown function shows it is zero."
    elif points.is_complete:
        return found(True, "numerical", SAMPLED, *estimated_note(points.estimated))
    else:
        missing = (
            f"Within {seconds:g} s it was not reduced to zero, and was seen to agree at only {points.agreed} points."
        )
    return found(None, "numerical", "could not be decided", missing)
