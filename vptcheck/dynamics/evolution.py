"""The density at several times by one method, as a result."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from vptcheck.core.errors import NoResultError
from vptcheck.core.progress import track
from vptcheck.core.result import Result
from vptcheck.core.tables import Table
from vptcheck.dynamics import reference
from vptcheck.dynamics.approximation import Density, at_zero, by_pade, cumulant
from vptcheck.dynamics.branches import Branch
from vptcheck.dynamics.model import Array, Model
from vptcheck.dynamics.switching import EARLY, LATE, switch_time

METHODS = ("variational", "cumulant", "reference")
_SHOWN_POINTS = 201
_WIDEST = 1e100


def variational(model: Model, order: int, t: float, rule: str, derivative: int = 1) -> Density:
    """`rule` is pade, largest, switch, or a branch's name."""
    if model.g == 0 or t == 0:  # the series ends at κ = γ, which is where every rule must start from
        return cumulant(model, order, t)
    if rule == "pade":
        return by_pade(model, order, t)
    if rule == "largest":
        return at_zero(model, order, t, Branch(derivative, 0), unbroken=False)
    branch = Branch.named(rule) or (EARLY if t < switch_time(model, order) else LATE)
    return at_zero(model, order, t, branch, unbroken=True)


@dataclass(frozen=True, repr=False, eq=False)
class Snapshot:
    """The density at one time. `kappa` is empty for the reference, and None where a rule has no κ.

    `distance` is ½∫|P − P_reference| dx. It is None, with a note, if the reference solver failed.
    """

    t: float
    x: Array
    density: Array
    kappa: tuple[float | None, ...]
    distance: float | None
    reference: Array | None
    reference_error: float | None
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        for array in (self.x, self.density, self.reference):
            if array is not None:
                array.flags.writeable = False

    def __repr__(self) -> str:
        return f"<Snapshot t = {self.t:g}: {len(self.x)} points, distance {self.distance}>"

    def to_json(self) -> dict[str, Any]:
        return {name: v.tolist() if isinstance(v, np.ndarray) else v for name, v in vars(self).items()}


@dataclass(frozen=True, repr=False)
class Evolution(Result):
    """`rule` is None unless the method is variational, and `switch_time` unless the rule is switch."""

    model: Model
    method: str
    order: int
    rule: str | None
    switch_time: float | None
    times: tuple[Snapshot, ...]

    def to_json(self) -> dict[str, Any]:
        settings = {name: getattr(self, name) for name in ("method", "order", "rule", "switch_time")}
        return {"format": 1, **settings, "times": [snapshot.to_json() for snapshot in self.times]}

    def _headline(self) -> str:
        how = (
            "" if self.method == "reference" else f" of order {self.order}" + (f", rule {self.rule}" * bool(self.rule))
        )
        switch = f", switching from 3b to 3c at t = {self.switch_time:.3g}" if self.switch_time else ""
        parameters = ", ".join(f"{name} = {value:g}" for name, value in vars(self.model).items())
        return f"{self.method} density{how}{switch}; {parameters}"

    def _points(self, spec: str, most: int | None = None) -> Table:
        def rows(s: Snapshot) -> list[list[str | None]]:
            absent = [None] * len(s.x)
            columns = (
                [s.t] * len(s.x),
                s.x,
                s.density,
                s.kappa or absent,
                absent if s.reference is None else s.reference,
            )
            step = 10 if most and len(s.x) == most else 1
            return [[None if v is None else format(v, spec) for v in row] for row in zip(*columns, strict=True)][::step]

        return Table.of(("t", "x", "density", "kappa", "reference"), (row for s in self.times for row in rows(s)))

    def _distances(self) -> Table:
        rows = (
            (
                f"{s.t:g}",
                *(None if v is None else f"{v:.2e}" for v in (s.distance, s.reference_error)),
                "; ".join(s.notes),
            )
            for s in self.times
        )
        return Table.of(("t", "distance", "error of the reference", "notes"), rows)

    def _blocks(self) -> list[str | Table]:
        return [self._headline(), self._points(".8g", _SHOWN_POINTS), self._distances()]


def evolve(
    model: Model, times: Sequence[float], x: Array | None, method: str, order: int, rule: str, derivative: int
) -> Evolution:
    def snapshot(t: float) -> Snapshot:
        notes: tuple[str, ...] = ()
        try:
            profile = profiles.get(t) or reference.solve(model, [t])[0]
        except NoResultError as error:
            if method == "reference":
                raise
            profile, notes = None, (f"no distance, because {error}",)
        points = np.linspace(*model.extent(t, 5.5), _SHOWN_POINTS) if x is None else x
        exact, error_bound = (profile(points), profile.error) if profile else (None, None)
        if method == "reference" and exact is not None:
            return Snapshot(t, points, exact, (), 0.0, exact, error_bound, ())
        if method == "cumulant":
            density = cumulant(model, order, t, use_cache=True)
        else:
            density = variational(model, order, t, rule, derivative)
        log, kappa = density.exponent(points)
        if np.isnan(log).any() or (log > density.log_mass + 600).any():
            raise NoResultError(f"at t = {t:g} the series overflows at some of these x; ask for points nearer in")
        if np.isnan(kappa).any():
            notes += (f"the density is given as 0 outside [{density.grid[0]:.4g}, {density.grid[-1]:.4g}]",)
        kappas = tuple(None if np.isnan(value) else float(value) for value in kappa)
        distance = density.distance(profile) if profile else None
        values = np.exp(log - density.log_mass)
        return Snapshot(t, points, values, kappas, distance, exact, error_bound, density.notes + notes)

    if not np.ptp(model.extent(max(times))) < _WIDEST:
        raise NoResultError(
            f"by t = {max(times):g} the density has spread beyond double precision; try an earlier time"
        )
    profiles: dict[float, reference.Profile] = {}
    if len(times) > 1:
        with suppress(NoResultError):  # then each time gets a try of its own
            profiles = dict(zip(times, reference.solve(model, times), strict=True))
    with np.errstate(all="ignore"):
        snapshots = tuple(map(snapshot, track(times, "times")))
    switch = switch_time(model, order) if rule == "switch" and model.g else None
    return Evolution(model, method, order, rule if method == "variational" else None, switch, snapshots)
