"""The referee's report: the summary, then each group's figures and claims, then the coverage."""

from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from vptcheck.claims.coverage import coverage
from vptcheck.claims.model import VERDICTS, Claim, Outcome, Value
from vptcheck.claims.verification import Verification
from vptcheck.core.tables import Table
from vptcheck.report.page import Block, Heading, Part, write_page
from vptcheck.report.typeset import Entry, entries

TITLE = "Does variational perturbation theory converge for the Fokker–Planck equation?"
SOURCE = (
    "This report checks “Variational Perturbation Theory for Fokker-Planck Equation with Nonlinear Drift” by "
    "J. Dreger, A. Pelster and B. Hamprecht. The text checked is a manuscript. The journal's version may differ, "
    "in its misprints and in the numbers of its equations."
)
GROUP_TITLES = {
    "stationary": "The stationary problem (Sections II and III)",
    "recursion": "The recursions (Section IV)",
    "density": "The time-dependent density (Section V)",
}
LEGEND = (
    "Confirmed: holds as printed. Corrected: the printed form fails and a stated correction holds. Refuted: "
    "fails, with a counter-example. Undecided: the evidence settles nothing. Evidence is exact (an identity over "
    "the rationals, or symbolic), an enclosure (proved in ball arithmetic) or numerical (floating point, with an "
    "error estimate)."
)
FINDINGS = {"corrected": "Misprints", "refuted": "Statements that fail", "undecided": "Open"}


class Card(NamedTuple):
    claim: Claim
    verdict: str
    remark: str
    values: tuple[Value, ...]
    printed: list[Entry]
    corrected: list[Entry]
    command: str


def _card(outcome: Outcome) -> Card:
    claim = outcome.claim
    corrected = entries(claim.correction) if outcome.verdict == "corrected" else []
    command = f"vptcheck verify --only {claim.id}"
    return Card(claim, outcome.verdict, outcome.remark, outcome.values, entries(claim.printed), corrected, command)


def _summary(result: Verification, cards: list[Card]) -> list[Block]:
    tally = Counter((card.claim.group, card.verdict) for card in cards)
    rows = (
        (group, *(tally[group, verdict] for verdict in VERDICTS))
        for group in dict.fromkeys(card.claim.group for card in cards)
    )
    blocks: list[Block] = [SOURCE, Heading("Summary", "summary"), result._headline() + "."]
    blocks += [f"FAILED {claim_id}: {how}" for claim_id, how in result.failures]
    blocks.append(Table.of(("group", *VERDICTS), rows))
    if central := [card for card in cards if card.claim.central]:
        blocks += [Heading("The central results", "central", 3), Part("findings", central)]
    for verdict, title in FINDINGS.items():
        if chosen := [card for card in cards if card.verdict == verdict and not card.claim.central]:
            blocks += [Heading(title, f"all-{verdict}", 3), Part("findings", chosen)]
    return [*blocks, LEGEND]


def write_verification(result: Verification, figures: Mapping[str, list[Block]], folder: Path) -> None:
    """`figures` holds the blocks that open each group."""
    cards = [_card(outcome) for outcome in result.claims]
    counts = Counter(card.verdict for card in cards)
    blocks = [*_summary(result, cards), Part("filter", {verdict: counts[verdict] for verdict in VERDICTS})]
    for group, opening in figures.items():
        blocks += [Heading(GROUP_TITLES[group], group), *opening, Heading("Claims", f"{group}-claims", 3)]
        blocks += [Part("claim", card) for card in cards if card.claim.group == group]
    blocks += [Heading("Coverage of the paper", "coverage")]
    blocks += [Part("coverage", coverage([card.claim for card in cards]))]
    write_page(folder, "report", TITLE, blocks)
