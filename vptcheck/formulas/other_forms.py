"""Functions near their singular points and at infinity, rewritten in functions that can be expanded there.

THETA stands for an unknown number between 0 and 1. It bounds the remainder of an asymptotic series that envelops its
function: for x > 0 the remainder has the sign of the first term that is left out, and is no larger. For ln Γ and ψ see
the DLMF, §5.11(ii), in docs/bibliography.md. For erfc and Eₙ it follows from repeated integration by parts.
"""

from collections.abc import Callable
from typing import Any

import sympy as sp

THETA = sp.Dummy("theta")
_HALF = sp.S.Half


def _enveloping(term: Callable[[int], Any], count: int) -> Any:
    return sp.Add(*map(term, range(count))) + THETA * term(count)


def _log_gamma(x: Any, count: int) -> Any:
    tail = _enveloping(lambda k: sp.bernoulli(2 * k + 2) / ((2 * k + 2) * (2 * k + 1) * x ** (2 * k + 1)), count)
    return (x - _HALF) * sp.log(x) - x + sp.log(2 * sp.pi) / 2 + tail


def _polygamma(x: Any, count: int, order: Any) -> Any:
    """Return an asymptotic form of a polygamma function.

    Binet's integral gives every derivative of ln Γ an enveloping series: that of ln Γ, term by term.
    """
    return _log_gamma(x, count).diff(x, order + 1) if order.is_Integer and order >= 0 else None


def _erfc(x: Any, count: int) -> Any:
    return (
        sp.exp(-(x**2)) / sp.sqrt(sp.pi) * _enveloping(lambda k: (-1) ** k * sp.rf(_HALF, k) / x ** (2 * k + 1), count)
    )


def _expint(x: Any, count: int, order: Any) -> Any:
    if not order + count >= 0:
        return None
    return sp.exp(-x) * _enveloping(lambda k: (-1) ** k * sp.rf(order, k) / x ** (k + 1), count)


def _e1(x: Any) -> Any:
    return -sp.EulerGamma - sp.log(x) + x * sp.hyper((1, 1), (2, 2), -x)


def _by_exponentials(function: Any) -> Callable[..., Any]:
    return lambda x, _: function(x).rewrite(sp.exp)


def _negated(function: Any) -> Callable[[Any], Any]:
    return lambda x: -function(x)


_BY_LOGARITHMS: dict[str, Callable[..., Any]] = {
    "asinh": lambda x, _: sp.log(x + sp.sqrt(x**2 + 1)),
    "acosh": lambda x, _: sp.log(x + sp.sqrt(x**2 - 1)),
}

AT_INFINITY: dict[str, Callable[..., Any]] = {
    **_BY_LOGARITHMS,
    **{function.__name__: _by_exponentials(function) for function in (sp.sinh, sp.cosh, sp.tanh)},
    "sin": lambda x, _: 2 * THETA - 1,
    "cos": lambda x, _: 2 * THETA - 1,
    "sinc": lambda x, _: (2 * THETA - 1) / x,
    "floor": lambda x, _: x - THETA,
    "ceiling": lambda x, _: x + THETA,
    "atan": lambda x, _: sp.pi / 2 - sp.atan(1 / x),
    "loggamma": _log_gamma,
    "gamma": lambda x, _: sp.exp(sp.loggamma(x)),
    "polygamma": _polygamma,
    "erfc": _erfc,
    "erf": lambda x, _: 1 - sp.erfc(x),
    "expint": _expint,
    "uppergamma": lambda x, count, a: x**a * (_expint(x, count, 1 - a) or sp.nan),
    "lowergamma": lambda x, _, a: sp.gamma(a) - sp.uppergamma(a, x),
}
"""Each gets a symbol x > 0, a number of terms, and the parameters."""

AT_MINUS_INFINITY: dict[str, Callable[[Any], Any]] = {
    **{even.__name__: even for even in (sp.cos, sp.sinc, sp.cosh)},
    **{odd.__name__: _negated(odd) for odd in (sp.sin, sp.sinh, sp.tanh, sp.atan, sp.asinh, sp.erf)},
    "erfc": lambda x: 2 - sp.erfc(x),
    "floor": _negated(sp.ceiling),
    "ceiling": _negated(sp.floor),
    "Ei": lambda x: -sp.expint(1, x),
}
"""The function at −x."""


AT_A_SINGULAR_POINT: dict[str, Callable[..., Any]] = {
    **_BY_LOGARITHMS,
    "tan": lambda x, _: sp.Mul(sp.sin(x), 1 / sp.cos(x), evaluate=False),
    "sinc": lambda x, _: sp.sin(x) / x,
    "asin": lambda x, _: 2 * sp.atan(x / (1 + sp.sqrt(1 - x**2))),
    "acos": lambda x, _: sp.pi / 2 - sp.asin(x),
    "atanh": lambda x, _: (sp.log(1 + x) - sp.log(1 - x)) / 2,
    "gamma": lambda x, _: sp.gamma(x + 1) / x,
    "expint": lambda x, _, order: _e1(x) if order == 1 else None,
    "loggamma": lambda x, _: sp.loggamma(x + 1) - sp.log(x),
    "polygamma": lambda x, _, order: sp.polygamma(order, x + 1) - (1 / x).diff(x, order),
}
