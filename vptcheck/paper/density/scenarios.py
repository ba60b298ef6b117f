"""Sections V.B and V.C: first order in the single well and in the strong double well."""

import numpy as np
from scipy.optimize import minimize_scalar

from vptcheck.dynamics.approximation import at_zero, peak_count
from vptcheck.dynamics.branches import Branch
from vptcheck.dynamics.model import Array
from vptcheck.paper.density.study import DOT, SCENARIOS, DensityStudy, measured_distance
from vptcheck.toolkit import Claims, Estimate, Finding, Limit, Margin, SecondReading, above, below, judged, rounds_to

claims = Claims("density")

_RULE = {"variational": None, "cumulant": "cumulant"}
_RUN_AWAY = Estimate(1, 1e-9)
"""The distance of a cumulant that cannot be normalized: it has no overlap left."""


def _kappa_in_bulk(study: DensityStudy, t: float) -> tuple[Array, Array]:
    density = study.density("single", t)
    bulk = density.values > 1e-4 * density.values.max()
    return density.grid[bulk], density.kappa[bulk]


def _spread(kappa: Array) -> Estimate:
    return Estimate(float(np.ptp(kappa) / kappa.max()), 1e-6)


@claims.claim(
    "kappa-early",
    "At early times κ depends on x like x².",
    section="V.B",
    covers="81, Fig. 6",
    asserted={"power": "2"},
    evidence="numerical",
)
def kappa_early(study: DensityStudy, power: str) -> Finding:
    """In the single well at t = 0.01, a + b|x|^s is fitted to κ where the density exceeds 1e-4 of its peak."""
    x, kappa = _kappa_in_bulk(study, 0.01)

    def misfit(exponent: float) -> float:
        basis = np.stack([x**0, np.abs(x) ** exponent], axis=1)
        return float(np.linalg.norm(basis @ np.linalg.lstsq(basis, kappa, rcond=None)[0] - kappa))

    fitted = Estimate(minimize_scalar(misfit, bounds=(0.1, 8), method="bounded").x, 1e-3)
    values = {"relative spread of κ": _spread(kappa), "s": fitted}
    return judged(values, rounds_to("power", power, fitted), above("relative spread of κ", _spread(kappa), DOT))


@claims.claim(
    "kappa-late",
    "At late times κ no longer depends on x.",
    section="V.B",
    covers="81, Fig. 6",
    asserted={"t": 20},
    evidence="numerical",
)
def kappa_late(study: DensityStudy, t: float) -> Finding:
    """κ is taken in the single well at t = 20, the end of Fig. 6, where the density exceeds 1e-4 of its peak."""
    spread = _spread(_kappa_in_bulk(study, t)[1])
    return judged({"relative spread of κ": spread}, below("relative spread of κ", spread, DOT))


@claims.claim(
    "largest-zero",
    "At first order in the single well, the κ that gives the density of Fig. 6 is the largest solution of Eq. (81).",
    section="V.B",
    covers="81, Fig. 6",
    asserted={"since": 0.05},
    evidence="numerical",
    remark="A note for anyone who repeats this: before t ≈ 0.03, a stray pair of zeros at κ > 100 lies above the "
    "right one at some x, and has to be passed over.",
)
def largest_zero(study: DensityStudy, since: float) -> Finding:
    """The literally largest zero is taken at 13 times from 0.05 to 20, and for the note at t = 0.01."""
    single = SCENARIOS["single"]
    densities = {t: at_zero(single.model, 1, t, Branch(1, 0, counts_strays=True), False) for t in single.times}
    distances = {t: measured_distance(density, study.profile("single", t)) for t, density in densities.items()}
    worst = max(distance for t, distance in distances.items() if t >= since)
    values = {
        "largest distance": worst,
        "distance at t = 0.01": distances[0.01],
        "the same without the stray pair": study.distance("single", 0.01),
    }
    return judged(values, below("largest distance", worst, DOT))


def is_closer(study: DensityStudy, name: str, method: str, since: float = 0) -> tuple[dict[str, object], Margin]:
    """The largest distance of each method, and the test that `method` is the closer one at every time."""
    curves = {label: study.distances(name, rule) for label, rule in _RULE.items()}
    (other,) = (curve for label, curve in curves.items() if label != method)
    times = [t for t in SCENARIOS[name].times if t >= since]
    ratio = max(curves[method].get(t, _RUN_AWAY).over(other.get(t, _RUN_AWAY)) for t in times)
    values: dict[str, object] = {f"largest {label} distance": max(c.values()) for label, c in curves.items()}
    return values, below("largest ratio of its distance to the other's", ratio, Limit(1, "equal distances"))


