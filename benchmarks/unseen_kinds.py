"""Kinds of series that were written after the code, and measured once. Whoever tunes on them must write others."""

from collections.abc import Callable
from typing import Any

from flint import arb_series
from kinds import ANYWHERE, RIGHT, Kind, borel, edge, half, laplace, mp, pi, taylor, third

FAR = (*ANYWHERE, "30")
INSIDE = ("0.4", "0.85", "-0.7", "0.3+0.6j")
_TWIST = mp.expjpi(mp.mpf(1) / 5)


def _closed(name: str, series: Callable[[Any], Any], truth: Callable[[Any], Any], amplitude: Any = None) -> Kind:
    return Kind(name, taylor(series), truth, FAR, 0, amplitude)


def _in_the_disc(name: str, term: Callable[[int], Any]) -> Kind:
    return Kind(name, term, lambda g: mp.fsum(term(n) * g**n for n in range(600)), INSIDE)


def _of_eulers_series(name: str, build: Callable[[Any, Any], Any], truth: Callable[[Any, Any], Any], C: Any) -> Kind:
    """A function of E(g) and E(g/3), where E = Σ n! (−g)ⁿ."""
    euler = laplace(lambda t: 1 / (1 + t))

    def series(x: Any) -> Any:
        terms = arb_series([(-1) ** n * int(mp.factorial(n)) for n in range(40)])
        return build(terms, terms(x / 3))

    return Kind(name, taylor(series), lambda g: truth(euler(g), euler(g / 3)), (*RIGHT, "40"), 1, C)


def _bessel_series(order: int) -> Any:
    """Return I_order(2√g)/g^(order/2)."""
    return arb_series([1 / (arb_series([n + 1]).gamma() * arb_series([n + 1 + order]).gamma())[0] for n in range(40)])


def _over_fibonacci(g: Any) -> Any:
    poles = ((-1) ** k * mp.phi ** (2 * k + 1) for k in range(150))
    return mp.sqrt(5) * mp.fsum(1 / (pole - g) for pole in poles)


def _two_squares(n: int) -> int:
    return 4 * sum((d % 4 == 1) - (d % 4 == 3) for d in range(1, n + 1) if n % d == 0) if n else 1


def _complex_product(n: int) -> Any:
    return mp.fsum(mp.binomial(-half, k) * 1j**k * mp.binomial(third, n - k) for k in range(n + 1))


_gregory = taylor(lambda x: x / (1 + x).log())
_logarithm_of_gamma = taylor(lambda x: (2 + x).lgamma())

