"""Speed and memory of the whole commands, each as a ratio to a baseline or a peer in the same run.

    python benchmarks/speed.py [stationary] [recursion] [density] [resum]

Every command starts a fresh interpreter with an empty cache. The peers live in files of their own.
"""

import sys
import time
from collections.abc import Callable

import mpmath
from flint import ctx
from measure import report, run_command

from vptcheck.stationary.series import weak_series


def baseline() -> float:
    """flint's complex_roots on both derivatives, for orders 1 to 120 at 128 bits."""
    series = weak_series(120)
    polynomials = [poly for order in range(1, 121) for poly in series.exact_polynomials(order)[1:]]
    with ctx.workprec(128):
        start = time.perf_counter()
        for poly in polynomials:
            poly.complex_roots()
        return time.perf_counter() - start


def stationary(unit: float) -> None:
    seconds = sorted(run_command("converge", "--order", "120").seconds for _ in range(7))[3]
    report(
        "converge --order 120", f"{seconds:.3f} s, {unit / seconds:.0f} times faster", unit / seconds >= 50
    )
    run = run_command("converge", "--order", "1000")
    report("converge --order 1000", run.against(unit), run.seconds <= 5 * unit and run.megabytes < 1000)
    for order in (10, 20, 40):
        start = time.perf_counter()
        with mpmath.workprec(128):
            for poly in weak_series(order).exact_polynomials(order)[1:]:
                mpmath.polyroots([int(c) for c in poly.numer().coeffs()[::-1]], maxsteps=2000, extraprec=256)
        report(f"mpmath.polyroots, order {order} alone", f"{time.perf_counter() - start:.2f} s")


SUITES: dict[str, Callable[[float], None]] = {"stationary": stationary}

if __name__ == "__main__":
    chosen = [SUITES[name] for name in sys.argv[1:] or SUITES]
    baseline_seconds = baseline()
    report("baseline", f"{baseline_seconds:.1f} s")
    for suite in chosen:
        suite(baseline_seconds)
