import mpmath
import pytest
from flint import ctx

import vptcheck
from vptcheck.stationary.error_law import predict
from vptcheck.stationary.series import NORMALIZATION
from vptcheck.stationary.singularities import zero_of_integral
from vptcheck.vpt.sweep import Sweep


@pytest.mark.parametrize("k", [0, 1, 2])
def test_the_integral_vanishes_at_its_enclosed_zeros(k):
    with ctx.workprec(200), mpmath.workdps(50):
        zero = zero_of_integral(k)
        z = mpmath.mpc(zero.real.mid().str(50, radius=False), zero.imag.mid().str(50, radius=False))
        value = mpmath.quad(lambda x: mpmath.exp(-z * x**2 / 2 - x**4 / 4), mpmath.linspace(0, 7, 29))
    assert abs(value) < 1e-35


@pytest.mark.parametrize("rule", ["smallest", "alternating"])
def test_the_prediction_has_nine_digits_of_the_certified_error(rule):
    assert set(vptcheck.converge(200, rule=rule, explain=True).digits_predicted()[19:]) == {9}


def test_the_parts_at_order_1000_are_those_of_a_separate_implementation():
    """From the prototypes that came before this package; see "Test values" in docs/contributing.md."""
    sweep, row = Sweep(NORMALIZATION, 1000, "smallest", 12), None
    for order in (250, 500, 1000):
        row = sweep.solve(order, row)
    prediction = predict(1000, float(row.u) ** -0.5)
    assert f"{prediction.poles:.2e}" == "-4.07e-43"
    assert prediction.error == pytest.approx(float(row.relative_error), rel=1e-10, abs=0)


def test_the_constants_solve_the_saddle_point_equations(cli):
    answer = cli("converge --order 3 --explain --json").json
    with mpmath.workdps(50):

        def level(c2, s):
            return c2 * (1 + s) ** 2 / (4 * s) + mpmath.log(s)

        c2, _ = mpmath.findroot(lambda c2, s: (level(c2, s), mpmath.diff(lambda s: level(c2, s), s)), (0.9, 0.2))
        slope = mpmath.mpf(answer["zeros"][0]["real"]) / mpmath.sqrt(c2) / mpmath.log(10)
        assert abs(mpmath.mpf(answer["growth"]) - c2) < 1e-30
        assert abs(mpmath.mpf(answer["asymptotic_slope"]) - slope) < 1e-29
    last = answer["orders"][-1]
    assert last["predicted_error"] == pytest.approx(float(last["relative_error"]), rel=1e-3)


def test_a_rule_outside_the_law_is_refused(cli):
    status, _, error = cli("converge --explain --rule closest")
    assert (status, "does not cover the rule closest" in error) == (2, True)
