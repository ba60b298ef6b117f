"""The weak- and strong-coupling series of N(g) at D = γ = 1, each by two routes."""

from flint import arb, arb_series, fmpq, fmpq_series, fmpz, fmpz_poly

from vptcheck.numerics.precision import flint_context
from vptcheck.resummation.series import Series
from vptcheck.resummation.sweep import Problem

PAPER_ORDER = 120
"""The last order of b₀ in the paper."""


def weak_coefficients(order: int) -> list[fmpq]:
    """√(2π) aₙ for n = 0…order, as the reciprocal of the series of Gaussian moments.

    >>> weak_coefficients(3)
    [1, 3/4, -87/32, 2889/128]
    """
    # In the variable g/16 every coefficient is an integer, so Newton's iteration needs no gcd.
    moments = [fmpz(1)]
    for k in range(1, order + 1):
        moments.append(moments[-1] * (-4 * (4 * k - 1) * (4 * k - 3)) // k)
    integral, inverse, length = fmpz_poly(moments), fmpz_poly([1]), 1
    while length <= order:
        known, length = length, min(2 * length, order + 1)
        defect = integral.truncate(length).mul_low(inverse, length).right_shift(known)
        inverse -= inverse.mul_low(defect, length - known).left_shift(known)
    return [fmpq(inverse[n], fmpz(16) ** n) for n in range(order + 1)]


def weak_coefficients_by_riccati(order: int) -> list[fmpq]:
    """The same numbers from the differential equation of the integral, with no moment in sight.

    Z = 1/N obeys 16 g² Z″ + (32 g + 4) Z′ + 3 Z = 0, so y = N′/N obeys 4y = 3 − 32 g y + 16 g² (y² − y′).
    """
    y = [fmpq(3, 4)]
    for n in range(1, order):
        y.append(4 * sum((y[i] * y[n - 2 - i] for i in range(n - 1)), fmpq()) - 4 * (n + 1) * y[n - 1])
    with flint_context(cap=order + 1):
        return fmpq_series(y).integral().exp().coeffs()


def strong_coefficients(order: int) -> list[arb]:
    """b_m for m = 0…order, as the reciprocal of a series of Gamma functions."""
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
    """b₀ = Γ(3/4)/π."""
    return arb.gamma_fmpq(fmpq(3, 4)) / arb.pi()


NORMALIZATION = Problem(weak_series, strong_limit, gaussian_norm)
