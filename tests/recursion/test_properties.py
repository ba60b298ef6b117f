"""Properties of the exact α and β. The algebra here shares no code with the recursions.

Each property is a function of the orders, so that the last test can show it failing on a changed recursion.
Order n is V^(−2n) Qₙ(x/√V, μ/√V), and with a rational point for E, u and μ it is a polynomial in x and t.
"""

import inspect
from functools import cache
from math import factorial

import mpmath
import pytest
from flint import fmpq, fmpq_mpoly_ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck.paper.recursion.identities import exponential_agrees
from vptcheck.recursion import products, recursions
from vptcheck.recursion.orders import exact_orders
from vptcheck.stationary.series import weak_coefficients

ORDER, CENTRED_ORDER = 5, 8
RING = fmpq_mpoly_ctx.get(("x", "y", "t"), "lex")
x, y, t = RING.gens()
series = cache(lambda kind, order=ORDER: exact_orders(kind, order))

orders = st.integers(1, ORDER)
kinds = st.sampled_from(["alpha", "beta"])
rationals = st.builds(fmpq, st.integers(-30, 30), st.integers(1, 9))
positives = st.builds(fmpq, st.integers(1, 30), st.integers(1, 9))
states = st.tuples(positives, rationals, rationals).filter(lambda s: s[1] * s[0] ** 2 != 1)  # E, u, μ


def at(parts, n, E, u, mu, rate=False, time=t, where=x):
    """Order n as a polynomial, or with `rate` its total derivative in t."""
    if n == 0:
        return x * 0 + (not rate)
    V, total = 1 - u * E**2, x * 0
    for (k, l), part in parts[n - 1].items():
        B, d = part.rational(), 2 * n + (k + l) // 2
        if rate:
            B = B.derivative("t") - E * B.derivative("E") - B * (2 * d * (1 - V) / V)
        total += B.subs({"E": E, "u": u}).compose(x, time, x) * where**k * mu**l / V**d
    return total


def mean(poly, centre, variance, variable="x"):
    """The average under a Gaussian, by the heat operator."""
    total, term, j = poly * 0, poly, 0
    while term:
        total, j = total + term, j + 1
        term = term.derivative(variable).derivative(variable) * variance / (2 * j)
    return total.compose(
        *(centre + 0 * x if name == variable else gen for name, gen in zip("xyt", (x, y, t), strict=True))
    )


def solves_fokker_planck(kind, parts, n, state):
    E, u, mu = state
    V, slope = 1 - u * E**2, lambda poly: poly.derivative("x")
    score = -(x - mu * E) / V
    term = [at(parts, m, *state) for m in range(n + 1)]
    if kind == "alpha":  # the derivative of P_γ q is P_γ (q′ + score·q)

        def flux(poly):
            return slope(poly) + score * poly

        free = flux(x + score)  # ∂ ln P_γ/∂t
        right = flux(x * term[n] + x**3 * term[n - 1] + flux(term[n])) - free * term[n]
    else:
        p = [score, *map(slope, term[1:])]
        right = (
            slope(p[n]) + x * p[n] + x**3 * p[n - 1] + sum(p[m] * p[n - m] for m in range(n + 1)) + 3 * x**2 * (n == 1)
        )
    return at(parts, n, *state, rate=True) == right


def conserves_probability(parts, n, state):
    E, u, mu = state
    return mean(at(parts, n, *state), mu * E, 1 - u * E**2) == 0


@given(kinds, orders, states)
def test_the_fokker_planck_residual_vanishes(kind, n, state):
    assert solves_fokker_planck(kind, series(kind), n, state)


@given(orders, states)
def test_the_exponential_of_beta_is_alpha(n, state):
    p, power, total = (
        [x * 0] + [at(series("beta"), m, *state) for m in range(1, n + 1)],
        [x**0] + [x * 0] * n,
        0,
    )
    for j in range(1, n + 1):
        power = [sum(power[i] * p[m - i] for i in range(m + 1)) for m in range(n + 1)]
        total += power[n] / factorial(j)
    assert total == at(series("alpha"), n, *state)


def test_alpha_and_beta_agree_exactly_to_order_7():
    assert list(exponential_agrees(series("alpha", 7), series("beta", 7))) == [(n, True) for n in range(1, 8)]


def test_the_fast_path_for_mu_zero_is_right_where_products_need_several_limbs():
    beta = exact_orders("beta", 12, centred=True)
    assert max(abs(c) for part in beta[10].values() for c in part.poly.coeffs()) > 2**64
    assert solves_fokker_planck("beta", beta, 12, (fmpq(2, 3), fmpq(5, 7), fmpq(0)))
    assert beta[ORDER - 1] == {index: part for index, part in series("beta")[-1].items() if index[1] == 0}


