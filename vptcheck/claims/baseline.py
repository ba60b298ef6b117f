"""Comparison of a run with a stored results.json."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

from vptcheck.claims.model import VERDICTS, Outcome
from vptcheck.claims.values import Evidence, Value, values_text
from vptcheck.core import files
from vptcheck.core.errors import InputError
from vptcheck.core.tables import counted
from vptcheck.numerics.ball import Ball

FORMAT = 1


@dataclass(frozen=True)
class StoredClaim:
    group: str
    verdict: str
    computed: str
    values: tuple[Value, ...]


@dataclass(frozen=True)
class Comparison:
    """A run against its baseline.

    Attributes:
        differences: each a claim's id, and what changed.
        new: the ids that the baseline lacks.
        compared: how many claims are on both sides.
        not_run: the ids of the baseline that this run left out.
        aborted: the ids whose check raised an exception.
    """

    differences: tuple[tuple[str, str], ...]
    new: tuple[str, ...]
    compared: int
    not_run: tuple[str, ...]
    aborted: tuple[str, ...]

    @property
    def not_compared(self) -> int:
        return len(self.new) + len(self.not_run) + len(self.aborted)

    def to_json(self) -> dict[str, Any]:
        return {
            "differences": [{"id": i, "change": how} for i, how in self.differences],
            "compared": self.compared,
            "not_compared": self.not_compared,
            **{name: list(getattr(self, name)) for name in ("new", "not_run", "aborted")},
        }

    def sentences(self) -> list[str]:
        causes = {"not in the baseline": self.new, "not in this run": self.not_run, "aborted": self.aborted}
        reasons = ", ".join(f"{len(ids)} {cause}" for cause, ids in causes.items() if ids)
        counts = f"Compared {counted(self.compared, 'claim')} with the baseline; {self.not_compared} could not be"
        sentences = [f"New since the baseline: {', '.join(self.new)}"] if self.new else []
        sentences.append(f"{counts} compared ({reasons})." if reasons else f"{counts} compared.")
        if self.compared and not self.differences:
            which = f" on the {counted(self.compared, 'claim')} compared" if self.not_compared else ""
            sentences.append(f"The baseline agrees{which}.")
        return sentences


def read_baseline(path: files.PathLike) -> dict[str, StoredClaim]:
    records = files.read_versioned(path, "baseline", FORMAT).get("claims")
    if not isinstance(records, list) or not records:
        raise InputError(f"the baseline {path} is damaged: it has no list of claims")
    stored: dict[str, StoredClaim] = {}
    for number, record in enumerate(records, 1):
        try:
            claim_id, group, verdict, computed = (_text(record, key) for key in ("id", "group", "verdict", "computed"))
            if verdict not in VERDICTS or claim_id in stored:
                raise ValueError("has an unknown verdict or a repeated id")
            stored[claim_id] = StoredClaim(group, verdict, computed, tuple(map(_value, record["values"])))
        except (KeyError, TypeError, ValueError) as error:
            cause = error if isinstance(error, ValueError) else "lacks a key or has one of the wrong type"
            raise InputError(f"the baseline {path} is damaged: claim {number} {cause}") from None
    return stored


def _text(record: Any, key: str) -> str:
    if not isinstance(record[key], str):
        raise TypeError
    return record[key]


def _value(record: Any) -> Value:
    name, kind = _text(record, "name"), record["kind"]
    if kind not in get_args(Evidence):
        raise ValueError("has a value of an unknown kind")
    if kind == "numerical":
        if not (abs(record["value"]) <= sys.float_info.max and 0 <= record["error"] <= sys.float_info.max):
            raise ValueError("has a value or an error that is not a finite double, or a negative error")
        return Value(name, kind, record["value"], record["error"])
    if kind == "enclosure" and abs(Ball.parse(_text(record, "value")).exponent) > 10**5:
        raise ValueError("has a value of absurd size")
    return Value(name, kind, _text(record, "value"))


def _agree(old: Value, new: Value) -> bool:
    if old.kind == new.kind == "numerical":
        return abs(float(old.value) - float(new.value)) <= (old.error or 0) + (new.error or 0)
    if old.kind == new.kind == "enclosure":
        first, second = Ball.parse(str(old.value)), Ball.parse(str(new.value))
        # Neighbouring decimals touch without overlapping, so a changed last digit counts.
        return first == second or (first.lower < second.upper and second.lower < first.upper)
    return old == new


def _changes(old: StoredClaim, new: Outcome) -> Iterator[str]:
    if old.verdict != new.verdict:
        yield f"the verdict was {old.verdict} and is {new.verdict}"
    current = {value.name: value for value in new.values}
    for value in old.values:
        if value.name not in current:
            yield f"{value.name} was {value.text} and is no longer computed"
        elif not _agree(value, current[value.name]):
            yield f"{value.name} was {value.text} and is {current[value.name].text}"
    # The text is made from the values, so a text that matches neither side's values was changed by itself.
    if old.computed not in (values_text(old.values), new.computed):
        yield f"the computed text was “{old.computed}” and is “{new.computed}”"


def compare(stored: Mapping[str, StoredClaim], outcomes: Sequence[Outcome], only: str | None) -> Comparison:
    current = {outcome.id: outcome for outcome in outcomes}
    differences: list[tuple[str, str]] = []
    compared, not_run, aborted = 0, [], []
    for claim_id, old in stored.items():
        if claim_id not in current and only in (None, old.group):
            differences.append((claim_id, f"it was {old.verdict} ({old.computed}) and has vanished"))
        elif claim_id not in current:
            not_run.append(claim_id)
        elif current[claim_id].error:
            aborted.append(claim_id)
        else:
            compared += 1
            differences += [(claim_id, change) for change in _changes(old, current[claim_id])]
    new = tuple(claim_id for claim_id in current if claim_id not in stored)
    return Comparison(tuple(differences), new, compared, tuple(not_run), tuple(aborted))
