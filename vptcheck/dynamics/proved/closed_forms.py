"""The densities that have a closed form: a Gaussian, and the stationary density of a polynomial well.

The cells give both as well. But they would have to resolve the whole height of the potential, which a closed form does
not, so these also take far starts, very deep wells and thousands of digits.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from statistics import NormalDist

from flint import acb_poly, arb, arb_poly, fmpq

from vptcheck.core.errors import NoResultError
from vptcheck.dynamics.model.drift import Drift
from vptcheck.dynamics.model.problem import Problem
from vptcheck.dynamics.proved.field import Field
from vptcheck.dynamics.proved.layout import Demand
from vptcheck.dynamics.proved.start import Gaussian
from vptcheck.kernel.context import quadrature
from vptcheck.numerics import boltzmann
from vptcheck.numerics.exact import fraction, midpoint, to_rational
from vptcheck.numerics.precision import flint_context

_SPARE_BITS = 200  # far down a tail, the exponent takes up digits
_MOST_GROWTH = 230  # in e-folds of the width, which is then 1e100 times larger


def _bits(nats: float) -> int:
    return int(1.5 * nats) + _SPARE_BITS


@dataclass(frozen=True, eq=False)
class GaussianField(Field):
    """A Gaussian, cut at the ends of the range and normalized."""

    problem: Problem
    bits: int
    gaussian: Gaussian

    def density(self, x: fmpq) -> arb:
        return self.gaussian(x)

    def mass(self, low: fmpq | None = None, high: fmpq | None = None) -> arb:
        whole = self.gaussian
        return whole.mass(whole.low if low is None else low, whole.high if high is None else high)

    def moment(self, power: int) -> arb:
        """Enclose a moment by the recurrence that an integration by parts gives."""
        whole, lower, moment = self.gaussian, arb(), arb(1)
        ends = [(side, x) for side, x in ((-1, whole.low), (1, whole.high)) if x is not None]
        for k in range(power):
            at_the_ends = sum((side * x**k * whole(x) for side, x in ends), arb())
            lower, moment = moment, whole.mean * moment + whole.width * whole.width * (k * lower - at_the_ends)
        return moment

    def bulk(self, share: float) -> tuple[Fraction, Fraction]:
        mean, width, low, high, _ = self.gaussian
        reach = -NormalDist().inv_cdf(share) * arb(width)
        first = mean - reach if low is None else (mean - reach).max(low)
        last = mean + reach if high is None else (mean + reach).min(high)
        return fraction(midpoint(first)), fraction(midpoint(last))


def _elapsed(rate: arb, t: fmpq) -> arb:
    """Return the integral of exp(rate·s) from 0 to t."""
    return arb(t) if rate.is_zero() else (rate * t).expm1() / rate


def _carried(problem: Problem, t: fmpq) -> Gaussian:
    """Return what a linear drift and a constant noise have made of the start by the time t."""
    assert isinstance(problem.noise, Drift)
    drift, noise = problem.polynomial.enclosed(), problem.noise.enclosed()[0]
    force, rate = drift[0], drift[1]
    if rate * t > _MOST_GROWTH:
        raise NoResultError(f"by t = {float(t):g} the density has spread beyond double precision; try an earlier time")
    growth = (rate * t).exp()
    mean = problem.start.value * growth + force * _elapsed(rate, t)
    variance = to_rational(problem.width) ** 2 * growth * growth + 2 * noise * _elapsed(2 * rate, t)
    return Gaussian(mean, variance.sqrt(), None, None, arb(1))


def gaussian(problem: Problem, times: Sequence[Fraction], nats: float, _: Demand) -> Iterator[Field]:
    """Yield the density at t = 0, or at any time under a linear drift with a constant noise on the whole line."""
    for t in times:
        with flint_context(prec=_bits(nats)):
            found = _carried(problem, to_rational(t)) if t else Gaussian.of(problem)
        assert found
        yield GaussianField(problem, _bits(nats), found)


@dataclass(frozen=True, eq=False)
class Boltzmann(Field):
    """The stationary density N exp(−U/D) of a polynomial well, where U(0) = 0."""

    problem: Problem
    bits: int

    @cached_property
    def _potential(self) -> arb_poly:
        return self.problem.polynomial.potential_over(self.problem.exact_D)

    @cached_property
    def normalization(self) -> arb:
        return 1 / boltzmann.weight(self._potential)

    def density(self, x: fmpq) -> arb:
        return self.normalization * (-self._potential(arb(x))).exp()

    def mass(self, low: fmpq | None = None, high: fmpq | None = None) -> arb:
        if low is None and high is None:
            return arb(1)
        assert low is not None and high is not None  # the line has no end that a cell of a grid could touch
        exponent = -acb_poly(self._potential(arb_poly([low, high - low])))
        tolerance = arb(2) ** -self.bits / self.normalization
        integral = quadrature(lambda place, _: exponent(place).exp(), 0, 1, abs_tol=tolerance)
        return self.normalization * integral.real * (high - low)

    def moment(self, power: int) -> arb:
        return boltzmann.moments(self._potential, max(power, 2))[power]

    def bulk(self, share: float) -> tuple[Fraction, Fraction]:
        low, high = self.problem.polynomial.bulk(-math.log(share) * self.problem.D)
        return Fraction(low), Fraction(high)


def stationary(problem: Problem, times: Sequence[None], nats: float, _: Demand) -> Iterator[Field]:
    """Yield the stationary density of a polynomial well."""
    return (Boltzmann(problem, _bits(nats)) for _ in times)
