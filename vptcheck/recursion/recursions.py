"""The two recursions. Neither is derived from the other, so that their agreement is evidence."""

from collections.abc import Iterator, Sequence

from vptcheck.recursion.ode import integrate
from vptcheck.recursion.polynomials import ONE, ZERO, E, Numerator, OrderTerms, V, combine
from vptcheck.recursion.products import squared_slope


def indices(kind: str, n: int, centred: bool) -> Iterator[tuple[int, int]]:
    """Yield each (k, l) of order n, after those that it depends on. `centred` means μ = 0."""
    degree = {"alpha": 4 * n, "beta": 2 * n + 2}[kind]
    for l in range(1 if centred else degree + 1):
        for k in range(degree - l, -1, -2):
            yield k, l


def next_alpha(lower: Sequence[OrderTerms], centred: bool) -> OrderTerms:
    """Return qₙ of the plain series P = P_γ Σ gⁿ qₙ, from q₁…qₙ₋₁."""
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
    """Return pₙ of the cumulant ln P = ln P_γ + Σ gⁿ pₙ, from p₁…pₙ₋₁."""
    n = len(lower) + 1
    square = squared_slope(lower, centred)
    order: dict[tuple[int, int], Numerator] = {}
    for k, l in indices("beta", n, centred):
        if n == 1:
            weight, cubic = {(2, 0): 3, (4, 0): -1, (3, 1): E}.get((k, l), 0), ONE
        else:
            weight, cubic = k - 2, lower[-1].get((k - 2, l), ZERO)
        source = combine([(V**4 * weight, cubic), (1, square.get((k, l)))])
        order[k, l] = integrate(n, k, l, order, source)
    return order


RECURSIONS = {"alpha": next_alpha, "beta": next_beta}
