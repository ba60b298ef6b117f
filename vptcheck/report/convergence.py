"""The page of a sweep, and the plots of its error."""

from collections.abc import Iterator
from pathlib import Path

from vptcheck.core import files
from vptcheck.core.tables import Table
from vptcheck.numerics.ball import Ball
from vptcheck.report.explanation import explained, prediction_plot
from vptcheck.report.page import Block, Heading, write_page
from vptcheck.report.plots import BLACK, BLUE, GREEN, RED, Curve, Plot
from vptcheck.resummation.convergence import DEFAULT_ORDER as EARLY
from vptcheck.resummation.convergence import Convergence

ERROR_LABEL = r"$\log_{10}\,|b_0^{(N)}/b_0-1|$"
_IN_MATH = {"N^(1/3)": "$N^{1/3}$", "√N": r"$\sqrt{N}$", "N": "$N$"}


def error_curves(sweep: Convergence) -> Iterator[Curve]:
    for derivative, name in ((1, "extremum"), (2, "saddle point")):
        rows = [row for row in sweep.orders if row.derivative == derivative]
        roots, errors = [row.order**0.5 for row in rows], [row.log_error for row in rows]
        yield Curve(roots, errors, f"{sweep.rule}: {name}", BLUE, "o", hollow=derivative == 2)
    ends = (1, len(sweep.orders))
    fits = [(sweep.fit, "fit of all orders", BLACK, "-")]
    if len(sweep.orders) > EARLY:
        fits.append((sweep.fit_between(1, EARLY), f"fit of the first {EARLY}", RED, "-."))
    for fit, label, colour, style in fits:
        if fit:
            yield Curve([n**0.5 for n in ends], [fit(n) for n in ends], label, colour, style)


def residual_plot(sweep: Convergence) -> Plot:
    orders = [row.order for row in sweep.orders]
    curves = [
        Curve(orders, fit.residuals, f"against {_IN_MATH[name]}", colour, marker, hollow=name != "√N")
        for (name, fit), colour, marker in zip(sweep.laws().items(), (GREEN, BLUE, RED), "^os", strict=False)
    ]
    caption = "Residuals of three straight-line fits. All oscillate; a wrong law also bends, most of all at the ends."
    return Plot("residuals", caption, "order $N$", "residual in decades", curves)


def sweep_plots(sweep: Convergence) -> dict[str, Plot]:
    """The plots of a `sweep` of `converge` by name: "sweep", and "residuals" and "prediction" where it has them.

    >>> import vptcheck
    >>> list(sweep_plots(vptcheck.converge(5)))
    ['sweep', 'residuals']
    """
    caption = "The relative error of the variational b₀ against √N."
    plots = [Plot("sweep", caption, r"$\sqrt{N}$", ERROR_LABEL, list(error_curves(sweep)))]
    if sweep.fit:
        plots.append(residual_plot(sweep))
    if sweep.explanation:
        plots.append(prediction_plot(sweep))
    return {plot.name: plot for plot in plots}


def _extrapolation(sweep: Convergence) -> list[Block]:
    last, early = len(sweep.orders), sweep.fit_between(1, EARLY)
    late = sweep.fit_between(last // 2, last)
    assert early and late
    ends = sorted({end for end in (EARLY, 250, 500, 1000, 2000, 5000) if end < last - 2} | {last})
    rows = []
    for first, end in zip([0, *ends], ends, strict=False):
        if fit := sweep.fit_between(first + 1, end):
            gaps = [row.log_error - early(row.order) for row in sweep.orders[first:end]]
            slope = f"{fit.slope:.4f} ± {fit.slope_error:.4f}"
            rows.append((f"{first + 1} to {end}", slope, f"{round(sum(gaps) / len(gaps), 2) + 0:+.2f}"))
    return [
        Heading(f"Beyond order {EARLY}", "beyond"),
        f"At order {last} the fit of the first {EARLY} orders holds to within {abs(early(last) - late(last)):.1f} "
        f"decades: it predicts log10 |error| = {early(last):.2f}, and the fit of the upper half of the orders gives "
        f"{late(last):.2f}.",
        f"The slope of that upper fit, {late.slope:.3f} ± {late.slope_error:.3f}, is this sweep's estimate of the "
        f"asymptotic slope; the first {EARLY} orders give {early.slope:.3f}. The residuals oscillate, so the standard "
        "errors are a guide only.",
        Table.of(("orders", "slope against √N", f"mean offset from the fit of the first {EARLY}"), rows),
    ]


def _shortened(ball: Ball) -> str:
    return format(ball, ".15g" if ball.digits > 25 else "")


def write_convergence(sweep: Convergence, folder: Path) -> None:
    caption = "The relative error of the variational b₀ against √N."
    blocks: list[Block] = [
        f"For {sweep.headline()}.",
        "Each zero is proved to be the one that its rule names, and every digit of each error is proved. "
        "The fits are floating point. All orders are in convergence.csv.",
        Plot("sweep", caption, r"$\sqrt{N}$", ERROR_LABEL, list(error_curves(sweep))),
    ]
    if sweep.fit:
        blocks += [residual_plot(sweep), Heading("Which law?", "laws"), sweep.law_table()]
    if len(sweep.orders) > EARLY:
        blocks += _extrapolation(sweep)
    if sweep.explanation:
        blocks += [Heading("The error, predicted", "predicted"), *explained(sweep), prediction_plot(sweep)]
    table = sweep.order_table()
    rows = (
        (row.order, row.derivative, *(_shortened(ball) for ball in (row.kappa, row.value, row.relative_error)))
        for row in sweep.orders[:: -1 - (len(sweep.orders) - 1) // 25][::-1]
    )
    blocks += [Heading("Selected orders", "orders"), Table.of(table.header[:5], rows)]
    files.write(folder / "convergence.csv", table.csv())
    write_page(folder, "convergence", f"Convergence of the variational b₀ to order {len(sweep.orders)}", blocks)
