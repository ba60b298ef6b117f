"""Running the claims, and the result of a run."""

from collections import Counter
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType
from typing import Any

from vptcheck.claims.baseline import FORMAT, Comparison
from vptcheck.claims.model import VERDICTS, Claim, Outcome, printed_text
from vptcheck.core.errors import InputError, quoted
from vptcheck.core.result import Result
from vptcheck.core.tables import Table

GROUPS = ("stationary", "recursion", "density")


@dataclass(frozen=True, repr=False)
class Verification(Result):
    """The verdict on every claim that was run, and the comparison with a baseline if one was given."""

    claims: tuple[Outcome, ...]
    comparison: Comparison | None = None

    def __getitem__(self, claim_id: str) -> Outcome:
        return {outcome.id: outcome for outcome in self.claims}[claim_id]

    @property
    def failures(self) -> tuple[tuple[str, str], ...]:
        """The id of each claim that departs from its recorded verdict or from the baseline, and how."""
        unexpected = tuple(
            (outcome.id, f"the verdict is {outcome.verdict}, but {outcome.claim.recorded} is recorded")
            for outcome in self.claims
            if outcome.verdict != outcome.claim.recorded
        )
        return unexpected + (self.comparison.differences if self.comparison else ())

    @property
    def passed(self) -> bool:
        return not self.failures

    def _record(self) -> dict[str, Any]:
        return {"format": FORMAT, "claims": [outcome.to_json() for outcome in self.claims]}

    def to_json(self) -> dict[str, Any]:
        return self._record() | ({"baseline": self.comparison.to_json()} if self.comparison else {})

    def _headline(self) -> str:
        counts = Counter(outcome.verdict for outcome in self.claims)
        tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])
        return f"{len(self.claims)} claim{'s' * (len(self.claims) != 1)}: {tally}"

    def _blocks(self) -> list[str | Table]:
        rows = ((o.id, o.verdict, o.claim.evidence, o.claim.place) for o in self.claims)
        blocks: list[str | Table] = [
            Table.of(("claim", "verdict", "evidence", "place"), rows),
            self._headline(),
        ]
        if len(self.claims) == 1:
            (only,) = self.claims
            blocks += [
                only.claim.statement,
                f"Printed: {printed_text(only.claim.printed)}",
                only.claim.method,
            ]
            blocks.append(Table.of(("computed", "value"), ((v.name, v.text) for v in only.values)))
        if self.comparison and self.comparison.new:
            blocks.append("New since the baseline: " + ", ".join(self.comparison.new))
        if self.comparison and not self.comparison.differences:
            blocks.append("The baseline agrees.")
        return blocks + [f"FAILED {claim_id}: {how}" for claim_id, how in self.failures]


def group(name: str) -> ModuleType:
    return import_module(f"vptcheck.claims.{name}")


def select(only: str | None) -> list[Claim]:
    """All claims, those of one group, or the one with this id."""
    names = [name for name in GROUPS if only is None or name == only.partition(".")[0]]
    claims = [claim for name in names for claim in group(name).CLAIMS if only in (None, name, claim.id)]
    if not claims:
        raise InputError(f"unknown group or claim {quoted(only)}; choose {', '.join(GROUPS)} or a claim's id")
    return claims
