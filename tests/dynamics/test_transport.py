import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck.paper.density.second_routes import transport_by_fourier_modes


def test_known_values(cli):
    tilted = cli("transport --drift 0.9-sin(x) --D 0.1 --digits 26 --json").json
    assert (tilted["velocity"], tilted["diffusion"]) == ("0.21010980049981772077872604", "0.36743753936989409810958084")
    ratchet = cli("transport --drift 0.5-cos(x)-cos(2x)/2 --D 0.3 --digits 26 --json").json
    assert ratchet["velocity"] == "0.031899716955466562981612876"
    assert ratchet["diffusion"] == "0.095148338128088861671533667"
    rocked = cli("transport --drift -cos(x)-cos(2x)/2 --D 0.3 --rock 0.5 --digits 24 --json").json
    assert (rocked["velocity"], rocked["rocked_velocity"]) == ("0", "-0.0354158423042153327269237")


@pytest.mark.parametrize(("F", "D"), [("0.3", "0.5"), ("-2", "0.1"), ("1e-10", "0.02"), ("1000", "1")])
def test_the_tilted_cosine_has_a_closed_form(F, D):
    found = vptcheck.transport(f"{F} - sin(x)", D=D).velocity
    with mpmath.workdps(60):
        F, D = mpmath.mpf(F), mpmath.mpf(D)
        true = D * mpmath.sinh(mpmath.pi * F / D) / (mpmath.pi * abs(mpmath.besseli(1j * F / D, 1 / D)) ** 2)
        assert abs(found.to_mpmath() / true - 1) < 1e-29


def test_without_a_tilt_only_diffusion_is_left():
    found = vptcheck.transport("pi cos(3x)", D=0.05)
    with mpmath.workdps(60):
        true = 1 / (20 * mpmath.besseli(0, 20 * mpmath.pi / 3) ** 2)
        assert (str(found.velocity), abs(found.diffusion.to_mpmath() / true - 1) < 1e-29) == ("0", True)


factors = st.integers(-10, 10).map(lambda n: n / 10)


@settings(max_examples=settings().max_examples // 5)
@given(factors, factors, factors, factors, st.integers(2, 4))
def test_mirrored_drifts_and_the_eigenvalue(F, a, b, c, k):
    found = vptcheck.transport(f"{F} + ({a})cos(x) + ({b})sin(x) + ({c})cos({k}x)", digits=12)
    mirrored = vptcheck.transport(f"{-F} - ({a})cos(x) + ({b})sin(x) - ({c})cos({k}x)", digits=12)
    assert (float(mirrored.velocity), mirrored.diffusion) == (-float(found.velocity), found.diffusion)
    other = transport_by_fourier_modes(F, {1: (a, b), k: (c, 0)}, 1)
    assert (float(found.velocity), float(found.diffusion)) == pytest.approx(other, abs=1e-8)


@pytest.mark.parametrize(
    "drift",
    [
        "0",
        "sin(x) + pi sin(2x)",
        "cos(x) + sin(2x)",
        "cos(2x) + sin(6x) + cos(6x)/3",
        "3 cos(x) + 4 sin(x) + 24 cos(2x) + 7 sin(2x)",
    ],
)
def test_a_symmetric_potential_is_no_motor(drift):
    assert str(vptcheck.transport(drift, D=5, rock=1).rocked_velocity) == "0"


def test_a_faint_asymmetry_keeps_its_digits():
    weak, weaker = (
        float(vptcheck.transport(f"sin(x) + {size} cos(2x)", rock=1).rocked_velocity) for size in ("1e-10", "1e-12")
    )
    assert weak / weaker == pytest.approx(100, rel=1e-12)


def test_a_symmetry_that_is_not_proved_ends_undecided():
    with pytest.raises(vptcheck.NoResultError, match="cannot be told from 0"):
        vptcheck.transport("pi (3 cos(x) + 4 sin(x) + 24 cos(2x) + 7 sin(2x))/50", rock=1, digits=5)


@pytest.mark.parametrize(
    ("drift", "D", "same"),
    [
        ("0.5 - sin(16x)", "0.0034", "0.5 - sin(x)"),
        ("0.5 - sin(x + 1)", "0.0544", "0.5 - sin(x)"),
        ("0.5 - 2 sin(x/4) cos(x/4)", "0.1088", "0.5 - sin(x)"),
        ("2 sin(x/2)^2 + cos(2x)/3 - 0.5", "0.0544", "0.5 - cos(x) + cos(2x)/3"),
        ("0.5 - sin(1e9 x)", "5.44e-11", "0.5 - sin(x)"),
    ],
)
def test_phases_products_and_any_period(drift, D, same):
    assert vptcheck.transport(drift, D=D).velocity == vptcheck.transport(same, D="0.0544").velocity


def test_the_diffusion_in_a_short_period():
    assert str(vptcheck.transport("8.568 sin(26x)", D="0.1648", digits=10).diffusion) == "0.03173012763"
    lifson_jackson = 1 / mpmath.besseli(0, 1 / (2 * mpmath.pi)) ** 2
    assert float(vptcheck.transport("sin(2 pi x)").diffusion) == pytest.approx(lifson_jackson, rel=1e-14)


def test_other_spellings():
    x = sp.Symbol("x")
    spellings = (1 - sp.sin(2 * x) / 2, "1 - Sin[2 x]/2", r"K(x) = 1 - \frac{1}{2}\sin 2x", "(2 − sin(2*x))/2")
    assert len({vptcheck.transport(drift).velocity for drift in spellings}) == 1


@pytest.mark.parametrize(
    ("drift", "message"),
    [
        *((drift, "density, rates or passage") for drift in ("x - x^3", "x + sin(x)", "1/cos(x)", "sin(x^2)")),
        ("sin x/2", "use brackets"),
        ("", "ends too early"),
        ("sin(x) + sin(17x)", "harmonic past the limit"),
        ("(1 + sin(x))^90", "harmonic past the limit"),
        ("sin(x) + sin(pi x)", "no common period"),
        ("1000 sin(x)", "barrier is too high"),
    ],
)
def test_refusals(drift, message):
    with pytest.raises(vptcheck.InputError, match=message):
        vptcheck.transport(drift)


def test_the_page(tmp_path):
    vptcheck.transport("0.5 - sin(x)", out=tmp_path)
    assert "effective diffusion against" in (tmp_path / "transport.html").read_text()
    assert (tmp_path / "transport.csv").read_text().count("\n") == 82
