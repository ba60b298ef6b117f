"""A formula on a box, in intervals that keep their two ends apart.

Unlike a ball, such an interval can start exactly at 0 or reach to infinity. So it shows that x² + √y ≥ 0 on a whole
quadrant. Each result is a pair of exact bounds, and proves the formula real and finite on the box.
"""

from collections.abc import Mapping
from functools import reduce

from flint import arb, fmpq

from vptcheck.formulas import values
from vptcheck.formulas.evaluation import evaluate
from vptcheck.formulas.functions import FUNCTIONS, apply, power
from vptcheck.formulas.tree import Formula
from vptcheck.numerics.precision import Undecided

Interval = tuple[arb, arb]

_INFINITY, _ZERO = arb.pos_inf(), arb()
_RISING = {
    "exp": (_ZERO, _INFINITY),
    "log": (-_INFINITY, _INFINITY),
    "sinh": (-_INFINITY, _INFINITY),
    "asinh": (-_INFINITY, _INFINITY),
    "tanh": (arb(-1), arb(1)),
    "erf": (arb(-1), arb(1)),
    "atan": (arb(-1.5708), arb(1.5708)),
}
"""With bounds on all their values."""


def around(value: fmpq | arb) -> Interval:
    if not values.is_real(value):
        raise Undecided("a value is not real")
    ball = values.ball(value)
    return (ball, ball) if ball.is_exact() else (ball.lower(), ball.upper())


def _hull(balls: list[arb]) -> Interval:
    ends = [end for ball in balls for end in around(ball)]
    return min(ends), max(ends)


def _sum(first: Interval, second: Interval) -> Interval:
    return around(first[0] + second[0])[0], around(first[1] + second[1])[1]


def _product(first: Interval, second: Interval) -> Interval:
    return _hull([_ZERO if a.is_zero() or b.is_zero() else a * b for a in first for b in second])


def _size(x: Interval) -> Interval:
    return (_ZERO, max(map(abs, x))) if x[0] < 0 < x[1] else _hull(list(map(abs, x)))


def _power(base: Interval, exponent: fmpq) -> Interval:
    is_whole = exponent.q == 1
    if (exponent < 0 and base[0] <= 0 <= base[1]) or (not is_whole and base[0] < 0):
        raise Undecided("a power may be infinite or complex")

    def at(end: arb) -> arb:
        if end.is_finite():
            return values.ball(power(end, exponent))
        return end if exponent > 0 else _ZERO

    return _hull(list(map(at, _size(base) if is_whole and exponent.p % 2 == 0 else base)))


def _rising(name: str, x: Interval) -> Interval:
    if name == "log" and not x[0] > 0:
        raise Undecided("a logarithm may be infinite or complex")
    least, most = _RISING[name]
    low = around(apply(name, [x[0]]))[0] if x[0].is_finite() else least
    high = around(apply(name, [x[1]]))[1] if x[1].is_finite() else most
    return max(low, least), min(high, most)


def interval(formula: Formula, box: Mapping[str, Interval]) -> Interval:
    """Return a lower and an upper bound on a formula over a box.

    >>> from vptcheck.formulas.tree import call, number, symbol
    >>> interval(call("Pow", symbol("x"), number(2)), {"x": (arb(-1), arb(2))})[0]
    0
    """
    operation, arguments, data = formula
    if operation == "symbol":
        return box[data]
    if operation == "Pow" and arguments[1].operation == "number":
        return _power(interval(arguments[0], box), arguments[1].data)
    if operation in ("Add", "Mul", "Abs", "Min", "Max", "sin", "cos", "cosh", *_RISING):
        try:
            parts = [interval(argument, box) for argument in arguments]
        except Undecided:
            if operation != "Abs":  # whose argument may be complex
                raise
        else:
            return _combined(operation, parts)
    balls = {name: values.span(*box[name]) for name in formula.variables & box.keys()}
    return around(evaluate(formula, {name: values.finite(ball) for name, ball in balls.items()}))


def _combined(operation: str, parts: list[Interval]) -> Interval:
    if operation in ("Add", "Mul"):
        return reduce(_sum if operation == "Add" else _product, parts)
    if operation in ("Min", "Max"):
        low, high = map(min if operation == "Min" else max, zip(*parts, strict=True))
        return low, high
    (x,) = parts
    if operation in _RISING:
        return _rising(operation, x)
    if operation == "Abs":
        return _size(x)
    if operation == "cosh":
        return _hull([end.cosh() if end.is_finite() else end for end in _size(x)])
    ball = values.span(*x)
    low, high = around(FUNCTIONS[operation].on_ball(values.complex_ball(ball)).real if ball.is_finite() else arb(0, 1))
    return max(low, arb(-1)), min(high, arb(1))
