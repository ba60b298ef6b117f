"""Table II and its limits."""

from typing import Any

import sympy as sp

from vptcheck.claims.checks import D, gamma, identities, mu, sigma, t
from vptcheck.claims.model import Finding, Section
from vptcheck.claims.recursion.equations import TAU_0
from vptcheck.claims.recursion.study import RecursionStudy
from vptcheck.claims.recursion.table import TABLE_II

S = Section("recursion")

growth = sp.Symbol("G", positive=True)


def _rational(expression: Any) -> Any:
    """With exp(γt) as an independent symbol."""
    return expression.subs(sp.exp(gamma * t), growth)


def _name(index: tuple[int, int]) -> str:
    return "β_{{1,{},{}}}".format(*index)


def _row_claim(index: tuple[int, int]) -> None:
    statement = "The first-order coefficient of x^{} μ^{}.".format(*index)

    @S.claim(
        "table-2-{}-{}".format(*index),
        "IV.E",
        "Table II",
        statement,
        {_name(index): TABLE_II[index]},
        "exact",
    )
    def row(study: RecursionStudy, printed: Any) -> Finding:
        """The row is compared with the recursion's result, as a rational function of D, γ, σ, t and exp(γt)."""
        return identities({"row": _rational(printed - study.first_order[index])})


for _index in TABLE_II:
    _row_claim(_index)


@S.claim(
    "table-2-variable",
    "IV.E",
    "71, Table II",
    "The entries of Table II multiply x^k y^l, where y is the x₀ of Eq. (71).",
    {"y": mu / TAU_0},
    "exact",
    "corrected",
    {"y": mu},
    "They multiply x^k μ^l. The two conventions differ by τ₀^l.",
)
def table_variable(study: RecursionStudy, variable: Any) -> Finding:
    """Each row, times that power, is compared with the corresponding term of p₁."""
    rows = [(index[1], _rational(row), _rational(study.first_order[index])) for index, row in TABLE_II.items()]
    return identities({"p_1": sum((sp.cancel(row / ours) * variable**l / mu**l - 1) ** 2 for l, row, ours in rows)})


@S.claim(
    "initial-value",
    "IV.E",
    "Fig. 5",
    "For σ > 0 every first-order coefficient starts from this value.",
    {"β(0)": sp.Integer(0)},
    "exact",
)
def initial_value(_: object, value: Any) -> Finding:
    """The printed rows are evaluated at t = 0, for symbolic D, γ and σ."""
    return identities({"all nine rows": sum(sp.cancel(row.subs(t, 0) - value) ** 2 for row in TABLE_II.values())})


def _late(expression: Any, sign: str) -> Any:
    """What is left of a coefficient at late times, up to exponentially small terms."""
    in_growth = _rational(expression)
    decaying = in_growth.subs(growth, 1 / growth) if sign == "γ > 0" else in_growth
    return sp.factor(sp.cancel(decaying).subs(growth, 0))


def _only_limits(study: RecursionStudy, sign: str, printed: dict[tuple[int, int], Any]) -> Finding:
    late = {index: _late(row, sign) for index, row in study.first_order.items()}
    finding = identities({_name(index): value - printed.get(index, 0) for index, value in late.items()})
    wrong = [name for name, answer in finding.values.items() if answer != "holds identically"]
    return Finding(finding.holds, {f"limits that fail for {sign}": ", ".join(wrong) or "none"})


@S.claim(
    "late-limits-single-well",
    "IV.E",
    "75, Fig. 5",
    "For γ > 0 only these two coefficients survive as t → ∞, which restores the stationary density.",
    {"β_{1,0,0}": 3 * D / (4 * gamma**2), "β_{1,4,0}": -1 / (4 * D)},
    "exact",
)
def single_well_limits(study: RecursionStudy, constant: Any, quartic: Any) -> Finding:
    """All nine limits are taken symbolically."""
    return _only_limits(study, "γ > 0", {(0, 0): constant, (4, 0): quartic})


_gap, _w = D - gamma * sigma**2, gamma * sigma**2


@S.claim(
    "late-limits-double-well",
    "V.C",
    "85, Fig. 8",
    "In the double well only three coefficients survive as t → ∞.",
    {
        "condition": "γ > 0",
        "β_{1,0,2}": 3 * D**2 * (D - 2 * _w) / (2 * gamma * _gap),
        "β_{1,2,0}": 3 / (2 * gamma),
        "β_{1,0,4}": D**3 / (4 * _gap**4),
        "β_{1,0,0}": sp.Integer(0),
    },
    "exact",
    "corrected",
    {
        "condition": "γ < 0",
        "β_{1,0,2}": -3 * D**2 * (D - 2 * _w) / (2 * gamma * _gap**3),
        "β_{1,2,0}": -3 / (2 * gamma),
        "β_{1,0,0}": -3 * D * t / gamma - 3 * D * (5 * D**2 - 8 * D * _w + 2 * _w**2) / (4 * gamma**2 * _gap**2),
    },
    "The limits are for γ < 0. Two have the wrong sign, one lacks a cube, and β_(1,0,0) grows linearly in t.",
)
def double_well_limits(study: RecursionStudy, sign: str, *limits: Any) -> Finding:
    """All nine limits are taken symbolically, keeping any term that grows with t."""
    return _only_limits(study, sign, dict(zip([(0, 2), (2, 0), (0, 4), (0, 0)], limits, strict=True)))
