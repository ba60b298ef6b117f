"""The noise D at which |χ| peaks.

The search is numerical. What it finds is then proved: |χ| is larger at one D than at two others on either side of it,
so a local maximum lies between those. That no other peak is higher, or that there is none, is not proved.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb, fmpq
from numpy.polynomial import Polynomial

from vptcheck.core.errors import NoResultError
from vptcheck.core.progress import track
from vptcheck.dynamics.model.drift import Drift
from vptcheck.dynamics.spectrum.escape import Escape
from vptcheck.dynamics.spectrum.susceptibility import FIRST_DEGREE, MAX_CLIMB, Susceptibility
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import flint_context, refine
from vptcheck.numerics.scipy_routines import minimum_between

_DIGITS_OF_D, _DIGITS_OF_THE_HEIGHT = 7, 12
_ROUGH, _FINE = 8, 24  # digits of |χ|, in the search and in the proof
_STEP = 1.5  # the ratio of two successive values of D in the search
_WIDTH = 3000  # the ratio of the greatest D in the search to the least, for a single well


@dataclass(frozen=True)
class Resonance:
    """A peak of |χ| against the noise.

    Attributes:
        D: the noise at the peak. It is proved that a local maximum lies between its `lower` and its `upper`.
        amplitude: |χ| at the D shown, with every digit proved.
    """

    D: Ball
    amplitude: Ball


def searched_range(drift: Drift, omega: fmpq) -> tuple[float, float]:
    """Return the least and the greatest D between which a peak is sought.

    At the least D, hopping between the wells is far slower than ω. At the greatest, the noise carries x past every
    length scale of the drift.
    """
    centre = float(np.mean(drift.rest_points))
    force = drift.about(centre)
    w = abs(float(omega))
    reach = max(np.abs((force + Polynomial([0, side * w])).roots()).max(initial=0) for side in (-1, 1)) or 1.0
    high = 4 * float(w * reach**2 + np.ptp(force.integ()(np.linspace(-reach, reach, 50))))
    wells = Escape(drift, Fraction(1))
    if not wells.barrier:
        return high / _WIDTH, high
    slowness = math.log1p(abs(drift.least_damping) / w) if w else 0
    return max(1.001 * wells.climb / MAX_CLIMB, wells.barrier / (6 + slowness)), high


@dataclass
class _Height:
    """The function that encloses |χ| at a noise D. Each call starts at the degree that the last one needed."""

    drift: Drift
    omega: fmpq
    degree: int = FIRST_DEGREE

    def __call__(self, D: Fraction | float, digits: int) -> arb:
        solver = Susceptibility(self.drift, Fraction(D), self.degree)
        with flint_context(prec=8 * digits):
            height = abs(solver.enclosed(self.omega, digits))
        self.degree = solver.degree
        return height


def resonance(drift: Drift, omega: fmpq) -> Resonance | None:
    """Return the highest peak of |χ| in the searched range, or None if there is no peak."""
    if drift.degree == 1:  # χ does not depend on D
        return None

    low, high = searched_range(drift, omega)
    noises = np.geomspace(low, high, 3 + int(math.log(high / low, _STEP))).tolist()
    heights = [_Height(drift, omega)(D, _ROUGH) for D in track(noises, "noise strengths")]
    peaks = [i for i in range(1, len(noises) - 1) if heights[i - 1] < heights[i] > heights[i + 1]]
    if not peaks:
        return None
    best = max(peaks, key=lambda i: heights[i].mid())
    before_it, at_it, after_it = noises[best - 1 : best + 2]
    height = _Height(drift, omega)
    rough = minimum_between(lambda D: -float(height(D, 12)), before_it, after_it, "the peak of |χ|", 1e-5 * at_it)
    with flint_context(prec=8 * _FINE):
        top = Fraction(rough)
        for step in (top / 10**4, top / 10**6):  # move to the top of the parabola through three points
            before, here, after = (height(top + side * step, _FINE) for side in (-1, 0, 1))
            top += step * Fraction(float((after - before) / (2 * (2 * here - before - after))))
        place = Ball.rounded(arb(fmpq(top.numerator, top.denominator)), _DIGITS_OF_D)
        peak = height(top, _FINE)
        if not height(place.lower, _FINE) < peak > height(place.upper, _FINE):
            raise NoResultError(f"|χ| seems to peak near D = {place}, but is too flat there for a proof")
    shown = height((place.lower + place.upper) / 2, _FINE)
    return Resonance(place, refine(lambda: Ball.rounded(shown, _DIGITS_OF_THE_HEIGHT), _FINE))
