"""Coefficients in a bracketed list."""

import re
from collections.abc import Iterator
from itertools import pairwise

from vptcheck.core.errors import quoted
from vptcheck.reading.layouts import (
    Cell,
    Layout,
    as_cell,
    is_data,
    title_of,
    too_many,
)
from vptcheck.reading.text import MAX_TERMS, Line

_LIST_START = re.compile(
    r"\s*(?:(?:Out\[\d+\]|[A-Za-z_][\w.]*)\s*:?=\s*)?(?:[\w.]*[aA]rray\(|Vector\()?([\[{(])(?!\w+ *[\]})].*[A-Za-z]{2})"
)
_LIST_TOKEN = re.compile(r"\s*([\[\]{}(),]|(?:[^\[\]{}(),\s]|(?<=[\w^/*+-])\([^()]*\)| +(?=[^\[\]{}(),\s]))+)")


def from_list(lines: list[Line]) -> Layout | None:
    """A Mathematica, Maple or Python list, perhaps of pairs, and perhaps assigned to a name."""
    for index, line in enumerate(lines[:50]):
        start = _LIST_START.match(line.text[:300])
        if start and not (start[1] == "(" and "," not in line.text and line.text.count("(") == line.text.count(")")):
            body = [Line(line.number, line.text[start.end() :]), *lines[index + 1 :]]
            return Layout(_cells(body), title_of(lines[:index]))
        if is_data(line.text):
            break
    return None


def _cells(body: list[Line]) -> list[Cell]:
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
                    cells, pair = [*cells, as_cell(f"line {line.number}", pair)], None
                continue
            if value:
                cells.append(Cell(place, value))
            if len(cells) > MAX_TERMS:
                raise too_many()
            if token != ",":
                break
    else:
        raise body[-1].error("the list is not closed; the file may be cut off")
    for line, token in tokens:
        if not re.fullmatch(r"[;:,)]|dtype=\w+", token):
            raise line.error(f"{quoted(token)} follows the end of the list")
    return cells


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
