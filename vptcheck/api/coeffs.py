from vptcheck.core.errors import one_of
from vptcheck.numerics.exact import bounded_integer, digit_count
from vptcheck.stationary.coefficients import SeriesCoefficients, series_coefficients


def coeffs(kind: str, order: int, *, digits: int = 30) -> SeriesCoefficients:
    """Series coefficients."""
    one_of(kind, "kind", ("weak", "strong"))
    return series_coefficients(kind, bounded_integer(order, "order", 1, 10_000), digit_count(digits))
