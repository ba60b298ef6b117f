"""Whether the sum that was chosen has converged, and if not, why."""

from collections.abc import Mapping, Sequence

from flint import arb, fmpq

from vptcheck.summation import error_model
from vptcheck.summation.assessment import Assessment
from vptcheck.summation.edge import Fall
from vptcheck.summation.error_model import AnyBall, Sum


def is_a_finite_part(found: Sum, fall: Fall, terms: Sequence[AnyBall]) -> bool:
    """Return whether the sum is infinite but the approximants have settled. They may do so at 0."""
    size = abs(found.value) + abs(terms[0])
    return fall is Fall.INFINITE and not found.failure and bool(found.error < error_model.SETTLED * size)


def too_slow(found: Sum, fall: Fall, terms: Sequence[AnyBall]) -> Sum:
    """Give the verdict on a sum that is infinite, or may be."""
    if is_a_finite_part(found, fall, terms):
        return found._replace(failure=f"{fall.value}; the value is only its finite part")
    return found._replace(error=max(found.error, abs(found.value - sum(terms)).mid()), failure=fall.value)


def own_failure(found: Sum, q: fmpq, terms: Sequence[AnyBall], has_one_sign: bool, digits: int) -> str | None:
    """Say why a sum has not converged, if it has not.

    `terms` are those of the series at the coupling, and none for a coefficient.
    """
    size = abs(found.value)
    if found.failure:
        return found.failure
    # With fewer orders than q the approximants can all stay at the first term, and look settled.
    if found.order < q and not found.error < error_model.BEYOND_ACCIDENT * size:
        return "it takes at least q orders to judge the convergence"
    if found.error and not found.error < error_model.LOOSEST * size:
        return "the error is a large share of the value"
    own = found.error - 2 * (found.noise + size * arb(10) ** -digits)
    if len(terms) < 3 or not own > 0:
        return None
    if own > error_model.LOOSEST_OF_THE_REST * abs(found.value - terms[0] - terms[1]):
        return "the error is a large share of what the orders from two on add"
    if not has_one_sign and _has_a_slow_tail(terms):
        return "the last terms have one sign and have stopped shrinking, so their tail may add more than the error"
    return None


def _has_a_slow_tail(terms: Sequence[AnyBall]) -> bool:
    """Return whether a slow tail has begun.

    The terms have fallen as if they converged, and then a weak singularity has begun to show.
    """
    first, second, last = terms[-3:]
    has_fallen = abs(last) < error_model.FALLEN * max(abs(term).mid() for term in terms[2:])
    return bool(isinstance(last, arb) and has_fallen and first * last > 0 and second * last > 0 and last / second > 1)


def with_its_causes(failure: str | None, about: Assessment, partings: Mapping[str, str], is_strong: bool) -> str | None:
    """Add the likely causes to a failure.

    Wrong exponents spoil a strong-coupling coefficient, but only slow a finite g.
    """
    if not (failure or (is_strong and about.objection)):
        return None
    causes = [failure, None if failure in partings.values() else next(iter(partings.values()), None)]
    return "; ".join(dict.fromkeys(filter(None, (*causes, about.objection or about.caveat))))
