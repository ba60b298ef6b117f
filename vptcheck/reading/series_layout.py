"""A series printed as a sum of powers, or as Mathematica's SeriesData."""

import re

from vptcheck.reading import expressions, grammar
from vptcheck.reading.expressions import Budget
from vptcheck.reading.layouts import Cell, Layout, is_data, title_and_doubts, too_many
from vptcheck.reading.list_layout import from_list
from vptcheck.reading.numbers import Written
from vptcheck.reading.text import MAX_TERMS, Line, is_joined

_SAMPLE = 2000  # characters of a line, besides digits, that are enough to tell what it is
_ELLIPSIS = re.compile(r"[-+] ?(?:\.\.\.|…|\\[lc]?dots)$")
_WRAPPER = re.compile(r"(?:series|Poly)\((.*), ?\w+(?: ?= ?0)?, ?(?:\d+|domain='[^']*')\)")
_SERIES_DATA = re.compile(
    r"SeriesData\[ ?[^,]+, ?([^,]+), ?(\{.*\}), ?(-?\d{1,9}), ?(-?\d{1,9}), ?(\d+) ?\]", re.DOTALL
)


def _right_side(text: str) -> str:
    """Without a name in front, such as Out[1]= or f(g) ≈."""
    return re.split(r"(?<!domain)[=≈≃∼]|\\(?:approx|simeq|sim)\b", text, maxsplit=3)[-1]


def _sample(text: str) -> str:
    shortened = re.sub(r"\d\d+", "11", _right_side(text)[:1_000_000])
    return grammar.respelled(shortened if len(shortened) < _SAMPLE else f"{shortened[:_SAMPLE]} {shortened[-50:]}")


def _variable(sample: str) -> str | None:
    """The name inside O(…), or else the first unknown one that is raised to a power."""
    if order := re.search(r"\bO(?= ?[(\[{])[(\[{ ]++([^\W\d]\w*)", sample):
        return order[1]
    unknown = (name for name in dict.fromkeys(grammar.names(sample)) if not grammar.is_known(name))
    return next((name for name in unknown if re.search(rf"(?<![^\W\d]){name} ?\^", sample)), None)


def _start(lines: list[Line]) -> int:
    """Where the expression begins that ends with the last line."""
    start = len(lines) - 1
    while start > max(0, len(lines) - 5 * MAX_TERMS) and "=" not in lines[start].text.replace("domain=", ""):
        before = lines[start - 1].text
        words = {name for name in grammar.names(_sample(before[:_SAMPLE])) if not grammar.is_known(name)}
        is_title = len(words) > 1 or (not re.search(r"[-+*/^\d=]", before) and len(before.strip()) > 1)
        if is_title or not is_joined(before, lines[start].text, signs_join=True):
            break
        start -= 1
    return start


def from_printed_series(lines: list[Line], budget: Budget) -> tuple[list[Written], Layout] | None:
    """The terms, and a layout that holds only the title and the warnings."""
    start = _start(lines)
    text = _right_side(" ".join(line.text for line in lines[start:])).strip(" \t$&").rstrip(" ;:,")
    text = _ELLIPSIS.sub("", text)
    text = text if re.search(r"\d\.$", text) else text.removesuffix(".")
    variable = _variable(_sample(text))
    if variable is None:
        return None
    if stray := next((line for line in lines[:start][-MAX_TERMS:] if _could_belong(line, variable)), None):
        raise stray.error("no + or - joins this line to the series below it; print the series on one line")
    if wrapped := _WRAPPER.fullmatch(text):
        text = wrapped[1]
    try:
        terms = expressions.series(text, variable, budget)
    except ValueError as error:
        raise lines[start].error(f"the series {error}") from None
    return terms, Layout([], *title_and_doubts(lines[:start]))


def _could_belong(line: Line, variable: str) -> bool:
    words = set(grammar.names(_sample(line.text[:_SAMPLE])))
    return is_data(line.text) or all(grammar.is_known(name) or name == variable for name in words)


def from_series_data(lines: list[Line]) -> Layout | None:
    """SeriesData[x, x₀, {a, …}, lowest, cut, d] stands for Σ a (x − x₀)^(n/d), from n = lowest to below cut."""
    start = next((i for i, line in enumerate(lines[:50]) if "SeriesData[" in line.text), None)
    if start is None:
        return None
    first, text = lines[start], "\n".join(line.text for line in lines[start:])
    head, _, tail = _right_side(text).strip(" \n;").rpartition("}")
    opening, brace, entries = head.partition("{")
    found = _SERIES_DATA.fullmatch(" ".join(f"{opening[:200]}{brace}}}{tail[:200]}".split()))
    if not found:
        raise first.error("the SeriesData is damaged, or is only a part of an expression")
    point, _, lowest, cut, denominator = found.groups()
    if point.strip() != "0" or denominator != "1" or int(lowest) < 0:
        raise first.error("the SeriesData is not in whole, non-negative powers about 0")
    if int(cut) > MAX_TERMS or int(lowest) > MAX_TERMS:
        raise too_many()
    listed = from_list([Line(first.number + i, row) for i, row in enumerate(f"{{{entries}}}".split("\n"))])
    cells = listed.cells if listed else []
    if int(lowest) + len(cells) > int(cut) or any(cell.order for cell in cells):
        raise first.error("the SeriesData has more terms than its order allows")
    zero = Cell(f"line {first.number}", "0/1")  # a fraction, which no rule takes as rounded
    cells = [zero] * int(lowest) + cells + [zero] * (int(cut) - int(lowest) - len(cells))
    return Layout([cell._replace(order=str(n)) for n, cell in enumerate(cells)], *title_and_doubts(lines[:start]))
