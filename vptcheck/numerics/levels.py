"""The eigenvalues of −∂² + V on the whole line, for a polynomial V that rises on both sides, as enclosures.

Levels are counted from 0. By Sturm's theorem a solution has one zero for each level below its energy, so a level is
proved together with its number, and none can be skipped. The line is cut to an interval, and by the min-max principle

- walls at its ends (ψ = 0) can only raise a level, which gives the upper bound;
- free ends (ψ′ = 0) can only lower it, as long as V outside lies above the energy, which gives the lower bound.

The two differ by about exp(−2S), where S = ∫√(V − E) dx from the outermost turning point to the end.

An even V needs only the half up to x = 0. Its odd levels are those with a wall there, and its even ones those with a
free end.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz

from vptcheck.core.errors import InputError
from vptcheck.numerics.exact import midpoint
from vptcheck.numerics.isolation import is_even, is_positive_beyond, real_zeros, sign
from vptcheck.numerics.precision import Undecided, flint_context, refine
from vptcheck.numerics.shooting import Shot, shoot, size_on_disc, steps

MOST_ACTION = 20_000
"""Of ∫√|V − E| dx between the outermost turning points, as the steps overestimate it."""

_PLANNING_BITS = 300
_FIRST_BITS, _OVERLAP = 10, 8  # a stage nearly doubles the bits, which one linear interpolation then supplies
_SPARE_ACTION = 10
_SAMPLES = 8


class _Interval(NamedTuple):
    """An interval that a shot crosses: the ends of its steps, and about how many bits cancel on the way."""

    points: list[fmpq]
    loss: int


class _Probe(NamedTuple):
    """One trial energy, in units of the tolerance, with the number of levels below it and |ψ| at the far wall."""

    energy: int
    below: int
    miss: arb


@dataclass(frozen=True)
class Spectrum:
    """The levels of −∂² + V. The function `potential` returns V at the current precision."""

    potential: Callable[[], arb_poly]

    def level(self, index: int) -> arb:
        """Enclose a level to about the current precision, relative to the spacing of the levels.

        Use it inside `refine`.
        """
        stages = [ctx.prec]
        while stages[-1] > 2 * _FIRST_BITS:
            stages.append((stages[-1] + _OVERLAP) // 2)
        low, high = self._first_bounds(index)
        for bits in reversed(stages):
            interval = self._interval(high, bits)
            low, high = self._narrowed(index, low, high, interval, bits)
        if self._free_levels_below(low, interval, bits) > index:
            raise Undecided("a level is not bounded from below")
        return arb(low).union(arb(high))

    def eigenfunction(self, index: int, x: Sequence[fmpq]) -> list[tuple[arb, arb]]:
        """Return ψ and ψ′ at rising points, up to a factor, for pictures. Where ψ is negligible they are 0."""
        energy = midpoint(self.level(index))
        points, loss = self._interval(energy, ctx.prec - 4 * _SPARE_ACTION)
        found: dict[fmpq, tuple[arb, arb]] = {}
        with flint_context(prec=ctx.prec + loss):
            for step in steps(self.potential() - energy, points, arb(0), arb(1)):
                inside = {point: t for point in x if 0 <= (t := (point - step.start) / step.length) <= 1}
                found |= {point: (step.value(t), step.slope(t)) for point, t in inside.items()}
        return [found.get(point, (arb(0), arb(0))) for point in x]

    @cached_property
    def _rounded(self) -> fmpq_poly:
        """The potential with rational coefficients, for planning. No proof rests on it."""
        with flint_context(prec=_PLANNING_BITS):
            return fmpq_poly([midpoint(term) for term in self.potential().coeffs()])

    @cached_property
    def _is_even(self) -> bool:
        with flint_context(prec=_PLANNING_BITS):
            return is_even(self.potential())

    @cached_property
    def _bottom(self) -> tuple[fmpq, fmpq]:
        """The lowest value of V, and a power of 2 near the energy that a state needs to stay there."""
        with flint_context(prec=_PLANNING_BITS):
            lowest = min(map(midpoint, real_zeros(self._rounded.derivative())), key=self._rounded)
            value, _, *curvatures = self._rounded(fmpq_poly([lowest, 1])).coeffs()
            # A term c·x^k balances the kinetic energy at c^(2/(k + 2)).
            logs = (float(arb(abs(c)).log_base(2)) * 2 / (k + 2) for k, c in enumerate(curvatures, 2) if c)
            return value, fmpq(2) ** round(max(logs))

    def _first_bounds(self, index: int) -> tuple[fmpq, fmpq]:
        """Return two energies that have the level between them, however far apart."""
        bottom, spacing = self._bottom
        height = spacing * (index + 2)
        while True:
            top = bottom + height
            below, _ = self._between_walls(top, self._interval(top, 0), 0)
            if below > index:
                return bottom, top
            height *= 2

    def _narrowed(self, index: int, low: fmpq, high: fmpq, interval: _Interval, bits: int) -> tuple[fmpq, fmpq]:
        """Return bounds on a level, within about 2^(−bits) of the spacing of the levels. Only the upper is proved."""
        unit = self._bottom[1] / fmpz(2) ** bits

        def probe(energy: int) -> _Probe:
            return _Probe(energy, *self._between_walls(energy * unit, interval, bits))

        with flint_context(prec=bits + 64):
            under, over = _close_in(probe, index, int((low / unit).floor()), int((high / unit).ceil()) + 1)
        return (under - 1) * unit, over * unit

    def _crossed(self, interval: _Interval) -> _Interval:
        """Return the part of the interval that a shot has to cross. For an even V that is its left half."""
        if not self._is_even:
            return interval
        return _Interval([*(point for point in interval.points if point < 0), fmpq()], interval.loss // 2)

    def _between_walls(self, energy: fmpq, interval: _Interval, bits: int) -> tuple[int, arb]:
        """Return the number of levels below the energy, and |ψ| at the far wall, up to a constant factor."""
        points, loss = self._crossed(interval)

        def compute() -> tuple[int, arb]:
            shot = shoot(self.potential() - energy, points, 0, 1)
            if self._is_even:
                return shot.zeros + _below_a_free_end(shot), abs(shot.value * shot.slope).mid()
            return shot.zeros, abs(shot.value).mid()

        return refine(compute, 0, bits + loss)

    def _free_levels_below(self, energy: fmpq, interval: _Interval, bits: int) -> int:
        """Return the number of levels below the energy if both ends are free."""
        points, loss = self._crossed(interval)
        left, right = (points[0], points[0] - points[1]), (points[-1], points[-1] - points[-2])

        def compute() -> int:
            excess = self.potential() - energy
            if not all(is_positive_beyond(excess, *end) for end in ([left] if self._is_even else [left, right])):
                raise Undecided("the potential is not shown to stay above a level")
            shot = shoot(excess, points, 1, 0)
            return _below_a_free_end(shot) + (shot.zeros if self._is_even else 0)

        return refine(compute, 0, bits + loss)

    def _interval(self, energy: fmpq, bits: int) -> _Interval:
        """Return an interval that is wide enough to give the levels up to `energy` to this many bits."""
        stiffness, wanted = 8 + bits / 16, bits * math.log(2) / 2 + _SPARE_ACTION
        with flint_context(prec=_PLANNING_BITS):
            exact_excess = self._rounded - energy
            turning = [midpoint(zero) for zero in real_zeros(exact_excess)]
            excess, grain = arb_poly(exact_excess), _power_of_two(turning[-1] - turning[0]) / 2**20
            first = (turning[0] / grain).floor() * grain
            inner, cost = [first], 0.0
            for end, size in _walk(excess, first, grain * 2**20, stiffness):
                inner.append(end)
                cost += size
                if cost > MOST_ACTION:
                    raise InputError("the wells of the potential lie too far apart for the limits; raise D")
                if end > turning[-1]:
                    break
            left, left_cost = _outwards(excess, first, first - inner[1], stiffness, wanted)
            right, right_cost = _outwards(excess, inner[-1], inner[-1] - inner[-2], stiffness, wanted)
        return _Interval([*reversed(left), *inner, *right], int(2 * (cost + left_cost + right_cost)))


def _below_a_free_end(shot: Shot) -> int:
    """Return the number of levels below a shot's energy if its far end is free.

    With a wall there they are as many as its zeros.
    """
    if not sign(shot.slope):
        raise Undecided("a slope cannot be told from zero")
    is_past_a_turn = sign(shot.value) != sign(shot.slope)
    return shot.zeros + 1 if is_past_a_turn else shot.zeros


def _power_of_two(number: fmpq) -> fmpq:
    """Return a power of 2 near a positive number."""
    return fmpq(2) ** (number.p.bit_length() - number.q.bit_length())


def _walk(excess: arb_poly, start: fmpq, length: fmpq, stiffness: float) -> Iterator[tuple[fmpq, float]]:
    """Yield the end of each step and its stiffness. Steps double in length as long as that stays below the limit."""
    while True:
        size = (size_on_disc(excess(arb_poly([start, length]))) * length**2).sqrt()
        if size > stiffness:
            length /= 2
        else:
            start, length = start + length, 2 * length
            yield start, float(size)


def _outwards(excess: arb_poly, start: fmpq, length: fmpq, stiffness: float, wanted: float) -> tuple[list[fmpq], float]:
    """Return the ends of the steps that add the action `wanted`, and the sum of their stiffnesses."""
    points, action, cost = [start], 0.0, 0.0
    for end, size in _walk(excess, start, length, stiffness):
        width = (end - points[-1]) / _SAMPLES
        momenta = [abs(excess(arb(points[-1] + width * i)).mid()).sqrt() for i in range(_SAMPLES + 1)]
        action += sum(float(min(pair) * abs(width)) for pair in pairwise(momenta))
        cost += size
        points.append(end)
        if action > wanted:
            break
    return points[1:], cost


def _close_in(probe: Callable[[int], _Probe], index: int, low: int, high: int) -> tuple[int, int]:
    """Return two neighbouring energies that have the level between them.

    Near m levels close together the miss grows as the m-th power of the distance, so its m-th root is interpolated.
    If that does not halve the interval, the next probe goes further, to the geometric mean, and the third bisects.
    """
    under, over, failures = probe(low), probe(high), 0
    if not under.below <= index < over.below:
        raise Undecided("a level does not lie between its bounds")
    while (width := over.energy - under.energy) > 1:
        near, far = sorted((under, over), key=lambda end: end.miss)
        ratio = (near.miss / far.miss).root(over.below - under.below)
        share = (ratio / (1 + ratio), ratio.sqrt() / (1 + ratio.sqrt()), arb(0.5))[failures]
        offset = min(int(midpoint(share * width).floor()) + 1, width - 1)
        found = probe(near.energy + offset if near is under else near.energy - offset)
        under, over = (found, over) if found.below <= index else (under, found)
        failures = 0 if 2 * (over.energy - under.energy) <= width else (failures + 1) % 3
    return under.energy, over.energy
