from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_mat, fmpq

import vptcheck
from vptcheck.models.built_in import energy_series, ground_state
from vptcheck.numerics.precision import flint_context


def hamiltonian(size, frequency, gamma, g, M):
    """H in the first `size` even states of a harmonic oscillator."""
    padded, omega = size + M, arb(frequency)
    square, harmonic = arb_mat(padded, padded), arb_mat(padded, padded)
    for i in range(padded):
        harmonic[i, i] = omega * (2 * i + 0.5)
        square[i, i] = (2 * i + 0.5) / omega
        if i:
            square[i, i - 1] = square[i - 1, i] = arb(2 * i * (2 * i - 1)).sqrt() / (2 * omega)
    full = harmonic + square * ((gamma - omega**2) / 2) + square**M * g
    return arb_mat([row[:size] for row in full.tolist()[:size]])


def rayleigh_schroedinger(size, count):
    """The b_m by perturbing the pure quartic oscillator in γ, in a finite basis."""
    pure = hamiltonian(size, 4.0, fmpq(0), fmpq(1), 2)
    force = hamiltonian(size, 4.0, fmpq(1), fmpq(1), 2) - pure
    shifted = pure - ground_state(fmpq(1), fmpq(0), 2, 50).to_flint().mid()
    ground = shifted.solve(arb_mat(size, 1, [1] + [0] * (size - 1)), algorithm="approx")
    ground /= (ground.transpose() * ground)[0, 0].sqrt()
    regular, energies, states = shifted + ground * ground.transpose(), [None], [ground]
    for m in range(1, count):
        energies.append((ground.transpose() * force * states[-1])[0, 0])
        source = sum((states[m - j] * energies[j] for j in range(1, m + 1)), -(force * states[-1]))
        states.append(regular.solve(source, algorithm="approx"))
    return [(ground.transpose() * pure * ground)[0, 0], *energies[1:]]


@pytest.mark.parametrize(
    ("method", "order", "bound"),
    [("vpt", 70, 1e-9), pytest.param("vpt", 140, 1e-14, marks=pytest.mark.slow), ("pade", 60, 1e-15)],
)
def test_the_strong_coefficients_agree_with_diagonalization(method, order, bound):
    found = vptcheck.resum("quartic", order=order, strong=10, method=method).strong
    with flint_context(prec=250):
        for quantity, independent in zip(found, rayleigh_schroedinger(70, 10), strict=True):
            assert quantity.converged
            assert abs(arb(quantity.value.text) - independent) < quantity.error_estimate < bound


def test_b0_to_25_digits():
    assert str(ground_state(fmpq(1), fmpq(0), 2, 25)) == "0.6679862591557771082709620"


@pytest.mark.parametrize("M", [2, 3])
def test_the_series_is_asymptotic_to_the_eigenvalue(M):
    g, terms = fmpq(1, 10**5), energy_series(7, M).coefficients
    remainder = ground_state(g, fmpq(1), M, 50).lower - Fraction(str(sum(a * g**n for n, a in enumerate(terms[:7]))))
    assert float(remainder) == pytest.approx(float(terms[7] * g**7), rel=0.02, abs=0)


@pytest.mark.parametrize("M", [2, 3])
def test_the_enclosure_agrees_with_a_grid_in_x(M):
    x, h = np.linspace(-5, 5, 121, retstep=True)
    gap = np.subtract.outer(np.arange(121), np.arange(121))
    kinetic = np.where(gap == 0, np.pi**2 / 6, (-1.0) ** gap / np.maximum(gap**2, 1)) / h**2
    lowest = np.linalg.eigvalsh(kinetic + np.diag(x**2 / 2 + 2 * x ** (2 * M)))[0]
    assert float(ground_state(fmpq(2), fmpq(1), M, 15)) == pytest.approx(lowest, abs=1e-10)
