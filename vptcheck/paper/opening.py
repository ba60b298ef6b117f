"""The report's first screen: its question, the answer of this run, and the terms that the answer uses."""

import math
from collections.abc import Iterator

from vptcheck import Outcome, Verification

TITLE = "Does variational perturbation theory converge for the Fokker–Planck equation?"
TERMS = {
    "N(g)": "normalizes the stationary density for the drift −γx − gx³. Its series in g diverges.",
    "b₀": "is its strong-coupling limit: N(g) ≈ b₀ g^(1/4) at large g. It is known exactly, and so tests the method.",
    "κ": "is the trial damping of variational perturbation theory (VPT). At each order N it is put where the result "
    "is flat in κ, at a zero of a derivative.",
    "The distance": "between two densities is half the area between them: 0 if they agree, 1 if they do not overlap.",
}
SOURCE = (
    "This report checks a manuscript of “Variational Perturbation Theory for Fokker-Planck Equation with Nonlinear "
    "Drift” by J. Dreger, A. Pelster and B. Hamprecht; the journal's version may differ. The manuscript has no "
    "images. Its figures are judged by their captions and the text, and every figure here is our own. Each statement "
    "is given in our words, in the reading that the authors would accept, and each formula as they print it."
)

_LAW, _FIT, _DENSITY = "stationary.square-root-law", "stationary.fit-constants", "density.convergence-paper-rule"
_ERRORS = "stationary.rule-smallest"
_PREDICTED, _SLOPE, _BOUNDS = "stationary.error-predicted", "stationary.asymptotic-slope", "density.proved-bounds"


def _number(outcome: Outcome, name: str) -> float:
    (value,) = (value for value in outcome.values if value.name == name)
    return float(value.value)


def answer(result: Verification) -> Iterator[str]:
    """Sentences for what this run has confirmed, and for nothing else. The first is the short answer."""
    ran = {outcome.id: outcome for outcome in result.claims}
    needed = (_LAW, _FIT, _ERRORS, _DENSITY)
    confirmed = {name for name in needed if name in ran and ran[name].verdict == "confirmed"}
    is_whole = confirmed == set(needed)
    yield "Yes, at the orders that the paper studies." if is_whole else "This run checks only a part of the paper."
    if confirmed >= {_LAW, _FIT, _ERRORS}:
        error = abs(_number(ran[_ERRORS], "relative error at order 120"))
        intercept, slope = (_number(ran[_FIT], name) for name in ("intercept", "slope"))
        yield (
            f"For the stationary density, the relative error of b₀ falls like 10^({intercept:.2f} − {-slope:.2f}√N), "
            f"to {error:.1e} at order N = 120."
        )
    if _DENSITY in confirmed:
        first, second, third = (_number(ran[_DENSITY], f"distance at order {order}") for order in (1, 2, 3))
        yield (
            f"For the time-dependent density, the first three orders come within a distance of {first:.2g}, "
            f"{second:.2g} and {third:.2g} of the true one. That takes a good choice of κ, which the paper does not "
            "name, and higher orders gain less steadily."
        )
    if is_whole:
        yield "Both are evidence from finitely many orders, and no proof of a limit."
    yield from _beyond({name: outcome for name, outcome in ran.items() if outcome.verdict == "confirmed"})


def _beyond(confirmed: dict[str, Outcome]) -> Iterator[str]:
    if _PREDICTED in confirmed and _SLOPE in confirmed:
        slope = abs(_number(confirmed[_SLOPE], "slope"))
        yield (
            "Beyond the paper, the singularities of N(g) predict the error of b₀ at high orders to six digits with "
            f"nothing fitted, and give −{slope:.4f} as the final slope against √N."
        )
    if _BOUNDS in confirmed:
        bound = _number(confirmed[_BOUNDS], "bound at order 60")
        power = math.floor(math.log10(bound)) + 1
        yield (
            "In the paper's strong double well, a series for the density itself, not its logarithm, is proved to come "
            f"within 1e{power} at order 60."
        )
