"""A file's cells as the coefficients of orders 0, 1, 2, …"""

import re
from typing import NamedTuple

from vptcheck.core.errors import InputError, quoted
from vptcheck.reading import numbers, text
from vptcheck.reading.json_layout import from_json
from vptcheck.reading.layouts import Cell
from vptcheck.reading.list_layout import from_list
from vptcheck.reading.table_layout import from_table

DECIMAL_MARKS = {"point": ".", "comma": ","}


class Coefficients(NamedTuple):
    terms: list[numbers.Written]
    title: str | None


def read(data: bytes, decimal: str | None = None) -> Coefficients:
    """
    >>> [term.value for term in read("Energy\\nn;value\\n0;0,5\\n1;3/4\\n2;−2,625D0".encode()).terms]
    [1/2, 3/4, -21/8]
    """
    content = text.decode(data)
    layout = from_json(content)
    if layout is None:
        lines = text.lines(content)
        uncommented = "\n".join(line.text for line in lines)
        layout = from_json(uncommented) or from_list(lines) or from_table(lines, decimal)
    if not layout.cells:
        raise InputError("holds no numbers")
    mark = DECIMAL_MARKS[decimal] if decimal else _decimal_mark(layout.cells)
    terms = {}
    for position, cell in enumerate(layout.cells):
        order = position if cell.order is None and layout.cells[0].order is None else _order(cell)
        if order in terms:
            raise InputError(f"{cell.place}: the order {order} is repeated")
        if not cell.value:
            raise InputError(f"{cell.place}: the value of order {order} is missing; write 0 if it vanishes")
        try:
            terms[order] = cell, numbers.parse(cell.value, mark)
        except ValueError as error:
            raise InputError(f"{cell.place}: {error}") from None
    for expected, order in enumerate(sorted(terms)):
        if order != expected:
            raise InputError(
                f"{terms[order][0].place}: the order {expected} is missing before order {order}; write 0 if it vanishes"
            )
    return Coefficients([terms[order][1] for order in sorted(terms)], layout.title)


def _order(cell: Cell) -> int:
    match = re.fullmatch(r"""["']?\+?([0-9]{1,9})(?:[.,]0*(?:[eE]\+?0+)?)?["':]?""", (cell.order or "").strip())
    if match:
        return int(match[1])
    try:  # numpy.savetxt writes orders like 1.0e+01
        value = numbers.parse(cell.order or "").value
    except ValueError as error:
        raise InputError(f"{cell.place}: {error if cell.order else 'the order is missing'}") from None
    if value.q != 1 or not 0 <= value < 10**9:
        raise InputError(f"{cell.place}: {quoted(cell.order)} is not an order; give one number or one pair to a line")
    return int(value.p)


def _decimal_mark(cells: list[Cell]) -> str:
    """A comma is a decimal mark if it cannot be grouping thousands."""
    with_comma = [cell for cell in cells if "," in cell.value and "(" not in cell.value]
    if not with_comma:
        return _mark_among_points(cells)
    if any(not re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?(/[\d,]+)?|\S+/[\d,]+", c.value) for c in with_comma):
        return ","
    if any("." in cell.value or cell.value.count(",") > 1 for cell in cells):
        return "."
    raise InputError(
        f"{with_comma[0].place}: the comma in {quoted(with_comma[0].value)} is ambiguous: it may group thousands, or "
        "be a decimal comma; say --decimal point or --decimal comma"
    )


def _mark_among_points(cells: list[Cell]) -> str:
    """720 followed by 5.040 is what a spreadsheet with a decimal comma makes of whole numbers."""
    dotted = [cell for cell in cells if "." in cell.value]
    if not dotted or not all(re.fullmatch(r"[-+]?[1-9]\d{0,2}(\.\d{3})+", cell.value) for cell in dotted):
        return "."
    if any(cell.value.count(".") > 1 for cell in dotted):
        return ","
    if any(re.fullmatch(r"[-+]?\d{2,3}", cell.value) for cell in cells[: cells.index(dotted[0])]):
        raise InputError(
            f"{dotted[0].place}: the point in {quoted(dotted[0].value)} is ambiguous: it may group thousands; "
            "say --decimal point or --decimal comma"
        )
    return "."
