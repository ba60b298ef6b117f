"""Where the coefficients stand in a file: JSON, a bracketed list, or rows and columns."""

import csv
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, pairwise
from typing import Any, NamedTuple

from vptcheck.core.errors import InputError, quoted
from vptcheck.reading import numbers
from vptcheck.reading.text import MAX_TERMS, Line

_LIST_START = re.compile(
    r"\s*(?:(?:Out\[\d+\]|[A-Za-z_][\w.]*)\s*:?=\s*)?(?:[\w.]*[aA]rray\(|Vector\()?([\[{(])(?!\w+ *[\]})].*[A-Za-z]{2})"
)
_LIST_TOKEN = re.compile(r"\s*([\[\]{}(),]|(?:[^\[\]{}(),\s]|(?<=[\w^/*+-])\([^()]*\)| +(?=[^\[\]{}(),\s]))+)")
_STARTS_LIKE_A_NUMBER = re.compile(r"""[\s"'=(]*[-+]?[.,]?\d""")
_LOST_VALUE = re.compile(r"[-+]?(nan|inf(inity)?|n/?a|null|none|indeterminate|complexinfinity|#.*|[?-])", re.IGNORECASE)
_DECORATION = re.compile(r"[-=_+|:\s]{3,}|[\s,;\t\"]*|\"?sep=.\"?")
_DECIMAL_COMMA = re.compile(r"[-+]?\d[\d.]*(,\d+)?([eEdD][-+]?\d+)?|[-+]?\d+/\d+")
_ORDER_NAMES = re.compile(r"n|k|i|order|index|power|ordnung", re.IGNORECASE)
_VALUE_NAMES = re.compile(r"value|co?eff\w*|koeff\w*|wert|[ace](_?n|\(n\)|\[n\])?", re.IGNORECASE)


class Cell(NamedTuple):
    """A coefficient's text, the text of its order if the file gives one, and where it stands."""

    place: str
    value: str
    order: str | None = None


class Layout(NamedTuple):
    cells: list[Cell]
    title: str | None = None


def _too_many() -> InputError:
    return InputError(f"has more than the limit of {MAX_TERMS} coefficients")


def from_json(text: str) -> Layout | None:
    if not text.lstrip().startswith(("{", "[")):
        return None

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            raise InputError("repeats a key or an order in a JSON object")
        return dict(pairs)

    try:
        data = json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=without_repeats)
    except (json.JSONDecodeError, RecursionError) as error:
        if re.match(r'\s*(\[\s*)?\{\s*"', text):
            raise InputError(
                f"line {getattr(error, 'lineno', 1)}: the JSON is damaged ({getattr(error, 'msg', '')})"
            ) from None
        return None
    title = None
    if isinstance(data, dict) and not all(key.strip().isdigit() for key in data):
        lists = [key for key, item in data.items() if isinstance(item, list | dict)]
        named = [key for key in lists if _VALUE_NAMES.fullmatch(key)] or lists
        if len(named) != 1:
            raise InputError('needs one list of numbers; put it under the key "coefficients"')
        title, data = data.get("title") or data.get("name"), data[named[0]]
    items = [list(pair) for pair in data.items()] if isinstance(data, dict) else data
    if len(items) > MAX_TERMS:
        raise _too_many()
    cells = [_entry(f"entry {i}", item) for i, item in enumerate(items, 1)]
    return Layout(cells, title if isinstance(title, str) else None)


def _entry(place: str, item: Any) -> Cell:
    if isinstance(item, dict):
        orders, values = (
            [v for key, v in item.items() if names.fullmatch(key)] for names in (_ORDER_NAMES, _VALUE_NAMES)
        )
        item = [*orders, *values] if len(values) == 1 else None
    match item:
        case str(value) | [str(value)]:
            return Cell(place, value)
        case [str(order), str(value)]:
            return Cell(place, value, order)
    raise InputError(f"{place}: expected a number, or an order and a number")


def from_list(lines: list[Line]) -> Layout | None:
    """A Mathematica, Maple or Python list, perhaps of pairs, and perhaps assigned to a name."""
    for index, line in enumerate(lines[:50]):
        start = _LIST_START.match(line.text[:300])
        if start and not (start[1] == "(" and "," not in line.text and line.text.count("(") == line.text.count(")")):
            break
        if _is_data(line.text):
            return None
    else:
        return None
    body = [Line(line.number, line.text[start.end() :]), *lines[index + 1 :]]
    cells: list[Cell] = []
    entry: list[str] = []
    pair: list[str] | None = None
    tokens = _tokens(body)
    for line, token in tokens:
        if token in "[{(" and pair is None and not entry:
            pair = []
        elif token not in "[]{}(),":
            entry.append(token)
            place = f"line {line.number}"
        elif token in "[{(":
            raise line.error("the list is nested too deeply, or holds an expression")
        else:
            value, entry = _one_value(line, entry), []
            if pair is not None:
                pair += [value] if value else []
                if token != ",":
                    cells, pair = [*cells, _entry(f"line {line.number}", pair)], None
                continue
            if value:
                cells.append(Cell(place, value))
            if len(cells) > MAX_TERMS:
                raise _too_many()
            if token != ",":
                break
    else:
        raise lines[-1].error("the list is not closed; the file may be cut off")
    for line, token in tokens:
        if not re.fullmatch(r"[;:,)]|dtype=\w+", token):
            raise line.error(f"{quoted(token)} follows the end of the list")
    return Layout(cells, _title(lines[:index]))


