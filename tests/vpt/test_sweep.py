import errno
import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import mpmath
import numpy as np
import pytest
from flint import arb, ctx, fmpq

import vptcheck
from vptcheck.core.errors import NoResultError
from vptcheck.core.workers import may_fork
from vptcheck.stationary.series import NORMALIZATION, weak_coefficients, weak_series
from vptcheck.vpt.series import Series
from vptcheck.vpt.sweep import Sweep

TABLE = [
    (1, 1, "2.12132034355964", "-0.00691136360869"),
    (2, 1, "2.27041672828763", "-0.0192136975709"),
    (10, 2, "3.99533600747940", "1.71823214405e-5"),
    (120, 2, "11.3568879705509", "-3.21425155358e-15"),
    (1000, 1, "30.8862610535002", "-4.16307049732e-43"),
]
sweep = cache(lambda rule: vptcheck.converge(120, rule=rule))


@pytest.mark.parametrize(("order", "derivative", "kappa", "error"), TABLE)
def test_values_of_a_separate_implementation(order, derivative, kappa, error):
    """From the prototypes that came before this package; see "Test values" in docs/contributing.md."""

    def solved(digits):
        return Sweep(NORMALIZATION, order, "smallest", digits).solve(order, None)

    assert (solved(15).derivative, str(solved(15).kappa)) == (derivative, kappa)
    assert str(solved(12).relative_error) == error


def test_the_fit_has_the_published_constants_and_numpys_standard_errors():
    result = sweep("smallest")
    assert (f"{result.fit.intercept:.6f}", f"{result.fit.slope:.5f}") == ("0.139714", "-1.33218")
    errors = [np.log10(abs(float(row.relative_error))) for row in result.orders]
    line, covariance = np.polyfit(np.sqrt(np.arange(1, 121)), errors, 1, cov=True)
    assert [result.fit.slope, result.fit.intercept] == pytest.approx(line)
    assert [result.fit.slope_error, result.fit.intercept_error] == pytest.approx(np.sqrt(np.diag(covariance)))


@pytest.mark.parametrize(
    "orders",
    [
        pytest.param([*range(1, 51), 119, 120], id="low and last"),
        *(pytest.param(range(first, 119, 4), id=f"from {first}", marks=pytest.mark.slow) for first in range(51, 55)),
    ],
)
def test_every_rule_picks_the_zero_that_complex_roots_shows(orders):
    series = weak_series(120)
    for order in orders:
        with ctx.workprec(128):
            kappas = {
                m: [root.real.rsqrt() for root, _ in poly.complex_roots() if root.imag == 0 and root.real > 0]
                for m, poly in enumerate(series.exact_polynomials(order)[1:], 1)
            }
            previous = sweep("closest").orders[order - 2].kappa.to_flint() if order > 1 else arb(0)
            expected = {
                "smallest": min((k.mid(), m) for m in kappas for k in kappas[m]),
                "alternating": min((k.mid(), 2 - order % 2) for k in kappas[2 - order % 2]),
                "closest": (min(kappas[1], key=lambda k: abs(k - previous).mid()), 1),
            }
            for rule, (kappa, derivative) in expected.items():
                row = sweep(rule).orders[order - 1]
                assert row.derivative == derivative
                assert abs(row.kappa.to_flint() - kappa) < 1e-26


def test_two_hundred_digits_agree_with_mpmath():
    row = vptcheck.converge(7, digits=200).orders[-1]
    with mpmath.workdps(230):
        a = [mpmath.mpf(c.numerator) / c.denominator for c in vptcheck.coeffs("weak", 7).values]

        def b0(kappa):
            terms = (
                (-1) ** (7 - n) * mpmath.binomial(-0.5 - 2 * n, 7 - n) * a[n] * kappa ** (0.5 - 2 * n) for n in range(8)
            )
            return sum(terms) / mpmath.sqrt(2 * mpmath.pi)

        kappa = mpmath.findroot(lambda k: mpmath.diff(b0, k, row.derivative), float(row.kappa))
        assert mpmath.nstr(kappa, 200, strip_zeros=False) == str(row.kappa)
        assert mpmath.nstr(b0(kappa), 200, strip_zeros=False) == str(row.value)


def test_processes_and_threads_give_the_same_result():
    with ThreadPoolExecutor(4) as threads:
        assert vptcheck.converge(120, executor=threads) == vptcheck.converge(120, jobs=3) == sweep("smallest")


needs_a_fork = pytest.mark.skipif(not may_fork(), reason="this system does not fork")


@needs_a_fork
@pytest.mark.parametrize("rule", ["smallest", "alternating"])
def test_a_fork_gives_the_same_result(rule):
    assert Sweep(NORMALIZATION, 120, rule, 30).run_with_a_fork() == list(sweep(rule).orders)
    assert vptcheck.converge(120, rule=rule, jobs=None) == sweep(rule)


@needs_a_fork
def test_a_sweep_goes_on_alone_if_no_fork_is_granted(monkeypatch):
    def refuse():
        raise OSError(errno.EAGAIN, os.strerror(errno.EAGAIN))

    monkeypatch.setattr(os, "fork", refuse)
    assert Sweep(NORMALIZATION, 20, "smallest", 30).run_with_a_fork() == list(sweep("smallest").orders[:20])


@needs_a_fork
def test_a_fork_that_dies_is_reported():
    class Fatal(Sweep):
        def solve(self, order, earlier):
            return os._exit(1) if os.getpid() != parent else None

    parent = os.getpid()
    with pytest.raises(NoResultError, match="a worker died"):
        Fatal(NORMALIZATION, 20, "smallest", 30).run_with_a_fork()


def test_one_digit_does_not_mislead_the_rule_closest():
    assert str(vptcheck.converge(120, rule="closest", digits=1).orders[-1].relative_error) == "-0.03"


def test_two_orders_have_no_fit():
    assert vptcheck.converge(2).to_json()["fit"] == {"intercept": None, "slope": None}


@pytest.mark.parametrize("rule", ["smallest", "alternating"])
def test_the_shortcut_gives_what_a_search_without_a_guess_gives(rule):
    alone = [Sweep(NORMALIZATION, order, rule, 30).solve(order, None) for order in range(1, 121)]
    assert list(sweep(rule).orders) == alone


def test_a_polynomial_built_from_the_last_encloses_the_exact_one():
    series = Series(tuple(fmpq((-3) ** n, n + 1) for n in range(21)), fmpq(2, 3), fmpq(7, 5))
    with ctx.workprec(200):
        for order in (3, 4, 9, 20, 12):
            pairs = zip(series.enclosed_polynomial(order), series.exact_polynomials(order)[0], strict=True)
            assert all(ball.overlaps(arb(exact)) and ball.rel_accuracy_bits() > 180 for ball, exact in pairs)


def test_the_blocks_of_the_weak_series_join_up():
    moments = [fmpq(1)]
    for k in range(1, 1301):
        moments.append(moments[-1] * -(4 * k - 1) * (4 * k - 3) / (4 * k))
    assert sum(a * moment for a, moment in zip(weak_coefficients(1300), reversed(moments), strict=True)) == 0


def test_the_headline_says_why_there_is_no_fit():
    assert "no fit below three orders" in vptcheck.converge(2).headline()
    assert "without a limit" in vptcheck.converge(4, series=[1, -1, 2, -6, 24], p=1, q=4).headline()
