"""Sections III.B and III.C: which zero to take."""

from fractions import Fraction
from functools import cache

from flint import arb, arb_poly, fmpq, fmpq_poly

import vptcheck
from vptcheck import Ball
from vptcheck.numerics.precision import refine
from vptcheck.numerics.zeros import proved_least, zeros_between
from vptcheck.paper.stationary.study import PAPER_ORDER, StationaryStudy
from vptcheck.resummation.series import binomial
from vptcheck.stationary.series import weak_coefficients_by_riccati
from vptcheck.toolkit import Claims, Finding, Limit, Margin, SecondReading, Whole, above, judged

claims = Claims("stationary")

_SMALLEST = Whole("the smallest zero", "b₀ converges if the smallest zero is taken at each order.")

FINITE_ORDER = 24
_A_DIGIT = Limit(10, "a convergent rule gains at least one digit")


@claims.claim(
    "parity",
    "Odd orders give extrema in κ₀, whereas even orders give saddle points.",
    section="III.C",
    covers="47, 48",
    asserted={"extrema_at": "odd"},
    amendment="Extrema exist at «odd orders→every order», and saddle points at «even orders→the even orders too».",
    second_reading=SecondReading(
        "Each odd order has an extremum and each even order a saddle point, whatever else it has.",
        {"extrema_at": "at least odd"},
        "confirmed",
    ),
    evidence="enclosure",
    recorded="refuted",
    remark="The parity makes no such difference. Every order up to 120 has an extremum, and at order 2, as at many "
    "other even orders, the smallest zero is one.",
)
def parity(study: StationaryStudy, extrema_at: str) -> Finding:
    """A sign change of each derivative is sought, and proved, at every order up to 120."""
    rows = [row for row in study.sweeps["closest"].orders if row.derivative == 1]
    extrema = {row.order for row in rows}
    saddles = {row.order for row in study.sweeps["alternating"].orders if row.derivative == 2}
    every = set(range(1, PAPER_ORDER + 1))
    odd = {order for order in every if order % 2}
    readings = {"odd": extrema == odd, "all": extrema == every, "at least odd": extrema >= odd}
    smallest = [row for row in study.sweeps["smallest"].orders if row.derivative == 1 and row.order not in odd]
    values = {
        "orders with an extremum": next((name for name, fits in readings.items() if fits), "some"),
        **{f"extremum at order {row.order}": row.kappa for row in rows if row.order in (2, 4)},
        "even orders whose smallest zero is an extremum": len(smallest),
    }
    return Finding(readings[extrema_at] and saddles >= every - odd, values)


def _gain(name: str, errors: list[Ball]) -> Margin:
    """The least gain from the worst error in one third of the orders to the worst in the next."""
    size = len(errors) // 3
    thirds = [errors[start : start + size] for start in range(0, 3 * size, size)]
    at_least = [max(min(abs(e.lower), abs(e.upper)) for e in third) for third in thirds]
    at_most = [max(max(abs(e.lower), abs(e.upper)) for e in third) for third in thirds]
    gain: Fraction = min(at_least[i] / at_most[i + 1] for i in range(2))
    return above(f"gain in {name} from each third of the orders to the next", gain, _A_DIGIT)


def converges(study: StationaryStudy, rule: str) -> Finding:
    """The error of b₀ is enclosed at every order up to 120. That shows the trend, and proves no limit."""
    errors = [row.error for row in study.sweeps[rule].orders]
    return judged({f"relative error at order {n}": errors[n - 1] for n in (1, 60, 120)}, _gain("b₀", errors))


def _approximant(order: int, g: fmpq) -> fmpq_poly:
    """√(2π) κ^(2N − 1/2) times Eq. (35) at γ = 1, which is a polynomial in κ."""
    kappa = fmpq_poly([0, 1])
    terms = (
        a * g**n * binomial(fmpq(1, 2) - 2 * n, k) * (1 - kappa) ** k * kappa ** (2 * order - 2 * n - k)
        for n, a in enumerate(weak_coefficients_by_riccati(order))
        for k in range(order - n + 1)
    )
    return sum(terms, fmpq_poly())


@cache
def _errors_at_coupling(g: str, rule: str) -> list[Ball]:
    """The relative errors of N(g), from the extrema of Eq. (35) itself above κ = γ."""
    truth = vptcheck.norm(g, digits=40).exact

    def compute() -> list[Ball]:
        errors, kappa = [], arb(1)
        for order in range(1, FINITE_ORDER + 1):
            poly, power = _approximant(order, fmpq(g)), fmpq(1, 2) - 2 * order
            slope = poly * power + poly.derivative().left_shift(1)
            extrema = list(zeros_between(arb_poly(slope), arb(1), None))
            target = {"closest": kappa, "smallest": arb(1)}[rule]
            kappa = proved_least(extrema, lambda zero: abs(zero - target))  # noqa: B023  (used at once)
            value = arb_poly(poly)(kappa) * kappa ** arb(power) / (2 * arb.pi()).sqrt()
            errors.append(Ball.rounded(value / truth.to_flint() - 1, 6))
        return errors

    return refine(compute, 40, 8 * FINITE_ORDER)


@claims.claim(
    "rule-closest",
    "Of several zeros, the right one is that closest to the previous order's.",
    section="III.B",
    covers="39, 40",
    asserted={"rule": "closest"},
    amendment="Of several zeros, take «the one closest to that of the previous order→the smallest one».",
    evidence="enclosure",
    recorded="refuted",
    remark="With that rule the error stalls: at g = 0.1, at g = 1, and at 3 % in the limit of strong coupling. The "
    "paper's own results are not affected, because Section III.C takes the smallest zero.",
)
def rule_closest(study: StationaryStudy, rule: str) -> Finding:
    """The errors are enclosed to order 24 at g = 0.1 and 1, for which the rule is stated, and to order 120 for b₀."""
    strong = converges(study, rule)
    values, margins = dict(strong.values), []
    for label, g in (("0.1", "1/10"), ("1", "1")):
        errors = _errors_at_coupling(g, rule)
        values |= {f"relative error at g = {label}, order {n}": errors[n - 1] for n in (1, 12, FINITE_ORDER)}
        margins.append(_gain(f"N({label})", errors))
    return judged(values, *margins, *strong.margins)


claims.claim(
    "rule-smallest",
    "b₀ converges with the smallest zero of the first and second derivative.",
    section="III.C",
    covers="47, 48, Fig. 3",
    asserted={"rule": "smallest"},
    evidence="enclosure",
    remark="Here both derivatives compete at every order. This reading gives the published fit.",
    part_of=_SMALLEST,
)(converges)
claims.claim(
    "rule-alternating",
    "b₀ converges with the smallest zero of the first derivative at odd orders, and of the second at even orders.",
    section="III.C",
    covers="47, 48",
    asserted={"rule": "alternating"},
    evidence="enclosure",
    remark="This is the other reading of the same sentence. It converges too, but fits to other constants.",
    part_of=_SMALLEST,
)(converges)
