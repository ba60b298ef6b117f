"""The evidence for a sweep, in rationals short enough for the checker's exact arithmetic."""

from typing import Any

from flint import arb, arb_poly

from vptcheck.certificate.checker import FORMAT
from vptcheck.core.errors import NoResultError
from vptcheck.core.progress import track
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.exact import to_rational
from vptcheck.numerics.isolation import partition, shortened
from vptcheck.numerics.precision import Undecided, refine
from vptcheck.numerics.zeros import evaluate_tightly
from vptcheck.stationary.series import gaussian_norm, strong_limit, weak_series
from vptcheck.vpt.convergence import Convergence
from vptcheck.vpt.engine import approximant, expected_loss
from vptcheck.vpt.rules import RULES
from vptcheck.vpt.series import Series
from vptcheck.vpt.sweep import SweepOrder

_SLACK = 1000  # the checker bounds the value a little less tightly than Arb does


def certificate(sweep: Convergence) -> dict[str, Any]:
    series = weak_series(len(sweep.orders))
    entries = [
        _entry(series, sweep.rule, row, sweep.orders[row.order - 2] if row.order > 1 else None)
        for row in track(sweep.orders, "certificate")
    ]
    return {"format": FORMAT, "rule": sweep.rule, "order": len(entries), "orders": entries}


def _bounds(ball: Ball) -> list[str]:
    return [str(to_rational(bound)) for bound in (ball.lower, ball.upper)]


def _entry(series: Series, rule: str, row: SweepOrder, previous: SweepOrder | None) -> dict[str, Any]:
    """Return the certificate's entry for one order.

    The bounds on κ₀ and on the error are those that the sweep printed, so the checker proves its digits.
    """
    hint = previous if RULES[rule].needs_previous else row
    extra_bits = iter(range(24, 10**4, 40))

    def compute() -> dict[str, Any]:
        found = approximant(series, row.order, rule, hint.u.to_flint() if hint else None)
        if found is None:
            raise NoResultError(f"at order {row.order} no zero satisfies the rule {rule}")
        bits = next(extra_bits) + int(3.33 * (row.kappa.digits - min(0, row.log_error))) + row.order // 4
        centre = shortened(found.u, bits)
        low, high = (shortened(centre * (1 + side * arb(2) ** (3 - bits)), bits) for side in (-1, 1))
        wide = centre + arb(0, _SLACK * (high - low))
        value = wide ** arb(-0.25) * evaluate_tightly(found.polynomial, wide) * gaussian_norm()
        error = value / strong_limit() - 1
        claims = ((row.kappa, series.kappa(wide)), (row.error, error))
        if not (low < found.u < high and all(Ball.rounded(x, ball.digits) == ball for ball, x in claims)):
            raise Undecided("the interval of the zero is too wide for the printed digits")
        polys = series.enclosed_polynomials(row.order)
        span = _span(series, low, high, row, previous if RULES[rule].needs_previous else None)
        rivals = (row.derivative,) if RULES[rule].needs_previous else RULES[rule].derivatives(row.order)
        cuts = {str(m): _cuts(polys[m], *span, int(m == row.derivative)) for m in rivals}
        bounds = {"kappa": _bounds(row.kappa), "error": _bounds(row.error)}
        interval = [str(to_rational(end)) for end in (low, high)]
        return {"order": row.order, "derivative": row.derivative, "u": interval, **bounds, "cuts": cuts}

    return refine(compute, 2 * row.kappa.digits, 2 * expected_loss(row.order))


def _span(series: Series, low: arb, high: arb, row: SweepOrder, previous: SweepOrder | None) -> tuple[arb, arb | None]:
    """Return the range of u in which the rule allows no other zero: all larger u, or those as close in κ₀ to the
    previous order's.
    """
    if previous is None:
        return low, None
    old = previous.kappa.to_flint()
    reach = abs(row.kappa.to_flint() - old).abs_upper()
    upper = ((old.lower() - reach) ** -2).upper().max(high) if old > reach else None
    return ((old.upper() + reach) ** -2).lower().min(low), upper


def _cuts(poly: arb_poly, low: arb, high: arb | None, zeros: int) -> list[str | None]:
    """Return the points that isolate the zeros.

    The ends are rounded outwards, to as few bits as lets in no other zero.
    """
    for bits in (14, 24, 48, 96):
        start = shortened(low * (1 - arb(2) ** (2 - bits)), bits)
        end = None if high is None else shortened(high * (1 + arb(2) ** (2 - bits)), bits)
        pieces = list(partition(poly, start, end, descending=False))
        if sum(piece.zeros for piece in pieces) == zeros:
            ends = (start, *(piece.high for piece in pieces))
            return [None if cut is None else str(to_rational(cut)) for cut in ends]
    raise NoResultError("the printed digits cannot tell the zero from its neighbour; ask for more digits")
