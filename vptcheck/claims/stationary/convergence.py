"""Section III.C: which zero to take, and how fast b₀ converges."""

from typing import Any

import sympy as sp

from vptcheck.claims.checks import N, rounds_to
from vptcheck.claims.model import Estimate, Finding, Section
from vptcheck.claims.stationary.study import StationaryStudy
from vptcheck.resummation.fit import LAWS, Fit
from vptcheck.stationary.series import PAPER_ORDER

S = Section("stationary")

alpha, beta = sp.symbols("alpha beta", positive=True)
ALPHA, BETA = "0.139714", "1.33218"
FIT_ROUNDING = 1e-9


def _fit(sweep: Any, power: float = 1 / 2) -> Fit:
    fit = sweep.fit_between(1, PAPER_ORDER, power)
    assert isinstance(fit, Fit)
    return fit


@S.claim(
    "parity",
    "III.C",
    "47, 48",
    "Odd orders have an extremum in κ₀, and even orders only saddle points.",
    {"orders with an extremum": "odd"},
    "enclosure",
    "refuted",
    remark="Every order has an extremum, the even ones too.",
)
def parity(study: StationaryStudy, which: str) -> Finding:
    """A sign change of the first derivative is sought, and proved, at every order up to 120."""
    rows = [row for row in study.sweeps["closest"].orders if row.derivative == 1]
    orders = [row.order for row in rows]
    kinds = {"odd": range(1, PAPER_ORDER + 1, 2), "all": range(1, PAPER_ORDER + 1)}
    found = next((name for name, kind in kinds.items() if orders == list(kind)), "some")
    examples = {f"extremum at order {row.order}": row.kappa for row in rows if row.order in (2, 4)}
    return Finding(found == which, {"orders with an extremum": found, **examples})


def converges(study: StationaryStudy, rule: str) -> Finding:
    """A rule counts as convergent if the error stays below 1e-10 from order 100 to 120. Each error is enclosed."""
    rows = study.sweeps[rule].orders
    errors = {f"relative error at order {order}": rows[order - 1].relative_error for order in (1, 60, 120)}
    return Finding(all(row.log_error < -10 for row in rows[99:]), errors)


S.claim(
    "rule-closest",
    "III.B",
    "39, 40",
    "The right zero is the extremum closest to that of the previous order.",
    {"rule": "closest"},
    "enclosure",
    "refuted",
    remark="That rule does not converge; the smallest zero of Section III.C does.",
)(converges)
S.claim(
    "rule-alternating",
    "III.C",
    "47, 48",
    "b₀ converges with extrema at odd orders and saddle points at even orders.",
    {"rule": "alternating"},
    "enclosure",
)(converges)
S.claim(
    "rule-smallest",
    "III.C",
    "47, 48, Fig. 3",
    "b₀ converges with the smallest zero of the first and second derivative.",
    {"rule": "smallest"},
    "enclosure",
)(converges)


@S.claim(
    "square-root-law",
    "III.C",
    "49, Fig. 3",
    "Up to order 120 the logarithm of the error is linear in √N: the convergence is exponential.",
    {"variable": "√N"},
    "numerical",
    central=True,
)
def square_root_law(study: StationaryStudy, variable: str) -> Finding:
    """Of N^(1/3), √N and N, the printed variable must leave the smallest residual in a straight-line fit."""
    residuals = {name: _fit(study.sweeps["smallest"], power).rms_residual for name, power in LAWS.items()}
    values = {f"rms residual against {name}": Estimate(rms, 1e-4) for name, rms in residuals.items()}
    return Finding(residuals[variable] == min(residuals.values()), values)


