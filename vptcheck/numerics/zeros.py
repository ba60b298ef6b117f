"""Certified positive zeros of rational polynomials: locate, prove, then refine."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeVar

from flint import arb, arb_poly, ctx, fmpq_poly

from vptcheck.numerics.isolation import (
    Piece,
    below_all_zeros,
    partition,
    regular_point,
    shortened,
    sign,
    zero_bound,
)
from vptcheck.numerics.precision import Undecided

T = TypeVar("T")

_SCAN_POINTS = 200


class Zero(NamedTuple):
    """A ball around a zero, and the place of its polynomial in the list that was searched."""

    which: int
    ball: arb


def with_simple_zeros(
    search: Callable[[list[arb_poly]], T], balls: list[arb_poly], exact: Callable[[], list[fmpq_poly]]
) -> T:
    """Search enclosures of some polynomials, and turn to their exact form only if that fails.

    No precision resolves a multiple or a shared zero. The exact route removes both: each zero
    stays once, with the first polynomial that has it.
    """
    try:
        return search([_without_origin(poly) for poly in balls])
    except Undecided:
        simple: list[fmpq_poly] = []
        for poly in exact():
            part = poly // poly.gcd(poly.derivative()) if poly else fmpq_poly([1])
            for earlier in simple:
                part //= part.gcd(earlier)
            simple.append(part)
        return search([_without_origin(arb_poly(poly.numer())) for poly in simple])


def _without_origin(poly: arb_poly) -> arb_poly:
    if poly.length() == 0:
        return arb_poly([1])  # the zero polynomial singles out no point
    return poly.right_shift(next(n for n in range(poly.length()) if not poly[n].is_zero()))


def _shrunk(poly: arb_poly, low: arb, high: arb, bits: int, guess: arb | None = None) -> tuple[arb, arb]:
    """Shrink a sign change to `bits` relative bits or to the noise, by Newton's method with bisection."""
    slope, low_sign = poly.derivative(), sign(poly(low))
    point = (guess if guess is not None and low < guess < high else (low + high) / 2).mid()
    last_step, tolerance = high - low, low * arb(2) ** -bits
    for _ in range(4 * ctx.prec):
        value = poly(point)
        step = value / slope(point).mid()
        size = step.abs_upper() if step.is_finite() else high - low
        if not sign(value) or not size > tolerance:
            break
        low, high = (point, high) if sign(value) == low_sign else (low, point)
        target = (point - step).mid()
        if not (low < target < high and 2 * size < last_step):
            target = ((low * high).sqrt() if high > 4 * low else (low + high) / 2).mid()
        point, last_step = target, abs(target - point)
    radius = 2 * size + tolerance
    while True:
        left, right = max(low, (point - radius).mid()), min(high, (point + radius).mid())
        is_the_whole_interval = left is low and right is high
        if is_the_whole_interval or sign(poly(left)) == low_sign == -sign(poly(right)):
            return left, right
        radius *= 16


def _enclose(poly: arb_poly, piece: Piece) -> arb:
    low, high = piece.low, piece.high
    if high is None:
        step, far_sign = low * arb(2) ** -20, sign(poly[poly.degree()])
        while sign(poly(high := (low + step).mid())) != far_sign:
            if step > low * arb(2) ** 10**7:
                raise Undecided("a zero has no upper bound")
            step *= max(arb(16), shortened(step / low))
    return narrow(poly, low, high)


def narrow(poly: arb_poly, low: arb, high: arb, guess: arb | None = None) -> arb:
    """Return a tight ball around a zero, given exact points at which the signs are proved to differ.

    `guess` is where the search starts.
    """
    left, right = _shrunk(poly, low, high, ctx.prec - 8, guess)
    return left.union(right)


def zeros_between(poly: arb_poly, low: arb | None, high: arb | None, descending: bool = True) -> Iterator[arb]:
    """Yield balls around the zeros in (low, high), lazily and in order. None stands for 0 and for infinity."""
    if poly.degree() < 1:
        return
    low = below_all_zeros(poly) if low is None else low
    if high is None or low < high:
        yield from (_enclose(poly, piece) for piece in partition(poly, low, high, descending) if piece.zeros)


def _just_below_a_zero(polys: list[arb_poly], guess: arb | None) -> arb | None:
    """Scan downwards for a sign change. The scan may step over zeros; the proof finds those."""
    step = 1 / (4 + max(poly.degree() for poly in polys))
    if guess is None:
        step, guess = 0.2, max(zero_bound(poly.coeffs()) for poly in polys)
    high = shortened(guess * (1 + 1.5 * step))
    high_signs = [sign(poly(high)) for poly in polys]
    for _ in range(_SCAN_POINTS):
        low = shortened(high / (1 + step))
        low_signs = [sign(poly(low)) for poly in polys]
        crossing = [poly for poly, a, b in zip(polys, low_signs, high_signs, strict=True) if a * b < 0]
        if crossing:
            below = max(_shrunk(poly, low, high, 24)[0] for poly in crossing)
            margin = shortened(below * 2.0**-23, 2)
            return regular_point(polys, shortened(below - 2 * margin), margin)
        high, high_signs, step = low, low_signs, min(0.2, 1.3 * step)
    return None


def largest_zero(polys: list[arb_poly], guess: arb | None = None) -> Zero | None:
    """Return the largest positive zero of all the polynomials together, or None if there is none.

    `guess` changes the speed and never the result.
    """
    if all(poly.degree() < 1 for poly in polys):
        return None
    floor = _just_below_a_zero(polys, guess)
    largest = (next(zeros_between(poly, floor, None), None) for poly in polys)
    zeros = [Zero(which, ball) for which, ball in enumerate(largest) if ball is not None]
    return proved_least(zeros, lambda zero: -zero.ball)


def proved_least(candidates: list[T], key: Callable[[T], arb]) -> T | None:
    if not candidates:
        return None
    best, *others = sorted(candidates, key=lambda candidate: key(candidate).mid())
    if not all(key(best) < key(other) for other in others):
        raise Undecided("two zeros are tied")
    return best


def evaluate_tightly(poly: arb_poly, ball: arb) -> arb:
    """Return poly(ball) from its Taylor form: in Horner's form, terms that cancel would still add their radii."""
    middle, offset = ball.mid(), arb(0, ball.rad())
    total, factor = poly(middle), arb(1)
    for k in range(1, poly.length()):
        poly, factor = poly.derivative(), factor * offset / k
        remainder = poly(ball) * factor
        if remainder.rad() <= total.rad():
            return total + remainder
        total += poly(middle) * factor
    return total
