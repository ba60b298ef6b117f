"""A computed quantity against a limit that has a reason, and how much room there is between the two."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from vptcheck.claims.values import Estimate
from vptcheck.numerics.ball import Ball

Quantity = Ball | Estimate | Fraction


class Limit(NamedTuple):
    """A positive threshold, and where it comes from."""

    value: Fraction | float
    reason: str


@dataclass(frozen=True)
class Margin:
    """`value` is the end of the quantity's interval that is nearer to failing.

    `holds` is None if the limit lies inside that interval.
    """

    name: str
    side: str
    value: float
    limit: float
    reason: str
    holds: bool | None

    @property
    def factor(self) -> float | None:
        """By how much the value or the limit could change before they meet. Below 1 the test fails."""
        if self.value <= 0:
            return None
        return _short(self.limit / self.value if self.side == "below" else self.value / self.limit)

    @property
    def text(self) -> str:
        test = f"{self.name}: {self.value:.3g}, which must be {self.side} {self.limit:.3g} ({self.reason})."
        if self.holds is None:
            return f"{test} Too close to call."
        if not self.holds:
            return f"{test} It is not."
        return f"{test} Margin: ×{self.factor:g}." if self.factor else test

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"value": _short(self.value), "limit": _short(self.limit), "factor": self.factor}


def _short(number: float) -> float:
    return float(f"{number:.3g}")


def _interval(quantity: Quantity) -> tuple[Fraction, Fraction]:
    if isinstance(quantity, Fraction):
        return quantity, quantity
    if isinstance(quantity, Ball):
        return quantity.lower, quantity.upper
    rounded = quantity.rounded()
    value, error = Fraction(str(rounded.value)), Fraction(str(rounded.error))
    return value - error, value + error


def _decided(passes: bool, fails: bool) -> bool | None:
    return passes if passes or fails else None


def below(name: str, quantity: Quantity, limit: Limit) -> Margin:
    """The size of `quantity` must be under the limit."""
    low, high = _interval(quantity)
    return _size_below(name, low, high, limit)


def _size_below(name: str, low: Fraction, high: Fraction, limit: Limit) -> Margin:
    least, most = max(low, -high, Fraction(0)), max(-low, high)
    holds = _decided(most < limit.value, least >= limit.value)
    return Margin(name, "below", float(most), float(limit.value), limit.reason, holds)


def above(name: str, quantity: Quantity, limit: Limit) -> Margin:
    low, high = _interval(quantity)
    holds = _decided(low > limit.value, high <= limit.value)
    return Margin(name, "above", float(low), float(limit.value), limit.reason, holds)


def rounds_to(name: str, printed: str, computed: Quantity) -> Margin:
    """Every digit of a printed decimal must be right."""
    claimed, (low, high) = Ball.parse(printed), _interval(computed)
    middle = (claimed.lower + claimed.upper) / 2
    half_unit = Limit(claimed.upper - middle, "half a unit of the last printed digit")
    return _size_below(f"gap to the printed {name}", low - middle, high - middle, half_unit)
