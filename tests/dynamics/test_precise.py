import mpmath
import pytest

import vptcheck


def test_values_of_a_separate_implementation(cli):
    """From the prototypes that came before this package; see "Test values" in docs/contributing.md."""
    (now,) = cli("density --g 10 --gamma -1 --sigma 0.1 --t 0.23 --x 0,1 --method precise --digits 28 --json").json[
        "times"
    ]
    assert now["digits"] == ["0.6627761596781257640587564404", "0.07337349784543997093542066274"]
    assert now["proved"] is True
    assert now["distance"] < 1e-11


@pytest.mark.parametrize(("sigma", "t"), [("0", "1/3"), ("0", "1e-9"), ("0.3", "0"), ("2", "5")])
def test_the_exact_solution_at_zero_coupling(sigma, t):
    x = ["0.7", "0.70001"] if t == "1e-9" else ["1/3", "-1"]
    (now,) = vptcheck.density(0, sigma, t, x, gamma="0.6", D="1.3", mu="0.7", method="precise", digits=20).times
    with mpmath.workdps(50):
        gamma, D, mu, sigma, t = map(mpmath.mpf, ("0.6", "1.3", "0.7", sigma, t))
        decay = mpmath.exp(-gamma * t)
        width = mpmath.sqrt((sigma * decay) ** 2 + D / gamma * (1 - decay**2))
        for text, point in zip(now.digits, x, strict=True):
            assert mpmath.mpf(text) == mpmath.mpf(mpmath.nstr(mpmath.npdf(mpmath.mpf(point), mu * decay, width), 20))


def test_a_point_start_agrees_with_the_solver_in_doubles_and_ends_stationary():
    early, late = vptcheck.density(2, 0, [0.2, 200], 0, mu=0.5, method="precise", digits=16).times
    assert early.distance < 1e-12
    assert late.digits == (str(vptcheck.norm(2, digits=16).exact),)


def test_a_value_far_down_the_tail_is_given_as_a_bound():
    (now,) = vptcheck.density(10, 0.1, 1, 9, method="precise", digits=3).times
    assert (now.digits[0][:3], now.proved, "proved to lie below" in now.notes[0]) == ("0e-", True, True)


def test_a_wide_start_is_solved_numerically_and_says_so():
    (now,) = vptcheck.density(1, 3, 0.5, 0, method="precise", digits=6).times
    assert (now.proved, now.density[0]) == (False, pytest.approx(now.reference[0], rel=1e-5))
    assert "not proved" in now.notes[0]
    assert "no proof, because" in now.notes[-1]


def test_many_times_share_a_run_and_get_what_they_would_get_alone():
    together = vptcheck.density(1, 0.3, [2, 0.01, 0.2], [0, 1], method="precise", digits=12).times
    alone = [vptcheck.density(1, 0.3, t, [0, 1], method="precise", digits=12).times[0] for t in (2, 0.01, 0.2)]
    assert [now.digits for now in together] == [now.digits for now in alone]
