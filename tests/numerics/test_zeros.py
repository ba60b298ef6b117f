from math import prod

import pytest
from flint import arb, arb_poly, ctx, fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from vptcheck.numerics.nearby import largest_nearby_zero
from vptcheck.numerics.precision import refine
from vptcheck.numerics.zeros import largest_zero, narrow, with_simple_zeros, zeros_between

X = fmpq_poly([0, 1])
points = st.builds(fmpq, st.integers(-300, 3000), st.integers(1, 200))
gaps = st.integers(1, 40).map(lambda k: fmpq(1, 10**k))


@st.composite
def polynomials(draw):
    """A polynomial with simple, multiple and close zeros and with pairs just off the axis, and its positive zeros."""
    zeros = draw(st.lists(points, max_size=4))
    zeros += [zero + draw(gaps) for zero in zeros[: draw(st.integers(0, 2))]]
    real = [(X - zero) ** draw(st.sampled_from([1, 1, 2, 3])) for zero in zeros]
    complex_ = [(X - centre) ** 2 + draw(gaps) ** 2 for centre in draw(st.lists(points, max_size=3))]
    return prod(real + complex_, start=X**0), sorted({zero for zero in zeros if zero > 0})


def search(function, *polys):
    return refine(lambda: with_simple_zeros(function, list(map(arb_poly, polys)), lambda: list(polys)), 60)


def encloses(ball, zero):
    with ctx.workprec(10**5):
        return ball.overlaps(arb(zero)) and ball.rad() < 1e-41


@given(polynomials())
def test_every_positive_zero_is_found_once(case):
    poly, zeros = case
    balls = search(lambda polys: list(zeros_between(polys[0], None, None, descending=False)), poly)
    assert len(balls) == len(zeros)
    with ctx.workprec(10**5):
        assert all(ball.overlaps(arb(zero)) for ball, zero in zip(balls, zeros, strict=True))


def assert_is_the_largest(found, first_zeros, second_zeros):
    if not first_zeros + second_zeros:
        assert found is None
        return
    largest = max(first_zeros + second_zeros)
    assert found.which == (largest not in first_zeros)
    with ctx.workprec(10**5):
        assert found.ball.overlaps(arb(largest))


@given(polynomials(), polynomials(), st.none() | st.floats(1e-3, 1e4).map(arb))
def test_the_largest_zero_of_two_does_not_depend_on_the_guess(first, second, guess):
    found = search(lambda polys: largest_zero(polys, guess), first[0], second[0])
    assert_is_the_largest(found, first[1], second[1])


@pytest.mark.parametrize("guess", ["1.001", "1.4142", "1.999", "-1.4142", "7", "nan"])
def test_a_zero_is_narrowed_from_any_guess(guess):
    with ctx.workprec(200):
        ball = narrow(arb_poly([-2, 0, 1]), arb(1), arb(2), arb(guess))
        assert ball.overlaps(arb(2).sqrt())
        assert ball.rad() < 1e-55


@pytest.mark.parametrize("poly", [X * 0, X**0, X**3, X**2 + 1, X + 1])
def test_polynomials_without_a_positive_zero(poly):
    assert search(largest_zero, poly) is None


def test_a_shared_zero_goes_to_the_first_polynomial():
    found = search(largest_zero, (3 * X - 1) ** 2, 3 * X - 1)
    assert found.which == 0
    assert encloses(found.ball, fmpq(1, 3))


@given(polynomials(), polynomials(), st.floats(1e-2, 1e3), st.integers(0, 60))
def test_heads_find_the_same_zero_as_the_whole_polynomials(first, second, top, power):
    tail = (1 + X / 50) ** power
    found = search(lambda polys: largest_nearby_zero(polys, top), first[0] * tail, second[0] * tail)
    assert_is_the_largest(found, first[1], second[1])


def test_a_close_pair_that_the_scan_steps_over_is_found():
    poly = (X - 1) * (X - 2) * (X - 2 - fmpq(1, 10**9)) * (1 + X / 50) ** 80
    found = search(lambda polys: largest_nearby_zero(polys, 2.9), poly)
    assert encloses(found.ball, 2 + fmpq(1, 10**9))
