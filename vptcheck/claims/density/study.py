"""The computations that the density claims and their figures share."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from flint import fmpq

from vptcheck.claims.model import Estimate
from vptcheck.core.errors import NoResultError
from vptcheck.dynamics import reference
from vptcheck.dynamics.approximation import Density, cumulant, surface
from vptcheck.dynamics.branches import Branch, continuous_branches
from vptcheck.dynamics.critical import CriticalPoint, Equations, critical_points
from vptcheck.dynamics.evolution import variational
from vptcheck.dynamics.model import Array, Model
from vptcheck.dynamics.switching import moment_distances, scan_times, switch_time


class Scenario(NamedTuple):
    title: str
    model: Model
    rule: str
    times: tuple[float, ...]
    shown: tuple[float, ...]


_WEAK = Model(g=0.1, gamma=-1, sigma=0.1)
SCENARIOS = {
    "single": Scenario(
        "single well",
        Model(g=1, gamma=0.1, sigma=0.1),
        "largest",
        (0.01, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20),
        (0.1, 0.5, 1, 2, 20),
    ),
    "strong": Scenario(
        "strong double well",
        Model(g=10, gamma=-1, sigma=0.1),
        "largest",
        (0.01, 0.05, 0.1, 0.15, 0.19, 0.23, 0.28, 0.35, 0.5, 0.7, 1, 2, 3),
        (0.05, 0.1, 0.23, 0.5, 3),
    ),
    "weak": Scenario(
        "weak double well",
        _WEAK,
        "switch",
        tuple(sorted({0.05, 1.2, 1.7, 2.6, 12, 20, *scan_times(_WEAK)})),
        (0.5, 1.2, 1.7, 2.6, 4, 20),
    ),
}
ORDER_TIME = 0.23
ORDERS = {"largest": tuple(range(1, 11)), "pade": (2, 3, 4, 5, 6, 7, 8, 10, 12, 16)}
PADE_TIMES = (0.5, 1.2, 2.6, 4, 6, 12)


def estimate(distance: float) -> Estimate:
    """A distance, whose quadrature over kinks and jumps is good to about a percent."""
    return Estimate(distance, max(distance / 100, 1e-10))


class DensityStudy:
    def __init__(self) -> None:
        self.profile: Callable[..., reference.Profile] = cache(self._profile)
        self._densities: Callable[..., Density] = cache(self._density)
        self.critical: Callable[[int], CriticalPoint] = cache(self._critical)

    def _profile(self, name: str, t: float) -> reference.Profile:
        return reference.solve(SCENARIOS[name].model, [t])[0]

    def density(self, name: str, t: float, rule: str | None = None, order: int = 1) -> Density:
        """`rule` defaults to the paper's choice for the scenario, and may also be "cumulant"."""
        return self._densities(name, t, rule or SCENARIOS[name].rule, order)

    def _density(self, name: str, t: float, rule: str, order: int) -> Density:
        model = SCENARIOS[name].model
        if rule == "cumulant":
            return cumulant(model, order, t)
        return variational(model, order, t, rule)

    def _critical(self, derivative: int) -> CriticalPoint:
        """The earliest one of the weak double well."""
        return critical_points(Equations(fmpq(1, 10), fmpq(-1), fmpq(1, 10), fmpq(1), derivative), 12).points[0]

    def distance(self, name: str, t: float, rule: str | None = None, order: int = 1) -> float:
        return self.density(name, t, rule, order).distance(self.profile(name, t))

    def distances(self, name: str, rule: str | None = None) -> dict[float, float]:
        """At the scenario's times, for as long as the density exists."""
        found = {}
        for t in SCENARIOS[name].times:
            try:
                found[t] = self.distance(name, t, rule)
            except NoResultError:
                break
        return found

    def by_order(self, rule: str) -> dict[int, float]:
        return {order: self.distance("strong", ORDER_TIME, rule, order) for order in ORDERS[rule]}

    @cached_property
    def weak_well_by_pade(self) -> dict[float, float]:
        return {t: self.distance("weak", t, "pade", 8) for t in PADE_TIMES}

    def derivative_on_grid(self, t: float, derivative: int, x: Array, kappa: Array) -> Array:
        """[κ, x], in the weak double well."""
        coefficients = surface(_WEAK, 1, t, _WEAK.extent(t)[1]).coefficients(kappa, derivative)
        return np.polynomial.polynomial.polyval(x, coefficients)

    def named_zeros(self, t: float, derivative: int, x: float) -> list[tuple[str, float]]:
        (zeros,) = surface(_WEAK, 1, t, _WEAK.extent(t)[1]).zeros(np.array([x]), derivative)
        return [(Branch(derivative, rank).name, zeros[rank]) for rank in range(derivative)]

    def unbroken(self, t: float, derivative: int) -> list[str]:
        reach = _WEAK.extent(t)[1]
        return continuous_branches(surface(_WEAK, 1, t, reach), derivative, np.linspace(0, reach, 401))

    def switch_time(self, power: int) -> float:
        return switch_time(_WEAK, 1, power)

    @cached_property
    def moment_distances(self) -> dict[float, tuple[float, ...]]:
        times = {*scan_times(_WEAK), *map(self.switch_time, (2, 4, 6))}
        return {t: moment_distances(_WEAK, 1, t) for t in sorted(times)}
