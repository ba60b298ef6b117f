"""Densities of any diffusion: values from a separate implementation, closed forms, and laws that they must obey."""

import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck import Diffusion

few = settings(max_examples=4, phases=[Phase.generate])
tenths = st.integers(-12, 12).map(lambda k: Fraction(k, 10))
times = st.integers(2, 15).map(lambda k: Fraction(k, 10))
PROBLEMS = [
    Diffusion("0.3 + x - x^3"),
    Diffusion("1 - x", "1 + x^2/4"),
    Diffusion("sin(x)", "1/2", (-2, 2), "absorbing"),
]


def value(diffusion, t, x, mu, sigma=0, digits=14):
    (now,) = diffusion.density(t, x, mu, sigma, digits).times
    assert now.proved
    return now.density if isinstance(x, list) else now.density[0]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--drift x-10x^3 --sigma 0.1 --t 0.23 --x 0", "0.66277615967812576405875644039764901710613629817231"),
        ("--drift x-x^3/10 --sigma 0.1 --t 2.6 --x 3", "0.2123399349082136025790"),
        ("--drift 0.3+2x+0.2x^2-x^3 --mu -1 --t 0.5 --x 1", "0.06262991264773445931817"),
        ("--drift -tanh(x) --mu 1 --t 2 --x 0", "0.3382076768532782204491"),
        ("--drift -x^3 --between 0,2 --mu 1 --t 0.3 --x 0", "0.5937542395796375382946"),
        ("--drift -x --D 1+x^2/4 --mu 1 --t 1 --x 0", "0.4253145525661796162334"),
        ("--drift 2-2x --D x/2 --between 0,inf --mu 0.5 --t 0.5 --x 1", "0.7345401640704303484819"),
        ("--drift 0.1(0.1-x) --D x/8 --between 0,inf --mu 0.1 --t 5 --x 0.1", "0.6971853158361780081187"),
        ("--drift 0 --D x(1-x)/2 --between 0,1 --mu 0.25 --t 0.5 --x 0.5", "0.6694590036680261881078"),
        pytest.param(
            "--drift 4x^3/(625cosh(x/5))-x^4tanh(x/5)/(3125cosh(x/5)) --mu 5 --sigma 0.70710678 --t 100 --x 20",
            "0.106485804",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_values_of_a_separate_implementation(cli, options, expected):
    """From the prototypes that came before this package; see "Test values" in docs/contributing.md."""
    digits = len(expected.lstrip("0."))
    (now,) = cli(f"density --sigma 0 {options} --method precise --digits {digits} --json").json["times"]
    assert (now["digits"], now["proved"]) == ([expected], True)


@pytest.mark.slow
@few
@given(tenths, tenths, times)
def test_detailed_balance(x, y, t):
    def speed(x):
        return math.exp(4 * math.atan(x / 2) / 2) * (1 + x * x / 4) ** -3

    there, back = value(PROBLEMS[1], t, y, x), value(PROBLEMS[1], t, x, y)
    assert speed(x) * there == pytest.approx(speed(y) * back, rel=1e-12)


@few
@given(tenths, tenths, times, times)
def test_chapman_kolmogorov(x, y, s, t):
    """The second step is taken backwards, by detailed balance with m = exp(−2 cos x)."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    first, second = (value(PROBLEMS[2], time, list(2 * nodes), start) for time, start in ((s, x), (t, y)))
    chained = (2 * weights) @ (first * second * np.exp(2 * np.cos(2 * nodes) - 2 * math.cos(y)))
    assert chained == pytest.approx(value(PROBLEMS[2], s + t, y, x), rel=1e-11)


@pytest.mark.slow
@few
@given(tenths, times, st.integers(-30, 30), st.integers(-30, 30))
def test_a_change_of_units_only_moves_the_decimal_point(x, t, a, b):
    L, T = Fraction(10) ** a, Fraction(10) ** b
    scaled = Diffusion([L / T * Fraction(3, 10), 1 / T, 0, -1 / (L * L * T)], L * L / T)
    (found,) = scaled.density(t * T, x * L, L / 2, L / 5, 14).times
    (expected,) = PROBLEMS[0].density(t, x, "0.5", "0.2", 14).times
    assert (Fraction(found.digits[0]) * L, found.proved) == (Fraction(expected.digits[0]), True)


@pytest.mark.slow
@few
@given(tenths, times, st.sampled_from(["reflecting", "absorbing"]))
def test_a_change_of_variable_carries_one_density_into_another(x, t, walls):
    """By Itô's rule, y = sinh x has the drift K cosh x + D sinh x, and the coefficient D cosh² x."""
    y = sp.Symbol("x")
    carried = Diffusion(-sp.asinh(y) * sp.sqrt(1 + y**2) + y / 2, (1 + y**2) / 2, np.sinh([-1.5, 2]), walls)
    found = value(carried, t, math.sinh(x), math.sinh(0.3)) * math.cosh(x)
    assert found == pytest.approx(value(Diffusion("-x", "1/2", (-1.5, 2), walls), t, x, "0.3"), rel=1e-11)


def test_geometric_brownian_motion_never_reaches_zero():
    (now,) = Diffusion("x/10", "x^2/8", (0, "inf")).density(2, 1.5, mu=1, digits=20, moments=2).times
    with mpmath.workdps(40):
        truth = mpmath.npdf(mpmath.log(1.5), -mpmath.mpf(1) / 20, mpmath.sqrt(0.5)) / 1.5
        assert now.digits == (mpmath.nstr(truth, 20, strip_zeros=False),)
    assert now.moments == pytest.approx([math.exp(0.2), math.exp(0.9)], rel=1e-12)


def test_a_gaussian_is_cut_at_a_wall_and_normalized():
    start, later = Diffusion("0", between=(0, "inf")).density([0, 1], [-1, 0, 1], sigma=1, digits=15).times
    for now, variance in ((start, 1), (later, 3)):
        assert now.density == pytest.approx([0, *(2 * mpmath.npdf(x, 0, math.sqrt(variance)) for x in (0, 1))], 1e-14)
        assert "cut at the ends" in now.notes[0]


def test_the_surviving_mass_of_a_gaussian_that_touches_the_wall(cli):
    options = "--drift 0 --between 0,inf --walls absorbing --sigma 1 --mu 1 --t 0.5 --x 0,1 --digits 12 --json"
    result = cli(f"density {options}").json
    (now,) = result["times"]
    mass = mpmath.quad(lambda x: mpmath.npdf(x, 1) * mpmath.erf(x / mpmath.sqrt(2)), [0, 12]) / mpmath.ncdf(1)
    assert (float(now["mass"]), now["digits"][0]) == (pytest.approx(float(mass), rel=1e-11), "0")
    assert (result["method"], result["problem"]["walls"]) == ("precise", ["absorbing", "open"])


@pytest.mark.slow
def test_moments_of_a_density_that_is_infinite_at_its_end():
    process = Diffusion("0.1(0.1 - x)", "x/8", (0, "inf"))
    now, limit = process.density([5, "inf"], mu="0.3", digits=6, moments=2).times
    assert now.moments[0] == pytest.approx(0.1 + 0.2 * math.exp(-0.5), rel=1e-11)
    assert limit.moments == pytest.approx([0.1, 0.135], rel=1e-11)
    assert len(now.x) > 30
    assert now.x[0] > 0


@pytest.mark.parametrize(
    ("diffusion", "x", "truth"),
    [
        (Diffusion("-tanh(x)"), 1, lambda: mpmath.sech(1) / mpmath.pi),
        (Diffusion("-tanh(x)"), 500, lambda: mpmath.sech(500) / mpmath.pi),
        (Diffusion("-x", "1 + x^2/4"), 2, lambda: 1 / (6 * mpmath.pi)),
        (Diffusion("2 - 2x", "x/2", (0, "inf")), 1, lambda: 256 * mpmath.exp(-4) / 6),
        (Diffusion("1", between=(2, 3)), 2, lambda: 1 / mpmath.expm1(1)),
        (Diffusion("1 - x", "x^2", (0, "inf")), 1, lambda: mpmath.exp(-1)),
    ],
)
def test_the_stationary_density(diffusion, x, truth):
    (now,) = diffusion.density("inf", x, digits=20).times
    with mpmath.workdps(40):
        assert mpmath.mpf(now.digits[0]) == mpmath.mpf(mpmath.nstr(truth(), 20))


def test_a_late_time_gives_the_stationary_density():
    late, limit = Diffusion("-x^3", between=(0, 2)).density(["1e15", "inf"], 1, mu=1, digits=20).times
    assert late.digits == limit.digits


def test_a_bead_in_metres(cli):
    bead = "density --drift -53.0516x --D 2.19634e-13 --sigma 0 --t 0.01 --x 0 --moments 2 --json"
    for method in ("", "--method reference", "--method variational"):
        assert cli(f"{bead} {method}").json["times"][0]["moments"][1] == pytest.approx(2.707157e-15, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--drift -x --D 1-x^2/9", "D is not positive and finite at x = -3,"),
        ("--drift -x --D (x-1)^2", "D is not positive and finite at x = 1,"),
        ("--drift 1/(x-0.7)", "pole, or is not real, at x = 0.7,"),
        ("--drift tan(x) --between -1,2", "at x = 1.5708,"),
        ("--drift sqrt(x+2)", "at x = -2,"),
        ("--drift -abs(x)", "holds Abs, which has a kink"),
        ("--drift -x+sin(t)", "depends on the time t"),
        ("--drift -x --between -1,1+t", "depends on the time t"),
        ("--drift -x --between 1,2", "the start 0 must lie inside the range from 1 to 2"),
        ("--drift -x --between 0,2 --walls absorbing", "the start 0 must lie inside"),
        ("--drift -x --between 1,-1", "to the left of the second"),
        ("--drift -x --between -1,1 --walls sticky", "sticky"),
        ("--drift -tanh(x) --order 4", "choose --method precise"),
        ("--drift -x --between -1,1 --method reference", "choose --method precise"),
        ("--drift 1 --D x --between 0,1 --mu 0.5 --x 0", "x = 0 is an end at which the equation is singular"),
        ("--drift -x --between -1,1 --walls absorbing --t inf", "the end -1 absorbs"),
        ("--drift sin(x) --t inf", "not"),
        ("--drift 1 --t inf", "not confining towards inf"),
        ("--drift x^3", "carries the process into the end"),
    ],
)
def test_refusals_name_the_cause(cli, options, words):
    result = cli(f"density --sigma 0 --t 1 {options}")
    assert result.status in (1, 2)
    assert words in result.err