@S.claim(
    "fit-constants",
    "III.C",
    "49, Fig. 3",
    "The fit has the constants α = 0.139714 and β = 1.33218.",
    {"α": ALPHA, "β": BETA},
    "numerical",
    central=True,
)
def fit_constants(study: StationaryStudy, intercept: str, slope: str) -> Finding:
    """Least squares of log10 |error| on √N, over orders 1 to 120 under the rule smallest, gives α − β√N."""
    fit = _fit(study.sweeps["smallest"])
    values = {
        "intercept": Estimate(fit.intercept, FIT_ROUNDING),
        "slope": Estimate(fit.slope, FIT_ROUNDING),
        "standard error of the intercept": Estimate(fit.intercept_error, 1e-4),
        "standard error of the slope": Estimate(fit.slope_error, 1e-4),
    }
    return Finding(rounds_to(intercept, fit.intercept) and rounds_to(slope, -fit.slope), values)


PRINTED_LAW = sp.exp(-alpha - beta * sp.sqrt(N))


def predicted_log_error(law: Any, order: int) -> float:
    return float(sp.log(law.evalf(20, subs={alpha: sp.Rational(ALPHA), beta: sp.Rational(BETA), N: order}), 10))


@S.claim(
    "error-law",
    "III.C",
    "49",
    "The relative error of b₀ is exp(−α − β√N).",
    {"|Δb_0|/b_0": PRINTED_LAW},
    "numerical",
    "corrected",
    {"|Δb_0|/b_0": 10 ** (alpha - beta * sp.sqrt(N))},
    "It is 10^(α − β√N): base 10, and the other sign of α.",
)
def error_law(study: StationaryStudy, law: Any) -> Finding:
    """With the published constants, the law must follow the fitted line to 1e-4 decades at every order."""
    sweep = study.sweeps["smallest"]
    fit = _fit(sweep)
    gap = max(abs(predicted_log_error(law, row.order) - fit(row.order)) for row in sweep.orders)
    predicted = 10 ** predicted_log_error(law, PAPER_ORDER)
    values = {
        "true error at order 120": sweep.orders[-1].relative_error,
        "predicted size at order 120": Estimate(predicted, predicted / 100),
        "largest gap in decades": Estimate(gap, 1e-5),
    }
    return Finding(gap < 1e-4, values)


@S.claim(
    "oscillator-to-order-120",
    "III.C",
    "",
    "In the orders that the paper reaches, N(g) converges faster than the quartic oscillator.",
    {"smaller error": "N(g)"},
    "enclosure",
    "refuted",
    remark="The oscillator's error is the smaller one.",
)
def oscillator_in_range(study: StationaryStudy, winner: str) -> Finding:
    """Both errors of b₀ are enclosed at orders 20, 60 and 120, under the rule smallest.

    The oscillator's true b₀ is enclosed by diagonalization, between the bounds of Rayleigh and Temple.
    """
    sweeps, winners = {"N(g)": study.sweeps["smallest"], "oscillator": study.oscillator}, set()
    values: dict[str, object] = {}
    for order in (20, 60, PAPER_ORDER):
        rows = {name: sweep.orders[order - 1] for name, sweep in sweeps.items()}
        values |= {f"{name} at order {order}": row.relative_error for name, row in rows.items()}
        winners.add(min((row.log_error, name) for name, row in rows.items())[1])
    return Finding(winners == {winner}, values)


@S.claim(
    "oscillator-asymptotically",
    "III.C",
    "",
    "At high enough order, N(g) converges faster than the quartic oscillator.",
    {"smaller error": "N(g)"},
    "numerical",
    "undecided",
    remark="The fitted laws suggest so, but only far beyond order 120.",
)
def oscillator_asymptotically(study: StationaryStudy, winner: str) -> Finding:
    """The laws in √N and N^(1/3) cross in favour of N(g), but only far beyond the orders computed here.

    A crossing within those orders would count as confirmation. Missing: both sweeps past the crossing, or a
    proof of both rates.
    """
    ours, theirs = _fit(study.sweeps["smallest"]), _fit(study.oscillator, 1 / 3)
    crossing = max(order for order in range(1, 10**5) if ours(order) > theirs(order)) + 1
    holds = winner == "N(g)" and (True if crossing <= PAPER_ORDER else None)
    return Finding(holds, {"order at which the fitted laws cross": Estimate(crossing, crossing / 10)})
