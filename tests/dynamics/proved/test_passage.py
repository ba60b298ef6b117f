import math
import re
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck import Diffusion

few = settings(max_examples=4, phases=[Phase.generate])
tenths = st.integers(-8, 8).map(lambda k: Fraction(k, 10))
models = st.builds(
    lambda a, b, c: Diffusion(f"{a} + 3*({b})*sin(x)", f"1 + ({c})*x", (-1, 1), "absorbing"), tenths, tenths, tenths
)


def rounded(number, digits=20):
    return mpmath.mpf(mpmath.nstr(number, digits))


@pytest.mark.parametrize(
    ("options", "density", "absorbed"),
    [
        ("--drift 1 --D 1/2 --between -1,1 --t 0.5", "0.8778981829614670250516", "0.3649277247947610955718"),
        ("--drift 1-2x --D 1/2 --between -1,1 --t 0.5", "0.5952685423310900921907", "0.2013888411042541798102"),
        ("--drift -x --between -inf,1 --t 1", "0.2658201474484793509033", "0.4533830038642965532414"),
    ],
)
def test_values_of_a_separate_implementation(cli, options, density, absorbed):
    """From the prototypes that came before this package; see "Test values" in docs/contributing.md."""
    (now,) = cli(f"passage {options} --from 0 --digits 22 --json").json["times"]
    assert (now["density_right"], now["absorbed_right"]) == (density, absorbed)


def test_the_leaky_model(cli, tmp_path):
    found = cli(
        f"passage --drift 1-2x --D 1/2 --between -1,1 --from 0 --t 0,0.5 --digits 22 --json --out {tmp_path}"
    ).json
    assert (found["chance_right"], found["mean_time"]) == ("0.9346780517557011053134", "1.371071251010372446262")
    assert [now["density_left"] for now in found["times"]] == ["0", "0.04409379499727807275551"]
    assert "0.04409379499727807275551" in (tmp_path / "passage.csv").read_text()


@few
@given(models, tenths, st.integers(1, 10))
def test_the_density_and_both_absorbed_parts_add_up_to_one(model, start, tenths_of_time):
    t, (nodes, weights) = Fraction(tenths_of_time, 10), np.polynomial.legendre.leggauss(70)
    (now,) = model.passage(start, t, digits=14).times
    inside = weights @ model.density(t, nodes, start, digits=14).times[0].density
    assert inside == pytest.approx(float(now.survival), rel=1e-11)
    assert inside + float(now.absorbed_left) + float(now.absorbed_right) == pytest.approx(1, rel=1e-11)


@pytest.mark.slow
@settings(max_examples=2, phases=[Phase.generate])
@given(models, tenths.map(lambda x: x / 2))
def test_the_mean_time_is_the_integral_of_the_survival(model, start):
    t = np.exp(np.arange(-30, 4, 0.25))
    early = t < 3e-3  # nothing is absorbed so soon
    found = model.passage(start, t[~early], digits=8)
    survival = np.concatenate([np.ones(early.sum()), [float(now.survival) for now in found.times]])
    assert (survival @ t) / 4 == pytest.approx(float(found.mean_time), rel=1e-7)
    assert float(found.times[-1].absorbed_right) == pytest.approx(float(found.chance_right), rel=1e-7)


@pytest.mark.parametrize(
    ("diffusion", "start", "chance", "mean"),
    [
        (Diffusion("0.2", "0.005", (-0.1, 0.1)), 0, lambda: 1 / (1 + mpmath.exp(-4)), lambda: mpmath.tanh(2) / 2),
        (Diffusion(3, between=("-inf", 1)), 0, lambda: 1, lambda: mpmath.mpf(1) / 3),
        (Diffusion("pi", between=("-inf", 1)), 0, lambda: 1, lambda: 1 / mpmath.pi),
        (Diffusion("-1", between=("-inf", 1)), 0, lambda: mpmath.exp(-1), lambda: mpmath.inf),
        (Diffusion("0", between=("-inf", 1)), 0, lambda: 1, lambda: mpmath.inf),
        (Diffusion("0", 1, (0, 2), "reflecting,absorbing"), 0, lambda: 1, lambda: 2),
        (Diffusion("0", "x(1 - x)/2", (0, 1)), "1/2", lambda: 0.5, lambda: 2 * mpmath.log(2)),
        (Diffusion("2/x", 1, (0, 2)), 1, lambda: 1, lambda: 0.5),
        (
            Diffusion("-x", between=("-inf", 1)),
            0,
            lambda: 1,
            lambda: mpmath.quad(lambda x: mpmath.ncdf(x) / mpmath.npdf(x), [0, 1]),
        ),
    ],
)
def test_chances_and_mean_times_in_closed_form(diffusion, start, chance, mean):
    found = diffusion.passage(start, digits=20)
    with mpmath.workdps(40):
        assert [mpmath.mpf(str(each)) for each in (found.chance_right, found.mean_time)] == [
            rounded(mpmath.mpf(each())) for each in (chance, mean)
        ]


def test_a_tail_without_a_bound_leaves_the_totals_open(cli):
    found = cli("passage --drift sin(x) --between -inf,1 --from 0 --t 1 --digits 8 --json").json
    assert (found["chance_right"], found["mean_time"]) == (None, None)
    assert "not proved finite or infinite" in found["notes"][0]
    assert 0 < float(found["times"][0]["absorbed_right"]) < 1


