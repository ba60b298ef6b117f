"""The claim that an inequality holds on a range, decided in bounded time."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import sympy as sp
from flint import fmpq

from vptcheck.claims import evidence
from vptcheck.claims.computed import type_name
from vptcheck.claims.exhibits import Exhibits, FullFinding, Sides
from vptcheck.claims.formulas import estimated_note, latex, require_distinct_names
from vptcheck.claims.truth import all_of
from vptcheck.core.workers import last_within
from vptcheck.formulas import tree, values
from vptcheck.formulas.constants import approximately, enclosed, sign_at
from vptcheck.formulas.from_sympy import from_sympy
from vptcheck.formulas.inequalities.box import prove
from vptcheck.formulas.inequalities.statement import Inequality, Progress
from vptcheck.formulas.ranges import Range, as_text, rational_near

MAX_VARIABLES = 3

_DRAWN_POINTS, _DRAWN_SLOW_POINTS = 120, 16
_DRAWN_REACH = 10  # into an infinite range
_FULL_NUMBER = 60  # characters

Report = tuple[Progress, str, Sides | None]
"""The state of the proof, the sentence on its counter-example, and the curves."""


def _relations(returned: Any) -> list[Any]:
    if isinstance(returned, list | tuple | sp.And):
        members = returned.args if isinstance(returned, sp.And) else returned
        return [relation for member in members for relation in _relations(member)]
    is_decided = returned is sp.true or returned is sp.false
    if not (is_decided or isinstance(returned, sp.Lt | sp.Le | sp.Gt | sp.Ge)):
        remedy = "use paper.formula" if isinstance(returned, sp.Eq) else "return a SymPy relation with <, <=, > or >="
        raise TypeError(f"the inequality is of the type {type_name(returned)}; {remedy}")
    return [returned]


def _as_written(write: Callable[[], Any]) -> list[Any]:
    """Return the relation as its author wrote it.

    SymPy makes True of tan²x ≥ 0 at once, poles and all. So the function is asked again, with SymPy held back.
    """
    relations = _relations(write())
    if not any(relation in (sp.true, sp.false) for relation in relations):
        return relations
    with suppress(Exception):  # a function that computes may not work in that way
        with sp.evaluate(False):
            unevaluated = _relations(write())
        return [
            raw.func(*map(_evaluated, raw.args), evaluate=False)
            if raw.is_Relational and not each.is_Relational
            else each
            for each, raw in zip(relations, unevaluated, strict=True)
        ]
    return relations


def _evaluated(part: Any) -> Any:
    return part.func(*map(_evaluated, part.args)) if part.args else part


def _real_form(side: Any) -> Any:
    """Return the expression in a form that balls can show to be real.

    SymPy writes |f(x + iy)| as the root of a product of conjugates, which no ball shows to be real.
    """

    def with_a_real_base(power: Any) -> Any:
        base = sp.expand(sp.expand_complex(power.base))
        return power if base.has(sp.I) else base**power.exp

    exact = side.replace(lambda part: part.is_Float, lambda part: sp.Rational(str(from_sympy(part).data)))
    return exact.replace(lambda part: part.is_Pow and part.base.has(sp.I), with_a_real_base)


def _drawn_places(within: Range, count: int) -> tuple[list[fmpq], bool]:
    """Return the points of the curves, and whether they are spread logarithmically."""
    low, high = (rational_near(end) if end.is_finite else None for end in within.ends)
    reach = _DRAWN_REACH * (2 * within.step or 1) + 2 * max(abs(low or fmpq()), abs(high or fmpq()))
    low = low if low is not None else (high or fmpq()) - reach
    high = high if high is not None else (low if within.low.is_finite else fmpq()) + reach
    is_logarithmic = bool(low > 0 and high >= 100 * low and high.height_bits() + low.height_bits() < 900)
    shares = [k / count for k in range(count + 1)]
    if is_logarithmic:
        places = [low * fmpq(*(float(high / low) ** share).as_integer_ratio()) for share in shares]
    else:
        places = [low + (high - low) * fmpq(*share.as_integer_ratio()) for share in shares]
    if within.step:
        places = sorted({low + within.step * ((place - low) / within.step).floor() for place in places})
    return places, is_logarithmic


def _sides(inequality: Inequality, within: Range) -> Sides:
    places, is_logarithmic = _drawn_places(within, _DRAWN_SLOW_POINTS if inequality.lacking else _DRAWN_POINTS)
    large, negated_small = inequality.gap.arguments

    def curve(formula: Any, sign: int = 1) -> list[float]:
        found = (sign_at(formula, {within.name: place}, 1024) for place in places)
        balls = (values.ball(each.value) if each and values.is_real(each.value) else None for each in found)
        floats = (math.nan if ball is None else 0.0 if ball.contains(0) else sign * float(ball) for ball in balls)
        return [each if abs(each) < 1e300 else math.nan for each in floats]

    x = [float(values.ball(place)) for place in places]
    curves = curve(negated_small, -1), curve(large), curve(inequality.gap)
    return Sides(str(within.variable), bool(within.step), is_logarithmic, x, *curves)


def _counter_example(relation: Any, inequality: Inequality, point: Mapping[Any, Any]) -> str:
    here, at = inequality.for_balls(point)
    sides = list(
        map(from_sympy, (here.small, here.large) if relation.lts is relation.lhs else (here.large, here.small))
    )
    found = (enclosed(each, 12, 4096, at) for each in (*sides, tree.difference(*sides)))
    left, right, gap = (
        approximately(each.value, digits) if each else "?" for each, digits in zip(found, (10, 10, 3), strict=True)
    )
    where = ", ".join(f"{symbol} = {_number_text(value)}" for symbol, value in point.items())
    compared = "which are equal" if gap == "0" else f"a gap of {gap}"
    return f"{f'At {where}' if where else 'Here'} the left side is {left} and the right side {right}, {compared}."


def _number_text(value: Any) -> str:
    """Return the number as text, exactly, so that the reader can check it."""
    if value.is_Rational and value > 0 and max(value.p, value.q).bit_length() > _FULL_NUMBER:
        power = value.p.bit_length() - value.q.bit_length()
        if value == sp.Integer(2) ** power:
            return f"2^{power}"
    return str(value)


def _reports(relation: Any, ranges: Sequence[Range]) -> Iterator[Report]:
    inequality = Inequality(_real_form(relation.lts), _real_form(relation.gts), relation.rel_op in ("<", ">"))
    sides = _sides(inequality, ranges[0]) if len(ranges) == 1 and ranges[0].low != ranges[0].high else None
    yield Progress("open"), "", sides
    for found in prove(inequality, ranges):
        point = found.counter_example
        sentence = "" if point is None else _counter_example(relation, inequality, point)
        yield found._replace(counter_example=None), sentence, sides


def _decided(relation: Any, ranges: Mapping[Any, Range], seconds: float) -> tuple[bool | None, list[str], Sides | None]:
    if relation in (sp.true, sp.false):
        cause = f"SymPy has reduced the inequality to {relation}, so its sides cannot be checked on the range."
        return None, [cause, "Write it inside the function, or like sympy.Le(a, b, evaluate=False)."], None
    own = [within for symbol, within in ranges.items() if symbol in relation.free_symbols]
    started = time.monotonic()
    found, sentence, sides = last_within(seconds, partial(_reports, relation, own)) or (Progress("open"), "", None)
    notes = [*filter(None, [sentence]), *found.notes, *estimated_note(found.estimated)]
    if found.status == "open" and time.monotonic() - started >= seconds:
        notes.append("The time ran out; allow more with seconds.")
    is_proved = found.status in ("proved", "refuted") and not found.estimated
    evidence.record("enclosure" if is_proved else "numerical")
    return {"refuted": False, "open": None}.get(found.status, True), notes, sides


def on_its_range(write: Callable[[], Any], ranges: Mapping[Any, Range], seconds: float) -> FullFinding:
    relations, deadline = _as_written(write), time.monotonic() + seconds
    if not relations:
        raise ValueError("the list of inequalities is empty, so there is nothing to test")
    symbols = sp.Tuple(*relations).free_symbols
    require_distinct_names([*symbols, *ranges])
    if missing := sorted(map(str, symbols - ranges.keys())):
        raise ValueError(f"{missing[0]} has no range; add it to where, like {{{missing[0]}: (0, 1)}}")
    if any(len(relation.free_symbols) > MAX_VARIABLES for relation in relations):
        raise ValueError(f"an inequality is limited to {MAX_VARIABLES} variables")
    answers, notes, drawn = [], [], []
    for place, relation in enumerate(relations):
        holds, said, sides = _decided(relation, ranges, (deadline - time.monotonic()) / (len(relations) - place))
        answers.append(holds)
        notes += [f"Inequality {place + 1}: {' '.join(said)}"] if said and len(relations) > 1 else said
        drawn += [sides] if sides else []
    stated = {
        "inequality" if len(relations) == 1 else f"inequality {k}": str(each) for k, each in enumerate(relations, 1)
    }
    exhibits = Exhibits(tuple(latex(each) for each in relations if each.is_Relational), sides=tuple(drawn))
    return FullFinding(all_of(answers), stated, notes=tuple(notes), range=as_text(ranges.values()), exhibits=exhibits)
