"""The ground-state energy of p²/2 + γx²/2 + g x^(2M), as an enclosure."""

from functools import lru_cache

from flint import arb_poly, fmpq

from vptcheck.numerics.ball import Ball
from vptcheck.numerics.levels import Spectrum
from vptcheck.numerics.precision import refine


@lru_cache(maxsize=32)
def ground_state(g: fmpq, gamma: fmpq, M: int, digits: int) -> Ball:
    """Enclose the energy of the ground state, for g > 0. At g = 1 and γ = 0 it is b₀.

    >>> ground_state(fmpq(1), fmpq(1), 2, 14)
    Ball('0.80377065123427')
    """
    doubled = Spectrum(lambda: arb_poly([0, 0, gamma]) + arb_poly([2 * g]).left_shift(2 * M))
    return refine(lambda: Ball.rounded(doubled.level(0) / 2, digits), digits)
