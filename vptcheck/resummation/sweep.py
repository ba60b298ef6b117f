"""b₀ at every order, against its known limit. Each order is a job of its own."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any

from flint import arb

from vptcheck.core.errors import NoResultError
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import refine
from vptcheck.resummation.engine import approximant, expected_loss
from vptcheck.resummation.rules import RULES, smallest_kappa
from vptcheck.resummation.series import Series
from vptcheck.resummation.shortcut import Optimum, optimum_near

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The next order of `closest` and the certificate read the zero, however few digits are printed.
_ZERO_DIGITS = 30
_PRECISION_STEP = 64


@dataclass(frozen=True)
class SweptSeries:
    """A series whose b₀ is known. Its functions travel to workers by name, and the series is rebuilt there."""

    series: Callable[[int], Series]
    limit: Callable[[], arb]
    scale: Callable[[], arb] = lambda: arb(1)
    """An irrational factor that the rational coefficients leave out."""
    expected_loss: Callable[[int], int] = expected_loss
    """The bits that cancel at an order. This changes the speed and never a result."""


@dataclass(frozen=True)
class SweepOrder:
    """One order of a sweep: which derivative vanishes, where, the value of b₀ and its signed error."""

    order: int
    derivative: int
    kappa: Ball
    value: Ball
    relative_error: Ball
    u: Ball

    @property
    def log_error(self) -> float:
        """log10 of the size of the error, which may lie below the range of a float."""
        error = self.relative_error
        return math.log10(abs(error.mantissa) / 10 ** (error.digits - 1)) + error.exponent + error.digits - 1

    def to_json(self) -> dict[str, Any]:
        return {name: str(value) if isinstance(value, Ball) else value for name, value in vars(self).items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "SweepOrder":
        balls = (Ball.parse(data[name]) for name in ("kappa", "value", "relative_error", "u"))
        return cls(data["order"], data["derivative"], *balls)


@dataclass(frozen=True)
class Sweep:
    problem: SweptSeries
    highest: int
    rule: str
    digits: int

    def solve(self, order: int, earlier: SweepOrder | None) -> SweepOrder:
        """One order. `earlier` is a mere starting guess, unless the rule needs the previous order."""
        series = _series(self.problem.series, self.highest)

        def compute() -> SweepOrder:
            derivative, u, value = self._optimum(series, order, earlier)
            value *= self.problem.scale()
            numbers = (series.kappa(u), value, value / self.problem.limit() - 1)
            kappa, value, error = (Ball.rounded(number, self.digits) for number in numbers)
            return SweepOrder(order, derivative, kappa, value, error, Ball.rounded(u, max(self.digits, _ZERO_DIGITS)))

        # Neighbouring orders share a precision, so that one's polynomial can be built from the other's.
        loss = -(-self.problem.expected_loss(order) // _PRECISION_STEP) * _PRECISION_STEP
        return refine(compute, max(self.digits, _ZERO_DIGITS), loss)

    def _optimum(self, series: Series, order: int, earlier: SweepOrder | None) -> Optimum:
        rule, previous = RULES[self.rule], earlier.u.to_flint() if earlier else None
        if earlier and rule.pick is smallest_kappa:
            previous = earlier.u.to_flint() * earlier.order / order  # u falls like 1/N
            if quick := optimum_near(series, order, rule.derivatives(order), previous):
                return quick
        found = approximant(series, order, self.rule, previous)
        if found is None:
            raise NoResultError(f"at order {order} no zero satisfies the rule {self.rule}")
        return Optimum(found.derivative, found.u, found.leading_coefficient())

    def run(
        self, done: Mapping[int, SweepOrder], executor: "Executor | None" = None, width: int = 1
    ) -> Iterator[SweepOrder]:
        """The orders that are not yet done, as they finish, with `width` of them under way at a time."""
        known = dict(done)
        pending = (order for order in range(1, self.highest + 1) if order not in done)

        def nearest_below(order: int) -> SweepOrder | None:
            return next((known[n] for n in range(order - 1, 0, -1) if n in known), None)

        if executor is None or RULES[self.rule].needs_previous:
            for order in pending:
                known[order] = self.solve(order, nearest_below(order))
                yield known[order]
            return

        from concurrent.futures import FIRST_COMPLETED, Future, wait

        running: set[Future[SweepOrder]] = set()
        try:
            while True:
                for order in islice(pending, width - len(running)):
                    running.add(executor.submit(self.solve, order, nearest_below(order)))
                if not running:
                    return
                finished, running = wait(running, return_when=FIRST_COMPLETED)
                for future in sorted(finished, key=lambda future: future.exception() is not None):
                    result = future.result()
                    known[result.order] = result
                    yield result
        finally:
            for future in running:
                future.cancel()


@lru_cache(maxsize=2)
def _series(build: Callable[[int], Series], order: int) -> Series:
    return build(order)
