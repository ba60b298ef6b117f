"""How often does the error estimate of `resum` cover the true error?

    python benchmarks/calibration.py

Exits 1 if, among the converged cases with right exponents, the coverage is below 99 % or the estimate is more than
100 times too large in the median, for the tuning or for the held-out families.
"""

import statistics
import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from families import Family, held_out, mp, real, tuning
from flint import fmpq

import vptcheck
from vptcheck.core.tables import Table

ORDERS = (6, 8, 10, 12, 15, 18, 21, 25, 30, 35, 40, 50, 60)
COUPLINGS = tuple(map(fmpq, ("1/50", "1/5", "2", "20", "2000")))
WELLS = tuple(map(fmpq, ("1/80", "1/40", "1/10", "1", "10")))


class Case(NamedTuple):
    converged: bool
    ratio: float
    """The estimate over the true error."""


def cases(family: Family, coefficients: list, p: object, q: object, gamma: int = 1) -> Iterator[Case]:
    """The true error is that of the value as printed. b₀ is included where the exponents give it a meaning."""
    couplings = COUPLINGS if gamma > 0 else WELLS
    try:
        result = vptcheck.resum(coefficients, p, q, couplings, gamma=gamma, strong=int(gamma > 0), digits=36)
    except vptcheck.NoResultError:
        yield from [Case(False, 0)] * len(couplings)
        return
    truths = [family.truth(g, gamma) for g in couplings] + [family.truth(fmpq(1), 0)]
    for quantity, truth in zip(result.couplings + result.strong, truths, strict=False):
        error = abs(mp.mpf(quantity.value.text) - truth)
        yield Case(quantity.converged, float(quantity.error_estimate / error) if error else float("inf"))


def run(family: Family) -> dict[str, list[Case]]:
    found = defaultdict(list)
    p, q, terms = family.p, family.q, family.coefficients
    for order in ORDERS:
        found["exact"] += cases(family, terms[: order + 1], p, q)
        if family.has_double_well:
            found["double well"] += cases(family, terms[: order + 1], p, q, gamma=-1)
    for digits in (6, 10, 16):
        for order in (12, 25, 60):
            decimals = [
                mp.nstr(real(a), digits, strip_zeros=False, min_fixed=0, max_fixed=0) for a in terms[: order + 1]
            ]
            found["rounded"] += cases(family, decimals, p, q)
    for order in (10, 20, 40):
        for wrong in ((p + 1, q), (p - fmpq(1, 5), q), (p, q + 1), (p * fmpq(3, 2), q * fmpq(3, 2))):
            found["wrong exponents"] += cases(family, terms[: order + 1], *wrong)
        found["not alternating"] += cases(family, [abs(a) for a in terms[: order + 1]], p, q)
    return found


def summary(found: list[Case]) -> tuple[int, int, float, float]:
    ratios = [case.ratio for case in found if case.converged] or [float("nan")]
    converged = sum(case.converged for case in found)
    return len(found), converged, sum(r >= 1 for r in ratios) / len(ratios), statistics.median(ratios)


def main() -> bool:
    rows, passed = [], True
    for group, families in (("tuning", tuning()), ("held out", held_out())):
        by_kind, by_family = defaultdict(list), {}
        for name, family in families.items():
            found = run(family)
            by_family[name] = found["exact"] + found["rounded"] + found["double well"]
            for kind, these in found.items():
                by_kind[kind] += these
        right = [case for these in by_family.values() for case in these]
        for name, these in (*by_family.items(), *by_kind.items(), ("ALL WITH RIGHT EXPONENTS", right)):
            count, converged, coverage, median = summary(these)
            figures = (f"{coverage:.2%}", f"{median:.0f}") if converged else ("", "")
            rows.append((group, name, count, converged, *figures))
        passed &= coverage >= 0.99 and median <= 100
    print(Table.of(("group", "cases", "count", "converged", "covered", "median ratio"), rows).text())
    return passed


if __name__ == "__main__":
    sys.exit(not main())
