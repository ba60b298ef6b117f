"""A statement as the report shows it: one claim, or all the claims of one table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from vptcheck.claims.exhibits import Grid
from vptcheck.claims.findings import Verdict
from vptcheck.claims.model import Claim, Outcome
from vptcheck.claims.truth import Margin, closest_first
from vptcheck.claims.verification import statements, worst
from vptcheck.report.drawing import Drawing
from vptcheck.report.typeset import Wording, wordings


@dataclass(frozen=True)
class Card:
    outcomes: list[Outcome]
    drawings: list[Drawing]
    is_typeset: bool
    command: str
    """What runs this paper's claims."""

    @property
    def claim(self) -> Claim:
        return self.outcomes[0].claim

    @property
    def verdict(self) -> Verdict:
        return worst(self.outcomes)

    @property
    def statement(self) -> str:
        return self.claim.part_of.statement if self.claim.part_of else self.claim.statement

    @property
    def place(self) -> str:
        if self.claim.source == "beyond":
            return self.claim.place
        covered = dict.fromkeys(item for outcome in self.outcomes for item in outcome.claim.covers)
        equations = [item.removeprefix("Eq. ") for item in covered if item.startswith("Eq. ")]
        others = [item for item in covered if not item.startswith("Eq. ")]
        if equations:
            equations[0] = f"{'Eqs.' if len(equations) > 1 else 'Eq.'} {equations[0]}"
        section = [f"Sec. {self.claim.section}"] if self.claim.section else []
        return ", ".join([*section, *equations, *others])

    @property
    def evidence(self) -> str:
        return ", ".join(dict.fromkeys(outcome.evidence for outcome in self.outcomes))

    @property
    def wordings(self) -> tuple[Wording, Wording | None]:
        """The claim as printed and as corrected. A correction is offered only if this run bears it out."""
        texts: list[str] = []
        latex: list[str] = []
        for outcome in self.outcomes:
            claim = outcome.claim
            own = () if claim.is_shown_as_given else claim.latex or outcome.exhibits.latex
            if own or self.is_typeset:
                latex += own or ([] if self._grid_of(outcome) else claim.printed)
            elif not self._grid_of(outcome):
                texts += claim.printed
        printed, corrected = wordings(latex, "; ".join(filter(None, [*texts, self.claim.amendment])))
        return printed, None if any(outcome.surprises for outcome in self.outcomes) else corrected

    @staticmethod
    def _grid_of(outcome: Outcome) -> Grid | None:
        return None if outcome.claim.is_shown_as_given else outcome.exhibits.grid

    @property
    def grids(self) -> list[Grid]:
        return list(filter(None, map(self._grid_of, self.outcomes)))

    @property
    def ranges(self) -> str:
        """The ranges to show: those of inequalities and laws, and of a formula whose symbols are not merely real."""
        found = dict.fromkeys(outcome.range for outcome in self.outcomes if not outcome.claim.is_shown_as_given)
        return "; ".join(
            text for text in found if not all(part.startswith("real ") for part in text.split(", ")) and text
        )

    @property
    def closest_test(self) -> Margin | None:
        """The test that is nearest to failing. A table has none, since it marks its wrong entries itself."""
        margins = [margin for outcome in self.outcomes if not self._grid_of(outcome) for margin in outcome.margins]
        return next(iter(closest_first(margins)), None)

    @property
    def wrong_parts(self) -> list["Card"]:
        """Each claim that an author must change, as a card of its own."""
        return [replace(self, outcomes=[part]) for part in self.outcomes if part.verdict in ("corrected", "refuted")]

    @property
    def label(self) -> str:
        """The place of its first claim in the paper."""
        whole = self.claim.part_of
        if whole and whole.name not in self.place:
            return ", ".join(filter(None, [self.place, whole.name, self.claim.id]))
        return self.place or self.claim.id

    @property
    def is_a_misprint(self) -> bool:
        """Whether the fault lies in a formula or a number, and not in a sentence."""
        return not self.claim.amendment and any(each.claim.printed or each.exhibits.latex for each in self.outcomes)

    @property
    def has_a_catch(self) -> bool:
        """Whether nothing is shown to be wrong, but the statement is open or holds in only one of two readings."""
        second_readings = {outcome.second_verdict for outcome in self.outcomes} - {None, "confirmed"}
        return self.verdict == "undecided" or (self.verdict == "confirmed" and bool(second_readings))


def cards(
    outcomes: Iterable[Outcome], figures: Mapping[str, list[Drawing]], is_typeset: bool, command: str
) -> list[Card]:
    return [
        Card(parts, [drawing for part in parts for drawing in figures.get(part.id, [])], is_typeset, command)
        for parts in statements(outcomes)
    ]
