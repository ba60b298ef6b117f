"""The common claim: this printed number is right."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpz

from vptcheck.claims.margins import HALF_A_UNIT, Limit, interval, near
from vptcheck.claims.model import Finding, judged
from vptcheck.claims.values import ROUNDING_OF_A_FLOAT, Estimate
from vptcheck.core.errors import InputError
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.exact import fraction, to_rational
from vptcheck.numerics.measured import Measured
from vptcheck.reading.numbers import parse
from vptcheck.resummation.resummed import Quantity, Resummation

_SPARE_BITS = 10  # of a number of mpmath or NumPy, which rounding errors may have spoilt
_CONSTANT_DIGITS = 100
_BEYOND_ACCIDENT = Fraction(1, 10**9)


class Printed(NamedTuple):
    """`limit` is how far the truth may be from `value`, and None for a fraction, which is meant exactly."""

    value: Fraction
    limit: Limit | None
    may_be_cut_off: bool = False

    @classmethod
    def read(cls, text: object) -> "Printed":
        if not isinstance(text, str | numbers.Rational):
            raise InputError(f'give the printed number as text, like "{text}", so that its last digit is known')
        spelled = str(text).replace("−", "-").strip()
        digits = spelled.removesuffix("…").removesuffix("...")
        try:
            number = parse(digits)
        except ValueError as error:
            raise InputError(f"the printed number {error}") from None
        if number.stated:
            return cls(fraction(number.value), Limit(fraction(number.stated), "the printed error"))
        if number.unit is None and "/" in str(text):
            return cls(fraction(number.value), None)
        value, unit = fraction(number.value), fraction(number.unit or fmpq(1))
        return cls(value, Limit(unit / 2, HALF_A_UNIT), may_be_cut_off=digits != spelled)


class _Found(NamedTuple):
    """The interval that holds a computed number, and the form in which it is stored."""

    low: Fraction
    high: Fraction
    stored: Ball | Estimate | Fraction

    @classmethod
    def estimated(cls, value: Fraction, error: Fraction) -> "_Found":
        stored = Estimate(float(value), max(float(error), abs(float(value)) * ROUNDING_OF_A_FLOAT))
        return cls(value - error, value + error, stored)


def _exactly(number: Any) -> Fraction:
    return fraction(to_rational(number))


def _enclosed(ball: arb) -> _Found:
    middle, radius = _exactly(ball), _exactly(ball.rad())
    if radius == 0:
        return _Found(middle, middle, middle)
    for digits in range(min(ball.rel_accuracy_bits() * 3 // 10, _CONSTANT_DIGITS), 0, -1):
        try:
            return _Found(middle - radius, middle + radius, Ball.rounded(ball, digits))
        except ArithmeticError:  # too many digits for this ball
            continue
    return _Found.estimated(middle, radius)


def _found(computed: Any) -> _Found:
    if isinstance(computed, Resummation | Quantity):
        if not computed.converged:
            raise ValueError("the sum has not converged, so it decides nothing")
        computed = computed.value
    if isinstance(computed, Ball | Estimate):
        return _Found(*interval(computed), computed)
    if isinstance(computed, Measured):
        return _Found.estimated(_exactly(computed.text), _exactly(computed.error))
    if isinstance(computed, arb):
        return _enclosed(computed)
    if isinstance(computed, numbers.Rational | fmpq | fmpz) and not isinstance(computed, bool):
        return _Found(*[_exactly(computed)] * 3)
    if getattr(computed, "is_number", False) and not any(atom.is_Float for atom in computed.atoms()):  # SymPy's
        value = _exactly(computed.evalf(_CONSTANT_DIGITS + 10))
        return _Found.estimated(value, abs(value) / 10**_CONSTANT_DIGITS)
    share = _rounding(computed)
    return _Found.estimated(_exactly(computed), abs(_exactly(computed)) * share)


def _rounding(computed: Any) -> Fraction:
    """The relative error that a floating-point number is taken to have."""
    if isinstance(computed, float):
        return Fraction(ROUNDING_OF_A_FLOAT)
    if isinstance(computed, Decimal):
        return Fraction(10) ** (3 - len(computed.as_tuple().digits))
    if hasattr(computed, "_mpf_"):
        # A short mantissa means a round number, and no low precision.
        return Fraction(2) ** (_SPARE_BITS - max(53, computed._mpf_[3]))
    if getattr(computed, "dtype", None) == "float32":
        return Fraction(2) ** (_SPARE_BITS - 24)
    raise TypeError(f"it must return a real number, and not a {type(computed).__name__}")


def compared(computed: object, printed: Printed) -> Finding:
    """Undecided if the error of the computed number leaves both answers open."""
    low, high, stored = _found(computed)
    if limit := printed.limit:
        if printed.may_be_cut_off and min(abs(low), abs(high)) >= abs(printed.value):
            limit = Limit(2 * limit.value, "a unit of the last printed digit, which may be cut off")
        return judged({"value": stored}, near("value", low, high, printed.value, limit))
    if low == high or not low <= printed.value <= high:
        return Finding(low == printed.value, {"value": stored})
    # No rounded number proves an exact one, so agreement is numerical evidence at best.
    agrees = high - low < _BEYOND_ACCIDENT * abs(printed.value)
    return Finding(agrees or None, {"value": _Found.estimated((low + high) / 2, (high - low) / 2).stored})
