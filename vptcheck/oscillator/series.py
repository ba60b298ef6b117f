"""The exact perturbation series of the ground-state energy, by the recursion of Bender and Wu."""

from flint import fmpq, fmpq_poly

from vptcheck.resummation.series import Series


def energy_series(order: int, M: int = 2) -> Series:
    """The series for the potential x²/2 + g x^(2M). Its exponents are p = 1 and q = M + 1.

    With ψ = exp(−x²/2) Σ gⁿ Pₙ(x²), each order solves x Pₙ′ − Pₙ″/2 = Σ E_k P_(n−k) − x^(2M) P_(n−1).

    >>> energy_series(4).coefficients
    (1/2, 3/4, -21/8, 333/16, -30885/128)
    """
    energies, waves = [fmpq(1, 2)], [fmpq_poly([1])]
    for n in range(1, order + 1):
        source = sum((energies[k] * waves[n - k] for k in range(1, n)), -waves[-1].left_shift(M))
        wave = [fmpq()] * (M * n + 2)
        for j in range(M * n, 0, -1):
            wave[j] = (source[j] + (j + 1) * (2 * j + 1) * wave[j + 1]) / (2 * j)
        energies.append(-wave[1])
        waves.append(fmpq_poly(wave))
    return Series(tuple(energies), fmpq(1), fmpq(M + 1))
