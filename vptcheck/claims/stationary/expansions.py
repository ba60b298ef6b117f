"""Section III.A and Table I: the weak- and the strong-coupling series."""

from itertools import pairwise
from typing import Any

import sympy as sp
from flint import fmpq

from vptcheck.claims.checks import HALF, g, gamma, identities, is_zero, k, n, order_by_order, rounds_to, x
from vptcheck.claims.model import Estimate, Finding, Section
from vptcheck.claims.stationary.study import StationaryStudy
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import refine
from vptcheck.stationary.series import PAPER_ORDER, strong_coefficients, weak_coefficients, weak_coefficients_by_riccati

S = Section("stationary")

ORDER = 12
y = sp.Symbol("y", real=True)
GAMMA_POWER = gamma ** (HALF - 2 * n)


def weak_terms(order: int, power: Any = GAMMA_POWER) -> list[Any]:
    """aₙ with its dependence on γ, from the Riccati equation and so with no use of Eq. (27)."""
    return [
        sp.Rational(int(a.p), int(a.q)) * power.subs(n, i) / sp.sqrt(2 * sp.pi)
        for i, a in enumerate(weak_coefficients_by_riccati(order))
    ]


@S.claim(
    "weak-expansion",
    "III.A",
    "26, 27, 36",
    "1/N(g) has the weak-coupling terms T_k, and aₙ depends on γ through the power given.",
    {
        "T_k": sp.sqrt(2) * (-g) ** k / sp.factorial(k) * sp.gamma(HALF + 2 * k) / gamma ** (HALF + 2 * k),
        "a_n/ã_n": GAMMA_POWER,
    },
    "exact",
)
def weak_expansion(_: object, term: Any, power: Any) -> Finding:
    """The printed series is multiplied by that of N(g) from its Riccati equation. The product must be 1."""
    a = weak_terms(ORDER, power)
    products = (sum(a[m - i] * g ** (m - i) * term.subs(k, i) for i in range(m + 1)) for m in range(ORDER + 1))
    return order_by_order("product", ((m, is_zero(p - int(m == 0))) for m, p in enumerate(products)))


@S.claim(
    "strong-expansion",
    "III.A",
    "28, 29, 30",
    "After rescaling x the exponent is E, and (g/4)^(1/4)/N(g) has the strong-coupling terms T_k.",
    {
        "E": -gamma * y**2 / sp.sqrt(g) - y**4,
        "T_k": (-gamma) ** k / g ** (k / 2) * sp.gamma(HALF / 2 + k / 2) / (2 * sp.factorial(k)),
    },
    "exact",
)
def strong_expansion(_: object, exponent: Any, term: Any) -> Finding:
    """The substitution is made symbolically, and the general term is integrated for every k at once."""
    original = (-gamma * x**2 / 2 - g * x**4 / 4).subs(x, (4 / g) ** (HALF / 2) * y)
    moment = 2 * sp.integrate(y ** (2 * k) * sp.exp(-(y**4)), (y, 0, sp.oo))
    expanded = (-gamma / sp.sqrt(g)) ** k / sp.factorial(k) * moment
    return identities({"substitution": original - exponent, "general term": expanded / term - 1})


@S.claim(
    "table-1-weak",
    "III.A",
    "Table I",
    "The first six weak-coupling coefficients, times √(2π).",
    {
        f"a_{i}": sp.Rational(value)
        for i, value in enumerate(["1", "3/4", "-87/32", "2889/128", "-581157/2048", "38668509/8192"])
    },
    "exact",
)
def table_weak(_: object, *printed: Any) -> Finding:
    """They are computed as rationals by two routes: from Gaussian moments and from a Riccati equation."""
    computed = weak_coefficients(5)
    holds = [fmpq(a.p, a.q) for a in printed] == computed == weak_coefficients_by_riccati(5)
    return Finding(holds, {f"a_{i}": a for i, a in enumerate(computed)})


@S.claim(
    "table-1-strong",
    "III.A",
    "Table I",
    "The first six strong-coupling coefficients, to every printed digit.",
    {
        "b_0": "0.390062251089407",
        "b_1": "0.131836797004050253244",
        "b_2": "-0.004198378378722963623",
        "b_3": "-0.001419006213792844574",
        "b_4": "0.000536178450689882683",
        "b_5": "-0.000093437511028762876",
    },
    "enclosure",
)
def table_strong(_: object, *printed: str) -> Finding:
    """Each enclosure must lie within half a unit of the last printed digit."""
    computed = refine(lambda: [Ball.rounded(b, 30) for b in strong_coefficients(5)], 30)
    return Finding(all(map(rounds_to, printed, computed)), {f"b_{i}": b for i, b in enumerate(computed)})


@S.claim(
    "strong-limit",
    "III.A",
    "Table I",
    "The leading strong-coupling coefficient in closed form.",
    {"b_0": sp.gamma(sp.Rational(3, 4)) / sp.pi},
    "exact",
)
def strong_limit(_: object, formula: Any) -> Finding:
    """Eq. (24) is integrated symbolically at γ = 0 and g = 1."""
    integral = 2 * sp.integrate(sp.exp(-(x**4) / 4), (x, 0, sp.oo))
    return identities({"closed form": sp.gammasimp(formula * integral) - 1})


@S.claim(
    "divergence",
    "I",
    "",
    "The weak-coupling coefficients alternate in sign and grow factorially.",
    {"signs": "alternate"},
    "exact",
)
def divergence(_: object, signs: str) -> Finding:
    """Tested on N(g) for 1 ≤ n ≤ 120. Growth counts as factorial if 3n < |a_(n+1)/aₙ| < 5n throughout."""
    ratios = [b / (a * i) for i, (a, b) in enumerate(pairwise(weak_coefficients(PAPER_ORDER + 1)[1:]), 1)]
    found = "alternate" if all(ratio < 0 for ratio in ratios) else "do not alternate"
    factorial = all(3 < abs(ratio) < 5 for ratio in ratios)
    return Finding(found == signs and factorial, {"signs": found, "factorial growth": factorial})


@S.claim(
    "expansion-ranges",
    "III.A",
    "Fig. 1",
    "Each series is good at its own end, and both are poor in between.",
    {"good at small g": "weak", "good at large g": "strong"},
    "numerical",
)
def expansion_ranges(study: StationaryStudy, small: str, large: str) -> Finding:
    """At order 5, good means an error below 1e-5 at g = 0.01 or 100, and poor that both exceed 1 % at some g."""
    first, second = study.errors(small, 5), study.errors(large, 5)
    gap = max(map(min, first, second))
    values = {"error at g = 0.01": first[0], "error at g = 100": second[-1], "worst error of the better": gap}
    holds = first[0] < 1e-5 and second[-1] < 1e-5 and gap > 0.01
    return Finding(holds, {name: Estimate(v, max(1e-11, v / 1000)) for name, v in values.items()})
