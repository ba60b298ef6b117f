"""Table II and its limits."""

from functools import cache
from typing import Any

import sympy as sp

from vptcheck.paper.checks import D, gamma, identities, mu, sigma, t
from vptcheck.paper.recursion.equations import TAU_0
from vptcheck.paper.recursion.study import RecursionStudy
from vptcheck.paper.recursion.table import TABLE_II, TABLE_II_LATEX
from vptcheck.toolkit import Claims, Finding, Whole

claims = Claims("recursion")

_TABLE_II = Whole("Table II", "These are the nine first-order coefficients, where β_{1,k,l} multiplies x^k μ^l.")

growth = sp.Symbol("G", positive=True)


def _rational(expression: Any) -> Any:
    """Return the expression as a rational function, with exp(γt) as an independent symbol."""
    return expression.subs(sp.exp(gamma * t), growth)


def _name(index: tuple[int, int]) -> str:
    return "β_{{1,{},{}}}".format(*index)


def _row_claim(index: tuple[int, int]) -> None:
    """Declare one row of Table II."""

    @claims.formula(
        "table-2-{}-{}".format(*index),
        "This is the first-order coefficient of x^{} μ^{}.".format(*index),
        TABLE_II[index],
        shown=[TABLE_II_LATEX[index]],
        quantity="row",
        section="IV.E",
        covers="Table II",
        part_of=_TABLE_II,
    )
    def row(study: RecursionStudy) -> Any:
        """Each row is computed from the recursion, for symbolic D, γ, σ and t."""
        return study.first_order[index]


for _index in TABLE_II:
    _row_claim(_index)


@claims.claim(
    "table-2-variable",
    "Table II lists the coefficients that Eq. (71) defines, those of x^k x₀^l.",
    section="IV.E",
    covers="71, Table II",
    asserted={"variable": mu / TAU_0},
    correction={"variable": mu},
    amendment="Table II: first order cumulant expansion coefficients «β_{1,k,l}(t)→β_{1,k,l}(t)/τ₀^l, which multiply "
    "x^k μ^l».",
    evidence="exact",
    recorded="corrected",
    remark="The rows of Table II are the coefficients of powers of μ, but Eq. (71) defines β by powers of x₀ = μ/τ₀. "
    "The caption should change. Eq. (71) should stay as it is, because Eqs. (72) to (74) need x₀.",
)
def table_variable(study: RecursionStudy, variable: Any) -> Finding:
    """Each printed row is multiplied by its power of x₀, or of μ in the correction. It must then equal that term of the
    first-order cumulant p₁.
    """
    terms = [row * variable**l - study.first_order[k, l] * mu**l for (k, l), row in TABLE_II.items()]
    return identities({"p_1": terms})


@claims.claim(
    "initial-value",
    "Every first-order coefficient vanishes as t → 0, for a start of finite width.",
    section="IV.E",
    covers="Fig. 5",
    asserted={"value": sp.Integer(0)},
    evidence="exact",
)
def initial_value(_: object, value: Any) -> Finding:
    """Each printed row of Table II is evaluated at t = 0 for symbolic D, γ and σ, and must be 0."""
    return identities({"all nine rows": [row.subs(t, 0) - value for row in TABLE_II.values()]})


@cache
def _late(expression: Any, sign: str) -> Any:
    """Return what is left of a coefficient at late times, up to exponentially small terms."""
    in_growth = _rational(expression)
    decaying = in_growth.subs(growth, 1 / growth) if sign == "γ > 0" else in_growth
    # In a ring of polynomials SymPy cancels several times faster than in an expression.
    ring = sp.QQ[growth, D, gamma, sigma, t].ring
    top, bottom = map(ring, decaying.as_numer_denom())
    top, bottom = (part.evaluate(0, 0).as_expr() for part in top.cancel(bottom))  # at growth = 0
    return sp.factor(top / bottom)


