"""Points of a range at which to try an inequality: simple ones first, so that a counter-example is easy to check."""

import itertools
import random
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import sympy as sp

from vptcheck.formulas import values
from vptcheck.formulas.constants import sign_at
from vptcheck.formulas.from_sympy import rational
from vptcheck.formulas.inequalities.statement import Inequality, Point, Progress, Steps, obstacle
from vptcheck.formulas.ranges import Range, rational_near

_SIMPLE = [sp.Rational(text) for text in ("0", "1", "-1", "2", "1/2", "-2", "-1/2", "3", "5", "10", "-10", "100")]
_POINTS, _SLOW_POINTS = 400, 40  # the second for integrals and infinite sums
_DESCENTS, _DESCENT_STEPS = 4, 25


def simple_values(within: Range) -> list[Any]:
    ends = [end for end in within.ends if end.is_finite]
    return [value for value in dict.fromkeys([*ends, *_SIMPLE]) if value in within]


def drawn_value(within: Range, rng: random.Random) -> Any:
    """Return a short decimal or a whole number. It is spread over all scales, and may fall outside the range."""
    ends: list[Any] = [rational(rational_near(end)) if end.is_finite else None for end in within.ends]
    start, inward = rng.choice(
        [(end, side) for end, side in zip(ends, (1, -1), strict=True) if end is not None] or [(0, rng.choice((1, -1)))]
    )
    if within.is_finite:
        step = (ends[1] - ends[0]) * sp.Rational(rng.random() if rng.random() < 0.8 else 10 ** rng.uniform(-6, 0))
    else:
        lowest, highest = rng.choices([(-1, 1), (-4, 4), (2, 12), (12, 60)], [4, 4, 2, 1])[0]
        step = sp.Rational(10 ** rng.uniform(lowest, highest))
    if within.step:
        return start + inward * within.step * sp.floor(step / within.step + sp.S.Half)
    return start + inward * sp.Rational(f"{sp.Float(step, 15):.4e}")


def first_points(ranges: Sequence[Range]) -> Iterator[Point]:
    """Yield the corners and the simple points, and a few more."""
    symbols = [each.variable for each in ranges]
    simple = [simple_values(each)[: 14 if len(ranges) == 1 else 6] for each in ranges]
    yield from (dict(zip(symbols, point, strict=True)) for point in itertools.product(*simple))
    yield from drawn_points(ranges, 12 * len(ranges))


def drawn_points(ranges: Sequence[Range], count: int) -> Iterator[Point]:
    rng = random.Random(count)
    for _ in range(count):
        point = {each.variable: drawn_value(each, rng) for each in ranges}
        if all(point[each.variable] in each for each in ranges):
            yield point


def counter_example(inequality: Inequality, points: Iterable[Point]) -> Progress | None:
    return next(filter(None, map(inequality.refuted_at, points)), None)


def by_sampling(inequality: Inequality, ranges: Sequence[Range], notes: tuple[str, ...]) -> Steps:
    """Gather numerical evidence: many points, and a descent from those at which the sides are closest."""
    count = _SLOW_POINTS if {"Integral", "Sum", "Product"} & set(inequality.lacking) else _POINTS
    gaps: list[tuple[float, Point]] = []
    for point in itertools.chain(first_points(ranges), drawn_points(ranges, count)):
        state, estimated = inequality.state(point)
        if state == "negative" or (state == "zero" and inequality.is_strict):
            yield Progress("refuted", counter_example=point, estimated=estimated)
            return
        is_far = any(abs(value) > 100 for value in point.values())  # there, a value may merely be out of reach
        is_end = any(point[each.variable] in each.ends for each in ranges)
        if state == "positive":
            gaps.append((_relative_gap(inequality, point), point))
        elif (state in ("complex", "undefined") and not is_far and not is_end) or (
            state == "too close" and inequality.is_strict and not is_far
        ):
            yield Progress("open", (*notes, obstacle(state, point)))
            return
    if len(gaps) < count // 3:
        yield Progress("open", (*notes, f"It could be decided at only {len(gaps)} points."))
        return
    closest = sorted(gaps, key=lambda pair: pair[0])[: _DESCENTS if count == _POINTS else 1]
    lowest = (_descended(inequality, ranges, *pair) for pair in closest)
    tried = (*notes, f"It holds at each of {len(gaps)} points that were tried; that is numerical evidence.")
    yield counter_example(inequality, lowest) or Progress("sampled", tried, estimated=inequality.lacking)


def _relative_gap(inequality: Inequality, point: Point) -> float:
    at = {Range(symbol).name: rational_near(value) for symbol, value in point.items()}
    large, negated = (sign_at(side, at, 256) for side in inequality.gap.arguments)
    if not (large and negated and values.is_real(large.value) and values.is_real(negated.value)):
        return 1.0
    first, second = values.ball(large.value), values.ball(negated.value)
    ratio = (first + second) / (abs(first) + abs(second))
    return float(ratio) if ratio.is_finite() else 1.0


def _descended(inequality: Inequality, ranges: Sequence[Range], gap: float, point: Point) -> Point:
    """Run a compass search for a smaller gap."""
    share = sp.Rational(1, 8)
    for _ in range(_DESCENT_STEPS):
        moves = []
        for each, side in itertools.product(ranges, (1, -1)):
            here = rational(rational_near(point[each.variable]))
            step = share * (rational(rational_near(each.high - each.low)) / 8 if each.is_finite else abs(here) or 1)
            there = here + side * (each.step * sp.ceiling(step / each.step) if each.step else step)
            if there in each:
                moves.append({**point, each.variable: there})
        better = min(
            ((_relative_gap(inequality, move), move) for move in moves), key=lambda pair: pair[0], default=None
        )
        if better and better[0] < gap:
            gap, point = better
        else:
            share /= 2
        if gap < 0:
            break
    return point
