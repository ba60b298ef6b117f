"""Sums at the edge of convergence, whose terms have one sign and go like a power of their order.

Approximants cannot be trusted to see what happens there. If the terms fall too slowly they settle on the finite part
of an infinite sum, or creep towards a limit that is far away. So the terms tₙ themselves are fitted, by

    ln tₙ = c + n ln ρ + α ln n + β ln ln n + d₁/n + d₂/n² + …

The edge is ρ = 1. There the sum is infinite if Re α ≥ −1. A little off it, by δ = |ln ρ|, the sum has a part of size
δ^(−α−1) that comes from the orders near 1/δ, and approximants of a low order miss it. All of this is an estimate.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import accumulate, pairwise
from typing import NamedTuple

from flint import acb, arb

from vptcheck.numerics.estimate import Estimate
from vptcheck.summation.error_model import (
    FEWEST_ORDERS,
    FIT_SAFETY,
    NEAR_THE_EDGE,
    ONE_SIGN,
    POWER_WITH_A_LOGARITHM,
    PURE_POWER,
    SURE_GAP,
    AnyBall,
)

_ROUNDING = 1e-9  # of a fitted number


class Fall(Enum):
    FAST = "the sum is finite"
    TOO_SLOW = "the terms fall hardly faster than 1/n, which is too slowly to extrapolate; the sum may be infinite"
    INFINITE = "the sum is infinite, since its terms do not fall faster than 1/n"


class Edge(NamedTuple):
    """`unseen` is what the approximants may miss of a sum that is not exactly at the edge."""

    is_exactly_there: bool
    fall: Fall = Fall.FAST
    unseen: arb = arb(0)


@dataclass(frozen=True)
class Gap(Estimate):
    """An estimate of δ. With a pair of singularities beside the axis, the terms change their sign later on."""

    is_a_pair: bool = False


def _late_logarithms(terms: Sequence[AnyBall]) -> dict[int, complex] | None:
    """Return ln tₙ up to a constant, by n from 1. Return None unless the later half point nearly one way."""
    first = min(len(terms) // 2, len(terms) - FEWEST_ORDERS)
    if first < 1 or any(term.contains(0) for term in terms[first:]):
        return None
    steps = []
    for earlier, later in reversed(list(pairwise(terms[first:]))):  # the last step rules most series out
        ratio = complex(acb(later / earlier).mid())
        if not (0 < abs(ratio) < math.inf and abs(cmath.phase(ratio)) < ONE_SIGN):
            return None
        steps.append(cmath.log(ratio))
    return dict(enumerate(accumulate(reversed(steps), initial=0j), first + 1))


def _coefficient(logs: dict[int, complex], basis: Sequence[Callable[[int], float]], corrections: int) -> complex:
    """Return the first function's coefficient in a least-squares fit that also has a constant and powers of 1/n."""
    import numpy as np

    last = max(logs)
    rows = [[*(each(n) for each in basis), *((last / n) ** j for j in range(corrections + 1))] for n in logs]
    return complex(np.linalg.lstsq(np.array(rows), np.array(list(logs.values())), rcond=None)[0][0])


def _estimated_coefficient(logs: dict[int, complex], basis: Sequence[Callable[[int], float]]) -> Estimate:
    """Return the first function's coefficient, with as many corrections as leave it most nearly unchanged."""
    corrections = min(4, len(logs) - len(basis) - 2)
    fits = [_coefficient(logs, basis, count) for count in range(corrections + 1)]
    error, best = min(((abs(b - a), b) for a, b in pairwise(fits)), key=lambda pair: pair[0])
    return Estimate(best, FIT_SAFETY * error + _ROUNDING)


def _unseen(terms: Sequence[AnyBall], gap: Gap, power: float) -> arb:
    """Return the part of the sum from orders near 1/δ that an approximant misses. That falls as exp(−2N√δ)."""
    count = len(terms)
    tail = abs(terms[-1]) * count * arb(min(1, gap.value * count)) ** (-power - 1) * (2 + abs(math.log(gap.value)))
    return (tail * (1 if gap.is_a_pair else math.exp(-2 * count * math.sqrt(gap.value)))).mid()


def _fall(logs: dict[int, complex], is_surely_there: bool) -> Fall:
    power = _estimated_coefficient(logs, (math.log,))
    if power.error < PURE_POWER:
        return Fall.INFINITE if power.value.real + power.error >= -1 else Fall.FAST
    # A logarithm leaves the power rough, and terms that are not smooth do not show the logarithm.
    rough = _coefficient(logs, (math.log,), 0).real
    earlier, limit = (_coefficient(logs, (math.log, lambda n: math.log(math.log(n + 1))), j).real for j in (1, 2))
    limit = limit if abs(limit - earlier) < 2 * POWER_WITH_A_LOGARITHM else rough
    if limit < -1 - POWER_WITH_A_LOGARITHM:
        return Fall.FAST
    return Fall.INFINITE if is_surely_there and min(limit, rough) > -1 + POWER_WITH_A_LOGARITHM else Fall.TOO_SLOW


def edge_of(terms: Sequence[AnyBall], to_the_singularity: Callable[[], Gap | None]) -> Edge | None:
    """Classify the terms as they enter the sum. Return None if they are not near the edge.

    With a logarithm or a slow wave in the terms, the nearest singularity gives δ far better than their fit does.
    """
    logs = _late_logarithms(terms)
    if not logs or abs(_coefficient(logs, (float, math.log), 1)) * len(terms) > NEAR_THE_EDGE:
        return None
    rate = _estimated_coefficient(logs, (float, math.log))
    gap = Gap(abs(rate.value), rate.error)
    if gap.error > SURE_GAP and (found := to_the_singularity()) and found.error < gap.error:
        gap = found
    if gap.value > gap.error:
        return Edge(False, unseen=_unseen(terms, gap, _coefficient(logs, (math.log, float), 0).real))
    return Edge(True, _fall(logs, gap.error < PURE_POWER))
