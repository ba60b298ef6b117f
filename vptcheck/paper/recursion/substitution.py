"""The test that the exact coefficients satisfy a recursion as it is printed. It shares no code with the recursions.

Polynomials here are in E, t and τ₀, where τ = τ₀E. The coefficient of x^k x₀^l is τ₀^l times that of x^k μ^l.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_mpoly

from vptcheck.paper.checks import D, gamma, k, l, n, tau, x0
from vptcheck.recursion.polynomials import RATIONAL_RING, OrderTerms, denominator_power

E, _, TAU_0 = RATIONAL_RING.gens()
TAU = TAU_0 * E
V = 1 - TAU**2

Index = tuple[int, ...]


def is_dimensionally_sound(right: Any, unknown: Any) -> bool:
    """Return whether D and γ drop out when each coefficient carries its dimension. Then D = γ = 1 loses nothing."""

    def dimension(item: Any) -> Any:
        return (D / gamma**2) ** item.indices[0] * (gamma / D) ** (sum(item.indices[1:]) / sp.Integer(2))

    for term in sp.Add.make_args(right):
        outside, inside, _ = _split(term)
        body = outside * inside
        # A Kronecker delta fixes an index, and only first order has any.
        fixed = {delta.args[1]: delta.args[0] for delta in body.atoms(sp.KroneckerDelta)}
        scaled = body.xreplace({item: dimension(item) for item in body.atoms(sp.Indexed)} | {x0: sp.sqrt(D / gamma)})
        ratio = (scaled / dimension(unknown)).subs(fixed | {n: 1} if fixed else {})
        if sp.powsimp(sp.expand_power_base(ratio)).has(D, gamma):
            return False
    return True


def _split(term: Any) -> tuple[Any, Any, list[Any]]:
    """Return the factor before a sum, its summand, and its limits from the outermost inwards."""
    outside, total = term.as_independent(sp.Sum, as_Add=False)
    return (outside, total.function, list(reversed(total.limits))) if total != 1 else (outside, total, [])


class _Term:
    """One term of a printed recursion times τ(τ² − 1), compiled to functions of its indices."""

    def __init__(self, term: Any) -> None:
        outside, inside, limits = _split(term)
        weight, factors = (outside * inside).as_independent(sp.Indexed, as_Add=False)
        weight = sp.cancel(weight.subs({D: 1, gamma: 1}) * tau * (tau**2 - 1))
        variables = [n, k, l, *(limit[0] for limit in limits)]
        poly = sp.Poly(weight, tau, x0)
        self.scale = math.lcm(*(c.q for part in poly.coeffs() for c in part.atoms(sp.Rational)), 1)
        self.monomials = poly.monoms()
        self.weights = sp.lambdify(variables, [sp.expand(c * self.scale) for c in poly.coeffs()], "math")
        self.factors = sp.lambdify(variables, [f.indices for f in sp.Mul.make_args(factors) if f != 1], "math")
        self.ranges = [sp.lambdify(variables[: 3 + i], limit[1:], "math") for i, limit in enumerate(limits)]

    def summands(self, values: Index) -> Iterator[Index]:
        """Yield the values of all indices for each term of the nested sums."""
        if len(values) == 3 + len(self.ranges):
            yield values
            return
        low, high = self.ranges[len(values) - 3](*values)
        for value in range(low, high + 1):
            yield from self.summands((*values, value))


def solves(orders: Sequence[OrderTerms], damping: Any, right: Callable[[int], Any]) -> Iterator[tuple[int, bool]]:
    """Yield, for each order, whether ∂c/∂τ + damping·c = right(n) for every coefficient c, and c = 0 at τ₀.

    A coefficient with two indices is a polynomial in x₀, and is compared power by power.
    """
    known: dict[Index, fmpq_mpoly] = {
        (order, *index): part.rational().inflate([1, 1, 2]) * TAU_0 ** index[1]
        for order, parts in enumerate(orders, 1)
        for index, part in parts.items()
    }
    plain = any(len(item.indices) == 2 for item in right(1).atoms(sp.Indexed))
    if plain:
        known[0, 0, 0] = RATIONAL_RING.constant(1)
    own = sp.IndexedBase("c")[(n, k) if plain else (n, k, l)]
    compiled: dict[Any, list[_Term]] = {}
    for order, parts in enumerate(orders, 1):
        formula = right(order) - damping * own
        terms = compiled.get(formula) or compiled.setdefault(formula, list(map(_Term, sp.Add.make_args(formula))))
        top = max(map(sum, parts)) + 2  # the coefficients just outside must be consistent with zero
        grid = ((order, i, j) for i in range(top + 1) for j in range(i % 2, top + 1 - i, 2))
        yield order, all(_satisfied(index, terms, known) for index in grid)


def _weights_of_products(
    index: Index, terms: list[_Term], known: Container[Index]
) -> dict[tuple[Index, ...], fmpq_mpoly]:
    """Return the polynomial in τ by which the equation of this index multiplies each product of known coefficients.

    The indices of a product are sorted, so that a product which occurs twice is formed once.
    """
    weights: dict[tuple[Index, ...], fmpq_mpoly] = {}
    for term in terms:
        for values in term.summands(index):
            for (tau_power, shift), weight in zip(term.monomials, term.weights(*values), strict=True):
                keys = tuple(sorted((*key, index[2] - shift)[:3] for key in term.factors(*values)))
                if weight and all(key in known for key in keys):
                    weights[keys] = weights.get(keys, 0) + fmpq(weight, term.scale) * TAU**tau_power
    return weights


def _satisfied(index: Index, terms: list[_Term], known: dict[Index, fmpq_mpoly]) -> bool:
    """Return whether the coefficient with this index satisfies its equation, and vanishes at τ₀."""
    zero = RATIONAL_RING.constant(0)
    by_power: dict[int, fmpq_mpoly] = defaultdict(lambda: zero)
    own = known.get(index, zero)
    d = denominator_power(*index)
    # τ(τ² − 1) ∂/∂τ is V d/dt.
    by_power[d] -= V * (own.derivative(1) - E * own.derivative(0)) - 2 * d * TAU**2 * own
    for keys, weight in _weights_of_products(index, terms, known).items():
        product = math.prod((known[key] for key in keys), start=weight)
        by_power[sum(denominator_power(*key) for key in keys)] += product
    highest = max(by_power)
    residual = sum((poly * V ** (highest - power) for power, poly in by_power.items()), zero)
    return not residual and not own.subs({0: 1, 1: 0})
