"""Padé approximants of many series at once, in double precision.

With the denominator 1 + Σ wⱼ δʲ, the approximant at δ = 1 is the mean of the last partial sums with the weights wⱼ.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_RIDGE = 1e-15  # of the largest entry: as small as rounding, so that it changes no regular system
_TINY = 1e-290  # for a system of zeros, with room for its solution to stay finite


def pade_sum(terms: NDArray[Any], order: int) -> NDArray[Any]:
    """Return the approximant [L/M] at δ = 1, with L + M = order and M = ⌊(order − 1)/2⌋. Axis 0 counts the terms.

    L exceeds M because p₀ is a logarithm, and no part of the pattern of the later terms.
    """
    poles = max(0, (order - 1) // 2)
    top, sums = order - poles, terms[: order + 1].cumsum(axis=0)
    if poles == 0:
        return sums[top]
    series, lags = np.moveaxis(terms, 0, -1), np.arange(poles)
    matrix = series[..., top + lags[:, None] - lags]
    # Where the series ends or is geometric the system is singular, and any of its solutions serves.
    ridge = _RIDGE * np.abs(matrix).max(axis=(-2, -1), keepdims=True) + _TINY
    weights = np.linalg.solve(matrix + ridge * np.eye(poles), -series[..., top + 1 + lags, None])[..., 0]
    return (sums[top] + (weights * np.moveaxis(sums[top - 1 - lags], 0, -1)).sum(axis=-1)) / (1 + weights.sum(axis=-1))
