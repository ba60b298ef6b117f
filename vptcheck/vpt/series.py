"""A weak-coupling series with its strong-coupling exponents, and its variational polynomials.

With the scale restored the series is Σ aₙ gⁿ γ^eₙ, where eₙ = (p − qn)/2. Expanded about γ = κ and cut at
order N, its limit at κ = κ₀ g^(2/q), g → ∞ is g^(p/q) κ₀^(p/2) times a polynomial in u = κ₀^(−q/2):

    Σ (−1)^(N−n) binomial(eₙ − 1, N − n) aₙ uⁿ

Each derivative in κ₀ is again a power of κ₀ times a polynomial in u.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

_MOST_STEPS = 8  # a step costs a tenth of fresh binomials


@dataclass(frozen=True)
class Series:
    """Σ aₙ gⁿ, which behaves as g^(p/q) Σ b_m g^(−2m/q) at large g.

    If some aₙ are irrational, `balls` encloses them all, and `coefficients` holds the midpoints.
    """

    coefficients: tuple[fmpq, ...]
    p: fmpq
    q: fmpq
    balls: tuple[arb, ...] = ()
    _latest: dict[int, list[arb]] = field(default_factory=dict, init=False, repr=False, compare=False)
    """The coefficients of the polynomial that was built last. The key is their precision."""

    def enclosed(self, count: int) -> Sequence[arb | fmpq]:
        """Return the first terms: as balls if any is irrational, and otherwise exactly."""
        return (self.balls or self.coefficients)[:count]

    @cached_property
    def exponents(self) -> list[fmpq]:
        """The power eₙ of γ that goes with each term."""
        return [(self.p - self.q * n) / 2 for n in range(len(self.coefficients))]

    def kappa(self, u: arb) -> arb:
        """Return the κ₀ that belongs to u."""
        return u ** arb(-2 / self.q)

    @cached_property
    def _whole_exponents(self) -> tuple[int, list[int]]:
        """The common denominator of the eₙ and their numerators, since a ball is multiplied faster by integers."""
        denominator = 2 * self.p.q * self.q.q
        return int(denominator), [int((e * denominator).p) for e in self.exponents]

    def enclosed_polynomial(self, order: int) -> arb_poly:
        """Return the approximant of an order as a polynomial in u, at the current precision.

        If the polynomial of a slightly lower order is at hand, it is updated, which is faster than a new one.
        """
        coefficients, terms = self.enclosed(order + 1), self._latest.get(ctx.prec)
        if terms and 0 <= order + 1 - len(terms) <= _MOST_STEPS:
            unit, exponents = self._whole_exponents
            for next_order in range(len(terms), order + 1):
                lacks = range(unit * next_order, 0, -unit)  # N − n, in units of the denominator
                terms = [term * (lack - e) / lack for term, lack, e in zip(terms, lacks, exponents, strict=False)]
                terms.append(arb(coefficients[next_order]))
        else:
            pairs = enumerate(zip(coefficients, self.exponents, strict=False))
            terms = [arb(order - n - e).bin(order - n) * a for n, (a, e) in pairs]
        self._latest.clear()
        self._latest[ctx.prec] = terms
        return arb_poly(terms)

    def enclosed_polynomials(self, order: int) -> list[arb_poly]:
        """Return the approximant and its first two derivatives, at the current precision."""
        return self.with_derivatives(self.enclosed_polynomial(order))

    def exact_polynomials(self, order: int) -> list[fmpq_poly]:
        """Return the approximant and its first two derivatives, with exact coefficients."""
        terms = [
            binomial(order - n - e, order - n) * a
            for n, (a, e) in enumerate(zip(self.coefficients[: order + 1], self.exponents, strict=False))
        ]
        return self.with_derivatives(fmpq_poly(terms))

    def with_derivatives(self, poly: Any, is_shifted: bool = False) -> list[Any]:
        """Return the polynomial, and those that stand for the first two derivatives in κ₀.

        A polynomial that `is_shifted` is one in y, where u is proportional to 1 + y.
        """
        polys: list[Any] = [poly]
        half_q_times_u = type(poly)([self.q / 2 if is_shifted else 0, self.q / 2])
        for taken in range(2):
            polys.append(polys[-1] * (self.p / 2 - taken) - polys[-1].derivative() * half_q_times_u)
        return polys


def binomial(top: fmpq, k: int) -> fmpq:
    value = fmpq(1)
    for i in range(k):
        value = value * (top - i) / (i + 1)
    return value
