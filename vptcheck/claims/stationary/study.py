"""The computations that the stationary claims and their figures share."""

from functools import cached_property

from flint import fmpq

from vptcheck.numerics.exact import exact
from vptcheck.oscillator.series import energy_series
from vptcheck.oscillator.spectrum import ground_state
from vptcheck.resummation.convergence import Convergence, complete
from vptcheck.resummation.rules import RULES
from vptcheck.resummation.sweep import Problem, Sweep
from vptcheck.stationary.norm import Norm, approximations
from vptcheck.stationary.series import NORMALIZATION, PAPER_ORDER

DIGITS = 12


class StationaryStudy:
    @cached_property
    def sweeps(self) -> dict[str, Convergence]:
        return {rule: complete(Sweep(NORMALIZATION, PAPER_ORDER, rule, DIGITS)) for rule in RULES}

    @cached_property
    def oscillator(self) -> Convergence:
        """The same sweep for the quartic oscillator, against its b₀ from diagonalization."""
        limit = ground_state(fmpq(1), fmpq(0), 2, 45).to_flint
        return complete(Sweep(Problem(energy_series, limit), PAPER_ORDER, "smallest", DIGITS))

    @cached_property
    def couplings(self) -> list[float]:
        return [float(f"{10 ** (step / 20):.3g}") for step in range(-40, 41)]

    @cached_property
    def curves(self) -> dict[int, list[Norm]]:
        """N(g) and its approximations of orders 1 to 5, at D = γ = 1."""
        one = fmpq(1)
        return {
            order: [approximations(exact(g, "g"), one, one, order, DIGITS) for g in self.couplings]
            for order in range(1, 6)
        }

    def errors(self, method: str, order: int) -> list[float]:
        return [abs(float(getattr(n, method)) / float(n.exact) - 1) for n in self.curves[order]]
