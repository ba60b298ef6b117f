"""Coefficients in rows and columns."""

import csv
import re
from itertools import islice

from vptcheck.core.errors import InputError, quoted
from vptcheck.reading.layouts import (
    ORDER_NAMES,
    VALUE_NAMES,
    Cell,
    Layout,
    is_data,
    is_number,
    title_of,
    too_many,
)
from vptcheck.reading.text import MAX_TERMS, Line

_DECORATION = re.compile(r"[-=_+|:\s]{3,}|[\s,;\t\"]*|\"?sep=.\"?")
_DECIMAL_COMMA = re.compile(r"[-+]?\d[\d.]*(,\d+)?([eEdD][-+]?\d+)?|[-+]?\d+/\d+")


def from_table(lines: list[Line], decimal: str | None) -> Layout:
    lines = list(islice((line for line in lines if not _DECORATION.fullmatch(line.text)), 2 * MAX_TERMS + 1))
    first = next((i for i, line in enumerate(lines) if is_data(line.text)), None)
    if first is None:
        raise (lines[0].error(f"{quoted(lines[0].text)} is not a number") if lines else InputError("holds no numbers"))
    above, body = lines[:first], lines[first:]
    if len(lines) > 2 * MAX_TERMS or len(body) > MAX_TERMS:
        raise too_many()
    delimiter = _delimiter(body, above[-1] if above else None, decimal)
    rows = [_split(line, delimiter) for line in body]
    header = _split(above[-1], delimiter) if above else []
    used = [i for i in range(max(map(len, rows))) if any(row[i : i + 1] not in ([], [""]) for row in rows)]
    names = {i: header[i] for i in used if i < len(header)} if len(header) <= max(map(len, rows)) else {}
    is_header = len(used) > 1 or any(map(VALUE_NAMES.fullmatch, header))
    title = title_of(above[:-1] if is_header else above)
    place = [f"line {line.number}" for line in body]
    if len(rows) == 1 and len(used) > 2:
        return Layout([Cell(place[0], value) for value in rows[0][used[0] : used[-1] + 1]], title_of(above))
    order, value = _columns(used, names, body[max(range(len(rows)), key=lambda i: len(rows[i]))])
    rows = [row + [""] * (used[-1] + 1 - len(row)) for row in rows]
    return Layout(
        [Cell(at, row[value], None if order is None else row[order]) for at, row in zip(place, rows, strict=True)],
        title,
    )


def _columns(used: list[int], names: dict[int, str], widest: Line) -> tuple[int | None, int]:
    orders, values = ([i for i in names if pattern.fullmatch(names[i])] for pattern in (ORDER_NAMES, VALUE_NAMES))
    if len(used) == 1:
        if orders:
            raise widest.error("there are orders but no values")
        return None, used[0]
    if len(orders) == len(values) == 1:
        return orders[0], values[0]
    if len(used) == 2:
        return (used[1], used[0]) if orders == used[1:] else (used[0], used[1])
    raise widest.error(f"there are {len(used)} columns; keep one or two, or head two of them n and value")


def _split(line: Line, delimiter: str) -> list[str]:
    if len(line.text.split(delimiter.strip() or None, 3 * MAX_TERMS)) > 3 * MAX_TERMS:
        raise too_many()
    if delimiter == " ":
        return re.sub(r"(?<=[\d(]) ?/ (?=\d)| (?=/)", lambda match: match[0].strip(), line.text).split()
    if '"' not in line.text:  # the csv module limits the length of a field
        return [cell.strip() for cell in line.text.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise line.error(f"the quotes are damaged ({error})") from None


def _delimiter(body: list[Line], header: Line | None, decimal: str | None) -> str:
    bare = [re.sub(r'"[^"]*"|\([^()]*\)', "0", line.text).strip(" ") for line in body]
    for delimiter in ";\t|":
        if any(delimiter in text.strip() for text in bare):
            return delimiter
    with_comma = [text for text in bare if "," in text]
    if not with_comma or decimal == "comma":
        single = all(is_number(line.text.strip()) and not re.match(r"\s*\d+ ", line.text) for line in body[:1])
        return ";" if single and len(body) > 1 and "," not in bare[0][-1:] else " "
    if all(re.fullmatch(r"\d+ +[^ ,]+(,\d[^ ,]*)?", text) for text in bare):
        return " "
    if (
        decimal == "point"
        or len(body) == 1
        or (header and "," in header.text.strip(",") and " " not in header.text.replace(", ", ","))
    ):
        return ","
    if not all(map(_DECIMAL_COMMA.fullmatch, bare)):
        grouped = all(re.fullmatch(r"-?\d{1,3}(,\d{3})*(\.\d+)?", text) for text in bare) and len(with_comma) < len(
            bare
        )
        return ";" if grouped else ","
    firsts = [text.partition(",")[0] for text in bare]
    if len(with_comma) == len(bare) and all(len(f) < 5 and f.isdigit() and int(f) < 2 * len(bare) for f in firsts):
        raise body[0].error(
            f"the comma in {quoted(body[0].text)} is ambiguous: it may separate an order from its value, or be a "
            "decimal comma; say --decimal point or --decimal comma"
        )
    return ";"
