"""The paper's symbols, and the ways of comparing that many claims share."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from vptcheck.formulas.equality import is_zero
from vptcheck.toolkit import Finding, all_hold

D, g, kappa, sigma, t, delta, tau = sp.symbols("D g kappa sigma t delta tau", positive=True)
gamma = sp.Symbol("gamma", positive=True)
x, mu, x0 = sp.symbols("x mu x_0", real=True)
n, k, l, N = sp.symbols("n k l N", integer=True, nonnegative=True)
HALF = sp.Rational(1, 2)


def _in_words(is_identity: bool | None) -> str:
    if is_identity is None:
        return "could not be decided"
    return "holds identically" if is_identity else "fails"


def identities(residuals: Mapping[str, Any]) -> Finding:
    """Return a finding that holds if every named residual vanishes identically."""
    answers = {name: is_zero(residual) for name, residual in residuals.items()}
    return Finding(all_hold(answers.values()), {name: _in_words(answer) for name, answer in answers.items()})


def order_by_order(name: str, agreement: Iterable[tuple[int, bool | None]]) -> Finding:
    """Return a finding that holds if every order agrees, and stops at the first that does not."""
    last = None
    for last, agrees in agreement:
        if not agrees:
            return Finding(agrees, {name: f"{'undecided' if agrees is None else 'fails'} at order {last}"})
    if last is None:
        return Finding(None, {name: "no order was tested"})
    return Finding(True, {name: f"holds exactly to order {last}"})


def same_symbols(left: Iterable[Any], right: Iterable[Any]) -> Finding:
    """Return a finding that holds if no variable stands on one side alone."""
    unmatched = sorted(map(str, set(left) ^ set(right)))
    return Finding(not unmatched, {"variables on one side alone": ", ".join(unmatched) or "none"})


def fokker_planck_residual(density: Any, drift: Any) -> Any:
    """Return Eq. (1), divided by the density."""
    return sp.expand_mul((density.diff(t) + (drift * density).diff(x) - D * density.diff(x, 2)) / density, deep=False)
