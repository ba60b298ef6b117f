"""Section V.C: branches of zeros in the weak double well."""

from vptcheck.claims.checks import rounds_to
from vptcheck.claims.density.scenarios import better_method
from vptcheck.claims.density.study import SCENARIOS, DensityStudy, estimate
from vptcheck.claims.model import Estimate, Finding, Section

S = Section("density")

TIMES = SCENARIOS["weak"].times


def _critical_claim(derivative: int, covers: str, printed: dict[str, str]) -> None:
    statement = f"The smallest zero of derivative {derivative} reaches a critical point here."

    @S.claim(f"critical-point-{derivative}", "V.C", covers, statement, printed, "enclosure")
    def critical_point(study: DensityStudy, *decimals: str) -> Finding:
        """The earliest point that a numerical search finds is proved by an interval Newton step on the exact β."""
        point = study.critical(derivative)
        values = {"t": point.t, "x": point.x, "κ": point.kappa}
        return Finding(all(map(rounds_to, decimals, values.values())), values)


_critical_claim(1, "86, Fig. 9", {"t": "1.618", "x": "2.267", "κ": "-1.326"})
_critical_claim(2, "82, 86", {"t": "1.5284"})
_critical_claim(3, "82, 86", {"t": "1.4588"})


def _branch_claim(t: float, figure: int, statement: str, counts: tuple[int, int, int]) -> None:
    printed = {f"unbroken zeros of derivative {m}": count for m, count in enumerate(counts, 1)}

    @S.claim(f"branches-at-{t}", "V.C", f"82, Fig. {figure}", statement, printed, "numerical")
    def branches(study: DensityStudy, *printed_counts: int) -> Finding:
        """A branch counts if it runs from x = 0 to where the density is 1e-14, without a gap or a jump."""
        found = {f"derivative {m}": study.unbroken(t, m) for m in (1, 2, 3)}
        holds = tuple(map(len, found.values())) == printed_counts
        return Finding(holds, {name: ", ".join(names) or "none" for name, names in found.items()})


_branch_claim(1.2, 10, "At t = 1.2 the first three derivatives have one, two and three unbroken zeros.", (1, 2, 3))
_branch_claim(1.7, 11, "At t = 1.7 the smallest zero of each derivative has broken up.", (0, 1, 2))


@S.claim(
    "lasting-branches",
    "V.C",
    "Fig. 12",
    "The larger zeros stay unbroken at all times.",
    {"branches": "2b, 3b, 3c"},
    "numerical",
)
def lasting_branches(study: DensityStudy, printed: str) -> Finding:
    """Tested at 22 times from 0.05 to 20."""
    lasting = set.intersection(*({name for m in (1, 2, 3) for name in study.unbroken(t, m)} for t in TIMES))
    found = ", ".join(sorted(lasting))
    return Finding(found == printed, {"unbroken throughout": found})


@S.claim(
    "branch-quality",
    "V.C",
    "Fig. 12",
    "No branch is good at all times: 3b is good early and misses the stationary state, and 3c does the opposite.",
    {"good early": "3b", "good late": "3c"},
    "numerical",
)
def branch_quality(study: DensityStudy, early: str, late: str) -> Finding:
    """At t = 0.05 and at t = 20, the good branch must be within 1e-3, and the other at least ten times as far."""
    distance = {(name, t): study.distance("weak", t, name) for t in (0.05, 20) for name in ("3b", "3c")}
    holds = all(
        distance[good, t] < min(1e-3, distance[bad, t] / 10)
        for good, bad, t in ((early, late, 0.05), (late, early, 20))
    )
    return Finding(holds, {f"{name} at t = {t}": estimate(value) for (name, t), value in distance.items()})


@S.claim(
    "switch-time",
    "V.C",
    "87, Fig. 13",
    "The moments of the branches 3b and 3c agree best near this time.",
    {"t": "2.6"},
    "numerical",
)
def switch_time(study: DensityStudy, printed: str) -> Finding:
    """The minima of Eq. (87) for n = 2, 4 and 6 must each lie within 10 % of the printed time."""
    minima = {power: study.switch_time(power) for power in (2, 4, 6)}
    holds = all(abs(t / float(printed) - 1) < 0.1 for t in minima.values())
    return Finding(holds, {f"minimum for n = {power}": Estimate(t, 0.02) for power, t in minima.items()})


@S.claim(
    "weak-double-well",
    "V.C",
    "84, Fig. 14",
    "Switching from 3b to 3c is less accurate than VPT in the other wells, but reaches the stationary state.",
    {"reaches the stationary state": "switch"},
    "numerical",
)
def weak_double_well(study: DensityStudy, rule: str) -> Finding:
    """The distance must be below 1e-4 at t = 20, and its maximum must exceed those of the other two scenarios."""
    distances = study.distances("weak", rule)
    worst, last = max(distances.values()), distances.get(20, 1)
    harder = all(worst > max(study.distances(name).values()) for name in ("single", "strong"))
    return Finding(harder and last < 1e-4, {"largest distance": estimate(worst), "distance at t = 20": estimate(last)})


@S.claim(
    "weak-well-cumulant",
    "V.C",
    "84, Fig. 14",
    "In the weak double well the cumulant fails at late times, where the variational density does not.",
    {"closer from t = 4 on": "variational"},
    "numerical",
)
def weak_well_cumulant(study: DensityStudy, method: str) -> Finding:
    """The distances are compared from t = 4 to 20. A cumulant that has run away counts as distance 1."""
    return better_method(study, "weak", method, since=4)


@S.claim(
    "weak-well-parameter",
    "V.C",
    "",
    "The closing remark names the difficult double well by g = 0.1 and κ = −1.",
    {"parameter that is −1": "κ"},
    "numerical",
    "corrected",
    {"parameter that is −1": "γ"},
    "It is γ = −1; κ is the variational parameter.",
)
def weak_well_parameter(study: DensityStudy, symbol: str) -> Finding:
    """A parameter of the problem keeps its value at every x. Tested at t = 1.2."""
    kappa, gamma = study.density("weak", 1.2, "largest").kappa, SCENARIOS["weak"].model.gamma
    low, high = {"κ": (kappa.min(), kappa.max()), "γ": (gamma, gamma)}[symbol]
    return Finding(bool(low == high == -1), {"lowest": Estimate(low, 1e-3), "highest": Estimate(high, 1e-3)})
