"""The transformations of Levin and Sidi, which extrapolate the partial sums Sⱼ.

They assume S = Sⱼ + ωⱼ zⱼ, with a known ωⱼ and a smooth zⱼ, and remove z by the k-th difference:

    S ≈ Σ cⱼ Sⱼ/ωⱼ / Σ cⱼ/ωⱼ,      cⱼ = (−1)ʲ binomial(k, j) wⱼ.

Levin's u takes ωⱼ = (j + β) aⱼ gʲ and wⱼ = (j + β)^(k−1). Sidi's form has the rising factorial for that power, and here
the first term left out for ωⱼ. Either is a rational function of g, whose numerator is the product of its denominator
with the series, cut off. So it is built once for all couplings, which mpmath's `levin` cannot do.

Terms with a logarithm have no such z. At the edge of convergence, where that matters, their transformation d⁽ᵐ⁾ is
tried too. With the terms tⱼ = aⱼ gʲ and their differences, it fits polynomials Pᵢ to

    Sⱼ = S + Σᵢ (j + β)ⁱ⁺¹ Δⁱtⱼ Pᵢ(1/(j + β)),      i < m.

That sums terms with up to m − 1 powers of the logarithm. It solves one linear system for each coupling and order.

See Borghi and Weniger (2014) in docs/bibliography.md.
"""

import math
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import accumulate, pairwise
from operator import mul

from flint import acb, acb_mat, arb, arb_mat, ctx

from vptcheck.numerics.pade.balls import Rational
from vptcheck.numerics.polynomials import polynomial, powers
from vptcheck.numerics.precision import flint_context
from vptcheck.summation import growth
from vptcheck.summation.error_model import CAUTION, DIP, TERMS_OF_A_POLYNOMIAL, WINDOWS, AnyBall
from vptcheck.summation.methods.base import Approximants, DoesNotApply, Exponents, Row, Variant
from vptcheck.summation.targets import AtCoupling, Target

_SPARE_BITS = 10  # of each order's share of the precision, which is not needed in reading a table


def _first_usable(terms: Sequence[AnyBall]) -> int:
    """Return the order after the last term that is zero, or so small that its weight would drown all others."""
    sizes = [abs(a).mid() if not a.contains(0) else arb(0) for a in terms]
    dips = [n for n, size in enumerate(sizes) if not size]
    dips += [n for n in range(1, len(sizes) - 1) if sizes[n] ** 2 < DIP**2 * sizes[n - 1] * sizes[n + 1]]
    dips += [0] * (len(sizes) > 2 and sizes[0] * sizes[2] < DIP * sizes[1] ** 2)
    return max(dips, default=-1) + 1


class Levin(Approximants):
    """The parameter is the shift β. The option is the name of the transformation, or the m of d⁽ᵐ⁾."""

    parameters = (1, 2, 3)
    caution = CAUTION["levin"]

    @classmethod
    def require_to_apply(cls, terms: Sequence[AnyBall]) -> None:
        if _first_usable(terms) > max(0, WINDOWS[-1] * (len(terms) - 1) - 2):
            raise DoesNotApply("it divides by the terms, and one of them is zero or nearly so")
        if not growth.turns_evenly(terms[len(terms) // 2 :]):  # then zⱼ is not smooth
            raise DoesNotApply("it needs late terms that alternate or have one sign")

    @classmethod
    def variants(cls, terms: Sequence[AnyBall], exponents: Exponents, target: Target) -> list[Variant]:
        assert isinstance(target, AtCoupling)
        if (terms[-1] / terms[-2] * target.x).real > 0 and growth.heads_for_a_zero(terms):
            raise DoesNotApply("the terms are about to change their sign, and it would stop the sum there")
        is_slow = target.edge and target.edge.is_exactly_there  # a little off it, d⁽ᵐ⁾ settles on a wrong value
        logarithmic = [m for m in (2, 3) if is_slow and len(terms) >= m * TERMS_OF_A_POLYNOMIAL]
        return [Variant(option) for option in ("Levin", "Sidi", *logarithmic)]

    @cached_property
    def _first(self) -> int:
        return _first_usable(self.terms)

    def row(self, parameter: int, terms: Sequence[AnyBall], exponents: Exponents) -> Row:
        @cache
        def rational(order: int) -> Rational:
            last = order if self.option == "Levin" else order - 1
            if (k := last - self._first) < 1:
                return Rational(polynomial(terms[: order + 1]), polynomial([1]))
            signed = enumerate(((-1) ** j * math.comb(k, j) for j in range(k + 1)), self._first)
            if self.option == "Levin":
                weights = [c * arb(j + parameter) ** (k - 2) / terms[j] for j, c in signed]
            else:
                weights = [c * arb(j + parameter).rising(k - 1) / terms[j + 1] for j, c in signed]
            bottom = polynomial(weights[::-1])
            return Rational((bottom * polynomial(terms)).truncate(last + 1), bottom)

        def read(target: Target, orders: Sequence[int]) -> list[AnyBall]:
            assert isinstance(target, AtCoupling)
            x, factor = target.x, target.point.factor
            if isinstance(self.option, int):
                entering = list(map(mul, terms, powers(x, len(terms))))
                return [factor * _d_transform(entering[: order + 1], self.option, parameter) for order in orders]
            rationals = list(map(rational, orders))
            with flint_context(prec=ctx.prec - _SPARE_BITS * (len(terms) - 1)):
                return [factor * top(x) / bottom(x) for top, bottom in rationals]

        return read


def _d_transform(terms: Sequence[AnyBall], m: int, shift: int) -> AnyBall:
    """Return d⁽ᵐ⁾ from the last partial sums that the terms allow, or NaN if its equations are singular."""
    sums, differences = list(accumulate(terms)), [list(terms)]
    for _ in range(m - 1):
        differences.append([b - a for a, b in pairwise(differences[-1])])
    count = len(differences[-1])
    # The first terms are often irregular, and the polynomials share what is left as evenly as they can.
    used = range(count // 8, count)
    if len(used) <= m:
        return sums[-1]
    rows = []
    for j in used:
        row = [1, *(difference[j] * (j + shift) ** (i + 1) for i, difference in enumerate(differences))]
        while len(row) < len(used):  # the next power of 1/(j + β), for each Pᵢ in turn
            row.append(row[-m] / (j + shift))
        rows.append(row)
    matrix = acb_mat if any(isinstance(term, acb) for term in terms) else arb_mat
    return matrix(rows).solve(matrix([[sums[j]] for j in used]), nonstop=True)[0, 0]
