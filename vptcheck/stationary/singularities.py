"""The singularities that limit the convergence of b₀.

The normalization integral at g = 1 is Z(z) = ∫ exp(−zx²/2 − x⁴/4) dx, an entire function of the damping z:

    √2 Z(z) = Γ(1/4) M(1/4, 1/2, z²/4) − Γ(3/4) z M(3/4, 3/2, z²/4),

with Kummer's function M. Its zeros are poles of N. They lie in conjugate pairs near arg z = ±3π/4, where the two
exponentials of the large-z form balance: z² ≈ −2 ln 2 − (6 + 8k)πi.

Everything here works in balls at the current precision, inside `refine`.
"""

import cmath
import math

from flint import acb, arb, ctx, fmpq

from vptcheck.numerics.newton import proved_root

_SADDLE = 0.21  # a start for Newton's method


def _kummer(z: acb, quarters: int, halves: int) -> acb:
    return (z * z / 4).hypgeom_1f1(fmpq(quarters, 4), fmpq(halves, 2))


def integral(z: acb) -> acb:
    """Return Z(z)."""
    even, odd = arb.gamma_fmpq(fmpq(1, 4)), arb.gamma_fmpq(fmpq(3, 4))
    return (even * _kummer(z, 1, 1) - odd * z * _kummer(z, 3, 3)) / arb(2).sqrt()


def integral_slope(z: acb) -> acb:
    """Return Z′(z)."""
    even, odd = arb.gamma_fmpq(fmpq(1, 4)), arb.gamma_fmpq(fmpq(3, 4))
    odd_part = _kummer(z, 3, 3) + z * z / 4 * _kummer(z, 7, 5)
    return (even * z / 4 * _kummer(z, 5, 3) - odd * odd_part) / arb(2).sqrt()


def zero_of_integral(k: int) -> acb:
    """Return a ball that is proved to hold one zero of Z, the one near the k-th place of the large-z form."""
    guess = acb(-cmath.sqrt(complex(-2 * math.log(2), -(6 + 8 * k) * math.pi)))
    error = arb(0, arb(2) ** -(ctx.prec // 2))
    return proved_root(
        guess,
        step=lambda point, box: integral(point) / integral_slope(box),
        box_about=lambda point, _: point + acb(error, error),
        steps=4 + ctx.prec.bit_length(),
        failure="a zero of the normalization integral is not enclosed",
    )


def growth_constant() -> arb:
    """Return c², the limit of κ₀²/N for the smallest zero.

    On the cut δ = −s the error's integrand is exp(−N h) with h = c²(1 + s)²/(4s) + ln s. The smallest zero sits where
    the cut stops being negligible, so h = 0 at the saddle point. h′ = 0 gives c² = 4s/(1 − s²), and then h = 0
    reads (1 + s)/(1 − s) + ln s = 0, whose left side rises on (0, 1).
    """
    s = arb(_SADDLE)

    def level(s: arb) -> arb:
        return (1 + s) / (1 - s) + s.log()

    for _ in range(ctx.prec.bit_length()):
        s = (s - level(s) / (2 / (1 - s) ** 2 + 1 / s)).mid()
    s += arb(0, level(s).abs_upper())  # the slope exceeds 1
    return 4 * s / (1 - s * s)
