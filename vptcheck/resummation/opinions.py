"""Second opinions at finite coupling: optimal truncation, Padé and Borel–Padé.

The Padé tables are solved exactly, so a degenerate one is recognized as such, and a pole on the path is proved.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import acb, acb_poly, acb_series, arb, arb_poly, fmpq, fmpq_mat, fmpq_poly, fmpz

from vptcheck.numerics.padding import padded
from vptcheck.numerics.precision import flint_context, refine
from vptcheck.numerics.zeros import with_simple_zeros, zeros_between

MAX_ORDER = 60
"""Exact tables get slow beyond this."""


class Pade(NamedTuple):
    top: fmpq_poly
    bottom: fmpq_poly
    label: str
    remark: str
    first_pole: float | None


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


def _first_zero(poly: fmpq_poly) -> float | None:
    def search(polys: list[arb_poly]) -> arb | None:
        return next(zeros_between(polys[0], None, None, descending=False), None)

    zero = refine(lambda: with_simple_zeros(search, [arb_poly(poly.numer())], lambda: [poly]), 20, 100)
    return None if zero is None else float(zero)


class Opinion(NamedTuple):
    method: str
    value: arb | None
    remark: str


@dataclass(frozen=True)
class Opinions:
    coefficients: tuple[fmpq, ...]

    @cached_property
    def _plain(self) -> Pade:
        return pade(self.coefficients[: MAX_ORDER + 1])

    @cached_property
    def _borel(self) -> Pade:
        return pade([a / fmpz.fac_ui(n) for n, a in enumerate(self.coefficients[: MAX_ORDER + 1])])

    def at(self, g: arb) -> list[Opinion]:
        return [self.truncation(g), self.pade(g), self.borel_pade(g)]

    def truncation(self, g: arb) -> Opinion:
        terms = [a * g**n for n, a in enumerate(self.coefficients)]
        sizes = {n: abs(term).mid() for n, term in enumerate(terms) if n and self.coefficients[n]}
        stop = min(sizes, key=sizes.__getitem__, default=1)
        remark = f"stops before order {stop}, whose term is {sizes.get(stop, arb(0)).str(2, radius=False)} in size"
        return Opinion("optimal truncation", sum(terms[:stop], arb(0)), remark)

    def pade(self, g: arb) -> Opinion:
        top, bottom, label, remark, pole = self._plain
        if pole is not None and pole <= float(g) * (1 + 1e-12):
            remark = "; ".join(filter(None, (remark, f"it has a pole at g = {pole:.6g}, on the way from 0")))
        value = arb_poly(top)(g) / arb_poly(bottom)(g)
        at_pole = pole is not None and abs(float(g) - pole) <= 1e-12 * pole
        return Opinion(f"Padé {label}", None if at_pole else value, remark)

    def borel_pade(self, g: arb) -> Opinion:
        """∫ e^(−t) B(gt) dt, by partial fractions."""
        top, bottom, label, remark, pole = self._borel
        method = f"Borel–Padé {label}"
        if g.is_zero():
            return Opinion(method, arb(self.coefficients[0]), remark)
        if pole is not None:
            return Opinion(method, None, f"a pole at {pole:.6g} lies on the path of integration")
        whole, rest = divmod(top, bottom)
        total = acb(sum((c * fmpz.fac_ui(n) * g**n for n, c in enumerate(whole.coeffs())), arb(0)))
        for root, multiplicity in bottom.complex_roots():
            near, below = (acb_poly(poly)(acb_poly([root, 1])).coeffs() for poly in (rest, bottom))
            with flint_context(cap=multiplicity):
                laurent = (acb_series(near) / acb_series(below[multiplicity:])).coeffs()
            shift = -root / g
            for j, weight in zip(range(multiplicity, 0, -1), padded(laurent, multiplicity, acb(0)), strict=True):
                total += weight * shift ** (1 - j) * shift.exp() * shift.expint(j) / g**j
        return Opinion(method, total.real, remark)
