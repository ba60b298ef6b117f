"""A sum of P = Σ δⁿ Pₙ in high precision, as a solution that can be evaluated at any order."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import arb

from vptcheck.dynamics.drift import Array
from vptcheck.dynamics.evolution import Snapshot
from vptcheck.dynamics.lattice import Lattice, Sampled
from vptcheck.dynamics.solution import Masses, Points, Samples, Solution
from vptcheck.dynamics.solvers.reference import Profile
from vptcheck.dynamics.variational.terms import Terms, expand
from vptcheck.dynamics.variational.trial import Trial
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import flint_context

MAX_ORDER = 200
MAX_DEGREE = 800
"""Of the polynomial in P_N, which is the order times one more than the degree of the drift."""
FLOOR_OF_DOUBLES = 1e-12
"""A density with a smaller error is worth more digits than a double holds."""

_TAIL_SHARE = 1e-10  # which a moment may miss
_SAFETY = 10  # on the largest error estimate at one point


class Summed(NamedTuple):
    """At one point: the sum at each order from 0, the error estimate of the last sum, and the last term."""

    by_order: list[arb]
    error: arb
    last_term: arb


@dataclass(frozen=True)
class PreciseSum(Solution):
    """The terms are computed when they are first needed, to `digits` digits. `summation` sums those of one point.

    The trial drift is −kappa (x − origin). `error_estimate` compares the centres, and may be that of a lower order.
    """

    trial: Trial
    order: int
    kappa: Fraction
    origin: Fraction
    digits: float
    summation: Callable[[list[arb]], Summed]
    shows_last_term: bool = False
    notes: tuple[str, ...] = ()
    error_estimate: float = 0.0
    centre: str | None = None
    greatest_distance = math.inf

    @cached_property
    def terms(self) -> Terms:
        return expand(self.trial.model, self.trial.exact_t, self.kappa, self.origin, self.order, self.digits)

    @cached_property
    def _known(self) -> dict[Fraction, Summed]:
        return {}

    def at(self, points: Sequence[Fraction]) -> list[Summed]:
        if self.trial.model.is_even:
            points = list(map(abs, points))
        if new := [x for x in dict.fromkeys(points) if x not in self._known]:
            with flint_context(prec=self.terms.bits):
                self._known.update(zip(new, map(self.summation, self.terms.at(new)), strict=True))
        return [self._known[x] for x in points]

    def in_doubles(self, points: Sequence[Fraction]) -> Array:
        """Return three rows: the sum, its error estimate, and the size of the last term."""
        rows = ((each.by_order[-1], each.error, abs(each.last_term)) for each in self.at(points))
        return np.array([list(map(float, row)) for row in rows]).T

    @cached_property
    def lattice(self) -> Lattice:
        return Lattice.over(self.trial.model, self.trial.t, float(self.terms.width))

    @cached_property
    def _sampled(self) -> Sampled:
        """The rows of `in_doubles`, as far as the sum itself reaches."""
        x, _, step = self.lattice.sample(lambda points: self.in_doubles(points)[:1], _TAIL_SHARE)
        return Sampled(x, self.in_doubles(x), step)

    @property
    def estimated_distance(self) -> float:
        return float(self._sampled.integrals[1]) / 2

    def masses(self, mu: float) -> Masses:
        x, values, step = self._sampled
        return Masses(np.array(x, float), values[0] * step)

    def samples(self, reference: Profile) -> Samples:
        own = np.array([x - self.trial.model.mean for x in self._sampled.x], float)
        offsets = np.union1d(own, reference.nodes)
        points = [self.trial.model.mean + Fraction(offset) for offset in offsets.tolist()]
        return Samples(offsets, np.gradient(offsets), self.in_doubles(points)[0])

    def read(self, points: Points) -> Snapshot:
        exact, (_, errors, _) = points.as_fractions(), self._sampled.values
        digits = error = None
        if (largest := _SAFETY * errors.max()) < FLOOR_OF_DOUBLES:
            place = math.ceil(math.log10(max(largest, 10.0**-self.digits))) + 1
            with flint_context(prec=self.terms.bits):
                digits = tuple(str(Ball.to_place(each.by_order[-1], place)) for each in self.at(exact))
            error = f"1e{place}"
        return Snapshot(
            t=points.t,
            x=points.x,
            density=self.in_doubles(exact)[0],
            kappa=(float(self.kappa),) * len(exact),
            notes=self.notes,
            centre=self.centre,
            last_term=float(self._sampled.integrals[2]) / 2 if self.shows_last_term else None,
            digits=digits,
            error=error,
            proved=False if digits else None,
        )
