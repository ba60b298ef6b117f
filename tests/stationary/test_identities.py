"""Each displayed formula of docs/proofs.md at a few points, by mpmath alone. test_theorems.py tests the bounds."""

import re
from pathlib import Path

import mpmath
import pytest
import sympy as sp

mp = mpmath.MPContext()
mp.dps = 20
PAGE = (Path(__file__).parents[2] / "docs" / "proofs.md").read_text("utf-8")


def Z(z):
    return mp.root(2, 4) * mp.sqrt(mp.pi) * mp.exp(z * z / 8) * mp.pcfu(0, z / mp.sqrt(2))


def J(y):
    return mp.sqrt(2) * mp.exp(y * y / 4) * Z(y) / (Z(y) ** 2 + Z(-y) ** 2)


def F(delta, K):
    return delta**0.25 / Z(K * (1 - delta) / mp.sqrt(delta))


def image(z, K):
    """The δ that belongs to z."""
    return mp.exp(2 * mp.asinh(-z / (2 * mp.mpf(K))))


def weak(order):
    """The coefficients of √(2π) N(g), by dividing the series of Z."""
    c, a = [(-1) ** n * mp.gamma(2 * n + 0.5) / mp.sqrt(mp.pi) / mp.factorial(n) for n in range(order + 1)], [1]
    for n in range(1, order + 1):
        a.append(-mp.fdot(c[1 : n + 1], a[::-1]))
    return a, c


def S(order, K, w):
    """w^(1/4) times Eq. (35), with κ² w = K²."""
    total, kappa = 0, K / mp.sqrt(w)
    for n, a in enumerate(weak(order)[0]):
        term = a * kappa ** (0.5 - 2 * n)
        for k in range(order - n + 1):
            total += term
            term *= (k + 2 * n - 0.5) * w / (k + 1)
    return total * w**0.25 / mp.sqrt(2 * mp.pi)


def integrals(order, K, w, r):
    def around(angle):
        delta = r * mp.expj(angle)
        return (F(delta, K) * (w / delta) ** (order + 1) * delta / (delta - w)).real

    def along(log_s):
        s = mp.exp(log_s)
        return s**1.25 * J(K * (1 + s) / mp.sqrt(s)) * (w / s) ** (order + 1) / (s + w)

    rule = {"method": "gauss-legendre", "maxdegree": 3}
    circle = mp.quad(around, [*mp.linspace(0, 2, 11), mp.pi], **rule)
    return circle / mp.pi, mp.quad(along, mp.linspace(mp.log(r) - 6, mp.log(r), 5), **rule) / mp.pi


@pytest.mark.parametrize(("order", "K", "zeta", "a"), [(1, 2, 0, 2.0), (2, 2.5, 0.7, 1.5), (3, 3, -0.5, 2.0)])
def test_equation_2_has_the_sign_that_the_page_gives_it(order, K, zeta, a):
    shift = re.search(r"F\(w\) − S\(w\) = circle \+ \(−1\)\^(N|\(N\+1\)) cut", PAGE)[1] != "N"
    w, r = image(zeta, K), image(-a, K)
    circle, cut = integrals(order, K, w, r)
    assert abs(F(w, K) - S(order, K, w) - circle - (-1) ** (order + shift) * cut) < 1e-4 * cut


def test_outside_the_rim_equation_2_loses_its_first_term():
    circle, cut = integrals(2, 3, 1, mp.mpf(1) / 16)
    assert circle + cut == pytest.approx(-S(2, 3, 1), rel=1e-6)


@pytest.mark.parametrize(("K", "zeta"), [(2, 0.5), (5, -2)])
def test_the_map_from_delta_to_z(K, zeta):
    kappa = (zeta + mp.sqrt(zeta**2 + 4 * K**2)) / 2
    w, delta = 1 - zeta / kappa, mp.mpf(1.3) * mp.expj(2)
    assert w == pytest.approx(image(zeta, K)) and F(w, K) == pytest.approx(w**0.25 / Z(zeta))
    assert (K * (1 - delta) / mp.sqrt(delta)).real == pytest.approx(K * (1.3**-0.5 - 1.3**0.5) * mp.cos(1))


@pytest.mark.parametrize("y", [0.5, 3, 6])
def test_the_equations_of_the_integral(y):
    value, slope, curvature = mp.diffs(Z, mp.mpf(y), 2)
    assert 4 * curvature == pytest.approx(2 * y * slope + value)
    assert Z(-1j * y) == pytest.approx(mp.expjpi(0.25) * mp.exp(-y * y / 4) * (Z(-y) - 1j * Z(y)) / mp.sqrt(2))
    assert mp.quad(lambda x: (y * x**2 + x**4) * mp.exp(-y * x**2 / 2 - x**4 / 4), range(-6, 7)) == pytest.approx(value)


