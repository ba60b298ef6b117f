"""What JSON, lists and tables have in common: cells, column names, and telling data from a title."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from vptcheck.core.errors import InputError
from vptcheck.reading import numbers
from vptcheck.reading.text import MAX_TERMS, Line

_STARTS_LIKE_A_NUMBER = re.compile(r"""[\s"'=(]*[-+]?[.,]?\d""")
_LOST_VALUE = re.compile(r"[-+]?(nan|inf(inity)?|n/?a|null|none|indeterminate|complexinfinity|#.*|[?-])", re.IGNORECASE)
ORDER_NAMES = re.compile(r"n|k|i|order|index|power|ordnung", re.IGNORECASE)
VALUE_NAMES = re.compile(r"value|co?eff\w*|koeff\w*|wert|[ace](_?n|\(n\)|\[n\])?", re.IGNORECASE)


class Cell(NamedTuple):
    """A coefficient's text, the text of its order if the file gives one, and where it stands."""

    place: str
    value: str
    order: str | None = None


class Layout(NamedTuple):
    cells: list[Cell]
    title: str | None = None


def too_many() -> InputError:
    return InputError(f"has more than the limit of {MAX_TERMS} coefficients")


def as_cell(place: str, item: Any) -> Cell:
    if isinstance(item, dict):
        orders, values = (
            [v for key, v in item.items() if names.fullmatch(key)] for names in (ORDER_NAMES, VALUE_NAMES)
        )
        item = [*orders, *values] if len(values) == 1 else None
    match item:
        case str(value) | [str(value)]:
            return Cell(place, value)
        case [str(order), str(value)]:
            return Cell(place, value, order)
    raise InputError(f"{place}: expected a number, or an order and a number")


def title_of(lines: list[Line]) -> str | None:
    return lines[0].text.strip(' \t,;"') if lines else None


def is_number(text: str) -> bool:
    for mark in ".,":
        with suppress(ValueError):
            numbers.parse(text, mark)
            return True
    return False


def is_data(text: str) -> bool:
    """Whether a line is meant as data, even if damaged: to skip it as a title would shift every order."""
    cells = [cell for cell in re.split(r"[\s,;|\"]+", text[:2000]) if cell]
    if not cells or numbers.is_date(text.strip(' "')) or _LOST_VALUE.fullmatch(cells[0]):
        return bool(cells)
    words = sum(bool(re.fullmatch(r"[^\W\d]{2,}\W?", cell)) for cell in cells)
    has_columns = len(re.split("[,;\t|]", text[:2000].strip(",;\t| "))) > 1 and len(cells) > 1 and is_number(cells[1])
    return is_number(text.strip()) or bool(_STARTS_LIKE_A_NUMBER.match(cells[0]) and (words < 2 or has_columns))
