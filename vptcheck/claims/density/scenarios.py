"""Sections V.B and V.C: first order in the single well and in the strong double well."""

import numpy as np

from vptcheck.claims.checks import rounds_to
from vptcheck.claims.density.study import SCENARIOS, DensityStudy, estimate
from vptcheck.claims.model import Estimate, Finding, Section
from vptcheck.dynamics.approximation import at_zero
from vptcheck.dynamics.branches import Branch

S = Section("density")

_RULE = {"variational": None, "cumulant": "cumulant"}


def _shape_of_kappa(study: DensityStudy, t: float, power: int) -> Finding:
    density = study.density("single", t)
    bulk = density.values > 1e-4 * density.values.max()
    x, kappa = density.grid[bulk], density.kappa[bulk]
    basis = np.stack([x**0, np.abs(x) ** power], axis=1)
    residual = float(np.abs(basis @ np.linalg.lstsq(basis, kappa, rcond=None)[0] - kappa).max() / kappa.max())
    spread = float(np.ptp(kappa) / kappa.max())
    holds = spread < 1e-6 if power == 0 else spread > 0.1 and residual < 0.01 * spread
    return Finding(holds, {"relative spread of κ": Estimate(spread, 1e-6), "misfit": Estimate(residual, 1e-6)})


@S.claim("kappa-early", "V.B", "81, Fig. 6", "At early times κ varies like x².", {"power of x": 2}, "numerical")
def kappa_early(study: DensityStudy, power: int) -> Finding:
    """In the single well at t = 0.01, κ must vary by over 10 %, and a + b|x|^power must fit 99 % of that variation.

    The x are those where the density exceeds 1e-4 of its peak.
    """
    return _shape_of_kappa(study, 0.01, power)


@S.claim(
    "kappa-late",
    "V.B",
    "81, Fig. 6",
    "At late times κ no longer depends on x.",
    {"power of x": 0},
    "numerical",
)
def kappa_late(study: DensityStudy, power: int) -> Finding:
    """In the single well at t = 20, κ must vary by less than 1e-6 where the density exceeds 1e-4 of its peak."""
    return _shape_of_kappa(study, 20, power)


@S.claim(
    "largest-zero",
    "V.B",
    "81, Fig. 6",
    "At all times the right κ is the largest solution of Eq. (81).",
    {"zeros that count": "all"},
    "numerical",
    "corrected",
    {"zeros that count": "all but a stray pair"},
    "Before t ≈ 0.03 a stray pair of zeros at κ > 100 lies above the right one, and has to be passed over.",
)
def largest_zero(study: DensityStudy, counted: str) -> Finding:
    """In the single well at t = 0.01 the distance must be below 1e-3.

    A pair is stray if both its zeros have κt > 2 and it is absent at some other x.
    """
    branch = Branch(1, 0, counts_strays=counted == "all")
    density = at_zero(SCENARIOS["single"].model, 1, 0.01, branch, unbroken=False)
    distance = density.distance(study.profile("single", 0.01))
    return Finding(distance < 1e-3, {"distance": estimate(distance), "largest κ": estimate(density.kappa.max())})


def better_method(study: DensityStudy, name: str, method: str, since: float = 0) -> Finding:
    curves = {label: study.distances(name, rule) for label, rule in _RULE.items()}
    (other,) = (curve for label, curve in curves.items() if label != method)
    # A cumulant that has run away has no overlap left.
    holds = all(curves[method].get(t, 1) < other.get(t, 1) for t in SCENARIOS[name].times if t >= since)
    return Finding(holds, {f"largest {label} distance": estimate(max(c.values())) for label, c in curves.items()})


@S.claim(
    "single-well",
    "V.B",
    "84, Fig. 6",
    "In the single well, first-order VPT is closer to the true density than the cumulant at all times.",
    {"closer": "variational"},
    "numerical",
)
def single_well(study: DensityStudy, method: str) -> Finding:
    """The two distances are compared at 14 times from 0.01 to 20."""
    return better_method(study, "single", method)


@S.claim(
    "single-well-peaks",
    "V.B",
    "Fig. 6",
    "In the single well the cumulant grows a false second maximum.",
    {"maxima of the cumulant": 2, "maxima of the variational density": 1},
    "numerical",
)
def single_well_peaks(study: DensityStudy, *printed: int) -> Finding:
    """The most maxima that each density has at any of 14 times from 0.01 to 20."""
    found = {
        f"maxima, {label}": max(study.density("single", t, rule).peak_count() for t in SCENARIOS["single"].times)
        for label, rule in reversed(_RULE.items())
    }
    return Finding(tuple(found.values()) == printed, found)


@S.claim(
    "single-well-ends",
    "V.B",
    "Fig. 6",
    "In the single well both methods agree with the true density at very early and very late times.",
    {"agreement at": "both ends"},
    "numerical",
)
def single_well_ends(study: DensityStudy, printed: str) -> Finding:
    """Both distances must be below 1e-3 at t = 0.01 and at t = 100, which is ten times 1/γ."""
    worst = {t: max(study.distance("single", t, rule) for rule in _RULE.values()) for t in (0.01, 100)}
    found = ("neither end", "one end", "both ends")[sum(distance < 1e-3 for distance in worst.values())]
    return Finding(found == printed, {f"larger distance at t = {t}": estimate(d) for t, d in worst.items()})


@S.claim(
    "strong-double-well",
    "V.C",
    "84, Fig. 7",
    "In the strong double well VPT stays on the true density, while the cumulant loses all overlap with it.",
    {"closer": "variational"},
    "numerical",
)
def strong_double_well(study: DensityStudy, method: str) -> Finding:
    """At 13 times from 0.01 to 3 VPT must be closer, with an unbroken κ(x) and a distance below 0.02.

    At t = 3 its distance must be below 1e-6, and that of the cumulant above 0.99.
    """
    comparison, distances = better_method(study, "strong", method), study.distances("strong")
    unbroken = not any(study.density("strong", t).notes for t in SCENARIOS["strong"].times)
    ending = distances[3] < 1e-6 and study.distance("strong", 3, "cumulant") > 0.99
    holds = comparison.holds and unbroken and ending and max(distances.values()) < 0.02
    return Finding(holds, {**comparison.values, "variational distance at t = 3": estimate(distances[3])})


@S.claim(
    "hardest-time",
    "V.D",
    "Fig. 15",
    "The time of the higher-order study is one at which the first-order distance is large.",
    {"t": "0.23"},
    "numerical",
)
def hardest_time(study: DensityStudy, printed: str) -> Finding:
    """Of 13 times from 0.01 to 3 in the strong double well, the printed one must have the largest distance."""
    distances = study.distances("strong")
    worst = max(distances, key=distances.__getitem__)
    return Finding(rounds_to(printed, worst), {"time": Estimate(worst, 0.05), "distance": estimate(distances[worst])})
