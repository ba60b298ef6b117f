"""Numerators as JSON records, for the export and for the cache. Reading them evaluates nothing."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from vptcheck.recursion.polynomials import RING, Numerator, OrderTerms, denominator_power

FORMAT = 1

_TERM = re.compile(r"([-+])(\d*)\*?(E(?:\^(\d{1,3}))?)?\*?(t(?:\^(\d{1,3}))?)?\*?(u(?:\^(\d{1,3}))?)?|(.)", re.A | re.S)


def records(n: int, order: OrderTerms) -> Iterator[dict[str, Any]]:
    for (k, l), part in sorted(order.items()):
        power = denominator_power(n, k, l)
        yield {"n": n, "k": k, "l": l, "numerator": part.text, "scale": str(part.scale), "power": power}


def from_records(items: Iterable[Mapping[str, Any]]) -> OrderTerms:
    """Read one order. Anything malformed raises KeyError, TypeError or ValueError."""
    order = {}
    for item in items:
        index, scale = (item["k"], item["l"]), int(item["scale"])
        if scale < 1 or index in order or item["power"] != denominator_power(item["n"], *index):
            raise ValueError(f"the coefficient {index} is repeated, or its scale or power is wrong")
        order[index] = Numerator(RING.from_dict(_terms(item["numerator"])), scale)
    return order


def _terms(text: str) -> dict[tuple[int, int, int], int]:
    terms = {}
    for sign, digits, has_e, e, has_t, b, has_u, j, _ in _TERM.findall(text if text[:1] == "-" else "+" + text):
        exponents = (int(e or bool(has_e)), int(b or bool(has_t)), int(j or bool(has_u)))
        if not (digits or has_e or has_t or has_u) or exponents in terms:
            raise ValueError("a numerator is not an expanded polynomial in E, t and u")
        terms[exponents] = int(sign + (digits or "1"))
    return terms
