"""The referee's report: the answer, what an author must change, every statement, and then our own findings."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import groupby
from pathlib import Path

from vptcheck.claims.coverage import NOT_CHECKED, SECTIONS, coverage
from vptcheck.claims.model import VERDICTS
from vptcheck.claims.verification import Verification
from vptcheck.core.tables import Table
from vptcheck.report import opening
from vptcheck.report.cards import Card, cards
from vptcheck.report.page import Block, Heading, Part, write_page
from vptcheck.report.plots import Drawing

LEGEND = (
    "Each statement is given in our words, in the reading that the authors would accept, and each formula as they "
    "print it. Confirmed: it holds as printed. Corrected: the printed form fails and a stated correction holds. "
    "Refuted: it fails, with a counter-example. Undecided: the evidence settles nothing. Evidence is exact (an "
    "identity), an enclosure (proved in ball arithmetic) or numerical (floating point, with an error estimate). "
    "A table counts as one statement; even so the counts are no score, since statements differ in weight."
)


def _for_the_authors(paper: list[Card]) -> Iterator[Block]:
    wrong = [card for card in paper if card.verdict in ("corrected", "refuted")]
    if wrong:
        yield Heading("What an author must change", "changes")
    if changes := [card for card in wrong if not card.claim.is_slip]:
        yield Part("changes", changes)
    if slips := [card for card in wrong if card.claim.is_slip]:
        yield from (Heading("Slips of the pen", "slips", 3), Part("changes", slips))
    if catches := [card for card in paper if card.has_a_catch]:
        yield from (Heading("What would gain from one more sentence", "catches"), Part("findings", catches))


def _claims(chosen: list[Card]) -> list[Block]:
    return [Part("claim", card, card.drawings) for card in chosen]


def _statements(paper: list[Card]) -> Iterator[Block]:
    counts = Counter(card.verdict for card in paper)
    yield from (Heading("The paper's statements", "statements"), LEGEND)
    yield Part("filter", {verdict: counts[verdict] for verdict in VERDICTS})
    for section, run in groupby(paper, lambda card: card.claim.section):
        yield Heading(f"Section {section}: {SECTIONS[section]}", f"section-{section}", 3)
        yield from _claims(list(run))


def _beyond(ours: list[Card]) -> Iterator[Block]:
    yield Heading("Beyond the paper", "beyond")
    yield "The paper says none of this, and none of it is counted in its tally."
    if findings := [card for card in ours if not card.claim.is_cross_check]:
        yield from (Heading("Our own findings", "findings", 3), *_claims(findings))
    if checks := [card for card in ours if card.claim.is_cross_check]:
        yield Heading("Checks of vptcheck itself", "cross-checks", 3)
        yield "Each takes a function that users call, at parameters of which none is special, against a second route."
        yield from _claims(checks)


def write_verification(result: Verification, figures: Mapping[str, list[Drawing]], folder: Path) -> None:
    """`figures` holds the drawings of each claim, by its id."""
    every = cards(result.claims, figures)
    paper = [card for card in every if card.claim.source == "paper"]
    paper.sort(key=lambda card: list(SECTIONS).index(card.claim.section))
    ours = [card for card in every if card.claim.source == "beyond"]

    lead = {"answer": list(opening.answer(result)), "terms": opening.TERMS, "tally": result._headline()}
    front: list[Block] = [Part("opening", lead), opening.SOURCE]
    front += [f"FAILED {claim_id}: {how}" for claim_id, how in result.failures]
    front += _for_the_authors(paper)
    body: list[Block] = [*(_statements(paper) if paper else ()), *(_beyond(ours) if ours else ())]
    body += [Heading("What was not checked", "not-checked"), Table.of(("statement", "why not"), NOT_CHECKED.items())]
    body += [Heading("Where each equation, table and figure is checked", "coverage")]
    body += [Part("coverage", coverage([outcome.claim for outcome in result.claims]))]
    contents = Part("contents", [block for block in front + body if isinstance(block, Heading)])
    write_page(folder, "report", opening.TITLE, [*front, Heading("Contents", "contents"), contents, *body])
