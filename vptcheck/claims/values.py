"""What a check computes, in the form in which it is stored, shown and compared."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from vptcheck.numerics.ball import Ball

Evidence = Literal["exact", "enclosure", "numerical"]
"""From the strongest to the weakest."""

ROUNDING_OF_A_FLOAT = 1e-13
"""The relative error that a bare float is taken to have: that of some hundred operations."""


@dataclass(frozen=True, order=True)
class Estimate:
    """A floating-point value with an estimate of its error. Estimates are ordered by their values.

    Attributes:
        value: the number.
        error: how far off it may be; not negative.
    """

    value: float
    error: float

    def over(self, other: "Estimate") -> "Estimate":
        ratio = self.value / other.value
        return Estimate(ratio, (self.error + abs(ratio) * other.error) / abs(other.value))

    def minus(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value - other.value, self.error + other.error)

    def rounded(self) -> "Estimate":
        """Cut at the first digit of the error: later digits mean nothing, and differ between machines.

        >>> Estimate(0.0123456, 1.2e-4).rounded()
        Estimate(value=0.0123, error=0.0002)
        """
        if not (math.isfinite(self.value) and 0 <= self.error < math.inf):
            raise ValueError(f"{self.value} ± {self.error} is not a finite number with an error")
        if self.error == 0:
            return Estimate(float(self.value), 0.0)
        places = -math.floor(math.log10(self.error) + 1e-9)
        error = math.ceil(self.error * 10**places + 0.5 - 1e-9) / 10**places  # half a unit for the rounding
        return Estimate(round(float(self.value), places) + 0.0, round(error, places))


@dataclass(frozen=True)
class Value:
    """One computed quantity. Only a numerical one has an `error`."""

    name: str
    kind: Evidence
    value: str | float
    error: float | None = None

    @classmethod
    def of(cls, name: str, value: object) -> "Value":
        if isinstance(value, float):
            value = Estimate(value, abs(value) * ROUNDING_OF_A_FLOAT)
        if isinstance(value, Estimate):
            rounded = value.rounded()
            return cls(name, "numerical", rounded.value, rounded.error)
        return cls(name, "enclosure" if isinstance(value, Ball) else "exact", str(value))

    @property
    def text(self) -> str:
        return str(self.value) if self.error is None else f"{self.value:.15g} ± {self.error:g}"

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None}


def values_text(values: tuple[Value, ...]) -> str:
    return "; ".join(f"{value.name}: {value.text}" for value in values)
