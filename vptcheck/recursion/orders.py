"""Orders 1…N of either series, computed or read from the cache."""

from vptcheck.core.progress import track
from vptcheck.recursion import cache
from vptcheck.recursion.polynomials import OrderTerms
from vptcheck.recursion.recursions import RECURSIONS

MAX_CENTRED_ORDER = 30
_MAX_GENERAL_ORDER = {"alpha": 14, "beta": 16}

_FIRST_CACHED = 5  # lower orders are computed faster than a file is written


def max_order(kind: str, centred: bool) -> int:
    return MAX_CENTRED_ORDER if centred else _MAX_GENERAL_ORDER[kind]


def exact_orders(kind: str, order: int, centred: bool = False, use_cache: bool = False) -> list[OrderTerms]:
    """Return the exact coefficients through this order.

    The list holds order n at index n − 1. `centred` means μ = 0.
    """
    orders: list[OrderTerms] = []
    for n in track(range(1, order + 1), f"{kind} orders"):
        cached = use_cache and n >= _FIRST_CACHED
        found = cache.load(kind, centred, n) if cached else None
        if found is None:
            found = RECURSIONS[kind](orders, centred)
            if cached:
                cache.store(kind, centred, n, found)
        orders.append(found)
    return orders
