"""Which claim answers for each equation, table and figure of the paper."""

from collections.abc import Sequence
from typing import NamedTuple

from vptcheck.claims.model import Claim

ITEMS = (
    *(f"Eq. ({number})" for number in range(1, 88)),
    "Table I",
    "Table II",
    *(f"Fig. {number}" for number in range(1, 16)),
)

WITHOUT_CLAIM = {
    "Eq. (2)": "defines the ensemble average",
    "Eq. (4)": "defines the Langevin equation, which the paper does not use again",
    "Eq. (5)": "defines the noise of Eq. (4)",
}


class Coverage(NamedTuple):
    item: str
    claims: tuple[str, ...]
    reason: str


def coverage(claims: Sequence[Claim]) -> list[Coverage]:
    return [
        Coverage(
            item,
            tuple(claim.id for claim in claims if item in claim.covers),
            WITHOUT_CLAIM.get(item, "its claims were not part of this run"),
        )
        for item in ITEMS
    ]
