import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import trapezoid

import vptcheck

X = sp.Symbol("x")
TILTED = {"drift": "0.3 + 2x + 0.2x^2 - x^3", "sigma": 0.3, "mu": -1, "t": 0.5}


@pytest.mark.parametrize(
    "drift",
    [
        "x/2 - x**3/2",
        "0.5*x - 0.5*x^3",
        "K(x) = −(x³ − x)/2",
        "-x(x - 1)(x + 1)/2",
        r"\frac{x}{2} - \frac12 x^3",
        "x^5 + x/2 - x^3/2 - x^5",
        [0, 0.5, 0, "-1/2", 0],
        np.poly1d([-0.5, 0, 0.5, 0]),
        {1: Fraction(1, 2), 3: -0.5},
        X * (1 - X**2) / 2,
        sp.Poly(0.5 * X - 0.5 * X**3),
    ],
    ids=str,
)
def test_each_spelling_is_the_same_as_g_and_gamma(drift):
    found = vptcheck.density(drift=drift, sigma=0.5, t=0.3, x=0.4, order=2)
    assert found.to_json() == vptcheck.density(0.5, 0.5, 0.3, 0.4, gamma=-0.5, order=2).to_json()


@pytest.mark.parametrize(
    ("drift", "cause"),
    [
        ("x^3 - x", "not confining: its highest term is positive"),
        ("1 - x^2", "not confining: its degree is even, so it carries x off to −∞"),
        ("x - x", "not confining: it is zero"),
        ("sin(x)", "not a polynomial"),
        ("-exp(x)", "not a polynomial"),
        ("-x^0.5", "not a polynomial"),
        ("1/x - x", "not a polynomial"),
        ("-y^3", "variable 'y'"),
        ("-gamma*x - x^3", "variable 'gamma'"),
        ("__import__('os')", "the drift"),
        ("-x^17", "limit"),
        ("-(x + 1)^9^9", "limit"),
        ("-1e13x", "limit"),
        ("0.30(2) - x", "error"),
    ],
)
def test_a_drift_that_is_no_confining_polynomial_is_refused_where_one_is_needed(cli, drift, cause):
    status, _, message = cli("response --omega 1", "--drift", drift)
    assert status == 2 and cause in message


@pytest.mark.parametrize("command", ["rates", "density --sigma 1 --t 1", "passage --between -1,1 --from 0"])
@pytest.mark.parametrize(
    ("drift", "cause"),
    [
        ("-x^0.5", "is not real"),
        ("1/x - x", "pole"),
        ("-y^3", "variable 'y'"),
        ("-gamma*x - x^3", "gamma"),
        ("__import__('os')", "the drift"),
        ("-(x + 1)^9^9", "limit"),
        ("-1e101x", "limit"),
        ("0.30(2) - x", "error"),
    ],
)
def test_a_bad_drift_is_refused_with_its_cause(cli, command, drift, cause):
    status, _, message = cli(command, "--drift", drift)
    assert status == 2 and cause in message


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--drift -x^5 --g 1 --sigma 1 --t 1", "together"),
        ("--drift -x^5 --gamma 1 --sigma 1 --t 1", "together"),
        ("--drift -x^5 --sigma 1 --t 1 --method cumulant", "tied to the cubic drift"),
        ("--drift -x^5 --sigma 1 --t 1 --rule largest", "tied to the cubic drift"),
        ("--g 1 --sigma 1 --t 1 --rule 3b --centre moving", "fixed centre"),
        ("--g 0 --gamma 0 --t inf", "not confining"),
        ("--g 1 --t 1,inf", "--sigma"),
    ],
)
def test_options_that_do_not_go_together(cli, options, cause):
    status, _, message = cli(f"density {options}")
    assert status == 2 and cause in message


