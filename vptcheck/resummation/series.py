"""A weak-coupling series with its strong-coupling exponents, and its variational polynomials.

With the scale restored the series is Σ aₙ gⁿ γ^eₙ, where eₙ = (p − qn)/2. Expanded about γ = κ and cut at
order N, its limit at κ = κ₀ g^(2/q), g → ∞ is g^(p/q) κ₀^(p/2) times a polynomial in u = κ₀^(−q/2):

    Σ (−1)^(N−n) binomial(eₙ − 1, N − n) aₙ uⁿ

Each derivative in κ₀ is again a power of κ₀ times a polynomial in u.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import arb, arb_poly, fmpq, fmpq_poly


@dataclass(frozen=True)
class Series:
    """Σ aₙ gⁿ, which behaves as g^(p/q) Σ b_m g^(−2m/q) at large g.

    If some aₙ are irrational, `balls` encloses them all, and `coefficients` holds the midpoints.
    """

    coefficients: tuple[fmpq, ...]
    p: fmpq
    q: fmpq
    balls: tuple[arb, ...] = ()

    def enclosed(self, count: int) -> Sequence[arb | fmpq]:
        return (self.balls or self.coefficients)[:count]

    @cached_property
    def exponents(self) -> list[fmpq]:
        return [(self.p - self.q * n) / 2 for n in range(len(self.coefficients))]

    def kappa(self, u: arb) -> arb:
        return u ** arb(-2 / self.q)

    def enclosed_polynomials(self, order: int) -> list[arb_poly]:
        """The approximant and its first two derivatives, at the current precision."""
        terms = [
            arb(order - n - e).bin(order - n) * a
            for n, (a, e) in enumerate(zip(self.enclosed(order + 1), self.exponents, strict=False))
        ]
        return self._with_derivatives(arb_poly(terms))

    def exact_polynomials(self, order: int) -> list[fmpq_poly]:
        terms = [
            binomial(order - n - e, order - n) * a
            for n, (a, e) in enumerate(zip(self.coefficients[: order + 1], self.exponents, strict=False))
        ]
        return self._with_derivatives(fmpq_poly(terms))

    def _with_derivatives(self, poly: Any) -> list[Any]:
        polys: list[Any] = [poly]
        for taken in range(2):
            last = polys[-1]
            polys.append(last * (self.p / 2 - taken) - last.derivative().left_shift(1) * (self.q / 2))
        return polys


def binomial(top: fmpq, k: int) -> fmpq:
    value = fmpq(1)
    for i in range(k):
        value = value * (top - i) / (i + 1)
    return value
