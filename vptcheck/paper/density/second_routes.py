"""The density by routes that share no code with `dynamics`."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from scipy.interpolate import BarycentricInterpolator
from scipy.linalg import expm

import vptcheck
from vptcheck.dynamics.model import Array
from vptcheck.paper import checks
from vptcheck.paper.recursion.table import TABLE_II
from vptcheck.paper.routes import brownian, mp, real

Problem = dict[str, Any]
"""g, gamma, sigma, D, mu and t, as decimal strings."""

_NODES = 128  # enough for 1e-12; more would only add rounding


def chebyshev_generator(drift: Callable[[Array], Array], D: float, half_width: float) -> tuple[Array, Array]:
    """Chebyshev points, and the Fokker–Planck operator on the inner ones, with P = 0 at ±half_width."""
    x = half_width * np.cos(np.pi * np.arange(_NODES + 1) / _NODES)
    weights = (-1.0) ** np.arange(_NODES + 1)
    weights[[0, -1]] /= 2
    first = np.outer(1 / weights, weights) / (x[:, None] - x + np.eye(_NODES + 1))
    first -= np.diag(first.sum(axis=1))
    return x, (D * first @ first - first * drift(x))[1:-1, 1:-1]


def propagated(x: Array, generator: Array, sigma: float, mu: float, t: float) -> Callable[[Array], Array]:
    start = np.exp(-((x - mu) ** 2) / (2 * sigma**2)) / (sigma * np.sqrt(2 * np.pi))
    return BarycentricInterpolator(x, np.pad(expm(t * generator) @ start[1:-1], 1))


def by_chebyshev(problem: Problem, half_width: float) -> Callable[[Array], Array]:
    """The solution for the cubic drift, by collocation."""
    g, gamma, sigma, D, mu, t = (float(problem[name]) for name in ("g", "gamma", "sigma", "D", "mu", "t"))
    return propagated(*chebyshev_generator(lambda x: -gamma * x - g * x**3, D, half_width), sigma, mu, t)


def log_gaussian(problem: Problem, x: Any, damping: Any) -> Any:
    D, sigma, t, mu = (real(problem[name]) for name in ("D", "sigma", "t", "mu"))
    mean, variance = brownian(D, damping, sigma, t, mu)
    return -((x - mean) ** 2) / (2 * variance) - mp.log(2 * mp.pi * variance) / 2


@cache
def _printed_p1() -> Callable[..., Any]:
    p1 = sum(row * checks.x**k * checks.mu**l for (k, l), row in TABLE_II.items())
    symbols = (checks.x, checks.gamma, checks.D, checks.sigma, checks.t, checks.mu)
    return sp.lambdify(symbols, p1, [{"exp": mp.exp, "mpf": mp.mpf}, "mpmath"], cse=True)


def first_order(problem: Problem, x: Any, kappa: Any) -> Any:
    """p⁽¹⁾(x, t; κ), from the printed Table II."""
    g, gamma, D, sigma, t, mu = (real(problem[name]) for name in ("g", "gamma", "D", "sigma", "t", "mu"))
    slope = mp.diff(lambda damping: log_gaussian(problem, x, damping), kappa)
    return log_gaussian(problem, x, kappa) + (gamma - kappa) * slope + g * _printed_p1()(x, kappa, D, sigma, t, mu)


def re_expanded(problem: Problem, order: int, kappa: Any) -> list[Any]:
    """The terms of p⁽ᴺ⁾ beyond the Gaussian's as a polynomial in x, from the exact Taylor coefficients of β."""
    g, gamma, mu = (real(problem[name]) for name in ("g", "gamma", "mu"))
    point = {name: problem[name] for name in ("D", "sigma", "t")}
    values: Any = vptcheck.coeffs("beta", order, **point, gamma=kappa, taylor=order - 1, cache=False)
    powers = [mp.zero] * (2 * order + 3)
    for (n, k, l), series in values.taylor.items():
        powers[k] += g**n * mu**l * mp.polyval([real(c) for c in series[order - n :: -1]], gamma - kappa)
    return powers[::-1]


def any_order(problem: Problem, order: int, x: Any, kappa: Any) -> Any:
    """p⁽ᴺ⁾(x, t; κ)."""
    gaussian = mp.taylor(lambda damping: log_gaussian(problem, x, damping), kappa, order)
    shift = real(problem["gamma"]) - kappa
    return mp.polyval(gaussian[::-1], shift) + mp.polyval(re_expanded(problem, order, kappa), x)
