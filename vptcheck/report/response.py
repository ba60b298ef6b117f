"""The page of one run of `response`."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from vptcheck.core.progress import track
from vptcheck.dynamics.spectrum.response import Response
from vptcheck.dynamics.spectrum.susceptibility import Susceptibility
from vptcheck.numerics.exact import to_rational
from vptcheck.report.page import Block, write_page
from vptcheck.report.plots import RED, Curve, Plot, shades

_POINTS, _DIGITS, _MOST_CURVES = 40, 4, 6

Curves = dict[float, dict[float, complex]]
"""χ along each curve, by the value that is held fixed on it."""


def _thinned(curves: Curves) -> Iterator[tuple[float, list[float], Sequence[complex], object]]:
    shown = sorted(curves)[:: -(-len(curves) // _MOST_CURVES)]
    for fixed, colour in zip(shown, shades(len(shown)), strict=True):
        x = sorted(curves[fixed])
        yield fixed, x, [curves[fixed][each] for each in x], colour


def _against_noise(result: Response, by_frequency: Curves) -> Plot:
    curves = [Curve(x, np.abs(chi), f"ω = {w:g}", colour) for w, x, chi, colour in _thinned(by_frequency)]
    if peak := result.resonance:
        curves.append(Curve([float(peak.D)], [float(peak.amplitude)], "the peak", RED, "o"))
    return Plot("resonance", "The size of the response against the noise.", "noise $D$", r"$|\chi|$", curves, "x")


def _against_frequency(by_noise: Curves) -> Plot:
    curves = []
    for D, x, chi, colour in _thinned(by_noise):
        curves += [Curve(x, np.real(chi), f"D = {D:g}", colour), Curve(x, np.imag(chi), None, colour, "--")]
    log = "x" if min(min(row) for row in by_noise.values()) > 0 else ""
    caption = "The real part of χ (solid) and its imaginary part (dashed) against the frequency."
    return Plot("spectrum", caption, r"frequency $\omega$", r"$\chi$", curves, log)


def _plots(result: Response) -> Iterator[Plot]:
    """Yield the plots from the points that were asked for. Where they make no curve, one is computed."""
    by_noise: Curves = {}
    by_frequency: Curves = {}
    for point in result.points:
        by_noise.setdefault(float(point.D), {})[float(point.omega)] = complex(point)
        by_frequency.setdefault(float(point.omega), {})[float(point.D)] = complex(point)
    first = result.points[0]
    if result.searched:
        for D in track(np.geomspace(*result.searched, _POINTS).tolist(), "curve"):
            chi = Susceptibility(result.drift, Fraction(D)).enclosed(to_rational(first.omega), _DIGITS)
            by_frequency[float(first.omega)][D] = complex(chi)
    elif len(result.points) == 1:
        solver = Susceptibility(result.drift, first.D)
        for w in track((np.geomspace(0.01, 100, _POINTS) * (abs(float(first.omega)) or 1)).tolist(), "curve"):
            by_noise[float(first.D)][w] = complex(solver.enclosed(to_rational(w), _DIGITS))
        by_noise[float(first.D)].pop(float(first.omega))
    if any(len(row) > 1 for row in by_frequency.values()):
        yield _against_noise(result, by_frequency)
    if any(len(row) > 1 for row in by_noise.values()):
        yield _against_frequency(by_noise)


def plots_of(result: Response) -> list[Plot]:
    return list(_plots(result))


def write_response(result: Response, folder: Path) -> None:
    blocks: list[Block] = [*result.blocks(), *_plots(result)]
    write_page(folder, "response", "The response to a periodic force", blocks, {"response.csv": result.table().csv()})
