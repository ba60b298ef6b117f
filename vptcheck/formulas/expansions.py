"""Expansions with exact coefficients and a bounded remainder, which hold for all 0 < t ≤ h.

No ball can show that a function is positive right up to a zero, or to a pole, or to infinity. An expansion can: its
leading terms cancel exactly, and the first that is left outweighs all the others.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, fmpq

from vptcheck.formulas.constants import exact_sign, real_ball
from vptcheck.formulas.scales import ONE, Scale, largest_first
from vptcheck.numerics.powers import power_by_squaring
from vptcheck.numerics.precision import Undecided


class TooShort(Exception):
    """The remainder hides what is sought, so it takes more terms. The argument is the scale of that remainder."""


class AsymptoticSeries(NamedTuple):
    """The function is the sum of the terms, plus the scale of the remainder times a number in its ball."""

    terms: tuple[tuple[Scale, Any], ...] = ()
    """Each with its exact coefficient, the largest first."""
    remainder: tuple[Scale, arb] | None = None

    @property
    def is_zero(self) -> bool:
        return not self.terms and self.remainder is None

    @property
    def scale(self) -> Scale:
        """The scale that bounds the size of the function."""
        return self.terms[0][0] if self.terms else self.remainder[0] if self.remainder else ONE

    @property
    def constant(self) -> Any:
        return dict(self.terms).get(ONE, sp.S.Zero)

    @property
    def limit(self) -> Any:
        """The limit of the function, or None unless it is known exactly and finite."""
        is_known = self.scale.growth <= 0 and not (self.remainder and self.remainder[0].growth >= 0)
        return self.constant if is_known else None

    @property
    def in_balls(self) -> list[tuple[Scale, arb]]:
        return [(scale, real_ball(each)) for scale, each in self.terms] + ([self.remainder] if self.remainder else [])

    def scaled(self, factor: Scale) -> "AsymptoticSeries":
        terms = tuple((scale.times(factor), each) for scale, each in self.terms)
        return AsymptoticSeries(terms, self.remainder and (self.remainder[0].times(factor), self.remainder[1]))

    def values(self, h: fmpq) -> arb:
        """Return a ball that holds all values of a bounded function."""
        return sum((ball * scale.bounded(h) for scale, ball in self.in_balls), arb())

    def sign(self, h: fmpq) -> int:
        """Return the sign that the function has throughout, or raise Undecided if h is too large."""
        if self.is_zero:
            return 0
        factor = self.scaled(self.scale.to_the(-1)).values(h)
        if factor.contains(0):
            raise Undecided("the leading term does not yet dominate") if self.terms else TooShort(self.scale)
        return 1 if factor > 0 else -1


def constant(number: Any) -> AsymptoticSeries:
    return AsymptoticSeries(((ONE, number),) if number != 0 else ())


def somewhere_in(ball: arb) -> AsymptoticSeries:
    return AsymptoticSeries((), (ONE, ball))


@dataclass(frozen=True)
class Arithmetic:
    """Sums and products for 0 < t ≤ h, which keep `length` terms and move the others into the remainder."""

    h: fmpq
    length: int

    def collected(self, terms: list[tuple[Scale, Any]], remainders: list[tuple[Scale, arb]]) -> AsymptoticSeries:
        parts: dict[Scale, list[Any]] = {}
        for scale, each in terms:
            parts.setdefault(scale, []).append(each)
        remainders = [(scale, ball) for scale, ball in remainders if not ball.is_zero()]
        floor = largest_first([scale for scale, _ in remainders])[0] if remainders else None
        kept: list[tuple[Scale, Any]] = []
        is_cut = False
        for scale in largest_first(parts):
            is_cut = is_cut or len(kept) == self.length or (floor is not None and scale.over(floor).growth <= 0)
            total = sp.Add(*parts[scale])
            if not is_cut and not total.is_Rational:
                total = sp.expand(total)
                is_cut = (sign := exact_sign(total) if real_ball(total).contains(0) else 1) is None
                total = total if sign != 0 else sp.S.Zero
            if total != 0:
                remainders.append((scale, real_ball(total))) if is_cut else kept.append((scale, total))
        if not remainders:
            return AsymptoticSeries(tuple(kept))
        top = largest_first([scale for scale, _ in remainders])[0]
        ball = sum((ball * scale.over(top).bounded(self.h) for scale, ball in remainders), arb())
        return AsymptoticSeries(tuple(kept), (top, ball))

    def sum(self, *parts: AsymptoticSeries) -> AsymptoticSeries:
        terms = [term for part in parts for term in part.terms]
        return self.collected(terms, [part.remainder for part in parts if part.remainder])

    def difference(self, first: AsymptoticSeries, second: AsymptoticSeries) -> AsymptoticSeries:
        return self.sum(first, self.product(constant(sp.S.NegativeOne), second))

    def product(self, first: AsymptoticSeries, second: AsymptoticSeries) -> AsymptoticSeries:
        terms, remainders = [], []
        for i, (scale, each) in enumerate(first.terms):
            for j, (other_scale, other) in enumerate(second.terms):
                if i + j <= self.length:
                    terms.append((scale.times(other_scale), each * other))
                else:  # so far down, it is not worth exact arithmetic
                    remainders.append((scale.times(other_scale), real_ball(each) * real_ball(other)))
        for remainder, rest in ((first.remainder, second), (second.remainder, AsymptoticSeries(first.terms))):
            if remainder and not rest.is_zero:
                factor = rest.scaled(rest.scale.to_the(-1)).values(self.h)
                remainders.append((remainder[0].times(rest.scale), remainder[1] * factor))
        return self.collected(terms, remainders)

    def whole_power(self, base: AsymptoticSeries, exponent: int) -> AsymptoticSeries:
        return power_by_squaring(base, exponent, self.product)


def exponent_of(number: Any) -> Fraction | None:
    return Fraction(int(number.p), int(number.q)) if number.is_Rational else None