def test_an_early_time_gives_its_digits_or_a_bound():
    early, too_early = Diffusion("0", between=(0, "inf")).passage(1, ["0.005", "1e-4"], digits=10).times
    assert float(early.absorbed_left) == pytest.approx(math.erfc(math.sqrt(50)), rel=1e-9, abs=0)
    assert (float(too_early.absorbed_left), too_early.absorbed_left.lower) == (0, 0)
    assert 0 < too_early.absorbed_left.upper < 1e-29


def test_weak_noise_is_refused_with_the_deterministic_time():
    with pytest.raises(vptcheck.NoResultError, match=r"limit of 2000 cells.*reaches 1 at t ≈ 0\.693147"):
        vptcheck.passage("2 - x", 0, 0.7, D="1e-7", between=(-1, 1))


def test_a_passage_needs_an_absorbing_end():
    with pytest.raises(vptcheck.InputError, match="the end 0 is never reached"):
        vptcheck.passage("2 - 2x", 1, D="x/2", between=(0, "inf"))


@pytest.mark.parametrize(
    ("diffusion", "rate"),
    [
        (Diffusion("0", 1, (0, 1), "absorbing"), lambda n: (n * mpmath.pi) ** 2),
        (Diffusion("0", 1, (0, 1), ("absorbing", "reflecting")), lambda n: ((n - 0.5) * mpmath.pi) ** 2),
        (Diffusion("3", 1, (0, 2)), lambda n: (n * mpmath.pi / 2) ** 2 + 2.25),
        (Diffusion("-x", 1, (0, "inf"), "absorbing"), lambda n: 2 * n - 1),
        (Diffusion("2 - 2x", "x/2", (0, "inf")), lambda n: 2 * n),
        (Diffusion("0", "x(1 - x)/2", (0, 1)), lambda n: n * (n + 1) / 2),
        pytest.param(Diffusion("-12 tanh(x)"), lambda n: n * (12 - n), marks=pytest.mark.slow),
    ],
)
def test_rates_in_closed_form(diffusion, rate):
    found = diffusion.rates(4, digits=20).rates
    with mpmath.workdps(40):
        assert [mpmath.mpf(str(each)) for each in found] == [rounded(mpmath.mpf(rate(n))) for n in (1, 2, 3, 4)]


def test_far_walls_leave_the_rates_of_a_deep_double_well():
    walled = vptcheck.rates("x - x^3", D="0.01", between=(-2, 2), count=4, digits=12)
    assert walled.rates == vptcheck.rates("x - x^3", D="0.01", count=4, digits=12).rates


def test_a_continuous_spectrum_has_no_rates(cli):
    assert "continuous" in cli("rates --drift -tanh(x)").err
    found = cli("rates --drift 0.2 --D 0.005 --from 0 --to 0.1 --digits 5 --json").json
    assert (found["rates"], found["passage_time"], "continuous" in found["notes"][0]) == ([], "0.50000", True)


def test_the_mean_time_given_each_exit(cli):
    free = cli("passage --drift 0 --D 1/2 --between 0,1 --from 0.3 --digits 8 --json").json
    assert (free["mean_time_left"], free["mean_time_right"]) == ("0.17000000", "0.30333333")
    fixation = vptcheck.passage("0.0025x(1-x)", "1/20000", D="x(1-x)/40000", between=(0, 1), digits=23)
    assert str(fixation.mean_time_right) == "4136.8270143696463156804"


def test_a_strong_drift_away_from_a_wall():
    """The few paths that get there are those of the opposite drift."""
    found = vptcheck.passage("-20", 0, ["0.05", 1], between=("-inf", 1), digits=12)
    assert (found.mean_time, found.mean_time_left, float(found.mean_time_right)) == (math.inf, None, 0.05)
    assert float(found.times[0].density_right) == pytest.approx(math.exp(-20) * 20 / math.sqrt(0.2 * math.pi), 1e-11, 0)
    assert float(found.times[1].absorbed_right) == pytest.approx(math.exp(-20), rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("options", "starts"),
    [
        ("--drift 1-2x --D 1/2 --between -1,1 --t 0,0.3", ["0.5", "-0.999", "1/pi", "0.5", "0.9999"]),
        ("--drift -x --between -inf,1 --t 2", ["0", "-3", "0.9"]),
        pytest.param("--drift 0 --D x(1-x) --between 0,1 --t 0.3", ["0.999", "1e-3"], marks=pytest.mark.slow),
        ("--drift 0 --between 0,1 --walls absorbing,reflecting --t 1e-12", ["1", "1e-6"]),
    ],
)
def test_several_starts_get_what_each_would_get_alone(cli, options, starts):
    def passage(start):
        return cli(f"passage {options} --from {start} --digits 8 --json").json

    def known(found):
        """Leave out the values that are only bounded, since a bound depends on the run."""
        return re.sub(r"'0e-\d+'", "", str(found))

    together = passage(",".join(starts))
    assert known(together["starts"]) == known([passage(start)["starts"][0] for start in starts])
    assert {**together["starts"][0], "from": None}.items() <= {**together, "from": None}.items()


def test_the_page_of_several_starts(tmp_path):
    vptcheck.passage("1 - 2x", [0, 0.5, -0.5], 0.5, between=(-1, 1), digits=4, out=tmp_path)
    assert "against the start" in (tmp_path / "passage.md").read_text()
    assert (tmp_path / "passage.csv").read_text().splitlines()[3].startswith("-0.5,0.5,")