@pytest.mark.parametrize(("limit", "lowered"), [("_MOST_PAIRS", 1), ("_MOST_POWERS", 20)])
def test_products_that_are_split_as_at_high_orders_solve_the_equation(monkeypatch, limit, lowered):
    monkeypatch.setattr(products, limit, lowered)
    assert solves_fokker_planck("beta", exact_orders("beta", 6), 6, (fmpq(2, 3), fmpq(5, 7), fmpq(3, 4)))


centred = cache(lambda kind: exact_orders(kind, CENTRED_ORDER, centred=True))


@given(kinds, st.integers(1, CENTRED_ORDER), states)
def test_the_fast_path_for_mu_zero_solves_the_equation_and_starts_at_zero(kind, n, state):
    E, u, _ = state
    assert solves_fokker_planck(kind, centred(kind), n, (E, u, fmpq(0)))
    assert u == 1 or at(centred(kind), n, fmpq(1), u, fmpq(0), time=0 * t) == 0
    assert kind == "beta" or conserves_probability(centred(kind), n, (E, u, fmpq(0)))


@settings(max_examples=15)
@given(positives, rationals, positives, positives, rationals.filter(bool), rationals.filter(bool))
def test_the_values_of_alpha_are_the_exponential_of_those_of_beta(D, gamma, sigma, time, mu, place):
    """The values of α hold μ, and those of β keep its powers apart. So a wrong sign of μ shows."""
    point = {"D": D, "gamma": gamma, "sigma": sigma, "t": time / 10, "digits": 40}
    alpha, beta = vptcheck.coeffs("alpha", 2, mu=mu, **point), vptcheck.coeffs("beta", 2).at(**point)
    with mpmath.workdps(60):
        X, M = (mpmath.mpf(int(each.p)) / int(each.q) for each in (place, mu))
        q, p = (
            [
                [values[key].to_mpmath() * X ** key[1] * M ** sum(key[2:]) for key in values.taylor if key[0] == n]
                for n in (1, 2)
            ]
            for values in (alpha, beta)
        )
        for terms, expected in zip(q, (sum(p[0]), sum(p[1]) + sum(p[0]) ** 2 / 2), strict=True):
            assert abs(sum(terms) - expected) < 1e-30 * sum(map(abs, terms))


@given(orders, states)
def test_each_order_conserves_probability(n, state):
    assert conserves_probability(series("alpha"), n, state)


@given(kinds, orders, rationals.filter(lambda u: u != 1), rationals)
def test_each_order_vanishes_at_the_start(kind, n, u, mu):
    assert at(series(kind), n, fmpq(1), u, mu, time=0 * t) == 0


@given(kinds, orders, states)
def test_degree_parity_mirror_symmetry_and_count(kind, n, state):
    E, u, mu = state
    parts, poly = series(kind), at(series(kind), n, *state)
    assert max(k for (k, _), part in parts[n - 1].items() if part.poly) == (4 * n if kind == "alpha" else 2 * n + 2)
    assert at(parts, n, E, u, -mu, where=-x) == poly
    assert all(power % 2 == 0 for power, _, _ in at(parts, n, E, u, 0).monoms())
    assert sum(bool(part.poly) for part in series("beta")[n - 1].values()) == (n + 2) ** 2


@given(orders, rationals, rationals)
def test_the_stationary_density_returns(n, u, mu):
    a = weak_coefficients(n)
    expected = sum(a[n - j] * (-(x**4) / 4) ** j / factorial(j) for j in range(n + 1))
    assert at(series("alpha"), n, fmpq(0), u, mu) == expected


@given(orders, st.integers(1, 6), states)
def test_the_moments_obey_their_hierarchy(n, k, state):
    """d⟨x^k⟩/dt = −k⟨x^k⟩ − kg⟨x^(k+2)⟩ + k(k − 1)⟨x^(k−2)⟩."""
    E, u, mu = state
    m, V = mu * E, 1 - u * E**2

    def moment(power, order):
        return mean(x ** max(power, 0) * at(series("alpha"), order, *state), m, V)

    weighted = x**k * at(series("alpha"), n, *state)
    drift = weighted.derivative("x")
    rate = mean(x**k * at(series("alpha"), n, *state, rate=True) - m * drift + (1 - V) * drift.derivative("x"), m, V)
    assert rate == -k * moment(k, n) - k * moment(k + 2, n - 1) + k * (k - 1) * moment(k - 2, n)


