"""Kinds of series that changes to the code have been tried on. They guard against a relapse, and are no evidence."""

from typing import Any

from kinds import ANYWHERE, Kind, borel, edge, half, mp, pi, taylor, third


def _twice_rising(n: int) -> Any:
    return mp.rf(third, n) * mp.rf(half, n) * mp.rf(1, n) * (-1) ** n / mp.factorial(n)


KINDS = [
    Kind("asinh squared", taylor(lambda x: (x + (1 + x * x).sqrt()).log() ** 2), lambda g: mp.asinh(g) ** 2, ANYWHERE),
    Kind("Gregory's coefficients", taylor(lambda x: x / (1 + x).log()), lambda g: g / mp.log(1 + g), ANYWHERE),
    Kind("(1 + g)^g", taylor(lambda x: (x * (1 + x).log()).exp()), lambda g: (1 + g) ** g, ANYWHERE),
    Kind("Γ(1 + g)", taylor(lambda x: (1 + x).gamma()), lambda g: mp.gamma(1 + g), ANYWHERE, 0, 1),
    Kind(
        "a Fermi function",
        taylor(lambda x: 1 / (1 + (2 * x - 1).exp())),
        lambda g: 1 / (1 + mp.exp(2 * g - 1)),
        ANYWHERE,
    ),
    Kind("exp of atan", taylor(lambda x: x.atan().exp()), lambda g: mp.exp(mp.atan(g)), ANYWHERE),
    Kind("log of a log", taylor(lambda x: (1 + (1 + x).log()).log()), lambda g: mp.log(1 + mp.log(1 + g)), ANYWHERE),
    Kind(
        "a cosine of a logarithm",
        taylor(lambda x: (2 * (1 + x).log()).cos()),
        lambda g: mp.cos(2 * mp.log(1 + g)),
        ANYWHERE,
    ),
    Kind(
        "exp of a root",
        taylor(lambda x: (-(1 + x).sqrt()).exp()),
        lambda g: mp.exp(-mp.sqrt(1 + g)),
        ANYWHERE,
        amplitude=1 / (2 * mp.sqrt(pi)),
    ),
    Kind(
        "a power with a pole behind it",
        taylor(lambda x: ((1 + x).log() * 3 / 4).exp() / (2 + x)),
        lambda g: (1 + g) ** mp.mpf(0.75) / (2 + g),
        ANYWHERE,
        amplitude=1 / mp.gamma(-0.75),
    ),
    Kind(
        "₃F₂",
        lambda n: _twice_rising(n) / mp.rf(1.25, n) / mp.rf(2, n),
        lambda g: mp.hyp3f2(third, half, 1, 1.25, 2, -g),
        ANYWHERE,
        amplitude=mp.gamma(1.25) / mp.gamma(third) / mp.gamma(half),
    ),
    Kind(
        "Mittag-Leffler",
        lambda n: (-1) ** n * mp.rgamma(1 + mp.mpf(n) / 2),
        lambda g: mp.exp(g * g) * mp.erfc(g),
        ANYWHERE,
    ),
    Kind(
        "a q-exponential",
        lambda n: (-1) ** n / mp.qp(half, half, n),
        lambda g: 1 / mp.qp(-g, half),
        ANYWHERE,
        amplitude=1 / mp.qp(half),
    ),
    Kind(
        "Lerch's transcendent",
        lambda n: (-1) ** n * (n + third) ** -mp.mpf(1.5),
        lambda g: (
            mp.quad(lambda t: mp.sqrt(t) * mp.exp(-t / 3) / (1 + g * mp.exp(-t)), [0, 1, 4, 20, 100, 500])
            / mp.gamma(1.5)
        ),
        ANYWHERE,
        amplitude=1,
    ),
    Kind(
        "Gauss with complex parameters",
        lambda n: mp.rf(half + 1j, n) * mp.rf(1 - half * 1j, n) / mp.rf(2, n) / mp.factorial(n) * (-1) ** n,
        lambda g: mp.hyp2f1(half + 1j, 1 - half * 1j, 2, -g),
        ANYWHERE,
    ),
    Kind(
        "a Coulomb wave",
        lambda n: mp.rf(1 + half * 1j, n) * mp.rf(half * 1j, n) / mp.factorial(n) * (-half * 1j) ** n,
        lambda g: mp.hyp2f0(1 + half * 1j, half * 1j, -half * 1j * g),
        ("0.05", "0.5", "4", "0.3-0.4j", "-0.1-0.2j"),
    ),
    Kind(
        "a logarithm with two complex branch points",
        lambda n: -((-1 - half * 1j) ** n + (-half + 1j * third) ** n) / n if n else 1,
        lambda g: 1 + mp.log(1 + (1 + half * 1j) * g) + mp.log(1 + (half - 1j * third) * g),
        ("0.3", "3", "-0.35", "0.8+1.1j", "1-2j"),
    ),
    borel(
        "Borel: a logarithm over a pole", lambda x: (1 + x).log() / (3 + x), lambda t: mp.log(1 + t) / (3 + t), -half
    ),
    borel(
        "Borel: a damped cube root",
        lambda x: (-(1 + x).log() / 3 - x / 4).exp(),
        lambda t: (1 + t) ** -third * mp.exp(-t / 4),
        mp.exp(0.25) / mp.gamma(third),
    ),
    borel("Borel: an essential point", lambda x: (x / (1 + x)).sin(), lambda t: mp.sin(t / (1 + t))),
    borel("Borel: Gregory", lambda x: x / (1 + x).log(), lambda t: t / mp.log1p(t)),
    Kind(
        "₃F₀",
        _twice_rising,
        lambda g: mp.meijerg([[1 - third, half, 0], []], [[0], []], g) / mp.gamma(third) / mp.gamma(half),
        ("0.01", "0.2", "3", "0.1+0.1j", "-0.05+0.1j"),
        2,
    ),
    Kind(
        "half a factorial",
        lambda n: (-1) ** n * mp.gamma(mp.mpf(n) / 2 + 1),
        lambda g: mp.quad(lambda u: 2 * u * mp.exp(-u * u) / (1 + g * u), [0, 0.3, 1, 2, 4, 7, 13]),
        ("0.1", "1", "10", "0.3+0.4j", "-0.2+0.4j"),
        0.5,
        1,
    ),
    edge("arcsine's end", lambda n: mp.binomial(2 * n, n) / 4**n / (2 * n + 1), pi / 2 - 1, 1 / (2 * mp.sqrt(pi))),
    edge("Euler's constant", lambda n: 1 / n - mp.log1p(1 / n), mp.euler, half),
    edge("arctangents", lambda n: mp.atan(2 / n**2), 3 * pi / 4, 2),
    edge("an Euler sum", lambda n: mp.harmonic(n) / n**3, pi**4 / 72),
    edge("trigamma over n", lambda n: mp.psi(1, n) / n, 2 * mp.zeta(3), 1),
    edge("telescoping logarithms", lambda n: mp.log(n + 1) / (n + 1) - mp.log(n + 2) / (n + 2), mp.log(2) / 2),
    edge("telescoping roots", lambda n: 1 / ((n + 1) * mp.sqrt(n) + n * mp.sqrt(n + 1)), 1, half),
    edge("a Lorentzian", lambda n: 1 / (n * n + 25), (5 * pi * mp.coth(5 * pi) - 1) / 50, 1),
    edge(
        "telescoping inverse logarithms",
        lambda n: 1 / (n * mp.log(n + 1)) - 1 / ((n + 1) * mp.log(n + 2)),
        1 / mp.log(2),
    ),
    edge("Hurwitz with a complex shift", lambda n: (n + 2j) ** -mp.mpf(1.25), mp.zeta(1.25, 1 + 2j)),
    edge("a character", lambda n: [0, 1, -1][int(n) % 3] / n, pi / (3 * mp.sqrt(3))),
    edge(
        "a fifth root of unity", lambda n: mp.expjpi(2 * n / 5) / mp.sqrt(n), mp.polylog(half, mp.expjpi(mp.mpf(2) / 5))
    ),
]
