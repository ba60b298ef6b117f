"""The coefficients at one point, as a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from flint import arb, fmpq

from vptcheck.core.progress import track
from vptcheck.core.result import Result
from vptcheck.core.tables import Table
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import refine
from vptcheck.recursion.evaluation import Parameters, taylor
from vptcheck.recursion.export import MEANING
from vptcheck.recursion.polynomials import OrderTerms


@dataclass(frozen=True, repr=False)
class CoefficientValues(Result):
    """α or β at one point. `result[n, k, l]` is a β and `result[n, k]` an α.

    Attributes:
        kind: "alpha" or "beta".
        taylor: for each such key, the coefficients of the powers of Δγ; the first is the value.
    """

    kind: str
    taylor: Mapping[tuple[int, ...], tuple[Ball, ...]]

    def __post_init__(self) -> None:
        object.__setattr__(self, "taylor", MappingProxyType(dict(self.taylor)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.kind, dict(self.taylor))

    def __getitem__(self, key: tuple[int, ...]) -> Ball:
        return self.taylor[key][0]

    def to_json(self) -> dict[str, Any]:
        rows = [
            dict(zip("nkl", key, strict=False))
            | {"value": str(series[0])}
            | ({"taylor": list(map(str, series))} if len(series) > 1 else {})
            for key, series in self.taylor.items()
        ]
        return {"format": 1, "meaning": MEANING[self.kind], "coefficients": rows}

    def headline(self) -> str:
        return f"{len(self.taylor)} values of {self.kind}, orders 1 to {max(self.taylor)[0]}"

    def blocks(self) -> list[str | Table]:
        key, series = next(iter(self.taylor.items()))
        header = (*"nkl"[: len(key)], "value", *(f"Δγ^{j}" for j in range(1, len(series))))
        return [MEANING[self.kind], Table.of(header, (key + series for key, series in self.taylor.items()))]


def evaluate(
    kind: str, orders: Sequence[OrderTerms], point: Parameters, mu: fmpq, count: int, digits: int
) -> CoefficientValues:
    def rounded_sum(n: int, weights: Mapping[tuple[int, int], fmpq]) -> tuple[Ball, ...]:
        def compute() -> tuple[Ball, ...]:
            totals: list[Any] = [fmpq()] * count
            for index, weight in weights.items():
                series = taylor((n, *index), orders[n - 1][index], point, count)
                totals = [total + weight * term for total, term in zip(totals, series, strict=True)]
            return tuple(Ball.rounded(arb(total), digits) for total in totals)

        return refine(compute, digits, point.expected_loss(n + count // 4))

    sums: dict[tuple[int, ...], dict[tuple[int, int], fmpq]] = {}
    for n, order in enumerate(orders, 1):
        if kind == "beta":
            sums |= {(n, *index): {index: fmpq(1)} for index in sorted(order)}
        else:
            sums |= {(n, k): {(j, l): mu**l for j, l in order if j == k and mu**l} for k in range(4 * n + 1)}
    values = {key: rounded_sum(key[0], sums[key]) for key in track(sums, "coefficients")}
    return CoefficientValues(kind, values)
