"""Arithmetic on written numbers. It stays rational where it can, goes over to balls where not, and carries errors.

A ValueError says what is wrong. Undecided asks for a higher precision.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpz

from vptcheck.numerics.exact import to_rational
from vptcheck.numerics.precision import Undecided
from vptcheck.reading.numbers import MAX_EXPONENT, MAX_LENGTH, Written

MAX_ARGUMENT = 5000
"""Of ζ, Γ and the factorial."""

_MOST_BITS = MAX_LENGTH * 10 // 3
_LARGEST = arb(10) ** MAX_EXPONENT
_TOO_LARGE = f"is past the limits of {MAX_LENGTH} digits and an exponent of ±{MAX_EXPONENT}"


class Operand(NamedTuple):
    """As `Written`, but the value may be a ball. `unit` and `stated` are 0 where there are none."""

    value: Any
    digits: int = 0
    unit: fmpq = fmpq()
    stated: fmpq = fmpq()

    @classmethod
    def of(cls, number: Written) -> "Operand":
        digits = 0 if number.unit is None else number.digits
        return cls(number.value, digits, number.unit or fmpq(), number.stated or fmpq())

    @property
    def rational(self) -> fmpq | None:
        """The value, if it is certainly exact. A decimal that is a multiple of a half counts."""
        is_sure = isinstance(self.value, fmpq) and not self.stated and (not self.unit or self.value.q <= 2)
        return self.value if is_sure else None

    @property
    def bits(self) -> int:
        return self.value.height_bits() if isinstance(self.value, fmpq) else 0


def _size(value: Any) -> fmpq:
    return abs(value) if isinstance(value, fmpq) else to_rational(value.abs_upper(), MAX_EXPONENT)


def _within_limits(number: Operand) -> Operand:
    size = abs(arb(number.value))
    if not size.is_finite():
        raise Undecided("is not a finite real number")
    heights = (number.bits, number.unit.height_bits(), number.stated.height_bits())
    if max(heights) > _MOST_BITS or size > _LARGEST or (size > 0 and size * _LARGEST < 1):
        raise ValueError(_TOO_LARGE)
    return number


def _fewest_digits(a: Operand, b: Operand) -> int:
    return min(filter(None, (a.digits, b.digits)), default=0)


def negated(a: Operand) -> Operand:
    return a._replace(value=-a.value)


def added(a: Operand, b: Operand) -> Operand:
    return _within_limits(Operand(a.value + b.value, _fewest_digits(a, b), a.unit + b.unit, a.stated + b.stated))


def multiplied(a: Operand, b: Operand) -> Operand:
    def spread(of_a: fmpq, of_b: fmpq) -> fmpq:
        return of_a * _size(b.value) + of_b * _size(a.value) + of_a * of_b if of_a or of_b else fmpq()

    unit, stated = spread(a.unit, b.unit), spread(a.stated, b.stated)
    if a.stated or b.stated:  # a stated error overrules the rounding, so it must hold that of the other factor
        stated += spread(fmpq() if a.stated else a.unit, fmpq() if b.stated else b.unit) / 2
    return _within_limits(Operand(a.value * b.value, _fewest_digits(a, b), unit, stated))


def uncertain(a: Operand, error: Operand) -> Operand:
    if error.value < 0:
        raise ValueError("has a negative error")
    return a._replace(stated=a.stated + _size(error.value))


def _through(function: Callable[[arb], arb], a: Operand, exact: fmpq | None = None) -> Operand:
    """Apply a function. `exact` is its value, if that is known to be rational."""

    def spread(error: fmpq) -> fmpq:
        if not error:
            return fmpq()
        change = function(arb(a.value) + arb(0, error)) - value
        if not change.is_finite():
            raise ValueError("is not finite and real over the whole error of a number in it")
        return _size(change)

    value = _within_limits(Operand(function(arb(a.value)) if exact is None else exact)).value
    return Operand(value, a.digits, 2 * spread(a.unit / 2), spread(a.stated))


def _exact_root(value: Any, degree: int) -> fmpq | None:
    if not isinstance(value, fmpq) or value < 0 or degree > 1000:
        return None
    root = fmpq(value.p.root(degree), value.q.root(degree))
    return root if root**degree == value else None


def raised(base: Operand, exponent: Operand) -> Operand:
    power = exponent.rational
    if base.value == 0 and exponent.value <= 0:
        raise ValueError("divides by zero, or holds 0^0")
    if base.value < 0 and (power is None or power.q != 1):
        raise ValueError("takes a root of a negative number, which is not real")
    if power is None:
        return exponential(multiplied(exponent, logarithm(base)))
    if abs(power) > _MOST_BITS or abs(power) * (base.bits - 1) > _MOST_BITS:
        raise ValueError(_TOO_LARGE)
    root = base.value if power.q == 1 else _exact_root(base.value, int(power.q))
    exact = root ** int(power.p) if isinstance(root, fmpq) else None
    return _through(lambda x: x ** arb(power), base, exact)


def divided(a: Operand, b: Operand) -> Operand:
    return multiplied(a, raised(b, Operand(fmpq(-1))))


def exponential(a: Operand) -> Operand:
    if abs(a.value) > 3 * MAX_EXPONENT:
        raise ValueError(_TOO_LARGE)
    return _through(arb.exp, a, fmpq(1) if a.rational == 0 else None)


def logarithm(a: Operand) -> Operand:
    if a.value <= 0:
        raise ValueError("takes the logarithm of a number that is not positive")
    return _through(arb.log, a, fmpq(0) if a.rational == 1 else None)


def _bounded(a: Operand) -> Operand:
    if not abs(a.value) + a.unit + a.stated <= MAX_ARGUMENT:
        raise ValueError(f"has an argument of ζ, Γ or ! past the limit of {MAX_ARGUMENT}")
    return a


def zeta(a: Operand) -> Operand:
    if a.value == 1:
        raise ValueError("holds ζ(1), which is infinite")
    return _through(arb.zeta, _bounded(a))


def gamma(a: Operand) -> Operand:
    whole = _bounded(a).rational
    if whole is None or whole.q != 1:
        return _through(arb.gamma, a)
    if whole <= 0:
        raise ValueError("holds a pole of Γ")
    return _through(arb.gamma, a, fmpq(fmpz.fac_ui(int(whole.p) - 1)))


def factorial(a: Operand) -> Operand:
    return gamma(added(a, Operand(fmpq(1))))


def root(a: Operand, degree: Operand) -> Operand:
    return raised(a, divided(Operand(fmpq(1)), degree))


UNARY: dict[str, Callable[[Operand], Operand]] = {
    "sqrt": lambda a: root(a, Operand(fmpq(2))),
    "cbrt": lambda a: root(a, Operand(fmpq(3))),
    "exp": exponential,
    "log": logarithm,
    "zeta": zeta,
    "gamma": gamma,
    "factorial": factorial,
}
BINARY: dict[str, Callable[[Operand, Operand], Operand]] = {"root": root, "quotient": divided, "uncertain": uncertain}
CONSTANTS: dict[str, Callable[[], arb]] = {
    "pi": arb.pi,
    "e": arb.const_e,
    "euler": arb.const_euler,
    "catalan": arb.const_catalan,
}
