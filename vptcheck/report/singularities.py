"""The page of one run of `singularities`."""

import math
from pathlib import Path

from vptcheck.report.page import Block, write_page
from vptcheck.report.plots import BLACK, BLUE, GREY, RED, Curve, Plot
from vptcheck.summation.singularities_result import Singularities

_REACH = 2.5  # times the distance of the nearest singularity
_CIRCLE_POINTS = 200


def plots_of(result: Singularities) -> list[Plot]:
    if not (scatter := result._scatter):
        return []
    places = [complex(each.position, each.imaginary) for each in result.singularities]
    distances = sorted(map(abs, places or scatter))
    nearest = distances[0] if places else distances[len(distances) // 4]
    shown, kept = ([z for z in points if abs(z) < _REACH * nearest] for points in (scatter, places))
    curves = [Curve([z.real for z in shown], [z.imag for z in shown], "single approximants", BLUE, ".")]
    if places:
        angles = [2 * math.pi * i / _CIRCLE_POINTS for i in range(_CIRCLE_POINTS + 1)]
        circle = [[nearest * wave(angle) for angle in angles] for wave in (math.cos, math.sin)]
        curves.append(Curve(circle[0], circle[1], "circle of convergence", GREY, ":"))
        curves.append(Curve([z.real for z in kept], [z.imag for z in kept], "shared by most", RED, "s", hollow=True))
    curves.append(Curve([0], [0], None, BLACK, "+"))
    name = "t" if result.factorial_power else "g"
    caption = "The singular points of the last approximants. A true one is shared; the spurious ones scatter."
    return [Plot("singularities", caption, f"Re ${name}$", f"Im ${name}$", curves)]


def write_singularities(result: Singularities, folder: Path) -> None:
    blocks: list[Block] = [*result.blocks(), *plots_of(result)]
    data = {"singularities.csv": result.table().csv()}
    write_page(folder, "singularities", f"Singularities of {result.title}", blocks, data)
