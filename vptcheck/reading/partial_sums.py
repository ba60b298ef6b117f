"""Numbers that are the partial sums of a series, and not its terms."""

from collections.abc import Sequence
from itertools import pairwise

from flint import arb, fmpq

from vptcheck.reading.numbers import Written

HINT = "the numbers settle on one value, as partial sums do; if they are partial sums, say --partial-sums"


def look_like_partial_sums(terms: Sequence[Written]) -> bool:
    """Return whether the numbers look like partial sums.

    They move at first, and then settle on a value that is not 0.
    """
    steps = [abs(after.value - before.value) for before, after in pairwise(terms)]
    late = max(steps[-max(2, len(steps) // 4) :])
    return len(terms) > 4 and 100 * late < abs(terms[-1].value) and 10 * late < max(steps[: len(steps) // 2])


def differences(sums: Sequence[Written], bounds: Sequence[fmpq]) -> tuple[list[Written], tuple[fmpq, ...]]:
    """Return the terms, each with the errors of both sums that it comes from."""
    terms = [sums[0], *(_difference(after, before) for before, after in pairwise(sums))]
    return terms, (bounds[0], *(before + after for before, after in pairwise(bounds)))


def _difference(after: Written, before: Written) -> Written:
    def enclose() -> arb:
        return after.ball() - before.ball()

    unit = min((term.unit for term in (after, before) if term.unit), default=None)
    return Written(after.value - before.value, unit=unit, enclose=enclose if after.enclose or before.enclose else None)
