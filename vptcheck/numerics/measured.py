"""A value whose error is an estimate, written the way physicists write one."""

from dataclasses import dataclass
from typing import Any

from flint import arb

from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import Undecided


@dataclass(frozen=True, repr=False)
class Measured:
    """`text` ± `error`. The error has two digits and includes the rounding of `text`, which ends at the same place."""

    text: str
    error: str

    @classmethod
    def of(cls, value: arb, error: arb, most_digits: int) -> "Measured":
        """
        >>> Measured.of(arb.pi(), arb("0.00123"), 30)
        3.1416 ± 0.0013
        """
        error = error.max(abs(value) * arb(10) ** (1 - most_digits)).abs_upper()
        if error.is_zero():
            return cls(str(Ball.rounded(value, most_digits)), "0")
        place = int(error.log_base(10).mid().floor().unique_fmpz()) - 1
        unit = arb(10) ** place
        mantissa = ((value / unit).mid() + 0.5).floor().mid().unique_fmpz()
        bound = ((error + abs(value - mantissa * unit)) / unit).abs_upper().ceil().unique_fmpz()
        if bound is None or bound > 2000:
            raise Undecided("a value is less accurate than its error")
        return cls(str(Ball(int(mantissa), place)) if mantissa else "0", str(Ball(int(bound), place)))

    def to_mpmath(self) -> Any:
        return Ball.parse(self.text).to_mpmath()

    def to_sympy(self) -> Any:
        return Ball.parse(self.text).to_sympy()

    _sympy_ = to_sympy

    @property
    def _mpf_(self) -> Any:
        return Ball.parse(self.text)._mpf_

    def __float__(self) -> float:
        return float(self.text)

    def __repr__(self) -> str:
        return f"{self.text} ± {self.error}"
