"""The page of one run of `transport`."""

from pathlib import Path

import numpy as np

from vptcheck.core.progress import track
from vptcheck.core.tables import Table
from vptcheck.dynamics.spectrum.transport import Motor, Transport
from vptcheck.numerics.exact import to_rational
from vptcheck.report.page import write_page
from vptcheck.report.plots import BLUE, GREY, RED, Curve, Plot

_POINTS, _DIGITS = 81, 6


def _against_the_tilt(result: Transport) -> tuple[list[Plot], Table]:
    """Return plots and a table of the velocity and the diffusion against the tilt."""
    assert result._force
    motor = Motor(result._force, result.D)
    tilt, rock = float(motor.drift.tilt.value), abs(float(result.rock or 0))
    reach = max(1.5 * motor.drift.strength, 1.2 * (abs(tilt) + rock)) or 1.0
    tilts, velocity, diffusion = [to_rational(f"{F:.4g}") for F in np.linspace(-1, 1, _POINTS) * reach], [], []
    for F in track(tilts, "tilts"):
        velocity.append(motor.velocity(_DIGITS, F - motor.drift.tilt.value))
        diffusion.append(motor.diffusion(_DIGITS, F - motor.drift.tilt.value))
    x = list(map(float, tilts))
    plots = []
    for name, values, given, free in (
        ("velocity", velocity, result.velocity, x),
        ("diffusion", diffusion, result.diffusion, [float(result.D)] * len(x)),
    ):
        curves = [
            Curve(x, list(map(float, values)), "in the potential", BLUE),
            Curve(x, free, "free particle", GREY, ":"),
            Curve([tilt], [float(given)], "your drift", RED, "o"),
        ]
        label = "mean velocity" if name == "velocity" else "effective diffusion"
        plots.append(Plot(name, f"The {label} against the constant part of the drift.", "tilt $F$", label, curves))
    return plots, Table.of(("tilt", "velocity", "diffusion"), zip(x, velocity, diffusion, strict=True))


def plots_of(result: Transport) -> list[Plot]:
    return _against_the_tilt(result)[0]


def write_transport(result: Transport, folder: Path) -> None:
    plots, table = _against_the_tilt(result)
    blocks = [*result.blocks(), *plots]
    write_page(folder, "transport", "Transport in a periodic potential", blocks, {"transport.csv": table.csv()})