def _tokens(body: list[Line]) -> Iterator[tuple[Line, str]]:
    last = "["
    for line in body:
        for match in _LIST_TOKEN.finditer(line.text):
            if match[1] == "," and last in ",[{":
                raise line.error("the list has an empty entry")
            last = match[1]
            yield line, last


def _one_value(line: Line, parts: list[str]) -> str:
    """Mathematica breaks a long fraction after its slash, and a negative number after its sign."""
    if not all(a.endswith(("/", "-")) or b.startswith("/") for a, b in pairwise(parts)):
        raise line.error("a comma is missing between two entries of the list")
    return "".join(parts)


def _title(lines: list[Line]) -> str | None:
    return lines[0].text.strip(' \t,;"') if lines else None


def _is_number(text: str) -> bool:
    for mark in ".,":
        with suppress(ValueError):
            numbers.parse(text, mark)
            return True
    return False


def _is_data(text: str) -> bool:
    """Whether a line is meant as data, even if damaged: to skip it as a title would shift every order."""
    cells = [cell for cell in re.split(r"[\s,;|\"]+", text[:2000]) if cell]
    if not cells or numbers.is_date(text.strip(' "')) or _LOST_VALUE.fullmatch(cells[0]):
        return bool(cells)
    words = sum(bool(re.fullmatch(r"[^\W\d]{2,}\W?", cell)) for cell in cells)
    has_columns = len(re.split("[,;\t|]", text[:2000].strip(",;\t| "))) > 1 and len(cells) > 1 and _is_number(cells[1])
    return _is_number(text.strip()) or bool(_STARTS_LIKE_A_NUMBER.match(cells[0]) and (words < 2 or has_columns))


def from_table(lines: list[Line], decimal: str | None) -> Layout:
    lines = list(islice((line for line in lines if not _DECORATION.fullmatch(line.text)), 2 * MAX_TERMS + 1))
    first = next((i for i, line in enumerate(lines) if _is_data(line.text)), None)
    if first is None:
        raise (lines[0].error(f"{quoted(lines[0].text)} is not a number") if lines else InputError("holds no numbers"))
    above, body = lines[:first], lines[first:]
    if len(lines) > 2 * MAX_TERMS or len(body) > MAX_TERMS:
        raise _too_many()
    delimiter = _delimiter(body, above[-1] if above else None, decimal)
    rows = [_split(line, delimiter) for line in body]
    header = _split(above[-1], delimiter) if above else []
    used = [i for i in range(max(map(len, rows))) if any(row[i : i + 1] not in ([], [""]) for row in rows)]
    names = {i: header[i] for i in used if i < len(header)} if len(header) <= max(map(len, rows)) else {}
    is_header = len(used) > 1 or any(map(_VALUE_NAMES.fullmatch, header))
    title = _title(above[:-1] if is_header else above)
    place = [f"line {line.number}" for line in body]
    if len(rows) == 1 and len(used) > 2:
        return Layout([Cell(place[0], value) for value in rows[0][used[0] : used[-1] + 1]], _title(above))
    order, value = _columns(used, names, body[max(range(len(rows)), key=lambda i: len(rows[i]))])
    rows = [row + [""] * (used[-1] + 1 - len(row)) for row in rows]
    return Layout(
        [Cell(at, row[value], None if order is None else row[order]) for at, row in zip(place, rows, strict=True)],
        title,
    )


def _columns(used: list[int], names: dict[int, str], widest: Line) -> tuple[int | None, int]:
    orders, values = ([i for i in names if pattern.fullmatch(names[i])] for pattern in (_ORDER_NAMES, _VALUE_NAMES))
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
    if delimiter == " ":
        return re.sub(r"(?<=[\d(]) ?/ (?=\d)| (?=/)", lambda match: match[0].strip(), line.text).split()
    if line.text.count(delimiter) > MAX_TERMS:
        raise _too_many()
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
        single = all(_is_number(line.text.strip()) and not re.match(r"\s*\d+ ", line.text) for line in body[:1])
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
