"""The parameters of one initial value problem."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def at_points(coefficients: Array, x: Array) -> Array:
    """[n, i, j]: the polynomial Σ_k coefficients[n, k, j] x[i]^k.

    A matrix product would round each point according to how many others there are.
    """
    return np.einsum("ik,nkj->nij", np.polynomial.polynomial.polyvander(x, coefficients.shape[1] - 1), coefficients)


@dataclass(frozen=True)
class Model:
    """∂P/∂t = ∂/∂x [(γx + gx³) P] + D ∂²P/∂x², from a Gaussian of mean μ and width σ."""

    g: float
    gamma: float
    sigma: float
    D: float = 1.0
    mu: float = 0.0

    def drift(self, x: Array) -> Array:
        return -x * (self.gamma + self.g * x * x)

    def potential(self, x: Array) -> Array:
        return x * x * (self.gamma / 2 + self.g * x * x / 4) / self.D

    def reach(self, height: float) -> float:
        """The x > 0 at which the potential is `height` above its minimum; infinite if it does not confine."""
        energy = height * self.D
        if self.gamma > 0:
            return math.sqrt(4 * energy / (self.gamma + math.sqrt(self.gamma**2 + 4 * self.g * energy)))
        return math.sqrt((2 * math.sqrt(self.g * energy) - self.gamma) / self.g) if self.g else math.inf

    def flow(self, x: float, t: float) -> float:
        """Where the drift alone carries x in the time t."""
        rate = max(2 * self.gamma * t, -600.0)
        elapsed = 2 * t if rate == 0 else -math.expm1(-rate) / self.gamma
        return x * math.exp(-rate / 2) / math.sqrt(1 + self.g * x * x * elapsed)

    def extent(self, t: float, sigmas: float = 8.0) -> tuple[float, float]:
        """An interval that holds the density at time t, from the parameters alone.

        The cubic drift only contracts, so noise spreads no further than it does for g = 0, and it does not
        climb far up the potential.
        """
        rate = max(2 * self.gamma * t, -600.0)
        noise = sigmas * math.sqrt(2 * self.D * t * (-math.expm1(-rate) / rate if rate else 1.0))
        edges = []
        for side in (-1, 1):
            carried = side * self.flow(self.mu + side * sigmas * self.sigma, t)
            centre = max(side * self.flow(self.mu, t), 0)
            confined = centre + math.hypot(max(carried - centre, 0), self.reach(sigmas**2 / 2))
            edges.append(side * min(carried + noise, confined))
        return edges[0], edges[1]

    @property
    def time_scale(self) -> float:
        """The shorter of the linear and the nonlinear relaxation time."""
        return 1 / max(abs(self.gamma), math.sqrt(self.g * self.D))
