"""A whole sweep with its fits, as a result."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from vptcheck.core.progress import track
from vptcheck.core.result import Result
from vptcheck.core.tables import Table
from vptcheck.resummation.explanation import PREDICTED_DIGITS, Explanation
from vptcheck.resummation.fit import LAWS, Fit, fit_law
from vptcheck.resummation.sweep import Sweep, SweepOrder

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from vptcheck.resummation.checkpoint import Checkpoint

DEFAULT_ORDER = 120


@dataclass(frozen=True, repr=False)
class Convergence(Result):
    """The variational b₀ at every order, and the law that its error follows.

    `explanation` is None unless it was asked for.
    """

    rule: str
    orders: tuple[SweepOrder, ...]
    explanation: Explanation | None = None

    def fit_between(self, first: int, last: int, power: float = 1 / 2) -> Fit | None:
        """log10 |relative error| against N^power, for first ≤ N ≤ last. None for fewer than three orders."""
        chosen = [row for row in self.orders if first <= row.order <= last]
        return fit_law([row.order for row in chosen], [row.log_error for row in chosen], power)

    @cached_property
    def fit(self) -> Fit | None:
        """The fit against √N, over all orders."""
        return self.fit_between(1, len(self.orders))

    def digits_predicted(self) -> list[int]:
        """For each order, the digits of its error that the explanation has right."""
        predictions = self.explanation.predictions if self.explanation else ()
        counts = []
        for row, prediction in zip(self.orders, predictions, strict=False):
            most = min(PREDICTED_DIGITS, row.relative_error.digits - 1)
            gap = abs(prediction.error / float(row.relative_error) - 1)
            counts.append(next((count for count in range(most, 0, -1) if gap < 10.0**-count), 0))
        return counts

    def laws(self) -> dict[str, Fit]:
        fits = {name: self.fit_between(1, len(self.orders), power) for name, power in LAWS.items()}
        return {name: fit for name, fit in fits.items() if fit}

    def to_json(self) -> dict[str, Any]:
        orders = [row.to_json() for row in self.orders]
        if self.explanation:
            for row, prediction in zip(orders, self.explanation.predictions, strict=True):
                row["predicted_error"] = float(f"{prediction.error:.{PREDICTED_DIGITS}g}")
        return {
            "format": 1,
            "rule": self.rule,
            "orders": orders,
            "fit": self.fit.to_json() if self.fit else {"intercept": None, "slope": None},
            "laws": [{k: v for k, v in vars(fit).items() if k != "residuals"} for fit in self.laws().values()],
            **(self.explanation.to_json() if self.explanation else {}),
        }

    def order_table(self) -> Table:
        header = ("order", "derivative", "kappa", "value", "relative_error")
        rows = [(r.order, r.derivative, r.kappa, r.value, r.relative_error) for r in self.orders]
        if not self.explanation:
            return Table.of(header, rows)
        predicted = (f"{prediction.error:.{PREDICTED_DIGITS - 1}e}" for prediction in self.explanation.predictions)
        return Table.of((*header, "predicted_error"), ((*row, p) for row, p in zip(rows, predicted, strict=True)))

    def law_table(self) -> Table:
        rows = (
            (
                name,
                f"{fit.intercept:.6g} ± {fit.intercept_error:.2g}",
                f"{fit.slope:.6g} ± {fit.slope_error:.2g}",
                f"{fit.rms_residual:.3f}",
            )
            for name, fit in self.laws().items()
        )
        return Table.of(("log10 |error| against", "intercept", "slope", "rms residual"), rows)

    def headline(self) -> str:
        law = "no fit below three orders"
        if self.fit:
            sign = "−" if self.fit.slope < 0 else "+"
            law = f"log10 |relative error| = {self.fit.intercept:.6g} {sign} {abs(self.fit.slope):.6g} √N"
        return f"orders 1 to {len(self.orders)}, rule {self.rule}: {law}"

    def blocks(self) -> list[str | Table]:
        blocks: list[str | Table] = [self.order_table()]
        if self.fit:
            blocks.append(self.law_table())
        blocks.append(self.headline())
        if self.explanation:
            blocks.append(self.explanation.summary)
        return blocks


def complete(
    sweep: Sweep, executor: "Executor | None" = None, width: int = 1, checkpoint: "Checkpoint | None" = None
) -> Convergence:
    done = {n: row for n, row in checkpoint.orders.items() if n <= sweep.highest} if checkpoint else {}
    for row in track(sweep.run(dict(done), executor, width), "orders", sweep.highest - len(done)):
        done[row.order] = row
        if checkpoint:
            checkpoint.add(row)
    return Convergence(sweep.rule, tuple(done[n] for n in sorted(done)))
