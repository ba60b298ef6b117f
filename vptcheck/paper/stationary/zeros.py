"""Sections III.B and III.C: which zero to take."""

from fractions import Fraction
from functools import cache, partial

from flint import arb, arb_poly, fmpq, fmpq_poly

from vptcheck.numerics.ball import Ball
from vptcheck.numerics.isolation import sign
from vptcheck.numerics.precision import refine
from vptcheck.numerics.zeros import largest_zero, proved_least, zeros_between
from vptcheck.paper import public
from vptcheck.paper.stationary.study import PAPER_ORDER, StationaryStudy
from vptcheck.stationary.series import weak_coefficients_by_riccati, weak_series
from vptcheck.toolkit import Claims, Finding, Limit, Margin, SecondReading, Whole, above, below, judged
from vptcheck.vpt.engine import expected_loss
from vptcheck.vpt.series import binomial

claims = Claims("stationary")

_SMALLEST = Whole("the smallest zero", "b₀ converges if the smallest zero is taken at each order.")

FINITE_ORDER = 24
_A_DIGIT = Limit(10, "one digit, the least that we count as convergence")


@cache
def _orders_with_a_saddle() -> set[int]:
    """Return the orders at which the second derivative in κ₀ has a positive zero."""
    series = weak_series(PAPER_ORDER)
    orders = range(1, PAPER_ORDER + 1)

    def has_a_saddle(order: int) -> bool:
        curvature = series.enclosed_polynomials(order)[2]
        if sign(curvature[0]) * sign(curvature[order]) < 0:  # its signs at u = 0 and at infinity differ
            return True
        return largest_zero([curvature], guess=arb(1) / order) is not None

    return {order for order in orders if refine(partial(has_a_saddle, order), 20, expected_loss(PAPER_ORDER))}


@claims.claim(
    "parity",
    "Odd orders give extrema in κ₀, whereas even orders give saddle points.",
    section="III.C",
    covers="47, 48",
    asserted={"extrema_at": "odd"},
    amendment="«Extrema exist for odd orders, whereas even orders lead to saddle points→Both extrema and saddle points "
    "exist at every order».",
    second_reading=SecondReading(
        "Each odd order has an extremum and each even order has a saddle point, but either may have both.",
        {"extrema_at": "at least odd"},
        "confirmed",
    ),
    evidence="enclosure",
    recorded="refuted",
    remark="Odd and even orders do not differ in this way. Every order up to 120 has both an extremum and a saddle "
    "point. At order 2, and at many other even orders, the smallest zero is an extremum.",
)
def parity(study: StationaryStudy, extrema_at: str) -> Finding:
    """At every order up to 120, we look for a zero of the first derivative in κ₀, which is an extremum, and for a zero
    of the second, which the paper calls a saddle point. Each zero is proved by a change of sign.
    """
    rows = [row for row in study.sweeps["closest"].orders if row.derivative == 1]
    extrema = {row.order for row in rows}
    every = set(range(1, PAPER_ORDER + 1))
    saddles = _orders_with_a_saddle()
    odd = {order for order in every if order % 2}
    readings = {"odd": extrema == odd, "all": extrema == every, "at least odd": extrema >= odd}
    smallest = [row for row in study.sweeps["smallest"].orders if row.derivative == 1 and row.order not in odd]
    values = {
        "orders with an extremum": next((name for name, fits in readings.items() if fits), "some"),
        "orders with a saddle point": "all" if saddles == every else "some",
        **{f"extremum at order {row.order}": row.kappa for row in rows if row.order in (2, 4)},
        "even orders whose smallest zero is an extremum": len(smallest),
    }
    summary = (
        f"Of the {len(every)} orders, {len(extrema)} have an extremum and {len(saddles)} have a saddle point. "
        f"At {len(smallest)} even orders, the smallest zero is an extremum."
    )
    return Finding(readings[extrema_at] and saddles >= every - odd, values, summary=summary)


def gain(where: str, errors: list[Ball]) -> Margin:
    """Return the test that errors fall with the order.

    The orders are cut into thirds. The largest error of each third must be at least ten times that of the next. `where`
    tells the reader which errors these are, as in "at g = 1".
    """
    size = len(errors) // 3
    thirds = [errors[start : start + size] for start in range(0, 3 * size, size)]
    at_least = [max(min(abs(e.lower), abs(e.upper)) for e in third) for third in thirds]
    at_most = [max(max(abs(e.lower), abs(e.upper)) for e in third) for third in thirds]
    least: Fraction = min(at_least[i] / at_most[i + 1] for i in range(2))
    return above(f"factor by which the error {where} falls from one third of the orders to the next", least, _A_DIGIT)


def converges(study: StationaryStudy, rule: str) -> Finding:
    """The approximation of b₀ is compared with the exact value at every order up to 120, and its error is enclosed. The
    largest error in each third of these orders must be well below that of the third before. This shows the trend, and
    proves no limit.
    """
    errors = [row.error for row in study.sweeps[rule].orders]
    return judged({f"relative error at order {n}": errors[n - 1] for n in (1, 60, 120)}, gain("of b₀", errors))


@cache
def _binomial(n: int, k: int) -> fmpq:
    """Return the binomial coefficient in Eq. (35)."""
    return binomial(fmpq(1, 2) - 2 * n, k)


@cache
def _approximant(order: int, g: fmpq) -> fmpq_poly:
    """Return √(2π) κ^(2N − 1/2) times Eq. (35) at γ = 1, which is a polynomial in κ."""
    kappa = fmpq_poly([0, 1])
    terms = (
        a * g**n * _binomial(n, k) * ((1 - kappa) ** k).left_shift(2 * order - 2 * n - k)
        for n, a in enumerate(weak_coefficients_by_riccati(order))
        for k in range(order - n + 1)
    )
    return sum(terms, fmpq_poly())


