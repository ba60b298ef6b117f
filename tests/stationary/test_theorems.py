"""Each step of docs/proofs.md against the truth, which comes from mpmath or from the approximants themselves."""

from functools import cache

import mpmath
import pytest
from flint import arb, arb_poly, fmpq

import vptcheck
from vptcheck.numerics.precision import flint_context
from vptcheck.stationary import error_bound, zero_free
from vptcheck.stationary.closed_form import enclosure
from vptcheck.stationary.error_bound import DEEP, NEAR
from vptcheck.stationary.series import gaussian_norm, strong_limit, weak_series
from vptcheck.vpt.engine import Approximant

mp = mpmath.MPContext()
mp.dps = 40
series = cache(weak_series)
pytestmark = pytest.mark.xdist_group("theorems")


@pytest.fixture(autouse=True)
def _precision():
    with flint_context(prec=120):
        yield


def Z(z):
    """By the parabolic cylinder function, which the package does not use."""
    return 2**0.25 * mp.sqrt(mp.pi) * mp.exp(z * z / 8) * mp.pcfu(0, z / mp.sqrt(2))


def jump(y):
    return mp.sqrt(2) * mp.exp(y * y / 4) * Z(y) / (Z(y) ** 2 + Z(-y) ** 2)


def error_of_b0(order, kappa):
    """The largest term is about 2^(1.3 N). Orders that share a precision are built from one another."""
    with flint_context(prec=200 * (order // 100 + 2)):
        kappa = kappa(arb(order).sqrt())
        return gaussian_norm() * kappa.sqrt() * series(1000).enclosed_polynomial(order)(kappa**-2) / strong_limit() - 1


def errors_at(order, zetas):
    with flint_context(prec=4 * order + 200):
        found = Approximant(series(1000), order, 0, (arb(order).sqrt() + 1) ** -2, arb_poly())
        values = [gaussian_norm() * found.at_coupling(fmpq(1), zeta).value(found.mapped) for zeta in zetas]
        return [value / enclosure(fmpq(1), zeta, fmpq(1)) - 1 for value, zeta in zip(values, zetas, strict=True)]


def test_the_second_route_is_the_integral():
    z = mp.mpc(-1, 2)
    assert abs(Z(z) - 2 * mp.quad(lambda x: mp.exp(-z * x * x / 2 - x**4 / 4), range(8))) < 1e-14


@pytest.mark.parametrize(("depth", "count"), [("0", 0), ("2985/1000", 0), ("2986/1000", 2), ("7/2", 2)])
def test_the_count_of_zeros_changes_at_the_first_pair(depth, count):
    assert -2.986 < mp.findroot(Z, mp.mpc(-3, 3)).real < -2.985
    assert zero_free.zero_count(fmpq(depth)) == count


def test_far_out_the_integral_is_close_to_its_gaussian_term():
    floor = float(zero_free.floor_outside(fmpq(7, 2)))
    for z in (mp.mpc(x, y) for x in (-3.5, -2, 0, 4, 30) for y in (0, 3, 8, 12, 40) if x >= 4 or y >= 8):
        s = (z.real + z.imag) / mp.sqrt(2)
        assert abs(Z(z) - mp.sqrt(2 * mp.pi / z)) < 0.75 * mp.sqrt(2 * mp.pi) * s**-2.5
        assert abs(Z(z)) * abs(z + 4) ** 0.5 > floor


@pytest.mark.parametrize("plane", [NEAR, DEEP])
def test_a_lower_bound_is_proved_only_below_the_true_minimum(plane):
    edge = (mp.mpc(-float(plane.depth), 3.206092 + step / 1000) for step in range(-40, 41))
    least = min(abs(Z(z)) * abs(z + 4) ** 0.5 for z in edge)
    assert 0.9 * least < float(plane.floor) < least
    assert plane.holds()
    assert not plane._replace(floor=fmpq(int(least * 1.01e7), 10**7)).holds()


def test_a_half_plane_with_zeros_has_no_lower_bound_though_its_edge_has():
    assert zero_free.stays_above(fmpq(7, 2), fmpq(1, 2))
    assert not error_bound.HalfPlane(fmpq(7, 2), fmpq(1, 2)).holds()


@pytest.mark.parametrize("y", [1, 4, 7])
def test_the_jump_across_the_cut(y):
    y = mp.mpf(y)
    assert (mp.expjpi(0.25) / Z(-1j * y)).imag == pytest.approx(jump(y), rel=1e-12)
    assert 0 < jump(y) < mp.sqrt(y / mp.pi) * mp.exp(-y * y / 4) / (2 * mp.erf(y / 2) ** 2)


@pytest.mark.parametrize("y", [12, 13, 20, 60])
def test_the_derivatives_of_the_jump_have_one_sign(y):
    value, slope, curvature = mp.diffs(jump, mp.mpf(y), 2)
    assert -slope > y / 4 * value and curvature > y * y / 25 * value


@pytest.mark.parametrize(
    "order", [1, pytest.param(2, marks=pytest.mark.slow), pytest.param(5, marks=pytest.mark.slow), 20]
)
def test_the_bound_on_the_cut(order):
    kappa = mp.sqrt(order) + 1

    def integrand(s):
        return s ** (-order - 0.75) * jump(kappa * (1 + s) / mp.sqrt(s)) / (1 + s)

    with mp.workdps(15):
        cut = mp.quad(integrand, [0.01, 0.2, 0.6, 2, 10], maxdegree=3) / mp.pi
    bound = float(error_bound.cut_constant()) * mp.exp(-3 * mp.sqrt(order) - order / 9)
    assert bound / 100 < cut < bound


def test_the_bound_on_b0_holds_at_every_order_to_1000():
    for order in range(1, 1001):
        error = abs(error_of_b0(order, lambda root: root + 1))
        assert error < error_bound.explicit_bound(order, fmpq(), NEAR) < 400 * 10 ** (-1.2 * order**0.5), order


@pytest.mark.parametrize("order", [1, 2, 3, 5, 10, 30, 100, 300, 1000])
def test_the_bounds_at_finite_coupling_hold(order):
    zetas = [fmpq(zeta) for zeta in ("1000", "3", "1/10", "-1/10", "-1", "-2", "-29/10", "-298/100", "-29849/10000")]
    root = order**0.5
    for zeta, error in zip(zetas, errors_at(order, zetas), strict=True):
        if zeta > 0:
            assert abs(error) < error_bound.explicit_bound(order, fmpq(), NEAR)
            continue
        room = float(DEEP.depth + zeta)
        stated = error_bound.double_well_constant(DEEP) * (root + 1) * arb(-room * (root - 1)).exp() / room**0.5
        assert abs(error) < error_bound.explicit_bound(order, zeta, DEEP) < stated


def test_beyond_the_boundary_the_same_approximants_diverge():
    early, late = (max(abs(errors_at(n, [fmpq(-16, 5)])[0]) for n in orders) for orders in ((20, 25), (400, 420)))
    assert 1 < 10 * early < late


@pytest.mark.parametrize("last", [error_bound.SWEPT_ORDERS + 20, pytest.param(1000, marks=pytest.mark.slow)])
def test_the_bound_at_the_papers_zero_holds_at_every_order(last):
    rows = vptcheck.converge(last, digits=6).orders
    assert [row.order for row in rows if row.log_error > mp.log10(2500) - row.order**0.5] == []
    for row in rows[error_bound.SWEPT_ORDERS :]:
        assert 6 < float(row.kappa) < row.order**0.5 + 2
        assert abs(float(row.error)) < error_bound.bound_at_an_early_zero(row.order)


@pytest.mark.parametrize("order", [1, 10, 301])
def test_far_out_the_approximant_is_far_off(order):
    assert error_bound.far_error() < error_of_b0(order, lambda root: 4 * root**2 + 2) < 1 / 3


def test_a_slope_that_the_proof_cannot_give_has_no_constant():
    assert error_bound.explicit_constant(fmpq(13, 10)) is None
    assert error_bound.smallest_zero_constant(fmpq(12, 10)) is None
