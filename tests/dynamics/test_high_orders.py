import json
import math
from dataclasses import replace
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb
from scipy.integrate import trapezoid

import vptcheck
from vptcheck.dynamics.in_doubles import Points
from vptcheck.dynamics.model.problem import Problem
from vptcheck.dynamics.results.order_sweep import OrderDistance, fitted_laws
from vptcheck.dynamics.series import direct_pade, plain_sum
from vptcheck.dynamics.series.direct import direct_sum
from vptcheck.dynamics.series.terms import expand
from vptcheck.dynamics.series.trial import Trial
from vptcheck.numerics.precision import flint_context

STRONG = {"g": 10, "gamma": -1, "sigma": "0.1", "t": "0.23"}
WEAK = {"g": "0.1", "gamma": -1, "sigma": "0.1"}
EARLY = {"g": 1, "sigma": "0.2", "mu": "0.1", "t": "1/70", "x": ["0.1", "1/3", 9]}


@pytest.mark.parametrize(
    ("gamma", "sigma", "D", "mu", "t"),
    [("0.7", "0.4", "1.3", "0.6", "0.9"), ("2", "0", "1", "0", "0.001"), ("0.5", "2", "0.5", "-1", "40")],
)
def test_the_terms_at_the_true_damping_are_the_exact_alpha_to_forty_digits(gamma, sigma, D, mu, t):
    points = [Fraction(-1, 20), Fraction(3, 100)]
    alpha = vptcheck.coeffs("alpha", 4, sigma=sigma, t=t, gamma=gamma, D=D, mu=mu, digits=70).to_json()["coefficients"]
    terms = expand(Problem.cubic(1, gamma, sigma, D, mu), Fraction(t), Fraction(gamma), Fraction(0), 4, 50)
    with flint_context(prec=300):
        for x, found in zip(points, terms.at(points), strict=True):
            exact = arb(x.numerator) / x.denominator
            for n in range(1, 5):
                expected = sum(arb(row["value"]) * exact ** row["k"] for row in alpha if row["n"] == n)
                assert abs(found[n] / found[0] / expected - 1) < 1e-30
                assert abs(found[n] - found[0] * expected) < 1e-40 * max(1, abs(found[n]).mid())


@pytest.mark.parametrize("drift", ["0.3 + 2x + 0.2x^2 - x^3", "x - sqrt(2) x^5"])
@pytest.mark.parametrize("kappa", [0, 3])
def test_the_terms_of_any_drift_agree_with_collocation_in_doubles(drift, kappa):
    problem = vptcheck.density(drift=drift, sigma=0.3, mu=0.5, t=0.1, x=0, method="reference").model
    points = [Fraction(-1, 2), Fraction(1)]
    ours = [
        float(sum(at_x)) for at_x in expand(problem, Fraction(1, 10), Fraction(kappa), Fraction(0), 5, 20).at(points)
    ]
    theirs = direct_sum(Trial(problem, 0.1), 5, kappa).at_offsets(np.array(points, float) - 0.5)
    assert ours == pytest.approx(theirs, rel=1e-9)


def test_terms_that_cancel_get_more_digits():
    """A start that is far wider than the density at the end."""
    problem, point = Problem.cubic(1, 1, 3), [Fraction(1, 3)]
    (coarse,), (fine,) = (expand(problem, Fraction(1), Fraction(8), Fraction(0), 10, n).at(point) for n in (12, 90))
    assert [float(each) for each in coarse] == pytest.approx([float(each) for each in fine], rel=1e-10)


@pytest.mark.slow
def test_pade_solves_the_weak_double_well_where_the_plain_sum_diverges():
    (pade,) = vptcheck.density(**WEAK, t=2.6, x=[0, 3], rule="direct-pade", order=40).times
    (plain,) = vptcheck.density(**WEAK, t=2.6, x=0, rule="direct", order=20).times
    (true,) = vptcheck.density(**WEAK, t=2.6, x=[0, 3], method="reference").times
    assert pade.distance < 2e-5
    assert pade.density == pytest.approx(true.density, abs=1e-5)
    assert (pade.notes, len(set(pade.kappa))) == ((), 1)
    assert any("this density is poor" in note for note in plain.notes)


