"""Polynomials whose coefficients are real or complex balls."""

from collections.abc import Iterable
from itertools import accumulate
from operator import mul
from typing import Any

from flint import acb, acb_poly, arb, arb_poly

AnyPoly = Any
"""An arb_poly, or an acb_poly."""


def polynomial(coefficients: Iterable[Any]) -> AnyPoly:
    """Return a complex polynomial if any coefficient is complex, and else a real one."""
    listed = list(coefficients)
    return (acb_poly if any(isinstance(each, acb) for each in listed) else arb_poly)(listed)


def powers(x: Any, count: int, factor: Any = 1) -> list[Any]:
    """Return `factor` times x⁰ to x^(count − 1)."""
    return list(accumulate([x] * (count - 1), mul, initial=arb(1) * factor))
