"""The claim that a printed formula is right, decided in bounded time.

A few points are tried first, since a difference is the quickest thing to show. Then the kernel is offered a proof.
Without one, many more points are tried, and SymPy is asked whether it reduces the difference to zero.
"""

import numbers
import time
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from vptcheck.certificate.proof_text import holes_of
from vptcheck.certificate.proofs import Proof
from vptcheck.claims import evidence
from vptcheck.claims.computed import type_name
from vptcheck.claims.exhibits import FullFinding
from vptcheck.claims.theorems import answered_by
from vptcheck.claims.values import IDENTICAL, SAMPLED
from vptcheck.core.tables import counted
from vptcheck.core.workers import last_within, within
from vptcheck.kernel.statements import Sign
from vptcheck.search.comparison import PLANNED_DIGITS, Effort, Sampled, sampled
from vptcheck.search.equation import identity_theorem
from vptcheck.search.plans import needs_plans
from vptcheck.search.strategies import new_prover
from vptcheck.search.symbolic import is_identity
from vptcheck.search.trial_points import switches
from vptcheck.translation.from_sympy import from_sympy, lacking, name_of
from vptcheck.translation.ranges import GivenRange, as_text, assumed_range, is_complex

_LONGEST_SHOWN = 300
_SHARE_FOR_AN_INTEGRAL = 1 / 8  # of the time that is left; SymPy finds an integral quickly or not at all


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


def _range_text(symbols: set[Any], ranges: Mapping[Any, GivenRange]) -> str:
    return as_text(
        f"complex {symbol}" if is_complex(symbol) else ranges.get(symbol) or assumed_range(symbol)
        for symbol in symbols
        if isinstance(symbol, sp.Symbol)
    )


class _Compared(NamedTuple):
    """What a child process has found: the points, and the kernel's proof of their difference or of the identity."""

    points: Sampled = Sampled()
    proof: Proof | None = None
    holes: tuple[str, ...] = ()


def _statement(printed: Any, computed: Any, ranges: Mapping[Any, GivenRange]) -> Sign:
    """Return the identity as the kernel gets it. It knows only real variables, so a complex one counts as real here."""
    symbols = sorted((each for each in sp.Tuple(printed, computed).free_symbols if each.is_Symbol), key=name_of)
    region = tuple((ranges.get(symbol) or assumed_range(symbol)).for_kernel for symbol in symbols)
    return Sign(from_sympy(printed) - from_sympy(computed), "==", region)


def _at_points(printed: Any, computed: Any, ranges: Mapping[Any, GivenRange], effort: Effort) -> Iterator[_Compared]:
    symbols = sp.Tuple(printed, computed).free_symbols
    for found in sampled(printed, computed, ranges, effort):
        proof = found.theorem and answered_by(found.theorem, _statement(printed, computed, ranges), symbols)[1]
        yield _Compared(found._replace(theorem=None), proof)


def _by_the_kernel(printed: Any, computed: Any, ranges: Mapping[Any, GivenRange]) -> Iterator[_Compared]:
    """Try a few points, and then search for a proof."""
    found, both = _Compared(), sp.Tuple(printed, computed)
    for found in _at_points(printed, computed, ranges, "few"):
        yield found
    if found.points.difference or both.has(sp.Float) or any(map(is_complex, both.free_symbols)):
        return
    asked = _statement(printed, computed, ranges)
    if not lacking(asked.formula) and (theorem := identity_theorem(new_prover(), asked)):
        holds, proof = answered_by(theorem, asked)
        yield _Compared(found.points, proof if holds else None, tuple(holes_of(theorem.statement)))


def _open_note(points: Sampled) -> list[str]:
    """Return the sentences on the points at which a side could not be evaluated, if there are any."""
    if not points.open_at:
        return []
    first, *others = points.open_at
    where = f" at {first}" if first else ""
    where += f" and at {counted(len(others), 'more point')}" if others else ""
    reason = [f"The obstacle is that {points.obstacle}."] if points.obstacle else []
    return [f"A side could not be evaluated{where}, so the claim is open there.", *reason]


