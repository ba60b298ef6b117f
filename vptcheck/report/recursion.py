"""The figures of the first-order coefficients, and Table II as computed."""

from vptcheck.claims.recursion.study import RecursionStudy
from vptcheck.report.page import Block, Heading, Part
from vptcheck.report.plots import COLOURS, LINES, Curve, Plot
from vptcheck.report.typeset import entries


def figures(study: RecursionStudy) -> list[Block]:
    plots: list[Block] = []
    for gamma, name, number, ending, limits in (
        (1, "single", 5, "Only β_(1,0,0) and β_(1,4,0) survive.", None),
        (-1, "double", 8, "β_(1,0,0) grows linearly, and β_(1,4,0) dies out.", (-0.25, 2.0)),
    ):
        times, values = study.first_order_curves(gamma)
        curves = [
            Curve(times, curve, rf"$\beta_{{1,{k},{l}}}$", COLOURS[i % 7], LINES[i % 4])
            for i, ((k, l), curve) in enumerate(values.items())
        ]
        caption = f"Fig. {number} redrawn: the first-order coefficients for γ = {gamma}, D = 1, σ = 0.5. {ending}"
        plots.append(Plot(f"beta-{name}-well", caption, "time $t$", r"$\beta_{1,k,l}(t)$", curves, ylim=limits))
    table = entries({f"β_{{1,{k},{l}}}": row for (k, l), row in study.first_order.items()})
    return [
        *plots,
        Heading("Table II, as computed", "table-2", 3),
        "Each entry is the coefficient of x^k μ^l in p₁.",
        Part("formulas", table),
    ]
