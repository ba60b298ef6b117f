"""All complex zeros of a polynomial, approximately and in bounded time. Nothing here is proved."""

from flint import arb, arb_poly

from vptcheck.numerics.polynomials import AnyPoly


def approximate_roots(poly: AnyPoly, scale: arb) -> list[complex]:
    """Return the zeros in units of `scale`, about which the coefficients must be of like size.

    A multiple zero comes as a close cluster.

    Zeros at the origin are left out.
    """
    import numpy as np

    scaled = [arb(0) if c.contains(0) else c * scale**n for n, c in enumerate(poly.coeffs())]
    largest = max((abs(c).mid() for c in scaled), default=arb(0))
    if largest.is_zero():
        return []
    double = float if isinstance(poly, arb_poly) else complex
    doubles = np.trim_zeros(np.array([double(c / largest) for c in scaled]))
    with np.errstate(all="ignore"):
        return [complex(root) for root in np.roots(doubles[::-1]) if np.isfinite(root) and root]
