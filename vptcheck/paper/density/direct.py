"""Beyond the paper: the series of P itself, and proved bounds on its distance."""

import math
from itertools import pairwise

from vptcheck.paper.density.study import DensityStudy
from vptcheck.toolkit import Claims, Estimate, Finding, Limit, above, below, judged
from vptcheck.vpt.fit import LAWS, fit_law

claims = Claims("density")


@claims.finding(
    "convergence-direct-rule",
    "With P expanded in place of ln P, and one κ for all x, plain VPT reaches a distance below 1e-9 at order 60. The "
    "logarithm of the distance falls linearly in √N, as that of the error of b₀ does.",
    asserted={"variable": "√N"},
    evidence="numerical",
    remark="That is vptcheck's rule direct. It has no Padé approximant. Its one tuned constant decides between "
    "several minima in κ. It diverges in the weak double well at late times, and for a start high up the potential.",
)
def direct_rule(study: DensityStudy, variable: str) -> Finding:
    """In the strong double well at t = 0.23, κ minimizes the size of the last two terms. Lines in √N and in N are
    fitted to log10 of the distance. Seven orders do not tell √N from a somewhat lower power.
    """
    distances = study.direct_distances
    logs = [math.log10(distance.value) for distance in distances.values()]
    fits = {name: fit for name in ("√N", "N") if (fit := fit_law(list(distances), logs, LAWS[name]))}
    fit, last = fits.pop(variable), max(distances)
    ((_, rival),) = fits.items()
    values = {f"distance at order {order}": distance for order, distance in distances.items()}
    values["slope"] = Estimate(fit.slope, fit.slope_error)
    return judged(
        values,
        below(f"distance at order {last}", distances[last], Limit(1e-9, "the figure stated")),
        below("rms residual", Estimate(fit.rms_residual, 0.01), Limit(round(rival.rms_residual, 2), "the other law's")),
    )


@claims.finding(
    "proved-bounds",
    "The distance of that series from the true density is proved to be below 1e-5 at order 32, and the proved bounds "
    "fall at each step of a ladder of orders up to 60.",
    asserted={"order": 32},
    evidence="enclosure",
    remark="This supports the abstract's claim that the density converges, with no reference solution. Finitely many "
    "orders prove no limit.",
)
def proved_bounds(study: DensityStudy, order: int) -> Finding:
    """In the strong double well at t = 0.23, the residual of each sum in the Fokker–Planck equation is integrated over
    x and t in ball arithmetic. The equation never increases a distance, so half of that integral is a bound.
    """
    bounds = study.direct_bounds
    # The digits of a bound depend on the doubles of the sum, which differ between machines.
    values = {f"bound at order {n}": Estimate(float(bound), float(bound) / 100) for n, bound in bounds.items()}
    stated = below(f"bound at order {order}", bounds[order], Limit(1e-5, "the figure stated"))
    least_gain = min(higher / lower for higher, lower in pairwise(bounds.values()))
    return judged(values, stated, above("least gain of a step", least_gain, Limit(1, "no gain at all")))
