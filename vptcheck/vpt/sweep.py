"""b₀ at every order, against its limit if that is known. Each order is a job of its own."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any

from flint import arb, arb_poly, fmpq

from vptcheck.core.errors import InputError
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import refine
from vptcheck.vpt.engine import approximant, expected_loss
from vptcheck.vpt.rules import RULES, smallest_kappa
from vptcheck.vpt.series import Series
from vptcheck.vpt.shortcut import Optimum, optimum_near

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The next order of `closest` and the certificate read the zero, however few digits are printed.
_ZERO_DIGITS = 30
_PRECISION_STEP = 64
_CLEAR_DECADES = 1  # so the rounding moves a fitted logarithm by less than 0.05


@dataclass(frozen=True)
class SweptSeries:
    """Its functions travel to workers, and the series is rebuilt there. `limit` is the true b₀, if that is known."""

    series: Callable[[int], Series]
    limit: Callable[[], arb] | None
    scale: Callable[[], arb] | None = None
    """An irrational factor that the rational coefficients leave out."""
    expected_loss: Callable[[int], int] = expected_loss
    """The bits that cancel at an order. This changes the speed and never a result."""
    uncertainties: tuple[fmpq, ...] = ()
    """A bound on the error of each coefficient, if any is rounded."""
    limit_error: fmpq = field(default_factory=fmpq)


@dataclass(frozen=True)
class SweepOrder:
    """One order of a sweep. Every digit is proved for the coefficients and the limit as they are written.

    Attributes:
        order: N.
        derivative: the one in κ₀ that vanishes, 1 or 2.
        kappa: that zero κ₀.
        value: the approximant of b₀.
        relative_error: its signed distance from the limit; None if no limit is known.
        u: κ₀^(−q/2).
        rounding: by how much, relatively, the rounding of the coefficients and of the limit can move the value or its
            error; None if all are exact.
    """

    order: int
    derivative: int
    kappa: Ball
    value: Ball
    relative_error: Ball | None
    u: Ball
    rounding: Ball | None = None

    @property
    def error(self) -> Ball:
        """The `relative_error`, for a caller that knows that it exists."""
        if self.relative_error is None:
            raise InputError("the errors of this sweep are unknown; give its limit")
        return self.relative_error

    @property
    def log_error(self) -> float:
        """The logarithm of the size of the error, which may lie below the range of a float."""
        return self.error.log10

    @property
    def is_fitted(self) -> bool:
        """Whether the error is known, and stands clear of the rounding."""
        if self.relative_error is None or self.relative_error.mantissa == 0:
            return False
        return self.rounding is None or self.log_error > self.rounding.log10 + _CLEAR_DECADES

    def to_json(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "rounding" or value}
        return {name: str(value) if isinstance(value, Ball) else value for name, value in fields.items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "SweepOrder":
        fields: dict[str, Any] = {name: Ball.parse(v) if isinstance(v, str) else v for name, v in data.items()}
        return cls(**fields)


@dataclass(frozen=True)
class Sweep:
    problem: SweptSeries
    highest: int
    rule: str
    digits: int

    def solve(self, order: int, earlier: SweepOrder | None) -> SweepOrder | None:
        """Solve one order.

        Return None if the rule has no zero. `earlier` is a mere guess, unless the rule needs the previous order.
        """
        series = _series(self.problem.series, self.highest)
        # Neighbouring orders share a precision, so that one's polynomial can be built from the other's.
        loss = -(-self.problem.expected_loss(order) // _PRECISION_STEP) * _PRECISION_STEP
        zero_digits = max(self.digits, _ZERO_DIGITS)

        def rounded(number: arb) -> Ball:
            """Round a number to the digits asked for.

            A number that vanishes identically is never resolved, and is given as 0 in the end.
            """
            vanishes = number.contains(0) and number.rad() < arb(2) ** -(4 * loss + 20 * zero_digits)
            return Ball(0, 0) if vanishes else Ball.rounded(number, self.digits)

        def compute() -> SweepOrder | None:
            found = self._optimum(series, order, earlier)
            if found is None:
                return None
            value = found.value * self.problem.scale() if self.problem.scale else found.value
            limit = self.problem.limit() if self.problem.limit else None
            return SweepOrder(
                order=order,
                derivative=found.derivative,
                kappa=Ball.rounded(series.kappa(found.u), self.digits),
                value=rounded(value),
                relative_error=None if limit is None else rounded(value / limit - 1),
                u=Ball.rounded(found.u, zero_digits),
                rounding=self._rounding(series, order, found.u, value if limit is None else limit),
            )

        return refine(compute, zero_digits, loss)

    def _rounding(self, series: Series, order: int, u: arb, size: arb) -> Ball | None:
        """Bound what rounded coefficients can do.

        At fixed κ₀ the approximant is linear in the coefficients, so the sizes of their effects add.
        """
        total = arb(self.problem.limit_error)
        if any(bounds := self.problem.uncertainties[: order + 1]):
            effects = Series(bounds, series.p, series.q).enclosed_polynomial(order)
            total += arb_poly(list(map(abs, effects.coeffs())))(u) * u ** arb(-series.p / series.q)
        return None if total.is_zero() or size.contains(0) else Ball.rounded((total / abs(size)).mid(), 2)

    def _optimum(self, series: Series, order: int, earlier: SweepOrder | None) -> Optimum | None:
        rule, previous = RULES[self.rule], earlier.u.to_flint() if earlier else None
        if earlier and rule.pick is smallest_kappa:
            previous = earlier.u.to_flint() * earlier.order / order  # u falls like 1/N
            if quick := optimum_near(series, order, rule.derivatives(order), previous):
                return quick
        found = approximant(series, order, self.rule, previous)
        if found is None:
            return None
        return Optimum(found.derivative, found.u, found.leading_coefficient())

    def run(
        self, done: Mapping[int, SweepOrder], executor: "Executor | None" = None, width: int = 1
    ) -> Iterator[SweepOrder]:
        """Yield the orders that are not yet done, as they finish, with `width` of them under way at a time."""
        known = dict(done)
        pending = (order for order in range(1, self.highest + 1) if order not in done)

        def nearest_below(order: int) -> SweepOrder | None:
            return next((known[n] for n in range(order - 1, 0, -1) if n in known), None)

        # In one process, each order starts from the zero of the one before.
        if executor is None or RULES[self.rule].needs_previous:
            for order in pending:
                if result := self.solve(order, nearest_below(order)):
                    known[order] = result
                    yield result
            return

        from concurrent.futures import FIRST_COMPLETED, Future, wait

        # With workers, each starts from the nearest order that has finished.
        running: set[Future[SweepOrder | None]] = set()
        try:
            while True:
                for order in islice(pending, width - len(running)):
                    running.add(executor.submit(self.solve, order, nearest_below(order)))
                if not running:
                    return
                finished, running = wait(running, return_when=FIRST_COMPLETED)
                for future in sorted(finished, key=lambda future: future.exception() is not None):
                    if result := future.result():
                        known[result.order] = result
                        yield result
        finally:
            for future in running:
                future.cancel()


@lru_cache(maxsize=2)
def _series(build: Callable[[int], Series], order: int) -> Series:
    return build(order)
