"""Normalized densities from the series."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from itertools import pairwise

import numpy as np
from flint import fmpq
from numpy.polynomial import Polynomial
from scipy.special import exprel, logsumexp

from vptcheck.core.errors import NoResultError
from vptcheck.dynamics.in_doubles import InDoubles, Masses, Points, Reference, Samples
from vptcheck.dynamics.model.drift import MOST_GROWTH, Array
from vptcheck.dynamics.model.problem import Problem
from vptcheck.dynamics.results.density import Snapshot
from vptcheck.dynamics.series.branches import Branch, first_jump, ranked_zero
from vptcheck.dynamics.series.pade_rule import PadeRule
from vptcheck.dynamics.series.surface import Surface
from vptcheck.dynamics.series.trial import Trial
from vptcheck.recursion.evaluation import Parameters
from vptcheck.recursion.orders import exact_orders
from vptcheck.recursion.values import evaluate

Exponent = Callable[[Array], tuple[Array, Array]]
"""A function that returns ln P before normalization, and κ, at each x."""

_POINTS = 401
_NEGLIGIBLE_LOG = -23.0  # 1e-10 of the peak


@dataclass(frozen=True)
class Density(InDoubles):
    """A density that is normalized over the whole line, and sampled on an even grid that holds the true one."""

    grid: Array
    values: Array
    kappa: Array
    exponent: Exponent
    log_mass: float
    notes: tuple[str, ...] = ()
    error_estimate: float = 0.0
    """The rule's own measure of its error, if it has one."""
    centre: str | None = None
    beyond_the_grid: Masses | None = None
    """A rule for the whole line, where the grid may not hold the density."""

    def at(self, x: Array) -> tuple[Array, Array]:
        """Return the density and κ."""
        log, kappa = self.exponent(x)
        return np.exp(log - self.log_mass), kappa

    def masses(self, _: float) -> Masses:
        return self.beyond_the_grid or Masses(self.grid, self.values * (self.grid[1] - self.grid[0]))

    def integral(self, values: Array) -> float:
        return float(values.sum() * (self.grid[1] - self.grid[0]))

    def samples(self, reference: Reference) -> Samples:
        outside = max(0.0, 1 - self.integral(self.values))
        return Samples(self.grid - reference.origin, self.grid[1] - self.grid[0], self.values, outside)

    def read(self, points: Points) -> Snapshot:
        values, kappa = self.at(points.x)
        notes = self.notes
        if np.isnan(kappa).any():
            notes += (f"the density is given as 0 outside [{self.grid[0]:.4g}, {self.grid[-1]:.4g}]",)
        kappas = tuple(None if np.isnan(value) else float(value) for value in kappa)
        return Snapshot(t=points.t, x=points.x, density=values, kappa=kappas, notes=notes, centre=self.centre)


def refined(exponent: Exponent, grid: Array, most_points: int = 13_000, tolerance: float = 1e-9) -> Density:
    """Return the normalized density.

    The spacing of the grid is halved until the mass settles, which a jump in κ or a narrow peak delays.
    """
    log, kappa = exponent(grid)
    while True:
        if not np.isfinite(log.max()) or np.isnan(log).any():
            raise NoResultError("the series overflows double precision here; try a lower order")
        change = abs(logsumexp(log[::2]) + np.log(2) - logsumexp(log))
        if change < tolerance or 2 * len(grid) > most_points:
            break
        middles = (grid[1:] + grid[:-1]) / 2
        places = np.arange(1, len(grid))
        new_log, new_kappa = exponent(middles)
        grid, log, kappa = (
            np.insert(old, places, new) for old, new in ((grid, middles), (log, new_log), (kappa, new_kappa))
        )
    log_mass = float(logsumexp(log) + np.log(grid[1] - grid[0]))
    notes = (f"the normalization is good to about {change:.0e} only",) if change > 1e-6 else ()
    return Density(grid, np.exp(log - log_mass), kappa, exponent, log_mass, notes)


def _noted(density: Density, note: str) -> Density:
    return replace(density, notes=(note, *density.notes))


def _decays(density: Density) -> bool:
    return bool(max(density.values[0], density.values[-1]) < np.exp(_NEGLIGIBLE_LOG) * density.values.max())


def mirrored(model: Problem, exponent: Exponent) -> Exponent:
    """Return the exponent in a form that evaluates an even density only once for each |x|."""

    def even(x: Array) -> tuple[Array, Array]:
        distinct, places = np.unique(np.abs(x), return_inverse=True)
        log, kappa = exponent(distinct)
        return log[places], kappa[places]

    return even if model.is_even else exponent


