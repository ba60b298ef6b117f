"""Series whose sums are known by a route that has nothing to do with VPT."""

from collections.abc import Callable
from functools import cache
from math import factorial, prod
from typing import Any, NamedTuple

import mpmath
from flint import fmpq, fmpq_poly

from vptcheck.oscillator.series import energy_series
from vptcheck.oscillator.spectrum import ground_state
from vptcheck.resummation.series import binomial

mp = mpmath.MPContext()
mp.dps = 50
ORDER = 60


class Family(NamedTuple):
    """`truth(g, gamma)` is the sum; at g = 1 and γ = 0 it is b₀."""

    coefficients: list[fmpq]
    p: Any
    q: Any
    truth: Callable[[fmpq, int], Any]
    has_double_well: bool = False


def real(number: fmpq) -> Any:
    return mp.mpf(int(number.p)) / int(number.q)


def quotient(top: list[fmpq], bottom: list[fmpq]) -> list[fmpq]:
    result: list[fmpq] = []
    for n, term in enumerate(top):
        result.append((term - sum((result[i] * bottom[n - i] for i in range(n)), fmpq())) / bottom[0])
    return result


def moment(power: int, M: int) -> Family:
    """∫ x^power exp(−γx²/2 − g x^(2M)) dx/√(2π), for an even power."""

    @cache
    def truth(g: fmpq, gamma: int) -> Any:
        points = mp.linspace(0, (200 / real(g)) ** (mp.mpf(1) / (2 * M)) * 1.5, 16)
        integral = mp.quad(lambda x: x**power * mp.exp(-gamma * x * x / 2 - real(g) * x ** (2 * M)), points)
        return 2 * integral / mp.sqrt(2 * mp.pi)

    terms = [fmpq((-1) ** n * prod(range(1, power + 2 * M * n, 2)), factorial(n)) for n in range(ORDER + 1)]
    return Family(terms, -1 - power, 2 * M, truth, True)


def ratio(top: Family | None, bottom: Family) -> Family:
    top = top or Family([fmpq(n == 0) for n in range(ORDER + 1)], 0, bottom.q, lambda g, gamma: 1)
    terms = quotient(top.coefficients, bottom.coefficients)
    return Family(terms, top.p - bottom.p, bottom.q, lambda *at: top.truth(*at) / bottom.truth(*at), True)


def oscillator(M: int) -> Family:
    def truth(g: fmpq, gamma: int) -> Any:
        return mp.mpf(str(ground_state(g, fmpq(gamma), M, 40)))

    return Family(list(energy_series(ORDER, M).coefficients), 1, M + 1, truth)


def stieltjes(s: fmpq) -> Family:
    """∫ exp(−t) (1 + gt)^s dt. At large g it goes in powers of g^(−1/d), where d is the denominator of s."""

    def truth(g: fmpq, gamma: int) -> Any:
        x = 1 / real(g)
        return x ** -real(s) * (mp.exp(x) * mp.gammainc(1 + real(s), x) if gamma else mp.gamma(1 + real(s)))

    return Family([binomial(s, n) * factorial(n) for n in range(ORDER + 1)], 2 * s.p, 2 * s.q, truth)


def algebraic(degree: int) -> Family:
    """The root of f^degree − γ f^(degree − 2) = g that starts from 1. Its series converges, at small g."""
    f = fmpq_poly([1])
    for length in range(2, ORDER + 2):
        f -= (f.pow_trunc(degree, length) - f.pow_trunc(degree - 2, length) - fmpq_poly([0, 1])) / 2

    def truth(g: fmpq, gamma: int) -> Any:
        start = 1 + real(g) ** (mp.mpf(1) / degree)
        return mp.findroot(lambda x: x**degree - gamma * x ** (degree - 2) - real(g), start, solver="newton")

    return Family(f.coeffs(), 1, degree, truth)


def tuning() -> dict[str, Family]:
    """The constants of the estimate were chosen on these."""
    return {
        "normalization": ratio(None, moment(0, 2)),
        "quartic integral": moment(0, 2),
        "quartic oscillator": oscillator(2),
        "sextic oscillator": oscillator(3),
        "Stieltjes, s = -1/2": stieltjes(fmpq(-1, 2)),
        "root of a cubic": algebraic(3),
    }


def held_out() -> dict[str, Family]:
    """These had no part in the choice."""
    return {
        "second moment": ratio(moment(2, 2), moment(0, 2)),
        "fourth-power integral": moment(4, 2),
        "sextic integral": moment(0, 3),
        "sextic second moment": ratio(moment(2, 3), moment(0, 3)),
        "octic oscillator": oscillator(4),
        "Stieltjes, s = 1/2": stieltjes(fmpq(1, 2)),
        "Stieltjes, s = -1/3": stieltjes(fmpq(-1, 3)),
        "root of a quintic": algebraic(5),
    }