@given(orders, positives.filter(lambda E: E != 1))
def test_detailed_balance(n, E):
    """P(x|y) exp(−Φ(y)) is symmetric. The Gaussian part is, so pₙ is, once first order has its −y⁴/4."""
    forward = kernel("beta", n, E, t, x, y)
    balanced = forward - y**4 / 4 * (n == 1)
    assert balanced == balanced.compose(y, x, t)


def kernel(kind, n, E, time, end, start):
    """Order n at σ = 0, from `start` to `end`."""
    if n == 0:
        return x**0
    terms = series(kind)[n - 1].items()
    return sum(
        part.rational().subs({"E": E, "u": 1}).compose(x, time, x)
        * end**k
        * start**l
        / (1 - E**2) ** (2 * n + (k + l) // 2)
        for (k, l), part in terms
    )


@settings(max_examples=12)
@given(st.integers(1, 3), positives, positives, rationals, rationals)
def test_chapman_kolmogorov(n, first, second, mu, later):
    """The times enter apart from their exponentials, so they are free: t for the first leg, `later` for the second."""
    assume(1 not in (first, second, first * second))
    V1, V2, start, pause = 1 - first**2, 1 - second**2, mu + 0 * x, later + 0 * t
    legs = sum(
        kernel("alpha", m, second, pause, x, y) * kernel("alpha", n - m, first, t, y, start) for m in range(n + 1)
    )
    variance = 1 / (1 / V1 + second**2 / V2)  # of the midpoint y, given both ends
    joined = mean(legs, variance * (mu * first / V1 + x * second / V2), variance, "y")
    assert joined == kernel("alpha", n, first * second, t + later, x, start)


expansion = cache(lambda: vptcheck.coeffs("beta", 3))


@settings(max_examples=15)
@given(positives, rationals, positives | st.just(fmpq(0)), positives, positives)
def test_the_scaling_law(D, gamma, sigma, time, scale):
    """x → βx, t → β²t, g → g/β⁴ and γ → γ/β² leave the equation as it is."""
    plain = expansion().at(D=D, gamma=gamma, sigma=sigma, t=time)
    scaled = expansion().at(D=D, gamma=gamma / scale**2, sigma=sigma * scale, t=time * scale**2)
    with mpmath.workdps(40):
        for n, k, l in plain.taylor:
            factor = (mpmath.mpf(int(scale.p)) / int(scale.q)) ** (k + l - 4 * n)
            assert mpmath.almosteq(scaled[n, k, l].to_mpmath() * factor, plain[n, k, l].to_mpmath(), 1e-28, 0)


@settings(max_examples=10)
@given(
    positives,
    positives,
    positives,
    st.sampled_from(["gamma = 0", "gamma sigma² = D", "sigma = 0"]),
    st.sampled_from([-1, 1]),
)
def test_continuity_through_the_special_points(D, sigma, time, special, side):
    point = {
        "D": D,
        "sigma": sigma,
        "t": time,
        "gamma": D / sigma**2 if "D" in special else fmpq(special != "gamma = 0"),
    }
    name = "sigma" if special == "sigma = 0" else "gamma"
    point |= {"sigma": fmpq(0)} if name == "sigma" else {}
    nearby = point | {name: point[name] + fmpq(side if name == "gamma" else 1, 10**60)}
    here, there = expansion().at(**point), expansion().at(**nearby)
    for key in here.taylor:
        assert mpmath.almosteq(here[key].to_mpmath(), there[key].to_mpmath(), 1e-25, 1e-45)


@pytest.mark.parametrize(
    ("kind", "term", "changed"),
    [
        ("alpha", "(k + 1, previous", "(k + 2, previous"),
        ("beta", "(2, 0): 3", "(2, 0): 2"),
        ("beta", "cubic = k - 2,", "cubic = k - 1,"),
    ],
)
def test_the_properties_catch_a_changed_term(kind, term, changed):
    source, mutant, parts = inspect.getsource(recursions), {}, []
    assert source.count(term) == 1
    exec(source.replace(term, changed), mutant)
    for _ in range(2):
        parts.append(mutant["RECURSIONS"][kind](parts, False))
    state = (fmpq(2, 3), fmpq(5, 7), fmpq(1, 2))
    both = {"alpha": series("alpha")[:2], "beta": series("beta")[:2], kind: parts}
    assert not all(solves_fokker_planck(kind, parts, n, state) for n in (1, 2))
    assert not all(agrees for _, agrees in exponential_agrees(**both))
    assert kind == "beta" or not all(conserves_probability(parts, n, state) for n in (1, 2))
