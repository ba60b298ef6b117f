"""What a claim is, and how its verdict follows from its check."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple, get_args

from vptcheck.claims.margins import Margin
from vptcheck.claims.values import Evidence, Value, values_text
from vptcheck.claims.wording import as_corrected, as_printed, has_changes
from vptcheck.core.tables import printable

Verdict = Literal["confirmed", "corrected", "refuted", "undecided"]
VERDICTS: tuple[Verdict, ...] = ("confirmed", "corrected", "refuted", "undecided")


def all_hold(answers: Iterable[bool | None]) -> bool | None:
    """False if any of the `answers` is, and otherwise None if any stays open.

    >>> all_hold([True, None]), all_hold([False, None])
    (None, False)
    """
    found = set(answers)
    if False in found:
        return False
    return None if None in found else True


@dataclass(frozen=True)
class Finding:
    """What a check returns.

    Attributes:
        holds: whether the statement holds; None if that stays open.
        values: what was computed, by name. A Ball or an Estimate is compared with a baseline within its error, and
            anything else by its text.
        margins: the tests behind `holds`.
    """

    holds: bool | None
    values: Mapping[str, object]
    margins: tuple[Margin, ...] = ()

    @property
    def verdict(self) -> Verdict:
        if self.holds is None:
            return "undecided"
        return "confirmed" if self.holds else "refuted"


def judged(values: Mapping[str, object], *margins: Margin, provided: bool | None = True) -> Finding:
    """A Finding of these `values`. It holds if all `margins` do, `provided` that a further condition holds.

    >>> judged({"terms": 3}, provided=3 > 2).holds
    True
    """
    return Finding(all_hold([provided, *(margin.holds for margin in margins)]), values, margins)


Check = Callable[..., Finding]


class SecondReading(NamedTuple):
    """Another way to take the same sentence. It is decided by the same check, and is not counted.

    Attributes:
        statement: the sentence in that reading.
        asserted: the keywords that the check then gets instead.
        recorded: the verdict that is expected.
    """

    statement: str
    asserted: Mapping[str, Any]
    recorded: Verdict


class Whole(NamedTuple):
    """One statement that takes several claims, as a table takes one for each row. It counts once.

    Attributes:
        name: a short name, such as "Table I".
        statement: what the whole says.
    """

    name: str
    statement: str


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A statement, with the check that decides it."""

    id: str
    group: str
    statement: str
    """In our own words, and in the reading that the authors would accept."""
    check: Check
    """Gets the group's study if there is one, and `asserted` as keywords. Its docstring tells the reader the method."""
    evidence: Evidence | None = None
    """If it is left out, the weakest kind among the computed values."""
    source: Literal["paper", "beyond"] = "paper"
    section: str = ""
    covers: tuple[str, ...] = ()
    asserted: Mapping[str, Any] = field(default_factory=dict)
    printed: Sequence[str] = ()
    """The paper's formulas and numbers, with any corrections written in (see wording.py)."""
    correction: Mapping[str, Any] | None = None
    """What replaces parts of `asserted` if the statement fails."""
    amendment: str = ""
    """The sentence with its corrections written in, if words must change."""
    second_reading: SecondReading | None = None
    recorded: Verdict = "confirmed"
    remark: str = ""
    """What a reader should know of the recorded verdict."""
    part_of: Whole | None = None
    is_slip: bool = False
    """A wrong symbol that misleads nobody."""
    is_cross_check: bool = False
    """It tests the code that other claims rely on."""
    declared_at: str = ""
    """A file and a line, for error messages."""

    @property
    def method(self) -> str:
        return " ".join((self.check.__doc__ or "").split())

    @property
    def place(self) -> str:
        if self.source == "beyond":
            return "beyond the paper"
        return ", ".join([f"Sec. {self.section}", *self.covers] if self.section else self.covers)

    @property
    def printed_text(self) -> str:
        if self.source == "beyond":
            return "nothing; the paper does not say this"
        words_alone = f"words alone, in Sec. {self.section}" if self.section else "words alone"
        return "; ".join(map(as_printed, self.printed)) or words_alone

    @property
    def corrected_text(self) -> str | None:
        changed = filter(has_changes, [*self.printed, self.amendment])
        return "; ".join(map(as_corrected, changed)) or None

    def decide(self, study: object = None) -> "Decision":
        """A check that raises an exception fails alone."""
        try:
            return self._decide(study)
        except (Exception, SystemExit) as error:
            return Decision("undecided", error=f"its check raised {described(error)}")

    def _checked(self, study: object, changes: Mapping[str, Any]) -> Finding:
        check = self.check if study is None else partial(self.check, study)
        finding = check(**{**self.asserted, **changes})
        if not isinstance(finding, Finding):
            raise TypeError(f"it must return a Finding, as judged does, and not a {type(finding).__name__}")
        return finding

    def _decide(self, study: object) -> "Decision":
        finding = self._checked(study, {})
        verdict, margins = finding.verdict, finding.margins
        values = [Value.of(*item) for item in finding.values.items()]

        def again(label: str, changes: Mapping[str, Any]) -> Finding:
            other = self._checked(study, changes)
            changed = [(name, value) for name, value in other.values.items() if Value.of(name, value) not in values]
            values.extend(Value.of(f"{name}, {label}", value) for name, value in changed)
            return other

        if verdict == "refuted" and self.correction:
            amended = again("corrected", self.correction)
            if amended.holds:
                verdict, margins = "corrected", amended.margins
        if not self.second_reading:
            return Decision(verdict, tuple(values), margins)
        second = again("second reading", self.second_reading.asserted)
        failing = tuple(margin for margin in second.margins if not margin.holds)
        return Decision(verdict, tuple(values), margins, second.verdict, failing)


