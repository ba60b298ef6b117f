"""Printed values as LaTeX, in lines short enough for a page."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import sympy as sp

_LINE = 150  # characters of LaTeX
_LONG = 210


class Entry(NamedTuple):
    text: str
    latex: tuple[str, ...]


def entries(printed: Mapping[str, Any] | None) -> list[Entry]:
    return [
        Entry(f"{name}: {value}", tuple(_lines(name, value)) if isinstance(value, sp.Basic) else ())
        for name, value in (printed or {}).items()
    ]


def _latex(expression: Any) -> str:
    return sp.latex(expression).replace(r"\limits", "")


def _lines(name: str, expression: Any) -> list[str]:
    whole = _latex(expression)
    if len(whole) > _LONG:
        if expression.is_Add:
            return _wrapped(name, expression)
        sums = [factor for factor in sp.Mul.make_args(expression) if factor.is_Add]
        if sums:
            longest, symbol = max(sums, key=sp.count_ops), sp.Symbol("Q")
            return [f"{name} = {_latex(expression / longest * symbol)}", *_wrapped("Q", longest)]
    return [f"{name} = {whole}"]


def _wrapped(name: str, total: Any) -> list[str]:
    first, *rest = map(_latex, total.as_ordered_terms())
    lines = [f"{name} = {first}"]
    for term in rest:
        if len(lines[-1]) + len(term) > _LINE:
            lines.append(r"\qquad")
        lines[-1] += f" {term}" if term.startswith("-") else f" + {term}"
    return lines
