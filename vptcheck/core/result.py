"""What every result can do: print itself, show itself in Jupyter, and turn into JSON. Most can draw themselves too."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Self

from vptcheck.core.numpy_errors import default_numpy_errors
from vptcheck.core.tables import Table, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _as_text(block: str | Table) -> str:
    return block.text() if isinstance(block, Table) else printable(block)


def _as_html(block: str | Table) -> str:
    import html

    return block.html() if isinstance(block, Table) else f"<p>{html.escape(printable(block))}</p>"


class Result(ABC):
    """What a public function returns. It is immutable."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Return the object that the command prints with `--json`."""

    @abstractmethod
    def headline(self) -> str:
        """Return one line that says what came out."""

    @abstractmethod
    def blocks(self) -> list[str | Table]:
        """Return paragraphs and tables, in reading order."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {printable(self.headline())}>"

    def __str__(self) -> str:
        return "\n\n".join(map(_as_text, self.blocks()))

    def _repr_html_(self) -> str:
        return "\n".join(map(_as_html, self.blocks()))

    def __copy__(self) -> Self:
        return self  # it is immutable

    def __deepcopy__(self, _: object) -> Self:
        return self


class Drawable(Result):
    """A result with plots. `_page` is the name of the page that shows them.

    A result does not know how it is drawn. The package sets `painter` when it is imported.
    """

    _page: ClassVar[str]
    painter: ClassVar[Callable[["Drawable", str], "Figure"]]
    """It gets a result and the name of its page, and returns the figure."""

    @default_numpy_errors()
    def plot(self) -> "Figure":
        """Return the plots that `out` writes, side by side in one Matplotlib figure."""
        return Drawable.painter(self, self._page)
