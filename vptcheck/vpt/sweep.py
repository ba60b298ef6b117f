"""VPT's approximant at every order, against its limit if that is known. Each order is a job of its own."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, fields
from functools import cached_property, lru_cache, partial
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import arb, arb_poly, fmpq

from vptcheck.core.errors import InputError, NoResultError
from vptcheck.numerics.ball import Ball, Negligible
from vptcheck.numerics.precision import refine
from vptcheck.vpt.engine import Approximant, approximant, expected_loss
from vptcheck.vpt.rules import RULES, no_zero, smallest_kappa
from vptcheck.vpt.series import Series
from vptcheck.vpt.shortcut import Optimum, optimum_near

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from vptcheck.vpt.costly_limit import CostlyLimit

NoneUnlessVpt: TypeAlias = Any
"""The None of a field that only VPT fills. A type checker does not make those who swept VPT test for it."""

# The next order of `closest` and the certificate read the zero, however few digits are printed.
_ZERO_DIGITS = 30
_PRECISION_STEP = 64
_CLEAR_DECADES = 1  # so the rounding moves a fitted logarithm by less than 0.05


@dataclass(frozen=True)
class SweptSeries:
    """A series, the place at which it is summed, and its true value there. All of it can travel to a worker."""

    series: Callable[[int], Series]
    """It builds the series through an order."""
    limit: Callable[[], arb] | None
    """It encloses the true value at the current precision. It is None if that value is not known."""
    scale: Callable[[], arb] | None = None
    """An irrational factor that the rational coefficients leave out."""
    expected_loss: Callable[[int], int] = expected_loss
    """The bits that cancel at an order. This changes the speed and never a result."""
    uncertainties: tuple[fmpq, ...] = ()
    """A bound on the error of each coefficient, if any is rounded."""
    limit_error: fmpq = field(default_factory=fmpq)
    costly_limit: "CostlyLimit | None" = None
    """The same limit, if it should not be computed to more bits than the errors need."""
    g: fmpq | None = None
    """The coupling. At an infinite one it is None, and b₀ is swept."""
    stride: int = 1
    """The series that is built runs in this power of g. The orders of a sweep still count the powers of g."""
    has_exponents: bool = True

    @property
    def coupling(self) -> fmpq | None:
        """The variable of the series that is built."""
        return None if self.g is None else self.g**self.stride


@dataclass(frozen=True)
class SweepOrder:
    """One order of a sweep. Every digit is proved for the coefficients and the limit as they are written.

    Attributes:
        order: N.
        derivative: which derivative in κ₀ vanishes, 1 or 2. It is None for a method other than VPT.
        kappa: that zero κ₀, or None likewise.
        value: the approximant of b₀, or of the sum at a finite coupling.
        relative_error: its signed distance from the limit, as a share of the limit; None if no limit is known.
        u: κ₀^(−q/2), or None like `kappa`.
        rounding: by what share the rounding of the coefficients and of the limit can move the value or its error;
            None if all are exact.
    """

    order: int
    derivative: int | NoneUnlessVpt
    kappa: Ball | NoneUnlessVpt
    value: Ball
    relative_error: Ball | None
    u: Ball | NoneUnlessVpt
    rounding: Ball | None = None

    @property
    def error(self) -> Ball:
        """The `relative_error`, for a caller that knows that it exists."""
        if self.relative_error is None:
            raise InputError("the errors of this sweep are unknown; give its limit")
        return self.relative_error

    @cached_property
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
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        given = {name: value for name, value in values.items() if name != "rounding" or value}
        return {name: str(value) if isinstance(value, Ball) else value for name, value in given.items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "SweepOrder":
        values: dict[str, Any] = {name: _ball(v) if isinstance(v, str) else v for name, v in data.items()}
        return cls(**values)


def _ball(text: str) -> Ball:
    """Read a Ball back. One such as 0e-40 is a bound, and not an exact 0."""
    ball = Ball.parse(text)
    return Negligible(0, ball.exponent) if text.startswith("0e") else ball


@dataclass(frozen=True)
class Sweep:
    """The job of solving every order up to the `highest`, at the zero that the `rule` picks."""

    problem: SweptSeries
    highest: int
    rule: str
    digits: int

    @property
    def method(self) -> str:
        return "vpt"

    @property
    def orders(self) -> range:
        return range(self.problem.stride, self.highest + 1, self.problem.stride)

    @property
    def needs_previous(self) -> bool:
        """Whether an order can only be solved after the one before it."""
        return RULES[self.rule].needs_previous

    def nothing_found(self) -> NoResultError:
        """Return the error for a sweep in which no order has an approximant."""
        return no_zero(self.highest, self.rule)

    def solve(self, order: int, earlier: SweepOrder | None) -> SweepOrder | None:
        """Solve one order, or return None if the rule has no zero there.

        An `earlier` order is a mere guess, unless the rule needs the previous one.
        """
        problem = self.problem
        series, last = built_series(problem.series, self.highest // problem.stride), order // problem.stride
        # Neighbouring orders share a precision, so that one's polynomial can be built from the other's.
        loss = -(-problem.expected_loss(last) // _PRECISION_STEP) * _PRECISION_STEP
        loss *= 1 if problem.g is None else 2  # the zero has lost these bits, and the sum at it loses them again
        zero_digits = max(self.digits, _ZERO_DIGITS)

        def compute() -> SweepOrder | None:
            found = self._optimum(series, last, earlier)
            if found is None:
                return None
            value, noise = self._value(series, last, found)
            if problem.scale:
                value, noise = value * problem.scale(), noise * problem.scale()
            return SweepOrder(
                order=order,
                derivative=found.derivative,
                kappa=Ball.rounded(series.kappa(found.u), self.digits),
                value=self.rounded(value, loss),
                relative_error=self.relative_error(value, loss),
                u=Ball.rounded(found.u, zero_digits),
                rounding=self.rounding(noise, value),
            )

        return refine(compute, zero_digits, loss)

    def rounded(self, number: arb, loss: int) -> Ball:
        """Round a number to the digits asked for.

        A number that vanishes identically is never resolved. It is given as 0 once its ball is far narrower than the
        `loss` of bits explains.
        """
        vanishes = number.contains(0) and number.rad() < arb(2) ** -(4 * loss + 20 * max(self.digits, _ZERO_DIGITS))
        return Ball(0, 0) if vanishes else Ball.rounded(number, self.digits)

    def relative_error(self, value: arb, loss: int) -> Ball | None:
        if self.problem.costly_limit:
            return self.problem.costly_limit.relative_error(value, self.digits)
        return None if self.problem.limit is None else self.rounded(value / self.problem.limit() - 1, loss)

    def rounding(self, noise: arb, value: arb) -> Ball | None:
        """Return the share by which the `noise` of a value and the rounding of the limit can move its error."""
        total = noise + self.problem.limit_error
        if total.is_zero():
            return None
        size = value if self.problem.limit is None else self.problem.limit()
        return None if size.contains(0) else Ball.rounded((total / abs(size)).mid(), 2)

    def _value(self, series: Series, last: int, found: Optimum) -> tuple[arb, arb]:
        """Return the approximant, and a bound on what rounded coefficients can do to it.

        At a fixed κ₀ the approximant is linear in the coefficients, so the sizes of their effects add.
        """
        bounds, u = self.problem.uncertainties[: last + 1], found.u
        if self.problem.coupling is not None:
            whole = Approximant(series, last, found.derivative, u, series.enclosed_polynomial(last))
            at_g = whole.at_coupling(self.problem.coupling, fmpq(1))
            effects = sum((whole.responses[n] * arb(bound) for n, bound in enumerate(bounds) if bound), arb_poly())
            return at_g.value(whole.mapped), at_g.bound(effects)
        if not any(bounds):
            return found.value, arb(0)
        effects = Series(bounds, series.p, series.q).enclosed_polynomial(last)
        return found.value, arb_poly(list(map(abs, effects.coeffs())))(u) * u ** arb(-series.p / series.q)

    def _optimum(self, series: Series, last: int, earlier: SweepOrder | None) -> Optimum | None:
        rule = RULES[self.rule]
        previous = earlier.u.to_flint() if earlier and earlier.u is not None else None
        if earlier and previous is not None and rule.pick is smallest_kappa:
            previous = previous * (earlier.order // self.problem.stride) / last  # u falls like 1/N
            if quick := optimum_near(series, last, rule.derivatives(last), previous):
                return quick
        found = approximant(series, last, self.rule, previous)
        if found is None:
            return None
        return Optimum(found.derivative, found.u, found.leading_coefficient())

    def run(
        self, done: Mapping[int, SweepOrder], executor: "Executor | None" = None, width: int = 1
    ) -> Iterator[SweepOrder]:
        """Yield the orders that are not yet done, as they finish, with `width` of them under way at a time."""
        known = dict(done)
        pending = (order for order in self.orders if order not in done)
        if executor is None or self.needs_previous:
            yield from self._in_turn(pending, known)
            return

        from concurrent.futures import FIRST_COMPLETED, Future, wait

        # With workers, each starts from the nearest order that has finished.
        running: set[Future[SweepOrder | None]] = set()
        try:
            while True:
                for order in islice(pending, width - len(running)):
                    running.add(executor.submit(self.solve, order, _nearest_below(order, known)))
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

    def run_with_a_fork(self) -> list[SweepOrder]:
        """Return every order, of which a fork of this process solves every second one.

        That suits a short sweep, for which a pool takes too long to start. The rule must not need the previous order.
        """
        from vptcheck.core.child import Child
        from vptcheck.core.workers import working

        ours, theirs = (self._in_turn(self.orders[first::2], {}) for first in (0, 1))
        try:
            child = Child(fork=True, first_job=partial(list, theirs))
        except OSError:  # the system grants no further process, and the sweep needs none
            return list(self.run({}))
        with closing(child), working():
            return sorted([*ours, *child.run()], key=lambda row: row.order)

    def _in_turn(self, orders: Iterable[int], known: dict[int, SweepOrder]) -> Iterator[SweepOrder]:
        """Yield these orders, and add them to the `known` ones. Each starts from the zero of the one before."""
        for order in orders:
            if result := self.solve(order, _nearest_below(order, known)):
                known[order] = result
                yield result


def _nearest_below(order: int, known: Mapping[int, SweepOrder]) -> SweepOrder | None:
    return next((known[n] for n in range(order - 1, 0, -1) if n in known), None)


@lru_cache(maxsize=2)
def built_series(build: Callable[[int], Series], order: int) -> Series:
    """Return the series through an order. Each process builds it once."""
    return build(order)
