"""The proof of an inequality in one variable.

The range is bisected until, on each piece, a Taylor polynomial with its remainder shows that the gap is positive. That
cannot reach a point where the sides meet, a singular point, or infinity. Beside each of those, an expansion shows it.
"""

from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from flint import arb, fmpq

from vptcheck.formulas import values
from vptcheck.formulas.constants import exact_sign, reduces_to_zero
from vptcheck.formulas.evaluation import taylor
from vptcheck.formulas.expanding import Approach, Expander, chosen_piece, near
from vptcheck.formulas.from_sympy import rational
from vptcheck.formulas.inequalities import samples
from vptcheck.formulas.inequalities.special_points import guesses, simplest_between
from vptcheck.formulas.inequalities.statement import Inequality, Progress, Steps, obstacle, short
from vptcheck.formulas.intervals import around, interval
from vptcheck.formulas.ranges import Range, rational_near
from vptcheck.numerics.precision import Undecided, flint_context

_ORDER = 12
_FIRST_BITS, _MOST_BITS = 128, 2048
_MOST_HALVINGS, _HALVINGS_BETWEEN_GUESSES = 120, 8
_MOST_OBSTACLES = 6
_SEARCH_WIDTHS = 64  # a piece can fail this many of its own widths away from the point that is to blame
_PIECES_BETWEEN_REPORTS, _PIECES_BEFORE_A_SHORT_CUT = 50, 60
_LONG_RANGE = 12
_NEAR_TAIL, _FAR_TAIL, _PIECES_FOR_A_TAIL = 100, 10**6, 400
_PIECEWISE = (sp.Abs, sp.sign, sp.Heaviside, sp.Min, sp.Max, sp.Piecewise)


class _Refuted(Exception):
    """Its argument is the Progress that says where."""


