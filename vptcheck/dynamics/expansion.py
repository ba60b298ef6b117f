"""The δ-expansion of ln P about a Brownian motion of damping κ, in double precision.

The drift is −κx − δf with f = (γ − κ)x + gx³, and ln P = Σ δⁿ pₙ. Around the Gaussian p₀, of mean m and variance V,

    ∂pₙ/∂t = D pₙ″ + (κx − 2D(x − m)/V) pₙ′ + f p′ₙ₋₁ + D Σ p′ⱼ p′ₙ₋ⱼ + [n = 1] f′,

and pₙ is a polynomial in x of degree 2n + 2. This equals the exact β re-expanded about γ = κ, but has no trouble
at κ = 0 and costs a fraction of a second at order 16. Its coefficients are integrated by Radau collocation, on
panels that double in length, for all κ at once.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from scipy.special import exprel, roots_jacobi

from vptcheck.dynamics.model import Array, Model


@cache
def _radau(count: int) -> tuple[Array, Array]:
    """Nodes in (0, 1], and the matrix that differentiates the polynomial through them and through 0."""
    points = np.concatenate(([0.0], (roots_jacobi(count - 1, 1, 0)[0] + 1) / 2, [1.0]))
    gaps = points[:, None] - points + np.eye(count + 1)
    weights = gaps.prod(axis=1)
    matrix = weights[:, None] / weights / gaps
    return points[1:], (matrix - np.diag(matrix.sum(axis=1)))[1:]


def _panels(first: float, end: float) -> Iterator[tuple[float, float]]:
    count = max(0, int(np.ceil(np.log2(end / first))))
    edges = [0.0, *(end / 2.0**i for i in range(count, -1, -1))]
    return pairwise(edges)


def _gaussian(model: Model, variance: float, kappa: Array, t: Array) -> tuple[Array, Array, Array]:
    """The Gaussian's logarithm c₀ + c₁x − c₂x²/2 as (c₂, c₁, c₀), in a form that cannot overflow."""
    rate = kappa * t
    shrink, grow = np.exp(-np.maximum(rate, 0)), np.exp(np.minimum(rate, 0))
    scaled = variance * shrink**2 + 2 * model.D * t * exprel(-2 * np.abs(rate))
    constant = np.minimum(rate, 0) - ((model.mu * shrink) ** 2 / scaled + np.log(2 * np.pi * scaled)) / 2
    return grow**2 / scaled, model.mu * shrink * grow / scaled, constant


def expand(model: Model, order: int, t: float, kappa: Array) -> Array:
    """terms[n, k, i] is the coefficient of x^k in pₙ at kappa[i]."""
    # A point start is the limit of a width that is lost in rounding.
    variance = max(model.sigma**2, 1e-15 * model.D * t)
    nodes, derivative = _radau(10 + order // 2)
    stride = 2 if model.mu == 0 else 1
    terms = np.zeros((order + 1, 2 * order + 3, len(kappa)))
    first = min(variance / (4 * model.D), 1 / (1e-300 + (order + 1) * np.abs(kappa).max()))
    for start, end in _panels(first, t) if t > 0 else ():
        inverse, pull, _ = _gaussian(model, variance, kappa[:, None], start + (end - start) * nodes)
        matrix = derivative / (end - start)
        damping = (2 * model.D * inverse - kappa[:, None])[:, :, None] * np.eye(len(nodes))
        solvers = {k: np.linalg.inv(matrix[:, 1:] + k * damping) for k in range(stride, 2 * order + 3, stride)}
        solvers[0] = np.linalg.inv(matrix[:, 1:])
        slopes = [np.stack([pull, -inverse])]
        for n in range(1, order + 1):
            source = _source(model, kappa[:, None], slopes, stride)
            values = np.zeros((2 * n + 5, *inverse.shape))
            for k in range(2 * n + 2, -1, -stride):
                right = source[k] + model.D * (k + 1) * ((k + 2) * values[k + 2] + 2 * pull * values[k + 1])
                values[k] = (solvers[k] @ (right - terms[n, k][:, None] * matrix[:, 0])[:, :, None])[:, :, 0]
            terms[n, : 2 * n + 3] = values[: 2 * n + 3, :, -1]
            slopes.append(values[1 : 2 * n + 3] * np.arange(1, 2 * n + 3)[:, None, None])
    inverse, pull, constant = _gaussian(model, variance, kappa, np.array(t))
    terms[0, :3] = constant, pull, -inverse / 2
    return terms


def _source(model: Model, kappa: Array, slopes: list[Array], stride: int) -> Array:
    """What the lower orders contribute to the next, by powers of x."""
    n, last = len(slopes), slopes[-1]
    source = np.zeros((2 * n + 3, *last.shape[1:]))
    source[1 : 1 + len(last)] += (model.gamma - kappa) * last
    source[3 : 3 + len(last)] += model.g * last
    if n == 1:
        source[0] += model.gamma - kappa
        source[2] += 3 * model.g
    for j in range(1, n // 2 + 1):
        left, right = slopes[j] * (model.D if 2 * j == n else 2 * model.D), slopes[n - j]
        for k in range(stride - 1, len(left), stride):  # at μ = 0 a slope has odd powers only
            source[k + stride - 1 : k + len(right) : stride] += left[k] * right[stride - 1 :: stride]
    return source
