"""The linear differential equation that each α and each β obeys, solved without a rational function."""

import math

from flint import fmpz_mpoly

from vptcheck.recursion.polynomials import ZERO, E, Numerator, OrderTerms, V, combine, denominator_power, s


def integrate(n: int, k: int, l: int, known: OrderTerms, source: Numerator) -> Numerator:
    """The numerator of x^k μ^l at order n, from the higher powers of x in `known` and the lower orders.

    The coefficient c = B/V^d vanishes at t = 0 and obeys dc/dt + k (2/V − 1) c = R/V^(d+1). R is `source`
    plus what diffusion and the moving mean bring down from higher k. With B = Σ E^e b_e(t, s) this is

        (∂_t + k − e) b_e = R_e + s (∂_t + 2d − k − e + 2) b_(e−2),

    which is triangular in e.
    """
    right = combine(
        [
            (1, source),
            ((k + 2) * (k + 1), known.get((k + 2, l))),
            (2 * (k + 1) * E, known.get((k + 1, l - 1))),
        ]
    )
    d = denominator_power(n, k, l)
    count = max(int(right.poly.degrees()[0]), 2 * d - k) // 2 + 2
    terms, last = [], ZERO
    for e, part in zip(range(k % 2, 2 * count, 2), _slices(right.poly / E ** (k % 2), count), strict=True):
        carried = last.poly.derivative("t") + (2 * d - k - e + 2) * last.poly
        last = _invert(k - e, Numerator(part * last.scale + s * carried, last.scale))
        terms.append((E**e, last))
    if last.poly:
        raise ArithmeticError(f"the coefficient ({n}, {k}, {l}) is not a polynomial")
    particular = combine(terms)
    # The homogeneous solution (E/V)^k takes away the value at t = 0.
    constant = particular.poly.subs({"t": 0}).subs({"E": 1}) / (1 - s) ** (d - k)
    return Numerator(particular.poly - constant * E**k * V ** (d - k), particular.scale * right.scale).reduced()


def _slices(poly: fmpz_mpoly, count: int) -> list[fmpz_mpoly]:
    """The coefficients of E⁰, E², E⁴, …, by halving, so that no loop over terms runs in Python."""
    if count == 1:
        return [poly]
    half = count // 2
    high, low = divmod(poly, E ** (2 * half))
    return _slices(low, half) + _slices(high, count - half)


def _invert(rate: int, right: Numerator) -> Numerator:
    """The polynomial y in t with y′ + rate·y = right; its scale is a multiple of the one given."""
    if rate == 0:
        divisor, total = right.poly.integral("t")
    else:
        total, derivative, divisor = right.poly, right.poly, rate
        sign = 1
        while derivative := derivative.derivative("t"):
            sign = -sign
            total = total * rate + derivative if sign > 0 else total * rate - derivative
            divisor *= rate
    common = math.gcd(int(total.content()), int(divisor)) * (1 if divisor > 0 else -1)
    return Numerator(total / common, right.scale * (int(divisor) // common))
