"""Drawn problems with every class of end obey the laws of a diffusion, and a broken law stops a result."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pytest
from flint import arb
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import vptcheck
from vptcheck import Diffusion
from vptcheck.dynamics.proved import cell, contour, exits, ray, start
from vptcheck.dynamics.proved.laws import BrokenLaw

F = Fraction
# With D = x^power and K = index·D/x near 0. The last column is the class of that end.
ENDS = {
    "wall": (F(0), F(0), "regular"),
    "pole, regular": (F(0), F(-1, 2), "regular"),
    "pole, exit": (F(0), F(-2), "exit"),
    "pole, entrance": (F(0), F(3, 2), "entrance"),
    "root": (F(1, 2), F(1, 4), "regular"),
    "simple zero, exit": (F(1), F(0), "exit"),
    "simple zero, regular": (F(1), F(1, 2), "regular"),
    "simple zero, entrance": (F(1), F(2), "entrance"),
    "power, exit": (F(5, 4), F(-1), "exit"),
    "double zero": (F(2), F(3), "natural"),
}
tenths = st.integers(-8, 8).map(lambda k: F(k, 10))


def each_end(slow):
    ends = [pytest.param(end, marks=pytest.mark.slow) if end in slow else end for end in ENDS]
    return pytest.mark.parametrize("end", ends)


class Drawn(NamedTuple):
    """D = x^power (1 + bend·x) and K/D = index/x + tilt, from 0 to an absorbing wall at 1."""

    power: Fraction
    index: Fraction
    bend: Fraction
    tilt: Fraction
    wall: str

    def diffusion(self, shift="0", length="1", time="1"):
        """Return the problem in the variable shift + length·x, with the time in other units too."""
        y = f"((x - {shift})/({length}))"
        D = f"{y}^({self.power}) * (1 + ({self.bend})*{y})"
        K = f"({self.index}) * {y}^({self.power - 1})" * bool(self.index) or "0"
        K = f"({K} + ({self.tilt}) * {y}^({self.power})) * (1 + ({self.bend})*{y})"
        K, D = (each.replace(f"{y}^(0)", "1") for each in (K, D))
        ends = shift, f"{shift} + {length}"
        return Diffusion(f"({K})*({length})/({time})", f"({D})*({length})^2/({time})", ends, (self.wall, "absorbing"))

    def by_quadrature(self, start, absorbs):
        """Return the chance of the right end, the mean time, and that given the right end, by Gauss's rule."""
        power, index, bend, tilt = map(float, self[:4])
        nodes, weights = np.polynomial.legendre.leggauss(120)

        def integral(function, low, high):
            # The variable x^(1/8) smooths the powers at 0.
            low, high = (np.asarray(each)[..., None] ** 0.125 for each in (low, high))
            u = low + (high - low) * (nodes + 1) / 2
            return (function(u**8) * 4 * u**7 * (high - low)) @ weights

        def s(x):
            return x**-index * np.exp(-tilt * x)

        def m(x):
            return 1 / (s(x) * x**power * (1 + bend * x))

        def left(x):
            return integral(s, 0, x) / integral(s, 0, 1) if absorbs else np.ones_like(x)

        def right(x):
            return integral(s, x, 1)

        def occupied(weight):
            inner = right(start) * integral(lambda x: m(x) * left(x) * weight(x), 0, start)
            return inner + left(start) * integral(lambda x: m(x) * right(x) * weight(x), start, 1)

        return [float(left(start)), occupied(np.ones_like), occupied(left) / left(start)]


