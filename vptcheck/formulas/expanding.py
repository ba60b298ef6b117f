"""The expansion of a SymPy expression on one side of a point, or towards infinity."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import Any, NamedTuple, TypeVar

import sympy as sp
from flint import arb, fmpq

from vptcheck.formulas import other_forms, values
from vptcheck.formulas.constants import exact_sign, real_ball
from vptcheck.formulas.evaluation import taylor
from vptcheck.formulas.expansions import Arithmetic, AsymptoticSeries, TooShort, constant, exponent_of, somewhere_in
from vptcheck.formulas.from_sympy import IN_OTHER_FUNCTIONS, from_sympy, lacking, name_of
from vptcheck.formulas.piecewise import RELATIONS
from vptcheck.formulas.scales import LOG, ONE, NoExpansion, Scale, T
from vptcheck.formulas.tree import Formula
from vptcheck.numerics.precision import Undecided, flint_context

R = TypeVar("R")

_LENGTHS = (3, 6, 12, 20)
_HALVINGS = (2, 3, 4, 6, 8, 12, 16, 24, 40, 80, 200, 1000)
_BITS = 256
_MOST_REWRITINGS = 40
_Z, _POSITIVE = sp.Dummy("z", real=True), sp.Dummy("x", positive=True)


class Approach(NamedTuple):
    """x = place + side · t, or x = ±1/t if the place is ±∞."""

    variable: Any
    place: Any
    side: int = 1

    def at(self, t: Any) -> Any:
        return sp.sign(self.place) / t if self.place.is_infinite else self.place + self.side * t

    def as_sympy(self, scale: Scale) -> Any:
        """Return a scale as an expression in the variable."""
        x = self.variable
        if self.place.is_infinite:
            return scale.as_sympy(1 / (sp.sign(self.place) * x), sp.log(sp.sign(self.place) * x))
        return scale.as_sympy(self.side * (x - self.place), -sp.log(self.side * (x - self.place)))


def near(approach: Approach, use: Callable[["Expander"], R], shortest: int = 0) -> R | None:
    """Return what `use` makes of an expander, with more terms or a smaller h as it needs them; None if it fails."""
    lengths, halvings = iter(_LENGTHS[shortest:]), iter(_HALVINGS)
    hidden_by: list[object] = []
    with suppress(NoExpansion, StopIteration):
        length, halved = next(lengths), next(halvings)
        while True:
            try:
                with flint_context(prec=_BITS + 2 * halved):
                    return use(Expander.of(approach, Arithmetic(fmpq(1, 2**halved), length)))
            except TooShort as short:
                if short.args in hidden_by:  # more terms did not help, as for sin x at infinity
                    break
                hidden_by.append(short.args)
                length = next(lengths)
            except Undecided:
                halved = next(halvings)
    return None


@dataclass
class Expander:
    """Expands expressions. That it succeeds proves them real and finite for 0 < t ≤ h."""

    arithmetic: Arithmetic
    known: dict[Any, AsymptoticSeries]
    depth: int = 0

    @classmethod
    def of(cls, approach: Approach, arithmetic: Arithmetic) -> "Expander":
        variable, place, side = approach
        if place.is_infinite:
            return cls(arithmetic, {variable: AsymptoticSeries(((T.to_the(-1), sp.sign(place)),))})
        return cls(arithmetic, {variable: arithmetic.sum(constant(place), AsymptoticSeries(((T, sp.Integer(side)),)))})

    @property
    def h(self) -> fmpq:
        return self.arithmetic.h

    def __call__(self, expression: Any) -> AsymptoticSeries:
        if expression not in self.known:
            self.known[expression] = self._expanded(expression)
        return self.known[expression]

    def _rewritten(self, form: Any, known: Mapping[Any, AsymptoticSeries]) -> AsymptoticSeries:
        if form is None or self.depth > _MOST_REWRITINGS:
            raise NoExpansion
        unknown = {other_forms.THETA: somewhere_in(values.span(0, 1))}
        return Expander(self.arithmetic, {**known, **unknown}, self.depth + 1)(form)

    def _expanded(self, expression: Any) -> AsymptoticSeries:
        """Expand the top operation of an expression, from the expansions of its arguments."""
        name, arguments = type(expression).__name__, expression.args
        if not expression.free_symbols:
            try:
                real_ball(expression)
            except Undecided:
                raise NoExpansion from None
            return self.arithmetic.sum(constant(expression))
        if expression.is_Add:
            return self.arithmetic.sum(*map(self, arguments))
        if expression.is_Mul:
            return reduce(self.arithmetic.product, map(self, arguments))
        if expression.is_Pow:
            return self._power(*arguments)
        if lacking(from_sympy(expression)) or not isinstance(expression, sp.Function | sp.Min | sp.Max):
            raise NoExpansion
        if name == "Abs" and not (inner := self(arguments[0])).terms and inner.remainder:  # it may change its sign
            return AsymptoticSeries((), (inner.scale, abs(inner.remainder[1])))
        if name in ("Abs", "sign", "Heaviside", "Min", "Max", "Piecewise"):
            return self(chosen_piece(expression, lambda part: self(part).sign(self.h)))
        if name in ("exp", "log") and len(arguments) == 1:
            return (self._exp if name == "exp" else self._log)(self(arguments[0]))
        if (name, len(arguments)) in IN_OTHER_FUNCTIONS:
            stand_ins = [sp.Dummy(real=True) if each.free_symbols else each for each in arguments]
            known = dict(zip(stand_ins, map(self, arguments), strict=True))
            return self._rewritten(IN_OTHER_FUNCTIONS[name, len(arguments)](*stand_ins), known)
        if any(parameter.free_symbols for parameter in arguments[:-1]):
            raise NoExpansion
        return self._function(expression, self(arguments[-1]))

    def _function(self, call: Any, argument: AsymptoticSeries) -> AsymptoticSeries:
        name, parameters, count = type(call).__name__, call.args[:-1], self.arithmetic.length
        if argument.scale.growth > 0:
            if argument.sign(self.h) > 0:
                form = other_forms.AT_INFINITY.get(name)
                return self._rewritten(form and form(_POSITIVE, count, *parameters), {_POSITIVE: argument})
            mirrored = other_forms.AT_MINUS_INFINITY.get(name)
            size = self.arithmetic.difference(AsymptoticSeries(), argument)
            return self._rewritten(mirrored and mirrored(_POSITIVE), {_POSITIVE: size})
        function = call.func(*parameters, _Z)
        is_anywhere = argument.scale == ONE and not argument.terms
        if is_anywhere or _is_analytic_at(function, argument.constant):
            return self._composed(function, argument)
        if name in ("floor", "ceiling"):  # at a whole number
            side = self.arithmetic.difference(argument, constant(argument.constant)).sign(self.h)
            return constant(call.func(argument.constant + sp.S.Half * side))
        form = other_forms.AT_A_SINGULAR_POINT.get(name)
        return self._rewritten(form and form(_Z, count, *parameters), {_Z: argument})

    def _composed(self, function: Any, argument: AsymptoticSeries) -> AsymptoticSeries:
        """Return Taylor's series of an analytic `function` of _Z about the limit of a bounded argument, by Horner's
        rule.
        """
        arithmetic, centre = self.arithmetic, argument.constant
        step = arithmetic.difference(argument, constant(centre))
        count = 0 if step.scale == ONE and not step.is_zero else arithmetic.length + 1
        exact = _exact_coefficients(function, centre, count)
        reach = argument.values(self.h).union(real_ball(centre)) if exact else argument.values(self.h)
        last = _taylor(function, reach, len(exact) + 1)[-1]
        if not values.is_real(last):
            raise NoExpansion
        total = arithmetic.sum(somewhere_in(last))
        for coefficient in reversed(exact):
            total = arithmetic.sum(arithmetic.product(total, step), constant(coefficient))
        return total

    def _normalized(self, base: AsymptoticSeries) -> tuple[AsymptoticSeries, Scale, int]:
        """Return a factor that stays away from 0, the scale, and the sign."""
        sign = base.sign(self.h)
        if not sign:
            raise NoExpansion
        return base.scaled(base.scale.to_the(-1)), base.scale, sign

    def _power(self, base: Any, exponent: Any) -> AsymptoticSeries:
        if base == -1 and exponent.is_integer:
            return somewhere_in(arb(0, 1))
        if (power := exponent_of(exponent)) is None:
            return self._exp(self.arithmetic.product(self(exponent), self._log(self(base))))
        if power.denominator == 1 and power > 0:
            return self.arithmetic.whole_power(self(base), int(power))
        factor, scale, sign = self._normalized(self(base))
        if sign < 0 and power.denominator > 1:
            raise NoExpansion
        return self._composed(_Z**exponent, factor).scaled(scale.to_the(power))

    def _log(self, argument: AsymptoticSeries) -> AsymptoticSeries:
        factor, scale, sign = self._normalized(argument)
        if sign < 0 or scale.logs:
            raise NoExpansion
        of_the_scale = AsymptoticSeries((*scale.exponent, (LOG, -sp.Rational(scale.power))))
        return self.arithmetic.sum(self._composed(sp.log(_Z), factor), of_the_scale)

    def _exp(self, argument: AsymptoticSeries) -> AsymptoticSeries:
        if argument.remainder and argument.remainder[0].growth > 0:
            raise TooShort(argument.remainder[0])
        growing = {scale: each for scale, each in argument.terms if scale.growth > 0}
        bounded = argument._replace(terms=argument.terms[len(growing) :])
        power = exponent_of(-growing.pop(LOG, sp.S.Zero))
        if power is None or any(scale.exponent or scale.over(LOG).growth < 0 for scale in growing):
            raise NoExpansion
        return self._composed(sp.exp(_Z), bounded).scaled(Scale(power, exponent=tuple(growing.items())))


def chosen_piece(expression: Any, sign: Callable[[Any], int]) -> Any:
    """Return the piece of Abs, sign, Heaviside, Min, Max or Piecewise that applies, given the signs of expressions."""

    def holds(condition: Any) -> bool:
        if condition.is_Relational:
            return sign(condition.lhs - condition.rhs) in RELATIONS[condition.rel_op]
        if isinstance(condition, sp.And | sp.Or | sp.Not):
            return bool(condition.func(*map(holds, condition.args)))
        return bool(condition)

    first = expression.args[0]
    if isinstance(expression, sp.Abs):
        return sign(first) * first
    if isinstance(expression, sp.Min | sp.Max):
        wanted = 1 if isinstance(expression, sp.Max) else -1
        return reduce(lambda best, other: other if sign(other - best) == wanted else best, expression.args)
    if isinstance(expression, sp.Piecewise):
        return next((piece for piece, condition in expression.args if holds(condition)), sp.nan)
    return expression.func(sign(first), *expression.args[1:])


@lru_cache(maxsize=256)
def _formula(function: Any) -> Formula:
    return from_sympy(function)


def _taylor(function: Any, place: Any, length: int) -> list[Any]:
    return taylor(_formula(function), {name_of(_Z): place}, {name_of(_Z): fmpq(1)}, length)


def _is_analytic_at(function: Any, centre: Any) -> bool:
    try:
        _taylor(function, real_ball(centre), 2)
    except Undecided:
        return False
    return True


@lru_cache(maxsize=1024)
def _derivative(function: Any, order: int) -> Any:
    return _derivative(function, order - 1).diff(_Z) if order else function


def _exact_coefficients(function: Any, centre: Any, count: int) -> list[Any]:
    """Return the first Taylor coefficients, as far as SymPy gives them as numbers that can be enclosed."""

    def coefficients() -> Iterator[Any]:
        for order in range(count):
            value = _derivative(function, order).subs(_Z, centre)
            value = value.replace(sp.hyper, lambda upper, lower, z: sp.hyper(upper, lower, z) if z != 0 else sp.S.One)
            try:
                real_ball(value)
            except Undecided:
                return
            yield value / sp.factorial(order) if exact_sign(value) != 0 else sp.S.Zero

    return list(coefficients())
