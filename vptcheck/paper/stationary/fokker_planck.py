"""Section II: the Fokker–Planck equation, Brownian motion and the stationary density."""

from functools import cache
from typing import Any

import sympy as sp
from flint import fmpq

from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import refine
from vptcheck.paper.checks import D, fokker_planck_residual, g, gamma, identities, mu, same_symbols, sigma, t, x, x0
from vptcheck.stationary.closed_form import by_quadrature
from vptcheck.toolkit import Claims, Estimate, Finding, Limit, Whole, below, judged

claims = Claims("stationary")

_EQUATION_25 = Whole("Eq. (25)", "These are the closed forms of N(g) for the three signs of γ.")

P, K = sp.Function("P")(x, t), sp.Function("K")(x)
DRIFT = -gamma * x - g * x**3
POTENTIAL = gamma * x**2 / (2 * D) + g * x**4 / (4 * D)
start = sp.Symbol("x'", real=True)
spread = D - (D - gamma * sigma**2) * sp.exp(-2 * gamma * t)
BROWNIAN = sp.sqrt(gamma / (2 * sp.pi * spread)) * sp.exp(-gamma / 2 * (x - mu * sp.exp(-gamma * t)) ** 2 / spread)
relaxed = 1 - sp.exp(-2 * gamma * t)
GREEN = sp.sqrt(gamma / (2 * sp.pi * D * relaxed)) * sp.exp(
    -((x - start * sp.exp(-gamma * t)) ** 2) / (2 * D * relaxed / gamma)
)


@cache
def _gaussian(density: Any, variable: Any = x) -> tuple[Any, Any, Any]:
    """Return the mean and the variance of a Gaussian, and its difference from the normal density with those two.

    SymPy only suggests the first two. That difference shows that they are right, and that the mass is 1.
    """
    score = sp.cancel(sp.powsimp(sp.expand_mul(density.diff(variable) / density)))
    variance = sp.cancel(-1 / score.diff(variable))
    mean = sp.cancel(score.subs(variable, 0) * variance)
    normal = sp.exp(-((variable - mean) ** 2) / (2 * variance)) / sp.sqrt(2 * sp.pi * variance)
    return mean, variance, density - normal


@claims.claim(
    "current",
    "The Fokker–Planck equation is a continuity equation, so it conserves probability.",
    section="II.A",
    covers="1, 6, 7, 8",
    asserted={"flux": K * P - D * P.diff(x)},
    printed=[r"\mathcal{S}(x,t) = K(x)\mathcal{P}(x,t) - D\frac{\partial}{\partial x}\mathcal{P}(x,t)"],
    evidence="exact",
)
def current(_: object, flux: Any) -> Finding:
    """Minus the derivative of the printed current in x must equal the right side of Eq. (1), for any drift and any
    density.
    """
    return identities({"continuity equation": flux.diff(x) - (K * P).diff(x) + D * P.diff(x, 2)})


@claims.claim(
    "potential",
    "The linear and the cubic drift derive from these potentials.",
    section="II",
    covers="3, 9, 10, 13, 14, 21",
    asserted={"harmonic": gamma * x**2 / (2 * D), "quartic": POTENTIAL},
    printed=[r"\Phi(x) = \frac{\gamma}{2D}x^2", r"\Phi(x) = \frac{\gamma}{2D}x^2 + \frac{g}{4D}x^4"],
    evidence="exact",
)
def potential(_: object, harmonic: Any, quartic: Any) -> Finding:
    """For each printed potential Φ, the drift must equal −DΦ′."""
    return identities({"linear drift": gamma * x - D * harmonic.diff(x), "cubic drift": DRIFT + D * quartic.diff(x)})


@claims.claim(
    "green-function",
    "This is the Green function of Brownian motion.",
    section="II.B",
    covers="16",
    asserted={"density": GREEN},
    printed=[
        r"\mathcal{P}(x,x';t) = \sqrt{\frac{\gamma}{2\pi D(1-e^{-2\gamma t})}}"
        r"\exp\left[-\frac{(x-x' e^{-\gamma t})^2}{2D(1-e^{-2\gamma t})/\gamma}\right]"
    ],
    evidence="exact",
)
def green_function(_: object, density: Any) -> Finding:
    """The printed function must solve Eq. (1), have unit mass, and shrink to the point x′ as t → 0."""
    mean, variance, excess = _gaussian(density)
    return identities(
        {
            "Fokker–Planck equation": fokker_planck_residual(density, -gamma * x),
            "unit mass": excess,
            "initial mean": mean.subs(t, 0) - start,
            "initial variance": variance.subs(t, 0),
        }
    )


@claims.claim(
    "green-function-start",
    "The Green function of Eq. (16) has this initial condition.",
    section="II.B",
    covers="15, 16",
    asserted={"point": x0},
    correction={"point": start},
    printed=[r"\mathcal{P}(x,«x_0→x'»;0) = \delta(x-«x_0→x'»)"],
    evidence="exact",
    recorded="corrected",
    remark="The starting point is called x₀ in Eq. (15) and x′ in Eq. (16). One name should serve both.",
    is_slip=True,
)
def green_function_start(_: object, point: Any) -> Finding:
    """We found this by reading. The check compares the symbol in Eq. (15) with the point to which Eq. (16) shrinks as t
    → 0.
    """
    return same_symbols([point], _gaussian(GREEN)[0].subs(t, 0).free_symbols)


