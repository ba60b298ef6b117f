"""The proof of an inequality in any number of variables. One variable is left to line.py.

Boxes are bisected until the mean value theorem shows that the gap is positive on each. Three exact arguments reach the
places where the sides meet:

- If the gap grows away from a face of the range, it suffices to prove it on that face, with one variable less.
- If all its derivatives below order k vanish at a corner, it suffices that the k-th is positive along every ray.
- A square that SymPy can split off may be dropped.
"""

import itertools
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, fmpq

from vptcheck.formulas import values
from vptcheck.formulas.constants import exact_sign, real_ball, reduces_to_zero
from vptcheck.formulas.evaluation import evaluate, taylor
from vptcheck.formulas.from_sympy import name_of, rational, substituted
from vptcheck.formulas.inequalities import samples
from vptcheck.formulas.inequalities.line import LineProof, cut
from vptcheck.formulas.inequalities.statement import Inequality, Point, Progress, Steps, obstacle
from vptcheck.formulas.intervals import Interval, around, interval
from vptcheck.formulas.piecewise import PIECEWISE
from vptcheck.formulas.ranges import Range, as_text, rational_near
from vptcheck.numerics.precision import Undecided, flint_context

Box = tuple[Range, ...]

_BITS = 128
_MOST_HALVINGS = 40  # of each side of a box
_HALVINGS_BETWEEN_ARGUMENTS = 2
_MOST_DERIVATIVES = 4
_BOXES_FOR_A_DERIVATIVE, _BOXES_FOR_A_FIRST_TRY, _BOXES_BETWEEN_REPORTS = 12, 600, 200
_DIRECTIONS = 6  # along each side of a face, for the rays from a corner
_CORE = 10  # how far into an infinite range the proof goes, if it cannot take all of it


def prove(inequality: Inequality, ranges: Sequence[Range]) -> Steps:
    """Yield what is known of the inequality as the proof goes on, and the result last."""
    box = tuple(ranges)
    if refutation := samples.counter_example(inequality, samples.first_points(box)):
        yield refutation
        return
    if inequality.lacking and not all(each.step for each in box):
        yield from samples.by_sampling(inequality, box, ())
        return
    parts = inequality.without_kinks
    if parts and all(_is_proved(part, box, _BOXES_FOR_A_FIRST_TRY) for part in parts):
        yield Progress("proved")
        return
    for found in _steps(inequality, box, _BOXES_FOR_A_FIRST_TRY):
        yield found
    if found.status in ("proved", "refuted"):
        return
    rooted, roots = _in_roots(inequality, box)
    if (simpler := _without_squares(rooted, roots)) and _is_proved(simpler, roots, _BOXES_FOR_A_FIRST_TRY):
        yield Progress("proved")
    elif len(box) > 1:
        yield from _in_full(inequality, box)


def _in_full(inequality: Inequality, box: Box) -> Steps:
    """Decide the inequality with no limit on the number of boxes, and with samples where the range is infinite."""
    if refutation := samples.counter_example(inequality, samples.drawn_points(box, 300)):
        yield refutation
        return
    core = tuple(map(_finite_part, box))
    for found in _steps(inequality, core):
        yield found if core == box or found.status == "refuted" else found._replace(status="open")
    if core != box and found.status in ("proved", "sampled"):
        part = f"It is {'proved' if found.status == 'proved' else 'checked'} for {as_text(core)}."
        yield Progress("open", (part,))
        yield from samples.by_sampling(inequality, box, (part, "No bound was found for the rest."))


def _finite_part(whole: Range) -> Range:
    finite = [sp.floor(abs(end)) for end in whole.ends if end.is_finite]
    reach = _CORE * (whole.step or 1) + 2 * max(finite, default=0)
    low = whole.low if whole.low.is_finite else (whole.high if whole.step > 1 and finite else 0) - reach
    high = whole.high if whole.high.is_finite else (whole.low if whole.step > 1 and finite else 0) + reach
    is_open = whole.is_open[0] and whole.low.is_finite, whole.is_open[1] and whole.high.is_finite
    return replace(whole, low=sp.S(low), high=sp.S(high), is_open=(bool(is_open[0]), bool(is_open[1])))


