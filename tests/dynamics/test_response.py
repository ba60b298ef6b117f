import math

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Polynomial

import vptcheck
from vptcheck.paper.density.second_routes import response_by_collocation


@pytest.mark.parametrize(
    ("drift", "D", "omega", "real", "imaginary", "variance"),
    [
        (
            "x - x^3",
            0.25,
            0.1,
            "2.6193640129989443954603198",
            "1.3358778558205036136145589",
            "0.83274548712838007247817198",
        ),
        (
            "x - x^3",
            0.1,
            0.1,
            "1.2156383972556545772801588",
            "2.5355847642970476166357390",
            "0.87136290804204983012653878",
        ),
        ("-x^3", 1, 1, "0.44420659738715233124437064", "0.31823611429369326787793206", "0.67597824006728472899544768"),
        (
            "0.3 + 2x + 0.2x^2 - x^3",
            1,
            0.5,
            "0.59288377422336620548249632",
            "0.63007362933747555316999771",
            "1.3522618514803977428095431",
        ),
    ],
)
def test_known_values(drift, D, omega, real, imaginary, variance):
    driven, static, mirrored = vptcheck.response(drift, D=D, omega=[omega, 0, -omega], digits=26).points
    assert (str(driven.real), str(driven.imaginary), str(mirrored.imaginary)) == (real, imaginary, f"-{imaginary}")
    assert abs(static.real.to_sympy() * sp.Rational(str(D)) - sp.Rational(variance)) < 1e-25
    assert str(static.imaginary) == "0"


def test_a_linear_drift_has_its_closed_form():
    (point,) = vptcheck.response("7 - 3x", D=0.01, omega=4, digits=6).points
    assert (str(point.real), str(point.imaginary)) == ("0.120000", "0.160000")


@settings(max_examples=settings().max_examples // 4)
@given(st.floats(-1, 1), st.floats(-1, 2), st.floats(-0.5, 0.5), st.floats(0.3, 1.2), st.floats(0.05, 5))
def test_against_collocation(tilt, pull, skew, D, omega):
    drift = [round(c, 2) for c in (tilt, pull, skew, -1)]
    (point,) = vptcheck.response(drift, D=D, omega=omega, digits=9).points
    assert complex(point) == pytest.approx(response_by_collocation(Polynomial(drift), D, omega, 4.5), rel=1e-6)


def test_a_well_far_from_the_origin_responds_alike():
    near, far = (vptcheck.response(d, D=0.25, omega=0.1).points for d in ("x - x^3", "(x - 1000) - (x - 1000)^3"))
    assert near == far


def test_the_resonance(cli):
    peak = cli("response --drift x-x^3 --omega 0.1 --resonance --json").json["resonance"]
    assert (round(float(peak["D"]), 6), round(float(peak["amplitude"]), 7)) == (0.153670, 3.5700745)


@pytest.mark.parametrize(("drift", "omega"), [("-x - x^3", 0.1), ("-x", 1), ("x - x^3", 0)])
def test_no_resonance(drift, omega):
    result = vptcheck.response(drift, omega=omega, resonance=True)
    assert (result.to_json()["resonance"], "finds no peak" in str(result)) == (None, True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"drift": "1 - sin(x)"}, "transport"),
        ({"drift": "2"}, "transport"),
        ({"drift": "x^3"}, "not confining"),
        ({"D": [1, 1e-4]}, "barrier is too high"),
        ({"D": range(1, 50), "omega": range(50)}, "limit of 1000 points"),
        ({"omega": [1, 2], "resonance": True}, "single omega"),
        ({"digits": 101}, "digits"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(vptcheck.InputError, match=message):
        vptcheck.response(**{"drift": "x - x^3", "omega": 1} | options)


@pytest.mark.parametrize(
    ("options", "caption"), [({}, "against the frequency"), ({"D": [0.2, 0.5, 1]}, "against the noise")]
)
def test_the_page(tmp_path, options, caption):
    vptcheck.response("x - x^3", omega=math.pi, digits=5, out=tmp_path, **options)
    assert caption in (tmp_path / "response.html").read_text()