@each_end(slow=("pole, regular", "root"))
@settings(max_examples=2, phases=[Phase.generate])
@given(tenths, tenths, st.sampled_from(["absorbing", "reflecting"]), st.integers(2, 8), st.sampled_from(["-3", "pi"]))
def test_chances_and_mean_times_agree_with_quadrature_in_any_units(end, bend, tilt, wall, tenth, shift):
    power, index, feller_class = ENDS[end]
    drawn, start = Drawn(power, index, bend, tilt, wall), F(tenth, 10)
    found = drawn.diffusion().passage([start, F(9, 10)], digits=7)
    assert found.model.to_json()["classes"] == [feller_class, "regular"]
    absorbs = feller_class == "exit" or (feller_class, wall) == ("regular", "absorbing")
    for each in found.starts:
        expected = drawn.by_quadrature(each.model.mu, absorbs)
        assert [float(each.chance_right), float(each.mean_time), float(each.mean_time_right)] == pytest.approx(
            expected, 2e-6
        )
        assert float(each.chance_left) + float(each.chance_right) == pytest.approx(1)

    moved = drawn.diffusion(shift, "1000", "1/100").passage(f"{shift} + 1000*{start}", digits=7)
    assert (moved.chance_left, moved.chance_right) == (found.chance_left, found.chance_right)
    assert 100 * moved.mean_time.lower == found.mean_time.lower


@each_end(slow=("pole, regular", "pole, exit", "root", "power, exit"))
def test_the_density_and_the_absorbed_parts_add_up_to_one(end):
    """The density is solved forwards from the start, and the absorbed parts backwards from another start."""
    drawn = Drawn(
        *ENDS[end][:2], F(len(end) - 10, 20), F(len(end) % 5 - 2, 3), ("absorbing", "reflecting")[len(end) % 2]
    )
    solution = drawn.diffusion().solve("0.1", mu="0.6", digits=5)
    (now,) = drawn.diffusion().passage(["0.6", "0.3"], "0.1", digits=5).times
    assert solution.mass == now.survival
    halves = sum(map(float, solution.averages([0, 0.5, 1]))) / 2
    assert halves + float(now.absorbed_left) + float(now.absorbed_right) == pytest.approx(1, abs=2e-5)


def scaled(function, factor=1.001):
    return lambda *arguments: function(*arguments) * arb(factor)


@pytest.mark.parametrize(
    ("home", "name", "compute"),
    [
        (start.Gaussian, "series", lambda: Diffusion("-tanh(x)").solve(1, 0, "0.1", 3)),
        (start.Gaussian, "series", lambda: Diffusion("-tanh(x)").solve(1e-6, 0, "0.1", 3)),
        (exits, "_wronskian", lambda: vptcheck.passage("1 - 2x", 0, between=(-1, 1), digits=5)),
        (exits, "_mean_given", lambda: vptcheck.passage("1 - 2x", 0, between=(-1, 1), digits=5)),
    ],
)
def test_a_broken_law_gives_no_digits(home, name, compute, monkeypatch):
    compute()
    monkeypatch.setattr(home, name, scaled(getattr(home, name)))
    with pytest.raises(BrokenLaw, match="internal error"):
        compute()


def test_wrong_weights_break_the_law_of_a_passage(cli, monkeypatch):
    weights = contour.Contour.weights
    monkeypatch.setattr(contour.Contour, "weights", lambda *given: [1.001 * each for each in weights(*given)])
    result = cli("passage --drift 1-2x --between -1,1 --from 0 --t 0.5 --digits 5")
    assert (result.status, result.out, "internal error" in result.err) == (1, "", True)


def test_a_wrong_speed_density_breaks_the_law_of_a_stationary_density(monkeypatch):
    speed = cell.Equation.speed.func
    monkeypatch.setattr(cell.Equation, "speed", property(scaled(speed)))
    with pytest.raises(BrokenLaw, match="the mass 1"):
        Diffusion("-x", "1 + x^2/4").solve("inf", digits=5)


@pytest.mark.parametrize(("name", "drift"), [("by_series", "1/2 - x"), ("by_powers", "1/x")])
def test_a_wrong_stretch_is_noticed(name, drift, monkeypatch):
    build = getattr(ray, name)

    def doubled(*arguments):
        found = build(*arguments)
        stretch = found[0] if name == "by_series" else found
        value, lag, mass = stretch.at_rest
        stretch = replace(stretch, at_rest=(value, lag, 2 * mass))
        return (stretch, found[1]) if name == "by_series" else stretch

    monkeypatch.setattr(ray, name, doubled)
    with pytest.raises(BrokenLaw, match="last stretch"):
        Diffusion(drift, "x" if name == "by_series" else "4", (0, 1)).solve("inf", digits=5)
