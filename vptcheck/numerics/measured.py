"""A value whose error is an estimate, written the way physicists write one."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import arb

from vptcheck.numerics.ball import Ball
from vptcheck.numerics.decimals import place_of_ball, rounded_to_error
from vptcheck.numerics.estimate import Estimate
from vptcheck.numerics.exact import fraction, midpoint
from vptcheck.numerics.precision import Undecided, flint_context
from vptcheck.numerics.with_error import WithError


@dataclass(frozen=True, repr=False)
class Measured(WithError):
    """A value with an estimated error. It converts, compares, computes and takes formats like a Ball.

    Attributes:
        text: the value, up to the error's second digit.
        error: the estimate, with that rounding included.
        guarded: the value to two more places, so that further arithmetic loses nothing. It is what a conversion gives.

    >>> value = Measured("3.1416", "0.0013", "3.141593")
    >>> f"{value}; {value:.2f}; {value:.1e}"
    '3.1416 ± 0.0013; 3.14; 3.1e+0'
    """

    text: str
    error: str
    guarded: str

    @classmethod
    def of(cls, value: arb, error: arb, most_digits: int) -> "Measured":
        """Round a value to the second digit of its error, and to `most_digits` digits at most.

        >>> Measured.of(arb.pi(), arb("0.00123"), 30)
        3.1416 ± 0.0013
        """
        floor = (abs(value) * arb(10) ** -most_digits).abs_upper()
        error = max(error.abs_upper(), floor)
        if error.is_zero():
            return cls("0", "0", "0")
        if value.rad() > error and not value.contains(0):
            raise Undecided("a value is less accurate than its error")
        # The power of ten is kept apart, since it may be far too large for a fraction.
        power = place_of_ball(error + value.rad())
        in_units, radius = (each / arb(10) ** power for each in (value.mid(), error + value.rad()))
        middle = Fraction(0) if abs(in_units) < 1e-9 else fraction(midpoint(in_units))
        shown, bound = rounded_to_error(middle, fraction(midpoint(radius)), error_digits=2)
        guarded = Ball(round(100 * middle / Fraction(10) ** shown.exponent), shown.exponent - 2)

        def text(decimal: Ball) -> str:
            return str(Ball(decimal.mantissa, decimal.exponent + power)) if decimal.mantissa else "0"

        return cls(text(shown), text(bound), text(guarded if error > 100 * floor else shown))

    @property
    def _digit_count(self) -> int:
        return len(self.guarded)

    def to_flint(self) -> arb:
        """Return a ball whose radius is the error, at flint's current precision.

        Unlike a Ball's, it is only an estimate.
        """
        return arb(self.guarded, self.error)

    def to_mpmath(self) -> Any:
        """Return an mpf of the value, without its error."""
        return Ball.parse(self.guarded).to_mpmath()

    def to_sympy(self) -> Any:
        """Return a Float of the value, without its error."""
        return Ball.parse(self.guarded).to_sympy()

    _sympy_ = to_sympy

    @property
    def _mpf_(self) -> Any:
        return Ball.parse(self.guarded)._mpf_

    def __float__(self) -> float:
        return float(self.guarded)

    def __format__(self, spec: str) -> str:
        """Format the value. A format for numbers gives it alone, and a mere width keeps the error beside it."""
        if re.fullmatch(r"(.?[<>^])?([1-9]\d*)?", spec):
            return format(repr(self), spec)
        return format(Ball.parse(self.guarded), spec)

    def __repr__(self) -> str:
        return f"{self.text} ± {self.error}"


def as_measured(estimate: Estimate) -> Measured:
    """Write an estimate in doubles to the second digit of its error."""
    with flint_context(prec=200):
        return Measured.of(arb(estimate.value), arb(estimate.error), 16)
