"""How far the last variational approximant may be from the limit. This is an estimate and never a proof.

The approximants approach the limit in slow waves and stall on plateaus, so neighbouring orders can agree by
accident. The estimate therefore takes the spread about the last value over the last 20 %, 40 % and 60 % of the
orders, and carries its decay forward. The constants were chosen on the tuning families of
benchmarks/calibration.py, which measures how often the estimate covers the true error.
"""

from collections.abc import Mapping
from typing import NamedTuple

from flint import arb

_FEWEST_ORDERS = 6
_SAFETY = 20
_LOOSEST = 0.05  # of the value


class Estimate(NamedTuple):
    """`doubt` says why the sequence does not count as converged, and is None if it does."""

    error: arb
    doubt: str | None


def window_starts(last: int) -> list[int]:
    return [min(last - 2 - i, round(share * last)) for i, share in enumerate((0.8, 0.6, 0.4))]


def estimate(values: Mapping[int, arb], last: int, resolution: arb) -> Estimate:
    """The error of values[last]. Differences below `resolution` count as agreement."""
    value = values[last]
    starts = window_starts(last)
    gaps = {n: abs(values[n] - value).mid() for n in range(starts[-1], last) if n in values}
    windows = [[gap for n, gap in gaps.items() if n >= start] for start in starts]
    if last < _FEWEST_ORDERS or not 0 < len(windows[0]) < len(windows[2]):
        cause = f"it takes {_FEWEST_ORDERS} orders" if last < _FEWEST_ORDERS else "too few orders have a zero"
        spread = max(gaps.values(), default=abs(value).mid())
        return Estimate(_SAFETY * max(spread, resolution), f"{cause} to judge the convergence")
    near, middle, far = map(max, windows)
    if near <= resolution:
        return Estimate(resolution, None)
    error = max(
        (_SAFETY * (near * near / middle).max(max(windows[0][-2:]))).mid(),
        (2 * middle * (middle / far) ** 1.6).mid(),
    )
    # A drift like a power of the order, the mark of wrong exponents, shrinks little from window to window.
    if 10 * near > far or (2 * near > middle and 30 * near > far):
        return Estimate(error, "the approximants drift or wander instead of settling; check p and q, or add terms")
    if not error < _LOOSEST * abs(value):
        return Estimate(error, "the error is still a large share of the value")
    return Estimate(error, None)
