"""Fractions of any size as short decimals."""

import math
import sys
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction

from vptcheck.numerics.ball import Ball


def place_of(number: Fraction) -> int:
    """Return the power of ten of its first digit."""
    size = abs(number)
    place = math.floor(math.log10(size.numerator) - math.log10(size.denominator)) - 1
    while Fraction(10) ** (place + 1) <= size:
        place += 1
    return place


def to_place(number: Fraction, place: int) -> str:
    """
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
    """Return a float, unless it lies outside their range."""
    return float(number) if fits_a_double(number) else to_digits(number, 17)
