"""Section III.C: how fast b₀ converges."""

import math
from typing import Any

import sympy as sp

from vptcheck.numerics.ball import Ball
from vptcheck.paper.checks import N
from vptcheck.paper.stationary.study import PAPER_ORDER, StationaryStudy
from vptcheck.toolkit import Claims, Estimate, Finding, Limit, Margin, above, below, judged, rounds_to
from vptcheck.vpt.convergence import Convergence
from vptcheck.vpt.fit import LAWS, Fit

claims = Claims("stationary")

alpha, beta = sp.symbols("alpha beta", positive=True)
ALPHA, BETA = "0.139714", "1.33218"
PRINTED_LAW = sp.exp(-alpha - beta * sp.sqrt(N))
FIT_ROUNDING = 1e-9
"""The error of a fitted constant. It comes from the 12 digits of the errors that are fitted."""


def _fit(sweep: Convergence, power: float = 1 / 2, first: int = 1) -> Fit:
    """Return the line in this power of N that fits log₁₀ of the errors, from the order `first` to 120."""
    fit = sweep.fit_between(first, PAPER_ORDER, power)
    assert fit
    return fit


def _follows(sweep: Convergence, variable: str, name: str) -> list[Margin]:
    """Return the tests that the logarithm of the error falls along a line in this variable.

    The line must slope down, and must fit better than a line in either of the other variables.
    """
    fit = _fit(sweep, LAWS[variable])
    rival = min(_fit(sweep, power).rms_residual for other, power in LAWS.items() if other != variable)
    better = Limit(round(rival, 4), "the scatter about the best of the other two lines")
    significant = Limit(round(3 * fit.slope_error, 4), "three standard errors of that slope")
    return [
        below(
            f"rms scatter of log₁₀ of the error of {name} about a line in {variable}",
            Estimate(fit.rms_residual, 1e-4),
            better,
        ),
        above(f"number of digits that {name} gains per unit of {variable}", Estimate(-fit.slope, 1e-4), significant),
    ]


@claims.claim(
    "square-root-law",
    "Up to order 120 the logarithm of the error of b₀ falls linearly in √N: the convergence is exponential.",
    section="III.C",
    covers="49, Fig. 3",
    asserted={"variable": "√N"},
    evidence="numerical",
)
def square_root_law(study: StationaryStudy, variable: str) -> Finding:
    """The logarithms of the 120 errors are fitted by straight lines in N^(1/3), in √N and in N. The line in √N must fit
    best, and must slope down.
    """
    sweep = study.sweeps["smallest"]
    values = {f"rms residual against {name}": Estimate(_fit(sweep, p).rms_residual, 1e-4) for name, p in LAWS.items()}
    return judged(values, *_follows(sweep, variable, "b₀"))


@claims.claim(
    "fit-constants",
    "The straight line that fits the logarithm of the error has these constants.",
    section="III.C",
    covers="49, Fig. 3",
    asserted={"intercept": ALPHA, "slope": BETA},
    printed=[rf"\alpha = {ALPHA}", rf"\beta = {BETA}"],
    evidence="numerical",
    remark="Every digit is right, once Eq. (49) is read as corrected.",
)
def fit_constants(study: StationaryStudy, intercept: str, slope: str) -> Finding:
    """The line α − β√N is fitted by least squares to log₁₀ of the error of b₀, over orders 1 to 120 with the smallest
    zero. Its constants are compared with the printed ones.
    """
    fit = _fit(study.sweeps["smallest"])
    values = {
        "intercept": Estimate(fit.intercept, FIT_ROUNDING),
        "slope": Estimate(fit.slope, FIT_ROUNDING),
        "standard error of the intercept": Estimate(fit.intercept_error, 1e-4),
        "standard error of the slope": Estimate(fit.slope_error, 1e-4),
    }
    falling = Estimate(-fit.slope, FIT_ROUNDING)
    margins = rounds_to("α", intercept, values["intercept"]), rounds_to("β", slope, falling)
    return judged(values, *margins, summary=f"The fit gives α = {fit.intercept:.7f} and β = {-fit.slope:.7f}.")


def predicted_log_error(law: Any, order: int) -> float:
    """Return log₁₀ of the error that a law predicts at this order, with the printed constants."""
    return math.log10(law.evalf(20, subs={alpha: sp.Rational(ALPHA), beta: sp.Rational(BETA), N: order}))


