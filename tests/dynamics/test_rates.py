import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Polynomial

import vptcheck
from vptcheck.dynamics.model.drift import Drift
from vptcheck.dynamics.spectrum.escape import Escape

TILTED = "0.3 + 2x + 0.2x^2 - x^3"
tenths = st.integers(-15, 15).map(lambda n: Fraction(n, 10))
positive = st.integers(5, 20).map(lambda n: Fraction(n, 10))
drifts = st.tuples(tenths, tenths, tenths, positive).map(lambda c: f"({c[0]}) + ({c[1]})x + ({c[2]})x^2 - ({c[3]})x^3")


@pytest.mark.parametrize(
    ("drift", "expected"),
    [
        ("-x^3", ["1.368592520977220728016471629", "4.453709163214733338752792113"]),
        ("x - x^3/10", ["0.03354528730800061092682287592", "0.9273721026075859417261805397"]),
        (TILTED, ["0.4099331375001423509666239265", "3.046966834624271157757986602"]),
    ],
)
def test_rates_to_28_digits(cli, drift, expected):
    assert cli("rates --count 2 --digits 28 --json --drift", drift).json["rates"] == expected


def test_kramers_and_the_passage_time(cli):
    found = cli("rates --g 0.1 --gamma -1 --count 1 --from -3.16227766016837933 --to 0 --digits 15 --json").json
    assert found["passage_time"] == "30.8213024726657"
    kramers = math.sqrt(2) / math.pi * math.exp(-2.5)
    assert float(found["kramers"]) == pytest.approx(kramers, rel=1e-5)
    assert found["kramers_error"] == pytest.approx(kramers / 0.033545287308 - 1, rel=5e-3)


@settings(max_examples=4)
@given(positive, tenths, positive, st.integers(1, 12))
def test_a_linear_drift_has_multiples_of_its_damping(gamma, offset, D, digits):
    for k, rate in enumerate(vptcheck.rates([offset, -gamma], D=D, count=4, digits=digits).rates, 1):
        assert rate.lower <= k * gamma <= rate.upper


@settings(max_examples=3)
@given(drifts, positive, tenths, positive, st.sampled_from([-1, 1]), tenths, tenths)
def test_shifting_mirroring_and_scaling_x_change_nothing(drift, D, shift, size, side, start, end):
    def found(drift, D, start, end):
        result = vptcheck.rates(drift, D=D, count=2, start=start, end=end, digits=10)
        return result.rates, result.passage_time, result.kramers

    scale = side * size
    moved = f"({scale})*({drift.replace('x', f'((x - ({shift}))/({scale}))')})"
    assert found(moved, D * scale**2, shift + scale * start, shift + scale * end) == found(drift, D, start, end)


@settings(max_examples=3)
@given(drifts, positive)
def test_the_reference_density_decays_at_the_slowest_rate(drift, D):
    slowest, second = map(float, vptcheck.rates(drift, D=D, count=2, digits=8).rates)
    times = [round(9 / slowest, 3), round(11 / slowest, 3)]
    *late, limit = vptcheck.density(
        drift=drift, D=D, sigma=0.3, mu=2, t=[*times, "inf"], x=np.linspace(-3, 3, 61), method="reference"
    ).times
    before, after = (np.abs(snapshot.density - limit.density).sum() for snapshot in late)
    faster_modes = 20 * math.exp((slowest - second) * times[0])
    assert math.log(before / after) / (times[1] - times[0]) == pytest.approx(slowest, rel=1e-4 + faster_modes)


def test_a_tiny_rate_keeps_its_digits():
    """So deep, 1/λ₁ is half the time from well to well, up to terms as small as λ₁ itself."""
    result = vptcheck.rates(g="1/400", gamma=-1, count=1, start=-20, end=20)
    assert result.rates[0].digits == 30 and float(result.rates[0]) < 1e-43
    assert abs(result.rates[0].lower * result.passage_time.lower - 2) < 1e-28


def test_no_rate_of_a_close_pair_is_skipped():
    *_, even, odd = vptcheck.rates(g="1/200", gamma=-1, count=4, digits=12).rates
    assert 1.9 < float(odd) < 2 and 0 < odd.lower - even.upper < 1e-6


@pytest.mark.parametrize(("start", "end"), [(-1, 1.5), (1.5, -1), (6, 0)])
def test_passage_times_against_quadrature(start, end):
    def rise(x):
        return -(0.3 * x + x**2 + x**3 / 15 - x**4 / 4) / 0.7

    behind = math.copysign(1, start - end)

    def inner(y):
        return mpmath.fp.quad(lambda z: math.exp(rise(y) - rise(z)), [y + behind * k for k in (0, 0.1, 0.5, 2, 6)])

    expected = mpmath.fp.quad(inner, list(np.linspace(start, end, 4))) / -0.7
    found = vptcheck.rates(TILTED, D=0.7, count=1, start=start, end=end, digits=12).passage_time
    assert float(found) == pytest.approx(expected, rel=1e-9)


def test_irrational_coefficients_stay_exact_at_any_precision():
    (rate,) = vptcheck.rates("1 - pi x", count=1, digits=100).rates
    with mpmath.workdps(120):
        assert str(rate) == mpmath.nstr(+mpmath.pi, 100)


def test_the_series_is_asymptotic_to_the_rate():
    g, terms = Fraction(1, 10**4), [int(term) for term in vptcheck.Model(drift="-x - g x^3").series(7)]
    remainder = vptcheck.rates(g=g, count=1).rates[0].lower - sum(a * g**n for n, a in enumerate(terms[:7]))
    assert float(remainder / g**7) == pytest.approx(terms[7], rel=0.01)


def test_a_mode_solves_the_equation():
    drift, x = Drift.of(["0.3", 2, "0.2", -1]), np.linspace(-3, 3, 601)
    mode = np.array(Escape(drift, Fraction(1)).mode(2, list(map(Fraction, x))))
    change = np.gradient(np.gradient(mode, x) - Polynomial(drift.doubles)(x) * mode, x)
    assert np.abs(change + 3.0469668 * mode).max() < 0.02


def test_the_page_has_its_plots(cli, tmp_path):
    assert cli("rates --g 1 --gamma -2 --count 2 --digits 5 --out page").status == 0
    assert {path.stem for path in (tmp_path / "page" / "figures").iterdir()} == {"potential", "levels", "modes"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--g 0 --gamma -1", "not confining"),
        ("--g 1e-6 --gamma -1", "Kramers' estimate of λ₁ is 1.07867e-108574"),
        ("--g 1 --from 0", "both ends"),
        ("--g 1 --from 0 --to 1000", "limit"),
        ("--g 1 --count 101", "limit"),
        ("", "give a drift"),
    ],
)
def test_refusals(cli, options, cause):
    status, _, message = cli(f"rates {options}")
    assert status == 2 and cause in message
