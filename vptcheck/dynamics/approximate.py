"""The methods in double precision: the reference solver, and the series, which are measured against the truth."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from vptcheck.core.errors import NoResultError
from vptcheck.core.progress import track
from vptcheck.dynamics import precise
from vptcheck.dynamics.in_doubles import InDoubles, Points
from vptcheck.dynamics.proved.readings import SHOWN_POINTS
from vptcheck.dynamics.request import DensityRequest
from vptcheck.dynamics.results.density import Alarm, Evolution, Snapshot
from vptcheck.dynamics.results.order_sweep import OrderDistance
from vptcheck.dynamics.series.approximation import cumulant
from vptcheck.dynamics.series.bound import proved_bound
from vptcheck.dynamics.series.comparison import Comparison
from vptcheck.dynamics.series.direct import DirectSum
from vptcheck.dynamics.series.measuring import measured
from vptcheck.dynamics.series.precise_sum import PreciseSum
from vptcheck.dynamics.series.rules import rule_named, variational
from vptcheck.dynamics.series.settings import Settings, order_of_the_cumulants
from vptcheck.dynamics.series.switching import switch_time

_WIDEST = 1e100
_SHOWN_SIGMAS = 5.5  # a Gaussian is then down to 3e-7 of its peak
_POOR_DISTANCE, _CLEARLY_NEGATIVE = 0.01, 1e-4  # the second of the peak
_LARGEST_UNCHECKED_TERM = 0.1  # as a distance; a series that nothing can check is refused beyond it
_ABOVE_THE_BOUND = "the distance exceeds the bound only by the errors of the reference and of double precision"


def _poorness(distance: float, least: float, peak: float, remedy: str) -> list[Alarm]:
    faults = [f"it lies at a distance of {distance:.2g} from the true one"] if not distance <= _POOR_DISTANCE else []
    faults += [f"it falls to {least:.2g}, below zero"] if least < -_CLEARLY_NEGATIVE * peak else []
    return [Alarm(f"this density is poor: {', and '.join(faults)}; {remedy}")] if faults else []


class _Method:
    """One of the methods, applied to one request. `settings` is None unless it is the variational one."""

    def __init__(self, request: DensityRequest, name: str) -> None:
        self.request, self.problem, self.name = request, request.problem, name
        self.settings = Settings.of(request) if name == "variational" else None
        self.order = 1
        if self.settings:
            self.order = self.settings.order
        elif name == "cumulant":
            self.order = order_of_the_cumulants(request)

    @cached_property
    def _truth(self) -> Comparison:
        return Comparison(self.problem, self.request.finite_times)

    def _points(self, t: Fraction) -> Points:
        """Return the points that were asked for, or an even grid in doubles."""
        if self.request.x is not None:
            return Points.of(float(t), self.request.x, self.problem.mean)
        low, high = self.problem.extent(float(t), _SHOWN_SIGMAS)
        grid = np.linspace(low, high, SHOWN_POINTS)
        grid[np.abs(grid) < 1e-12 * (high - low)] = 0  # in place of rounding noise
        return Points(float(t), grid, grid - self.problem.mu)

    def _series(self, t: Fraction, order: int) -> InDoubles:
        if not self.settings:
            return cumulant(self.problem, order, float(t), use_cache=True)
        _, rule, derivative, centre = self.settings
        found = variational(self.problem, order, t, rule, derivative, centre, to_be_proved=self.request.prove)
        if self.request.prove:
            assert isinstance(found, DirectSum)  # no other rule is asked for a proof
            return replace(found, bound=proved_bound(self.problem, t, found.stages))
        return found

    def _solved(self, t: Fraction) -> InDoubles:
        """Return the density at one time. Where a series fails, a remedy is named only if it is seen to succeed."""
        if self.name == "reference":
            return self._truth.by_the_reference_solver(t)
        try:
            return self._series(t, self.order)
        except NoResultError as error:
            with suppress(NoResultError):
                self._truth(t)
                error = NoResultError(f"{error}. {self._truth.remedy(t)}")
            raise error from None

    def _moments(self, density: InDoubles) -> tuple[float, ...] | None:
        highest = self.request.moments
        return density.masses(self.problem.mu).moments(highest, self.problem.is_even) if highest else None

    def _unchecked(self, alone: Snapshot, cause: NoResultError) -> Snapshot:
        """Return an approximation that has no true density to be compared with, unless it is plainly of no use."""
        if self.request.sweep:
            raise NoResultError(f"no sweep, because {cause}")
        if alone.last_term is not None and alone.last_term > _LARGEST_UNCHECKED_TERM:
            raise NoResultError(
                f"at t = {alone.t:g} the series has not converged, since its last term has the size "
                f"{alone.last_term:.2g}, and it cannot be checked, because {cause}"
            )
        return replace(alone, notes=(*alone.notes, f"no distance, because {cause}"))

    def _with_distance(self, t: Fraction, density: InDoubles, points: Points, alone: Snapshot) -> Snapshot:
        """Return the snapshot with its distance.

        It is measured against the proved density where doubles may be too coarse, and else against the one in doubles.
        """
        is_swept = self.request.sweep and not self._is_exact_at_once(points.t)
        if isinstance(density, PreciseSum) or (is_swept and isinstance(density, DirectSum)):
            assert self.settings
            try:
                return measured(self.request, self.settings, self._truth(t), t, density, points, alone)
            except NoResultError as error:
                if is_swept:
                    raise NoResultError(f"no sweep, because at t = {points.t:g} {error}") from None
        profile = self._truth(t)
        values = profile.read(points).density
        found = replace(alone, distance=density.distance(profile), reference=values, reference_error=profile.error)
        return self._swept_order_by_order(t, found) if is_swept else found

    def _at(self, t: Fraction) -> Snapshot:
        density = self._solved(t)
        points = self._points(t)
        alone = replace(density.read(points), moments=self._moments(density))
        if not np.isfinite(alone.density).all():
            raise NoResultError(
                f"at t = {points.t:g} the series overflows at some of these x; ask for points nearer in"
            )
        try:
            profile = self._truth(t)
        except NoResultError as error:
            return self._unchecked(alone, error)
        found = self._with_distance(t, density, points, alone)
        assert found.distance is not None
        least = float(found.density.min())
        peak = float(profile.values.max())
        notes = [*found.notes, *_poorness(found.distance, least, peak, self._truth.remedy(t))]
        if found.bound and found.distance > float(found.bound):
            notes.append(_ABOVE_THE_BOUND)
        return replace(found, reference_moments=self._moments(profile), notes=tuple(notes))

    def _stationary(self) -> Snapshot:
        """Return the stationary density in doubles. It has a closed form, whatever the method.

        The normalization has the digits that were asked for, and the density has all those of a double.
        """
        stationary = replace(self.request, times=[None])
        (found,) = precise.evolve(stationary).times
        if stationary.digits < precise.DIGITS_OF_A_DOUBLE:
            (finer,) = precise.evolve(replace(stationary, digits=precise.DIGITS_OF_A_DOUBLE)).times
            found = replace(found, density=finer.density, reference=finer.density)
        return replace(found, digits=None, error=None, proved=None, bound="0" if self.request.prove else None)

    # Sweeps

    def _is_exact_at_once(self, t: float) -> bool:
        """Return whether the series ends with its first term, or the density has a closed form."""
        return t in (0, math.inf) or self.problem.polynomial.degree <= 1

    @property
    def _swept_orders(self) -> range:
        assert self.settings
        return range(rule_named(self.settings.rule).lowest_order, self.order + 1)

    def _swept_order_by_order(self, t: Fraction, last: Snapshot) -> Snapshot:
        """Return the snapshot with the sweep of a rule that solves each order afresh.

        An order with no density is left out, with a note.
        """
        steps = []
        notes = [*last.notes, "the sweep is measured against the reference solver, in doubles"]
        for order in track(self._swept_orders[:-1], "orders of the sweep"):
            try:
                steps.append(OrderDistance(order, self._series(t, order).distance(self._truth(t))))
            except NoResultError as error:
                notes.append(f"the sweep leaves out order {order}, because {error}")
        assert last.distance is not None
        return replace(last, sweep=(*steps, OrderDistance(self.order, last.distance)), notes=tuple(notes))

    def snapshot(self, t: Fraction | None) -> Snapshot:
        found = self._stationary() if t is None else self._at(t)
        if self.request.sweep and self._is_exact_at_once(found.t):
            flat = tuple(OrderDistance(order, found.distance or 0.0) for order in self._swept_orders)
            return replace(found, sweep=flat)
        return found


def evolve(request: DensityRequest, name: str) -> Evolution:
    problem = request.problem
    method = _Method(request, name)
    last = float(max(request.finite_times, default=0))
    if last and not np.ptp(problem.extent(last)) < _WIDEST:
        raise NoResultError(f"by t = {last:g} the density has spread beyond double precision; try an earlier time")
    with np.errstate(all="ignore"):
        snapshots = tuple(map(method.snapshot, track(request.times, "times")))
    rule = method.settings.rule if method.settings else None
    switch = switch_time(problem, method.order) if rule == "switch" and problem.g else None
    return Evolution(problem, name, method.order, rule, switch, snapshots, request.x is None, name != "reference")
