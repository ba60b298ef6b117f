import os
from collections.abc import Callable, Iterable
from itertools import islice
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
from vptcheck.reading import coefficients, rounding, text
from vptcheck.reading.numbers import Written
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
    scale: Callable[[], arb] = lambda: arb(1)


BUILT_IN = {
    "normalization": BuiltIn("the normalization N(g)", weak_series, gaussian_norm),
    "quartic": BuiltIn("the ground state of p²/2 + x²/2 + g x⁴", energy_series),
    "sextic": BuiltIn("the ground state of p²/2 + x²/2 + g x⁶", lambda order: energy_series(order, 3)),
}


def resum(
    series: files.PathLike | Iterable[Number],
    p: Number | None = None,
    q: Number | None = None,
    g: Number | None = None,
    *,
    gamma: Number = 1,
    order: int | None = None,
    strong: int = 0,
    precision: str | int = "auto",
    decimal: str | None = None,
    rule: str = "smallest",
    digits: int = 30,
    out: files.PathLike | None = None,
) -> Resummation:
    """Sum Σ aₙ gⁿ γ^((p − qn)/2), which behaves as g^(p/q) Σ b_m (γ g^(−2/q))^m at large g.

    `series` is the coefficients, a file of them ("-" for standard input), or the name of a built-in series. The
    result is the sum at each `g`, or else b₀; `strong` asks for that many b_m. `precision` says how well the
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
        terms, title = [Written(a) for a in known.coefficients], built_in.title
        p, q = known.p if p is None else p, known.q if q is None else q
    else:
        terms, title = _terms(series, decimal)
    p, q = _exponents(p, q)
    if gamma < 0 and q <= 2 and couplings:
        raise InputError("a negative gamma needs q > 2, or the variational parameter is not unique")
    if order is not None and order >= len(terms):
        raise InputError(f"the order {order} needs {order + 1} coefficients, but there are {len(terms)}")
    used = terms[: 1 + (order or DEFAULT_MAX_ORDER)]
    bounds, reading = rounding.uncertainties(used, precision)
    if order is None and len(used) < len(terms):
        reading += f" Orders above {DEFAULT_MAX_ORDER} are left out; --order takes more."

    scale = built_in.scale if built_in else lambda: arb(1)
    request = Request(Series(tuple(term.value for term in used), p, q), bounds, scale, gamma, rule, digits)
    found = request.quantities(couplings, strong)
    sums, strongs = tuple(found[: len(couplings)]), tuple(found[len(couplings) :])
    result = Resummation(title, fraction(p), fraction(q), reading, sums, strongs)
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


def _terms(series: files.PathLike | Iterable[Number], decimal: str | None) -> tuple[list[Written], str]:
    if decimal is not None:
        one_of(decimal, "decimal mark", coefficients.DECIMAL_MARKS)
    if isinstance(series, str | os.PathLike):
        name = "standard input" if series == "-" else os.fspath(series)
        if series != "-" and not os.path.lexists(series):
            raise InputError(f"there is no file {quoted(name, 200)}; the built-in series are {', '.join(BUILT_IN)}")
        try:
            terms, title = coefficients.read(text.read_bytes(series), decimal)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        name = (title or os.path.basename(name))[:200]
    else:
        terms, name = [], "the given coefficients"
        for n, number in enumerate(islice(series, text.MAX_TERMS + 1)):
            try:
                terms.append(rounding.written(number))
            except ValueError as error:
                raise InputError(f"the coefficient of order {n}: {error}") from None
    if not 3 <= len(terms) <= text.MAX_TERMS:
        raise InputError(f"a series needs from 3 to {text.MAX_TERMS} coefficients, but this one has {len(terms)}")
    return terms, name
