"""A computed quantity against a limit that has a reason, and how much room there is between the two."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from vptcheck.claims.values import ROUNDING_OF_A_FLOAT, Estimate
from vptcheck.numerics.ball import Ball

Computed = Ball | Estimate | Fraction | float

HALF_A_UNIT = "half a unit of the last printed digit"


class Limit(NamedTuple):
    """A threshold.

    Attributes:
        value: a positive number.
        reason: where it comes from.
    """

    value: Fraction | float
    reason: str


@dataclass(frozen=True)
class Margin:
    """One test.

    Attributes:
        name: of the quantity.
        side: "below" or "above".
        value: the end of the quantity's interval that is nearer to failing.
        limit: the threshold.
        reason: where the threshold comes from.
        holds: None if the threshold lies inside the interval.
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


def interval(quantity: Computed) -> tuple[Fraction, Fraction]:
    if isinstance(quantity, Ball):
        return quantity.lower, quantity.upper
    if isinstance(quantity, float):
        quantity = Estimate(quantity, abs(quantity) * ROUNDING_OF_A_FLOAT)
    if not isinstance(quantity, Estimate):
        return Fraction(quantity), Fraction(quantity)
    rounded = quantity.rounded()
    value, error = Fraction(str(rounded.value)), Fraction(str(rounded.error))
    return value - error, value + error


def _decided(passes: bool, fails: bool) -> bool | None:
    return passes if passes or fails else None


def _sizes(low: Fraction, high: Fraction) -> tuple[Fraction, Fraction]:
    """The least and the greatest size in an interval."""
    return max(low, -high, Fraction(0)), max(-low, high)


def below(name: str, quantity: Computed, limit: Limit) -> Margin:
    """The size of `quantity`, which the report calls `name`, must be under the `limit`.

    >>> below("gap", Fraction(1, 400), Limit(0.01, "one per cent")).text
    'gap: 0.0025, which must be below 0.01 (one per cent). Margin: ×4.'
    """
    least, most = _sizes(*interval(quantity))
    holds = _decided(most < limit.value, least >= limit.value)
    return Margin(name, "below", float(most), float(limit.value), limit.reason, holds)


def above(name: str, quantity: Computed, limit: Limit) -> Margin:
    """`quantity`, which the report calls `name`, must exceed the `limit`.

    >>> above("gain", Estimate(1.1, 0.2), Limit(1, "no gain")).holds is None
    True
    """
    low, high = interval(quantity)
    holds = _decided(low > limit.value, high <= limit.value)
    return Margin(name, "above", float(low), float(limit.value), limit.reason, holds)


def near(name: str, low: Fraction, high: Fraction, printed: Fraction, limit: Limit) -> Margin:
    """An interval must lie within the limit of a printed number. A tie may have been rounded either way."""
    least, most = _sizes(low - printed, high - printed)
    holds = _decided(most <= limit.value, least >= limit.value)
    return Margin(f"gap to the printed {name}", "below", float(most), float(limit.value), limit.reason, holds)


def rounds_to(name: str, printed: str, computed: Computed) -> Margin:
    """Every digit of the decimal `printed` must be that of `computed`, which the report calls `name`.

    >>> rounds_to("third", "0.333", Fraction(1, 3)).holds, rounds_to("third", "0.334", Fraction(1, 3)).holds
    (True, False)
    """
    claimed = Ball.parse(printed)
    unit = Fraction(10) ** claimed.exponent
    return near(name, *interval(computed), claimed.mantissa * unit, Limit(unit / 2, HALF_A_UNIT))
