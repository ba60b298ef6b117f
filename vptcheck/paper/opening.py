"""The report's question, the answer of this run, the terms that the rest of the report uses, and its conclusion."""

from collections.abc import Iterator

from vptcheck.paper.density.high_orders import SWEPT_ORDER
from vptcheck.paper.density.study import SCENARIOS
from vptcheck.paper.stationary.couplings import BOUNDARY_VALUE, SHOWN_ORDERS
from vptcheck.paper.stationary.study import PAPER_WELLS
from vptcheck.toolkit import Verification

TITLE = "Does variational perturbation theory converge for the Fokker–Planck equation?"
TERMS = {
    "N(g)": "is the constant that normalizes the stationary density. A plain N is the order of an approximation.",
    "b₀": "is the constant in N(g) ≈ b₀ g^(1/4), which holds at large g. It is known exactly, so it tests the method "
    "at infinite coupling.",
    "κ": "is the variational parameter, which the paper also calls the trial damping. At large g it grows as κ₀√g, "
    "which defines κ₀.",
    "A zero": "is a value of κ at which a derivative of the approximation with respect to κ vanishes. VPT takes a zero "
    "because the true result does not depend on κ. “The smallest zero” is the paper's choice for N(g). For the density "
    "the zeros depend on x, and form curves that are called branches. The branch 3b is the second zero from below of "
    "the third derivative.",
    "The three wells": "are the paper's examples, all with D = 1. The single well has g = 1 and γ = 0.1. The strong "
    "double well has g = 10 and γ = −1, and the weak double well has g = 0.1 and γ = −1. “Strong” and “weak” refer to "
    "the coupling, so the weak double well has the higher barrier.",
    "The cumulant": "is the series of the logarithm of the density in g, with no variational step. The β are its "
    "coefficients, and the α are those of the series of the density itself.",
    "The distance": "between two densities is half the area between their curves. It is 0 if they agree, and 1 if they "
    "do not overlap.",
    "To enclose": "a number is to compute an interval that is proved to hold it.",
    "Each statement": "is given in our words, in the reading that the authors would accept. Each formula is given as "
    "they print it.",
    "The paper's figures": "are missing from the manuscript, so we judge them by their captions and the text. We count "
    "a gap below 1 % as invisible in a figure, and a gap above 10 % as plainly visible. Between the two, the verdict "
    "is undecided. Every figure in this report is our own.",
}
SOURCE = (
    "The text that we checked is a manuscript of “Variational Perturbation Theory for Fokker-Planck Equation with "
    "Nonlinear Drift” by J. Dreger, A. Pelster and B. Hamprecht. The journal's version may differ."
)

_COUPLINGS = "stationary.all-couplings"
_SMALLEST_ZERO = "stationary.smallest-zero-every-order"
_PAPER_RULE = "density.convergence-paper-rule"
_OUR_RULE = "density.convergence-direct-pade"
_BEHIND_THE_ANSWER = {
    _COUPLINGS,
    _SMALLEST_ZERO,
    _PAPER_RULE,
    _OUR_RULE,
    "stationary.zero-free",
    "stationary.every-order",
    "density.proved-bounds",
}
_BEHIND_THE_CONCLUSION = {"density.escape-rate", "density.resonance-series", "density.transport"}
_NEW_PARAGRAPH = ""


def _has_run(result: Verification, ids: set[str]) -> bool:
    return {outcome.id for outcome in result.claims} >= ids


def _computed(result: Verification, claim_id: str, name: str) -> float:
    """Return the value of this name that a claim has computed."""
    (value,) = (value for value in result[claim_id].values if value.name == name)
    return float(value.value)


def answer(result: Verification) -> Iterator[str]:
    """Yield the sentences of the answer, for a run in which every claim has its recorded verdict."""
    if not _has_run(result, _BEHIND_THE_ANSWER):
        yield "This run checks only a part of the paper."
        return
    yield "For the normalization of the stationary density it does, except in deep double wells."
    yield "For the density at a finite time, the question is open."
    for paragraph in (_asked(), _proved(result), _observed(result), _open()):
        yield _NEW_PARAGRAPH
        yield from paragraph


def _asked() -> Iterator[str]:
    yield "What was asked."
    yield "A paper by Dreger, Pelster and Hamprecht studies the motion of a particle in one dimension."
    yield "The particle feels the force −γx − gx³, and noise of strength D."
    yield "For γ ≥ 0 its potential is a single well. For γ < 0 it is a double well, with a barrier of height γ²/(4g)."
    yield "The probability density of the particle settles after a long time to a stationary density."
    yield "At any time the density has a series in the coupling g, but that series diverges."
    yield (
        "Variational perturbation theory (VPT) expands about a linear force −κx instead, and chooses the variational "
        "parameter κ anew at each order N."
    )
    yield "The paper states that these approximations converge at every coupling. We asked whether they do."


