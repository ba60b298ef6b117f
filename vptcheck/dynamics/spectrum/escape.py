"""The relaxation rates and the mean first-passage time of a confining drift, as enclosures.

With P = exp(−U/2D) ψ the Fokker–Planck operator becomes −A†A, where A = √D ∂ₓ − K/(2√D). Its lowest rate is 0. The
partner AA† = −D∂ₓ² + K²/(4D) − K′/2 has the same spectrum without that 0, so its level k is λ_(k+1). An exponentially
small λ₁ then has no close neighbour, and merely needs more bits.

The solver in `proved/` gives the same rates and times for any diffusion. This one is used for polynomial wells, because
it is faster there, can give thousands of digits, and gives the modes. The benchmark `diffusion_engines` times both.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from flint import arb, arb_poly, fmpq, fmpq_poly

from vptcheck.core.errors import InputError
from vptcheck.dynamics.model.drift import Drift
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.boltzmann import nested_weight
from vptcheck.numerics.exact import midpoint, to_rational
from vptcheck.numerics.levels import Spectrum
from vptcheck.numerics.precision import Undecided, flint_context, refine

MAX_CLIMB = 2000
"""By how many D the potential may rise and fall, in all, between its outermost wells."""
MAX_PASSAGE_CLIMB = 100_000
"""By how many D the potential may rise and fall, in all, between the two ends of a passage."""

_KRAMERS_DIGITS = 6
_SURVEY_BITS = 300


@dataclass(frozen=True)
class Escape:
    """A particle under a confining polynomial drift and a constant noise D, with its rates and its passage times."""

    drift: Drift
    D: Fraction

    @cached_property
    def _partner(self) -> Spectrum:
        """The spectrum of the partner operator AA†/D."""

        def potential() -> arb_poly:
            force = self.drift.enclosed() * arb(1 / (2 * to_rational(self.D)))
            return force * force - force.derivative()

        return Spectrum(potential)

    @cached_property
    def _rests(self) -> list[fmpq]:
        """The minima and maxima of U in turn."""
        with flint_context(prec=_SURVEY_BITS):
            return [midpoint(point) for point in self.drift.rest_balls()]

    @cached_property
    def _potential(self) -> fmpq_poly:
        """The potential U/D."""
        return -self.drift.rational.integral() / to_rational(self.D)

    def _climb(self, points: Sequence[fmpq]) -> float:
        """Return the sum of the rises and the falls of U/D from each of these points to the next."""
        return float(sum(abs(self._potential(b) - self._potential(a)) for a, b in pairwise(points)))

    @property
    def climb(self) -> float:
        """By how many D the potential rises and falls, in all, between its outermost wells."""
        return self._climb(self._rests)

    @property
    def is_double_well(self) -> bool:
        return len(self._rests) == 3

    @cached_property
    def _pass(self) -> tuple[fmpq, fmpq, fmpq] | None:
        """The barrier that is hardest to cross, or None for a single well.

        It is given by three places: the deepest well on its left, its top, and the deepest well on its right.
        """
        rests, U = self._rests, self._potential
        passes = []
        for top in range(1, len(rests), 2):
            left = min(rests[:top], key=U)
            right = min(rests[top + 1 :], key=U)
            passes.append((left, rests[top], right))
        return max(passes, key=self._height, default=None)

    def _height(self, crossing: tuple[fmpq, fmpq, fmpq]) -> fmpq:
        """Return the height of a barrier over D, seen from the shallower of its two wells."""
        left, top, right = map(self._potential, crossing)
        return top - max(left, right)

    @property
    def barrier(self) -> float:
        """The height of the barrier over D, seen from the shallower well; 0 for a single well."""
        return float(self._height(self._pass)) if self._pass else 0.0

    @cached_property
    def kramers(self) -> Ball | None:
        """Kramers' rate, or None for a single well and where a curvature vanishes."""
        flat = self.drift.rational.gcd(self.drift.rational.derivative())
        if not self._pass or any(abs(flat(point)) < fmpq(2) ** (-_SURVEY_BITS // 2) for point in self._pass):
            return None
        return refine(lambda: Ball.rounded(self._kramers_formula(), _KRAMERS_DIGITS), _KRAMERS_DIGITS)

    def _kramers_formula(self) -> arb:
        """Return Σ √(U″(well) |U″(top)|) exp(−barrier/D)/2π over both wells."""
        assert self._pass
        left, top, right = self._pass
        U = self._potential
        slope = self.drift.rational.derivative()
        hops = (arb(-slope(well) * slope(top)).sqrt() * arb(U(well) - U(top)).exp() for well in (left, right))
        return sum(hops) / (2 * arb.pi())

    def kramers_error(self, slowest: Ball) -> float:
        """Return the relative error of Kramers' rate against the true λ₁, to three digits."""
        with flint_context(prec=_SURVEY_BITS):
            return float(f"{float(self._kramers_formula() / slowest.to_flint() - 1):.3g}")

    def require_within_limits(self) -> None:
        if self.climb > MAX_CLIMB:
            estimate = f"Kramers' estimate of λ₁ is {self.kramers}" if self.kramers else "raise D"
            raise InputError(
                f"the barrier is too high: between its wells the potential rises and falls by {self.climb:.4g} D, and "
                f"the limit is {MAX_CLIMB} D; {estimate}"
            )

    def rate(self, number: int, digits: int) -> Ball:
        """Return the relaxation rate of this number. The number 1 gives λ₁.

        >>> Escape(Drift.cubic(1, 0), Fraction(1)).rate(1, 12)
        Ball('1.36859252098')
        """
        return self.roundings_of_a_rate(number, [digits])[0]

    def roundings_of_a_rate(self, number: int, digits: Sequence[int]) -> list[Ball]:
        """Return one rate, rounded to each of these numbers of digits."""
        smallness = self.barrier / math.log(2) if number <= len(self._rests) // 2 else 0

        def compute() -> list[Ball]:
            rate = self._partner.level(number - 1) * to_rational(self.D)
            return [Ball.rounded(rate, count) for count in digits]

        return refine(compute, max(digits), int(smallness))

    def mode(self, number: int, x: Sequence[Fraction]) -> list[float]:
        """Return the mode that decays at the rate of this number, at the points x, scaled to a largest size of 1.

        The partner's eigenfunction φ gives the current exp(−U/2D) φ, and the mode is the slope of that.
        """
        points = [to_rational(point) for point in x]

        def compute() -> list[float]:
            U = self.drift.potential_over(self.D) * arb(0.5)
            values = []
            for point, (value, slope) in zip(points, self._partner.eigenfunction(number - 1, points), strict=True):
                values.append((-U(arb(point))).exp() * (slope - U.derivative()(arb(point)) * value))
            largest = max(abs(value.mid()) for value in values)
            if not all(value.rad() < largest / 10**6 for value in values):
                raise Undecided("a mode is not resolved")
            return [float(value / largest) for value in values]

        return refine(compute, 15, int(1.5 * self.climb))

    def require_passable(self, start: fmpq, end: fmpq) -> None:
        low, high = sorted((start, end))
        if self._climb([low, *(x for x in self._rests if low < x < high), high]) > MAX_PASSAGE_CLIMB:
            raise InputError(f"on the way the potential rises and falls past the limit of {MAX_PASSAGE_CLIMB} D")

    def passage_time(self, start: fmpq, end: fmpq, digits: int) -> Ball:
        """Return the mean first-passage time from `start` to `end`.

        The mean time T to reach `end` solves D T″ + K T′ = −1, and two integrations give it.
        """
        if start == end:
            return Ball(0, 0)

        def compute() -> Ball:
            integral = nested_weight(self.drift.potential_over(self.D), start, end)
            return Ball.rounded(integral / to_rational(self.D), digits)

        return refine(compute, digits, 32)
