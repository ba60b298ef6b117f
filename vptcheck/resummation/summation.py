"""From a series to a value with its error: run the orders, carry the rounding, and stop at the best."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise

from flint import arb, ctx, fmpq

from vptcheck.core.errors import NoResultError
from vptcheck.numerics.precision import Undecided, flint_context
from vptcheck.resummation.engine import Approximant, Reading, approximant
from vptcheck.resummation.estimate import estimate
from vptcheck.resummation.series import Series

_PATIENCE = 4  # orders in a row whose rounding error is past the best total


@dataclass(frozen=True)
class Sum:
    """The approximants of one quantity by order, and the one that was chosen. Everything is a ball."""

    values: dict[int, arb]
    rounding: dict[int, arb]
    order: int
    error: arb
    doubt: str | None
    limited_by: str


@dataclass
class Summation:
    """The approximants of a series at the current precision, built as far as some quantity asks for them.

    `uncertainties[n]` bounds the error of aₙ. `spare_bits` cancel in building an approximant, but not in reading it.
    """

    series: Series
    uncertainties: tuple[fmpq, ...]
    rule: str
    digits: int
    spare_bits: int
    approximants: dict[int, Approximant | None] = field(default_factory=dict)

    def _approximant(self, order: int) -> Approximant | None:
        if order not in self.approximants:
            previous = next((found.u for found in reversed(self.approximants.values()) if found), None)
            self.approximants[order] = approximant(self.series, order, self.rule, previous)
        return self.approximants[order]

    @cached_property
    def _uncertain(self) -> dict[int, arb]:
        return {n: arb(bound) for n, bound in enumerate(self.uncertainties) if bound}

    @cached_property
    def _sign_doubt(self) -> str | None:
        """VPT needs the late terms to alternate; otherwise a singularity lies on the positive axis."""
        terms = self.series.coefficients
        signs = [a > 0 for a in terms[len(terms) // 2 :] if a]
        if len(signs) >= 3 and 3 * sum(a != b for a, b in pairwise(signs)) < len(signs) - 1:
            return "the terms do not alternate in sign, so the series does not fix a sum at positive g"
        return None

    def _resolution(self, value: arb) -> arb:
        return (abs(value) * arb(10) ** -self.digits).mid()

    def of(self, quantity: Callable[[Approximant], Reading]) -> Sum:
        values: dict[int, arb] = {}
        shares: dict[int, dict[int, arb]] = {}
        rounding: dict[int, arb] = {}
        judged: dict[int, tuple[bool, arb, str | None]] = {}
        highest = len(self.series.coefficients) - 1

        def judge(order: int) -> None:
            error, doubt = estimate(values, order, self._resolution(values[order]))
            judged[order] = (doubt is not None, (error + rounding[order]).mid(), doubt)

        for order in range(1, highest + 1):
            found = self._approximant(order)
            if found is None:
                continue
            mapped = found.mapped
            responses = {n: found.responses[n] for n in self._uncertain if n <= order}
            with flint_context(prec=ctx.prec - self.spare_bits):
                read = quantity(found)
                values[order] = read(mapped)
                shares[order] = {n: (read(poly) * self._uncertain[n]).abs_upper() for n, poly in responses.items()}
            if not values[order].is_finite():
                raise Undecided("an approximant is not resolved")
            rounding[order] = sum(shares[order].values(), arb(0)).abs_upper()
            if self._uncertain:
                judge(order)
                best = min(error for _, error, _ in judged.values())
                if order > 2 * _PATIENCE and min(list(rounding.values())[-_PATIENCE:]) > 10 * best:
                    break
        if not values:
            raise NoResultError(
                f"no order up to {highest} has a zero under the rule {self.rule}: VPT needs terms that alternate in "
                "sign, and exponents p and q that fit the series"
            )
        last = max(values)
        judge(last)
        # An early order that looked settled is no refuge from a drift that the rounding cannot explain.
        best_so_far = accumulate((error for _, error, _ in judged.values()), min)
        clean = max(
            (n for n, best in zip(judged, best_so_far, strict=True) if not 100 * rounding[n] > best),
            default=0,
        )
        chosen = min((n for n in judged if n >= clean), key=lambda n: judged[n][:2])
        _, error, doubt = judged[chosen]
        limited_by = "the number of terms"
        if error <= 2 * self._resolution(values[chosen]):
            limited_by = "the digits asked for"
        elif clean < last:
            worst = max(shares[last], key=shares[last].__getitem__)
            limited_by = f"the rounding of the coefficients, most of all that of order {worst}"
        return Sum(values, rounding, chosen, error, self._sign_doubt or doubt, limited_by)
