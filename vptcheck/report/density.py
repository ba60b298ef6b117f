"""The figures of Section V."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from contourpy import contour_generator

from vptcheck.claims.density.study import ORDER_TIME, SCENARIOS, DensityStudy
from vptcheck.report.page import Block
from vptcheck.report.plots import BLACK, BLUE, COLOURS, GREEN, GREY, LINES, RED, Curve, Plot, shades

_FIGURE = {"single": 6, "strong": 7, "weak": 14}
_KAPPA, _DISTANCE = r"$\kappa$", "distance to the true density"


def _curve(points: Mapping[Any, float], label: str, colour: str, style: str) -> Curve:
    return Curve(list(points), list(points.values()), label, colour, style)


def _scenario(study: DensityStudy, name: str) -> Iterator[Plot]:
    scenario, kappas, densities = SCENARIOS[name], [], []
    reach = scenario.model.reach(9)
    cumulant = study.distances(name, "cumulant")
    for t, colour in zip(scenario.shown, shades(len(scenario.shown)), strict=True):
        density, label = study.density(name, t), f"t = {t:g}"
        x = density.grid
        shown = np.abs(x) <= reach
        dots = np.flatnonzero(shown)[:: max(1, shown.sum() // 30)]
        kappas.append(Curve(x[shown], density.kappa[shown], label, colour))
        densities.append(Curve(x[shown], study.profile(name, t)(x[shown]), None, colour))
        densities.append(Curve(x[dots], density.values[dots], label, colour, "o"))
        if t in cumulant:
            plain = study.density(name, t, "cumulant")
            inside = np.abs(plain.grid) <= reach
            densities.append(Curve(plain.grid[inside][::4], plain.values[inside][::4], None, colour, ":"))
    distances = [
        _curve(study.distances(name), "variational, order 1", BLUE, "o-"),
        _curve(cumulant, "cumulant, order 1", RED, "s--"),
    ]
    if name == "weak":
        distances.append(_curve(study.weak_well_by_pade, "rule pade, order 8", GREEN, "^-."))
    model = scenario.model
    start = f"Fig. {_FIGURE[name]}{{}} redrawn, {scenario.title} (g = {model.g:g}, γ = {model.gamma:g}): "
    zero = "the largest zero" if scenario.rule == "largest" else "on the branch 3b, then on 3c"
    styles = "first-order VPT (dots), the true density (lines) and the cumulant (dotted)."
    top = 1.15 * max(max(curve.y) for curve in densities if curve.style == "o")
    yield Plot(f"{name}-kappa", start.format("a") + f"κ, {zero}.", "$x$", _KAPPA, kappas)
    yield Plot(f"{name}-density", start.format("b") + styles, "$x$", "$P(x,t)$", densities, ylim=(0, top))
    caption = start.format("c") + "the distance of Eq. (84)."
    yield Plot(f"{name}-distance", caption, "time $t$", _DISTANCE, distances, "xy", (1e-7, 2))


def _zero_curves(study: DensityStudy, t: float, derivative: int) -> Any:
    """The zero set in the plane of x and κ, as polylines."""
    x, kappa = np.linspace(-6, 6, 161), np.linspace(-7, 3, 161)
    return contour_generator(x, kappa, study.derivative_on_grid(t, derivative, x, kappa)).lines(0.0)


def _branches(study: DensityStudy) -> Iterator[Plot]:
    times, point = (0.9, 1.05, 1.2, 1.35, 1.5, 1.6, 1.7, 1.85, 2.0, 2.15, 2.3), study.critical(1)
    slices = [
        Curve(line[:, 0], np.full(len(line), t), None, colour, z=line[:, 1])
        for t, colour in zip(times, shades(len(times)), strict=True)
        for line in _zero_curves(study, t, 1)
    ]
    x, t, kappa = float(point.x), float(point.t), float(point.kappa)
    slices.append(Curve([-x, x], [t, t], "critical points", RED, "D", z=[kappa, kappa]))
    caption = (
        "Fig. 9 redrawn: the surface of zeros of the first derivative, in slices of t. It tears at the critical points."
    )
    yield Plot("zero-surface", caption, "$x$", "$t$", slices, zlabel=_KAPPA)
    for number, t, remark in (
        (10, 1.2, "all six branches are unbroken"),
        (11, 1.7, "1a, 2a and 3a have broken up"),
    ):
        curves = [
            Curve(line[:, 0], line[:, 1], None if i else f"derivative {m}", COLOURS[m - 1], LINES[m - 1])
            for m in (1, 2, 3)
            for i, line in enumerate(_zero_curves(study, t, m))
        ]
        caption = f"Fig. {number} redrawn: the zeros at t = {t}; {remark}."
        marks = [
            (x, kappa, name) for m, x in ((1, -0.9), (2, 0.0), (3, 0.9)) for name, kappa in study.named_zeros(t, m, x)
        ]
        yield Plot(f"branches-{number}", caption, "$x$", _KAPPA, curves, marks=marks)
    names = ("1a", "2a", "2b", "3a", "3b", "3c")
    curves = [
        _curve(study.distances("weak", name), name, COLOURS[i], "osv^D<"[i] + LINES[i % 3])
        for i, name in enumerate(names)
    ]
    curves.append(_curve(study.distances("weak", "cumulant"), "cumulant", GREY, ":"))
    caption = "Fig. 12 redrawn: the distance on each branch. The branches a end at their critical times."
    yield Plot("branch-distances", caption, "time $t$", _DISTANCE, curves, "xy", (1e-6, 2))
    moments = [
        _curve(
            {t: v[i] for t, v in study.moment_distances.items()},
            f"n = {2 * i + 2}",
            COLOURS[i],
            "." + LINES[i],
        )
        for i in range(3)
    ]
    moments.append(Curve([study.switch_time(2)] * 2, [0.03, 2], "switch", BLACK, ":"))
    caption = "Fig. 13 redrawn: the moment distances between 3b and 3c. The switch is at the dip for n = 2."
    yield Plot("moment-distances", caption, "time $t$", "moment distance", moments, "y", (0.03, 2))


def figures(study: DensityStudy) -> list[Block]:
    curves = [
        _curve(study.by_order("largest"), "rule largest (the paper's)", RED, "s--"),
        _curve(study.by_order("pade"), "rule pade", BLUE, "o-"),
    ]
    caption = f"Fig. 15 redrawn and extended: the distance against the order, strong double well, t = {ORDER_TIME}."
    return [
        Plot("density-orders", caption, "order $N$", _DISTANCE, curves, "y"),
        *(plot for name in SCENARIOS for plot in _scenario(study, name)),
        *_branches(study),
    ]
