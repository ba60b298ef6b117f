"""Tables of plain text, and their escaping for each medium."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

_NUMBER = re.compile(r"[-+]?\d[\d./]*(e[-+]?\d+)?")
_BOUND = re.compile(r"0e(-?\d+)")


def printable(text: str) -> str:
    """Return text with its control characters spelled out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def markdown_text(text: str) -> str:
    import html

    escaped = re.sub(r"[\\`*\[\]|$~#]|(?<!\w)_|_(?!\w)|__|(?<=\w):(?=//)", _backslash, printable(text))
    return html.escape(escaped, quote=False)


def _backslash(match: re.Match[str]) -> str:
    return "".join("\\" + c for c in match[0])


def _spreadsheet_text(text: str) -> str:
    """Return a cell so that a spreadsheet takes no text for a formula, and no bound such as 0e-40 for an exact 0."""
    if bound := _BOUND.fullmatch(text):
        return f"<5e{int(bound[1]) - 1}"
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return "'" + text if is_formula else text


@dataclass(frozen=True)
class Table:
    """A table whose cells are printable text."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, header: Sequence[str], rows: Iterable[Sequence[object]]) -> "Table":
        cells = (tuple("" if cell is None else printable(str(cell)) for cell in row) for row in rows)
        return cls(tuple(header), tuple(cells))

    def with_column(self, name: str, cells: Iterable[object]) -> "Table":
        return self.of((*self.header, name), ((*row, cell) for row, cell in zip(self.rows, cells, strict=True)))

    def text(self) -> str:
        lines = [self.header, *self.rows]
        widths = [min(60, max(map(len, column))) for column in zip(*lines, strict=True)]
        lines.insert(1, tuple("-" * width for width in widths))
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def markdown(self) -> str:
        lines = [self.header, ("---",) * len(self.header), *self.rows]
        return "\n".join("| " + " | ".join(map(markdown_text, line)) + " |" for line in lines)

    def html(self) -> str:
        import html

        def row(cells: Sequence[str], tag: str) -> str:
            # A browser would break a number after the minus of its exponent.
            styles = (' style="white-space: nowrap"' if "-" in cell and " " not in cell else "" for cell in cells)
            parts = (f"<{tag}{style}>{html.escape(c)}</{tag}>" for c, style in zip(cells, styles, strict=True))
            return f"<tr>{''.join(parts)}</tr>"

        body = "\n".join(row(cells, "td") for cells in self.rows)
        return f"<table><thead>{row(self.header, 'th')}</thead><tbody>\n{body}</tbody></table>"

    def csv(self) -> str:
        import csv
        import io

        stream = io.StringIO()
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerows(map(_spreadsheet_text, line) for line in (self.header, *self.rows))
        return stream.getvalue()
