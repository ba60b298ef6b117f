"""Where Z has no zero, and how small it gets there: Lemmas 1 and 2 of docs/proofs.md.

Outside the rectangle Re z ≤ RIGHT, |Im z| ≤ TOP, Z is close to its Gaussian term. Inside, all rests on the edges, which
are cut into pieces so short that Z stays near its value at the middle.

Everything here works in balls at the current precision, inside `refine`.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from flint import acb, arb, fmpq

from vptcheck.numerics.precision import Undecided
from vptcheck.stationary.singularities import integral, integral_slope

RIGHT, TOP = 4, 8
SHIFT = 4
"""The lower bounds are for |Z(z)| |z + SHIFT|^(1/2)."""

_SHORTEST = 2.0**-30


def floor_outside(depth: fmpq) -> arb:
    """Return a lower bound on |Z(z)| |z + SHIFT|^(1/2) for Re z ≥ −depth, on and beyond the other three edges."""
    least_sum = min(fmpq(RIGHT), TOP - depth)  # of Re z + |Im z|
    s = least_sum / arb(2).sqrt()
    remainder = 3 * arb(least_sum + 2 * depth).sqrt() / (4 * s**2 * s.sqrt())
    # There |z| ≥ RIGHT, and |z + SHIFT|² − |z|² = SHIFT (2 Re z + SHIFT).
    shifted = arb(1 - SHIFT * max(2 * depth - SHIFT, fmpq()) / RIGHT**2).root(4)
    return (2 * arb.pi()).sqrt() * (1 - remainder) * shifted


class _Segment(NamedTuple):
    """A part of an edge. Z maps it into the disc of this `radius` about `centre`, its value at the middle."""

    start: acb
    end: acb
    centre: acb
    radius: arb

    @property
    def middle(self) -> acb:
        return (self.start + self.end) / 2


def _pieces(start: acb, end: acb, is_short: Callable[[_Segment], bool]) -> Iterator[_Segment]:
    @cache
    def steepest(real: arb) -> arb:
        return abs(integral_slope(acb(real)))  # |Z′(z)| ≤ |Z′(Re z)|, which grows to the left

    waiting = [(start, end)]
    while waiting:
        a, b = waiting.pop()
        middle, half_length = (a + b) / 2, abs(b - a) / 2
        piece = _Segment(a, b, integral(middle), half_length * steepest(a.real.min(b.real).lower()))
        if is_short(piece):
            yield piece
        elif half_length > _SHORTEST:
            waiting += [(middle, b), (a, middle)]
        else:
            raise Undecided("the normalization integral is too small on an edge")


def zero_count(depth: fmpq) -> int:
    """Return how many zeros Z has with Re z ≥ −depth, by the argument principle."""
    if not floor_outside(depth) > 0:
        raise Undecided("the rectangle is too small for this depth")
    # Z is real on the real axis, so the lower half of the rectangle turns it as far as the upper half.
    corners = [acb(RIGHT), acb(RIGHT, TOP), acb(-depth, TOP), acb(-depth)]
    turn = arb(0)
    for start, end in pairwise(corners):
        # Within a disc that avoids 0, the argument changes by less than π.
        for piece in _pieces(start, end, lambda piece: abs(piece.centre) > piece.radius):
            turn += (integral(piece.end) / integral(piece.start)).arg()
    count = (turn / arb.pi()).unique_fmpz()
    if count is None:
        raise Undecided("the winding number is not resolved")
    return int(count)


def stays_above(depth: fmpq, floor: fmpq) -> bool:
    """Return whether |Z(z)| |z + SHIFT|^(1/2) > floor on the left edge and outside the rectangle.

    If Z has no zero with Re z ≥ −depth, the minimum principle extends that to the whole half-plane.
    """

    def is_above(piece: _Segment) -> bool:
        return (abs(piece.centre) - piece.radius) * abs(piece.start.union(piece.end) + SHIFT).sqrt() > floor

    def dips(piece: _Segment) -> bool:
        return abs(piece.centre) * abs(piece.middle + SHIFT).sqrt() < floor

    edge = _pieces(acb(-depth), acb(-depth, TOP), lambda piece: is_above(piece) or dips(piece))
    return floor_outside(depth) > floor and all(map(is_above, edge))
