"""Our α and β have the properties that `validate` tests, and each property can fail.

The remaining tests are of the recursions and of their evaluation, and so concern no user's coefficients.
"""

import inspect
from dataclasses import replace
from functools import cache

import mpmath
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck.numerics.precision import flint_context
from vptcheck.paper.recursion.identities import exponential_agrees
from vptcheck.recursion import products, recursions
from vptcheck.recursion.orders import exact_orders
from vptcheck.recursion.validation.candidate import from_orders
from vptcheck.recursion.validation.equation import first_wrong_of_stored
from vptcheck.recursion.validation.points import fixed_points
from vptcheck.recursion.validation.properties import PROPERTIES

ORDER, CENTRED_ORDER = 5, 8
series = cache(lambda kind, order=ORDER: exact_orders(kind, order))

rationals = st.builds(fmpq, st.integers(-30, 30), st.integers(1, 9))
positives = st.builds(fmpq, st.integers(1, 30), st.integers(1, 9))


@pytest.mark.parametrize("kind", ["alpha", "beta"])
@pytest.mark.parametrize(("order", "mu", "count"), [(ORDER, None, 9), (CENTRED_ORDER, 0, 7)])
def test_our_coefficients_have_every_property(kind, order, mu, count):
    result = vptcheck.validate(vptcheck.coeffs(kind, order, mu=mu, cache=False))
    assert (result.proved, [each.holds for each in result.properties]) == (True, [True] * count)


@pytest.mark.parametrize("kind", ["alpha", "beta"])
@pytest.mark.parametrize("variables", ["physical", "paper"])
@pytest.mark.parametrize("tested", PROPERTIES, ids=lambda each: each.name)
def test_each_property_notices_a_small_term_at_the_last_order(kind, variables, tested):
    right = from_orders(kind, variables, False, series(kind, 2))
    wrong = replace(right, functions={**right.functions, (2, 3, 0): lambda _: fmpq(1, 10**25)})
    point = fixed_points(variables, False)[1]
    with flint_context(prec=400):
        assert (tested.holds_at(right, point), tested.holds_at(wrong, point)) == (True, False)


@pytest.mark.parametrize("n", range(1, ORDER + 1))
def test_degree_and_count(n):
    assert max(k for (k, _), part in series("alpha")[n - 1].items() if part.poly) == 4 * n
    assert max(k for (k, _), part in series("beta")[n - 1].items() if part.poly) == 2 * n + 2
    assert sum(bool(part.poly) for part in series("beta")[n - 1].values()) == (n + 2) ** 2


def test_alpha_and_beta_agree_exactly_to_order_7():
    assert list(exponential_agrees(series("alpha", 7), series("beta", 7))) == [(n, True) for n in range(1, 8)]


def test_the_fast_path_for_mu_zero_is_right_where_products_need_several_limbs():
    beta = exact_orders("beta", 12, centred=True)
    assert max(abs(c) for part in beta[10].values() for c in part.poly.coeffs()) > 2**64
    assert first_wrong_of_stored("beta", beta, centred=True) is None
    assert beta[ORDER - 1] == {index: part for index, part in series("beta")[-1].items() if index[1] == 0}


@pytest.mark.parametrize(("limit", "lowered"), [("_MOST_PAIRS", 1), ("_MOST_PLACES", 1), ("_MOST_PLACES", 8000)])
def test_products_that_are_split_as_at_high_orders_solve_the_equation(monkeypatch, limit, lowered):
    monkeypatch.setattr(products, limit, lowered)
    assert first_wrong_of_stored("beta", exact_orders("beta", 6), centred=False) is None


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
    both = {"alpha": series("alpha")[:2], "beta": series("beta")[:2], kind: parts}
    assert not vptcheck.validate(vptcheck.Expansion(kind, False, tuple(parts))).valid
    assert not all(agrees for _, agrees in exponential_agrees(**both))