KINDS = [
    # A finite radius, or none.
    Kind("sech √g", lambda n: mp.eulernum(2 * n) / mp.factorial(2 * n), lambda g: mp.sech(mp.sqrt(g)), FAR, 0, 4 / pi),
    _closed(
        "a ratio of Bessel functions",
        lambda _: _bessel_series(1) / _bessel_series(0),
        lambda g: mp.hyp0f1(2, g) / mp.hyp0f1(1, g),
    ),
    _closed("ζ(2 + g)", lambda x: (2 + x).zeta(), lambda g: mp.zeta(2 + g), 1),
    _closed("a nested root", lambda x: (1 + (1 + x).sqrt()).sqrt(), lambda g: mp.sqrt(1 + mp.sqrt(1 + g))),
    _closed("Airy's function", lambda x: x.airy_ai(), mp.airyai),
    _closed("atan times log", lambda x: x.atan() * (1 + x).log(), lambda g: mp.atan(g) * mp.log(1 + g)),
    _closed(
        "a squared logarithm over a root",
        lambda x: (1 + x).log() ** 2 / (1 + x).sqrt(),
        lambda g: mp.log(1 + g) ** 2 / mp.sqrt(1 + g),
    ),
    _closed("erf of a Möbius map", lambda x: (x / (2 + x)).erf(), lambda g: mp.erf(g / (2 + g))),
    Kind("over Fibonacci's numbers", lambda n: 1 / mp.fib(n + 1), _over_fibonacci, FAR, 0, mp.sqrt(5) / mp.phi),
    Kind(
        "endofunctions",
        lambda n: mp.mpf(-n) ** n / mp.factorial(n),
        lambda g: 1 / (1 + mp.lambertw(g)),
        FAR,
        amplitude=1 / mp.sqrt(2 * pi),
    ),
    Kind(
        "Kummer's function",
        lambda n: (-1) ** n * mp.rf(third, n) / mp.rf(1.5, n) / mp.factorial(n),
        lambda g: mp.hyp1f1(third, 1.5, -g),
        FAR,
    ),
    # Erratic terms.
    _in_the_disc("sums of two squares", _two_squares),
    _in_the_disc("sums of decimal digits", lambda n: sum(map(int, str(n + 1)))),
    _in_the_disc("a modulated root", lambda n: abs(mp.cos(n)) * mp.sqrt(n + 1)),
    # Complex terms.
    Kind("roots on two axes", _complex_product, lambda g: mp.cbrt(1 + g) / mp.sqrt(1 + 1j * g), FAR),
    Kind(
        "ln Γ along a slanted line",
        lambda n: _logarithm_of_gamma(n) * _TWIST**n,
        lambda g: mp.loggamma(2 + _TWIST * g),
        ("0.3", "3", "30", "-0.35", "0.8+1.1j", "-1-2j"),
    ),
    Kind(
        "a complex power under the Borel integral",
        lambda n: mp.factorial(n) * (-1) ** n / (n + 1 + 1j) ** 2,
        laplace(lambda t: mp.hyp3f2(1, 1 + 1j, 1 + 1j, 2 + 1j, 2 + 1j, -t) / (1 + 1j) ** 2),
        ("0.05", "0.5", "0.3+0.4j"),
    ),
    # Divergent series.
    borel("Borel: sech", lambda x: 2 / (x.exp() + (-x).exp()), mp.sech),
    borel("Borel: log of an arctangent", lambda x: (1 + x.atan()).log(), lambda t: mp.log(1 + mp.atan(t))),
    borel("Borel: a wave over a pole", lambda x: x.cos() / (1 + x), lambda t: mp.cos(t) / (1 + t), mp.cos(1)),
    borel("ordered partitions", lambda x: 1 / (2 - (-x).exp()), lambda t: 1 / (2 - mp.exp(-t)), 1 / mp.log(4)),
    Kind(
        "three halves of a factorial",
        lambda n: (-1) ** n * mp.gamma(3 * half * n + 1),
        lambda g: mp.quad(lambda u: 2 * u * mp.exp(-u * u) / (1 + g * u**3), [0, 0.2, 0.5, 1, 1.5, 2, 3, 5, 8, 13]),
        ("0.03", "0.5", "10", "0.1+0.2j", "-0.05+0.1j"),
        1.5,
        1,
    ),
    _of_eulers_series("connected permutations", lambda E, _: 1 / E, lambda E, _: 1 / E, -1),
    _of_eulers_series("exp of Euler's series", lambda E, _: E.exp(), lambda E, _: mp.exp(E), mp.e),
    _of_eulers_series("two scales", lambda E, F: E * F, lambda E, F: E * F, 1),
    # Sums at the edge.
    edge("Wallis's product", lambda n: -mp.log1p(-1 / (4 * n * n)), mp.log(pi / 2), half / 2),
    edge("odd harmonic numbers", lambda n: (mp.harmonic(2 * n) - mp.harmonic(n) / 2) / n**2, 7 * mp.zeta(3) / 4),
    edge(
        "1/n less its sine",
        lambda n: 1 / n - mp.sin(1 / n),
        mp.fsum((-1) ** (k + 1) * mp.zeta(2 * k + 1) / mp.factorial(2 * k + 1) for k in range(1, 30)),
        third / 2,
    ),
    edge("Fontana and Mascheroni", lambda n: abs(_gregory(int(n))) / n, mp.euler),
    edge("Catalan's numbers squared", lambda n: (mp.binomial(2 * n, n) / (n + 1) / 4**n) ** 2, 16 / pi - 5, 1 / pi),
    edge(
        "a ratio of gamma functions",
        lambda n: mp.gamma(n + third) / mp.gamma(n + 1.5),
        6 * mp.gamma(1 + third) / mp.gamma(1.5),
        1,
    ),
    edge("a complex pole", lambda n: 1 / (n * (n + 1j)), (mp.digamma(1 + 1j) + mp.euler) / 1j),
    edge(
        "alternating roots",
        lambda n: (-1) ** int(n) * (n ** (1 / n) - 1),
        mp.nsum(lambda n: (-1) ** n * (n ** (1 / n) - 1), [1, mp.inf], method="alternating"),
    ),
]