def _enclosed_note(points: Sampled) -> str:
    """Return the sentence on sides with an integral or an infinite sum that agree wherever they were tried."""
    where = f" at each of {points.agreed} points" if points.agreed > 1 else ""
    return f"The enclosures of both sides agree to {PLANNED_DIGITS} digits or more{where}; that is numerical evidence."


def _has_special_values(both: Any) -> bool:
    """Return whether SymPy's rules, which hold for generic values, are likely to fail at some."""
    has_limits = both.has(sp.Integral, sp.Sum, sp.Product)
    return bool(has_limits or switches(both) or any(symbol.is_integer for symbol in both.free_symbols))


def equal(name: str, printed: Any, computed: Any, seconds: float, ranges: Mapping[Any, GivenRange]) -> FullFinding:
    """Decide whether a printed formula equals the computed one on the ranges, within the time allowed."""
    printed, computed = expression(printed, "the printed formula"), expression(computed, "the computed formula")
    both, deadline = sp.Tuple(printed, computed), time.monotonic() + seconds
    require_distinct_names([*both.free_symbols, *ranges])
    is_slow = needs_plans(from_sympy(printed) - from_sympy(computed))

    def finding(holds: bool | None, words: str, *notes: str) -> FullFinding:
        return FullFinding(holds, {name: words}, notes=notes, range=_range_text(both.free_symbols, ranges))

    def time_left(share: float) -> float:
        return share * (deadline - time.monotonic())

    def by_sympy(share: float) -> bool:
        return printed == computed or bool(within(time_left(share), partial(is_identity, printed, computed, ranges)))

    if printed.is_Rational and computed.is_Rational:  # this cannot take long, so it needs no child process
        *_, first = _by_the_kernel(printed, computed, ranges)
    else:
        first = last_within(time_left(1 / 3), partial(_by_the_kernel, printed, computed, ranges)) or _Compared()
    found, is_reduced = first, None
    # A proof with holes leaves it open whether only one side has a pole there, so then the points have their say too.
    if not (first.points.difference or printed == computed or (first.proof and not first.holes)):
        if not (first.proof or ranges or _has_special_values(both)):
            is_reduced = by_sympy(1 / 2)
        steps = partial(_at_points, printed, computed, ranges, "some" if is_reduced else "all")
        found = last_within(time_left(2 / 3 if is_reduced is None else 1), steps) or _Compared()
    points = found.points
    if points.difference:
        is_symbolic = not (points.is_estimate or is_slow)
        evidence.record_verdict(found.proof, "exact" if points.is_exact else "enclosure", is_symbolic)
        should = [f"It should be {computed}."] if len(str(computed)) < _LONGEST_SHOWN else []
        return finding(False, "fails", points.difference, *should, *estimated_note(points.estimated))
    if first.proof:
        evidence.record_verdict(first.proof, "exact")
        return finding(True, IDENTICAL, *first.holes)

    # SymPy's word counts only if the points agree too.
    do_agree, left_open = points.is_complete, _open_note(points)
    share = _SHARE_FOR_AN_INTEGRAL if is_slow else 1
    if printed == computed or (do_agree and (by_sympy(share) if is_reduced is None else is_reduced)):
        evidence.record("numerical" if both.has(sp.Float) else "symbolic")
        return finding(True, IDENTICAL, *left_open)
    evidence.record("numerical")
    if both.has(sp.DiracDelta):
        missing = "SymPy did not reduce the difference to zero, and no point can show the weight of a Dirac delta."
    elif (printed - computed).has(AppliedUndef):
        missing = "SymPy did not reduce the difference to zero, and no choice for an unknown function shows it is zero."
    elif do_agree:
        enclosed = [_enclosed_note(points)] if is_slow and not (points.estimated or both.has(sp.Float)) else []
        return finding(True, SAMPLED, *enclosed, *left_open, *estimated_note(points.estimated))
    elif left_open:
        missing = " ".join(left_open)
    else:
        missing = f"Within {seconds:g} s it was not proved, and was seen to agree at only {points.agreed} points."
    return finding(None, "could not be decided", missing)
