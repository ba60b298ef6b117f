"""What every result can do: print itself, show itself in Jupyter, and turn into JSON."""

import html
from abc import ABC, abstractmethod
from typing import Any

from vptcheck.core.tables import Table, printable


class Result(ABC):
    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """The object that the command prints with `--json`."""

    @abstractmethod
    def headline(self) -> str:
        """One line that says what came out."""

    @abstractmethod
    def blocks(self) -> list[str | Table]:
        """Paragraphs and tables, in reading order."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {printable(self.headline())}>"

    def __str__(self) -> str:
        return "\n\n".join(b.text() if isinstance(b, Table) else printable(b) for b in self.blocks())

    def _repr_html_(self) -> str:
        return "\n".join(
            b.html() if isinstance(b, Table) else f"<p>{html.escape(printable(b))}</p>" for b in self.blocks()
        )
