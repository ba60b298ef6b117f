"""Arithmetic and ordering for the numbers that results carry. Each stands for an interval."""

import numbers
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import arb, arf, fmpq, fmpz

from vptcheck.core.errors import NoResultError
from vptcheck.numerics.exact import to_rational
from vptcheck.numerics.precision import flint_context

if TYPE_CHECKING:
    from vptcheck.numerics.measured import Measured

Operation = Callable[[Any, Any], Any]

_GUARD_DIGITS = 20


def _is_a_real_number(value: object) -> bool:
    return isinstance(value, WithError | numbers.Real | Decimal | arb | arf | fmpq | fmpz) or hasattr(value, "_mpf_")


def _interval(value: Any) -> arb:
    """Return a ball at the current precision. A float stands for its shortest decimal."""
    if isinstance(value, WithError):
        return value.to_flint()
    if isinstance(value, arb | bool):
        return arb(value)
    try:
        return arb(to_rational(value))
    except ValueError:  # an infinity or a NaN
        return arb(float(value))


def _digits(*operands: object) -> int:
    return max(each._digit_count for each in operands if isinstance(each, WithError)) + _GUARD_DIGITS


def _computed(operation: Operation, left: object, right: object) -> "Measured":
    from vptcheck.numerics.measured import Measured

    if not (_is_a_real_number(left) and _is_a_real_number(right)):
        return NotImplemented
    digits = _digits(left, right)
    with flint_context(prec=4 * digits + 64):
        first, second = _interval(left), _interval(right)
        if operation is operator.truediv and second.contains(0):
            raise ZeroDivisionError(f"the divisor {right} cannot be told from zero")
        result = operation(first, second)
        if not result.is_finite():
            raise NoResultError(f"the result for {left} and {right} is not a finite real number within their errors")
        return Measured.of(result.mid(), result.rad(), digits)


def _ordered(holds: Operation, fails: Operation, left: object, right: object) -> bool:
    if not _is_a_real_number(right):
        return NotImplemented
    with flint_context(prec=4 * _digits(left, right) + 64):
        first, second = _interval(left), _interval(right)
        if not (holds(first, second) or fails(first, second)):
            raise NoResultError(f"the error leaves the order of {left} and {right} open; ask for more digits")
        return bool(holds(first, second))


def _both_ways(operation: Operation) -> tuple[Callable[[Any, object], "Measured"], Callable[[Any, object], "Measured"]]:
    return lambda self, other: _computed(operation, self, other), lambda self, other: _computed(operation, other, self)


class WithError(ABC):
    """A real number with an error. Arithmetic gives a Measured, and an ordering that the error leaves open raises."""

    @abstractmethod
    def to_flint(self) -> arb:
        """Return the interval as a ball, at flint's current precision."""

    @property
    @abstractmethod
    def _digit_count(self) -> int:
        """How many digits are written."""

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __pow__, __rpow__ = _both_ways(operator.pow)

    def __neg__(self) -> "WithError":
        return _computed(operator.mul, self, -1)

    def __pos__(self) -> "WithError":
        return self

    def __abs__(self) -> "WithError":
        with flint_context(prec=64):
            return -self if self.to_flint().mid() < 0 else self

    def __round__(self, places: int | None = None) -> float:
        """Round the digits that are written, and return a plain int or float."""
        with flint_context(prec=4 * _digits(self) + 64):
            written = Fraction(self.to_flint().mid().str(_digits(self), radius=False))
        return round(written) if places is None else float(round(written, places))

    def __lt__(self, other: object) -> bool:
        return _ordered(operator.lt, operator.ge, self, other)

    def __le__(self, other: object) -> bool:
        return _ordered(operator.le, operator.gt, self, other)

    def __gt__(self, other: object) -> bool:
        return _ordered(operator.gt, operator.le, self, other)

    def __ge__(self, other: object) -> bool:
        return _ordered(operator.ge, operator.lt, self, other)