@pytest.mark.parametrize(("order", "zeta"), [(1, 0), (4, -1)])
def test_the_two_estimates_of_lemma_3(order, zeta):
    a, m, K = 2.9, 0.38, mp.sqrt(order) + 1
    w, reach, room = image(zeta, K), mp.sqrt(4 * K**2 + 9), a + zeta
    M = mp.sqrt((reach + 4) * (1 + reach / (4 * room))) / m
    circle, cut = integrals(order, K, w, image(-a, K))
    assert abs(circle) / F(w, K) < Z(zeta) * M * mp.exp(-2 * room * (order + 0.75) / reach)
    most = mp.sqrt(K) * mp.exp(-(K**2) / 2) * (4 / K**2) ** order * mp.gamma(order) / (2 * mp.pi**1.5 * mp.erf(2) ** 2)
    assert most / 10 < cut / w ** (order + 1) * max(1, w) and cut < most * w ** (order + 1)


def test_the_estimates_at_small_kappa():
    order, K, r = 5, 6, mp.mpf(1) / 4

    def circle_and_cut(kappa):
        return mp.matrix(integrals(order, kappa, 1, r))

    circle, cut = K * (circle_and_cut(K + 0.001) - circle_and_cut(K - 0.001)) / 0.002
    assert abs(circle) < r ** (0.25 - order) * 15**2 * 2 * mp.sqrt(20) / 0.38 * 4 / 3
    assert -cut > (r / 2) ** (0.25 - order) * J(mp.mpf(25.5)) * mp.log(2) / (9 * mp.pi / 8)


def test_the_factor_37():
    def larger_quotient(K):
        reach = mp.sqrt(4 * K**2 + 9)
        return max(10 * reach / K**2, 2 * (10 * reach) ** 2 * 25 / (16 * K**4))

    assert 37 > larger_quotient(6) > 36 > larger_quotient(7) > larger_quotient(20)


@pytest.mark.parametrize("order", [1, 6, 25])
def test_the_bound_on_each_term(order):
    (a, c), N = weak(order), order
    terms = [a[n] * mp.gamma(N + n + 0.5) / (mp.gamma(2 * n + 0.5) * mp.factorial(N - n)) for n in range(N + 1)]
    assert sum(term * 9.0 ** (0.5 - 2 * n) for n, term in enumerate(terms)) == pytest.approx(
        S(N, 9, 1) * mp.sqrt(2 * mp.pi)
    )
    for n in range(1, N + 1):
        product = mp.fprod((N + 0.5 + i) * (N - i) for i in range(n))
        assert abs(a[n]) <= abs(c[n]) and product <= (N * (N + 0.5)) ** n
        assert abs(terms[n] / terms[0]) <= product / mp.factorial(n) * (1 + 1e-15)


@pytest.mark.parametrize(
    "zeta", [0, pytest.param(-2, marks=pytest.mark.slow), -3.2, pytest.param(-4, marks=pytest.mark.slow)]
)
def test_the_amplitude_of_theorem_4(zeta):
    zero = mp.findroot(Z, mp.mpc(-3, 3.2))
    A, gaps = 2 * Z(zeta) / (mp.diff(Z, zero) * (zero - zeta)), []
    for order in (64, 256):
        with mp.workdps(order // 2 + 20):
            K = mp.sqrt(order) + 1
            w, d = image(mp.mpf(zeta), K), image(zero, K)
            error = S(order, K, w) / F(w, K) - 1
        size, phase = abs(w / d) ** order, order * mp.arg(d)
        wave = abs(error / size - (A * mp.expj(-phase)).real) / abs(A)
        gaps.append([wave, abs(mp.log(size) - (zero.real - zeta) * order / K), abs(phase + zero.imag * order / K)])
    # Each o(1) falls as 1/K.
    assert gaps[1][0] < 0.1 and all(late < 0.65 * early for early, late in list(zip(*gaps, strict=True))[1:])


def test_the_residual_of_a_density():
    x, y, s, D = sp.symbols("x y s D")
    m, w, q, drift = s**2, 1 + s, 1 + s * y + y**3, x - x**3

    def d(f):
        return f.diff(y) - y * f

    density = (q * sp.exp(-(y**2) / 2) / w).subs(y, (x - m) / w)
    residual = density.diff(s) + (drift * density).diff(x) - D * density.diff(x, 2)
    r = w**2 * q.diff(s) - w * d((m.diff(s) + w.diff(s) * y - drift.subs(x, m + w * y)) * q) - D * d(d(q))
    gap = residual.subs(x, m + w * y) - r * sp.exp(-(y**2) / 2) / w**3
    assert gap.subs({y: sp.Rational(1, 3), s: 2, D: 5}).simplify() == 0
