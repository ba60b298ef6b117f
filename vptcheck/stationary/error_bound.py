"""Bounds on the relative error of VPT for N(g), at every order: Theorems 2 and 3 of docs/proofs.md.

The error is a Cauchy integral around a keyhole, and so the sum of a circle and a cut. Throughout, ζ = γ/√(gD), and κ₀
is at most √N + `lead`.

Everything here works in balls at the current precision, inside `refine`.

For the oscillator's counterpart, see Guida, Konishi and Suzuki (1994, 1995) in docs/bibliography.md.
"""

from typing import NamedTuple

from flint import arb, fmpq

from vptcheck.stationary.closed_form import enclosure
from vptcheck.stationary.series import strong_limit
from vptcheck.stationary.zero_free import SHIFT, stays_above, zero_count


class HalfPlane(NamedTuple):
    """The statement that |Z(z)| |z + SHIFT|^(1/2) > floor wherever Re z ≥ −depth. The depth is at most 3."""

    depth: fmpq
    floor: fmpq

    def holds(self) -> bool:
        return stays_above(self.depth, self.floor) and zero_count(self.depth) == 0


NEAR = HalfPlane(fmpq(29, 10), fmpq(38, 100))
DEEP = HalfPlane(fmpq(2985, 1000), fmpq(9, 10_000))

SWEPT_ORDERS = 300
"""Up to here, the error at the paper's own zero is enclosed order by order."""

_STEP = fmpq(1, 10)  # the radius of Cauchy's estimate for the derivatives of 1/Z
_SMALL_KAPPA = 6  # from here on the cut has y ≥ 12, where Lemma 4 holds


def _z_at(zeta: fmpq) -> arb:
    return 1 / enclosure(fmpq(1), zeta, fmpq(1))


def cut_constant() -> arb:
    """Return a constant for the cut. The cut is at most this times exp(−3√N), for κ₀ ≥ √N + 1."""
    jump = 1 / (2 * arb.pi().sqrt() * arb(2).erf() ** 2)
    stirling = (2 * arb.pi()).sqrt() * arb(fmpq(1, 12)).exp()
    return jump / arb.pi() * stirling * arb(2).sqrt() * arb(fmpq(1, 2)).exp()


def circle(order: int, lead: int, room: fmpq, floor: fmpq, spread: fmpq | int = 0) -> arb:
    """Bound the circle's part of the error.

    `room` is the distance from ζ to the left edge of the half-plane, and `spread` widens the range of |z|.
    """
    root = arb(order).sqrt()
    farthest = (4 * (root + lead) ** 2 + 9).sqrt()
    size = (farthest + SHIFT + spread).sqrt() / floor
    return size * (1 + farthest / (4 * room)).sqrt() * (-room * (root - lead)).exp()


def explicit_bound(order: int, zeta: fmpq, plane: HalfPlane, lead: int = 1) -> arb:
    """Bound the error for √N + 1 ≤ κ₀ ≤ √N + lead and −depth < ζ ≤ 0.

    At ζ = 0 it is that of b₀, and holds for all ζ > 0 too.
    """
    room = plane.depth + zeta
    cut = cut_constant() * (-room * arb(order).sqrt()).exp()
    return _z_at(zeta) * (circle(order, lead, room, plane.floor) + cut)


def _decades(slope: fmpq, order: int) -> arb:
    return arb(10) ** (slope * arb(order).sqrt())


def explicit_constant(slope: fmpq) -> arb | None:
    """Return a C for which the bound on b₀ at κ₀ = √N + 1 is at most C·10^(−slope √N) for all N; None if there is none.

    The bound is exp(−depth √N) times a factor whose logarithm has a slope below 1/√N in √N. So the ratio of the two
    sides falls from √N = 1/surplus on, and the orders before that are taken one by one.
    """
    surplus = NEAR.depth - slope * arb(10).log()
    if not surplus > 0:
        return None
    last = int((surplus**-2).upper().ceil().unique_fmpz())
    return max((explicit_bound(n, fmpq(), NEAR) * _decades(slope, n)).upper() for n in range(1, last + 1))


def double_well_constant(plane: HalfPlane) -> arb:
    """Return a C for which the bound at κ₀ = √N + 1 is at most C κ₀ exp(−η(√N − 1))/√η, with η = depth + ζ, for all ζ <
    0.

    Their ratio is greatest at N = 1, with Z at the left edge, and with η at its largest in the circle.
    """
    room = plane.depth
    return _z_at(-plane.depth) * (circle(1, 1, room, plane.floor) * arb(room).sqrt() + cut_constant()) / 2


def bound_at_an_early_zero(order: int) -> arb:
    """Bound the error of b₀, at a zero of either derivative with 6 ≤ κ₀ ≤ √N + 2.

    There the cut is a multiple of the circle.
    """
    kappa = _SMALL_KAPPA
    farthest, nearest = arb(4 * kappa**2 + 9).sqrt(), 2 * kappa  # |z| on the circle, and y on the cut
    first = farthest / _STEP / fmpq(nearest**2, 4)
    second = 2 * (farthest / _STEP) ** 2 / fmpq(nearest**4, 25)
    return _z_at(fmpq()) * (1 + first.max(second)) * circle(order, 2, NEAR.depth - _STEP, NEAR.floor, _STEP)


def bound_at_a_late_zero(order: int) -> arb:
    """Bound the error of b₀, from κ₀ = √N + 2 up to the first zero or to 4N + 2.

    The approximant only flattens on the way.
    """
    return 8 * order * explicit_bound(order, fmpq(), NEAR, lead=2)


def far_error() -> arb:
    """Return an upper bound on the relative error of b₀ at κ₀ = 4N + 2, where the first term of the approximant
    dominates.
    """
    return arb(2).sqrt() / arb.pi() * (2 - arb(fmpq(1, 16)).exp()) / strong_limit() - 1


def cut_over_circle(order: int) -> arb:
    """Return a lower bound on the ratio of the cut's term to the circle's, for either derivative at κ₀ ≤ 6.

    Above 1 it leaves them no zero there.
    """
    y = fmpq(51, 2)
    jump = arb(2).sqrt() * arb(y * y / 4).exp() * _z_at(y) / (_z_at(y) ** 2 + _z_at(-y) ** 2)
    cut = jump * arb(2) ** (order - fmpq(1, 4)) * arb(2).log() / (arb.pi() * fmpq(9, 8))
    return cut / (15**2 * 2 * arb(16 + SHIFT).sqrt() / NEAR.floor * fmpq(4, 3))


def smallest_zero_constant(slope: fmpq) -> arb | None:
    """Return a C for which the error of b₀ at the paper's zero is at most C·10^(−slope √N) for all N > SWEPT_ORDERS.

    Each bound is an exponential in √N times a factor whose logarithm has a slope below 3/√N in √N. So the first of
    these orders is the worst, unless the slope that is asked for is too steep; then the result is None.
    """
    order = SWEPT_ORDERS + 1
    falls = NEAR.depth - _STEP - slope * arb(10).log() > 3 / arb(order).sqrt()
    if not (falls and cut_over_circle(order) > 1 and bound_at_a_late_zero(order) < far_error()):
        return None
    return (bound_at_an_early_zero(order).max(bound_at_a_late_zero(order)) * _decades(slope, order)).upper()
