import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from flint import arb, fmpq

from vptcheck.core import files
from vptcheck.core.errors import InputError, one_of, quoted
from vptcheck.numerics.exact import (
    MAX_DIGITS,
    Number,
    bounded_integer,
    digit_count,
    exact,
    fraction,
    listed,
    non_negative,
    positive,
)
from vptcheck.oscillator.series import energy_series
from vptcheck.reading import rounding
from vptcheck.reading.coefficients import Coefficients
from vptcheck.reading.numbers import Written
from vptcheck.reading.sources import as_text, in_rising_order, load
from vptcheck.resummation.request import Request
from vptcheck.resummation.resummed import Resummation
from vptcheck.resummation.rules import RULES
from vptcheck.resummation.series import Series
from vptcheck.stationary.series import gaussian_norm, weak_series

MAX_ORDER, DEFAULT_MAX_ORDER, BUILT_IN_ORDER = 500, 150, 40
MAX_COUPLINGS, MAX_STRONG, MAX_EXPONENT = 100_000, 100, 100


class BuiltIn(NamedTuple):
    title: str
    series: Callable[[int], Series]
    scale: Callable[[], arb] | None = None


BUILT_IN = {
    "normalization": BuiltIn("the normalization N(g)", weak_series, gaussian_norm),
    "quartic": BuiltIn("the ground state of p²/2 + x²/2 + g x⁴", energy_series),
    "sextic": BuiltIn("the ground state of p²/2 + x²/2 + g x⁶", lambda order: energy_series(order, 3)),
}


def resum(
    series: files.PathLike | Iterable[Number] | object,
    p: Number | None = None,
    q: Number | None = None,
    g: Number | None = None,
    *,
    gamma: Number = 1,
    order: int | None = None,
    strong: int = 0,
    precision: str | int = "auto",
    decimal: str | None = None,
    highest_first: bool = False,
    rule: str = "smallest",
    digits: int = 30,
    out: files.PathLike | None = None,
) -> Resummation:
    """Sum Σ aₙ gⁿ γ^((p − qn)/2), which behaves as g^(p/q) Σ b_m (γ g^(−2/q))^m at large g.

    `series` is a file ("-" for standard input), the name of a built-in series, a list of coefficients, a dict or
    pandas Series of them by order, or a polynomial or series of SymPy, NumPy or flint. `highest_first` reverses a
    list. The result is the sum at each `g`, or else b₀; `strong` asks for that many b_m. `precision` says how well the
    coefficients are known: "auto", "exact", "written", or a number of digits. The error is an estimate.

    >>> result = resum("quartic", g=100, order=40)
    >>> result.value, result.converged
    (3.1313841649 ± 5.0e-9, True)
    """
    couplings = [] if g is None else listed(g)
    if g is not None and not 1 <= len(couplings) <= MAX_COUPLINGS:
        raise InputError(f"give between 1 and {MAX_COUPLINGS} couplings")
    couplings, gamma = [non_negative(value, "g") for value in couplings], exact(gamma, "gamma")
    if gamma <= 0 and 0 in couplings:
        raise InputError("g = 0 needs gamma > 0")
    strong = max(bounded_integer(strong, "strong", 0, MAX_STRONG), g is None)
    order = None if order is None else bounded_integer(order, "order", 1, MAX_ORDER)
    rule, digits = one_of(rule, "rule", RULES), digit_count(digits)
    if precision not in rounding.PRECISIONS:
        if not str(precision).isdigit():
            raise InputError(
                f"unknown precision {quoted(precision)}; choose auto, exact, written or a number of digits"
            )
        precision = bounded_integer(precision, "precision", 1, MAX_DIGITS)
    files.require_writable_folder(out)

    built_in = BUILT_IN.get(series) if isinstance(series, str) and not os.path.isfile(series) else None
    if built_in:
        known = built_in.series(order or BUILT_IN_ORDER)
        given = Coefficients([Written(a) for a in known.coefficients], built_in.title, has_orders=True)
        p, q = known.p if p is None else p, known.q if q is None else q
    else:
        given = load(series, decimal, BUILT_IN)
    terms, title, warnings, _ = in_rising_order(given, highest_first)
    p, q = _exponents(p, q)
    if gamma < 0 and q <= 2 and couplings:
        raise InputError("a negative gamma needs q > 2, or the variational parameter is not unique")
    if order is not None and order >= len(terms):
        raise InputError(f"the order {order} needs {order + 1} coefficients, but there are {len(terms)}")
    used = terms[: 1 + (order or DEFAULT_MAX_ORDER)]
    bounds, reading, doubts = rounding.uncertainties(used, precision)
    if order is None and len(used) < len(terms):
        reading += f" Orders above {DEFAULT_MAX_ORDER} are left out; --order takes more."

    scale = built_in.scale if built_in else None
    irrational = {n: term.enclose for n, term in enumerate(used) if term.enclose}
    request = Request(
        Series(tuple(term.value for term in used), p, q),
        irrational,
        bounds,
        scale or (lambda: arb(1)),
        gamma,
        rule,
        digits,
    )
    found = request.quantities(couplings, strong)
    sums, strongs = tuple(found[: len(couplings)]), tuple(found[len(couplings) :])
    shown = tuple(as_text(term, scale) for term in used[:5])
    result = Resummation(
        str(title), fraction(p), fraction(q), reading, sums, strongs, shown, len(terms), warnings + doubts
    )
    if out is not None:
        from vptcheck.report.resummation import write_resummation

        write_resummation(result, Path(out))
    return result


def _exponents(p: Number | None, q: Number | None) -> tuple[fmpq, fmpq]:
    if p is None or q is None:
        raise InputError("p and q are needed: the sum grows as g^(p/q), with corrections in powers of g^(-2/q)")
    p, q = exact(p, "p"), positive(q, "q")
    if abs(p) > MAX_EXPONENT or not fmpq(1, MAX_EXPONENT) <= q <= MAX_EXPONENT:
        raise InputError(f"past the limit: |p| ≤ {MAX_EXPONENT} and 1/{MAX_EXPONENT} ≤ q ≤ {MAX_EXPONENT}")
    return p, q