@claims.claim(
    "error-law",
    "With the fitted α and β, the relative error of b₀ follows this law.",
    section="III.C",
    covers="49",
    asserted={"law": PRINTED_LAW},
    correction={"law": 10 ** (alpha - beta * sp.sqrt(N))},
    printed=[r"\frac{|b_0^{(N)}(\kappa_0^{(N)})-b_0|}{b_0} = {«e→10»}^{«-\alpha→+\alpha»-\beta N^{1/2}}"],
    evidence="numerical",
    recorded="corrected",
    remark="The printed constants fit the error only if the base is 10 and α has the opposite sign. As printed, the "
    "law overstates the error at order 120 by eight powers of ten. The line in the caption of Fig. 3 needs the same "
    "change.",
)
def error_law(study: StationaryStudy, law: Any) -> Finding:
    """The law is evaluated with the printed α and β. It is compared at every order with the line that we fit to the
    true errors.
    """
    sweep = study.sweeps["smallest"]
    fit = _fit(sweep)
    gaps = [abs(predicted_log_error(law, row.order) - fit(row.order)) for row in sweep.orders]
    gap = Estimate(max(gaps), 1e-8)
    predicted = 10 ** predicted_log_error(law, PAPER_ORDER)
    alpha_rounding, beta_rounding = (10.0 ** Ball.parse(constant).exponent / 2 for constant in (ALPHA, BETA))
    rounding = alpha_rounding + beta_rounding * math.sqrt(PAPER_ORDER)
    values = {
        "true error at order 120": sweep.orders[-1].error,
        "predicted size at order 120": Estimate(predicted, predicted * (10**rounding - 1)),
        "largest gap in decades": gap,
    }
    allowed = Limit(rounding, "what the rounding of the printed α and β allows")
    return judged(values, below("largest gap between the law and the fitted line, in powers of ten,", gap, allowed))


@claims.claim(
    "oscillator-asymptotically",
    "b₀ converges at a higher speed than the ground-state energy of the anharmonic oscillator does.",
    section="III.C",
    asserted={"ours": "√N", "theirs": "N^(1/3)"},
    evidence="numerical",
    remark="We take “speed” to mean the power of N in the exponent of the error. That is √N here, and N^(1/3) for "
    "the oscillator. It does not mean that the error is smaller: at order 120 the oscillator still has the smaller "
    "error. The two fitted laws cross near order 490. A longer run with proved errors finds N(g) ahead at every "
    "order from 480 to 800; see the page Benchmarks of the manual.",
)
def oscillator_speed(study: StationaryStudy, ours: str, theirs: str) -> Finding:
    """For both problems, the error of b₀ at the smallest zero is computed to order 120. Its logarithm is fitted by
    lines in N^(1/3), in √N and in N. The best power of N must be higher for N(g) than for the oscillator. The two
    slopes over orders 61 to 120 point the same way, but differ by only about one standard error.
    """
    sweeps = {"N(g)": study.sweeps["smallest"], "the oscillator": study.oscillator}
    fits = _fit(sweeps["N(g)"]), _fit(study.oscillator, 1 / 3)
    crossing = max(order for order in range(1, 10**5) if fits[0](order) > fits[1](order)) + 1
    values = {"order at which the fitted laws cross": Estimate(crossing, crossing / 10)}
    for name, sweep in sweeps.items():
        late = _fit(sweep, first=PAPER_ORDER // 2 + 1)
        values[f"slope of {name} against √N, orders 61 to 120"] = Estimate(late.slope, late.slope_error)
    margins = _follows(sweeps["N(g)"], ours, "N(g)") + _follows(study.oscillator, theirs, "the oscillator")
    return judged(values, *margins, provided=LAWS[ours] > LAWS[theirs])


@claims.finding(
    "oscillator-to-order-120",
    "At orders 20, 60 and 120 the oscillator's b₀ has the smaller error, although it converges at the lower speed.",
    asserted={"smaller": "oscillator"},
    evidence="enclosure",
    remark="The paper compares speeds and not sizes, so this does not contradict it.",
)
def oscillator_in_range(study: StationaryStudy, smaller: str) -> Finding:
    """The errors of b₀ for the oscillator and for N(g) are enclosed at the smallest zero, and compared. The
    oscillator's true b₀ is enclosed by integrating its Schrödinger equation.
    """
    values: dict[str, object] = {}
    margins = []
    for order in (20, 60, PAPER_ORDER):
        errors = {
            "N(g)": study.sweeps["smallest"].orders[order - 1].error,
            "oscillator": study.oscillator.orders[order - 1].error,
        }
        values |= {f"{name} at order {order}": error for name, error in errors.items()}
        own = errors.pop(smaller)
        ((other, error),) = errors.items()
        limit = Limit(min(abs(error.lower), abs(error.upper)), f"the error for {other}")
        margins.append(below(f"error for the {smaller} at order {order}", own, limit))
    return judged(values, *margins)