def test_the_distance_is_that_which_the_reference_solver_measures():
    x = np.linspace(0, 2.5, 3001)
    (found,) = vptcheck.density(**STRONG, x=x, rule="direct-pade", order=12, moments=2).times
    (true,) = vptcheck.density(**STRONG, x=x, method="reference", moments=2).times
    assert found.distance == pytest.approx(trapezoid(np.abs(found.density - true.density), x), rel=0.05)
    assert found.reference == pytest.approx(true.density, abs=1e-10)
    assert found.moments == pytest.approx(true.moments, abs=5 * found.distance)


@pytest.fixture(scope="module")
def true_early_digits():
    return vptcheck.density(**EARLY, method="precise", digits=35).times[0].digits


@pytest.mark.xdist_group("early digits")
@pytest.mark.parametrize("rule", ["direct", pytest.param("direct-pade", marks=pytest.mark.slow)])
def test_digits_past_those_of_a_double_are_within_their_error(rule, true_early_digits):
    (found,) = vptcheck.density(**EARLY, rule=rule, order=14).times
    assert found.distance < 1e-17
    assert found.proved is False
    assert Fraction(found.error) <= 1e-14
    for ours, theirs in zip(found.digits, true_early_digits, strict=True):
        assert abs(Fraction(ours) - Fraction(theirs)) <= Fraction(found.error)


def test_a_stray_pole_of_the_last_approximant_does_no_harm():
    with mpmath.workdps(60), flint_context(prec=200):
        terms = mpmath.taylor(mpmath.exp, 0, 14)

        def denominator(last):
            return sum(mpmath.pade([*terms[:-1], last], 7, 7)[1])

        terms[-1] = mpmath.findroot(denominator, (terms[-1], 2 * terms[-1]), solver="secant", tol=1e-80, verify=False)
        top, bottom = mpmath.pade(terms, 7, 7)
        assert abs(sum(top) / sum(bottom)) > 1e10
        summed = direct_pade.median_of_approximants([arb(mpmath.nstr(term, 60)).mid() for term in terms])
    assert float(summed.by_order[-1]) == pytest.approx(math.e, abs=1e-9)


def test_pade_stops_before_an_order_whose_error_estimate_is_clearly_larger():
    def spoilt(terms):
        summed = direct_pade.median_of_approximants(terms)
        return summed._replace(errors=[*summed.errors[:15], 1.0, 1.0])

    found = direct_pade.direct_pade(Trial(Problem.cubic(10, -1, "0.1"), Fraction(23, 100)), 16)
    stopped = replace(found, summation=spoilt).read(Points.of(0.23, [Fraction(0)], Fraction(0)))
    assert (found.order_used(16), "cut at order 14" in stopped.notes[0]) == (16, True)
    assert stopped.density[0] == float(found.at([Fraction(0)])[0].by_order[14])


def test_a_moving_centre_makes_the_rule_independent_of_the_origin():
    (here,) = vptcheck.density(1, 0.1, 0.5, 0.5, rule="direct-pade", order=8).times
    (there,) = vptcheck.density(
        drift="-(x-5) - (x-5)^3", sigma=0.1, mu=5, t=0.5, x=5.5, rule="direct-pade", order=8
    ).times
    assert there.centre == "moving"
    assert there.density == pytest.approx(here.density, rel=1e-9)


@pytest.mark.slow
def test_a_wide_start_gets_a_larger_kappa():
    assert vptcheck.density(1, 1.5, 0.05, 0, rule="direct-pade", order=16).times[0].distance < 1e-3


@pytest.mark.slow
def test_the_plain_sum_carries_kappa_past_the_orders_that_it_searches(monkeypatch):
    (searched,) = vptcheck.density(**STRONG, x=0, rule="direct", order=30).times
    monkeypatch.setattr(plain_sum, "_SEARCHED_ORDER", 20)
    (carried,) = vptcheck.density(**STRONG, x=0, rule="direct", order=30).times
    assert 0 < abs(carried.kappa[0] / searched.kappa[0] - 1) < 0.04
    assert carried.distance < 5 * searched.distance


def test_a_kappa_that_falls_short_is_raised(monkeypatch):
    monkeypatch.setattr(plain_sum, "_SEARCHED_ORDER", 20)
    monkeypatch.setattr(plain_sum, "_MARGIN", 0.6)
    assert vptcheck.density(**STRONG, x=0, rule="direct", order=30).times[0].distance < 1e-6
    monkeypatch.setattr(plain_sum, "_CORRECTIONS", 1)
    assert vptcheck.density(**STRONG, x=0, rule="direct", order=30).times[0].distance > 1e-6