@pytest.mark.parametrize(
    ("options", "distance"),
    [
        ({"method": "reference"}, 1e-4),
        ({"order": 6}, 2e-3),
        ({"rule": "direct", "order": 12, "prove": True}, 5e-3),
        pytest.param({"order": 16}, 1e-4, marks=pytest.mark.slow),
        pytest.param({"rule": "direct", "order": 40, "prove": True}, 1e-4, marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_each_method_finds_the_tilted_density(options, distance):
    (now,) = vptcheck.density(**TILTED, x=[0, 1], **options).times
    assert now.density == pytest.approx([0.184046311406261, 0.073034756971871], abs=1e-10 + 10 * now.distance)
    assert now.distance < min(distance, float(now.bound or 1))


@pytest.mark.slow
def test_a_series_that_stalls_at_a_large_kappa_says_so():
    (now,) = vptcheck.density(**TILTED, x=0, rule="direct", order=40, centre="moving").times
    assert now.distance > 0.1 and "stalls" in now.notes[0]


def test_a_moving_centre_follows_a_start_high_up_the_potential():
    (now,) = vptcheck.density(20, 0.3, 0.1, gamma=-2, D=0.5, mu=1, order=8, centre="moving").times
    assert now.distance < 1e-3


def test_the_stationary_density_of_the_cubic_drift_has_the_normalization_of_norm(cli):
    (limit,) = cli("density --g 0.1 --gamma -1 --D 1.3 --t inf --json").json["times"]
    assert (limit["t"], limit["normalization"]) == ("inf", str(vptcheck.norm(0.1, gamma=-1, D=1.3).exact))
    assert trapezoid(limit["density"], limit["x"]) == pytest.approx(1, abs=1e-5)


def test_the_stationary_density_of_degree_9_to_many_digits():
    (limit,) = vptcheck.density(drift="1 - x^9", D=0.5, t=math.inf, x=1, method="precise", digits=25).times
    with mpmath.workdps(40):
        total = mpmath.quad(lambda x: mpmath.exp(2 * x - x**10 / 5), mpmath.linspace(-3, 3, 25))
        assert limit.digits == (mpmath.nstr(mpmath.exp(mpmath.mpf(9) / 5) / total, 25, strip_zeros=False),)


def test_narrow_wells_far_apart_are_both_found():
    (limit,) = vptcheck.density(g=1, gamma=-1, D="1e-9", t="inf", x=[-1, 1]).times
    assert limit.density == pytest.approx([0.5 / math.sqrt(math.pi * 1e-9)] * 2, rel=1e-8)


def test_a_shallow_well_far_above_the_deep_one_holds_nothing():
    (limit,) = vptcheck.density(drift="0.3 + x - x^3", D="1e-12", t="inf").times
    assert trapezoid(limit.density, limit.x) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("command", ["density --t inf", "rates --digits 3 --out page"])
def test_a_density_that_doubles_cannot_resolve_is_said_to_be_so(cli, command):
    status, _, message = cli(f"{command} --drift 1e12-x --D 1e-12")
    assert status == 1 and "too narrow" in message


def test_a_well_far_from_zero_is_the_same_well():
    (far,), (near,) = (vptcheck.density(drift=k, t="inf").times for k in ("-(x - 1000)^3", "-x^3"))
    assert far.density == pytest.approx(near.density, rel=1e-14)
    moved, plain = (
        vptcheck.density(drift=f"-(x - {at})^5", mu=at, sigma=0.3, t=1, x=at, method="reference").times[0]
        for at in (200, 0)
    )
    assert moved.density == pytest.approx(plain.density, abs=1e-10)


@pytest.mark.parametrize("centre", ["fixed", "moving"])
@pytest.mark.parametrize("t", [0.1, 0.7])
def test_the_unit_of_time_changes_neither_the_density_nor_kappa(centre, t):
    def found(speed):
        problem = {"g": 0.8 * speed, "gamma": 1.9 * speed, "D": 0.45 * speed, "t": t / speed}
        (now,) = vptcheck.density(**problem, sigma=0.22, mu=-0.6, x=[-0.5, 0.2], order=4, centre=centre).times
        return [*now.density, *(kappa / speed for kappa in now.kappa)]

    assert found(16) == pytest.approx(found(1), rel=1e-6)
