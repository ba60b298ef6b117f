"""The largest zero of polynomials that have been shifted to a point just below it.

After such a shift little cancels, and all but the first few coefficients of a polynomial have one sign, say plus.
For y > 0 the polynomial then lies above its head of those few terms, and has no zero beyond the head's last one.
So Descartes' rule is needed for a short head only.
"""

from itertools import takewhile

from flint import arb, arb_poly

from vptcheck.numerics.isolation import partition, sign
from vptcheck.numerics.precision import Undecided, flint_context
from vptcheck.numerics.zeros import Zero, largest_zero, narrow, proved_least

_ZERO = arb(0)
_HEAD_BITS = 64
_SPARE_TERMS = 8
_SCAN_POINTS = 24
_GUESSING_STEPS = 4
# As shares of y. Past a wide window a head is soon seen to have no zero, but within it the signs are harder to prove.
_WINDOWS = (2.0**-6, 2.0**-8, 2.0**-11)


def largest_nearby_zero(polys: list[arb_poly], top: float) -> Zero | None:
    """Return the largest positive zero of all the polynomials, or None if there is none.

    It is looked for below `top` first. That changes the speed and never the result.
    """
    with flint_context(prec=_HEAD_BITS):
        rough = [poly * 1 for poly in polys]  # short numbers are several times faster, and settle most signs
        lengths = [2 * _mixed_terms(poly) + _SPARE_TERMS for poly in rough]
        heads = [poly.truncate(2 * n) for poly, n in zip(rough, lengths, strict=True)]
        low, high = _first_crossing(heads, top)
        crossing = [which for which, poly in enumerate(rough) if poly(low) * poly(high) < _ZERO]
        guesses = {which: _guessed_zero(heads[which], low, high) for which in crossing}
    zeros = [Zero(which, narrow(polys[which], low, high, guess)) for which, guess in guesses.items()]
    zero = proved_least(zeros, lambda zero: -zero.ball)
    if zero and _is_the_last(rough, lengths, zero):
        return zero
    return largest_zero(polys, arb(top))


def _first_crossing(heads: list[arb_poly], top: float) -> tuple[arb, arb]:
    """Scan downwards from `top`, and return the first step across which a head changes its sign.

    If there is none, the step has no length, so that no polynomial changes its sign across it.
    """
    high = arb(top)
    at_the_top = [(head, head(high) > _ZERO) for head in heads]
    for step in range(_SCAN_POINTS - 1, 0, -1):
        low = arb(top * step / _SCAN_POINTS)
        for head, is_positive in at_the_top:
            if (head(low) > _ZERO) != is_positive:
                return low, high
        high = low
    return high, high


def _guessed_zero(poly: arb_poly, low: arb, high: arb) -> arb:
    """Return the point at which a few steps of Newton's method end. That proves nothing."""
    slope, point = poly.derivative(), (low + high) / 2
    for _ in range(_GUESSING_STEPS):
        point = (point - poly(point) / slope(point)).mid()
    return point


def _is_the_last(polys: list[arb_poly], lengths: list[int], zero: Zero) -> bool:
    """Return whether the zero is proved to be the largest. Past its `length`, each polynomial's terms have one sign.

    In a window from the zero on, its polynomial is monotonic and no other vanishes. Beyond it none does.
    """
    with flint_context(prec=_HEAD_BITS):
        steady = [poly.derivative() if which == zero.which else poly for which, poly in enumerate(polys)]
        for width in _WINDOWS:
            edge = (zero.ball * (1 + width)).upper()
            window = zero.ball.union(edge)
            if all(sign(poly(window)) for poly in steady):
                return all(_has_no_zero_beyond(poly, length, edge) for poly, length in zip(polys, lengths, strict=True))
        return False


def _has_no_zero_beyond(poly: arb_poly, length: int, point: arb) -> bool:
    for head in (poly.truncate(length), poly.truncate(3 * length)):
        try:
            if not any(piece.zeros for piece in partition(head, point, None, descending=False, growth=1.0)):
                return True
        except Undecided:
            break
    return False


def _mixed_terms(poly: arb_poly) -> int:
    """Return the number of terms up to the last that is not proved to have the sign of the leading one."""
    terms = poly.coeffs()
    agrees = _ZERO.__gt__ if terms and terms[-1] < _ZERO else _ZERO.__lt__
    agreeing = takewhile(agrees, reversed(terms))
    return len(terms) - len(list(agreeing))