def _proved(result: Verification) -> Iterator[str]:
    boundary = _computed(result, _COUPLINGS, BOUNDARY_VALUE)
    bound = result[_SMALLEST_ZERO].claim.asserted
    slope = "" if bound["slope"] == "1" else bound["slope"]
    yield "What is proved."
    yield "Our theorems of convergence are about one number, the constant that normalizes the stationary density."
    yield (
        "For that number, the paper chooses κ at infinite coupling. Of all κ at which the first or the second "
        "derivative of the approximation with respect to κ vanishes, it takes the smallest."
    )
    yield (
        "That κ has the form κ₀√(gD), with one number κ₀ for each order. We carry this choice over to a finite "
        "coupling by keeping κ₀ and solving κ(κ − γ) = κ₀²gD."
    )
    yield (
        "We prove that the approximations then converge in every single well, and in every double well whose barrier "
        f"is lower than {boundary:.4f} D."
    )
    yield "For higher barriers we prove divergence, but only for the similar choice κ₀ = √N + 1."
    yield (
        f"At infinite coupling, the paper's choice has a relative error of at most {bound['constant']}·10^(−{slope}√N) "
        "at every order."
    )
    yield (
        "At a finite time, we prove only bounds on the error of single orders. They hold for a variant of our own, "
        "which takes one κ for all x, while the paper chooses κ at each x."
    )


def _observed(result: Verification) -> Iterator[str]:
    low, *_, high = SHOWN_ORDERS
    early = abs(_computed(result, _COUPLINGS, f"error in the weak double well at order {low}"))
    late = abs(_computed(result, _COUPLINGS, f"error in the weak double well at order {high}"))
    first, second, third = (_computed(result, _PAPER_RULE, f"distance at order {order}") for order in (1, 2, 3))
    names = [f"{scenario.title}: distance at order {SWEPT_ORDER}" for scenario in SCENARIOS.values()]
    worst = max(_computed(result, _OUR_RULE, name) for name in names)
    yield "What is only observed."
    yield "For the higher barriers, the approximations are seen to diverge with the paper's own κ₀ too."
    yield (
        "One of the paper's three examples, its “weak double well”, has a barrier of "
        f"{PAPER_WELLS['weak double well'].barrier:g} D. There the relative error grows from {early:.2g} at order "
        f"{low} to {late:.2g} at order {high}."
    )
    yield (
        "At a finite time, we measure the distance between an approximation and the true density as half the area "
        "between their curves."
    )
    yield (
        "The paper reports convergence in another example, its “strong double well”. There its printed procedure gives "
        f"the distances {first:.2g}, {second:.2g} and {third:.2g} at the first three orders. "
        "So the second order is worse than the first."
    )
    yield (
        "A second variant of ours sums the series with Padé approximants, which are ratios of polynomials. It is seen "
        f"to converge in all three examples. Its largest distance at order {SWEPT_ORDER} is {worst:.1g}."
    )


def _open() -> Iterator[str]:
    yield "What is open."
    yield "We have no proof that the density converges at a finite time, for the paper's procedure or for our variants."
    yield (
        "We cannot judge the convergence that the paper reports at a finite time, because the manuscript lacks its "
        "figures and does not say which κ it took at the higher orders."
    )
    yield (
        "For the normalization with the paper's choice of κ, two things remain unproved: the divergence for high "
        "barriers, and an explicit bound on the error at finite coupling."
    )


def conclusion(result: Verification) -> Iterator[str]:
    """Yield the sentences of the conclusion, for a run in which every claim has its recorded verdict."""
    if not _has_run(result, _BEHIND_THE_CONCLUSION):
        return
    barrier = result["density.escape-rate"].claim.asserted["barrier"]
    yield "The paper ends with the hope that its method will serve for three other problems. We tried it on two."
    yield (
        f"The first is Kramers' rate of escape over a barrier. The method gives it for barriers up to {barrier} D, if "
        "Padé approximants take the place of the plain sum (density.escape-rate)."
    )
    yield (
        "The second is stochastic resonance, the response of a double well to a weak periodic force. In the well that "
        "we tried, the plain sum is seen to converge at the stronger of two noises, and to diverge at the weaker. Its "
        "Padé approximants are seen to converge at both (density.resonance-series)."
    )
    yield (
        "The third is Brownian motors, on which we have not tried the method. The velocity and the diffusion of a "
        "slowly rocked motor have closed forms, which the command “transport” evaluates with proved digits "
        "(density.transport)."
    )
