"""The ground-state energy by diagonalization, enclosed between the bounds of Rayleigh and Temple."""

from functools import lru_cache

from flint import arb, arb_mat, fmpq

from vptcheck.numerics.ball import Ball
from vptcheck.numerics.precision import Undecided, refine


def hamiltonian(size: int, frequency: float, gamma: fmpq, g: fmpq, M: int) -> arb_mat:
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


def _enclosure(gamma: fmpq, g: fmpq, M: int, size: int) -> arb:
    frequency = (float(gamma) ** ((M + 1) / 2) + float(g) * (2 * size) ** (M - 1)) ** (1 / (M + 1))
    # M spare rows hold all of H·ψ, so that the variance of H is exact.
    full = hamiltonian(size + M, frequency, gamma, g, M)
    block = arb_mat([row[:size] for row in full.tolist()[:size]])
    state, energy = arb_mat(size, 1, [1] + [0] * (size - 1)), arb(0)
    for step in range(3 + size.bit_length()):  # Rayleigh quotient iteration, after a safe start
        shifted = block - energy if step > 3 else block
        try:
            state = shifted.solve(state, algorithm="approx").mid()
        except ZeroDivisionError:
            break
        last, energy = energy, (_dot(state, block * state) / _dot(state, state)).mid()
        if abs(energy / last - 1) < arb(2) ** -(2 * size):
            break
    state = arb_mat(size + M, 1, state.entries() + [0] * M)
    energy = _dot(state, full * state) / _dot(state, state)
    defect = full * state - state * energy
    # x^(2M) lies above its tangent in x² at c, and that harmonic potential bounds the next even level.
    c = arb(float(g) ** (-1 / (M + 1)) / 2)
    next_level = 2.5 * (gamma + 2 * g * M * c ** (M - 1)).sqrt() - g * (M - 1) * c**M
    if not next_level > energy:
        raise Undecided("the gap above the ground state is not resolved")
    return energy.union(energy - _dot(defect, defect) / _dot(state, state) / (next_level - energy))


def _dot(left: arb_mat, right: arb_mat) -> arb:
    return (left.transpose() * right)[0, 0]


@lru_cache(maxsize=32)
def ground_state(g: fmpq, gamma: fmpq, M: int, digits: int) -> Ball:
    """The energy for g > 0 and γ ≥ 0. At g = 1 and γ = 0 it is b₀.

    >>> ground_state(fmpq(1), fmpq(1), 2, 14)
    Ball('0.80377065123427')
    """
    sizes = (M * (4 + digits // 3) * 2**doubling for doubling in range(99))
    return refine(lambda: Ball.rounded(_enclosure(gamma, g, M, next(sizes)), digits), digits + 20)
