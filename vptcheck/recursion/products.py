"""The products of lower orders, which dominate the cost of β. Two things make them fast.

- flint multiplies sparse polynomials some twenty times faster while every coefficient fits a machine word. So each
  factor is cut into word-sized limbs, and the limbs are multiplied.
- A small product uses one core, and spends most of its time on allocating its result. So many coefficients are packed
  into one polynomial, in which a power of z stands for x^k μ^l. This z is a power of t that no product reaches, since
  a further variable would cost a conversion of each term. Packing everything into one variable, for an FFT, is slower
  at these sizes.

A slope has only odd k + l. Let k + l = 2·row + 1, and give x^k μ^l the power row·width + l of z. In a product the rows
add, and k + l = 2·row + 2. The width exceeds every l, so nothing carries over.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from flint import fmpz_mpoly

from vptcheck.core.workers import core_count
from vptcheck.numerics.precision import flint_context
from vptcheck.recursion.polynomials import E, Numerator, OrderTerms, balanced_sum, slices, t, times

_LIMB = 2**61
# flint's fast product fills an array for each power of E, with a place for each monomial in t and s. To stay below
# its limit, the rows of a high order are packed in several bands.
_MOST_PLACES = 300_000
# With more pairs of terms than this for each monomial that the product could hold, flint turns to an FFT. That is
# slower here, and takes gigabytes.
_MOST_PAIRS = 120


class Packing(NamedTuple):
    """How the factors of one order are packed. A row holds `width` powers of z, and a band `band_length`."""

    z: fmpz_mpoly
    width: int
    band_length: int


class Summand(NamedTuple):
    """One summand of a packed polynomial, which is z^shift·factor·poly."""

    shift: int
    factor: int
    poly: fmpz_mpoly


def squared_slope(lower: Sequence[OrderTerms], centred: bool) -> OrderTerms:
    """Return Σ p′_m p′_(n−m), from p₁…pₙ₋₁. Each product is formed once and doubled."""
    if not lower:
        return {}
    n = len(lower) + 1
    halves = list(zip(lower[: n // 2], reversed(lower), strict=False))
    degree_in_t = max(_degree_in_t(left) + _degree_in_t(right) for left, right in halves)
    packing = _packing(n, degree_in_t, centred)
    z, width, _ = packing
    scale = math.lcm(*(_scale(left) * _scale(right) for left, right in halves))
    sums: dict[tuple[int, int], fmpz_mpoly] = {}
    with flint_context(threads=core_count()):  # only these products are large enough to gain from threads
        for left, right in halves:
            for shift, factor, poly in _products(left, right, scale // (_scale(left) * _scale(right)), packing):
                if (shift, factor) in sums:
                    sums[shift, factor].iadd(poly)
                else:
                    sums[shift, factor] = poly
    total = balanced_sum([times(sums.pop((shift, factor)), z**shift * factor) for shift, factor in sorted(sums)])
    square = {}
    for row, of_row in enumerate(slices(total, z**width, n + 1)):
        degree = 2 * row + 2
        for l, part in enumerate(slices(of_row, z, min(width, degree + 1))):
            square[degree - l, l] = Numerator(part, scale)
    return square


def _degree_in_t(order: OrderTerms) -> int:
    return max(int(part.poly.degrees()[1]) for part in order.values())


def _packing(n: int, degree_in_t: int, centred: bool) -> Packing:
    """Return the packing for order n, whose products have n + 1 rows and this degree in t."""
    width = 1 if centred else 2 * n + 3
    powers_of_s = 3 * n + 1  # this changes the speed and never the result
    rows_that_fit = _MOST_PLACES // (width * (degree_in_t + 1) * powers_of_s)
    # The product of two bands of b rows has 2b − 1 rows.
    rows_in_a_band = n + 1 if rows_that_fit > n else max(1, (rows_that_fit + 1) // 2)
    return Packing(t ** (degree_in_t + 1), width, rows_in_a_band * width)


def _products(left: OrderTerms, right: OrderTerms, weight: int, packing: Packing) -> Iterator[Summand]:
    """Yield the summands of one product.

    Their sum is p′_left p′_right + p′_right p′_left, or the square, times `weight` and both scales.
    """
    if left is right:
        pieces = _slope(left, 1, packing)
        pairs = [(a, b, weight if a is b else 2 * weight) for a, b in combinations_with_replacement(pieces, 2)]
    else:  # the lower order has the shorter integers, and so the room for the weight
        pairs = [(a, b, 1) for a, b in product(_slope(left, 2 * weight, packing), _slope(right, 1, packing))]
    for a, b, copies in pairs:
        yield Summand(a.shift + b.shift, copies * a.factor * b.factor, _sparse_product(a.poly, b.poly))


def _sparse_product(left: fmpz_mpoly, right: fmpz_mpoly) -> fmpz_mpoly:
    """Multiply two polynomials.

    The longer factor is halved in its powers of E until flint keeps to its sparse method.
    """
    monomials = math.prod(int(a + b + 1) for a, b in zip(left.degrees(), right.degrees(), strict=True))
    if len(left) * len(right) <= _MOST_PAIRS * monomials:
        return left * right
    shorter, longer = sorted((left, right), key=len)
    low = longer % E ** longer.monomial(len(longer) // 2)[0]
    if not low:
        return left * right
    return _sparse_product(shorter, low) + _sparse_product(shorter, longer - low)


def _scale(order: OrderTerms) -> int:
    return math.lcm(*(part.scale for part in order.values()))


def _slope(order: OrderTerms, weight: int, packing: Packing) -> list[Summand]:
    """Return the derivative in x, times `weight` and the order's scale."""
    z, width, band_length = packing
    weight *= _scale(order)
    limbs = defaultdict(list)
    for (k, l), part in order.items():
        if k == 0:
            continue
        band, power = divmod((k + l - 2) // 2 * width + l, band_length)
        # The limbs are cut before the parts are added, since short integers are copied much faster.
        rest, factor = part.poly * (k * weight // part.scale * z**power), 1
        while rest:
            rest, limb = divmod(rest, _LIMB)
            limbs[band * band_length, factor].append(limb)
            factor *= _LIMB
    return [Summand(shift, factor, balanced_sum(parts)) for (shift, factor), parts in limbs.items()]