def _in_roots(inequality: Inequality, box: Box) -> tuple[Inequality, Box]:
    """Put x = u² for each variable that stands under a square root, so that (√x − √y)² shows as a square."""
    powers = sp.Tuple(inequality.small, inequality.large).atoms(sp.Pow)
    under_a_root = sp.Tuple(*(power.base for power in powers if (2 * power.exp).is_odd)).free_symbols
    roots = {each: sp.Dummy(nonnegative=True) for each in box if each.variable in under_a_root and each.low >= 0}
    ranges = (
        Range(roots[each], sp.sqrt(each.low), sp.sqrt(each.high), each.is_open) if each in roots else each
        for each in box
    )
    return inequality.at({each.variable: root**2 for each, root in roots.items()}), tuple(ranges)


def _without_squares(inequality: Inequality, box: Box) -> Inequality | None:
    """Return an inequality that implies this one, if the numerator of its gap has a square as a factor."""
    if inequality.is_strict:
        return None
    with suppress(sp.polys.polyerrors.BasePolynomialError):
        top, bottom = sp.together(inequality.large - inequality.small).as_numer_denom()
        constant, factors = sp.factor_list(sp.expand(top))
        if any(count > 1 for _, count in factors) and _is_defined(inequality, box):
            rest = sp.Mul(*(factor for factor, count in factors if count % 2))
            if all(
                factor.is_polynomial() or _is_defined(Inequality(sp.S.Zero, factor, False), box)
                for factor, _ in factors
            ):
                return Inequality(sp.S.Zero, constant * rest * bottom, False)
    return None


def _is_defined(inequality: Inequality, box: Box) -> bool:
    """Return whether both sides are real and finite on the whole box."""
    with flint_context(prec=_BITS), suppress(Undecided):
        return bool(interval(inequality.gap, _intervals(box)))
    return all(_has_no_pole(side, box) for side in (inequality.small, inequality.large))


def _has_no_pole(side: Any, box: Box) -> bool:
    """Return whether a rational function has no pole, by a proof that each of its divisors keeps
    away from 0.
    """
    divisors = {part.base for part in side.atoms(sp.Pow) if part.exp.is_negative}
    return side.is_rational_function() is True and all(
        divisor.is_polynomial()
        and (
            divisor.is_positive  # as for a sum of symbols that are declared positive
            or any(
                _is_proved(Inequality(sp.S.Zero, sign * divisor, True), box, _BOXES_FOR_A_DERIVATIVE)
                for sign in (1, -1)
            )
        )
        for divisor in divisors
    )


def _steps(inequality: Inequality, box: Box, budget: int | None = None, derivatives: int = 0) -> Steps:
    fixed = {each.variable: each.low for each in box if each.low == each.high}
    if fixed and len(box) > 1:
        rest = tuple(each for each in box if each.variable not in fixed)
        if rest:
            for found in _steps(inequality.at(fixed), rest, budget, derivatives):
                yield found._replace(counter_example=found.counter_example and {**fixed, **found.counter_example})
            return
    if len(fixed) == len(box):
        state, estimated = inequality.state(fixed)
        holds = state == "positive" or (state == "zero" and not inequality.is_strict)
        proved = Progress("sampled" if estimated else "proved", estimated=estimated)
        yield proved if holds else inequality.refuted_at(fixed) or Progress("open", (obstacle(state, fixed),))
    elif len(box) == 1:
        yield from LineProof(inequality, box[0]).steps()
    else:
        yield from _BoxProof(inequality, box, derivatives).steps(budget)


def _is_proved(inequality: Inequality, box: Box, budget: int, derivatives: int = 0) -> bool:
    (last,) = deque(_steps(inequality, box, budget, derivatives), maxlen=1)
    return last.status == "proved" and not last.notes


@lru_cache(maxsize=64)
def _is_identity(gap: Any) -> bool:
    """Return whether the sides are identical there. The same face borders many boxes."""
    return reduces_to_zero(gap)


def _intervals(box: Box) -> dict[str, Interval]:
    def bound(end: Any, side: int) -> arb:
        return arb.pos_inf() * side if end.is_infinite else around(rational_near(end, side))[side > 0]

    return {each.name: (bound(each.low, -1), bound(each.high, 1)) for each in box}


