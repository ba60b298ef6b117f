"""The weak- and strong-coupling series of N(g) at D = γ = 1, each by two routes."""

from flint import arb, arb_series, fmpq, fmpq_series, fmpz, fmpz_poly

from vptcheck.numerics.precision import flint_context
from vptcheck.vpt.series import Series
from vptcheck.vpt.sweep import SweptSeries

_BLOCK = 400  # whole products would take a gigabyte at order 5000


def weak_coefficients(order: int) -> list[fmpq]:
    """Return √(2π) aₙ for n = 0…order, as the reciprocal of the series of Gaussian moments.

    >>> weak_coefficients(3)
    [1, 3/4, -87/32, 2889/128]
    """
    # In the variable g/16 every coefficient is an integer, so Newton's iteration needs no gcd.
    moments = [fmpz(1)]
    for k in range(1, order + 1):
        moments.append(moments[-1] * (-4 * (4 * k - 1) * (4 * k - 3)) // k)
    integral, inverse, known = fmpz_poly(moments), fmpz_poly([1]), 1
    while known <= order:
        gain = min(known, _BLOCK, order + 1 - known)
        defect = _middle_product(integral, inverse, known, gain)
        inverse -= inverse.truncate(gain).mul_low(defect, gain).left_shift(known)
        known += gain
    return [fmpq(inverse[n], fmpz(16) ** n) for n in range(order + 1)]


def _middle_product(left: fmpz_poly, right: fmpz_poly, start: int, count: int) -> fmpz_poly:
    """Return `count` terms of the product from `start` on, where `right` has at most `start` terms."""
    total = fmpz_poly()
    for low in range(0, start, _BLOCK):
        skipped = max(0, start - low - _BLOCK)
        facing = fmpz_poly([left[n] for n in range(skipped, start - low + count)])
        block = fmpz_poly([right[n] for n in range(low, min(start, low + _BLOCK))])
        total += facing.mul_low(block, start - low - skipped + count).right_shift(start - low - skipped)
    return total


def weak_coefficients_by_riccati(order: int) -> list[fmpq]:
    """Return the same numbers from the differential equation of the integral, with no moment in sight.

    Z = 1/N obeys 16 g² Z″ + (32 g + 4) Z′ + 3 Z = 0, so y = N′/N obeys 4y = 3 − 32 g y + 16 g² (y² − y′).
    """
    y = [fmpq(3, 4)]
    for n in range(1, order):
        y.append(4 * sum((y[i] * y[n - 2 - i] for i in range(n - 1)), fmpq()) - 4 * (n + 1) * y[n - 1])
    with flint_context(cap=order + 1):
        return fmpq_series(y).integral().exp().coeffs()


def strong_coefficients(order: int) -> list[arb]:
    """Return b_m for m = 0…order, as the reciprocal of a series of Gamma functions."""
    terms = [arb.gamma_fmpq(fmpq(1, 4)), -arb.gamma_fmpq(fmpq(3, 4))]
    for k in range(2, order + 1):
        terms.append(terms[k - 2] * fmpq(2 * k - 3, 4 * k * (k - 1)))
    with flint_context(cap=order + 1):
        return (arb(2).sqrt() / arb_series(terms)).coeffs()


def weak_series(order: int) -> Series:
    return Series(tuple(weak_coefficients(order)), fmpq(1), fmpq(4))


def gaussian_norm() -> arb:
    return (2 * arb.pi()).rsqrt()


def strong_limit() -> arb:
    """Return b₀ = Γ(3/4)/π."""
    return arb.gamma_fmpq(fmpq(3, 4)) / arb.pi()


def _cancelled_bits(order: int) -> int:
    """Return the bits that cancel at this order.

    The largest term is about 2^(1.3 N), and the error that must be resolved is about 2^(−4.6 √N).
    """
    return int(1.3 * order + 6 * order**0.5)


NORMALIZATION = SweptSeries(weak_series, strong_limit, gaussian_norm, _cancelled_bits)