def _only_limits(study: RecursionStudy, sign: str, printed: dict[tuple[int, int], Any]) -> Finding:
    """Return a finding that holds if the coefficients tend to the printed limits, and all others to 0."""
    late = {index: _late(row, sign) for index, row in study.first_order.items()}
    finding = identities({_name(index): value - printed.get(index, 0) for index, value in late.items()})
    wrong = [name for name, answer in finding.values.items() if answer != "holds identically"]
    listed = ", ".join(wrong)
    summary = (
        f"For {sign}, the limits of {listed} are not as stated." if wrong else f"For {sign}, every limit is as stated."
    )
    return Finding(finding.holds, {f"limits that fail for {sign}": listed or "none"}, summary=summary)


@claims.claim(
    "late-limits-single-well",
    "For γ > 0 only these two coefficients survive as t → ∞, which restores the stationary density.",
    section="IV.E",
    covers="75, Fig. 5",
    asserted={"constant": 3 * D / (4 * gamma**2), "quartic": -1 / (4 * D)},
    printed=[
        r"\lim_{t\to\infty}\beta_{1,0,0}(t) = \frac{3D}{4\gamma^2}",
        r"\lim_{t\to\infty}\beta_{1,4,0}(t) = -\frac{1}{4D}",
    ],
    evidence="symbolic",
)
def single_well_limits(study: RecursionStudy, constant: Any, quartic: Any) -> Finding:
    """SymPy takes the limits of all nine coefficients. Two must equal the printed ones, and the others must be 0."""
    return _only_limits(study, "γ > 0", {(0, 0): constant, (4, 0): quartic})


_gap, _w = D - gamma * sigma**2, gamma * sigma**2


@claims.claim(
    "late-limits-double-well",
    "In the double well only these three coefficients survive as t → ∞.",
    section="V.C",
    covers="85, Fig. 8",
    asserted={
        "sign": "γ > 0",
        "beta_02": 3 * D**2 * (D - 2 * _w) / (2 * gamma * _gap),
        "beta_20": 3 / (2 * gamma),
        "beta_04": D**3 / (4 * _gap**4),
        "beta_00": sp.Integer(0),  # the paper does not list it, and so says that it vanishes
    },
    correction={
        "sign": "γ < 0",
        "beta_02": -3 * D**2 * (D - 2 * _w) / (2 * gamma * _gap**3),
        "beta_20": -3 / (2 * gamma),
        "beta_00": -3 * D * t / gamma - 3 * D * (5 * D**2 - 8 * D * _w + 2 * _w**2) / (4 * gamma**2 * _gap**2),
    },
    printed=[
        r"«\gamma>0→\gamma<0»:",
        r"\lim_{t\to\infty}\beta_{1,0,2}(t) = «→-»"
        r"\frac{3D^2(D-2\gamma\sigma^2)}{2\gamma «(D-\gamma\sigma^2)→(D-\gamma\sigma^2)^3»}",
        r"\lim_{t\to\infty}\beta_{1,2,0}(t) = «→-»\frac{3}{2\gamma}",
        r"\lim_{t\to\infty}\beta_{1,0,4}(t) = \frac{D^3}{4(D-\gamma\sigma^2)^4}",
        r"«→\beta_{1,0,0}(t) \simeq -\frac{3Dt}{\gamma}"
        r"-\frac{3D(5D^2-8D\gamma\sigma^2+2\gamma^2\sigma^4)}{4\gamma^2(D-\gamma\sigma^2)^2}»",
    ],
    evidence="symbolic",
    recorded="corrected",
    remark="These limits belong to γ < 0, and not to γ > 0. Two of them have the wrong sign, and one of those also "
    "lacks a cube. The paper leaves out a fourth coefficient, which grows linearly in t.",
)
def double_well_limits(
    study: RecursionStudy, sign: str, beta_02: Any, beta_20: Any, beta_04: Any, beta_00: Any
) -> Finding:
    """SymPy takes the limits of all nine coefficients, and keeps any term that grows with t. They must equal the
    printed ones, and be 0 where none is printed.
    """
    return _only_limits(study, sign, {(0, 2): beta_02, (2, 0): beta_20, (0, 4): beta_04, (0, 0): beta_00})
