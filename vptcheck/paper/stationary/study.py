"""The computations that the stationary claims and their figures share."""

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

import vptcheck
from vptcheck.oscillator.series import energy_series
from vptcheck.oscillator.spectrum import ground_state
from vptcheck.resummation.convergence import Convergence, complete
from vptcheck.resummation.rules import RULES
from vptcheck.resummation.sweep import Sweep, SweptSeries
from vptcheck.stationary.norm import Norm
from vptcheck.toolkit import Limit

DIGITS = 12
PAPER_ORDER = 120
EXPLAINED_ORDER = 300
ONE_PERCENT = Limit(0.01, "the paper's own mark of a good approximation, below Eq. (44)")


@dataclass
class StationaryStudy:
    other_sweep: Convergence | None = None
    """It takes the place of the paper's 120 orders in the figures, and never in a claim."""

    @cached_property
    def sweeps(self) -> dict[str, Convergence]:
        return {rule: vptcheck.converge(PAPER_ORDER, rule=rule, digits=DIGITS) for rule in RULES}

    @cached_property
    def explained(self) -> Convergence:
        return vptcheck.converge(EXPLAINED_ORDER, digits=DIGITS + 3, explain=True)

    @property
    def shown_sweep(self) -> Convergence:
        return self.other_sweep or self.sweeps["smallest"]

    @cached_property
    def oscillator(self) -> Convergence:
        """The same sweep for the quartic oscillator, against an enclosure of its b₀."""
        limit = ground_state(fmpq(1), fmpq(0), 2, 45).to_flint
        return complete(Sweep(SweptSeries(energy_series, limit), PAPER_ORDER, "smallest", DIGITS))

    @cached_property
    def couplings(self) -> list[float]:
        return [float(f"{10 ** (step / 20):.3g}") for step in range(-40, 41)]

    @cached_property
    def curves(self) -> dict[int, list[Norm]]:
        """N(g) and its approximations of orders 1 to 5, at D = γ = 1."""
        return {order: [vptcheck.norm(g, order=order, digits=DIGITS) for g in self.couplings] for order in range(1, 6)}

    def errors(self, method: str, order: int) -> list[float]:
        return [abs(float(getattr(n, method)) / float(n.exact) - 1) for n in self.curves[order]]
