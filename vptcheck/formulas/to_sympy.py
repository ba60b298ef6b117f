"""A formula of smooth functions as a SymPy expression. It is built node by node, so no text is evaluated."""

from typing import Any

import sympy as sp

from vptcheck.formulas.from_sympy import rational
from vptcheck.formulas.tree import Formula

_CONSTANTS = {"Pi": sp.pi, "Exp1": sp.E, "EulerGamma": sp.EulerGamma, "Catalan": sp.Catalan}
_LARGEST_POWER = 1000


def to_sympy(formula: Formula, variable: Any) -> Any:
    """Convert a formula to SymPy.

    Its one symbol becomes `variable`. It raises ValueError for what SymPy lacks, or would take too long over.
    """
    operation, arguments, data = formula
    if operation in ("number", "symbol"):
        return variable if operation == "symbol" else rational(data)
    parts = [to_sympy(argument, variable) for argument in arguments]
    if operation == "Pow" and parts[1].is_Rational and abs(parts[1]) > _LARGEST_POWER:
        raise ValueError(f"a power is past the limit of {_LARGEST_POWER}")
    if operation not in _CONSTANTS and not hasattr(sp, operation):
        raise ValueError(f"the formula holds a {operation} number or function, which has no exact form")
    return _CONSTANTS.get(operation) or getattr(sp, operation)(*parts)
