"""Least-squares laws for the error against the order."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

LAWS = {"N^(1/3)": 1 / 3, "√N": 1 / 2, "N": 1.0}
_LEAST_POWER, _MOST_POWER = 0.05, 2.0
_FEWEST_FOR_A_POWER = 8


@dataclass(frozen=True)
class Fit:
    """log10 |error| = intercept + slope·N^power, by ordinary least squares in double precision.

    Attributes:
        power: the power of N against which the line is straight.
        intercept: the value of the line at N = 0.
        slope: its slope, in decades for each unit of N^power.
        intercept_error: the standard error of the intercept.
        slope_error: the standard error of the slope.
        rms_residual: the root mean square of the residuals, in decades.
        residuals: how far each fitted order lies above the line.
    """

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
    """Return the fit with its standard errors, or None for fewer than three points."""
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


class FreeFit(NamedTuple):
    """The fit in which the power of N is fitted too.

    Attributes:
        fit: the line at the best power.
        power_error: the standard error of that power. The residuals oscillate, so it is a guide only.
    """

    fit: Fit
    power_error: float


def fit_power(orders: Sequence[int], log_errors: Sequence[float]) -> FreeFit | None:
    """Return the fit in which the power of N is chosen too, so that the residuals are least.

    Return None for too few points, or if the best power lies at an end of the range that is tried.
    """
    if len(orders) < _FEWEST_FOR_A_POWER:
        return None

    def at(power: float) -> Fit:
        fit = fit_law(orders, log_errors, power)
        assert fit
        return fit

    low, high = _LEAST_POWER, _MOST_POWER
    while high - low > 1e-5:  # a ternary search, since SciPy takes longer to import than a sweep takes to run
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if at(left).rms_residual < at(right).rms_residual else (left, high)
    best = at(round((low + high) / 2, 4))
    if not _LEAST_POWER < best.power < _MOST_POWER:
        return None
    # A change of the power shows only as far as another slope and intercept cannot make up for it.
    derivative = fit_law(orders, [best.slope * n**best.power * math.log(n) for n in orders], best.power)
    if not (derivative and derivative.rms_residual):
        return None
    return FreeFit(best, best.rms_residual / derivative.rms_residual / math.sqrt(len(orders) - 3))
