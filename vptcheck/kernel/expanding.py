"""The expansion of a formula on one side of a point, or towards infinity."""

from functools import lru_cache, reduce

from flint import arb, fmpq, fmpz

from vptcheck.kernel import forms, polynomials, tree, values
from vptcheck.kernel.algebra import Algebra
from vptcheck.kernel.context import Undecided
from vptcheck.kernel.derivatives import derivative
from vptcheck.kernel.evaluation import taylor
from vptcheck.kernel.expansions import Arithmetic, Expansion, TooShort, somewhere_in
from vptcheck.kernel.functions import FUNCTIONS
from vptcheck.kernel.intervals import Bounds
from vptcheck.kernel.piecewise import SWITCHES, Signs, branches
from vptcheck.kernel.polynomials import Exponent, Polynomial, as_exponent, as_rational
from vptcheck.kernel.powers import power_by_squaring
from vptcheck.kernel.rewriting import Rewriter
from vptcheck.kernel.scales import LOG, NoExpansion, Scale, T
from vptcheck.kernel.statements import Approach, Range
from vptcheck.kernel.tree import BINDERS, Formula, call, number, symbol

_Z = symbol("z")
_GAMMAS = ("gamma", "rgamma", "loggamma", "polygamma")


class Expander(Rewriter[Expansion]):
    """The expansions of formulas in t, where x = place + side·t, or x = −side/t if the place is infinite.

    An expansion proves that its formula is real for 0 < t ≤ h.
    """

    def __init__(self, approach: Approach, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.h = arithmetic, arithmetic.h
        self._algebra = Algebra([Range(approach.name, step=int(approach.is_whole))])
        self._known = {forms.SHARE: somewhere_in(values.span(0, 1))}
        if approach.place is None:
            x = Expansion(((T.to_the(-1), polynomials.constant(-approach.side)),))
        else:
            x = arithmetic.sum(self(approach.place), Expansion(((T, polynomials.constant(approach.side)),)))
        self._known[symbol(approach.name)] = x

    def __call__(self, formula: Formula) -> Expansion:
        if formula not in self._known:
            self._known[formula] = self._expanded(formula)
        return self._known[formula]

    def sign(self, formula: Formula) -> int:
        return self(formula).sign(self.h)

    def _signs(self, formula: Formula) -> Signs:
        return frozenset([self.sign(formula)])

    def _number(self, formula: Formula) -> Polynomial:
        """Return the normal form of a formula without variables, once that is shown to be real."""
        try:
            Bounds({})(formula)
            return self._algebra(formula)
        except Undecided as error:
            raise NoExpansion(*error.args) from None

    def _expanded(self, formula: Formula) -> Expansion:
        """Expand the top operation of a formula, from the expansions of its arguments."""
        operation, arguments = formula.operation, formula.arguments
        if not formula.variables:
            return self.arithmetic.constant(self._number(formula))
        if operation == "Add":
            return self.arithmetic.sum(*map(self, arguments))
        if operation == "Mul":
            return reduce(self.arithmetic.product, map(self, arguments))
        if operation == "Pow":
            return self._power(*arguments)
        if operation in ("exp", "log"):
            return (self._exp if operation == "exp" else self._log)(self(*arguments))
        if operation == "Abs" and not (inner := self(*arguments)).terms and inner.remainder:  # it may change its sign
            return Expansion((), (inner.scale, abs(inner.remainder[1])))
        if operation in SWITCHES:
            (branch,) = branches(formula, self._signs)
            return self(branch)
        if operation in BINDERS:
            self(arguments[1] + arguments[2])  # the limits are real
            if terms := self._algebra.written_out(formula):
                return self(terms)
        if operation in ("rising", "binomial"):
            for each in arguments:  # each must be real, even if the form below drops it
                self(each)
            return self._rewritten(operation, forms.WHERE_REAL[operation], *arguments)
        if operation not in (*FUNCTIONS, "floor", "ceiling") or any(each.variables for each in arguments[1:]):
            raise NoExpansion(f"{operation} cannot be expanded")
        return self._function(operation, arguments[0], [self._number(each).formula for each in arguments[1:]])

    def _function(self, name: str, x: Formula, parameters: list[Formula]) -> Expansion:
        argument, function = self(x), call(name, _Z, *parameters)
        if argument.scale.growth > 0:
            if self.sign(x) < 0 and name in forms.AT_MINUS_INFINITY:
                return self._rewritten(name, forms.AT_MINUS_INFINITY[name], -x)
            if self.sign(x) > 0 and name in forms.AT_INFINITY:
                return self._rewritten(name, forms.AT_INFINITY[name], x, self.arithmetic.length, *parameters)
            return self._rewritten(name, forms.EQUIVALENT.get(name), x)
        centre = argument.constant
        is_anywhere = argument.limit is None
        is_at_a_pole = name in _GAMMAS and centre.whole is not None and centre.whole <= 0
        if is_anywhere or (_is_analytic_at(function, centre) and not is_at_a_pole):
            return self._composed(function, argument)
        if name == "floor" and centre.whole is not None:
            is_below = self.sign(x - centre.formula) < 0
            if not abs(self(x - centre.formula).values(self.h)) < 1:
                raise Undecided("a floor may change")
            return self.arithmetic.constant(centre - polynomials.constant(int(is_below)))
        if name == "expint" and parameters == [tree.ONE]:
            return self._rewritten(name, forms.e1_near_zero, x)
        return self._rewritten(name, forms.EQUIVALENT.get(name) or forms.WHERE_REAL.get(name), x, *parameters)

    def _composed(self, function: Formula, argument: Expansion) -> Expansion:
        """Return Taylor's series of a function of z at the limit of a bounded argument, with Lagrange's remainder."""
        arithmetic, centre = self.arithmetic, argument.constant
        step = arithmetic.sum(argument, -arithmetic.constant(centre))
        count = 0 if argument.limit is None else 1 if step.is_zero else arithmetic.length + 1
        exact = _exact_coefficients(function, centre, count)
        reach = argument.values(self.h).union(centre.ball()) if exact else argument.values(self.h)
        total = arithmetic.sum(somewhere_in(_real_taylor(function, reach, len(exact) + 1)[-1]))
        for coefficient in reversed(exact):
            total = arithmetic.sum(arithmetic.product(total, step), arithmetic.constant(coefficient))
        return total

    def _normalized(self, base: Expansion) -> tuple[Expansion, Scale, int]:
        """Return a factor that stays away from 0, the scale, and the sign."""
        sign = base.sign(self.h)
        if not sign:
            raise NoExpansion("a base is 0")
        return base.scaled(base.scale.to_the(-1)), base.scale, sign

    def _power(self, base: Formula, exponent: Formula) -> Expansion:
        rational = None if exponent.variables else self._number(exponent).rational
        if rational is None:
            expanded = self(exponent)
            if base is number(-1) and self._algebra.is_whole(self._algebra(exponent)):
                return somewhere_in(arb(0, 1))
            return self._exp(self.arithmetic.product(expanded, self._log(self(base))))
        power = as_exponent(rational)
        if power.denominator == 1 and power > 0:
            return power_by_squaring(self(base), int(power), self.arithmetic.product)
        factor, scale, sign = self._normalized(self(base))
        if sign < 0 and power.denominator > 1:
            raise NoExpansion("a power is not real")
        return self._composed(_Z**rational, factor).scaled(scale.to_the(power))

    def _log(self, argument: Expansion) -> Expansion:
        factor, scale, sign = self._normalized(argument)
        if sign < 0 or scale.logs:
            raise NoExpansion("a logarithm is not real, or has no scale")
        of_the_scale = [*scale.exponent, (LOG, polynomials.constant(-as_rational(scale.power)))]
        return self.arithmetic.sum(self._composed(forms.log(_Z), factor), self.arithmetic.collected(of_the_scale, []))

    def _exp(self, argument: Expansion) -> Expansion:
        if argument.remainder and argument.remainder[0].growth > 0:
            raise TooShort(argument.remainder[0])
        growing = {scale: each for scale, each in argument.terms if scale.growth > 0}
        bounded = argument._replace(terms=argument.terms[len(growing) :])
        of_log = growing.pop(LOG, polynomials.ZERO).rational
        if of_log is None or any(scale.exponent or scale.over(LOG).growth < 0 for scale in growing):
            raise NoExpansion("an exponential has no scale")
        power: Exponent = as_exponent(-of_log)
        return self._composed(forms.exp(_Z), bounded).scaled(Scale(power, exponent=tuple(growing.items())))


def _real_taylor(function: Formula, place: arb, length: int) -> list[arb]:
    terms = taylor(function, {_Z.data: place}, {_Z.data: fmpq(1)}, length)
    if not values.is_real(terms[0]):
        raise Undecided("a function may not be real")
    return terms


def _is_analytic_at(function: Formula, centre: Polynomial) -> bool:
    """Return whether each part of a function of z is shown to be real and analytic around a number."""
    try:
        _real_taylor(function, centre.ball(), 2)
    except Undecided:
        return False
    return True


def _exact_coefficients(function: Formula, centre: Polynomial, count: int) -> list[Polynomial]:
    """Return the first Taylor coefficients, as far as the table of derivatives gives them."""
    found: list[Polynomial] = []
    current: Formula | None = function
    while len(found) < count and current and (known := _value_and_slope(current, centre.formula)):
        value, current = known
        found.append(value.scaled(fmpq(1, fmpz.fac_ui(len(found)))))
    return found


@lru_cache(maxsize=1 << 12)
def _value_and_slope(function: Formula, centre: Formula) -> tuple[Polynomial, Formula | None] | None:
    """Return the value of a function of z that is analytic at the centre, and its derivative around it.

    The derivative is taken of the normal form, which equals the function around the centre, and is shorter.
    """
    algebra = Algebra([Range(_Z.data)])
    if not _is_analytic_at(function, algebra(centre)):
        return None
    value = algebra(function.at({_Z.data: centre}))
    try:
        return value, derivative(function if function.size < 8 else algebra(function).formula, _Z.data)
    except Undecided:
        return value, None
