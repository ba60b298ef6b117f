"""Fractions of any size as short decimals, and the rounding of a value to its error."""

import math
import sys
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction

from flint import arb

from vptcheck.numerics.ball import Ball


def place_of(number: Fraction) -> int:
    """Return the power of ten of a number's first digit."""
    size = abs(number)
    place = math.floor(math.log10(size.numerator) - math.log10(size.denominator)) - 1
    while Fraction(10) ** (place + 1) <= size:
        place += 1
    return place


def place_of_ball(size: arb) -> int:
    """Return the power of ten of a positive ball's first digit. Next to a power of ten it may be one off."""
    return int(size.log_base(10).mid().floor().unique_fmpz())


def rounded_to_error(value: Fraction, error: Fraction, error_digits: int = 1) -> tuple[Ball, Ball]:
    """Round a positive error up to `error_digits` digits, and the value to the same place.

    The error grows by the half unit that rounding the value may cost. Both come as decimals, which prove nothing.

    >>> rounded_to_error(Fraction("3.14159"), Fraction("0.0012"), 2)
    (Ball('3.1416'), Ball('0.0013'))
    """
    place = place_of(error) + 1 - error_digits
    unit = Fraction(10) ** place
    return Ball(round(value / unit), place), Ball(math.ceil(error / unit + Fraction(1, 2)), place)


def middle_of(decimal: Ball) -> Fraction:
    """Return the decimal of a Ball as a fraction, without its error."""
    return decimal.mantissa * Fraction(10) ** decimal.exponent


def to_place(number: Fraction, place: int) -> str:
    """Return the number as text, rounded to a multiple of 10^place.

    >>> to_place(Fraction(2, 3), -3), to_place(Fraction(10**30, 3), 27), to_place(Fraction(1, 10**9), -2)
    ('0.667', '3.33e29', '0.00')
    """
    mantissa = round(number / Fraction(10) ** place)
    if mantissa:
        return str(Ball(mantissa, place))
    return f"{0:.{-place}f}" if -20 < place < 0 else "0"


def to_digits(number: Fraction, digits: int) -> Decimal:
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return context.divide(Decimal(number.numerator), Decimal(number.denominator)).normalize(context)


def fits_a_double(number: Fraction) -> bool:
    return number == 0 or sys.float_info.min <= abs(number) <= sys.float_info.max


def approximately(number: Fraction) -> float | Decimal:
    """Return the number as a float, or as a Decimal if it lies outside the range of floats."""
    return float(number) if fits_a_double(number) else to_digits(number, 17)
