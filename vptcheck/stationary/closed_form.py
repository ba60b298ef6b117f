"""N(g) = 1/∫ exp(−γx²/2D − gx⁴/4D) dx by three routes: mpmath, Arb and quadrature."""

from functools import lru_cache
from typing import Any

from flint import arb, ctx, fmpq

from vptcheck.core.errors import NoResultError
from vptcheck.kernel.context import quadrature
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import refine

# mpmath's Bessel functions take minutes for thousands of digits, in the result or in the argument.
_MOST_COMPARED = 200


def enclosure(g: fmpq, gamma: fmpq, D: fmpq) -> arb:
    """Return Arb's enclosure. The scaled Bessel functions keep the huge exponentials from meeting."""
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


@lru_cache(maxsize=128)  # the approximations of each order are compared with the same value
def by_mpmath(g: fmpq, gamma: fmpq, D: fmpq, digits: int) -> Any:
    """Return N(g) from mpmath's Bessel functions, with ten digits to spare."""
    import mpmath

    mp = mpmath.MPContext()
    z = gamma**2 / (8 * D * g) if g else fmpq()
    mp.dps = digits + 10

    def real(number: fmpq) -> Any:
        return mp.mpf(int(number.p)) / int(number.q)

    if g == 0:
        return mp.sqrt(real(gamma / (2 * D)) / mp.pi)
    if gamma == 0:
        return mp.root(real(4 * g / D), 4) / mp.gamma(0.25)
    # With one rounded z in both factors, a Bessel function times its exponential loses nothing.
    rounded = real(z)
    if gamma > 0:
        return mp.sqrt(real(2 * g / gamma)) / (mp.besselk(0.25, rounded) * mp.exp(rounded))
    bessels = (mp.besseli(-0.25, rounded) + mp.besseli(0.25, rounded)) * mp.exp(-rounded)
    with mp.extraprec(z.floor().bit_length()):
        barrier = mp.exp(-2 * real(z))
    return 2 / mp.pi * mp.sqrt(real(-g / gamma)) * barrier / bessels


def by_quadrature(g: fmpq, gamma: fmpq, D: fmpq) -> arb:
    """Return an enclosure of N(g) from a rigorous quadrature. It suits moderate parameters only."""

    def potential(x: Any) -> Any:
        return x * x * (gamma / (2 * D) + x * x * (g / (4 * D)))

    end = fmpq(1)
    while potential(end) < ctx.prec:
        end *= 2
    # Beyond `end` the potential is convex, so it stays above its tangent.
    tail = arb(-potential(end)).exp() / (end * (gamma + g * end**2) / D)
    bulk = quadrature(lambda x, _: (-potential(x)).exp(), 0, arb(end)).real
    return 1 / (2 * (bulk + arb(0, tail.abs_upper())))


def closed_form(g: fmpq, gamma: fmpq, D: fmpq, digits: int) -> Ball:
    """Return N(g) to `digits`. Arb's enclosure proves them all, and mpmath's value must agree with it."""
    size = (gamma**2 / (D * g)).floor().bit_length() if g else 0
    compared = min(digits, _MOST_COMPARED)
    second = by_mpmath(g, gamma, D, compared).man_exp if size < 4 * _MOST_COMPARED else None

    def compute() -> Ball:
        proved = enclosure(g, gamma, D)
        result = Ball.rounded(proved, digits)
        if second and not abs(arb(tuple(map(int, second))) / proved - 1) < arb(10) ** -compared:
            raise NoResultError("mpmath and Arb disagree about N(g); please report this with the parameters")
        return result

    return refine(compute, digits + 10, size)
