"""The numerators B(E, t, s): integer polynomials over a common denominator."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx

# Stored files call s by the letter u.
RING = fmpz_mpoly_ctx.get(("E", "t", "u"), "lex")
RATIONAL_RING = fmpq_mpoly_ctx.get(("E", "t", "u"), "lex")
E, t, s = RING.gens()
V = 1 - s * E**2


class Numerator(NamedTuple):
    """poly/scale. Unlike fmpq_mpoly it exposes its integers, which the fast product has to split."""

    poly: fmpz_mpoly
    scale: int = 1

    def reduced(self) -> "Numerator":
        common = math.gcd(int(self.poly.content()), self.scale) if self.scale > 1 else 1
        return Numerator(self.poly / common, self.scale // common) if common > 1 else self

    def rational(self) -> fmpq_mpoly:
        return fmpq_mpoly(self.poly, RATIONAL_RING) / self.scale


ZERO = Numerator(RING.constant(0))
ONE = Numerator(RING.constant(1))

OrderTerms = Mapping[tuple[int, int], Numerator]
"""One order of a series: the numerator of x^k μ^l, by (k, l)."""


def denominator_power(n: int, k: int, l: int) -> int:
    return 2 * n + (k + l) // 2


def combine(terms: Iterable[tuple[int | fmpz_mpoly, Numerator | None]]) -> Numerator:
    """Σ factor·numerator, where None counts as zero."""
    present = [(factor, part) for factor, part in terms if part is not None]
    scale = math.lcm(*(part.scale for _, part in present))
    return Numerator(balanced_sum([part.poly * (factor * (scale // part.scale)) for factor, part in present]), scale)


def balanced_sum(polys: list[fmpz_mpoly]) -> fmpz_mpoly:
    """A running total would be copied once for each summand."""
    if len(polys) <= 1:
        return polys[0] if polys else ZERO.poly
    half = len(polys) // 2
    return balanced_sum(polys[:half]) + balanced_sum(polys[half:])
