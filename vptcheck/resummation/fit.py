"""Least-squares laws for the error against the order."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

LAWS = {"N^(1/3)": 1 / 3, "√N": 1 / 2, "N": 1.0}


@dataclass(frozen=True)
class Fit:
    """log10 |error| = intercept + slope·N^power, by ordinary least squares in double precision."""

    power: float
    intercept: float
    slope: float
    intercept_error: float
    slope_error: float
    rms_residual: float
    residuals: tuple[float, ...]

    def __call__(self, order: float) -> float:
        return self.intercept + self.slope * order**self.power

    def __repr__(self) -> str:
        return f"Fit({self.intercept:.6g} {self.slope:+.6g} N^{self.power:.3g})"

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "residuals": list(self.residuals)}


def fit_law(orders: Sequence[int], log_errors: Sequence[float], power: float = 1 / 2) -> Fit | None:
    """The fit with its standard errors, or None for fewer than three points."""
    count = len(orders)
    if count < 3:
        return None
    xs = [order**power for order in orders]
    slope, intercept = statistics.linear_regression(xs, log_errors)
    residuals = tuple(y - intercept - slope * x for x, y in zip(xs, log_errors, strict=True))
    squares, mean = math.fsum(r * r for r in residuals), statistics.fmean(xs)
    slope_error = math.sqrt(squares / (count - 2) / math.fsum((x - mean) ** 2 for x in xs))
    intercept_error = slope_error * math.sqrt(statistics.fmean(x * x for x in xs))
    return Fit(
        power=power,
        intercept=intercept,
        slope=slope,
        intercept_error=intercept_error,
        slope_error=slope_error,
        rms_residual=math.sqrt(squares / count),
        residuals=residuals,
    )
