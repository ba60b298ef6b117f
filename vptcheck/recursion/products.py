"""The products of lower orders, which dominate the cost of β.

flint multiplies sparse polynomials some twenty times faster while every coefficient fits a machine word.
So each factor is cut into word-sized limbs, and the limbs are multiplied.
"""

from collections.abc import Iterable

from flint import fmpz_mpoly

from vptcheck.recursion.polynomials import ZERO

_LIMB = 2**61

Limbs = list[fmpz_mpoly]


def limbs(poly: fmpz_mpoly) -> Limbs:
    parts = []
    while poly:
        poly, low = divmod(poly, _LIMB)
        parts.append(low)
    return parts


def sum_of_products(pairs: Iterable[tuple[int, Limbs, Limbs]]) -> fmpz_mpoly:
    """Σ weight·left·right."""
    sums: dict[tuple[int, int], fmpz_mpoly] = {}
    for weight, left, right in pairs:
        for i, a in enumerate(left):
            for j, b in enumerate(right):
                if (weight, i + j) in sums:
                    sums[weight, i + j].iadd(a * b)
                else:
                    sums[weight, i + j] = a * b
    return sum((poly * (weight * _LIMB**place) for (weight, place), poly in sums.items()), ZERO.poly)
