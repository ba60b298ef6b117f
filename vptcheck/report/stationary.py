"""The figures of Section III."""

from vptcheck.claims.stationary.convergence import PRINTED_LAW, predicted_log_error
from vptcheck.claims.stationary.study import StationaryStudy
from vptcheck.report.convergence import ERROR_LABEL, error_curves, residual_plot
from vptcheck.report.page import Block
from vptcheck.report.plots import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, Curve, Plot, shades
from vptcheck.resummation.convergence import Convergence


def _approximation_plots(study: StationaryStudy) -> list[Block]:
    def values(method: str, order: int) -> list[float]:
        return [float(getattr(norm, method)) for norm in study.curves[order]]

    g = study.couplings
    exact = Curve(g[::3], values("exact", 1)[::3], "exact", BLACK, "o", hollow=True)
    expansions = [
        Curve(g, values(method, order), f"{method}, order {order}", colour, style)
        for method, style in (("weak", "--"), ("strong", "-"))
        for order, colour in zip(study.curves, shades(5), strict=True)
    ]
    first_order = [
        Curve(g, values("variational", 1), "variational", BLUE),
        Curve(g, values("weak", 1), "weak", GREEN, "--"),
        Curve(g, values("strong", 1), "strong", RED, ":"),
    ]
    captions = (
        "Fig. 1 redrawn: the weak- and strong-coupling series of N(g) at orders 1 to 5, for D = γ = 1.",
        "Fig. 2 redrawn: first-order VPT follows N(g) at every coupling; each first-order series fails at one end.",
    )
    return [
        Plot(name, caption, "coupling $g$", "$N(g)$", [*curves, exact], "x", (0.3, top))
        for name, caption, curves, top in zip(
            ("expansions", "first-order"), captions, (expansions, first_order), (0.9, 1.3), strict=True
        )
    ]


def figures(study: StationaryStudy, sweep: Convergence | None = None) -> list[Block]:
    """`sweep` takes the place of the paper's 120 orders in the figures of the convergence."""
    sweep = sweep or study.sweeps["smallest"]

    def points(other: Convergence, label: str, colour: str, marker: str) -> Curve:
        rows = other.orders[: len(sweep.orders)]
        return Curve([row.order**0.5 for row in rows], [row.log_error for row in rows], label, colour, marker)

    ends = (1, len(sweep.orders))
    printed = [predicted_log_error(PRINTED_LAW, n) for n in ends]
    errors = [
        points(study.sweeps["alternating"], "rule alternating", ORANGE, "x"),
        points(study.sweeps["closest"], "rule closest", PURPLE, "+"),
        *error_curves(sweep),
        Curve([n**0.5 for n in ends], printed, "Eq. (49) as printed", GREY, "--"),
    ]
    rivals = [points(sweep, "N(g)", BLUE, "o"), points(study.oscillator, "quartic oscillator", RED, "^")]
    captions = (
        "Fig. 3 redrawn: the error of b₀ under each rule for the zero, with the fit and with the law as printed.",
        "The error of b₀ for N(g) and for the quartic oscillator, both under the rule smallest.",
    )
    return [
        Plot("convergence", captions[0], r"$\sqrt{N}$", ERROR_LABEL, errors),
        residual_plot(sweep),
        *_approximation_plots(study),
        Plot("oscillator", captions[1], r"$\sqrt{N}$", ERROR_LABEL, rivals),
        *([sweep._law_table()] if sweep.fit else []),
    ]
