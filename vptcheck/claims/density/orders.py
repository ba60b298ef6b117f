"""Section V.D and the abstract: convergence with the order."""

import math

from vptcheck.claims.density.study import DensityStudy, estimate
from vptcheck.claims.model import Estimate, Finding, Section
from vptcheck.resummation.fit import fit_law

S = Section("density")


def converges_exponentially(study: DensityStudy, rule: str) -> Finding:
    """In the strong double well at t = 0.23, log10 of the distance must fall by at least 0.1 per order.

    The rms residual of that line must be under a tenth of its fall, and the distance must be smaller whenever
    the order is four or more higher. This is numerical evidence at one time, and no proof.
    """
    distances = study.by_order(rule)
    orders = list(distances)
    fit = fit_law(orders, [math.log10(distance) for distance in distances.values()], power=1)
    assert fit
    falling = all(distances[late] < distances[early] for early in orders for late in orders if late >= early + 4)
    holds = falling and fit.slope < -0.1 and fit.rms_residual < (fit(orders[0]) - fit(orders[-1])) / 10
    values = {f"distance at order {n}": estimate(distances[n]) for n in orders if n in (1, 2, 3, 4, 8, orders[-1])}
    return Finding(holds, {**values, "decades per order": Estimate(fit.slope, 0.01)})


S.claim(
    "convergence-paper-rule",
    "V.D",
    "81, Fig. 15",
    "The variational density converges exponentially with the order, taking the largest zero as at first order.",
    {"rule": "largest"},
    "numerical",
    "refuted",
    remark="It stops improving at order 4. The paper does not say which zero its three orders used.",
    central=True,
)(converges_exponentially)
S.claim(
    "convergence-pade-rule",
    "V.D",
    "Fig. 15",
    "The variational density converges exponentially with the order, under this toolkit's rule.",
    {"rule": "pade"},
    "numerical",
    remark="That rule adds a Padé approximant in δ, which the paper does not use.",
    central=True,
)(converges_exponentially)
