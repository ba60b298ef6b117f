"""An expansion must hold the function everywhere in its neighbourhood, however short it is. The truth is mpmath's."""

from functools import cache

import pytest
import sympy as sp
from flint import arb
from sympy import Rational, exp, log, oo, pi, sqrt

from vptcheck.kernel.context import Undecided
from vptcheck.kernel.rules import expander, precision_for
from vptcheck.search.laws import Limit
from vptcheck.translation.from_sympy import from_sympy
from vptcheck.translation.to_sympy import to_sympy

x, third = sp.Symbol("x", real=True), Rational(1, 3)
CASES = {
    oo: [
        *(f(x) for f in (sp.erfc, sp.erf, sp.loggamma, sp.gamma, sp.digamma, sp.harmonic, sp.atan, sp.tanh, sp.asinh)),
        *(f(x) for f in (sp.acosh, sp.sinc, sp.floor, sp.cosh)),
        sp.polygamma(2, x),
        1 / sp.gamma(x),
        sp.expint(-3 - third, x),
        *(f(order, x) for f in (sp.besseli, sp.besselk) for order in (third, sp.S.Half, -3 - third, 7 + third)),
        (2**x + 1) * (3**x + 1) - 6**x,
        sp.binomial(2 * x, x) + sp.rf(x, 3),
        sp.expint(third, x),
        sp.uppergamma(third, x),
        sp.lowergamma(third, x),
        (1 + 1 / x) ** x,
        x**7 * exp(-sqrt(x)) + 1 / log(x),
        log(x + exp(-x)) * sp.cos(x),
        sp.Max(x, x**2 / 5) - sp.Abs(7 - x),
    ],
    -oo: [sp.erfc(x), sp.Ei(x), sp.atan(x), sp.sinh(x), sp.ceiling(x), sp.asinh(x)],
    0: [
        x**x,
        sp.gamma(x),
        sp.digamma(x),
        sp.loggamma(x),
        sp.expint(1, x),
        sp.cot(x),
        1 / sp.gamma(x - 1),
        *(f(x) for f in (sp.sinc, sp.Si, sp.LambertW, sp.airyai)),
        sp.besselj(1, x),
        exp(-1 / x) / x,
    ],
    -1: [sp.asin(x), sp.acos(x), sp.atanh(x), sp.gamma(x), sp.floor(x)],
    pi / 2: [sp.tan(x), sqrt(1 - sp.sin(x)), sp.zeta(x)],
}


@cache  # all lengths need the same values of a function, and many functions have the same scale
def value_of(expression, place):
    return sp.S(expression).subs(x, place).evalf(150, maxn=1500)


@pytest.mark.parametrize(("place", "function"), [(p, f) for p, some in CASES.items() for f in some], ids=str)
@pytest.mark.parametrize("length", [1, 2, 4])
def test_the_remainder_holds_what_the_terms_leave(place, function, length):
    limit, checked = Limit(x, sp.S(place)), 0
    for halvings in (2, 4, 6):
        with precision_for(halvings):
            try:
                found = expander(limit.for_kernel, halvings, length)(from_sympy(function))
            except Undecided:
                continue
            scale, ball = found.remainder or (found.scale, arb(0))
            terms = sum(to_sympy(each.formula) * limit.as_sympy(size) for size, each in found.terms)
            for t in (Rational(share, 2**halvings) for share in (1, Rational(4, 7), third)):
                sizes = [value_of(each, limit.at(t)) for each in (function, terms, limit.as_sympy(scale))]
                rest, noise = (
                    ((sizes[0] - sizes[1]) / sizes[2]).evalf(30),
                    abs(sizes[0] / sizes[2]) * sp.Float("1e-140"),
                )
                assert (ball + arb(0, arb(str(noise + 1e-25 * abs(rest))))).contains(arb(str(rest))), (halvings, t)
                checked += bool(noise < 1e-20 * (1 + abs(rest)) or not found.remainder)  # otherwise any ball would pass

    # Γ has no scale until the expansion of its logarithm is long enough to hold all three terms that grow.
    lacks_a_scale = place == oo and length < 3 and function.has(sp.gamma, sp.binomial)
    assert checked == 0 if lacks_a_scale else checked >= 3
