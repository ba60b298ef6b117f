"""Section V.D and the abstract: convergence with the order."""

import math
from itertools import pairwise

from scipy.optimize import minimize_scalar

from vptcheck.paper.density.study import DensityStudy
from vptcheck.resummation.fit import fit_law
from vptcheck.toolkit import Claims, Estimate, Finding, Limit, Margin, SecondReading, above, below, judged, rounds_to

claims = Claims("density")

_UNCHANGED = Limit(1, "no gain at all")


@claims.claim(
    "hardest-time",
    "The higher orders are studied at this time, because the first-order distance is large there.",
    section="V.D",
    asserted={"time": "0.23"},
    printed=["t = 0.23"],
    evidence="numerical",
    remark="It is even the time of the largest distance, to the printed digits.",
)
def hardest_time(study: DensityStudy, time: str) -> Finding:
    """In the strong double well, the largest of the distances at 13 times is refined by a search in t."""
    distances = study.distances("strong")
    times, worst = list(distances), max(distances, key=distances.__getitem__)
    bounds = times[times.index(worst) - 1], times[times.index(worst) + 1]
    search = minimize_scalar(
        lambda t: -study.distance("strong", round(t, 4)).value, bounds=bounds, method="bounded", options={"xatol": 1e-3}
    )
    found = Estimate(search.x, 1e-3)
    return judged({"time": found, "distance": distances[worst]}, rounds_to("time", time, found))


def _slope(distances: dict[int, Estimate]) -> Estimate:
    """Decades per order, with the standard error of the fit."""
    fit = fit_law(list(distances), [math.log10(distance.value) for distance in distances.values()], power=1)
    assert fit
    return Estimate(fit.slope, fit.slope_error)


def _falls(distances: dict[int, Estimate]) -> Margin:
    slope = _slope(distances)
    significant = Limit(float(f"{3 * slope.error:.2g}"), "three standard errors")
    return above("decades gained per order", Estimate(-slope.value, 0.01), significant)


def _listed(distances: dict[int, Estimate]) -> dict[str, object]:
    shown = [order for order in distances if order in (1, 2, 3, 4, 8, max(distances))]
    return {
        **{f"distance at order {order}": distances[order] for order in shown},
        "decades per order": _slope(distances),
    }


@claims.claim(
    "convergence-paper-rule",
    "In the strong double well at t = 0.23, the first three orders approach the true density exponentially.",
    section="V.D",
    covers="81, 82, Fig. 15",
    asserted={"rule": "flattest", "orders": "three"},
    second_reading=SecondReading(
        "The convergence goes on at every order, as the abstract can be taken to say.", {"orders": "all"}, "undecided"
    ),
    evidence="numerical",
    remark="The paper does not say which zeros it used, and should: the result depends on that. It holds with the "
    "flattest zero of the first and second derivative, a choice that we found by trying several. With Eq. (81) alone, "
    "order 2 is worse than order 1. Beyond order 3 the distance falls unevenly, and no finite run decides a limit.",
)
def first_three_orders(study: DensityStudy, rule: str, orders: str) -> Finding:
    """Order 1 takes the paper's zero. At orders 2 and 3, κ is the positive zero of Eq. (81), or of Eq. (82) with
    m = 2, around which p changes least. Each order must improve on the last, and log10 of the distance must fall
    along a line. Three points are weak evidence for a law.
    """
    computed = study.by_order(rule)
    distances = {order: computed[order] for order in (1, 2, 3)}
    gains = [above(f"gain at order {b}", distances[a].over(distances[b]), _UNCHANGED) for a, b in pairwise(distances)]
    if orders == "three":
        return judged(_listed(distances), *gains, _falls(distances))
    later = {f"distance at order {order}": distance for order, distance in computed.items() if order > 3}
    return judged(later, provided=None)


@claims.finding(
    "largest-zero-stalls",
    "With the largest zero of Eq. (81) at every order, the density stops improving after order 4.",
    asserted={"rule": "largest"},
    evidence="numerical",
    remark="The paper takes the largest zero at first order only, so this is no objection to it.",
)
def stalls(study: DensityStudy, rule: str) -> Finding:
    """In the strong double well at t = 0.23, orders 5 to 10 are compared with order 4."""
    distances = study.by_order(rule)
    best_later = min(distance for order, distance in distances.items() if order > 4)
    return judged(_listed(distances), below("best later gain", distances[4].over(best_later), _UNCHANGED))


@claims.finding(
    "convergence-pade-rule",
    "With a Padé approximant in δ, the distance goes on falling exponentially to order 16.",
    asserted={"rule": "pade"},
    evidence="numerical",
    remark="That is vptcheck's rule pade. The paper does not use it, and its constants were tuned on the paper's "
    "scenarios among others.",
)
def converges_exponentially(study: DensityStudy, rule: str) -> Finding:
    """In the strong double well at t = 0.23, a line is fitted to log10 of the distance. That is no proof."""
    distances = study.by_order(rule)
    apart = [(a, b) for a in distances for b in distances if b >= a + 4]
    least = min(distances[a].over(distances[b]) for a, b in apart)
    return judged(
        _listed(distances), _falls(distances), above("least gain over four orders or more", least, _UNCHANGED)
    )
