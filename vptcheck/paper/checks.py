"""The paper's symbols, and the ways of comparing that many claims share."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from vptcheck.toolkit import Finding, all_hold

D, g, kappa, sigma, t, delta, tau = sp.symbols("D g kappa sigma t delta tau", positive=True)
gamma = sp.Symbol("gamma", positive=True)
x, mu, x0 = sp.symbols("x mu x_0", real=True)
n, k, l, N = sp.symbols("n k l N", integer=True, nonnegative=True)
HALF = sp.Rational(1, 2)


def is_zero(expression: Any) -> bool | None:
    """True if SymPy reduces it to zero, False if it is not zero at a sample point, and otherwise None."""
    expression = sp.sympify(expression, strict=True)  # wraps a Python int; refuses text
    symbols = sorted(expression.free_symbols, key=str)
    point = {symbol: sp.Rational(3 + 2 * i, 17 + 3 * i) for i, symbol in enumerate(symbols)}
    sample = expression.evalf(30, subs=point)
    if sample.is_number and sample.is_finite and abs(sample) > 1e-20:
        return False
    if expression.is_rational_function():
        return bool(sp.cancel(expression) == 0)
    return True if sp.simplify(expression) == 0 else None


def _in_words(is_identity: bool | None) -> str:
    if is_identity is None:
        return "could not be decided"
    return "holds identically" if is_identity else "fails"


def identities(residuals: Mapping[str, Any]) -> Finding:
    """Holds if every named residual vanishes identically."""
    answers = {name: is_zero(residual) for name, residual in residuals.items()}
    return Finding(all_hold(answers.values()), {name: _in_words(answer) for name, answer in answers.items()})


def order_by_order(name: str, agreement: Iterable[tuple[int, bool | None]]) -> Finding:
    """Holds if every order agrees, and stops at the first that does not."""
    last = None
    for last, agrees in agreement:
        if not agrees:
            return Finding(agrees, {name: f"{'undecided' if agrees is None else 'fails'} at order {last}"})
    return Finding(True, {name: f"holds exactly to order {last}"})


def same_symbols(left: Iterable[Any], right: Iterable[Any]) -> Finding:
    """Holds if no variable stands on one side alone."""
    unmatched = sorted(map(str, set(left) ^ set(right)))
    return Finding(not unmatched, {"variables on one side alone": ", ".join(unmatched) or "none"})


def fokker_planck_residual(density: Any, drift: Any) -> Any:
    """Eq. (1), divided by the density."""
    return sp.expand_mul((density.diff(t) + (drift * density).diff(x) - D * density.diff(x, 2)) / density, deep=False)
