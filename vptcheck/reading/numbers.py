"""One coefficient as it is written: its value, and how many digits it claims."""

import re
from typing import NamedTuple

from flint import fmpq

from vptcheck.core.errors import quoted
from vptcheck.numerics.exact import parse_decimal

MAX_EXPONENT = 20_000
MAX_LENGTH = 100_000

_MONTH = "jan|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz]|ene|abr|ago|dic|fév|avr|juin|juil|aoû|déc"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d{{1,2}}\1\d{{1,4}}([ T][\d:]+)?|\d{{1,2}}[-. /]+({_MONTH})\w*\.?([-. /]+\d+)?"
    rf"|({_MONTH})\w*[-. /]+\d+(, \d+)?",
    re.IGNORECASE,
)
_WRAPPED = re.compile(r"""([-+]?)(?:[A-Za-z_][\w.]*)?\((.*)\)|=?"(.*)"|'([^']*)'?""", re.DOTALL)
_FUNCTION = re.compile(r"[-+]?(?:\w+\.)*(\w*)\(")
_TRANSPARENT = {
    "",
    "mpf",
    "Decimal",
    "Fraction",
    "Rational",
    "Integer",
    "Float",
    "S",
    "fmpq",
    "fmpz",
    "float64",
    "int64",
}
_POWER_OF_TEN = re.compile(r"[dDqQ](?=[-+]?\d)|\s?(?:\*\^|[*×x·]\s?10\s?(?:\^|\*\*))\s?[({]?")
_PRECISION_MARK = re.compile(r"(`{1,2})(\d{0,6})(?:\.\d*)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ ,._'])\d{3}(?:\1\d{3})*(?!\d)")


class Written(NamedTuple):
    """`unit` is that of a decimal's last digit, and None for an integer or a fraction.

    `stated` is an error that comes with the number, such as Mathematica's precision mark.
    """

    value: fmpq
    digits: int = 0
    unit: fmpq | None = None
    stated: fmpq | None = None


def is_date(text: str) -> bool:
    return len(text) < 40 and bool(_DATE.fullmatch(text))


def parse(text: str, decimal_mark: str = ".") -> Written:
    """A ValueError says what is wrong."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"a number is longer than the limit of {MAX_LENGTH} characters")
    if is_date(text.strip("\"' ")):
        raise ValueError(f"{quoted(text)} is a date: a spreadsheet has converted a fraction; format the column as text")
    try:
        return _parse(text.strip(), decimal_mark, depth=0)
    except ValueError as error:
        raise ValueError(f"{quoted(text)} {error}") from None


def _parse(text: str, mark: str, depth: int) -> Written:
    wrapped, function = _WRAPPED.fullmatch(text), _FUNCTION.match(text)
    if wrapped and depth < 4 and (not function or function[1] in _TRANSPARENT) and ")/" not in text:
        if function and function[0] == "(" and depth == 0 and re.fullmatch(r"\([\d., ]+\)", text):
            raise ValueError("is in brackets, which may or may not mean a minus; write the sign")
        inner = next(part for part in wrapped.groups()[1:] if part is not None)
        if function and "," in inner:  # Fraction(3, 4), or Maple's Float(75, -2)
            inner = inner.replace(" ", "").replace(",", "e" if function[1] == "Float" else "/")
        number = _parse(inner.strip(), mark, depth + 1)
        return number._replace(value=-number.value) if wrapped[1] == "-" else number
    top, slash, bottom = text.partition("/")
    if not slash:
        return _decimal(text, mark)
    number, divisor = (_decimal(part.strip("() "), mark) for part in (top, bottom))
    if divisor.value == 0 or divisor.unit is not None:
        raise ValueError("needs a whole, nonzero denominator")
    unit, stated = (part and part / abs(divisor.value) for part in (number.unit, number.stated))
    return Written(number.value / divisor.value, number.digits if unit else 0, unit, stated)


def _decimal(text: str, mark: str) -> Written:
    text = re.sub(r"^([-+]) +", r"\1", text)
    if (grouped := _GROUPED.match(text)) and grouped[1] != mark:
        text = grouped[0].replace(grouped[1], "") + text[grouped.end() :]
    if mark == "," and "." in text:
        raise ValueError("has a decimal point, where other numbers have a decimal comma")
    text, powers = _POWER_OF_TEN.subn("e", text.replace(mark, "."))
    precision = _PRECISION_MARK.search(text)
    text = _PRECISION_MARK.sub("", text.rstrip(")}") if powers else text, count=1)
    mantissa, exponent = parse_decimal(text, MAX_EXPONENT)
    unit = fmpq(10) ** exponent
    value, stated = mantissa * unit, None
    if precision:  # x`20 has 20 significant digits, x``20 has 20 places, and x` is a double
        stated = (1 if precision[1] == "``" else abs(value)) * fmpq(10) ** -min(int(precision[2] or 15), MAX_LENGTH)
    is_integer = text.lstrip("+-").isdigit()
    return Written(value, len(str(abs(mantissa))), None if is_integer else unit, stated)
