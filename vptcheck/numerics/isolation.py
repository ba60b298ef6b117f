"""Isolation of the positive zeros of a polynomial by Descartes' rule, in ball arithmetic.

Every point here is an exact ball. Whatever the current precision cannot settle raises Undecided.
"""

import operator
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly, fmpq, fmpq_poly

from vptcheck.numerics.precision import Undecided, flint_context

_ZERO = arb(0)  # comparing with an integer would convert it each time


class Piece(NamedTuple):
    """An interval that is proved to hold no zero, or one simple zero. `high` is None for infinity."""

    low: arb
    high: arb | None
    zeros: int


def sign(value: arb) -> int:
    """Return +1 or −1 if proved, and otherwise 0."""
    if value > _ZERO:
        return 1
    return -1 if value < _ZERO else 0


def is_even(poly: arb_poly) -> bool:
    """Return whether a polynomial is proved to be even. A ball counts as zero only if it is exactly so."""
    return all(term.is_zero() for term in poly.coeffs()[1::2])


def shortened(point: arb, bits: int = 30) -> arb:
    """Return an exact point nearby with a short mantissa, which makes Taylor shifts cheap."""
    with flint_context(prec=bits):
        return (+point).mid()


def _most_sign_changes(coefficients: list[arb]) -> int:
    signs = [sign(c) for c in coefficients if not c.is_zero()]
    if not (signs[0] and signs[-1]):
        raise Undecided("a polynomial cannot be told from zero at the end of an interval")
    if all(signs):
        return sum(map(operator.ne, signs, signs[1:]))
    known = [(place, s) for place, s in enumerate(signs) if s]
    return sum(_changes_across(j - i, first, last) for (i, first), (j, last) in pairwise(known))


def _changes_across(steps: int, first: int, last: int) -> int:
    """Count the changes of sign. Unknown signs may alternate throughout, if that ends on the right one."""
    return steps if first * (-1) ** steps == last else steps - 1


def descartes_bound(poly: arb_poly, low: arb, high: arb | None) -> int:
    """Return an upper bound on the number of zeros in (low, high), of the same parity."""
    if high is None:
        return _most_sign_changes(poly(arb_poly([low, 1])).coeffs())
    on_unit_interval = poly(arb_poly([low, high - low]))
    return _most_sign_changes(arb_poly(on_unit_interval.coeffs()[::-1])(arb_poly([1, 1])).coeffs())


def regular_point(polys: list[arb_poly], point: arb, step: arb) -> arb:
    """Return `point`, or one less than `step` above it, at which no polynomial vanishes."""
    for share in (0, 5 / 16, 11 / 16):
        candidate = (point + share * step).mid()
        if all(sign(poly(candidate)) for poly in polys):
            return candidate
    raise Undecided("zeros lie too close together")


def partition(
    poly: arb_poly, low: arb, high: arb | None, descending: bool = True, growth: float = 2.0**-6
) -> Iterator[Piece]:
    """Cut (low, high) into pieces with at most one zero each, lazily and in order.

    The first cut of an unbounded interval is at low·(1 + growth).
    """
    stack = [(low, high, growth)]
    while stack:
        low, high, growth = stack.pop()
        bound = descartes_bound(poly, low, high)
        if bound <= 1:
            yield Piece(low, high, bound)
            continue
        if high is None:
            middle = shortened(low * (1 + arb(growth)))
        else:
            middle = shortened((low * high).sqrt()) if high > 4 * low else ((low + high) / 2).mid()
        cut = regular_point([poly], middle, (middle - low) / 2)
        if not (low < cut and (high is None or cut < high)):
            raise Undecided("zeros lie too close together")
        halves = [(low, cut, growth), (cut, high, 4 * growth)]
        stack.extend(halves if descending else reversed(halves))


def is_positive_beyond(poly: arb_poly, point: fmpq, step: fmpq) -> bool:
    """Return whether the polynomial is proved positive from `point` on, in the direction of `step`.

    The size of `step` only guides the search.
    """
    moved = poly(arb_poly([point - step, step]))
    return moved(arb(1)) > 0 and not any(piece.zeros for piece in partition(moved, arb(1), None, False, growth=1.0))


def real_zeros(poly: fmpq_poly) -> list[arb]:
    """Return the real zeros of an exact polynomial, each once, from the left."""
    zeros = (zero.real for zero, _ in poly.numer().complex_roots() if zero.imag.is_zero())
    return sorted(zeros, key=lambda zero: zero.mid())


def zero_bound(coefficients: list[arb]) -> arb:
    """Return a point above the modulus of every zero, after Fujiwara."""
    lead = coefficients[-1].abs_lower()
    if not lead > 0:
        raise Undecided("the degree of a polynomial is uncertain")
    with flint_context(prec=30):
        ratios = (c.abs_upper() / lead for c in reversed(coefficients[:-1]))
        roots = [ratio.root(k).upper() for k, ratio in enumerate(ratios, 1) if not ratio.is_zero()]
        return (arb(17) / 8 * max(roots, default=arb(1))).upper()


def below_all_zeros(poly: arb_poly) -> arb:
    """Return a positive point below every positive zero. The constant term must not vanish."""
    return shortened(arb(7) / 8 / zero_bound(poly.coeffs()[::-1]))
