from functools import partial

import mpmath
import numpy as np
import pytest
from flint import arb, arb_poly, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from vptcheck.numerics import levels
from vptcheck.numerics.boltzmann import nested_weight, weight
from vptcheck.numerics.levels import Spectrum
from vptcheck.numerics.precision import Undecided, flint_context
from vptcheck.numerics.shooting import shoot

slow = partial(pytest.param, marks=pytest.mark.slow)


def test_a_shot_counts_the_zeros_of_a_sine_and_encloses_it():
    with flint_context(prec=200):
        shot = shoot(arb_poly([-100]), [fmpq(k) for k in range(6)], 0, 1)
        assert shot.zeros == 15
        assert shot.value.overlaps(arb(50).sin() / 10) and shot.slope.overlaps(arb(50).cos())
        assert shot.value.rad() < 1e-30


@pytest.mark.parametrize("bits", [21, 30, 53, slow(200)])
@pytest.mark.parametrize("index", [0, 1, 17])
@pytest.mark.parametrize("potential", [[4, -12, 9], [0, 0, 9]], ids=["shifted", "even"])
def test_a_harmonic_level_lies_in_its_enclosure_at_any_precision(bits, index, potential):
    with flint_context(prec=bits):
        level = Spectrum(lambda: arb_poly(potential)).level(index)
    assert level.contains(3 * (2 * index + 1)) and level.rad() < 2.0 ** (12 - bits)


@settings(max_examples=10)
@given(st.lists(st.integers(-6, 6), min_size=4, max_size=4), st.integers(0, 5))
def test_levels_agree_with_a_grid(lower, index):
    x, h = np.linspace(-9, 9, 401, retstep=True)
    gap = np.subtract.outer(np.arange(401), np.arange(401))
    kinetic = np.where(gap == 0, np.pi**2 / 3, 2 * (-1.0) ** gap / np.maximum(gap**2, 1)) / h**2
    expected = np.linalg.eigvalsh(kinetic + np.diag(np.polyval([1, *lower[::-1]], x)))[index]
    with flint_context(prec=53):
        assert float(Spectrum(lambda: arb_poly([*lower, 1])).level(index)) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("depth", [0, slow(3), 12])
def test_half_of_an_even_well_gives_the_levels_of_the_whole_shifted_one(depth):
    even = arb_poly([0, 0, -depth, 0, 1])
    with flint_context(prec=80):
        halves, wholes = (
            [Spectrum(lambda V=V: V).level(index) for index in range(4)] for V in (even, even(arb_poly([0.25, 1])))
        )
    assert all(half.overlaps(whole) and half.rad() < 1e-20 for half, whole in zip(halves, wholes, strict=True))
    assert halves[0] < halves[1] < halves[2] < halves[3]


@pytest.mark.parametrize(("bits", "cause"), [(20, "not bounded from below"), (200, "not lie between its bounds")])
def test_an_interval_that_is_too_short_proves_nothing(bits, cause, monkeypatch):
    """With few bits the search has one stage, and the proof fails. With many, a later stage fails first."""
    monkeypatch.setattr(levels, "_SPARE_ACTION", -50)
    with flint_context(prec=bits), pytest.raises(Undecided, match=cause):
        Spectrum(lambda: arb_poly([0, 0, 1])).level(0)


@pytest.mark.parametrize("bits", [30, 200])
def test_the_integrals_enclose_their_closed_forms(bits):
    with flint_context(prec=bits):
        found = weight(arb_poly([10**4, -200, 1])), weight(arb_poly([0, 0, 0, 0, 1]))
        nested = nested_weight(arb_poly([0, 0, 1]), fmpq(-1), fmpq(2))
    with flint_context(prec=300), mpmath.workdps(80):
        assert found[0].contains(arb.pi().sqrt()) and found[1].contains(2 * arb.gamma_fmpq(fmpq(5, 4)))
        expected = mpmath.quad(lambda y: mpmath.exp(y * y) * mpmath.erfc(-y), [-1, 2]) * mpmath.sqrt(mpmath.pi) / 2
        assert nested.contains(arb(str(expected))) and nested.rel_accuracy_bits() > bits / 2