@dataclass
class _BoxProof:
    inequality: Inequality
    whole: Box
    derivatives: int
    """How often the user's gap has been differentiated to give this one."""

    def steps(self, budget: int | None) -> Steps:
        """Bisect the range until each box is proved, and yield the progress. `budget` limits the number of boxes."""
        waiting, done, estimated = [(self.whole, 0)], 0.0, set[str]()
        for count in itertools.count():
            if not waiting:
                yield Progress("sampled" if estimated else "proved", estimated=tuple(sorted(estimated)))
                return
            box, halvings = waiting.pop()
            part = (f"It is proved on about {done:.0%} of the range.",) * (done >= 0.005)
            if count % _BOXES_BETWEEN_REPORTS == 0 or count == budget:
                yield Progress("open", part)
            if count == budget:
                return
            if self._is_positive(box) or self._follows_exactly(box, halvings):
                done += 0.5**halvings
            elif any(each.step and each.low == each.high for each in box):
                (found,) = deque(_steps(self.inequality, box, budget, self.derivatives), maxlen=1)
                if found.status not in ("proved", "sampled"):
                    yield found
                    return
                done += 0.5**halvings
                estimated.update(found.estimated or ["a tail"] * (found.status == "sampled"))
            elif refutation := self._refuted_inside(box):
                yield refutation
                return
            elif halvings >= _MOST_HALVINGS * len(box):
                yield Progress("open", (*part, obstacle(self.inequality.state(_centre(box))[0], _centre(box))))
                return
            else:
                waiting += [(half, halvings + 1) for half in _halves(box, halvings)]

    def _refuted_inside(self, box: Box) -> Progress | None:
        point = _centre(box)
        with flint_context(prec=_BITS), suppress(Undecided):
            gap = evaluate(self.inequality.gap, {each.name: rational_near(point[each.variable]) for each in box})
            if values.sign(gap) == 1:
                return None
        is_inside = all(point[each.variable] in each for each in self.whole)
        return self.inequality.refuted_at(point) if is_inside else None

    def _is_enough(self, least: arb) -> bool:
        return bool(least > 0 or (least >= 0 and not self.inequality.is_strict))

    def _is_positive(self, box: Box) -> bool:
        gap = self.inequality.gap
        with flint_context(prec=_BITS):
            sides = _intervals(box)
            with suppress(Undecided):
                if self._is_enough(interval(gap, sides)[0]):
                    return True
            with suppress(Undecided):
                balls = {name: values.finite(values.span(*side)) for name, side in sides.items()}
                start, change = {}, arb()
                for name, (low, high) in sides.items():
                    slope = taylor(gap, balls, {name: fmpq(1)}, 2)[1]
                    # Where the gap is monotone in a variable, it is least at one end.
                    start[name] = {1: low, -1: high}.get(values.sign(slope) or 0, ((low + high) / 2).mid())
                    change += slope * (balls[name] - start[name]) if not values.sign(slope) else 0
                return self._is_enough(around(values.add(evaluate(gap, start), change))[0])
        return False

    def _follows_exactly(self, box: Box, halvings: int) -> bool:
        is_smooth = not any(
            node.operation in (*PIECEWISE, "Piecewise", "Sum", "Product") for node in self.inequality.gap.nodes()
        )
        if halvings % (_HALVINGS_BETWEEN_ARGUMENTS * len(box)) or any(each.step for each in box) or not is_smooth:
            return False
        corners = [point for point in _corners(box) if self._meets_at(point)]
        if (halvings or self.derivatives) and not corners:
            return False
        with flint_context(prec=_BITS):
            try:
                interval(self.inequality.gap, _intervals(box))
            except Undecided:
                return False
        return self._grows_from_a_face(box, corners) or (len(corners) == 1 and self._grows_from(corners[0], box))

    def _meets_at(self, point: Point) -> bool:
        """Return whether the sides seem to meet there. It only says where to try an exact argument."""
        with flint_context(prec=_BITS), suppress(Undecided):
            at = {name_of(symbol): real_ball(value) for symbol, value in point.items()}
            return bool(values.ball(evaluate(self.inequality.gap, at)).contains(0))
        return False

    def _grows_from_a_face(self, box: Box, corners: list[Point]) -> bool:
        if self.derivatives == _MOST_DERIVATIVES:
            return False
        gap, is_strict = self.inequality.large - self.inequality.small, self.inequality.is_strict
        for (place, each), (which, inward) in itertools.product(enumerate(box), enumerate((1, -1))):
            end = each.ends[which]
            if end.is_infinite or (len(corners) > 1 and sum(corner[each.variable] == end for corner in corners) < 2):
                continue
            if corners and not any(corner[each.variable] == end for corner in corners):
                continue
            # A face that is not part of the range may have an equality, if the gap then grows strictly.
            is_left_out = is_strict and each.is_open[which]
            slope = Inequality(sp.S.Zero, inward * gap.diff(each.variable), is_left_out)
            face = replace(self.inequality, is_strict=is_strict and not is_left_out).at({each.variable: end})
            if _is_proved(slope, box, _BOXES_FOR_A_DERIVATIVE, self.derivatives + 1):
                if not face.is_strict and _is_identity(face.large - face.small):
                    return True
                return _is_proved(face, box[:place] + box[place + 1 :], _BOXES_FOR_A_FIRST_TRY, self.derivatives)
        return False

    def _grows_from(self, corner: Point, box: Box) -> bool:
        if not all(each.is_finite for each in box) or (
            self.inequality.is_strict and all(corner[each.variable] in each for each in box)
        ):
            return False
        if self.inequality.state(corner)[0] != "zero":
            return False
        order = self._order_of_contact(corner)
        with flint_context(prec=_BITS), suppress(Undecided):
            balls = {name: values.span(*side) for name, side in _intervals(box).items()}
            reach = [(each.high - each.low) * (1 if corner[each.variable] == each.low else -1) for each in box]
            for shares in _far_faces(len(box)):
                ray = {
                    each.name: share * rational_near(far) for each, share, far in zip(box, shares, reach, strict=True)
                }
                if values.sign(taylor(self.inequality.gap, balls, ray, order + 1)[order]) != 1:
                    return False
            return True
        return False

    def _order_of_contact(self, corner: Point) -> int:
        """Return the order of the first derivative that is not proved to vanish."""
        derivatives = {self.inequality.large - self.inequality.small}
        for order in range(1, _MOST_DERIVATIVES + 1):
            derivatives = {each.diff(symbol) for each in derivatives for symbol in corner}
            if any(exact_sign(substituted(each, corner)) != 0 for each in derivatives):
                return order
        return _MOST_DERIVATIVES


