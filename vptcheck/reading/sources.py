"""A series from wherever the user has it, and its terms as they are shown back."""

import os
from collections.abc import Callable, Iterable

from flint import arb, fmpq

from vptcheck.core.errors import InputError, one_of, quoted
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import refine
from vptcheck.reading import text
from vptcheck.reading.coefficients import DECIMAL_MARKS, Coefficients, read
from vptcheck.reading.direction import looks_reversed
from vptcheck.reading.numbers import Written
from vptcheck.reading.objects import from_object

_SHOWN_DIGITS = 20


def load(
    source: object,
    decimal: str | None,
    built_in: Iterable[str] = (),
    column: str | None = None,
    needed: int | None = None,
) -> Coefficients:
    """Read a file, "-" for standard input, or a Python object. `built_in` names what else the user may have meant.

    If only the first `needed` terms will be used, a table may be longer than the limit.
    """
    if decimal is not None:
        one_of(decimal, "decimal mark", DECIMAL_MARKS)
    if isinstance(source, str | os.PathLike):
        name = "standard input" if source == "-" else os.fspath(source)
        if source != "-" and not os.path.lexists(source):
            raise InputError(f"there is no file {quoted(name, 200)}; the built-in series are {', '.join(built_in)}")
        try:
            found = read(text.read_bytes(source), decimal, column, needed)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        found = found._replace(title=(found.title or os.path.basename(name))[:200])
    else:
        found = from_object(source, column)._replace(title="the given coefficients")
    if not 3 <= len(found.terms) <= text.MAX_TERMS:
        raise InputError(f"a series needs from 3 to {text.MAX_TERMS} coefficients, but this one has {len(found.terms)}")
    return found


def in_rising_order(found: Coefficients, highest_first: bool) -> Coefficients:
    if highest_first and found.has_orders:
        raise InputError("this input gives the order of each term itself, so leave out --highest-first")
    if highest_first:
        return found._replace(terms=found.terms[::-1])
    if found.has_orders or not looks_reversed(found.terms):
        return found
    warning = (
        "the terms were taken from the lowest order up, but look reversed; if the highest comes first, say "
        "--highest-first"
    )
    return found._replace(warnings=(*found.warnings, warning))


def as_text(term: Written, scale: Callable[[], arb] | None = None) -> str:
    """Return a term as text: a fraction if it is exact, a decimal with its own digits, or 20 digits of an irrational
    number.
    """
    if term.imaginary and term.imaginary.value:
        real, imaginary = as_text(term._replace(imaginary=None)), as_text(term.imaginary)
        return f"({real} + {imaginary} i)".replace("+ -", "- ")
    if term.value == 0:
        return "0"
    if not (term.enclose or scale):
        if term.unit is None and not term.stated:
            return str(term.value)
        if term.unit:
            place = len(str(term.unit.p)) - len(str(term.unit.q))
            mantissa = term.value / fmpq(10) ** place
            if mantissa.q == 1:
                return str(Ball(int(mantissa.p), place))

    def rounded() -> str:
        return str(Ball.rounded(term.ball() * scale() if scale else term.ball(), _SHOWN_DIGITS))

    return refine(rounded, _SHOWN_DIGITS)
