"""One request to resum: the precision loop, and the rounding of what it finds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from flint import arb, fmpq

from vptcheck.core.progress import track
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.exact import fraction, midpoint
from vptcheck.numerics.measured import Measured
from vptcheck.numerics.precision import refine
from vptcheck.resummation.engine import Approximant, expected_loss
from vptcheck.resummation.opinions import Opinions
from vptcheck.resummation.resummed import Quantity, SecondOpinion, Step
from vptcheck.resummation.series import Series
from vptcheck.resummation.summation import Sum, Summation

MOST_DETAILED = 10
"""So many couplings get a table by order and second opinions; the rest get their value alone."""


@dataclass(frozen=True)
class Request:
    """`scale` is an irrational factor that all coefficients leave out.

    `irrational` gives, by order, each coefficient of which `series` holds only a first value.
    """

    series: Series
    irrational: Mapping[int, Callable[[], arb]]
    uncertainties: tuple[fmpq, ...]
    scale: Callable[[], arb]
    gamma: fmpq
    rule: str
    digits: int

    def quantities(self, couplings: Sequence[fmpq], strong: int) -> list[Quantity]:
        """The sum at each coupling, then the first `strong` coefficients."""
        loss = 2 * expected_loss(len(self.series.coefficients))
        opinions = Opinions(self.series.coefficients)

        def compute() -> list[Quantity]:
            summation = Summation(self._series_now(), self.uncertainties, self.rule, self.digits, loss)
            found = []
            for i, g in enumerate(track(couplings, "couplings")):
                detailed = i < MOST_DETAILED
                total = summation.of(partial(Approximant.at_coupling, g=g, gamma=self.gamma), every_order=detailed)
                found.append(self._quantity(total, g, None, opinions if detailed else None))
            for m in range(strong):
                total = summation.of(partial(Approximant.strong_coefficient, m=m))
                found.append(self._quantity(total, None, m, opinions))
            return found

        return refine(compute, self.digits + 5, loss)

    def _series_now(self) -> Series:
        """The series at the current precision."""
        if not self.irrational:
            return self.series
        balls, middles = list(map(arb, self.series.coefficients)), list(self.series.coefficients)
        for n, enclose in self.irrational.items():
            balls[n] = enclose()
            middles[n] = fmpq() if balls[n].contains(0) else midpoint(balls[n])
        return replace(self.series, coefficients=tuple(middles), balls=tuple(balls))

    def _rounded(self, value: arb, digits: int) -> Ball:
        """A value that vanishes identically is never resolved; far below the series' own size it is given as 0."""
        size = next((abs(a) for a in self.series.coefficients if a), 1)
        vanishes = value.contains(0) and value.rad() < size * arb(10) ** -(3 * self.digits + 100)
        return Ball(0, 0) if vanishes else Ball.rounded(value * self.scale(), digits)

    def _quantity(self, total: Sum, g: fmpq | None, m: int | None, opinions: Opinions | None) -> Quantity:
        value = total.trials[total.order].value
        return Quantity(
            None if g is None else fraction(g),
            m,
            Measured.of(value * self.scale(), total.error * self.scale(), self.digits),
            self._rounded(value, self.digits),
            total.order,
            total.doubt is None,
            total.doubt,
            total.limited_by,
            self._steps(total) if opinions else (),
            self._opinions(opinions, g) if opinions and g is not None else (),
        )

    def _steps(self, total: Sum) -> tuple[Step, ...]:
        return tuple(
            Step(
                order,
                trial.approximant.derivative,
                Ball.rounded(trial.approximant.kappa, min(self.digits, 12)),
                self._rounded(trial.value, self.digits),
                (trial.rounding * self.scale()).mid().str(2, radius=False),
            )
            for order, trial in total.trials.items()
        )

    def _opinions(self, opinions: Opinions, g: fmpq) -> tuple[SecondOpinion, ...]:
        if self.gamma <= 0:
            return (SecondOpinion("other methods", None, "they need gamma > 0"),)
        digits = min(self.digits, 20)

        def compute() -> tuple[SecondOpinion, ...]:
            gamma, p, q = arb(self.gamma), self.series.p, self.series.q
            return tuple(
                SecondOpinion(method, None if v is None else self._rounded(v * gamma ** arb(p / 2), digits), remark)
                for method, v, remark in opinions.at(g * gamma ** arb(-q / 2))
            )

        return refine(compute, digits, 200)