def _far_faces(dimension: int) -> Iterator[list[arb]]:
    """Yield balls that cover the faces of the unit cube that do not touch the origin."""
    strips = [values.span(fmpq(k, _DIRECTIONS), fmpq(k + 1, _DIRECTIONS)) for k in range(_DIRECTIONS)]
    for place, others in itertools.product(range(dimension), itertools.product(strips, repeat=dimension - 1)):
        yield [*others[:place], arb(1), *others[place:]]


def _corners(box: Box) -> Iterator[Point]:
    for ends in itertools.product(*([end for end in each.ends if end.is_finite] for each in box)):
        yield {each.variable: end for each, end in zip(box, ends, strict=True)}


def _cut(each: Range) -> Any:
    """Choose the point at which a range is cut. Whole numbers come first, since sides tend to meet at them."""
    low = rational_near(each.low) if each.low.is_finite else None
    high = rational_near(each.high) if each.high.is_finite else None
    if low is None or high is None:
        end, outward = (high, -1) if low is None else (low, 1)
        middle = fmpq() if end is None or end * outward < 0 else fmpq(outward * (4 * abs(end) + 1).floor())
    else:
        middle = cut(low, high)
        whole = fmpq((middle + fmpq(1, 2)).floor())
        middle = whole if low < whole < high else fmpq(int(middle * 2**60), 2**60) if middle.q > 2**200 else middle
    if not each.step:
        return rational(middle)
    origin = next((end for end in each.ends if end.is_finite), 0)
    return min(origin + each.step * sp.floor((rational(middle) - origin) / each.step), each.high - each.step)


def _centre(box: Box) -> Point:
    return {each.variable: each.low if each.low == each.high else _cut(each) for each in box}


def _halves(box: Box, halvings: int) -> list[Box]:
    """Cut the box in two. Finite ranges of whole numbers are cut first, and the others take turns."""
    free = [place for place, each in enumerate(box) if each.low != each.high]
    whole = [place for place in free if box[place].step and box[place].high - box[place].low < 64 * box[place].step]
    place = (whole or free)[halvings % len(whole or free)]
    each, middle = box[place], _cut(box[place])
    upper = replace(each, low=middle + each.step, is_open=(False, each.is_open[1]))
    lower = replace(each, high=middle, is_open=(each.is_open[0], False))
    return [(*box[:place], half, *box[place + 1 :]) for half in (upper, lower)]
