"""Cross-checks of `coeffs` for α and β, at parameters of which none is special."""

from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp
from flint import arb, arb_mat, fmpq

from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import flint_context
from vptcheck.paper import public
from vptcheck.paper.routes import DIGITS, agreement, brownian, mp, real
from vptcheck.toolkit import Claims, Estimate, Finding, Limit, below, judged

claims = Claims("recursion")

ORDER = 3
POINTS = {
    "γ > 0": {"D": "13/10", "gamma": "7/10", "sigma": "1/2", "t": "9/10", "mu": "3/5"},
    "γ < 0": {"D": "3/5", "gamma": "-6/5", "sigma": "3/10", "t": "7/10", "mu": "-2/5"},
    "γ = 0": {"D": "17/10", "gamma": "0", "sigma": "2/5", "t": "11/10", "mu": "4/5"},
    "γσ² > D": {"D": "7/10", "gamma": "3/2", "sigma": "6/5", "t": "2/5", "mu": "3/10"},
    "σ = 0": {"D": "6/5", "gamma": "2/5", "sigma": "0", "t": "1", "mu": "7/10"},
}
_MOMENTS = 4 * ORDER + 1  # as many as qₙ has coefficients, so they fix it
_CANCELLATION = Limit(10.0**-DIGITS, f"the coefficients have {2 * DIGITS} digits, and half may cancel")


@cache
def _expansion(kind: str) -> Any:
    return public.coeffs(kind, ORDER, cache=False)


def _gaussian_moments(mean: Any, variance: Any, count: int) -> list[Any]:
    """Return the first `count` moments of a Gaussian, from the zeroth on."""
    moments = [mean**0, mean]
    for m in range(2, count):
        moments.append(mean * moments[-1] + (m - 1) * variance * moments[-2])
    return moments


@cache
def _true_moments(case: str) -> list[Any]:
    """Return the terms of order g³ in ⟨x^m⟩, from d⟨x^m⟩/dt = −mγ⟨x^m⟩ − mg⟨x^(m+2)⟩ + m(m − 1)D⟨x^(m−2)⟩."""
    D, gamma, sigma, t, mu = (fmpq(POINTS[case][name]) for name in ("D", "gamma", "sigma", "t", "mu"))
    start = _gaussian_moments(mu, sigma**2, _MOMENTS + 2 * ORDER)
    moments: dict[tuple[int, int], arb] = {}
    with flint_context(prec=mp.prec):
        for parity in (0, 1):  # the equations do not mix even and odd moments
            unknowns = [(n, m) for n in range(ORDER + 1) for m in range(parity, _MOMENTS + 2 * (ORDER - n), 2)]
            rates = [{(n, m): -m * gamma, (n - 1, m + 2): fmpq(-m), (n, m - 2): m * (m - 1) * D} for n, m in unknowns]
            generator = arb_mat([[row.get(unknown, 0) * t for unknown in unknowns] for row in rates])
            solution = generator.exp() * arb_mat([[0 if n else start[m]] for n, m in unknowns])
            moments.update(zip(unknowns, solution.entries(), strict=True))
        return [mp.mpf(moments[ORDER, m].mid().str(mp.dps, radius=False)) for m in range(_MOMENTS)]


def _last_term(kind: str, case: str) -> list[Any]:
    """Return the coefficients of q₃, which for β follow from q = exp(p)."""
    values = public.coeffs(kind, ORDER, **POINTS[case], digits=2 * DIGITS, cache=False)  # type: ignore[arg-type]
    terms = [[mp.zero] * _MOMENTS for _ in range(ORDER + 1)]
    for (n, k, *l), (value,) in values.taylor.items():  # type: ignore[union-attr]
        terms[n][k] += real(value) * real(POINTS[case]["mu"]) ** sum(l)
    if kind == "alpha":
        return terms[ORDER]
    q = [[mp.one] + [mp.zero] * (_MOMENTS - 1)]
    for n in range(1, ORDER + 1):
        products = [(m, i) for m in range(1, n + 1) for i in range(_MOMENTS)]
        q.append(
            [mp.fsum(m * terms[m][i] * q[n - m][k - i] for m, i in products if i <= k) / n for k in range(_MOMENTS)]
        )
    return q[ORDER]


