"""What a claim is, and how its verdict follows from its check."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from vptcheck.numerics.ball import Ball

Verdict = Literal["confirmed", "corrected", "refuted", "undecided"]
Evidence = Literal["exact", "enclosure", "numerical"]
VERDICTS: tuple[Verdict, ...] = ("confirmed", "corrected", "refuted", "undecided")


@dataclass(frozen=True)
class Estimate:
    """A floating-point value with an estimate of its error."""

    value: float
    error: float


@dataclass(frozen=True)
class Value:
    """One computed quantity, in the form in which it is stored and compared."""

    name: str
    kind: Evidence
    value: str | float
    error: float | None = None

    @classmethod
    def of(cls, name: str, value: object) -> "Value":
        if isinstance(value, Estimate):
            # Digits below the error would differ between machines, and mean nothing.
            places = -math.floor(math.log10(value.error))
            error = round(math.ceil(value.error * 10**places - 1e-9) / 10**places, places)
            return cls(name, "numerical", round(float(value.value), places + 1) + 0.0, error)
        return cls(name, "enclosure" if isinstance(value, Ball) else "exact", str(value))

    @property
    def text(self) -> str:
        return str(self.value) if self.error is None else f"{self.value:.15g} ± {self.error:g}"

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None}


def values_text(values: tuple[Value, ...]) -> str:
    return "; ".join(f"{value.name}: {value.text}" for value in values)


@dataclass(frozen=True)
class Finding:
    """Whether a statement holds (None if that stays open), and what was computed on the way."""

    holds: bool | None
    values: Mapping[str, object]


@dataclass(frozen=True)
class Claim:
    """A statement of the paper. `check` is called with the group's study and the printed values, in order."""

    id: str
    group: str
    section: str
    covers: tuple[str, ...]
    statement: str
    printed: Mapping[str, Any]
    correction: Mapping[str, Any] | None
    check: Callable[..., Finding]
    evidence: Evidence
    recorded: Verdict
    remark: str
    """What a reader should know of the recorded verdict."""
    central: bool

    @property
    def method(self) -> str:
        return " ".join((self.check.__doc__ or "").split())

    @property
    def place(self) -> str:
        return ", ".join([f"Sec. {self.section}", *self.covers])

    def decide(self, study: object) -> "Outcome":
        finding = self.check(study, *self.printed.values())
        values = [Value.of(*item) for item in finding.values.items()]
        verdict: Verdict = "undecided" if finding.holds is None else "confirmed" if finding.holds else "refuted"
        if verdict == "refuted" and self.correction:
            amended = self.check(study, *{**self.printed, **self.correction}.values())
            changed = (item for item in amended.values.items() if Value.of(*item) not in values)
            values += [Value.of(f"{name}, corrected", value) for name, value in changed]
            verdict = "corrected" if amended.holds else "refuted"
        return Outcome(self, verdict, tuple(values))


@dataclass(frozen=True, repr=False)
class Outcome:
    """A claim with the verdict and the values of this run."""

    claim: Claim
    verdict: Verdict
    values: tuple[Value, ...]

    @property
    def id(self) -> str:
        return self.claim.id

    @property
    def computed(self) -> str:
        return values_text(self.values)

    @property
    def remark(self) -> str:
        return self.claim.remark if self.verdict == self.claim.recorded else ""

    def __repr__(self) -> str:
        return f"<Outcome {self.id}: {self.verdict} ({self.claim.evidence})>"

    def to_json(self) -> dict[str, Any]:
        claim = self.claim
        return {
            "id": claim.id,
            "group": claim.group,
            "place": claim.place,
            "statement": claim.statement,
            "printed": printed_text(claim.printed),
            "correction": claim.correction and printed_text(claim.correction),
            "computed": self.computed,
            "verdict": self.verdict,
            "recorded": claim.recorded,
            "evidence": claim.evidence,
            "method": claim.method,
            "values": [value.to_json() for value in self.values],
        }


def printed_text(printed: Mapping[str, Any]) -> str:
    return "; ".join(f"{name}: {value}" for name, value in printed.items())


@dataclass
class Section:
    """Collects the claims of one module. The docstring of a check tells the reader its method."""

    group: str
    claims: list[Claim] = field(default_factory=list)

    def claim(
        self,
        name: str,
        section: str,
        covers: str,
        statement: str,
        printed: Mapping[str, Any],
        evidence: Evidence,
        recorded: Verdict = "confirmed",
        correction: Mapping[str, Any] | None = None,
        remark: str = "",
        central: bool = False,
    ) -> Callable[[Callable[..., Finding]], Callable[..., Finding]]:
        """`covers` lists equations, tables and figures with commas, like "16, 17, Fig. 3"."""

        def register(check: Callable[..., Finding]) -> Callable[..., Finding]:
            places = tuple(f"Eq. ({c})" if c.isdigit() else c for c in covers.split(", ") if c)
            parts = (
                section,
                places,
                statement,
                printed,
                correction,
                check,
                evidence,
                recorded,
                remark,
                central,
            )
            self.claims.append(Claim(f"{self.group}.{name}", self.group, *parts))
            return check

        return register
