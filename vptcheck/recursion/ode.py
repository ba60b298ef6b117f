"""The linear differential equation that each α and each β obeys, solved without a rational function."""

import math

from vptcheck.recursion.polynomials import (
    ZERO,
    E,
    Numerator,
    OrderTerms,
    V,
    combine,
    denominator_power,
    s,
    slices,
    times,
)


def integrate(n: int, k: int, l: int, known: OrderTerms, source: Numerator) -> Numerator:
    """Return the numerator of x^k μ^l at order n, from the higher powers of x in `known` and the lower orders.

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
    even = right.poly / E if k % 2 else right.poly
    for e, part in zip(range(k % 2, 2 * count, 2), slices(even, E**2, count), strict=True):
        carried = last.poly.derivative("t") + (2 * d - k - e + 2) * last.poly
        last = _invert(k - e, Numerator(times(part, last.scale) + s * carried, last.scale))
        terms.append((E**e, last))
    if last.poly:
        raise ArithmeticError(f"the coefficient ({n}, {k}, {l}) is not a polynomial")
    particular = combine(terms)
    # The homogeneous solution (E/V)^k takes away the value at t = 0.
    constant = particular.poly.subs({"t": 0}).subs({"E": 1}) / (1 - s) ** (d - k)
    return Numerator(particular.poly - constant * E**k * V ** (d - k), particular.scale * right.scale).reduced()


def _invert(rate: int, right: Numerator) -> Numerator:
    """Return the polynomial y in t with y′ + rate·y = right; its scale is a multiple of the one given."""
    if rate == 0:
        divisor, total = right.poly.integral("t")
    else:
        # y = Σ (−1)ʲ right⁽ʲ⁾/rate^(j+1). The sum starts with the highest derivative, which has the fewest terms.
        derivatives = [right.poly]
        while higher := derivatives[-1].derivative("t"):
            derivatives.append(higher)
        total, factor = derivatives.pop(), 1
        while derivatives:
            factor *= rate
            total = derivatives.pop() * factor - total
        divisor = factor * rate
    common = math.gcd(int(total.content()), int(divisor)) * (1 if divisor > 0 else -1)
    return Numerator(total / common, right.scale * (int(divisor) // common))
