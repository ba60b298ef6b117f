import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck.dynamics.model.problem import Problem
from vptcheck.dynamics.series.branches import Branch, ranked_zero
from vptcheck.dynamics.series.expansion import expand
from vptcheck.dynamics.series.surface import Surface, _zeros_in_cells
from vptcheck.dynamics.series.trial import Trial

STRONG = {"g": 10, "gamma": -1, "sigma": 0.1}
WEAK = {"g": 0.1, "gamma": -1, "sigma": 0.1}


def tenths(low, high):
    return st.integers(round(10 * low), round(10 * high)).map(lambda n: n / 10)


problems = st.fixed_dictionaries(
    {
        "g": tenths(0.5, 8),
        "gamma": tenths(-1, 2),
        "sigma": tenths(0, 0.3),
        "D": tenths(0.5, 2),
        "mu": tenths(-0.6, 0.6),
        "t": tenths(0.1, 1),
    }
)


def one(**options):
    (snapshot,) = vptcheck.density(**options).times
    return snapshot


def promised_accuracy_of_the_mass(snapshot):
    """Return 1e-6, unless a note says that the normalization is worse. Its "about" is taken as a factor of 2."""
    stated = re.search(r"the normalization is good to about (\S+) only", " ".join(snapshot.notes))
    return 2 * float(stated[1]) if stated else 1e-6


@pytest.mark.parametrize(
    ("options", "distance"),
    [
        ({"g": 1, "gamma": 0.1, "sigma": 0.1, "t": 0.5, "order": 1}, "5.93e-03"),
        (STRONG | {"t": 0.23, "order": 1}, "1.10e-02"),
        (STRONG | {"t": 0.23, "rule": "largest", "order": 4}, "1.2e-03"),
        (STRONG | {"t": 0.23, "rule": "largest", "order": 7}, "4.6e-03"),
        (WEAK | {"t": 2.6, "rule": "3b"}, "8.4e-02"),
        (WEAK | {"t": 2.6, "rule": "largest", "derivative": 3}, "1.04e-01"),
    ],
)
def test_distances_of_a_separate_implementation(options, distance):
    """From the prototypes that came before this package; see "Test values" in docs/contributing.md."""
    assert f"{one(**options).distance:.{len(distance) - 6}e}" == distance


@pytest.mark.parametrize(
    ("options", "target"),
    [
        (STRONG | {"t": 0.23, "order": 8}, 1e-4),
        pytest.param(STRONG | {"t": 0.23, "order": 16}, 1e-5, marks=pytest.mark.slow),
        ({"g": 1, "gamma": 0.1, "sigma": 0.1, "t": 0.5, "order": 8}, 1e-3),
        ({"g": 6, "gamma": -0.5, "sigma": 0.15, "mu": 0.7, "D": 1.5, "t": 0.25, "order": 8}, 1e-3),
        (WEAK | {"t": 2.6, "order": 12}, 2e-2),
        *(pytest.param(WEAK | {"t": t, "order": 12}, 2e-2, marks=pytest.mark.slow) for t in (4.5, 9)),
    ],
)
def test_the_default_rule_meets_its_targets(options, target):
    assert one(**options).distance < target


@pytest.mark.parametrize(
    ("sigma", "t", "kappa", "mu"), [(0.1, 0.23, 8, 0), (0, 0.5, -2, 1), (0.1, 2.6, 0, 0.5), (2, 0.3, 5, 0.5)]
)
def test_the_expansion_equals_the_exact_beta_re_expanded_in_gamma(sigma, t, kappa, mu):
    order, g, gamma = 4, 2, -1
    exact = np.zeros(2 * order + 3)
    values = vptcheck.coeffs("beta", order, sigma=sigma, t=t, gamma=kappa, D=1.3, taylor=order, digits=17)
    for (n, k, l), series in values.taylor.items():
        exact[k] += g**n * mu**l * float(series[order - n]) * (gamma - kappa) ** (order - n)
    found = expand(Trial(Problem.cubic(g, gamma, sigma, 1.3, mu), t), order, np.array([float(kappa)]))[order, :, 0]
    assert np.abs(found - exact)[3:].max() < 1e-8 * np.abs(exact).max()  # the Gaussian adds to the lower powers


@settings(max_examples=6)
@given(problems, st.sampled_from([1, 5]))
def test_normalization_positivity_and_mirror_symmetry(problem, order):
    x = np.linspace(*Problem.cubic(**{k: v for k, v in problem.items() if k != "t"}).extent(problem["t"]), 1201)
    here = one(**problem, x=x, order=order)
    mirrored = one(**problem | {"mu": -problem["mu"]}, x=-x, order=order)
    assert here.density.min() >= 0
    assert here.density.sum() * (x[1] - x[0]) == pytest.approx(1, abs=promised_accuracy_of_the_mass(here))
    assert here.density == pytest.approx(mirrored.density, abs=1e-6)