@claims.claim(
    "brownian-density",
    "A Gaussian stays Gaussian under Brownian motion, with this mean and width.",
    section="II.B",
    covers="17, 18, 19",
    asserted={"density": BROWNIAN},
    printed=[
        r"\mathcal{P}_\gamma(x,t) = \sqrt{\frac{\gamma}{2\pi[D-(D-\gamma\sigma^2)e^{-2\gamma t}]}}"
        r"\exp\left[-\frac{\gamma}{2}\frac{(x-\mu e^{-\gamma t})^2}{D-(D-\gamma\sigma^2)e^{-2\gamma t}}\right]"
    ],
    evidence="exact",
)
def brownian_density(_: object, density: Any) -> Finding:
    """The printed density must solve Eq. (1) and start as Eq. (18). It must also have the mean and the variance of the
    convolution in Eq. (17).
    """
    initial = sp.exp(-((x - mu) ** 2) / (2 * sigma**2)) / sp.sqrt(2 * sp.pi * sigma**2)
    mean, variance, excess = _gaussian(density)
    green_mean, green_variance, green_excess = _gaussian(GREEN)
    return identities(
        {
            "Fokker–Planck equation": fokker_planck_residual(density, -gamma * x),
            "initial density": density.subs(t, 0) - initial,
            "mean of the convolution": [mean - green_mean.subs(start, mu), excess, green_excess],
            "variance of the convolution": variance - green_variance - (sigma * green_mean.diff(start)) ** 2,
        }
    )


@claims.formula(
    "brownian-limit",
    "Brownian motion forgets μ and σ and tends to this density.",
    sp.sqrt(gamma / (2 * sp.pi * D)) * sp.exp(-gamma * x**2 / (2 * D)),
    shown=[r"\mathcal{P}_{\text{stat}}(x) = \sqrt{\frac{\gamma}{2\pi D}}\exp\left(-\frac{\gamma x^2}{2D}\right)"],
    quantity="limit",
    section="II.B",
    covers="20",
)
def brownian_limit(_: object) -> Any:
    """The limit t → ∞ of Eq. (19) is taken symbolically."""
    return BROWNIAN.subs(sp.exp(-gamma * t), 0)


@claims.claim(
    "stationary-density",
    "The stationary density of the cubic drift has this form.",
    section="II.C",
    covers="11, 12, 22, 23, 24",
    asserted={"shape": sp.exp(-gamma * x**2 / (2 * D) - g * x**4 / (4 * D))},
    printed=[r"\mathcal{P}_{\text{stat}}(x) = \mathbf{N}(g)\exp\left(-\frac{\gamma}{2D}x^2-\frac{g}{4D}x^4\right)"],
    evidence="exact",
)
def stationary_density(_: object, shape: Any) -> Finding:
    """The current of the printed density must vanish. Its exponential must be 1 at x = 0, so that Eq. (24) normalizes
    it.
    """
    return identities({"zero current": DRIFT - D * shape.diff(x) / shape, "value at 0": shape.subs(x, 0) - 1})


signed_gamma = sp.Symbol("gamma", real=True)
z, quarter = signed_gamma**2 / (8 * D * g), sp.Rational(1, 4)
_Z = r"\left(\frac{\gamma^2}{8Dg}\right)"
_DECAY = r"\exp\left(-\frac{\gamma^2}{8Dg}\right)"
_RELATION = {1: ">", 0: "=", -1: "<"}
_COMPARED = Limit(1e-30, "the integral has 32 digits, and we allow two for rounding")


def _closed_form_claim(name: str, sign: int, formula: Any, latex: str) -> None:
    """Declare the closed form of N(g) for one sign of γ."""

    @claims.claim(
        f"closed-form-{name}",
        f"This is the closed form of N(g) for {name} γ.",
        section="II.C",
        covers="25",
        asserted={"formula": formula},
        printed=[rf"\mathbf{{N}}(g) = {latex},\qquad \gamma {_RELATION[sign]} 0"],
        evidence="numerical",
        part_of=_EQUATION_25,
    )
    def closed_form(_: object, formula: Any) -> Finding:
        """The formula is compared with an enclosure of the integral in Eq. (24), at three sets of parameters."""
        gaps, values = [], {}
        for point in (("1", f"{sign}", "1"), ("1/10", f"{3 * sign}/2", "7/10"), ("10", f"{sign}/3", "2")):
            integral = quadrature(*point)
            value = formula.evalf(40, subs=dict(zip((g, signed_gamma, D), map(sp.Rational, point), strict=True)))
            gaps.append(float(abs(value / integral.to_sympy() - 1)))
            values["N at g = {}, γ = {}, D = {}".format(*map(fmpq, point))] = integral
        return judged(
            values,
            below("largest relative gap between the formula and the integral", Estimate(max(gaps), 1e-31), _COMPARED),
        )


def quadrature(*point: str) -> Ball:
    """Return N at (g, γ, D), to 32 digits."""
    return refine(lambda: Ball.rounded(by_quadrature(*map(fmpq, point)), 32), 32)


_closed_form_claim(
    "positive",
    1,
    sp.sqrt(2 * g / signed_gamma) * sp.exp(-z) / sp.besselk(quarter, z),
    rf"\sqrt{{\frac{{2g}}{{\gamma}}}}{_DECAY} / \mathrm{{K}}_{{1/4}}{_Z}",
)
_closed_form_claim(
    "zero",
    0,
    (4 * g / D) ** quarter / sp.gamma(quarter),
    r"\left(\frac{4g}{D}\right)^{1/4} / \Gamma\left(\frac{1}{4}\right)",
)
_closed_form_claim(
    "negative",
    -1,
    (2 / sp.pi * sp.sqrt(g / abs(signed_gamma)) * sp.exp(-z)) / (sp.besseli(-quarter, z) + sp.besseli(quarter, z)),
    rf"\frac{{\frac{{2}}{{\pi}}\sqrt{{\frac{{g}}{{|\gamma|}}}}{_DECAY}}}"
    rf"{{\mathrm{{I}}_{{-1/4}}{_Z} + \mathrm{{I}}_{{1/4}}{_Z}}}",
)