def _positive_zeros(order: int, g: fmpq) -> list[list[arb]]:
    """Return the κ that solve Eq. (39), and those that solve Eq. (40), at γ = 1."""
    poly = _approximant(order, g)
    power = fmpq(1, 2) - 2 * order
    zeros = []
    for taken in range(2):
        poly = poly * (power - taken) + poly.derivative().left_shift(1)
        zeros.append(list(zeros_between(arb_poly(poly), None, None)))
    return zeros


def _smallest(order: int, g: fmpq) -> arb:
    """Return the smallest κ that solves Eq. (39) or Eq. (40), at γ = 1."""
    extrema, saddles = _positive_zeros(order, g)
    return proved_least(extrema + saddles, abs)


@cache
def _errors_at_coupling(g: str, rule: str) -> list[Ball]:
    """Return the relative errors of N(g), from the zeros of Eq. (35) itself."""
    truth = public.norm(g, digits=40).exact

    def closest(order: int, previous: arb) -> arb:
        extrema, saddles = _positive_zeros(order, fmpq(g))
        return proved_least(extrema or saddles, lambda zero: abs(zero - previous))

    def compute() -> list[Ball]:
        errors = []
        kappa = arb(1)
        for order in range(1, FINITE_ORDER + 1):
            kappa = closest(order, kappa) if rule == "closest" else _smallest(order, fmpq(g))
            value = arb_poly(_approximant(order, fmpq(g)))(kappa) * kappa ** arb(fmpq(1, 2) - 2 * order)
            errors.append(Ball.rounded(value / (2 * arb.pi()).sqrt() / truth.to_flint() - 1, 6))
        return errors

    return refine(compute, 40, 8 * FINITE_ORDER)


@claims.claim(
    "kappa-growth",
    "At the higher orders too, the optimal κ grows as κ₀√g at strong coupling.",
    section="III.C",
    covers="39, 40",
    asserted={"power": "0.5"},
    printed=[r"\kappa_{\text{opt}}^{(N)}(g) = \kappa_0^{(N)}\sqrt{g}+\ldots"],
    evidence="enclosure",
)
def kappa_growth(study: StationaryStudy, power: str) -> Finding:
    """At orders 2 to 12, the smallest zero κ of Eqs. (39) and (40) is enclosed at γ = 1, for g = 1e8 and g = 1e16. It
    is compared with κ₀√g, where κ₀ comes from Eqs. (47) and (48).
    """

    def largest_gap(g: int) -> Ball:
        scale = arb(g) ** arb(power)
        rows = study.sweeps["smallest"].orders[1:12]
        gaps = [abs(_smallest(row.order, fmpq(g)) / (scale * row.kappa.to_flint()) - 1) for row in rows]
        return Ball.rounded(max(gap.upper() for gap in gaps), 2)

    gaps = {n: refine(partial(largest_gap, 10**n), 40, 200) for n in (8, 16)}
    limits = {n: Limit(Fraction(1, 10 ** (n // 2)), "γ/√g, which is the size of the next term") for n in gaps}
    names = {n: f"largest relative gap at g = 1e{n}" for n in gaps}
    return judged({names[n]: gaps[n] for n in gaps}, *(below(names[n], gaps[n], limits[n]) for n in gaps))


@claims.claim(
    "rule-closest",
    "Where there are several zeros, the right one is the closest to that of the previous order.",
    section="III.B",
    covers="39, 40",
    asserted={"rule": "closest"},
    amendment="Of several zeros, take «the one closest to that of the previous order→the κ with κ(κ − γ) = gDκ₀², "
    "where κ₀ is the smallest positive zero of Eqs. (47) and (48) together».",
    evidence="enclosure",
    recorded="refuted",
    remark="With the closest zero, the error stops falling as the order grows. That happens at g = 0.1, at g = 1, "
    "and at infinite coupling, where it stays at 3 %. The paper's own results are not affected, because Sec. III.C "
    "takes the smallest zero instead. The amended rule carries the smallest zero over to finite g, and it is the "
    "rule for which we prove convergence.",
)
def rule_closest(study: StationaryStudy, rule: str) -> Finding:
    """The rule is followed to order 24 at g = 0.1 and at g = 1, and to order 120 at infinite coupling. Each
    approximation is compared with the exact value, and the error must fall with the order.
    """
    strong = converges(study, rule)
    values = dict(strong.values)
    margins = []
    for label, g in (("0.1", "1/10"), ("1", "1")):
        errors = _errors_at_coupling(g, rule)
        values |= {f"relative error at g = {label}, order {n}": errors[n - 1] for n in (1, 12, FINITE_ORDER)}
        margins.append(gain(f"at g = {label}", errors))
    return judged(values, *margins, *strong.margins)


claims.claim(
    "rule-smallest",
    "b₀ converges with the smallest zero of the first and second derivative.",
    section="III.C",
    covers="47, 48, Fig. 3",
    asserted={"rule": "smallest"},
    evidence="enclosure",
    remark="In this reading, the zeros of both derivatives are candidates at every order. It gives the published fit.",
    part_of=_SMALLEST,
)(converges)
claims.claim(
    "rule-alternating",
    "b₀ converges with the smallest zero of the first derivative at odd orders, and of the second at even orders.",
    section="III.C",
    covers="47, 48",
    asserted={"rule": "alternating"},
    evidence="enclosure",
    remark="This is the other reading of the same sentence. It converges too, but its fit has other constants.",
    part_of=_SMALLEST,
)(converges)