def gives_the_moments(_: object, kind: str) -> Finding:
    """The coefficients of order 3 predict the terms with g³ in the first 13 moments of the density. These terms are
    computed independently, from the linear equations that the moments obey. They fix every coefficient of that order.
    The comparison is made at five sets of parameters with μ ≠ 0 and D ≠ 1.
    """
    values, gaps = {}, []
    for case, point in POINTS.items():
        gaussian = _gaussian_moments(*brownian(**{name: real(v) for name, v in point.items()}), 2 * _MOMENTS)
        q = _last_term(kind, case)
        found = [mp.fdot(q, gaussian[m : m + _MOMENTS]) for m in range(_MOMENTS)]
        gaps += [abs(a - b) / (1 + abs(b)) for a, b in zip(found, _true_moments(case), strict=True)]
        values[f"g³ term of ⟨x³⟩ for {case}"] = Ball.parse(mp.nstr(found[3], DIGITS))
    return judged(
        values, below("largest relative gap between the two methods", Estimate(float(max(gaps)), 1e-25), _CANCELLATION)
    )


for _kind, _symbol in (("alpha", "α"), ("beta", "β")):
    claims.cross_check(
        f"{_kind}-values",
        f"The command “coeffs” gives the values of {_symbol} for every sign of γ, for γσ² > D and for σ = 0.",
        asserted={"kind": _kind},
        evidence="numerical",
    )(gives_the_moments)


@claims.cross_check(
    "taylor", "The command “coeffs” gives the Taylor coefficients of β in γ, at γ = 0 too.", evidence="numerical"
)
def taylor(_: object) -> Finding:
    """The Taylor coefficients up to the second order are compared with central differences of the values, which are
    taken to 60 digits.
    """
    step = Fraction(1, 10**15)
    pairs = {}
    for case in ("γ > 0", "γ < 0", "γ = 0"):
        point = POINTS[case]
        series = _expansion("beta").at(**point, taylor=2, digits=DIGITS).taylor
        gammas = (Fraction(point["gamma"]) + shift for shift in (-step, 0, step))
        nearby = [_expansion("beta").at(**{**point, "gamma": gamma}, digits=mp.dps) for gamma in gammas]
        for key in ((1, 0, 0), (2, 3, 1), (3, 6, 2)):
            left, middle, right = (real(values[key]) for values in nearby)
            differences = (middle, (right - left) / real(2 * step), (right - 2 * middle + left) / real(2 * step**2))
            for j, difference in enumerate(differences):
                pairs["β_{{{},{},{}}}".format(*key) + f", term {j}, for {case}"] = series[key][j], difference
    return agreement(pairs)


@claims.cross_check(
    "expressions", "The exact expressions of α and β agree with their numerical values.", evidence="numerical"
)
def expressions(_: object) -> Finding:
    """Every expression of order 2 is evaluated in SymPy at γ < 0, and compared with the value that the command gives.
    The last one is also read back from its exported text.
    """
    point, pairs = POINTS["γ < 0"], {}
    numbers = {sp.Symbol(name): sp.Float(sp.Rational(value), mp.dps) for name, value in point.items()}
    for kind, symbol in (("alpha", "α"), ("beta", "β")):
        exact = _expansion(kind)
        values = exact.at(**point, digits=DIGITS)
        for key in exact.keys():  # noqa: SIM118  (it is no dict)
            if key[0] == 2:
                name = f"{symbol}_{{{','.join(map(str, key))}}}"
                pairs[name] = values[key], mp.mpf(str(exact[key].xreplace(numbers)))
        label, formula = exact.export("text").splitlines()[-1].split(" = ")  # our own text, so it is safe to parse
        parsed = sp.parse_expr(formula.replace("^", "**"), {str(symbol): symbol for symbol in numbers})
        pairs[f"{label} as text"] = values[key], mp.mpf(str(parsed.xreplace(numbers)))
    return agreement(pairs)


@claims.cross_check(
    "properties", "Our α and β have every property that the command “validate” tests.", evidence="numerical"
)
def properties(_: object) -> Finding:
    """Up to order 3, the series must solve the Fokker–Planck equation and have the right start, both identically. The
    other properties, from the normalization to the Chapman–Kolmogorov equation, are tested at high precision.
    """
    results = [public.validate(_expansion(kind)) for kind in ("alpha", "beta")]
    values = {
        f"{each.name} of {result.kind}": "holds" if each.holds else "fails"
        for result in results
        for each in result.properties
    }
    return Finding(all(result.proved for result in results), values)


@claims.cross_check("centred", "The faster path for μ = 0 gives the same α and β as the general one.", evidence="exact")
def centred(_: object) -> Finding:
    """The exact coefficients from both paths are compared up to order 3."""

    def without_mu(kind: str, mu: int | None) -> list[Any]:
        records = public.coeffs(kind, ORDER, mu=mu, cache=False).to_json()["coefficients"]
        return [record for record in records if record["l"] == 0]

    same = {kind: without_mu(kind, 0) == without_mu(kind, None) for kind in ("alpha", "beta")}
    values = {kind: "equal" if equal else "different" for kind, equal in same.items()}
    return Finding(all(same.values()), values, summary=f"The α are {values['alpha']}, and the β are {values['beta']}.")