@claims.claim(
    "single-well",
    "In the single well, first-order VPT is closer to the true density than the cumulant at all times.",
    section="V.B",
    covers="84, Fig. 6",
    asserted={"method": "variational"},
    evidence="numerical",
)
def single_well(study: DensityStudy, method: str) -> Finding:
    """The two distances are compared at 14 times from 0.01 to 20."""
    return judged(*is_closer(study, "single", method))


@claims.claim(
    "single-well-coincides",
    "In the single well, first-order VPT lies on the true density, on the scale of the figure.",
    section="V.B",
    covers="Fig. 6",
    asserted={"method": "variational"},
    evidence="numerical",
)
def single_well_coincides(study: DensityStudy, method: str) -> Finding:
    """At 14 times from 0.01 to 20, the gap is measured against the curve's own peak, the finest scale possible."""
    gap = max(study.gap("single", t, _RULE[method]) for t in SCENARIOS["single"].times)
    return judged({"largest gap over the peak": gap}, below("largest gap over the peak", gap, DOT))


@claims.claim(
    "single-well-peaks",
    "In the single well the cumulant has two maxima, where the true density has one.",
    section="V.B",
    covers="Fig. 6",
    asserted={"of_cumulant": 2, "of_truth": 1},
    evidence="numerical",
)
def single_well_peaks(study: DensityStudy, of_cumulant: int, of_truth: int) -> Finding:
    """The most maxima that each density has at any of 14 times from 0.01 to 20 are counted."""
    times = SCENARIOS["single"].times
    found = {label: max(peak_count(study.density("single", t, r).values) for t in times) for label, r in _RULE.items()}
    found["true density"] = max(peak_count(study.profile("single", t).values) for t in times)
    holds = (found["cumulant"], found["true density"]) == (of_cumulant, of_truth)
    return Finding(holds, {f"maxima, {label}": count for label, count in found.items()})


@claims.claim(
    "single-well-ends",
    "In the single well, VPT and the cumulant cannot be told apart at very early and at very late times.",
    section="V.B",
    covers="Fig. 6",
    asserted={"late": 100},
    second_reading=SecondReading(
        "They cannot be told apart by t = 20, where the paper's range of times ends.", {"late": 20}, "refuted"
    ),
    evidence="numerical",
    remark="This holds as a limit, which the paper expects from Eq. (75). But the cumulant relaxes only over "
    "several times 1/γ = 10, and at t = 20 it is still far off.",
)
def single_well_ends(study: DensityStudy, late: float) -> Finding:
    """The larger of the two distances is taken at t = 0.01, and at t = 100 or t = 20."""
    values = {
        f"larger distance at t = {t}": max(study.distance("single", t, rule) for rule in _RULE.values())
        for t in (0.01, late)
    }
    return judged(values, *(below(name, distance, DOT) for name, distance in values.items()))


@claims.claim(
    "strong-double-well",
    "In the strong double well, Eq. (81) has a solution at every x and t, and VPT lies on the true density. Its "
    "distance falls at late times, while the cumulant loses all overlap.",
    section="V.C",
    covers="81, 84, Fig. 7",
    asserted={"method": "variational"},
    evidence="numerical",
)
def strong_double_well(study: DensityStudy, method: str) -> Finding:
    """At 13 times from 0.01 to 3, κ(x) must be unbroken. The gap is measured against the curve's own peak."""
    values, closer = is_closer(study, "strong", method)
    times, distances = SCENARIOS["strong"].times, study.distances("strong")
    gap = max(study.gap("strong", t, _RULE[method]) for t in times)
    overlap = _RUN_AWAY.minus(study.distance("strong", 3, "cumulant"))
    return judged(
        {**values, "variational distance at t = 3": distances[3], "largest gap over the peak": gap},
        closer,
        below("largest gap over the peak", gap, DOT),
        below("distance at t = 3 over the largest", distances[3].over(max(distances.values())), DOT),
        below("overlap of the cumulant at t = 3", overlap, DOT),
        provided=not any(study.density("strong", t).notes for t in times),
    )
