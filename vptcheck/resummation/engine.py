"""The variational approximant of one order, at strong and at finite coupling.

Everything here works in balls at the current precision, inside `refine`.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_poly, arb_series, ctx, fmpq

from vptcheck.numerics.precision import Undecided, flint_context
from vptcheck.numerics.zeros import evaluate_tightly, with_simple_zeros
from vptcheck.resummation.rules import RULES
from vptcheck.resummation.series import Series

Reading = Callable[[arb_poly], arb]
"""A quantity as a linear function of F, so that it also maps errors of the coefficients."""


def expected_loss(order: int) -> int:
    """Bits that cancel in a variational polynomial, as a start for the precision loop."""
    return 2 * order


@dataclass(frozen=True)
class Approximant:
    """The order-N approximant at the zero u = κ₀^(−q/2) that a rule picked."""

    series: Series
    order: int
    derivative: int
    u: arb
    polynomial: arb_poly

    @property
    def kappa(self) -> arb:
        return self.series.kappa(self.u)

    def leading_coefficient(self) -> arb:
        """b₀ at this order."""
        return self.u ** arb(-self.series.p / self.series.q) * evaluate_tightly(self.polynomial, self.u)

    @cached_property
    def mapped(self) -> arb_poly:
        """F(w), where w = 1 − γ/κ and the approximant is κ^(p/2) F(w). One F serves every coupling."""
        series, length = self.series, self.order + 1
        with flint_context(cap=length):
            w = arb_series([0, 1])
            log = (1 - w).log()
            coupling = self.u * w * (log * arb(-series.q / 2)).exp()
            weak = arb_series([arb(a) for a in series.coefficients[:length]])
            return arb_poly(((log * arb(series.p / 2)).exp() * weak(coupling)).coeffs())

    @cached_property
    def responses(self) -> list[arb_poly]:
        """∂F/∂aₙ at fixed κ₀, for each n."""
        polys = []
        for n, exponent in enumerate(self.series.exponents[: self.order + 1]):
            terms = [self.u**n]
            for k in range(self.order - n):
                terms.append(terms[-1] * ((k - exponent) / (k + 1)))
            polys.append(arb_poly(terms).left_shift(n))
        return polys

    def at_coupling(self, g: fmpq, gamma: fmpq) -> Reading:
        """The value at the κ that solves κ^(q/2 − 1) (κ − γ) = g/u."""
        kappa, w = carried_over(self.series.q, arb(g) / self.u, gamma)
        factor = kappa ** arb(self.series.p / 2)
        return lambda mapped: factor * mapped(w)

    def strong_coefficient(self, m: int) -> Reading:
        """b_m: the m-th Taylor coefficient of the approximant in γ g^(−2/q), by Lagrange's inversion."""
        q = self.series.q
        power = (2 * m - self.series.p) / q
        factor = (-1) ** m * self.u ** arb(power)
        weights = [
            arb(j + power).bin(m) - (arb(j + power - 1).bin(m - 1) * 2 / q if m else 0) for j in range(self.order + 1)
        ]
        return lambda mapped: factor * sum(map(operator.mul, weights, mapped.coeffs()), arb(0))


def approximant(series: Series, order: int, rule: str, previous: arb | None = None) -> Approximant | None:
    """The approximant at the zero that `rule` names, or None if it is proved that there is no such zero."""
    chosen = RULES[rule]
    wanted = chosen.derivatives(order)
    polys = series.enclosed_polynomials(order)
    zero = with_simple_zeros(
        lambda derivatives: chosen.pick(derivatives, series, previous),
        [polys[m] for m in wanted],
        lambda: [poly for m, poly in enumerate(series.exact_polynomials(order)) if m in wanted],
    )
    return zero and Approximant(series, order, wanted[zero.which], zero.ball, polys[0])


def carried_over(q: fmpq, strength: arb, gamma: fmpq) -> tuple[arb, arb]:
    """κ and w = 1 − γ/κ, where κ^(q/2) w = strength. A negative γ needs q > 2."""
    if gamma == 0:
        return strength ** arb(2 / q), arb(1)
    if strength.is_zero():
        return arb(gamma), arb(0)
    if not strength > 0:
        raise Undecided("the zero is not resolved")
    level = strength.log() - arb(q / 2) * arb(abs(gamma)).log()
    if gamma > 0:  # κ = γ (1 + e^s)
        ratio = _solve(arb(1), arb(q / 2 - 1), level)
        return (1 + ratio) * gamma, ratio / (1 + ratio)
    ratio = _solve(arb(q / 2 - 1), arb(1), level)  # κ = −γ e^s
    return ratio * -gamma, 1 + 1 / ratio


def _solve(a: arb, b: arb, level: arb) -> arb:
    """e^s, where a·s + b·ln(1 + e^s) = level. The slope lies between a and a + b, and both are positive."""
    a0, b0, level0, start = float(a), float(b), float(level), 0.0
    for _ in range(100):  # the function is convex or concave, so Newton's method converges from anywhere
        softplus = max(start, 0) + math.log1p(math.exp(-abs(start)))
        step = (a0 * start + b0 * softplus - level0) / (a0 + b0 * math.exp(start - softplus))
        start -= step
        if abs(step) < 1e-9 * (1 + abs(start)):
            break
    s, bits = arb(start), 40
    while True:
        ratio = s.exp()
        residual = a * s + b * ratio.log1p() - level
        if bits > ctx.prec or residual.contains(0):
            return ratio * arb(0, (residual / a.min(a + b)).abs_upper()).exp()
        s, bits = (s - residual / (a + b * ratio / (1 + ratio))).mid(), 2 * bits
