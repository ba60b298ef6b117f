"""What a claim is, and how its verdict follows from its check."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from vptcheck.claims.margins import Margin
from vptcheck.claims.values import Evidence, Value, values_text
from vptcheck.claims.wording import as_corrected, as_printed, has_changes
from vptcheck.core.tables import printable

Verdict = Literal["confirmed", "corrected", "refuted", "undecided"]
VERDICTS: tuple[Verdict, ...] = ("confirmed", "corrected", "refuted", "undecided")
_VERDICT_IF: dict[bool | None, Verdict] = {True: "confirmed", False: "refuted", None: "undecided"}


def all_hold(answers: Iterable[bool | None]) -> bool | None:
    """False if any fails, and otherwise None if any stays open."""
    found = set(answers)
    if False in found:
        return False
    return None if None in found else True


@dataclass(frozen=True)
class Finding:
    """Whether a statement holds (None if that stays open), and what was computed on the way."""

    holds: bool | None
    values: Mapping[str, object]
    margins: tuple[Margin, ...] = ()


def judged(values: Mapping[str, object], *margins: Margin, provided: bool | None = True) -> Finding:
    """Holds if every quantity is on the right side of its limit, `provided` that a further condition holds."""
    return Finding(all_hold([provided, *(margin.holds for margin in margins)]), values, margins)


Check = Callable[..., Finding]


class SecondReading(NamedTuple):
    """Another way to take the same sentence. It is decided by the same check, and is not counted."""

    statement: str
    asserted: Mapping[str, Any]
    recorded: Verdict


class Whole(NamedTuple):
    """One statement that takes several claims, as a table takes one for each row. It counts once."""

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
    """Gets the group's study, and `asserted` as keywords. Its docstring tells the reader the method."""
    evidence: Evidence
    source: Literal["paper", "beyond"] = "paper"
    section: str = ""
    covers: tuple[str, ...] = ()
    asserted: Mapping[str, Any] = field(default_factory=dict)
    printed: Sequence[str] = ()
    """The paper's formulas and numbers, in LaTeX, with any corrections written in (see wording.py)."""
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
    """It tests vptcheck's own functions, and says nothing about physics."""

    @property
    def method(self) -> str:
        return " ".join((self.check.__doc__ or "").split())

    @property
    def place(self) -> str:
        return ", ".join([f"Sec. {self.section}", *self.covers]) if self.source == "paper" else "beyond the paper"

    @property
    def printed_text(self) -> str:
        if self.source == "beyond":
            return "nothing; the paper does not say this"
        return "; ".join(map(as_printed, self.printed)) or f"words alone, in Sec. {self.section}"

    @property
    def corrected_text(self) -> str | None:
        changed = filter(has_changes, [*self.printed, self.amendment])
        return "; ".join(map(as_corrected, changed)) or None

    def decide(self, study: object) -> "Decision":
        """A check that raises an exception fails alone."""
        try:
            return self._decide(study)
        except Exception as error:
            return Decision("undecided", error=f"its check raised {described(error)}")

    def _decide(self, study: object) -> "Decision":
        finding = self.check(study, **self.asserted)
        verdict, margins = _VERDICT_IF[finding.holds], finding.margins
        values = [Value.of(*item) for item in finding.values.items()]

        def again(label: str, changes: Mapping[str, Any]) -> Finding:
            other = self.check(study, **{**self.asserted, **changes})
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
        return Decision(verdict, tuple(values), margins, _VERDICT_IF[second.holds], failing)


def described(error: Exception) -> str:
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
    """A claim with the verdict and the values of this run."""

    claim: Claim

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def source(self) -> str:
        return self.claim.source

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
        return f"<Outcome {self.id}: {self.verdict} ({self.claim.evidence})>"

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
            "evidence": claim.evidence,
            "method": claim.method,
            "margins": [margin.to_json() for margin in self.margins],
            "values": [value.to_json() for value in self.values],
            "error": self.error,
        }


@dataclass
class Section:
    """Collects the claims of one module. Each method decorates a check, and takes further fields of Claim."""

    group: str
    claims: list[Claim] = field(default_factory=list)

    def claim(self, name: str, section: str, covers: str, statement: str, **fields: Any) -> Callable[[Check], Check]:
        """A statement of the paper. `covers` lists equations, tables and figures, like "16, 17, Fig. 3"."""
        places = tuple(f"Eq. ({item})" if item.isdigit() else item for item in covers.split(", ") if item)
        return self._register(name, statement=statement, section=section, covers=places, **fields)

    def finding(self, name: str, statement: str, **fields: Any) -> Callable[[Check], Check]:
        """A statement of our own."""
        return self._register(name, statement=statement, source="beyond", **fields)

    def cross_check(self, name: str, statement: str, **fields: Any) -> Callable[[Check], Check]:
        """A public function against an independent route."""
        return self.finding(name, statement, is_cross_check=True, **fields)

    def _register(self, name: str, **fields: Any) -> Callable[[Check], Check]:
        def register(check: Check) -> Check:
            self.claims.append(Claim(id=f"{self.group}.{name}", group=self.group, check=check, **fields))
            return check

        return register
