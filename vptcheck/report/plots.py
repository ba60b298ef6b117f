"""Figures as plain data, and their drawing."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

# The palette of Okabe and Ito. Line styles and markers differ too, for print.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
BLUE, RED, GREEN, PURPLE, ORANGE, _, BLACK, GREY = COLOURS
LINES = ("-", "--", "-.", ":")

_MARK = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
_STYLE = {
    "font.size": 11,
    "legend.fontsize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.color": "#e6e6e6",
    "lines.linewidth": 1.5,
    "lines.markersize": 3.5,
}


@dataclass(frozen=True)
class Curve:
    """`style` is a Matplotlib format such as "--" or "o". A curve with `z` makes its plot three-dimensional."""

    x: Any
    y: Any
    label: str | None = None
    colour: Any = BLUE
    style: str = "-"
    hollow: bool = False
    z: Any = None


class Drawing(NamedTuple):
    name: str
    caption: str
    svg: str


@dataclass(frozen=True)
class Plot:
    """`log` names the logarithmic axes: "", "x", "y" or "xy"."""

    name: str
    caption: str
    xlabel: str
    ylabel: str
    curves: Sequence[Curve]
    log: str = ""
    ylim: tuple[float, float] | None = None
    zlabel: str | None = None
    marks: Sequence[tuple[float, float, str]] = ()
    """Texts at given points."""

    def drawn(self) -> Drawing:
        return Drawing(self.name, self.caption, _svg(self))


def shades(count: int) -> list[Any]:
    """Ordered colours that stay apart in grey and for colour-blind readers."""
    from matplotlib import colormaps

    return [colormaps["viridis"](0.85 * i / max(1, count - 1)) for i in range(count)]


def _svg(plot: Plot) -> str:
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    from vptcheck.report.reproducible import snapped, tidy_svg

    across = snapped([curve.x for curve in plot.curves], "x" in plot.log)
    upward = snapped([curve.y for curve in plot.curves], "y" in plot.log, plot.ylim)
    depths = snapped([[] if curve.z is None else curve.z for curve in plot.curves])
    labels = [curve.label for curve in plot.curves if curve.label]
    columns = 2 if any(len(label) > 15 and "$" not in label for label in labels) else 3
    with style.context(["default", _STYLE]):
        figure = Figure(figsize=(5.4, 3.5 + 0.22 * -(-len(labels) // columns)), layout="constrained")
        axes: Any = figure.add_subplot(projection="3d" if plot.zlabel else None)
        for curve, x, y, z in zip(plot.curves, across, upward, depths, strict=True):
            points = (x, y) if curve.z is None else (x, y, z)
            face = "white" if curve.hollow else curve.colour
            axes.plot(*points, curve.style, color=curve.colour, markerfacecolor=face, label=curve.label)
        for left, height, text in plot.marks:
            axes.annotate(text, (round(left, 3), round(height, 3)), ha="center", va="center", fontsize=9, bbox=_MARK)
        axes.set(xlabel=plot.xlabel, ylabel=plot.ylabel)
        axes.set(**{f"{axis}scale": "log" for axis in plot.log})
        if all(isinstance(x, int) for curve in plot.curves for x in curve.x):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        if plot.ylim:
            axes.set_ylim(plot.ylim)
        if plot.zlabel:
            axes.set_zlabel(plot.zlabel)
            axes.view_init(elev=20, azim=-65)
            axes.yaxis.set_major_locator(MaxNLocator(4))
        if labels:
            figure.legend(loc="outside lower center", ncols=columns, frameon=False)
        stream = io.StringIO()
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return tidy_svg(stream.getvalue())