def even_grid(low: float, high: float, points: int = _POINTS) -> Array:
    """Return an even grid, which is exactly symmetric if its ends are."""
    return (low + high) / 2 + (high - low) / (points - 1) * np.arange(-(points // 2), points // 2 + 1)


@lru_cache(maxsize=48)
def surface(model: Problem, order: int, t: float, x_reach: float) -> Surface:
    return Surface(model, order, t, x_reach)


def _on_branch(near: Surface, branch: Branch, x: Array) -> tuple[Array, Array]:
    """Return the values on a branch of zeros.

    A point beyond the reach of `near` takes a surface that is wide enough for it, whatever the other points are.
    """
    doublings = np.ceil(np.log2(np.maximum(np.abs(x) / near.x_reach, 1)))
    log, kappa = np.empty(len(x)), np.empty(len(x))
    for count in np.unique(doublings):
        chosen = doublings == count
        wide = surface(near.model, near.order, near.t, near.x_reach * 2**count)
        kappa[chosen] = ranked_zero(wide, branch, x[chosen])
        log[chosen] = wide(x[chosen], kappa[chosen])
    return log, kappa


def at_zero(model: Problem, order: int, t: float, branch: Branch, unbroken: bool) -> Density:
    """Return the density of Eq. (83) with κ on a branch.

    If `unbroken`, a jump between branches is an error, and otherwise a note.
    """
    for sigmas in (8, 16, 32):
        grid = even_grid(*model.extent(t, sigmas))
        near = surface(model, order, t, float(np.abs(grid).max()))

        density = refined(mirrored(model, partial(_on_branch, near, branch)), grid)
        jump = first_jump(near, branch, density.grid, density.kappa)
        if jump is not None and unbroken:
            raise NoResultError(
                f"at t = {t:g} the branch {branch.name} ends near x = {jump:.4g}, where it meets another; "
                "take a larger zero or a higher derivative"
            )
        if _decays(density):
            return density if jump is None else _noted(density, f"κ jumps to another branch near x = {jump:.4g}")
    raise NoResultError(f"at t = {t:g} the density of this zero does not decay in x, so it cannot be normalized")


def by_pade(trial: Trial, order: int) -> Density:
    low, high = trial.model.extent(trial.t)
    pade = PadeRule(trial, order, even_grid(low, high, _POINTS // 2 + 1))
    rule = mirrored(trial.model, pade)

    def exponent(x: Array) -> tuple[Array, Array]:
        inside = (x >= low - 1e-9 * (high - low)) & (x <= high + 1e-9 * (high - low))
        log, kappa = np.full(len(x), -np.inf), np.full(len(x), np.nan)
        if inside.any():
            log[inside], kappa[inside] = rule(x[inside])
        return log, kappa

    density = refined(exponent, even_grid(low, high), most_points=1700, tolerance=1e-8)  # each point is costly
    density = replace(density, error_estimate=pade.error_estimate)
    if _decays(density):
        return density
    return _noted(density, f"the approximant is not small at the ends of [{low:.4g}, {high:.4g}], where it is cut off")


def _brownian(model: Problem, t: float) -> tuple[float, Polynomial]:
    """Return the mean, and ln P_γ in the distance from it: in x itself a narrow peak far out would cancel."""
    rate = max(2 * model.gamma * t, -MOST_GROWTH)
    variance = model.sigma**2 * np.exp(-rate) + 2 * model.D * t * exprel(-rate)
    return model.mu * np.exp(-rate / 2), Polynomial([-np.log(2 * np.pi * variance) / 2, 0, -0.5 / variance])


def cumulant(model: Problem, order: int, t: float, use_cache: bool = False) -> Density:
    """Return the plain series of ln P.

    It uses the exact β, since its normalization hangs on the signs of tiny coefficients.
    """
    mean, log = _brownian(model, t)
    if model.g and t:
        point = Parameters.checked(model.D, model.gamma, model.sigma, t)
        values = evaluate("beta", exact_orders("beta", order, model.mu == 0, use_cache), point, fmpq(), 1, 17)
        terms = np.zeros(2 * order + 3)
        for (n, k, l), (value,) in values.taylor.items():
            terms[k] += model.g**n * model.mu**l * float(value)
        if values[order, 2 * order + 2, 0].mantissa > 0:
            raise NoResultError(
                f"at t = {t:g} the cumulant series of order {order} cannot be normalized: its power "
                f"x^{2 * order + 2} has a positive coefficient; try another order, or the variational method"
            )
        log = (log + Polynomial(terms)(Polynomial([mean, 1]))).trim()
    grid = even_grid(*model.extent(t), 4 * _POINTS - 3)
    offsets, log_masses = _quadrature(log, t)
    log_mass = float(logsumexp(log_masses))
    masses = Masses(mean + offsets, np.exp(log_masses - log_mass))

    def exponent(x: Array) -> tuple[Array, Array]:
        return log(x - mean), np.full(len(x), model.gamma)

    on_grid, kappa = exponent(grid)
    return Density(grid, np.exp(on_grid - log_mass), kappa, exponent, log_mass, beyond_the_grid=masses)


@cache
def _gauss_rule() -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(300)


def _quadrature(log: Polynomial, t: float) -> tuple[Array, Array]:
    """Return nodes for ∫ exp(log), whose peaks may lie far outside the true density, and the logarithm of each one's
    share.
    """
    with np.errstate(all="ignore"):
        finite = np.isfinite(log.coef / log.coef[-1]).all() and log.coef[-1] < 0 and log.degree() % 2 == 0
        top = log(log.deriv().roots().real).max() if finite else np.inf
    if not abs(top) < 1e12:
        raise NoResultError(f"at t = {t:g} the cumulant series has run away beyond double precision")
    crossings = np.unique((log - top + 40).roots().real)  # e^−40 of the peak is below rounding
    nodes, weights = _gauss_rule()
    x = np.concatenate([(a + b + (b - a) * nodes) / 2 for a, b in pairwise(crossings)])
    return x, log(x) + np.log(np.concatenate([weights * (b - a) / 2 for a, b in pairwise(crossings)]))
