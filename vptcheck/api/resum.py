import math
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from flint import arb, fmpq

from vptcheck.core import files
from vptcheck.core.errors import InputError, NoResultError, one_of, quoted
from vptcheck.dynamics.rate_series import rate_series
from vptcheck.numerics.exact import (
    MAX_DIGITS,
    Number,
    bounded_integer,
    complex_parts,
    digit_count,
    exact,
    fraction,
    listed,
    positive,
)
from vptcheck.oscillator.series import energy_series
from vptcheck.reading import rounding
from vptcheck.reading.coefficients import Coefficients
from vptcheck.reading.numbers import Written
from vptcheck.reading.sources import as_text, in_rising_order, load
from vptcheck.resummation.request import Request
from vptcheck.resummation.resummed import FoundExponents, Quantity, Resummation
from vptcheck.resummation.rules import RULES
from vptcheck.resummation.series import Series
from vptcheck.resummation.shape import known_length
from vptcheck.resummation.targets import Coupling
from vptcheck.resummation.verdict import METHODS
from vptcheck.stationary.series import gaussian_norm, weak_series

MAX_ORDER, DEFAULT_MAX_ORDER, BUILT_IN_ORDER = 500, 150, 40
MAX_COUPLINGS, MAX_STRONG, MAX_EXPONENT = 100_000, 100, 100
_LEAST_Q = fmpq(2_000_001, 1_000_000)  # for a negative gamma


class BuiltIn(NamedTuple):
    title: str
    series: Callable[[int], Series]
    scale: Callable[[], arb] | None = None


BUILT_IN = {
    "normalization": BuiltIn("the normalization N(g)", weak_series, gaussian_norm),
    "quartic": BuiltIn("the ground state of p²/2 + x²/2 + g x⁴", energy_series),
    "sextic": BuiltIn("the ground state of p²/2 + x²/2 + g x⁶", lambda order: energy_series(order, 3)),
    "rate": BuiltIn("the slowest rate λ₁ of the drift −γx − gx³, at D = 1", rate_series),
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
    method: str = "auto",
    rule: str | None = None,
    digits: int = 30,
    out: files.PathLike | None = None,
) -> Resummation:
    """Sum Σ aₙ gⁿ γ^((p − qn)/2), which behaves as g^(p/q) Σ b_m (γ g^(−2/q))^m at large g.

    `series` is a file ("-" for standard input), the name of a built-in series, a list of coefficients, a dict or
    pandas Series of them by order, or a polynomial or series of SymPy, NumPy or flint. `highest_first` reverses a
    list. `p` and `q` are found from the terms if they are left out. The result is the sum at each `g`, which may be
    negative or complex, or else b₀; `strong` asks for that many b_m. `precision` says how well the coefficients are
    known: "auto", "exact", "written", or a number of digits. `method` is "pade" for Padé in w, "vpt", or "auto" for
    the one with the smaller error; a `rule` for VPT's zero implies "vpt". The error is an estimate.

    >>> result = resum("quartic", g=100, order=40)
    >>> result.value, result.converged, result.method
    (3.131384164937544 ± 5.0e-14, True, 'pade')
    """
    couplings = [] if g is None else listed(g)
    if g is not None and not 1 <= len(couplings) <= MAX_COUPLINGS:
        raise InputError(f"give between 1 and {MAX_COUPLINGS} couplings")
    couplings, gamma = [Coupling(*complex_parts(value, "g")) for value in couplings], exact(gamma, "gamma")
    if gamma <= 0 and Coupling(fmpq()) in couplings:
        raise InputError("g = 0 needs gamma > 0")
    strong = bounded_integer(strong, "strong", 0, MAX_STRONG)
    if g is None and strong == 0:
        strong = 1  # with no coupling, b₀ is the result
    order = None if order is None else bounded_integer(order, "order", 1, MAX_ORDER)
    method, digits = _method(method, rule, couplings), digit_count(digits)
    rule = one_of("smallest" if rule is None else rule, "rule", RULES)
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
    if gamma != 1 and (p is None or q is None):
        raise InputError("gamma scales the terms by p and q, which the series fixes only up to a multiple; give both")
    if gamma < 0 and couplings and q < _LEAST_Q:
        raise InputError("a negative gamma needs q > 2 by at least 1e-6, or the variational parameter is not unique")
    if order is not None and order >= len(terms):
        raise InputError(f"the order {order} needs {order + 1} coefficients, but there are {len(terms)}")
    used = terms[: 1 + (order or DEFAULT_MAX_ORDER)]
    bounds, reading, doubts = rounding.uncertainties(used, precision)
    if order is None and len(used) < len(terms):
        reading += f" Orders above {DEFAULT_MAX_ORDER} are left out; --order takes more."

    scale = built_in.scale if built_in else None
    values = tuple(term.value for term in used)
    if not any(values):
        raise NoResultError("every coefficient is 0, so no order has a zero and there is nothing to sum")
    request = Request(
        coefficients=values,
        known=known_length(values, None if p is None or q is None else p / q),
        irrational={n: term.enclose for n, term in enumerate(used) if term.enclose},
        uncertainties=bounds,
        scale=scale or (lambda: arb(1)),
        p=p,
        q=q,
        gamma=gamma,
        method=method,
        rule=rule,
        digits=digits,
    )
    strong = _possible(request, couplings, strong)
    found = request.quantities(couplings, strong)
    result = Resummation(
        title=str(title),
        p=fraction(request.exponents[0]),
        q=fraction(request.exponents[1]),
        reading=reading,
        couplings=tuple(found[: len(couplings)]),
        strong=tuple(found[len(couplings) :]),
        terms=tuple(as_text(term, scale) for term in used[:5]),
        term_count=len(terms),
        warnings=(*warnings, *doubts, *_warnings(request, found)),
        found=_found(request),
    )
    if out is not None:
        from vptcheck.report.resummation import write_resummation

        write_resummation(result, Path(out))
    return result


