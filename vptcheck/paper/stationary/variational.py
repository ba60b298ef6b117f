"""Sections III.B and III.C up to Eq. (46): the variational formulas."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import sympy as sp

from vptcheck.paper.checks import (
    HALF,
    UP_TO_ONE,
    N,
    all_vanish,
    delta,
    g,
    gamma,
    identities,
    k,
    kappa,
    n,
    order_by_order,
    strong_coupling_limit,
    x,
)
from vptcheck.paper.standard import ONE_PERCENT, is_hidden
from vptcheck.paper.stationary.expansions import weak_terms
from vptcheck.paper.stationary.study import StationaryStudy
from vptcheck.toolkit import Claims, Estimate, Finding, Whole, below, is_equal, judged, rounds_to

claims = Claims("stationary")

_EQUATION_46 = Whole("Eq. (46)", "The inner sum of Eq. (45) can be done, and gives this approximant of b₀ at order N.")

ORDER = 6
a = sp.IndexedBase("a")
kappa0 = sp.Symbol("kappa_0", positive=True)
SCALE_FACTOR = sp.sqrt((kappa + delta * (gamma - kappa)) / gamma)
TRUNCATED = sp.Sum(
    a[n]
    * (kappa / gamma) ** (HALF - 2 * n)
    * g**n
    * sp.Sum(sp.binomial(HALF - 2 * n, k) * ((gamma - kappa) / kappa) ** k, (k, 0, N - n)),
    (n, 0, N),
)
_TRUNCATED_LATEX = (
    r"\mathbf{N}_{\text{VPT}}^{(N)}(g,\kappa) = \sum_{n=0}^N a_n\left(\frac{\kappa}{\gamma}\right)^{1/2-2n} g^n"
    r"\sum_{k=0}^{N-n}\binom{1/2-2n}{k}\left(\frac{\gamma-\kappa}{\kappa}\right)^k"
)
FIRST_ORDER = (2 * kappa * (kappa + gamma) + 3 * g) / (4 * sp.sqrt(2 * sp.pi * kappa**3))


@cache
def _written_out(formula: Any, order: int) -> Any:
    """Return a printed sum at one order, with the true aₙ."""

    def unrolled(expression: Any) -> Any:
        if not isinstance(expression, sp.Sum):
            return expression.func(*map(unrolled, expression.args)) if expression.has(sp.Sum) else expression
        *inner, (index, low, high) = expression.limits
        term = sp.Sum(expression.function, *inner) if inner else expression.function
        return sp.Add(*(unrolled(term.xreplace({index: sp.Integer(i)})) for i in range(low, high + 1)))

    true_terms = {a[i]: term for i, term in enumerate(weak_terms(ORDER))}
    return unrolled(formula.subs(N, order)).xreplace(true_terms)


def _taylor_coefficients(function: Any, small: Any) -> list[Any]:
    """Return the Taylor coefficients of a sum in `small`, up to ORDER.

    Each term's own power of `small` is set aside, since the product rule would multiply the number of terms.
    """
    coefficients = [sp.S.Zero] * (ORDER + 1)
    for term in sp.Add.make_args(function):
        lowest = int(term.as_powers_dict()[small])
        derivative = term / small**lowest
        for taken in range(ORDER + 1 - lowest):
            if taken:
                derivative = derivative.diff(small)
            coefficients[lowest + taken] += derivative.subs(small, 0) / sp.factorial(taken)
    return coefficients


def _agrees_with_expansion(formula: Any, function: Any, small: Any, afterwards: dict[Any, Any]) -> Finding:
    """Return a finding that holds if a printed sum equals each partial sum of the Taylor series of `function`.

    The series is in the variable `small`, and the values of `afterwards` are put into each partial sum.
    """

    def agreement() -> Iterator[tuple[int, bool | None]]:
        partial_sum = sp.S.Zero
        for order, coefficient in enumerate(_taylor_coefficients(function, small)):
            partial_sum += coefficient * small**order
            yield order, is_equal(partial_sum.subs(afterwards), _written_out(formula, order))

    return order_by_order("agreement", agreement())


@claims.claim(
    "rescaling",
    "Rescaling x by β(δ) turns the δ-expansion into the original integral at the coupling δg/β⁴.",
    section="III.B",
    covers="31, 32, 33, 34",
    asserted={"beta": SCALE_FACTOR},
    printed=[r"\beta(\delta) = \sqrt{[\kappa+\delta(\gamma-\kappa)]/\gamma}"],
    evidence="exact",
)
def rescaling(_: object, beta: Any) -> Finding:
    """With x replaced by x/β, the exponent of Eq. (32) must become the original one at that coupling. The Jacobian then
    gives the factor β in Eq. (34).
    """
    exponent = kappa * x**2 / 2 + delta * (g * x**4 / 4 + (gamma - kappa) * x**2 / 2)
    return identities(
        {"exponent": exponent.subs(x, x / beta) - gamma * x**2 / 2 - delta * g / beta**4 * x**4 / 4}, UP_TO_ONE
    )


@claims.claim(
    "truncation-by-delta",
    "The variational approximant follows from the δ-expansion.",
    section="III.B",
    covers="34, 35",
    asserted={"formula": TRUNCATED},
    printed=[_TRUNCATED_LATEX],
    evidence="exact",
)
def truncation_by_delta(_: object, formula: Any) -> Finding:
    """Eq. (34) is expanded in δ for symbolic g, γ and κ. At each order, its partial sum at δ = 1 must equal the printed
    formula.
    """
    series = sum(term * SCALE_FACTOR ** (1 - 4 * i) * (delta * g) ** i for i, term in enumerate(weak_terms(ORDER)))
    return _agrees_with_expansion(formula, series, delta, {delta: 1})


r = sp.Symbol("r", positive=True)


@claims.claim(
    "truncation-by-substitution",
    "The same approximant follows from substituting for γ and expanding in g at fixed r.",
    section="III.B",
    covers="35, 37, 38",
    asserted={"formula": TRUNCATED, "substitute": kappa * (1 + g * r), "ratio": (gamma - kappa) / (kappa * g)},
    printed=[r"\gamma \to \kappa(1+gr)", r"r = \frac{\gamma-\kappa}{\kappa g}"],
    evidence="exact",
)
def truncation_by_substitution(_: object, formula: Any, substitute: Any, ratio: Any) -> Finding:
    """The substitution is made in the weak-coupling series, which is then expanded in g for symbolic γ and κ. At each
    order, the partial sum must equal Eq. (35).
    """
    series = sp.Add(*(term * g**i for i, term in enumerate(weak_terms(ORDER))))
    return _agrees_with_expansion(formula, series.subs(gamma, substitute), g, {r: ratio})


@claims.claim(
    "first-order",
    "These are the first-order approximant and its derivative in κ.",
    section="III.B",
    covers="41, 42",
    asserted={
        "value": FIRST_ORDER,
        "slope": (2 * kappa * (kappa - gamma) - 9 * g) / (8 * sp.sqrt(2 * sp.pi * kappa**5)),
    },
    printed=[
        r"\mathbf{N}_{\text{VPT}}^{(1)}(g,\kappa) = \frac{2\kappa(\kappa+\gamma)+3g}{4\sqrt{2\pi\kappa^3}}",
        r"\frac{\partial}{\partial\kappa}\mathbf{N}_{\text{vpt}}^{(1)}(g,\kappa) = "
        r"\frac{2\kappa(\kappa-\gamma)-9g}{8\sqrt{2\pi\kappa^5}}",
    ],
    evidence="exact",
)
def first_order(_: object, value: Any, slope: Any) -> Finding:
    """The two printed formulas are compared with Eq. (35) at N = 1, and with its derivative."""
    approximant = _written_out(TRUNCATED, 1)
    return identities({"value": approximant - value, "derivative": approximant.diff(kappa) - slope})


@claims.claim(
    "first-order-zeros",
    "The derivative of the first-order approximant has two zeros. The upper one tends to γ at small g, and grows as "
    "√g at large g.",
    section="III.B",
    covers="39, 43",
    asserted={
        "upper": (gamma + sp.sqrt(18 * g + gamma**2)) / 2,
        "lower": (gamma - sp.sqrt(18 * g + gamma**2)) / 2,
        "slope": 3 * sp.sqrt(2) / 2,
    },
    printed=[
        r"\kappa_{\text{opt}}^{(1,\pm)}(g) = \frac{1}{2}\left(\gamma\pm\sqrt{18g+\gamma^2}\right)",
        r"\kappa_{\text{opt}}^{(1,+)}(g) = \sqrt{g}\,3\sqrt{2}/2+\ldots",
    ],
    evidence="exact",
)
def first_order_zeros(_: object, upper: Any, lower: Any, slope: Any) -> Finding:
    """The derivative of Eq. (35) at N = 1 must factor into the printed zeros. The two limits of the upper zero are
    taken symbolically.
    """
    quadratic = _written_out(TRUNCATED, 1).diff(kappa) * 4 * sp.sqrt(2 * sp.pi * kappa**5)
    return identities(
        {
            "factorization": quadratic - (kappa - upper) * (kappa - lower),
            "limit g → 0": upper.subs(g, 0) - gamma,
            "limit g → ∞": strong_coupling_limit(upper / sp.sqrt(g), slope),
        }
    )


@claims.claim(
    "first-order-accuracy",
    "On the scale of a plot, first-order VPT cannot be told from the exact N(g).",
    section="III.B",
    covers="Fig. 2",
    asserted={"method": "variational"},
    evidence="numerical",
)
def first_order_accuracy(study: StationaryStudy, method: str) -> Finding:
    """First-order VPT is compared with the exact N(g) at 81 couplings from 0.01 to 100, with D = γ = 1. We chose that
    range, since the paper does not state the range of its figure.
    """
    worst = Estimate(max(study.errors(method, 1)), 1e-11)
    return judged({"largest error": worst}, is_hidden("largest relative error", worst))


@claims.inequality(
    "first-order-everywhere",
    "First-order VPT is within 0.7 % of N(g) at every coupling from 0.01 to 100.",
    where={g: ("0.01", 100)},
    source="beyond",
    asserted={"share": "0.007"},
    printed=[r"|\mathbf{N}_{\text{VPT}}^{(1)}(g)/\mathbf{N}(g)-1| < 0.007"],
)
def first_order_everywhere(_: object, share: str) -> Any:
    """The approximation is Eq. (41) at the upper zero of Eq. (43), and the exact N(g) is the closed form of Eq. (25).
    Both are taken at D = γ = 1.
    """
    approximant = FIRST_ORDER.subs({kappa: (1 + sp.sqrt(18 * g + 1)) / 2, gamma: 1})
    ratio = approximant * sp.exp(1 / (8 * g)) * sp.besselk(HALF / 2, 1 / (8 * g)) / sp.sqrt(2 * g)
    return sp.Abs(ratio - 1, evaluate=False) < sp.Rational(share)


@claims.claim(
    "first-order-limit",
    "First order gives this b₀, which is within 1 % of the true one.",
    section="III.C",
    covers="44",
    asserted={"formula": (2 / (9 * sp.pi**2)) ** (HALF / 2), "decimal": "0.387"},
    printed=[r"b_0^{(1)} = \left(\frac{2}{9\pi^2}\right)^{1/4} \approx 0.387"],
    evidence="enclosure",
)
def first_order_limit(study: StationaryStudy, formula: Any, decimal: str) -> Finding:
    """The limit g → ∞ of Eq. (41) is taken symbolically, and must equal the printed formula. Its value is compared with
    the printed decimal, and with the true b₀.
    """
    first = study.sweeps["smallest"].orders[0]
    at_optimum = FIRST_ORDER.subs(kappa, 3 * sp.sqrt(g / 2))
    limit = identities({"limit": strong_coupling_limit(at_optimum / g ** (HALF / 2), formula)})
    return judged(
        {**limit.values, "value": first.value, "relative error": first.error},
        rounds_to("b₀ of first order", decimal, first.value),
        below("relative error", first.error, ONE_PERCENT),
        provided=limit.holds,
    )


@claims.claim(
    "inner-sum",
    "The inner sum of Eq. (45) can be done, and gives the factor in Eq. (46).",
    section="III.C",
    covers="45, 46",
    asserted={"closed": (-1) ** (N - n) * sp.binomial(-HALF - 2 * n, N - n)},
    printed=[r"\sum_{k=0}^{N-n}\binom{1/2-2n}{k}(-1)^k = (-1)^{N-n}\binom{-1/2-2n}{N-n}"],
    evidence="exact",
    part_of=_EQUATION_46,
)
def inner_sum(_: object, closed: Any) -> Finding:
    """For each number of terms N − n, both sides are polynomials in n. These polynomials must be equal."""

    def difference(terms: int) -> Any:
        total = sum((-1) ** i * sp.binomial(HALF - 2 * n, i) for i in range(terms + 1))
        return total - closed.subs(N, n + terms)

    return order_by_order("identity in n", ((terms, is_equal(difference(terms))) for terms in range(13)))


@claims.claim(
    "strong-approximant",
    "This is the approximant of b₀ at order N. The aₙ carry the power of γ of Eq. (36).",
    section="III.C",
    covers="45, 46",
    asserted={
        "formula": sp.Sum(
            (-1) ** (N - n) * sp.binomial(-HALF - 2 * n, N - n) * a[n] * (kappa0 / gamma) ** (HALF - 2 * n),
            (n, 0, N),
        )
    },
    printed=[
        r"b_0^{(N)}(\kappa_0^{(N)}) = \sum_{n=0}^N (-1)^{N-n}\binom{-1/2-2n}{N-n}"
        r"a_n\left(\frac{\kappa_0^{(N)}}{\gamma}\right)^{1/2-2n}"
    ],
    evidence="exact",
    part_of=_EQUATION_46,
)
def strong_approximant(_: object, formula: Any) -> Finding:
    """At each order, the limit g → ∞ of Eq. (35) is taken with κ = κ₀√g, for symbolic γ and κ₀. It must equal the
    printed formula.
    """
    small = sp.Symbol("epsilon", positive=True)

    def agrees(order: int) -> bool | None:
        scaled = (_written_out(TRUNCATED, order).subs(kappa, kappa0 * sp.sqrt(g)) / g ** (HALF / 2)).subs(g, small**-2)
        polynomial = sp.expand(scaled)  # in which 1/√g can be set to 0
        return all_vanish([scaled - polynomial, polynomial.subs(small, 0) - _written_out(formula, order)])

    agreement = ((order, agrees(order)) for order in range(ORDER + 1))
    return order_by_order("agreement", agreement)
