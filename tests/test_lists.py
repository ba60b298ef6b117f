"""No value depends on which other points, times or couplings were asked for, not even in its last bit."""

from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck.models.built_in import energy_series

METHODS = [{"order": 1}, {"order": 4}, {"derivative": 2}, {"method": "cumulant"}, {"method": "reference"}]
PROBLEMS = [{"g": 1, "sigma": 1}, {"g": 2, "gamma": -0.5, "sigma": 0, "D": 0.7, "mu": 0.4}]
QUARTIC = energy_series(24).coefficients

points = st.floats(-3, 3).map(lambda x: round(x, 3)) | st.sampled_from([0, 7.5, -40, 1000])
couplings = st.fractions(0, 2, max_denominator=100) | st.sampled_from([0, Fraction(1, 10**9), 10**6])


def row(snapshot, i):
    return snapshot.density[i], snapshot.kappa[i : i + 1], snapshot.reference[i], snapshot.distance


@pytest.mark.parametrize("method", METHODS, ids=str)
@settings(max_examples=2)
@given(st.sampled_from(PROBLEMS), st.lists(points, min_size=2, max_size=9))
@example(PROBLEMS[0], [0, 1000])
def test_points(method, problem, x):
    (together,) = vptcheck.density(**problem, **method, t=1, x=x).times
    for i in (0, len(x) - 1):
        (alone,) = vptcheck.density(**problem, **method, t=1, x=x[i]).times
        assert row(together, i) == row(alone, 0)


@pytest.mark.parametrize("method", [{"order": 1}, {"method": "reference"}], ids=str)
@settings(max_examples=3)
@given(st.sampled_from(PROBLEMS), st.lists(st.sampled_from([1e-3, 0.05, 0.3, 0.31, 1, 30]), min_size=2, max_size=4))
def test_times(method, problem, times):
    together = vptcheck.density(**problem, **method, t=times, x=0.2).times
    for snapshot, t in zip(together, times, strict=True):
        assert snapshot.to_json() == vptcheck.density(**problem, **method, t=t, x=0.2).times[0].to_json()


exact_and_rounded = pytest.mark.parametrize(
    "terms", [QUARTIC, [f"{float(a):.9e}" for a in QUARTIC]], ids=["exact", "rounded"]
)


@exact_and_rounded
def test_couplings(terms):
    assert_that_the_last_couplings_give_the_same_alone(terms, [Fraction(n, 20) for n in range(16)])


@pytest.mark.slow
@exact_and_rounded
@settings(max_examples=5)
@given(st.lists(couplings, min_size=11, max_size=14))
def test_drawn_couplings(terms, g):
    assert_that_the_last_couplings_give_the_same_alone(terms, g)


def assert_that_the_last_couplings_give_the_same_alone(terms, g):
    together = vptcheck.resum(terms, 1, 3, g).couplings
    for quantity, coupling in list(zip(together, g, strict=True))[-3:]:
        (alone,) = vptcheck.resum(terms, 1, 3, coupling).couplings
        details = {"orders": None, "second_opinions": None}  # only the first ten couplings have these
        assert quantity.to_json() | details == alone.to_json() | details