def test_a_moment_that_is_infinite_is_refused():
    with pytest.raises(vptcheck.NoResultError, match="is infinite"):
        Diffusion("-x", "1 + x^2/4").density("inf", 0, moments=6)


def test_the_methods_return_what_the_functions_do():
    well = Diffusion("x - x^3", "1/2")
    assert well.rates(2, digits=8).rates == vptcheck.rates("x - x^3", D="1/2", count=2, digits=8).rates
    assert well.response(1, digits=8).points == vptcheck.response("x - x^3", omega=1, D="1/2", digits=8).points
    with pytest.raises(vptcheck.InputError, match="needs a confining polynomial"):
        PROBLEMS[1].response(1)


def test_rates_and_response_in_metres_and_seconds():
    """The same bead is then given in units of 1e-7 m and 0.01 s."""
    bead, scaled = Diffusion("-53x - 1e16x^3", "2.2e-13"), Diffusion("-0.53x - x^3", "0.22")
    (rate,), (scaled_rate,) = (each.rates(1, digits=10).rates for each in (bead, scaled))
    (point,), (scaled_point,) = bead.response(10, digits=10).points, scaled.response("0.1", digits=10).points
    assert (rate.lower, 100 * point.real.lower) == (100 * scaled_rate.lower, scaled_point.real.lower)


def test_the_page_and_a_copy_of_a_result(tmp_path):
    found = Diffusion("-sinh(x)", between=(-1, 2)).density([0.2, "inf"], mu=1, digits=4, moments=2, out=tmp_path)
    assert found.times[0].digits[3] in (tmp_path / "density.csv").read_text()
    assert "the end -1 is reflecting" in (tmp_path / "density.md").read_text()
    for result in (found, vptcheck.density(1, 0.3, 0.4, 0), vptcheck.rates("x - x^3", count=1, digits=5)):
        assert pickle.loads(pickle.dumps(result)).to_json() == result.to_json()


@pytest.mark.parametrize("x", [-1.5, 0.25, 1])
def test_at_time_zero_the_density_is_the_gaussian_between_the_walls(x):
    mu, sigma = 0.25, 0.75
    inside = mpmath.ncdf(2, mu, sigma) - mpmath.ncdf(-2, mu, sigma)
    found = value(PROBLEMS[2], 0, x, mu, sigma)
    assert float(found) == pytest.approx(float(mpmath.npdf(x, mu, sigma) / inside), rel=1e-13, abs=0)
