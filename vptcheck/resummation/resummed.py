"""The sum of a user's series, as a result."""

from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from typing import Any

from vptcheck.core.result import Result
from vptcheck.core.tables import Table
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.exact import rational_text
from vptcheck.numerics.measured import Measured


@dataclass(frozen=True)
class Step:
    """The approximant of one order. `rounding_error` bounds what rounded coefficients can do to it."""

    order: int
    derivative: int
    kappa: Ball
    value: Ball
    rounding_error: str


@dataclass(frozen=True)
class SecondOpinion:
    method: str
    value: Ball | None
    remark: str


@dataclass(frozen=True, repr=False)
class Quantity:
    """The sum at `g`, or the strong-coupling coefficient `m`.

    `value` is rounded to its error. `approximant` is what order `order` gives, with every digit proved.
    `reason` says why `converged` is false.
    """

    g: Fraction | None
    m: int | None
    value: Measured
    approximant: Ball
    order: int
    converged: bool
    reason: str | None
    limited_by: str
    orders: tuple[Step, ...]
    second_opinions: tuple[SecondOpinion, ...]

    @property
    def error_estimate(self) -> float:
        return float(self.value.error)

    @property
    def name(self) -> str:
        return f"b_{self.m}" if self.g is None else f"f({_short(self.g)})"

    def __repr__(self) -> str:
        return f"{self.name} = {self.value}" + ("" if self.converged else " (not converged)")

    def to_json(self) -> dict[str, Any]:
        def plain(record: Step | SecondOpinion) -> dict[str, Any]:
            return {key: str(v) if isinstance(v, Ball) else v for key, v in vars(record).items()}

        representable = 0 < self.error_estimate < float("inf")
        return {
            **({"m": self.m} if self.g is None else {"g": rational_text(self.g)}),
            "value": self.value.guarded,
            "rounded": self.value.text,
            "error_estimate": self.error_estimate if representable else self.value.error,
            "approximant": str(self.approximant),
            **{key: getattr(self, key) for key in ("converged", "reason", "order", "limited_by")},
            "orders": list(map(plain, self.orders)),
            "second_opinions": list(map(plain, self.second_opinions)),
        }

    def _order_table(self) -> Table:
        width = 5 if any(step.rounding_error != "0" for step in self.orders) else 4
        header = ("order", "derivative", "kappa_0", "approximant", "rounding error")
        return Table.of(header[:width], (tuple(vars(step).values())[:width] for step in self.orders))

    def _method_table(self) -> Table:
        rows = [(o.method, o.value or "none", o.remark) for o in self.second_opinions]
        return Table.of(("method", "value", "remark"), [(f"VPT, order {self.order}", self.value, ""), *rows])


def _short(number: Fraction) -> str:
    """A decimal where that is exact, and otherwise the fraction."""
    decimal = Context(prec=15).divide(number.numerator, number.denominator).normalize()
    return format(decimal, "f" if abs(decimal.adjusted()) < 9 else "e") if decimal == number else rational_text(number)


def _as_series(terms: tuple[str, ...], count: int) -> str:
    """
    >>> _as_series(("1", "-1/2", "0", "0.25"), 9)
    '1 - 1/2 g + 0 g^2 + 0.25 g^3 + …'
    """
    powers = ["", " g", *(f" g^{n}" for n in range(2, len(terms)))]
    short = (term if len(term) <= 40 else f"{term[:18]}…{term[-18:]}" for term in terms)
    text = " + ".join(term + power for term, power in zip(short, powers, strict=False)).replace("+ -", "- ")
    return text + (" + …" if count > len(terms) else "")


@dataclass(frozen=True, repr=False)
class Resummation(Result):
    """`couplings` holds the sum at each g, and `strong` holds b₀, b₁, …

    `value`, `error_estimate`, `converged` and `orders` are those of the first coupling, or of b₀ if there is none.
    `terms` holds the first five of the `term_count` coefficients as they were read, `reading` says how well they are
    taken to be known, and `warnings` names each guess.
    """

    title: str
    p: Fraction
    q: Fraction
    reading: str
    couplings: tuple[Quantity, ...]
    strong: tuple[Quantity, ...]
    terms: tuple[str, ...]
    term_count: int
    warnings: tuple[str, ...]

    @property
    def _all(self) -> tuple[Quantity, ...]:
        return self.couplings + self.strong

    @property
    def value(self) -> Measured:
        return self._all[0].value

    @property
    def error_estimate(self) -> float:
        return self._all[0].error_estimate

    @property
    def converged(self) -> bool:
        return self._all[0].converged

    @property
    def orders(self) -> tuple[Step, ...]:
        return self._all[0].orders

    def to_json(self) -> dict[str, Any]:
        about = {
            "format": 1,
            "title": self.title,
            "p": str(self.p),
            "q": str(self.q),
            "terms": list(self.terms),
            "term_count": self.term_count,
            "reading": self.reading,
            "warnings": list(self.warnings),
        }
        lists = {name: [item.to_json() for item in getattr(self, name)] for name in ("couplings", "strong")}
        return about | self._all[0].to_json() | lists

    def _headline(self) -> str:
        return repr(self._all[0]) + (f", and {len(self._all) - 1} more" if self._all[1:] else "")

    def _value_table(self) -> Table:
        rows = (
            (s.name, s.value.text, s.value.error, s.order, "yes" if s.converged else f"no: {s.reason}")
            for s in self._all
        )
        return Table.of(("quantity", "value", "error estimate", "order", "converged"), rows)

    def _summary(self) -> list[str | Table]:
        first = self._all[0]
        state = "has converged" if first.converged else f"has NOT converged: {first.reason}"
        return [
            f"Read {self.term_count} terms: {_as_series(self.terms, self.term_count)}",
            self.reading,
            *(f"Warning: {warning}." for warning in self.warnings),
            self._value_table() if self._all[1:] else repr(first),
            f"{first.name} {state}. Order {first.order} was used, and the limit is {first.limited_by}.",
            f"Series: {self.title}, with p = {self.p} and q = {self.q}.",
        ]

    def _blocks(self) -> list[str | Table]:
        first = self._all[0]
        methods = [first._method_table()] if first.second_opinions else []
        return [*self._summary(), f"{first.name} by order:", first._order_table(), *methods]