def test_doubles_remain_where_high_precision_fails(monkeypatch):
    monkeypatch.setattr(plain_sum, "_SEARCHED_ORDER", 10)
    monkeypatch.setattr("vptcheck.dynamics.series.terms._PASSES", 0)
    assert vptcheck.density(**STRONG, x=0, rule="direct", order=16).times[0].distance < 2e-5
    assert vptcheck.density(1, 0.1, 0.001, 0, rule="direct", order=8).times[0].digits is None


@pytest.mark.parametrize(("rule", "first"), [("direct", 1), ("direct-pade", 2)])
def test_a_sweep_is_near_the_runs_of_its_orders_and_ends_with_its_own(rule, first):
    found = vptcheck.density(**STRONG, x=0, rule=rule, order=16, sweep=True)
    (time,) = json.loads(json.dumps(found.to_json()))["times"]
    assert [step["order"] for step in time["sweep"]] == list(range(first, 17))
    assert time["sweep"][-1] == {"order": 16, "distance": time["distance"]}
    for order in (5, 11, 16):
        (alone,) = vptcheck.density(**STRONG, x=0, rule=rule, order=order).times
        assert 1 / 3 < dict(found.times[0].sweep)[order] / alone.distance < 3
        assert "sweep" not in alone.to_json()


def test_a_sweep_past_the_limits_of_the_proof_says_so():
    (found,) = vptcheck.density("1e-6", 0.1, 1, 0, gamma=-5, rule="direct", order=3, sweep=True).times
    assert "the reference is in doubles and not proved" in found.notes[-1]
    assert len(found.sweep) == 3


def test_a_series_that_ends_at_once_has_a_flat_sweep():
    found = vptcheck.density(0, 0.1, [0, 1, "inf"], 0, rule="direct-pade", order=200, sweep=True)
    assert all(len(each.sweep) == 199 and each.sweep[0].distance < 1e-12 for each in found.times)
    assert "does not fall" in str(found)


def test_the_page_of_a_sweep_has_its_plot_its_law_and_its_data(cli, tmp_path):
    cli(f"density --g 10 --gamma -1 --sigma 0.1 --t 0.23 --rule direct --order 12 --sweep --out {tmp_path}")
    assert "best power of N" in (tmp_path / "density.md").read_text("utf-8")
    assert (tmp_path / "figures" / "density-sweep.svg").exists()
    assert len((tmp_path / "density-sweep.csv").read_text("utf-8").splitlines()) == 13


@pytest.mark.parametrize("power", [0.5, 0.75, 1])
def test_the_fitted_power_ignores_a_floor(power):
    sweep = [OrderDistance(n, max(10 ** (-30 * (n / 60) ** power), 1e-25)) for n in range(1, 61)]
    assert fitted_laws(sweep).free.fit.power == pytest.approx(power, abs=0.04)


def test_the_fitted_power_ignores_the_teeth_of_a_shared_kappa():
    sweep = [OrderDistance(n, 10 ** (-math.sqrt(n) + (n > 60) * (-n % 5) / 4)) for n in range(1, 121)]
    assert fitted_laws(sweep).free.fit.power == pytest.approx(0.5, abs=0.01)


def test_a_distance_that_turns_up_again_has_no_law():
    assert fitted_laws([OrderDistance(n, 10 ** ((n - 25) ** 2 / 100 - 3)) for n in range(1, 43)]) is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rule": "direct-pade", "order": 201}, "200"),
        ({"rule": "direct", "order": 201}, "200"),
        ({"rule": "direct", "order": 101, "prove": True}, "100"),
        ({"rule": "direct", "order": 101, "centre": "moving"}, "100"),
        ({"rule": "direct-pade", "order": 1}, "2 or more"),
        ({"rule": "direct-pade", "order": 4, "prove": True}, "no proof"),
        ({"sweep": True, "method": "precise"}, "precise has none"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(vptcheck.InputError, match=message):
        vptcheck.density(**STRONG, **options)


def test_every_drift_may_go_to_order_120():
    with pytest.raises(vptcheck.InputError, match="limit 120"):
        vptcheck.density(drift="-x^15", sigma=0.1, t=1, rule="direct-pade", order=121)
