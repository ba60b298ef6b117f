"""The part of a start that lies far up a steep potential, as a source that sets in with a short delay.

Cells would have to resolve the whole height of the potential there, and the bound on the contour would lose half of it
in digits. But the drift brings such a start down to an *entry* at once. All that matters is w(x; z), the transform of
the time of arrival, and θ = w′/w varies slowly. It obeys Riccati's equation, which contracts strongly on the way in.
So a guess of θ on each panel, and a bound on its residual, enclose it. docs/proofs.md has the proof.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import acb, acb_poly, acb_series, arb, arb_series, fmpq

from vptcheck.dynamics.model.coefficient import around
from vptcheck.dynamics.model.problem import Problem
from vptcheck.dynamics.proved.cell import Disc
from vptcheck.dynamics.proved.layout import Effort, short_below
from vptcheck.dynamics.proved.start import Gaussian
from vptcheck.kernel.context import quadrature
from vptcheck.numerics.exact import to_rational
from vptcheck.numerics.precision import Undecided, flint_context

DELAY = Fraction(1, 4)
"""The share of the first time within which all but a negligible part must have arrived."""

_RADIUS = 3
_MOST_PANELS, _MOST_ITERATIONS = 200, 80
_STIFFNESS = 5  # the least ratio of K²/D to |z|
_FEWEST_NATS = 10
_LEAST_GAIN = 1.5  # in units of the nats: a lesser height is cheaper with cells


def _norm(poly: acb_poly) -> arb:
    """Return a bound on a polynomial for |ξ| ≤ 1."""
    return sum((each.abs_upper() for each in poly.coeffs()), arb()).upper()


def _real_part(poly: acb_poly) -> acb_poly:
    return acb_poly([each.real for each in poly.coeffs()])


class Panel(NamedTuple):
    """The points centre + half·ξ for −1 ≤ ξ ≤ 1, where ξ grows outwards. There θ′ + θ² − pull·θ = z·spread.

    Attributes:
        pull: −half·K/D as a polynomial, up to `pull_error`. It is at least `least_pull`.
        spread: half²/D in the same form.
    """

    centre: fmpq
    half: fmpq
    pull: acb_poly
    pull_error: arb
    spread: acb_poly
    spread_error: arb
    least_pull: arb
    terms: int

    @classmethod
    def of(cls, problem: Problem, centre: fmpq, half: fmpq, nats: float) -> "Panel | None":
        """Return the panel if the drift points inwards there, and varies so little that θ has a short series."""
        terms = math.ceil((nats + 12) / math.log(_RADIUS))
        try:
            disc = Disc.of(problem, centre, half, _RADIUS)
            with flint_context(cap=terms):
                K, D = (
                    arb_series(each.series(centre, half, terms).coeffs()) for each in (problem.drift, problem.noise)
                )
                pull, spread = acb_poly((K / D * arb(-half)).coeffs()), acb_poly((D.inv() * arb(half**2)).coeffs())
        except Undecided:
            return None
        pull_error, spread_error = disc.tail(disc.pull, terms), disc.tail(disc.spread, terms)
        least = (pull[0].real - _norm(pull.right_shift(1)) - pull_error).lower()
        if not (2 * least > pull[0].real > 0 and disc.pull < 1000 * least):
            return None
        return cls(centre, half, pull, pull_error, spread, spread_error, least, terms)

    @property
    def travel(self) -> float:
        """About the time that the drift needs to cross it."""
        return 2.2 * float((self.spread[0] / self.pull[0]).real)

    def _guess(self, z: acb, nats: float) -> acb_poly:
        """Return θ by iteration. The series is only asymptotic, so the iteration stops where it no longer gains."""
        terms, tolerance = min(self.terms, math.ceil(nats / math.log(_RADIUS)) + 4), arb(-nats).exp()
        with flint_context(cap=terms):
            inverse = acb_poly([each.mid() for each in acb_series(self.pull.coeffs()).inv().coeffs()])
        source, theta, last = self.spread * z, acb_poly(), arb.pos_inf()
        for _ in range(_MOST_ITERATIONS):
            rest = (theta.derivative() + theta * theta - source).truncate(terms)
            better = (rest * inverse).truncate(terms)
            change = abs((better - theta)(acb(1)).mid())
            theta = acb_poly([each.mid() for each in better.coeffs()])
            if not tolerance < change < 4 * last:
                break
            last = change
        return theta

    def solved(self, z: acb, outer: acb, nats: float) -> tuple[acb_poly, arb, acb]:
        """Carry θ across the panel, from its value per unit of x at the outer edge.

        Returns:
            ln w as a polynomial that vanishes at the inner edge, a bound on its error, and θ at the inner edge.
        """
        theta = self._guess(z, nats)
        size = _norm(theta)
        residual = _norm(theta.derivative() + theta * (theta - self.pull) - self.spread * z)
        residual += size * self.pull_error + z.abs_upper() * self.spread_error
        mismatch, room = (outer * self.half - theta(acb(1))).abs_upper(), self.least_pull / 4
        contraction = self.least_pull - 2 * size - room
        if not (contraction > 0 and mismatch < room and residual < room * contraction):
            raise Undecided("the drift is not steep enough for the far part of the start")
        inner = around(theta(acb(-1)), mismatch * (-2 * contraction).exp() + residual / contraction)
        log = theta.integral()
        return log - log(acb(-1)), ((mismatch + 2 * residual) / contraction).upper(), inner / self.half


@dataclass(frozen=True)
class Inflow:
    """The start beyond an entry. Its balls belong to the precision at which it was made.

    Attributes:
        panels: they run from the entry to the farthest start that is kept.
        guard: one more panel, beyond which a reflecting wall is put.
        start: the Gaussian, or the point.
        kept: the two points between which the Gaussian is kept.
        delay: paths that arrive later are left out.
        rate: that of Chernoff's bound on their chance.
        nats: the accuracy that the transform aims at.
    """

    panels: list[Panel]
    guard: Panel
    start: Gaussian | arb
    kept: tuple[fmpq, fmpq]
    delay: Fraction
    rate: float
    nats: float

    @classmethod
    def of(cls, problem: Problem, side: int, delay: Fraction, reach: float, effort: Effort) -> "Inflow | None":
        """Return the inflow from one side, or None if the start does not reach far up a steep potential there."""
        nats, gaussian = effort.in_x, Gaussian.of(problem)
        rate = (nats + reach * float(delay)) / (0.65 * float(delay))
        width = short_below(1.05 * problem.sigma * math.sqrt(2 * effort.start))
        kept = problem.start.rational_beside(-1) - width, problem.start.rational_beside(1) + width
        far = kept[side > 0]

        def panel_beside(x: fmpq, direction: int, half: float) -> Panel | None:
            """Return the widest panel on one side of a point, if that is stiff enough."""
            while half > 1e-140:
                step = direction * short_below(half)
                if _is_inside(problem, x + 3 * step) and (found := Panel.of(problem, x + step, side * abs(step), nats)):
                    is_stiff = found.least_pull > 0.7 * nats
                    return found if is_stiff and found.least_pull**2 > _STIFFNESS * rate * _norm(found.spread) else None
                if half * force < 0.7 * nats * noise:
                    break
                half *= 0.8
            return None

        if not _is_inside(problem, far):
            return None
        force, noise = -side * arb(problem.drift.exactly(far)), arb(problem.noise.exactly(far))
        if not (force > 0 and force * force > _STIFFNESS * rate * noise):
            return None
        half = float((force * to_rational(delay) / 4).min(1e100))
        if not (guard := panel_beside(far, side, half)):
            return None
        panels: list[Panel] = []
        x, travel = far, 0.0
        while len(panels) < _MOST_PANELS:
            panel = panel_beside(x, -side, 1.25 * float(abs((panels[-1] if panels else guard).half)))
            if not panel or (travel := travel + panel.travel) > delay / 4:
                break
            panels.append(panel)
            x = panel.centre - panel.half
        if not sum(panel.least_pull for panel in panels) > _LEAST_GAIN * nats:
            return None
        return cls(panels[::-1], guard, gaussian or arb(problem.start.value), kept, delay, rate, nats)

    @property
    def entry(self) -> fmpq:
        return self.panels[0].centre - self.panels[0].half

    @property
    def wall(self) -> fmpq:
        return self.guard.centre + self.guard.half

    def _exact_transform(self, z: acb, nats: float) -> acb:
        """Return ∫ P₀(x) w(x; z) dx over the panels, with an error of about exp(−nats)."""
        *_, theta = self.guard.solved(z, acb(), nats)
        total = acb()
        for panel in reversed(self.panels):
            log, error, theta = panel.solved(z, theta, nats)
            carried = total * log(acb(1)).exp()
            # The error of ln w varies across the panel, so it multiplies a bound on the integral of the size.
            size = carried.abs_upper() + self._mass_on(panel) * _norm(_real_part(log)).exp()
            total = around(carried + self._on_a_panel(panel, log, nats), size * error.expm1())
        return total

    def _mass_on(self, panel: Panel) -> arb:
        if isinstance(self.start, Gaussian):
            return self.start.mass(*sorted((panel.centre - panel.half, panel.centre + panel.half)))
        return arb(int(panel is self.panels[-1]))

    def _on_a_panel(self, panel: Panel, log: acb_poly, nats: float) -> acb:
        """Return the integral of the start times exp(log) over one panel."""
        start = self.start
        if isinstance(start, arb):
            return log(acb((start - panel.centre) / panel.half)).exp() if panel is self.panels[-1] else acb()
        low, high = sorted((x - panel.centre) / panel.half for x in self.kept)
        low, high = max(low, fmpq(-1)), min(high, fmpq(1))
        if low >= high:
            return acb()
        y = acb_poly([(panel.centre - start.mean) / start.width, panel.half / start.width])
        exponent, factor = log - y * y * arb(0.5), start.peak * abs(panel.half)
        tolerance = arb(-nats).exp() / factor
        return (
            quadrature(lambda place, _: exponent(place).exp(), low, high, abs_tol=tolerance, rel_tol=tolerance * factor)
            * factor
        )

    @cached_property
    def _exponential_moment(self) -> arb:
        """A bound on the mean of exp(rate · time of arrival)."""
        return self._exact_transform(acb(-self.rate), _FEWEST_NATS).abs_upper()

    def late_chance(self, rate: arb | int = 0) -> arb:
        """Return a bound on the mean of exp(rate · time of arrival) over the paths that arrive after the delay."""
        if not rate < self.rate:
            raise Undecided("the far part of the start arrives too late")
        return (self._exponential_moment * ((rate - arb(self.rate)) * to_rational(self.delay)).exp()).upper()

    def transform(self, z: acb) -> acb:
        """Return the Laplace transform of the source, which holds the paths that arrive within the delay."""
        # Far along the contour a node has a tiny weight, and so needs fewer digits.
        nats = max(_FEWEST_NATS, self.nats + min(0.0, float(z.real)) * float(self.delay / DELAY) / 2)
        return around(self._exact_transform(z, nats), self.late_chance((-z.real).upper().max(0)))

    @property
    def left_out(self) -> arb:
        """A bound on the chance of a start that is dropped, of a late arrival, or of a visit to the wall."""
        guard, far = self.guard, self.guard.centre - self.guard.half
        of_the_wall = abs(far - self.entry) * guard.least_pull / (abs(guard.half) * (2 * guard.least_pull).expm1())
        dropped = arb()
        if isinstance(self.start, Gaussian):
            dropped = self.start.mass(None, self.kept[0]) + self.start.mass(self.kept[1], None)
        # A late path has less time left to spread, so it counts twice in the bound on a density.
        return dropped + of_the_wall + 2 * self.late_chance()


def _is_inside(problem: Problem, x: fmpq) -> bool:
    low, high = problem.places
    return (low is None or x > low.value) and (high is None or x < high.value)
