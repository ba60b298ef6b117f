"""The figures of the first-order coefficients."""

from collections.abc import Iterator
from functools import partial

from vptcheck.paper.recursion.study import RecursionStudy
from vptcheck.toolkit import COLOURS, LINES, Curve, Plot


def _first_order(
    gamma: int, name: str, remark: str, limits: tuple[float, float] | None, study: RecursionStudy
) -> Iterator[Plot]:
    times, values = study.first_order_curves(gamma)
    curves = [
        Curve(times, curve, rf"$\beta_{{1,{k},{l}}}$", COLOURS[i % 7], LINES[i % 4])
        for i, ((k, l), curve) in enumerate(values.items())
    ]
    caption = f"The first-order coefficients for γ = {gamma}, D = 1 and σ = 0.5. {remark}"
    yield Plot(f"beta-{name}-well", caption, "time $t$", r"$\beta_{1,k,l}(t)$", curves, ylim=limits)


FIGURES = {
    "recursion.late-limits-single-well": partial(
        _first_order, 1, "single", "Only β_{1,0,0} and β_{1,4,0} survive. Compare Fig. 5.", None
    ),
    "recursion.late-limits-double-well": partial(
        _first_order, -1, "double", "β_{1,0,0} grows linearly, and β_{1,4,0} dies out. Compare Fig. 8.", (-0.25, 2.0)
    ),
}
