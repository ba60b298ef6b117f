"""Beyond the paper: the theorems of docs/proofs.md. Each check is the finite part of one proof."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import sympy as sp
from flint import arb, fmpq

from vptcheck.numerics.ball import Ball
from vptcheck.numerics.exact import to_rational
from vptcheck.numerics.precision import refine
from vptcheck.paper.stationary.study import DIGITS, StationaryStudy
from vptcheck.stationary import error_bound
from vptcheck.stationary.error_bound import DEEP, NEAR, SWEPT_ORDERS, HalfPlane
from vptcheck.stationary.singularities import zero_of_integral
from vptcheck.stationary.zero_free import floor_outside, zero_count
from vptcheck.toolkit import Claims, Finding, Limit, below, judged

claims = Claims("stationary")

_K, _Y = sp.symbols("K y", positive=True)
_DEPTH = fmpq(7, 2)
_WRITTEN_OUT = "The page Proofs of the manual has the whole argument."


def _enclosed(compute: Callable[[], arb], digits: int = 6) -> Ball:
    return refine(lambda: Ball.rounded(compute(), digits), digits, 60)


@cache
def nearest_zero() -> tuple[Ball, Ball]:
    """Return the real and the imaginary part of z₀."""
    return _enclosed(lambda: zero_of_integral(0).real, DIGITS), _enclosed(lambda: zero_of_integral(0).imag, DIGITS)


@cache
def is_proved(plane: HalfPlane) -> bool:
    return refine(plane.holds, DIGITS)


@cache
def _zeros_near() -> int:
    return refine(lambda: zero_count(_DEPTH), DIGITS)


def theorem_4_is_proved(study: StationaryStudy) -> bool:
    """Return whether the computations behind Theorem 4 succeed.

    The theorem needs none of its own, but rests on those of the other three.
    """
    checks = (claim.check(study, **claim.asserted) for claim in claims.declared.values())
    return all(finding.holds for finding in checks)


@claims.finding(
    "zero-free",
    "The integral Z(z) = ∫ exp(−zx²/2 − x⁴/4) dx has exactly two zeros with Re z ≥ −3.5. They are z₀ = −2.98519 + "
    "3.20609 i and its complex conjugate.",
    asserted={"count": 2},
    evidence="enclosure",
    remark="Up to a factor, N(g) is 1/Z at z = γ/√(gD). So these zeros are poles of N(g), and they decide how fast "
    f"and where VPT converges. {_WRITTEN_OUT}",
)
def zero_free(_: object, count: int) -> Finding:
    """Outside a rectangle, Z is proved to be too close to its Gaussian approximation to vanish. Inside, the zeros are
    counted by the argument principle in interval arithmetic, and z₀ is enclosed by Newton's method.
    """
    found = _zeros_near()
    real, imaginary = nearest_zero()
    values = {
        "zeros with Re z ≥ −3.5": found,
        "Re z₀": real,
        "Im z₀": imaginary,
        "lower bound outside the rectangle": _enclosed(lambda: floor_outside(_DEPTH)),
    }
    is_among_them = real.lower > -Fraction(str(_DEPTH)) and imaginary.lower > 0
    summary = f"The count gives {found} zeros, and z₀ = {real} + {imaginary} i."
    return Finding(found == count and is_among_them, values, summary=summary)


@claims.finding(
    "every-order",
    "With the explicit choice κ₀ = √N + 1, the relative error of b₀ is at most 400·10^(−1.2√N) at every order N ≥ 1. "
    "The same bound holds for N(g) at every g, if γ ≥ 0. If γ < 0, the bound is 80000 κ₀ exp(−η(√N − 1))/√η, as long "
    "as η = 2.985 + γ/√(gD) is positive.",
    asserted={"constant": 400, "slope": "1.2", "double_well": 80_000},
    evidence="enclosure",
    remark="At finite g, κ is the positive solution of κ(κ − γ) = gDκ₀². If the barrier is higher than the boundary "
    f"of convergence, the same approximations are proved to diverge. {_WRITTEN_OUT}",
)
def every_order(_: object, constant: int, slope: str, double_well: int) -> Finding:
    """The proof writes the error as a Cauchy integral, and bounds it with lower bounds on the normalization integral.
    The check proves those lower bounds in interval arithmetic. It then computes the constants that the proof gives,
    which must not exceed the stated ones.
    """
    if refine(lambda: error_bound.explicit_constant(to_rational(slope)), DIGITS) is None:
        return Finding(None, {"slope": "steeper than this proof can give"})
    values = {
        "constant for γ ≥ 0": _enclosed(lambda: error_bound.explicit_constant(to_rational(slope))),
        "constant for γ < 0": _enclosed(lambda: error_bound.double_well_constant(DEEP)),
        "constant of the cut": _enclosed(error_bound.cut_constant),
        "bound at order 1000": _enclosed(lambda: error_bound.explicit_bound(1000, fmpq(), NEAR)),
    }
    return judged(
        values,
        below(
            "constant that the proof gives for γ ≥ 0",
            values["constant for γ ≥ 0"],
            Limit(constant, "the constant in the statement"),
        ),
        below(
            "constant that the proof gives for γ < 0",
            values["constant for γ < 0"],
            Limit(double_well, "the constant in the statement"),
        ),
        provided=is_proved(NEAR) and is_proved(DEEP),
    )


@claims.finding(
    "smallest-zero-every-order",
    "The smallest zero of the first and second derivative, which Sec. III.C chooses, exists at every order N ≥ 1. It "
    "gives b₀ with a relative error of at most 2500·10^(−√N).",
    asserted={"constant": 2500, "slope": "1"},
    evidence="enclosure",
    remark=f"So the convergence that the paper observes up to order 120 goes on for ever. {_WRITTEN_OUT}",
)
def smallest_zero(study: StationaryStudy, constant: int, slope: str) -> Finding:
    """Up to order 300, each error is enclosed and compared with the bound. For all higher orders, the proof bounds the
    error by a Cauchy integral, and the check computes the constant that this gives.
    """
    rate = to_rational(slope)
    first = SWEPT_ORDERS + 1
    if refine(lambda: error_bound.smallest_zero_constant(rate), DIGITS, 60) is None:
        return Finding(None, {"slope": "steeper than this proof can give"})
    rows = study.explained.orders

    def swept() -> arb:
        return max((abs(row.error.to_flint()) * arb(10) ** (rate * arb(row.order).sqrt())).upper() for row in rows)

    constants = {
        f"constant up to order {SWEPT_ORDERS}": _enclosed(swept),
        "constant beyond": _enclosed(lambda: error_bound.smallest_zero_constant(rate)),
    }
    steps = {
        f"bound at an early zero, order {first}": _enclosed(lambda: error_bound.bound_at_an_early_zero(first)),
        f"cut over circle at small κ₀, order {first}": _enclosed(lambda: error_bound.cut_over_circle(first)),
        "least error at κ₀ = 4N + 2": _enclosed(error_bound.far_error),
    }
    up_to, beyond = constants.values()
    stated = Limit(constant, "the constant in the statement")
    return judged(
        constants | steps,
        below(f"constant that the orders up to {SWEPT_ORDERS} need", up_to, stated),
        below("constant that the proof gives for all higher orders", beyond, stated),
        provided=is_proved(NEAR) and [row.order for row in rows] == list(range(1, first)),
    )


@claims.inequality(
    "proof-inequalities",
    "Four elementary inequalities, on which the proof of the bound at the smallest zero rests, hold on their whole "
    "ranges.",
    where={_K: (6, sp.oo), _Y: (12, sp.oo)},
    source="beyond",
    asserted={"factor": 37},
    remark="The first two compare the two parts of the Cauchy integral, and the last two end the proof of Lemma 4. "
    f"{_WRITTEN_OUT}",
)
def proof_inequalities(_: object, factor: int) -> list[Any]:
    """Each inequality is proved piece by piece in interval arithmetic, and out to infinity by an expansion with a
    bounded remainder.
    """
    reach = 10 * sp.sqrt(4 * _K**2 + 9)
    return [
        reach / _K**2 < factor,
        2 * reach**2 * 25 / (16 * _K**4) < factor,
        5 * _Y**2 * sp.exp(-(_Y**2) / 2) < sp.Rational(1, 10**28),
        _Y**2 / 4 - 3 * _Y + sp.Rational(59, 10) >= _Y**2 / 25,
    ]
