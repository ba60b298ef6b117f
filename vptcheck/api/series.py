"""The options that `resum`, `singularities` and `converge` share: a series, its exponents, and how well it is known."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq

from vptcheck.core.errors import InputError, quoted
from vptcheck.core.files import PathLike
from vptcheck.dynamics.spectrum.rate_series import rate_series
from vptcheck.numerics.exact import MAX_DIGITS, Number, bounded_integer, exact, positive
from vptcheck.oscillator.series import energy_series
from vptcheck.reading import partial_sums, rounding
from vptcheck.reading.coefficients import Coefficients
from vptcheck.reading.numbers import Written
from vptcheck.reading.sources import as_text, in_rising_order, load
from vptcheck.stationary.boundary import Outlook, outlook
from vptcheck.stationary.series import gaussian_norm, weak_series
from vptcheck.vpt.series import Series

SeriesLike: TypeAlias = PathLike | Iterable[Number] | object

MAX_EXPONENT = 100
BUILT_IN_ORDER, MAX_BUILT_IN_ORDER = 40, 500


class BuiltIn(NamedTuple):
    title: str
    series: Callable[[int], Series]
    scale: Callable[[], arb] | None = None
    outlook: Callable[[fmpq, fmpq, int], Outlook] | None = None
    """What is known of plain VPT at a coupling, a γ and an order."""


BUILT_IN = {
    "normalization": BuiltIn("the normalization N(g)", weak_series, gaussian_norm, outlook),
    "quartic": BuiltIn("the ground state of p²/2 + x²/2 + g x⁴", energy_series),
    "sextic": BuiltIn("the ground state of p²/2 + x²/2 + g x⁶", partial(energy_series, M=3)),
    "rate": BuiltIn("the slowest rate λ₁ of the drift −γx − gx³, at D = 1", rate_series),
}


def built_in_named(series: SeriesLike) -> BuiltIn | None:
    """Return the built-in series of this name, if there is one. A file of that name comes first."""
    return BUILT_IN.get(series) if isinstance(series, str) and not os.path.isfile(series) else None


def checked_exponents(p: Number | None, q: Number | None) -> tuple[fmpq | None, fmpq | None]:
    p, q = None if p is None else exact(p, "p"), None if q is None else positive(q, "q")
    if abs(p or 0) > MAX_EXPONENT or not fmpq(1, MAX_EXPONENT) <= (q or 1) <= MAX_EXPONENT:
        raise InputError(f"past the limit: |p| ≤ {MAX_EXPONENT} and 1/{MAX_EXPONENT} ≤ q ≤ {MAX_EXPONENT}")
    return p, q


def _checked_precision(precision: str | int) -> str | int:
    if precision in rounding.PRECISIONS:
        return precision
    if not str(precision).isdigit():
        raise InputError(f"unknown precision {quoted(precision)}; choose auto, exact, written or a number of digits")
    return bounded_integer(precision, "precision", 1, MAX_DIGITS)


def require_terms(order: int, count: int) -> None:
    if order >= count:
        raise InputError(f"the order {order} needs {order + 1} coefficients, but there are {count}")


class RealTerms(NamedTuple):
    """Real terms, and a bound on the error of each."""

    terms: list[Written]
    bounds: tuple[fmpq, ...]


class Given(NamedTuple):
    """A series as far as it is used, of `term_count` terms in all. `reading` says how well they are known."""

    real: RealTerms
    imaginary: RealTerms | None
    term_count: int
    title: str
    first_terms: tuple[str, ...]
    reading: str
    warnings: tuple[str, ...]
    built_in: BuiltIn | None
    exponents: tuple[fmpq, fmpq] | None
    """p and q of a built-in series."""

    def only_real(self, command: str) -> RealTerms:
        if self.imaginary:
            raise InputError(f"{command} needs real terms; give the real and the imaginary parts as two series")
        return self.real


@dataclass
class Reading:
    """The options that say how a series is to be read."""

    precision: str | int = "auto"
    decimal: str | None = None
    highest_first: bool = False
    partial_sums: bool = False
    column: str | None = None

    def __post_init__(self) -> None:
        self.precision = _checked_precision(self.precision)
        self.column = None if self.column is None else str(self.column)

    def require_terms_as_they_are(self) -> None:
        if self.partial_sums or self.column is not None:
            raise InputError("a built-in series has no columns and no partial sums; leave out that option")

    def of(self, series: SeriesLike, order: int | None, usual_order: int) -> Given:
        """Read the series through `order`, or else as far as there are terms, up to `usual_order`."""
        built_in, exponents = built_in_named(series), None
        if built_in:
            self.require_terms_as_they_are()
            known = built_in.series(order or BUILT_IN_ORDER)
            found = Coefficients(list(map(Written, known.coefficients)), built_in.title, has_orders=True)
            exponents = known.p, known.q
        else:
            found = load(
                series, self.decimal, BUILT_IN, self.column, order + 1 if order and not self.highest_first else None
            )
        terms, title, warnings, _ = in_rising_order(found, self.highest_first)
        require_terms(order or 0, len(terms))
        used = terms[: 1 + (order or usual_order)]
        real, imaginary, reading, guesses = self._parts(used)
        if order is None and len(used) < len(terms):
            reading += f" Orders above {usual_order} are left out."
        if not self.partial_sums and partial_sums.look_like_partial_sums(terms):
            guesses += (partial_sums.HINT,)
        shown = real.terms[:5]
        if imaginary:
            shown = [a._replace(imaginary=b) for a, b in zip(shown, imaginary.terms, strict=False)]
        first = tuple(as_text(term, built_in.scale if built_in else None) for term in shown)
        return Given(
            real, imaginary, len(terms), str(title), first, reading, (*warnings, *guesses), built_in, exponents
        )

    def _parts(self, terms: list[Written]) -> tuple[RealTerms, RealTerms | None, str, tuple[str, ...]]:
        halves = [[term._replace(imaginary=None) for term in terms]]
        if any(term.imaginary and term.imaginary.value for term in terms):
            halves.append([term.imaginary or Written(fmpq()) for term in terms])
        # One writer rounded both parts of each number, so the rules see them side by side.
        side_by_side = [number for numbers in zip(*halves, strict=True) for number in numbers]
        bounds, reading, guesses = rounding.uncertainties(side_by_side, self.precision)
        parts = [RealTerms(half, bounds[i :: len(halves)]) for i, half in enumerate(halves)]
        if self.partial_sums:
            parts = [RealTerms(*partial_sums.differences(*part)) for part in parts]
            reading += " They are partial sums, and their differences are the terms."
        if len(parts) == 1:
            return parts[0], None, reading, guesses
        return parts[0], parts[1], f"Real and imaginary parts count apart. {reading}", guesses
