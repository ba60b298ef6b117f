"""What a Float in a formula stands for: a ball as wide as its rounding."""

from typing import Any

from flint import fmpq

from vptcheck.formulas.from_sympy import shortest_decimal
from vptcheck.formulas.tree import Formula
from vptcheck.numerics.exact import to_rational

_MAX_EXPONENT = 100_000
_ROUNDED_FROM = 3  # digits; a shorter decimal, such as 0.5, is taken at its word
_SPOILT_BITS = 10  # by some hundred operations


def _half_unit(value: Any, digit: int) -> fmpq:
    return fmpq(10) ** (shortest_decimal(value).adjusted() + 1 - digit) / 2


def as_computed(value: Any) -> Formula:
    """Return a computed float with its error.

    The last bits of its precision are uncertain, but never more than its third digit.
    """
    middle = to_rational(value, _MAX_EXPONENT)
    radius = min(abs(middle) * fmpq(2) ** (_SPOILT_BITS - value._prec), _half_unit(value, _ROUNDED_FROM))
    return Formula("rounded", data=(middle, radius))


def as_printed(value: Any) -> Formula:
    """Return a printed float with its error. A decimal of three digits or more is rounded in its last one.

    >>> from sympy import Float
    >>> as_printed(Float(0.668)).data, as_printed(Float("0.500", 3)).data
    ((167/250, 1/2000), (1/2, 1/2000))
    """
    decimal = shortest_decimal(value)
    digits = decimal.as_tuple().digits
    # A Float forgets its trailing zeros, unless its precision was set to keep them.
    count = len(digits) if value._prec < 53 else len("".join(map(str, digits)).rstrip("0"))
    middle, by_bits = to_rational(str(decimal), _MAX_EXPONENT), as_computed(value).data[1]
    if count < _ROUNDED_FROM:
        return Formula("rounded", data=(middle, by_bits))
    by_digits = _half_unit(value, count)
    return Formula("rounded", data=(middle, by_digits if value._prec < 53 else max(by_digits, by_bits)))
