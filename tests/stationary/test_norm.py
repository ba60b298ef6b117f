import mpmath
import pytest
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

import vptcheck
from vptcheck.numerics.precision import flint_context
from vptcheck.stationary import closed_form
from vptcheck.stationary.series import weak_coefficients, weak_coefficients_by_riccati

sizes = st.builds(fmpq, st.integers(1, 40), st.integers(1, 12))


@pytest.mark.parametrize(
    ("g", "gamma", "value"),
    [
        (1, 1, "0.5167296872484195043824183"),
        (1, 0, "0.3900622510894067738504634"),
        (10, -1, "0.6188456605608347614503199"),
        (0.1, -1, "0.02084533135866951879332705"),
    ],
)
def test_values_of_a_separate_implementation(g, gamma, value):
    """From the prototypes that came before this package; see "Test values" in docs/contributing.md."""
    assert str(vptcheck.norm(g, gamma=gamma, digits=25).exact) == value


@given(sizes, st.sampled_from([-1, 0, 1]), sizes, sizes)
def test_the_closed_form_lies_in_the_quadrature(g, sign, gamma, D):
    exact = closed_form.closed_form(g, sign * gamma / 4, D, 20)
    with flint_context(prec=120):
        integral = closed_form.by_quadrature(g, sign * gamma / 4, D)
        assert integral.rel_accuracy_bits() > 70
        assert integral.overlaps(exact.to_flint())


@pytest.mark.parametrize(
    ("g", "gamma", "series"),
    [
        ("1e-12", 1, "weak"),
        ("1e-300", 2, "weak"),
        ("1e12", 1, "strong"),
        ("1e12", -1, "strong"),
        (1, "1e-40", "strong"),
        (1, "-1e-40", "strong"),
    ],
)
def test_no_digit_is_lost_at_the_extremes(g, gamma, series):
    result = vptcheck.norm(g, gamma=gamma, D="7/10", order=12, digits=50)
    assert result.exact == getattr(result, series)


def test_a_very_deep_double_well_matches_laplaces_method():
    exact = vptcheck.norm("1e-12", gamma=-1).exact
    with flint_context(prec=200):
        laplace = arb(-25 * 10**10).exp() / (2 * arb.pi().sqrt()) * (1 - fmpq(3, 4 * 10**12))
        assert abs(exact.to_flint() / laplace - 1) < 1e-22


def test_a_disagreement_of_the_two_libraries_is_an_error(monkeypatch):
    monkeypatch.setattr(closed_form, "by_mpmath", lambda *_: mpmath.mpf(0.5))
    with pytest.raises(vptcheck.NoResultError, match="disagree"):
        vptcheck.norm(1)


@pytest.mark.parametrize(("g", "gamma", "size"), [(1, 1, "4e-14"), (10, -1, "1e-09"), (0.1, -1, "5e-01")])
def test_the_variational_error_at_order_60(g, gamma, size):
    result = vptcheck.norm(g, gamma=gamma, order=60)
    assert f"{float(abs(result.variational.lower / result.exact.lower - 1)):.0e}" == size


def test_first_order_is_the_papers_formula_at_any_D():
    g, gamma, D = 3 * 2, 0.5, 2
    kappa = (gamma + (18 * g + gamma**2) ** 0.5) / 2
    expected = (2 * kappa * (kappa + gamma) + 3 * g) / (4 * (2 * mpmath.pi * kappa**3 * D) ** 0.5)
    assert float(vptcheck.norm(3, gamma=gamma, D=D, order=1).variational) == pytest.approx(expected, rel=1e-14)


def test_both_routes_to_the_weak_series_agree():
    assert weak_coefficients(200) == weak_coefficients_by_riccati(200)


def test_the_strong_series_inverts_moments_from_quadrature():
    b = [value.to_mpmath() for value in vptcheck.coeffs("strong", 8, digits=40).values]
    with mpmath.workdps(50):
        moments = [
            2 * mpmath.quad(lambda x, k=k: (-x * x / 2) ** k * mpmath.exp(-(x**4) / 4), range(9)) / mpmath.factorial(k)
            for k in range(9)
        ]
        for m in range(9):
            assert abs(mpmath.fdot(b[: m + 1], moments[m::-1]) - (m == 0)) < 1e-38


@pytest.mark.parametrize(
    ("options", "converges", "warning"),
    [
        ("--g 0.1 --gamma -1 --order 120", False, "diverges"),
        ("--g 0.11221 --gamma -1", False, "diverges"),
        ("--g 0.11222 --gamma -1", True, "slowly"),
        ("--g 1 --gamma -1 --D 0.1", False, "diverges"),
        ("--g 0.12 --gamma -1 --order 60", True, "slowly"),
        ("--g 0.2 --gamma -1 --order 10", True, "slowly"),
        ("--g 0.2 --gamma -1 --order 60", True, None),
        ("--g 10 --gamma -1 --order 1", True, None),
        ("--g 1e-9 --gamma 0", True, None),
        ("--g 0", True, None),
    ],
)
def test_the_boundary_is_named_with_what_works_instead(cli, options, converges, warning):
    found = cli(f"norm {options} --json").json
    assert (found["converges"], len(found["warnings"])) == (converges, bool(warning))
    if warning:
        assert warning in found["warnings"][0] and "--method pade" in cli(f"norm {options}").out
    else:
        assert float(found["variational"]) == pytest.approx(float(found["exact"]), rel=0.02)


def test_resum_gives_the_same_cause_and_pade_passes_the_boundary():
    (warning,) = vptcheck.norm(0.1, gamma=-1, order=40).warnings
    beyond, inside = vptcheck.resum("normalization", g=[0.1, 10], gamma=-1, method="vpt").couplings
    assert (beyond.converged, warning.startswith(beyond.reason), inside.converged) == (False, True, True)
    by_pade = vptcheck.resum("normalization", g=0.1, gamma=-1, method="pade")
    assert (by_pade.converged, by_pade.warnings) == (True, ())
    assert abs(float(by_pade.value) - 0.02084533135866952) < by_pade.error_estimate
