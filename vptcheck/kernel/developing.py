"""The series of a formula on one side of a point, or towards infinity.

A ball cannot show that a coefficient is 0, or that two exponents cancel. For those two facts the exact expansion of
`expanding.py` is asked. It may hold only far nearer to the end, but a function has only one asymptotic expansion.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, reduce

from flint import acb, acb_poly, acb_series, arb, fmpq

from vptcheck.kernel import forms, polynomials, tail_forms, values
from vptcheck.kernel.algebra import Algebra
from vptcheck.kernel.context import Undecided, flint_context
from vptcheck.kernel.evaluation import evaluate
from vptcheck.kernel.expanding import Expander
from vptcheck.kernel.expansions import Arithmetic, Expansion
from vptcheck.kernel.functions import FUNCTIONS, apply, power
from vptcheck.kernel.integrands import short_sum
from vptcheck.kernel.intervals import around
from vptcheck.kernel.piecewise import SWITCHES, Signs, branches
from vptcheck.kernel.polynomials import Polynomial, as_exponent, as_rational
from vptcheck.kernel.powers import power_by_squaring
from vptcheck.kernel.rewriting import Rewriter
from vptcheck.kernel.scales import LOG, ONE, NoExpansion, Scale, T, largest_first
from vptcheck.kernel.series import Factor, Series, SeriesArithmetic
from vptcheck.kernel.statements import Approach, Range
from vptcheck.kernel.tree import HALF, PI, ZERO, Formula, call, number, symbol

_EXACT_HALVINGS, _EXACT_BITS, _EXACT_LENGTHS = 200, 700, (4, 12)
_STEEPEST = fmpq(2) ** 400  # of the bound that stands in for a double exponential
_I = call("ImaginaryUnit")

Function = Callable[[acb_series], acb_series]


class Developer(Rewriter[Series]):
    """The series of formulas in t, where x = place + side·t, or x = −side/t if the place is infinite.

    A series proves that its formula has a value for 0 < t ≤ h. No argument ever meets a branch cut here. So
    only a complex constant, or a power of a negative base, can make a value complex. `is_real` is False once a
    formula with such a part has been developed. While a part is being developed, it speaks of that part alone.
    """

    def __init__(self, approach: Approach, arithmetic: SeriesArithmetic) -> None:
        self.approach, self.arithmetic, self.is_real = approach, arithmetic, True
        self._known = {forms.SHARE: Series(arithmetic.constant(HALF).terms, ((ONE, arb(HALF)),))}
        self._complex: set[Formula] = set()
        if approach.place is None:
            x = arithmetic.constant(-approach.side, Factor(T.to_the(-1)))
        else:
            x = arithmetic.sum(self(approach.place), arithmetic.constant(approach.side, Factor(T)))
        self._known[symbol(approach.name)] = x

    def __call__(self, formula: Formula) -> Series:
        was_real = self.is_real
        if formula not in self._known:
            self.is_real = True
            try:
                self._known[formula] = self._without_zeros(formula, self._developed(formula))
                self._complex |= set() if self.is_real else {formula}
            finally:
                self.is_real = was_real
        self.is_real = was_real and formula not in self._complex
        return self._known[formula]

    def _without_zeros(self, formula: Formula, series: Series) -> Series:
        """Remove the leading coefficients that the exact expansion shows to be 0.

        The formula, the rests and the terms that are not plain are all O(floor). So is then the sum of the plain terms.
        """
        if not any(factor.is_plain and polynomial[0].contains(0) for factor, polynomial in series.terms):
            return series
        try:
            exact = _exact_expansion(self.approach, formula, needs_a_term=True)
        except Undecided:  # the series is right as it is
            return series
        sizes = _other_sizes(series) + ([] if exact.is_zero else [exact.scale])
        return self.arithmetic.without(series, largest_first(sizes)[0]) if sizes else Series()

    def normalized(self, formula: Formula) -> tuple[Factor, Series]:
        """Return the factor of the largest term of a formula, and the series of the formula over that factor."""
        series = self(formula)
        factors = {factor.size: factor for factor, _ in series.terms}
        factors |= {factor.size: factor for factor, _ in series.terms if not factor.phase.exponent}
        if not factors:
            raise NoExpansion("a series has no leading term")
        leading = factors[largest_first(factors)[0]]
        return leading, self.arithmetic.scaled(series, leading.to_the(-1))

    def _without_a_wave(self, formula: Formula) -> tuple[Factor, Series]:
        factor, unit = self.normalized(formula)
        if factor.phase.exponent:
            raise NoExpansion("a part keeps changing its sign")
        return factor, unit

    def _sign(self, formula: Formula) -> int:
        series = self(formula)
        if not self.is_real:
            raise NoExpansion("a part may be complex")
        if series == Series():
            return 0
        if found := values.sign(self.arithmetic.values(self._without_a_wave(formula)[1]).real):
            return found
        raise Undecided("the leading term does not yet dominate")

    def _signs(self, formula: Formula) -> Signs:
        return frozenset([self._sign(formula)])

    def _constant(self, formula: Formula) -> values.Value:
        try:
            value = evaluate(formula)
        except Undecided as error:
            raise NoExpansion(*error.args) from None
        self.is_real = self.is_real and values.is_real(value)
        return value

    def _developed(self, formula: Formula) -> Series:
        """Develop the top operation of a formula, from the series of its arguments."""
        operation, arguments, arithmetic = formula.operation, formula.arguments, self.arithmetic
        if not formula.variables:
            return arithmetic.constant(values.complex_ball(self._constant(formula)))
        if operation == "Add":
            return arithmetic.sum(*map(self, arguments))
        if operation == "Mul":
            return reduce(arithmetic.product, map(self, arguments))
        if operation == "Pow":
            return self._power(*arguments)
        if operation == "log":
            return self._log(*arguments)
        if operation == "Abs":
            return self._size(*arguments)
        if operation in SWITCHES:
            return self(branches(formula, self._signs)[0])
        if terms := short_sum(formula):
            return self(terms)
        if operation in ("rising", "binomial"):
            for each in arguments:  # each must have a value, even if the form below drops it
                self(each)
            return self._rewritten(operation, forms.WHERE_REAL[operation], *arguments)
        if operation in ("besselj", "besseli") and arguments[1].variables and {*map(self._sign, arguments)} == {1}:
            return self._rewritten(operation, tail_forms.at_a_large_order, *arguments)
        if operation not in FUNCTIONS or any(each.variables for each in arguments[1:]):
            raise NoExpansion(f"no series of {operation} is known there")
        return self._function(operation, *arguments)

    def _size(self, x: Formula) -> Series:
        """Return the series of |x|. If x may change its sign, that is only a bound."""
        series = self(x)
        with suppress(Undecided):
            return self(x * self._sign(x))
        return Series((), (*series.rests, *map(self.arithmetic.as_rest, series.terms)))

    def _function(self, name: str, x: Formula, *parameters: Formula) -> Series:
        argument, constants = self(x), list(map(self._constant, parameters))

        def function(z: acb_series) -> acb_series:
            return apply(name, [z, *constants])

        is_growing = _grows(argument)
        if not is_growing and _is_analytic_at(function, self.arithmetic.split(argument)[0][0]):
            return self.arithmetic.composed(function, argument)
        if name in ("exp", "cos", "sin"):
            return self._exp_or_wave(name, x)
        if name in forms.EQUIVALENT and (self.is_real or name in ("sinh", "cosh")):
            return self._rewritten(name, forms.EQUIVALENT[name], x)
        if not self.is_real:
            raise NoExpansion(f"no series of {name} is known for a complex argument")
        parameters = tuple(Algebra()(each).formula for each in parameters)
        if not is_growing and name in forms.WHERE_REAL:
            return self._rewritten(name, forms.WHERE_REAL[name], x, *parameters)
        if (sign := self._sign(x)) < 0:
            return self._rewritten(name, tail_forms.BELOW_ZERO.get(name), -x)
        table = tail_forms.FAR_IN_A_TAIL if is_growing else tail_forms.NEAR_ZERO
        return self._rewritten(name, table.get(name) if sign else None, x, self.arithmetic.length, *parameters)

    def _power(self, base: Formula, exponent: Formula) -> Series:
        arithmetic = self.arithmetic
        exact = None if exponent.variables else self._constant(exponent)
        if isinstance(exact, fmpq) and exact.q == 1 and exact >= 0:
            series = self(base)
            return power_by_squaring(series, int(exact), arithmetic.product) if exact else arithmetic.constant(1)
        if self(base) == Series():
            if self._sign(exponent) > 0:
                return Series()
            raise NoExpansion("a power of 0 may have no value")
        if isinstance(exact, fmpq):
            factor, unit = self.normalized(base) if exact.q == 1 else self._without_a_wave(base)
            return arithmetic.scaled(
                arithmetic.composed(lambda z: power(z, exact), unit), factor.to_the(as_exponent(exact))
            )
        self(exponent)  # to learn whether it is real
        if not self.is_real or self._sign(base) > 0:
            return self(forms.exp(exponent * forms.log(base)))
        algebra = Algebra([Range(self.approach.name, step=int(self.approach.is_whole))])
        self.is_real = algebra.is_whole(algebra(exponent))
        return arithmetic.product(self((-base) ** exponent), self._wave(PI * exponent))

    def _log(self, x: Formula) -> Series:
        """Return the logarithm of the unit plus that of the factor. Of ln L only the bound L is kept."""
        (scale, tilt, _), unit = self._without_a_wave(x)
        exact = [*scale.exponent, *tilt.exponent, (LOG, polynomials.constant(-as_rational(scale.power)))]
        terms = tuple((Factor(each), acb_poly([size.ball()])) for each, size in exact)
        of_the_factor = Series(terms, ((LOG, arb(abs(as_rational(scale.logs)))),))
        return self.arithmetic.sum(self.arithmetic.composed(lambda z: apply("log", [z]), unit), of_the_factor)

    # Exponentials and waves

    def _exp_or_wave(self, name: str, x: Formula) -> Series:
        arithmetic = self.arithmetic
        real, imaginary = _real_and_imaginary(x)
        if name == "exp":
            return self._exp(real) if imaginary is ZERO else arithmetic.product(self._exp(real), self._wave(imaginary))
        halves = []
        for sign in (1, -1):
            weight = acb(HALF) if name == "cos" else acb(0, -sign * HALF)
            factors = arithmetic.constant(weight), self._wave(real * sign), self._exp(imaginary * -sign)
            halves.append(reduce(arithmetic.product, factors))
        return arithmetic.sum(*halves)

    def _growing_part(self, x: Formula) -> tuple[dict[Scale, Polynomial], Series]:
        """Return the terms of a real formula that grow, with their exact coefficients, and the series of the others."""
        series = self(x)
        if not _grows(series):
            return {}, series
        exact = _exact_expansion(self.approach, x, needs_a_term=False)
        growing = {scale: each for scale, each in exact.terms if scale.growth > 0}
        others = _other_sizes(series) + ([exact.remainder[0]] if exact.remainder else [])
        is_in_range = all(not scale.exponent and scale.over(LOG).growth >= 0 for scale in growing)
        if not is_in_range or any(scale.growth > 0 for scale in others):
            raise NoExpansion("an exponential or a wave has no scale")
        return growing, self.arithmetic.without(series, ONE)

    def _wave(self, angle: Formula) -> Series:
        """Return the series of exp(i·angle)."""
        growing, bounded = self._growing_part(angle)
        phase = Scale(exponent=tuple(growing.items()))
        turned = self.arithmetic.composed(lambda z: apply("exp", [z * acb(0, 1)]), bounded)
        return self.arithmetic.scaled(turned, Factor(phase=phase))

    def _exp(self, x: Formula) -> Series:
        if any(factor.scale.exponent and factor.scale.growth > 0 for factor, _ in self(x).terms):
            return self._double_exponential(x)
        growing, bounded = self._growing_part(x)
        of_log = growing.pop(LOG, polynomials.ZERO)
        factor = Factor(Scale(exponent=tuple(growing.items())))
        if of_log.rational is None:
            factor = factor._replace(tilt=Scale(exponent=((LOG, of_log),)))
        else:
            factor = factor.shifted(as_exponent(-of_log.rational))
        return self.arithmetic.scaled(self.arithmetic.composed(lambda z: apply("exp", [z]), bounded), factor)

    def _double_exponential(self, x: Formula) -> Series:
        """Return a bound exp(−c/t²) on the exponential of a formula that tends to −∞ exponentially."""
        factor, unit = self._without_a_wave(x)
        if self.arithmetic.split(unit)[0][0].real > 0:
            raise NoExpansion("an exponential has no scale")
        square = T.to_the(-2)
        least = (
            -self.arithmetic.values(unit).real / square.times(factor.to_the(-1).size).bounded(self.arithmetic.h).upper()
        )
        rate = min(around(least).low.value, _STEEPEST)
        if not rate > 0:
            raise Undecided("the leading term does not yet dominate")
        return Series((), ((Scale(exponent=((square, polynomials.constant(-rate)),)), arb(1)),))


def _other_sizes(series: Series) -> list[Scale]:
    """Return the sizes of all the parts of a series but its plain terms."""
    return [scale for scale, _ in series.rests] + [factor.size for factor, _ in series.terms if not factor.is_plain]


def _grows(series: Series) -> bool:
    sizes = [factor.size for factor, _ in series.terms] + [scale for scale, _ in series.rests]
    return any(scale.growth > 0 for scale in sizes)


def _is_analytic_at(function: Function, centre: acb) -> bool:
    try:
        with flint_context(cap=2):
            function(acb_series([centre, 1], 2))
    except Undecided:
        return False
    return True


def _real_and_imaginary(formula: Formula) -> tuple[Formula, Formula]:
    """Return the real and the imaginary part of a formula, which may be complex only by sums and products."""
    constants = (part for part in formula.nodes() if not part.variables and part.operation != "number")
    if all(values.is_real(evaluate(part)) for part in constants):
        return formula, ZERO
    if formula is _I:
        return ZERO, number(1)
    if formula.operation not in ("Add", "Mul"):
        if formula.variables:
            raise NoExpansion("the argument of an exponential or a wave may be complex")
        return call("re", formula), call("im", formula)
    (real, imaginary), *others = map(_real_and_imaginary, formula.arguments)
    for a, b in others:
        if formula.operation == "Add":
            real, imaginary = real + a, imaginary + b
        else:
            real, imaginary = real * a - imaginary * b, real * b + imaginary * a
    return real, imaginary


@lru_cache(maxsize=1 << 10)
def _exact_expansion(approach: Approach, formula: Formula, needs_a_term: bool) -> Expansion:
    """Return an exact expansion. It is made longer if it lacks its leading term, or else if its remainder grows."""
    for length in _EXACT_LENGTHS:
        try:
            with flint_context(prec=_EXACT_BITS):
                found = Expander(approach, Arithmetic(_EXACT_HALVINGS, length))(formula)
        except Undecided as error:
            raise NoExpansion("a part has no exact expansion") from error
        if not found.remainder or (found.terms if needs_a_term else found.remainder[0].growth <= 0):
            break
    return found
