"""The page of one run of `density`."""

from pathlib import Path

import numpy as np

from vptcheck.core import files
from vptcheck.dynamics.evolution import BOUND_COVERS, Evolution
from vptcheck.report.page import Block, write_page
from vptcheck.report.plots import BLUE, Curve, Plot, shades

_MOST_CURVES = 8


def write_evolution(result: Evolution, folder: Path) -> None:
    ordered = sorted(result.times, key=lambda snapshot: snapshot.t)
    shown = ordered[:: -(-len(ordered) // _MOST_CURVES)]
    densities, kappas = [], []
    for snapshot, colour in zip(shown, shades(len(shown)), strict=True):
        label, by_x = f"t = {snapshot.t:g}", snapshot.x.argsort()
        dots = by_x[:: 1 + len(by_x) // 45]
        if snapshot.reference is not None:
            densities.append(Curve(snapshot.x[by_x], snapshot.reference[by_x], None, colour))
        densities.append(Curve(snapshot.x[dots], snapshot.density[dots], label, colour, "o"))
        if snapshot.kappa and result.method == "variational":
            kappas.append(Curve(snapshot.x[by_x], np.array(snapshot.kappa, float)[by_x], label, colour, "."))
    caption = f"The {result.method} density (dots) and the reference solution (lines)."
    blocks: list[Block] = [f"The {result.headline()}. Every point is in density.csv.", result.distance_table()]
    if result.has_bounds:
        blocks.append(BOUND_COVERS)
    blocks.append(Plot("density", caption, "$x$", "$P(x,t)$", densities))
    if kappas:
        blocks.append(Plot("density-kappa", "The variational parameter.", "$x$", r"$\kappa$", kappas))
    measured = {snapshot.t: snapshot.distance for snapshot in ordered if snapshot.distance}
    if len(measured) > 1:
        curve = Curve(list(measured), list(measured.values()), None, BLUE, "o-")
        blocks.append(
            Plot("density-distance", "The distance to the reference solution.", "$t$", "distance", [curve], "y")
        )
    files.write(folder / "density.csv", result.point_table().csv())
    write_page(folder, "density", "The time-dependent density", blocks)
