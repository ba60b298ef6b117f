"""What the singularities of a sum say about the errors of its sweep."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from vptcheck.numerics.ball import Ball

PREDICTED_DIGITS = 9
"""What double precision leaves of a prediction at the highest orders."""


class Prediction(NamedTuple):
    """The parts of one order's relative error. `envelope` is the amplitude of the nearest pair of poles."""

    poles: float
    cut: float
    envelope: float

    @property
    def error(self) -> float:
        return self.poles + self.cut


@dataclass(frozen=True)
class Explanation:
    """`predictions` are doubles, one for each order. Every digit of the constants is proved.

    The law that they enter is an asymptotic argument: log10 |error| falls with `asymptotic_slope` against √N, the
    error oscillates in √N with the angular `frequency`, and κ₀²/N tends to `growth`. `zeros` are the nearest zeros of
    the normalization integral, as real and imaginary parts.
    """

    predictions: tuple[Prediction, ...]
    asymptotic_slope: Ball
    frequency: Ball
    growth: Ball
    zeros: tuple[tuple[Ball, Ball], ...]

    @property
    def summary(self) -> str:
        return (
            "The errors are predicted from the poles and the cut, in double precision and with nothing fitted. By that "
            f"argument the slope tends to {self.asymptotic_slope}, and the error oscillates in √N with the angular "
            f"frequency {self.frequency}."
        )

    def to_json(self) -> dict[str, Any]:
        constants = {name: str(getattr(self, name)) for name in ("asymptotic_slope", "frequency", "growth")}
        return {**constants, "zeros": [{"real": str(real), "imaginary": str(other)} for real, other in self.zeros]}
