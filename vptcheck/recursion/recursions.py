"""The two recursions. Neither is derived from the other, so that their agreement is evidence."""

import math
from collections.abc import Iterator, Sequence

from vptcheck.recursion.ode import integrate
from vptcheck.recursion.polynomials import ONE, ZERO, E, Numerator, OrderTerms, V, combine
from vptcheck.recursion.products import Limbs, limbs, sum_of_products


def indices(kind: str, n: int, centred: bool) -> Iterator[tuple[int, int]]:
    """Each (k, l) of order n, after those that it depends on. `centred` means μ = 0."""
    degree = {"alpha": 4 * n, "beta": 2 * n + 2}[kind]
    for l in range(1 if centred else degree + 1):
        for k in range(degree - l, -1, -2):
            yield k, l


def next_alpha(lower: Sequence[OrderTerms], centred: bool) -> OrderTerms:
    """qₙ of the plain series P = P_γ Σ gⁿ qₙ, from q₁…qₙ₋₁."""
    n, previous = len(lower) + 1, lower[-1] if lower else {(0, 0): ONE}
    order: dict[tuple[int, int], Numerator] = {}
    for k, l in indices("alpha", n, centred):
        cubic = combine(
            [
                (k + 1, previous.get((k - 2, l))),
                (-1, previous.get((k - 4, l))),
                (E, previous.get((k - 3, l - 1))),
            ]
        )
        order[k, l] = integrate(n, k, l, order, combine([(V**4, cubic)]))
    return order


def next_beta(lower: Sequence[OrderTerms], centred: bool) -> OrderTerms:
    """pₙ of the cumulant ln P = ln P_γ + Σ gⁿ pₙ, from p₁…pₙ₋₁."""
    n = len(lower) + 1
    slopes = [_slope(order) for order in lower]
    order: dict[tuple[int, int], Numerator] = {}
    for k, l in indices("beta", n, centred):
        if n == 1:
            weight, cubic = {(2, 0): 3, (4, 0): -1, (3, 1): E}.get((k, l), 0), ONE
        else:
            weight, cubic = k - 2, lower[-1].get((k - 2, l), ZERO)
        source = combine([(V**4 * weight, cubic), (1, _square(slopes, k, l))])
        order[k, l] = integrate(n, k, l, order, source)
    return order


Slope = tuple[dict[tuple[int, int], Limbs], int]


def _slope(order: OrderTerms) -> Slope:
    """The derivative in x over one common scale, cut into limbs."""
    scale = math.lcm(*(part.scale for part in order.values()))
    return {(k - 1, l): limbs(p.poly * (k * scale // p.scale)) for (k, l), p in order.items() if k}, scale


def _square(slopes: list[Slope], k: int, l: int) -> Numerator:
    """The coefficient of x^k μ^l in Σ p′_m p′_(n−m). Each product is formed once and doubled."""
    halves = list(zip(slopes[: (len(slopes) + 1) // 2], reversed(slopes), strict=False))
    scale = math.lcm(*(left[1] * right[1] for left, right in halves))

    def pairs() -> Iterator[tuple[int, Limbs, Limbs]]:
        for (left, left_scale), (right, right_scale) in halves:
            for (i, j), factor in left.items():
                other = (k - i, l - j)
                if other in right and (left is not right or (i, j) <= other):
                    copies = 1 if factor is right[other] else 2
                    yield copies * scale // (left_scale * right_scale), factor, right[other]

    return Numerator(sum_of_products(pairs()), scale)


RECURSIONS = {"alpha": next_alpha, "beta": next_beta}
