"""Exact perturbation series of an eigenvalue, by the recursion of Bender and Wu."""

from collections.abc import Callable

from flint import fmpq, fmpq_poly

from vptcheck.vpt.series import Series


def perturbed_level(
    order: int, level: fmpq, lowering: Callable[[int], int], perturbation: Callable[[fmpq_poly], fmpq_poly]
) -> tuple[fmpq, ...]:
    """Return the terms Eₙ of the lowest eigenvalue of A + gB, where both act on polynomials in y.

    A yʲ = (level + 2j) yʲ − lowering(j) yʲ⁻¹, and B is the `perturbation`. The eigenvector is Σ gⁿ Pₙ with P₀ = 1 and
    Pₙ(0) = 0. Each order solves (A − level) Pₙ = Σ E_k P_(n−k) − B P_(n−1) from the highest power down, and the
    constant term then gives Eₙ.
    """
    energies, waves = [level], [fmpq_poly([1])]
    for n in range(1, order + 1):
        source = sum((energies[k] * waves[n - k] for k in range(1, n)), -perturbation(waves[-1]))
        wave = [fmpq()] * (source.degree() + 2)
        for j in range(source.degree(), 0, -1):
            wave[j] = (source[j] + lowering(j + 1) * wave[j + 1]) / (2 * j)
        energies.append(-lowering(1) * wave[1])
        waves.append(fmpq_poly(wave))
    return tuple(energies)


def energy_series(order: int, M: int = 2) -> Series:
    """Return the ground state of p²/2 + x²/2 + g x^(2M). Its exponents are p = 1 and q = M + 1.

    With ψ = exp(−x²/2) P(x²), the harmonic part acts on P as 1/2 + x ∂ₓ − ∂ₓ²/2.

    >>> energy_series(4).coefficients
    (1/2, 3/4, -21/8, 333/16, -30885/128)
    """
    terms = perturbed_level(order, fmpq(1, 2), lambda j: j * (2 * j - 1), lambda wave: wave.left_shift(M))
    return Series(terms, fmpq(1), fmpq(M + 1))
