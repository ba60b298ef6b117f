"""The smallest κ₀ of one order and its b₀, from a single Taylor shift, given a good guess.

The polynomial in u cancels more than N bits. Shifted to a point just below the guess it hardly cancels at all, so
everything after the shift runs at a low precision. Both derivatives follow from the one shifted polynomial.
"""

from typing import NamedTuple

from flint import arb, arb_poly, ctx

from vptcheck.numerics.isolation import shortened
from vptcheck.numerics.nearby import largest_nearby_zero
from vptcheck.numerics.precision import Undecided, flint_context
from vptcheck.vpt.series import Series

_LOWEST_ORDER = 10
_LEAST_BITS = 32
_JUMP = 2.4  # the zeros of one derivative lie less than this over √N apart, relatively


class Optimum(NamedTuple):
    """Which derivative vanishes, where, and b₀ there."""

    derivative: int
    u: arb
    value: arb


def optimum_near(series: Series, order: int, derivatives: tuple[int, ...], guess: arb) -> Optimum | None:
    """Return the largest u at which one of the derivatives vanishes, or None if this quick search fails."""
    if order < _LOWEST_ORDER:
        return None
    reach = _JUMP / len(derivatives) / order**0.5
    centre = shortened(guess / (1 + reach), 16)
    shifted = series.enclosed_polynomial(order)(arb_poly([0, centre]))(arb_poly([1, 1]))
    with flint_context(prec=min(ctx.prec, max(_LEAST_BITS, shifted[0].rel_accuracy_bits()))):
        polys = series.with_derivatives(shifted * 1, is_shifted=True)
        try:
            zero = largest_nearby_zero([polys[m] for m in derivatives], 2 * reach)
        except Undecided:  # a multiple zero, perhaps, which only the exact polynomials resolve
            return None
        if zero is None:
            return None
        u = centre * (1 + zero.ball)
        return Optimum(derivatives[zero.which], u, u ** arb(-series.p / series.q) * polys[0](zero.ball))