def test_a_density_with_a_jump_has_unit_mass_within_what_its_note_says():
    x = np.linspace(-12, 12, 20_000)
    found = one(**WEAK, t=2.6, x=x, order=1)
    assert 1e-6 < promised_accuracy_of_the_mass(found) < 1e-3
    assert found.density.sum() * (x[1] - x[0]) == pytest.approx(1, abs=promised_accuracy_of_the_mass(found))


@settings(max_examples=12)
@given(problems, st.sampled_from([0, 1e-11]), st.sampled_from([1, 3]))
def test_exactness_at_and_near_zero_coupling(problem, g, order):
    assert one(**problem | {"g": g}, order=order).distance < 1e-9


def test_the_switch_is_found_and_used():
    result = vptcheck.density(**WEAK, t=[2.5, 2.8], x=0, rule="switch")
    assert result.switch_time == pytest.approx(2.6, abs=0.1)
    assert [s.kappa for s in result.times] == [
        one(**WEAK, t=t, x=0, rule=r).kappa for t, r in ((2.5, "3b"), (2.8, "3c"))
    ]


def test_a_jump_is_noted_and_a_broken_branch_is_an_error():
    assert "jumps" in one(**WEAK, t=2.6, order=1).notes[0]
    with pytest.raises(vptcheck.NoResultError, match=r"branch 1a ends near x = -?3\.2"):
        one(**WEAK, t=2.6, rule="1a")


def test_a_missing_zero_is_located():
    with pytest.raises(vptcheck.NoResultError, match=r"too few zeros for this branch for \|x\| between 0 and 3"):
        ranked_zero(Surface(Problem.cubic(**WEAK), 1, 1.2, 6.0), Branch(1, rank=1), np.linspace(0, 6, 61))


def test_a_cumulant_that_cannot_be_normalized_says_so():
    with pytest.raises(vptcheck.NoResultError, match="cannot be normalized"):
        one(g=1, gamma=1, sigma=0.1, t=0.5, order=3, method="cumulant")


@pytest.mark.parametrize(
    ("derivative", "expected"),
    [
        (1, ("2.267490007", "1.618402607", "-1.325961354")),
        (2, ("1.400997856", "1.528438065", "-2.415181345")),
        pytest.param(3, ("1.03701078", "1.45884131", "-3.50952747"), marks=pytest.mark.slow),
    ],
)
def test_critical_points_of_a_separate_implementation(derivative, expected):
    """From the prototypes that came before this package; see "Test values" in docs/contributing.md."""
    point = vptcheck.critical(**WEAK, derivative=derivative, digits=len(expected[0]) - 1).points[0]
    assert (str(point.x), str(point.t), str(point.kappa)) == expected


@pytest.mark.slow
def test_critical_points_obey_the_scaling_law_to_80_digits():
    """x → 10x at fixed D means t → 100t, γ → γ/100 and g → g/10⁴."""
    plain = vptcheck.critical(**WEAK, digits=80).points[0]
    scaled = vptcheck.critical("1e-5", 1, gamma="-0.01", digits=80).points[0]
    assert (scaled.x.lower, scaled.t.lower, 100 * scaled.kappa.lower) == (
        10 * plain.x.lower,
        100 * plain.t.lower,
        plain.kappa.lower,
    )


@pytest.mark.parametrize("t", [0, 1e-3])
def test_a_narrow_peak_far_from_the_origin(t):
    assert one(g=0, sigma=1e-3, mu=1000, t=t).distance < 1e-8


def test_a_density_that_outgrows_double_precision_says_so():
    with pytest.raises(vptcheck.NoResultError, match="spread beyond"):
        one(g=0, gamma=-1, sigma=1, t=1000)


def test_a_dip_beside_a_gap_in_a_branch_is_not_taken_for_the_minimum():
    with pytest.raises(vptcheck.NoResultError, match="no minimum in time"):
        vptcheck.density(0.11, 0.12, t=1, x=0, gamma=-1.1, D=0.9, rule="switch")


@pytest.mark.parametrize("gap", [1e-2, 1e-4, 1e-6])
def test_a_zero_in_a_cell_is_found_although_another_lies_just_outside(gap):
    inside = np.array([gap, 0.03, 1 / 16 - gap, 0.0])
    outside = np.array([-gap, 0.9, 1 / 16 + gap, -0.5])
    series = np.array([np.polynomial.chebyshev.chebfromroots(pair) for pair in zip(inside, outside, strict=True)]).T
    found = _zeros_in_cells(series, np.zeros(4), starts_negative=np.array([True, False, False, True]))
    assert np.abs(found - inside).max() < 2e-14 + 1e-16 / gap


@pytest.mark.parametrize("rule", ["flattest", "3c"])
def test_a_sweep_of_the_papers_rules_has_the_distance_of_each_order(rule):
    problem = {"g": 10, "gamma": -1, "sigma": 0.1, "t": 0.23, "x": 0, "rule": rule}
    (swept,), (first,) = vptcheck.density(**problem, order=2, sweep=True).times, vptcheck.density(**problem).times
    assert swept.sweep == ((1, first.distance), (2, swept.distance))
