"""The exact weak-coupling series of the slowest rate of the cubic drift."""

from flint import fmpq, fmpq_poly

from vptcheck.oscillator.series import perturbed_level
from vptcheck.vpt.series import Series


def rate_series(order: int) -> Series:
    """Return λ₁ at γ = D = 1. A rate scales as γ and gD as γ², so p = 2 and q = 4.

    The rates are the eigenvalues of the backward operator x ∂ₓ − ∂ₓ² + g x³ ∂ₓ, and the slowest mode is x P(x²).

    >>> rate_series(5).coefficients
    (1, 3, -18, 261, -5400, 138942)
    """

    def cubic_term(mode: fmpq_poly) -> fmpq_poly:
        return (mode + 2 * mode.derivative().left_shift(1)).left_shift(1)

    return Series(perturbed_level(order, fmpq(1), lambda j: 2 * j * (2 * j + 1), cubic_term), fmpq(2), fmpq(4))
