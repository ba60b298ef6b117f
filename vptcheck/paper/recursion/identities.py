"""Exact consequences of the coefficients that several claims need."""

import math
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpq_series

from vptcheck.numerics.precision import flint_context
from vptcheck.recursion.polynomials import RATIONAL_RING, Numerator, OrderTerms, balanced_sum

_WITH_X_AND_MU = fmpq_mpoly_ctx.get(("E", "x", "mu", "t", "u"), "lex")


def exponential_agrees(alpha: Sequence[OrderTerms], beta: Sequence[OrderTerms]) -> Iterator[tuple[int, bool]]:
    """Yield, for each order, whether n qₙ = Σ m p_m q_(n−m), which says that q = exp(p). The powers of V match."""
    q = [_WITH_X_AND_MU.constant(1), *map(_as_one_polynomial, alpha)]
    p = list(map(_as_one_polynomial, beta))
    for n in range(1, len(q)):
        yield n, n * q[n] == sum(m * p[m - 1] * q[n - m] for m in range(1, n + 1))


def _as_one_polynomial(order: OrderTerms) -> fmpq_mpoly:
    """Return the sum of the numerators of an order, each times its x^k μ^l."""
    _, x, mu, _, _ = _WITH_X_AND_MU.gens()
    terms = [part.rational().project_to_context(_WITH_X_AND_MU) * (x**k * mu**l) for (k, l), part in order.items()]
    return balanced_sum(terms)


def point_start_limit(numerator: Numerator, power: int) -> fmpq | None:
    """Return the limit of B/V^power as t → 0 at σ = 0, where V → 2t. None if there is a pole."""
    by_decay: dict[int, list[fmpq]] = {}
    for (e, b, _), coefficient in numerator.rational().subs({"u": 1}).terms():
        by_decay.setdefault(int(e), [fmpq()] * (power + 1))[int(b)] = coefficient
    with flint_context(cap=power + 1):
        terms = (fmpq_series(row) * fmpq_series([0, -e]).exp() for e, row in by_decay.items())
        series = fmpq_poly(sum(terms, fmpq_series([])).coeffs())
    return None if series.truncate(power) else series[power] / 2**power


def gaussian_mean(order: OrderTerms) -> dict[int, fmpq_mpoly]:
    """Return the mean of one qₙ under P_γ, by the power of μ. At D = γ = 1, P_γ has the mean μE and the variance V.

    Each is given times a power of V that leaves a polynomial, and is zero exactly if that part of the mean is.
    """
    E, _, u = RATIONAL_RING.gens()
    V = 1 - u * E**2
    top = max(k + l for k, l in order) // 2
    parts: dict[int, fmpq_mpoly] = {}
    for (k, l), numerator in order.items():
        for pairs in range(k // 2 + 1):  # of factors x that the noise supplies
            ways = math.comb(k, 2 * pairs) * math.prod(range(1, 2 * pairs, 2))
            term = numerator.rational() * (ways * E ** (k - 2 * pairs) * V ** (top - (k + l) // 2 + pairs))
            power = l + k - 2 * pairs
            parts[power] = parts.get(power, 0) + term
    return parts
