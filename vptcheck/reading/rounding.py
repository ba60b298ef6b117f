"""How well each coefficient is known."""

from collections.abc import Sequence

from flint import arb, fmpq

from vptcheck.numerics.ball import Ball
from vptcheck.numerics.exact import Number, to_rational
from vptcheck.reading import numbers
from vptcheck.reading.numbers import Written

PRECISIONS = ("auto", "exact", "written")

_SHORT, _LONG, _DOUBLE = 3, 10, 15


def written(number: Number) -> Written:
    """A Python number as a file would hold it. A ValueError says what is wrong."""
    if isinstance(number, arb):
        value, radius = (to_rational(part, numbers.MAX_EXPONENT) for part in (number, number.rad()))
        return Written(value, stated=radius)
    if isinstance(number, Ball):
        return numbers.parse(str(number))._replace(stated=to_rational(number.upper - number.lower) / 2)
    if hasattr(number, "_mpf_") and not hasattr(number, "denominator"):
        value, bits = to_rational(number, numbers.MAX_EXPONENT), number._mpf_[3]
        return Written(value, stated=abs(value) / 2 ** (bits - 1) if bits > 40 else fmpq())
    if hasattr(number, "denominator"):
        return Written(to_rational(number))
    return numbers.parse(str(number).replace("−", "-"))


def _is_binary_fraction(term: Written) -> bool:
    denominator = int(term.value.q)
    return term.digits <= _DOUBLE and denominator & (denominator - 1) == 0 and (term.unit or 0) <= 1


def _came_from_a_double(term: Written) -> bool:
    if not fmpq(1, 10**300) < abs(term.value) < 10**300:
        return term.value == 0
    nearest = fmpq(*float(term.value).as_integer_ratio())
    return 2 * abs(nearest - term.value) <= term.unit


def _cut_by_a_spreadsheet(terms: Sequence[Written]) -> set[int]:
    """Long integers, if every one of them ends in zeros after its 15th digit."""
    long = {n: str(abs(t.value)) for n, t in enumerate(terms) if t.unit is None and t.digits > _DOUBLE + 1}
    return set(long) if len(long) > 2 and not any(text[_DOUBLE:].strip("0") for text in long.values()) else set()


def _automatic(terms: Sequence[Written]) -> list[fmpq]:
    bounds: list[fmpq] = []
    cut = _cut_by_a_spreadsheet(terms)
    last_long = max((n for n, term in enumerate(terms) if term.unit and term.digits >= _LONG), default=0)
    for n, term in enumerate(terms):
        is_short = term.digits <= _SHORT and (term.unit or 0) <= 1 and (n < last_long or not any(bounds))
        if term.stated is not None:
            bounds.append(term.stated)
        elif n in cut:
            bounds.append(fmpq(10) ** (term.digits - _DOUBLE))
        else:
            bounds.append(fmpq() if term.unit is None or is_short or _is_binary_fraction(term) else term.unit / 2)
    decimals = [n for n, term in enumerate(terms) if bounds[n] and term.unit and term.stated is None]
    if all(_came_from_a_double(terms[n]) for n in decimals):  # then digits past the 16th are noise
        for n in decimals:
            bounds[n] += abs(terms[n].value) / 2**52
    return bounds


def uncertainties(terms: Sequence[Written], precision: str | int) -> tuple[tuple[fmpq, ...], str]:
    """A bound on the error of each coefficient, and a sentence that states the rule."""
    if precision == "exact":
        return (fmpq(),) * len(terms), "Every coefficient is taken as exact, as asked."
    if isinstance(precision, int):
        bounds = [abs(term.value) * 5 / fmpq(10) ** precision for term in terms]
        return tuple(bounds), f"Every coefficient is taken as good to {precision} significant digits, as asked."
    if precision == "written":
        bounds = [(term.unit or fmpq()) / 2 if term.stated is None else term.stated for term in terms]
        return tuple(bounds), "Every decimal is taken as rounded in its last digit, as asked."
    bounds = _automatic(terms)
    rounded = sum(map(bool, bounds))
    if not rounded and all(term.unit is None for term in terms):
        return tuple(bounds), f"All {len(terms)} coefficients are exact."
    return tuple(bounds), (
        f"{rounded} of {len(terms)} coefficients are taken as rounded in their last digit; integers, fractions and "
        "short decimals such as 0.75 are taken as exact. --precision overrides this."
    )
