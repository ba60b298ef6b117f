import mpmath
import pytest

import vptcheck


def test_values_of_a_separate_implementation(cli):
    (now,) = cli("density --g 10 --gamma -1 --sigma 0.1 --t 0.23 --x 0,1 --method precise --digits 28 --json").json[
        "times"
    ]
    assert now["digits"] == ["0.6627761596781257640587564404", "0.07337349784543997093542066274"]
    assert "not proved" in now["notes"][0]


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


def test_a_value_below_the_error_shows_no_digit():
    (now,) = vptcheck.density(10, 0.3, 1, 9, method="precise", digits=3).times
    assert (float(now.digits[0]), "fewer digits" in now.notes[1]) == (0, True)