def cut(low: fmpq, high: fmpq) -> fmpq:
    """Return where to split a piece: at 0, or in the middle of its scales if it spans many, or else in its middle."""
    if low < 0 < high:
        return fmpq()
    if high <= 0:
        return -cut(-high, -low)
    if high < 16 * (low or 1):
        return (low + high) / 2
    sizes = [end.p.bit_length() - end.q.bit_length() for end in (low or fmpq(1), high)]
    return fmpq(2) ** (sum(sizes) // 2)


def _beyond(place: fmpq, pieces: list[tuple[fmpq, fmpq, int]]) -> list[tuple[fmpq, fmpq, int]]:
    return [(max(low, place), high, 1) for low, high, _ in pieces if high > place]


@dataclass
class LineProof:
    inequality: Inequality
    range: Range
    notes: list[str] = field(default_factory=list)
    bits: int = _FIRST_BITS
    proved: tuple[Any, Any] | None = None
    """From where to where."""
    obstacles: list[str] = field(default_factory=list)
    estimated: set[str] = field(default_factory=set)
    _frontier: fmpq = field(default_factory=fmpq)
    _tails: dict[int, fmpq | None] = field(default_factory=dict)
    """From where on it is proved out to infinity, on the side 1 or −1."""
    _guessed: set[Any] = field(default_factory=set)
    _identities: dict[Any, bool] = field(default_factory=dict)

    def steps(self) -> Steps:
        try:
            yield from self._steps()
        except _Refuted as refuted:
            yield refuted.args[0]

    def _steps(self) -> Steps:
        """Prove the inequality beside the ends and then between them, and yield the progress."""
        low, high = self.range.ends
        if low == high:
            self._require_at(low)
            yield self._result()
            return
        left, right = self._beside_end(low, 1), self._beside_end(high, -1)
        # A tail without an expansion is proved up to some point, and sampled beyond it.
        known = [end for end in (left, right) if end is not None]
        first = left if left is not None else min([*known, fmpq()]) * 2 - _NEAR_TAIL
        last = right if right is not None else max([*known, fmpq()]) * 2 + _NEAR_TAIL
        start = low if left is not None else rational(first)
        self._frontier = first
        yield from self._bisected(first, last, start)
        if self.obstacles or (left is not None and right is not None):
            yield self._result()
            return
        if right is None:  # go on for as long as that is cheap
            yield from self._bisected(last, abs(last) * _FAR_TAIL, start, _PIECES_FOR_A_TAIL)
            self.obstacles.clear()
        else:
            self.proved = start, high
        so_far = self._open()
        yield so_far
        yield from samples.by_sampling(
            self.inequality, [self.range], (*so_far.notes, "No bound was found for the rest.")
        )

    def _result(self) -> Progress:
        if self.obstacles:
            return self._open()
        return Progress(
            "sampled" if self.estimated else "proved", tuple(self.notes), None, tuple(sorted(self.estimated))
        )

    def _open(self) -> Progress:
        part = []
        if self.proved and self.proved[0] != self.proved[1]:
            verb = "checked" if self.estimated else "proved"
            part = [f"It is {verb} for {self.range.variable} from {' to '.join(map(short, self.proved))}."]
        return Progress("open", (*self.notes, *part, *self.obstacles[:1]))

    def _give_up(self, place: Any) -> None:
        """Stop the search.

        The proof has failed. The rest of the range is still searched, since it may hold a counter-example.
        """
        point = {self.range.variable: place}
        self.obstacles.append(obstacle(self.inequality.state(point)[0], point))
        self.bits = _FIRST_BITS

    def _refute(self, *places: Any) -> None:
        points = ({self.range.variable: place} for place in places if place in self.range)
        if found := samples.counter_example(self.inequality, points):
            raise _Refuted(found)

    def _require_at(self, place: Any) -> None:
        if place in self.range:
            state, estimated = self.inequality.state({self.range.variable: place})
            self.estimated.update(estimated)
            if state != "positive" and (state != "zero" or self.inequality.is_strict):
                self._refute(place)
                self._give_up(place)

    # Beside a point

    def _beside_end(self, end: Any, inward: int) -> fmpq | None:
        """Return where the bisection must start. None is for a tail that has no expansion."""
        if end.is_infinite:
            found = self._expanded(end, inward)
            return found and found[0]
        outer = rational_near(end, -inward)
        if self.range.step or self._is_positive(outer, outer, around_it=True):
            return outer
        self._refute(end)
        return self._beside(end, (inward,)).get(inward, outer)

    def _beside(self, place: Any, sides: tuple[int, ...]) -> dict[int, fmpq]:
        """Prove the inequality at a special point and beside it.

        Return how far that reaches on each side, or {} if it fails.
        """
        found = {side: each for side in sides if (each := self._expanded(place, side))}
        if len(found) < len(sides):
            return {}
        if place in self.range and self.inequality.state({self.range.variable: place})[0] == "undefined":
            self._pass_a_hole(place, [limits for _, limits in found.values()])
        else:
            self._require_at(place)
        return {side: reach for side, (reach, _) in found.items()}

    def _pass_a_hole(self, place: Any, limits: list[tuple[Any, Any]]) -> None:
        """Step over a point at which a side has no value.

        Only an end, or a removable 0/0 at which the limits obey the inequality, may be left out.
        """
        small, large = limits[0]
        is_removable = small is not None and large is not None and all(each == limits[0] for each in limits)
        where = f"At {self.range.variable} = {place} a side has no value"
        if not is_removable and len(limits) > 1:
            self._give_up(place)
        elif is_removable and self.inequality.is_strict and exact_sign(large - small) != 1:
            self.obstacles.append(f"{where}, and the two have the same limit. Leave that point out of the range.")
        else:
            self.notes.append(f"{where}; {'its limit stands in for it' if is_removable else 'that end is left out'}.")

    def _expanded(self, place: Any, side: int) -> tuple[fmpq, tuple[Any, Any]] | None:
        """Return how far an expansion proves the inequality, and the limits of both sides where they are finite."""
        approach = Approach(self.range.variable, place, side)

        def signed(expand: Expander) -> tuple[int, fmpq, tuple[Any, Any]]:
            small, large = expand(self.inequality.small), expand(self.inequality.large)
            limits = [each.limit for each in (small, large)]
            return expand.arithmetic.difference(large, small).sign(expand.h), expand.h, (limits[0], limits[1])

        if (found := near(approach, signed)) is None:
            return None
        sign, h, limits = found
        if sign < 0 or (sign == 0 and self.inequality.is_strict):
            self._refute(*self._approaching(approach, h))
            return None
        return rational_near(approach.at(rational(h)), -side), limits

    def _approaching(self, approach: Approach, h: fmpq) -> list[Any]:
        places = [approach.at(rational(h) / 2**halved) for halved in (0, 1, 2, 4, 8, 16, 32, 64, 256, 1024)]
        if not self.range.step:
            return places
        origin = next((end for end in self.range.ends if end.is_finite), 0)
        step = self.range.step
        return [origin + step * (sp.floor((place - origin) / step) + more) for place in places for more in (0, 1, -1)]

    # Piece by piece

    def _bisected(self, first: fmpq, last: fmpq, start: Any, budget: int | None = None) -> Steps:
        """Work through the pieces from left to right. `start` is where the proved part begins."""
        is_whole = bool(self.range.step)
        waiting, count = [(first, last, 0)], 0
        while waiting and count != budget and len(self.obstacles) < (1 if budget else _MOST_OBSTACLES):
            low, high, halvings = waiting.pop()
            if is_whole:
                low, high = fmpq(low.ceil()), fmpq(high.floor())
            if low > high:
                continue
            if (count := count + 1) % _PIECES_BETWEEN_REPORTS == 1:
                yield self._open()
            if count == _PIECES_BEFORE_A_SHORT_CUT:
                self._seek_tails(low, last)

            reached, obstacles = high, len(self.obstacles)
            if is_whole and low == high:
                self._require_at(rational(low))
            elif (not is_whole or high - low >= 4) and self._is_positive(low, high):
                pass
            elif not is_whole and (hole := self._special_point(low, high, halvings)):
                # What lies between here and the neighbourhood of that point is still to be proved.
                yield from self._bisected(low, hole[0], start)
                reached, waiting = hole[1], _beyond(hole[1], [*waiting, (low, high, 0)])
            elif not is_whole and halvings >= _MOST_HALVINGS:
                self._refute(*map(rational, (2 * low - high, low, high, 2 * high - low)))
                self._give_up(rational(low))
                waiting = _beyond(
                    high + min(last - first, abs(high) + 1) / 2 ** (20 - 3 * len(self.obstacles)), waiting
                )
            else:
                middle = fmpq(cut(low, high).floor()) if is_whole else cut(low, high)
                waiting += [(middle + int(is_whole), high, halvings + 1), (low, middle, halvings + 1)]
                continue
            if len(self.obstacles) == obstacles and low <= self._frontier + int(is_whole):
                self._frontier = min(reached, last)
                self.proved = start, rational(self._frontier)

    def _seek_tails(self, low: fmpq, high: fmpq) -> None:
        """Try to prove the tails by expansion.

        Where the sides grow close, one expansion at infinity saves many pieces of a long finite range.
        """
        for side, end, reach in ((-1, self.range.low, -low), (1, self.range.high, high)):
            if end.is_finite and reach > _LONG_RANGE and side not in self._tails:
                found = self._expanded(side * sp.oo, -side)
                self._tails[side] = found and found[0]

    def _special_point(self, low: fmpq, high: fmpq, halvings: int) -> tuple[fmpq, fmpq] | None:
        """Return a neighbourhood, proved by expansions, of a point near this piece at which balls cannot succeed."""
        if halvings < 2 * _HALVINGS_BETWEEN_GUESSES or halvings % _HALVINGS_BETWEEN_GUESSES:
            return None
        for place in guesses(low, high + _SEARCH_WIDTHS * (high - low)):
            is_inside = all(
                exact_sign(gap) == 1 for gap in (place - self.range.low, self.range.high - place) if gap.is_finite
            )
            if place not in self._guessed and is_inside:
                self._guessed.add(place)
                centre = rational_near(place)
                if not self._is_positive(centre, centre, around_it=True):
                    self._refute(place)
                    if reach := self._beside(place, (-1, 1)):
                        return reach[-1], reach[1]
        return None

    def _is_positive(self, low: fmpq, high: fmpq, around_it: bool = False) -> bool:
        """Return whether balls prove the inequality on a piece, or `around_it` on a tiny neighbourhood of a point."""
        if any(start and min(side * low, side * high) > side * start for side, start in self._tails.items()):
            return True
        gap, name, middle = self.inequality.gap, self.range.name, (low + high) / 2
        radius = fmpq(1, 2**100) * (abs(middle) or 1) if around_it else (high - low) / 2
        bits = self.bits + 2 * max(0, int((abs(middle) / radius).floor().bit_length()) if radius else 0)
        with flint_context(prec=bits):
            piece = arb(middle) + arb(0, arb(radius).upper())
            try:
                least = interval(gap, {name: around(piece) if around_it else (around(low)[0], around(high)[1])})[0]
                if least > 0 or (least >= 0 and not self.inequality.is_strict):
                    return True
            except Undecided:
                pass
            try:
                terms = taylor(gap, {name: middle}, {name: fmpq(1)}, _ORDER)
                if not values.is_real(terms[0]):
                    return False
                if terms[0] < 0 and not around_it:
                    self._refute_near(middle, radius)
                last = taylor(gap, {name: piece}, {name: fmpq(1)}, _ORDER + 1)[-1]
            except Undecided:
                return False
            # An even power with a positive coefficient only helps.
            changes = (term * arb(radius) ** k for k, term in enumerate([*terms[1:], last], 1))
            losses = (change.min(0) if k % 2 == 0 else -abs(change) for k, change in enumerate(changes, 1))
            if values.is_real(last) and terms[0] + sum(losses) > 0:
                return True
        if around_it or not terms[0].contains(0) or (terms[0].is_zero() and not terms[1].contains(0)):
            return False
        if all(term.contains(0) for term in terms) and self._vanishes_around(middle):
            self._refute(rational(middle))
            return not self.inequality.is_strict
        if self.bits < _MOST_BITS and self.inequality.state({self.range.variable: rational(middle)})[0] != "zero":
            self.bits *= 2
            return self._is_positive(low, high)
        return False

    def _refute_near(self, middle: fmpq, radius: fmpq) -> None:
        """Look for a counter-example nearby, among the simplest fractions first."""
        widths = (radius / 16**k for k in range(6))
        self._refute(
            *(rational(simplest_between(middle - width, middle + width)) for width in widths), rational(middle)
        )

    def _vanishes_around(self, middle: fmpq) -> bool:
        """Return whether the gap is identically 0 in the form that it has here, and so on any piece where it is
        analytic.
        """
        point = {self.range.variable: rational(middle)}

        def sign(part: Any) -> int:
            if not (found := exact_sign(part.subs(point))):
                raise Undecided("a function changes its form here")
            return found

        gap = self.inequality.large - self.inequality.small
        try:
            form = gap.replace(lambda part: isinstance(part, _PIECEWISE), lambda part: chosen_piece(part, sign))
        except Undecided:
            return False
        if form not in self._identities:
            self._identities[form] = reduces_to_zero(form)
        return self._identities[form]