def described(error: BaseException) -> str:
    return printable(f"{type(error).__name__}: {error}")[:300]


@dataclass(frozen=True)
class Decision:
    """What one run finds for a claim. It is plain data, so a worker can return it."""

    verdict: Verdict
    values: tuple[Value, ...] = ()
    margins: tuple[Margin, ...] = ()
    second_verdict: Verdict | None = None
    second_margins: tuple[Margin, ...] = ()
    """The tests that the second reading fails."""
    error: str | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Outcome(Decision):
    """One claim in one run.

    Attributes:
        claim: the claim as it was declared.
        verdict: "confirmed", "corrected", "refuted" or "undecided".
        values: what was computed, each with a `name`, a `kind`, a `value`, and an `error` if it is numerical.
        margins: the tests behind the verdict.
        second_verdict: that of a second reading, if the claim has one.
        second_margins: the tests that the second reading fails.
        error: what the check raised, if anything.
    """

    claim: Claim

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def source(self) -> str:
        return self.claim.source

    @property
    def evidence(self) -> Evidence:
        kinds = [value.kind for value in self.values]
        return self.claim.evidence or max(kinds, key=get_args(Evidence).index, default="numerical")

    @property
    def computed(self) -> str:
        return values_text(self.values)

    @property
    def surprises(self) -> list[str]:
        """How this run departs from what is recorded with the claim."""
        if self.error:
            return [self.error]
        verdicts = [("the verdict", self.verdict, self.claim.recorded)]
        if self.claim.second_reading and self.second_verdict:
            verdicts.append(("the second reading", self.second_verdict, self.claim.second_reading.recorded))
        return [f"{what} is {found}, but {known} is recorded" for what, found, known in verdicts if found != known]

    @property
    def remark(self) -> str:
        return "" if self.surprises else self.claim.remark

    def __repr__(self) -> str:
        return f"<Outcome {self.id}: {self.verdict} ({self.evidence})>"

    def to_json(self) -> dict[str, Any]:
        claim, second = self.claim, self.claim.second_reading
        return {
            "id": claim.id,
            "group": claim.group,
            "source": claim.source,
            "place": claim.place,
            "part_of": claim.part_of and claim.part_of.name,
            "statement": claim.statement,
            "printed": claim.printed_text,
            "correction": claim.corrected_text,
            "computed": self.computed,
            "verdict": self.verdict,
            "recorded": claim.recorded,
            "second_reading": second and {"statement": second.statement, "verdict": self.second_verdict},
            "remark": self.remark,
            "evidence": self.evidence,
            "method": claim.method,
            "margins": [margin.to_json() for margin in self.margins],
            "values": [value.to_json() for value in self.values],
            "error": self.error,
        }