def _method(method: str, rule: str | None, couplings: list[Coupling]) -> str:
    if one_of(method, "method", METHODS) == "pade" and rule is not None:
        raise InputError("the method pade picks no zero, so leave out the rule")
    method = method if rule is None else "vpt"
    if method == "vpt" and not all(g.is_positive for g in couplings):
        raise InputError("VPT needs a real g that is not negative; leave out the method and the rule")
    return method


def _exponents(p: Number | None, q: Number | None) -> tuple[fmpq | None, fmpq | None]:
    p, q = None if p is None else exact(p, "p"), None if q is None else positive(q, "q")
    if abs(p or 0) > MAX_EXPONENT or not fmpq(1, MAX_EXPONENT) <= (q or 1) <= MAX_EXPONENT:
        raise InputError(f"past the limit: |p| ≤ {MAX_EXPONENT} and 1/{MAX_EXPONENT} ≤ q ≤ {MAX_EXPONENT}")
    return p, q


def _possible(request: Request, couplings: list[Coupling], strong: int) -> int:
    """How many strong-coupling coefficients are to be had."""
    if not request.assessment.are_stand_ins:
        return strong
    if not couplings:
        raise NoResultError(f"{request.assessment.objection}. So there is no b₀; give p and q, or a finite g")
    return 0


def _found(request: Request) -> FoundExponents | None:
    found = request.assessment.found
    if found is None:
        return None
    p_error = 0 if found.p == request.p else float(found.p_error) + math.ulp(float(found.p))
    q_error = 0 if found.q == request.q else float(found.q_error) + math.ulp(float(found.q))
    return FoundExponents(float(found.p), float(found.q), p_error, q_error)


def _warnings(request: Request, found: list[Quantity]) -> Iterator[str]:
    about = request.assessment
    if about.are_stand_ins:
        yield f"{about.objection}. The p and q shown only shape the map, and there is no b₀"
    elif about.objection:
        yield f"{about.objection}. The error is widened; leave out p and q to have them found"
    if request.known < len(request.coefficients) - 1 and request.method != "vpt":
        yield "the zeros at the end were taken as padding, and not as terms; for a polynomial, give p/q as its degree"
    if any(each.imaginary and each.g and each.g > 0 and not each.g_imaginary for each in found):
        yield "the terms have one sign, so a cut lies on the positive axis; the value is that at g + i0"
