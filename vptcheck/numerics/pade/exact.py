"""The diagonal Padé approximant over ℚ.

For the numerator's degree L, the denominator 1 + Σ bⱼ xʲ makes the next M terms of its product with the series vanish.
That is a linear system, which is singular inside a degenerate block of the table.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_poly, fmpq, fmpq_mat, fmpq_poly

from vptcheck.numerics.exact import midpoint
from vptcheck.numerics.precision import refine
from vptcheck.numerics.zeros import with_simple_zeros, zeros_between


@dataclass(frozen=True, eq=False)
class Pade:
    """`first_pole` is the least positive one, to 20 digits."""

    top: fmpq_poly
    bottom: fmpq_poly
    label: str
    remark: str
    first_pole: fmpq | None


def pade(coefficients: Sequence[fmpq]) -> Pade:
    """The approximant nearest the diagonal, or the next lower one that exists."""
    order = len(coefficients) - 1
    wanted = order // 2
    for poles in range(wanted, -1, -1):
        degree = order - 2 * wanted + poles
        entries = [coefficients[degree + i - j] for i in range(poles) for j in range(poles)]
        right = [-coefficients[degree + 1 + i] for i in range(poles)]
        try:
            solution = fmpq_mat(poles, poles, entries).solve(fmpq_mat(poles, 1, right)).entries()
        except ZeroDivisionError:
            continue
        break
    bottom = fmpq_poly([1, *solution])
    top = bottom.mul_low(fmpq_poly(list(coefficients)), degree + 1)
    common = top.gcd(bottom)
    remark = f"the table is degenerate at [{order - wanted}/{wanted}]" if poles < wanted else ""
    return Pade(top // common, bottom // common, f"[{degree}/{poles}]", remark, _first_zero(bottom // common))


def _first_zero(poly: fmpq_poly) -> fmpq | None:
    def search(polys: list[arb_poly]) -> arb | None:
        return next(zeros_between(polys[0], None, None, descending=False), None)

    zero = refine(lambda: with_simple_zeros(search, [arb_poly(poly.numer())], lambda: [poly]), 20, 100)
    return None if zero is None else midpoint(zero)
