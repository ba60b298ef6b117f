"""N(g) = 1/∫ exp(−γx²/2D − gx⁴/4D) dx by three routes: mpmath, Arb and quadrature."""

from typing import Any

from flint import acb, arb, ctx, fmpq

from vptcheck.core.errors import NoResultError
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import refine


def enclosure(g: fmpq, gamma: fmpq, D: fmpq) -> arb:
    """Arb's enclosure. The scaled Bessel functions keep the huge exponentials from meeting."""
    if g == 0:
        return (arb(gamma / (2 * D)) / arb.pi()).sqrt()
    quarter = arb(1) / 4
    if gamma == 0:
        return arb(4 * g / D).root(4) / quarter.gamma()
    z = arb(gamma**2 / (8 * D * g))
    if gamma > 0:
        return arb(2 * g / gamma).sqrt() / z.bessel_k(quarter, scaled=True)
    bessels = z.bessel_i(-quarter, scaled=True) + z.bessel_i(quarter, scaled=True)
    return 2 / arb.pi() * arb(-g / gamma).sqrt() * (-2 * z).exp() / bessels


def by_mpmath(g: fmpq, gamma: fmpq, D: fmpq, digits: int) -> Any:
    import mpmath

    mp = mpmath.MPContext()
    z = gamma**2 / (8 * D * g) if g else fmpq()
    # exp(z) has as many digits fewer than z as z has before the point.
    mp.prec = 4 * digits + 40 + z.floor().bit_length()

    def real(number: fmpq) -> Any:
        return mp.mpf(int(number.p)) / int(number.q)

    if g == 0:
        return mp.sqrt(real(gamma / (2 * D)) / mp.pi)
    if gamma == 0:
        return mp.root(real(4 * g / D), 4) / mp.gamma(0.25)
    if gamma > 0:
        return mp.sqrt(real(2 * g / gamma)) * mp.exp(-real(z)) / mp.besselk(0.25, real(z))
    bessels = mp.besseli(-0.25, real(z)) + mp.besseli(0.25, real(z))
    return 2 / mp.pi * mp.sqrt(real(-g / gamma)) * mp.exp(-real(z)) / bessels


def by_quadrature(g: fmpq, gamma: fmpq, D: fmpq) -> arb:
    """A rigorous quadrature of the definition, for moderate parameters."""

    def potential(x: Any) -> Any:
        return x * x * (gamma / (2 * D) + x * x * (g / (4 * D)))

    end = fmpq(1)
    while potential(end) < ctx.prec:
        end *= 2
    # Beyond `end` the potential is convex, so it stays above its tangent.
    tail = arb(-potential(end)).exp() / (end * (gamma + g * end**2) / D)
    bulk = acb.integral(lambda x, _: (-potential(x)).exp(), 0, arb(end)).real
    return 1 / (2 * (bulk + arb(0, tail.abs_upper())))


def closed_form(g: fmpq, gamma: fmpq, D: fmpq, digits: int) -> Ball:
    """N(g) to `digits`: mpmath's value and Arb's enclosure must agree."""
    mantissa, exponent = by_mpmath(g, gamma, D, digits).man_exp

    def compute() -> Ball:
        proved = enclosure(g, gamma, D)
        result = Ball.rounded(proved, digits)
        if not abs(arb((int(mantissa), int(exponent))) / proved - 1) < arb(10) ** -digits:
            raise NoResultError("mpmath and Arb disagree about N(g); please report this with the parameters")
        return result

    size = (gamma**2 / (D * g)).floor().bit_length() if g else 0
    return refine(compute, digits + 10, size)
