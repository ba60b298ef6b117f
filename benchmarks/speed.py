"""Speed and memory of the whole commands, each as a ratio to a baseline or a peer in the same run.

    python benchmarks/speed.py [stationary] [recursion] [sympy] [density] [proofs] [resum] [reading] [growth]

Every command starts a fresh interpreter with an empty cache. The peers live in files of their own.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import mpmath
from flint import ctx
from large_files import LARGE_FILES, seconds_to_read
from measure import median_seconds, report, run_command, run_python
from peer_summation import borel_pade

import vptcheck
from vptcheck.dynamics.model import Model
from vptcheck.dynamics.reference import solve
from vptcheck.oscillator.series import energy_series
from vptcheck.recursion.orders import exact_orders
from vptcheck.stationary.series import weak_series

HERE = Path(__file__).parent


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
    seconds = median_seconds(partial(run_command, "converge", "--order", "120"))
    report("converge --order 120", f"{seconds:.3f} s, {unit / seconds:.0f} times faster", unit / seconds >= 100)
    run = run_command("converge", "--order", "1000")
    report("converge --order 1000", run.against(unit), run.seconds <= unit / 2)
    for order in (10, 20, 40):
        start = time.perf_counter()
        with mpmath.workprec(128):
            for poly in weak_series(order).exact_polynomials(order)[1:]:
                mpmath.polyroots([int(c) for c in poly.numer().coeffs()[::-1]], maxsteps=2000, extraprec=256)
        report(f"mpmath.polyroots, order {order} alone", f"{time.perf_counter() - start:.2f} s")


def recursion(unit: float) -> None:
    for options in (("--order", "12"), ("--order", "20", "--mu", "0")):
        run = run_command("coeffs", "beta", *options, "--out", "beta.json")
        report(f"coeffs beta {' '.join(options)}", run.against(unit), run.seconds <= 5 * unit and run.megabytes < 4000)


def sympy(_: float) -> None:
    """Takes ten minutes."""
    try:
        output = subprocess.run([sys.executable, HERE / "peer_sympy.py"], stdout=subprocess.PIPE, timeout=600).stdout
    except subprocess.TimeoutExpired as stopped:
        output = stopped.stdout
    order, seconds, value = output.decode().splitlines()[-1].split()
    expected = vptcheck.coeffs("beta", order, D=1.3, gamma=0.7, sigma=0.5, t=0.9)[int(order), 0, 0]
    assert abs(float(value) - float(expected)) < 1e-12, "SymPy's transcription gives another value"
    ours = median_seconds(lambda: exact_orders("beta", int(order)))
    ratio = float(seconds) / ours
    report(
        f"beta to order {order}", f"{ours:.4f} s, SymPy {float(seconds):.0f} s, {ratio:.0f} times faster", ratio >= 1000
    )


def density(unit: float) -> None:
    for options in ((), ("--jobs", "1")):
        run = run_command("verify", *options)
        report(" ".join(("verify", *options)), run.against(unit), None if options else run.seconds <= 3 * unit)
    model = Model.cubic(10, -1, 0.1)
    ours, (profile,) = median_seconds(lambda: solve(model, [0.23])), solve(model, [0.23])
    moment = float(profile.nodes**2 @ profile.values * profile.spacing)
    report("reference solver", f"{ours:.3f} s, ⟨x²⟩ = {moment:.12f}, error estimate {profile.error:.0e}")
    python = os.environ.get("PYPDE_PYTHON", sys.executable)
    peer = subprocess.run([python, HERE / "peer_pypde.py", repr(moment)], capture_output=True, text=True)
    if peer.returncode:
        report("py-pde", "did not run; pip install py-pde, here or in the Python that PYPDE_PYTHON names")
    for cells, seconds, error in (map(float, line.split()) for line in peer.stdout.splitlines()):
        figure = f"{seconds:.1f} s, error {error:.0e}; the solver is {seconds / ours:.0f} times faster"
        report(f"py-pde, {cells:.0f} cells", figure, seconds >= 5 * ours and error > 10 * profile.error)


def proofs(unit: float) -> None:
    strong_well = ("density", "--g", "10", "--gamma", "-1", "--sigma", "0.1", "--t", "0.23")
    for options in (("--rule", "direct", "--order", "32", "--prove"), ("--method", "precise", "--digits", "25")):
        run = run_command(*strong_well, *options)
        report(f"density {' '.join(options)}", run.against(unit), run.seconds <= unit)


def resum(_: float) -> None:
    series = energy_series(40).coefficients
    with mpmath.workdps(80):
        terms = [mpmath.mpf(int(a.p)) / int(a.q) for a in series]
        peer = median_seconds(partial(borel_pade, terms, 100))
    ours = median_seconds(partial(vptcheck.resum, series, 1, 3, 100))
    report(
        "one value from 41 terms", f"{ours:.3f} s, Borel–Padé {peer:.3f} s, {peer / ours:.1f} times faster", ours < peer
    )
    thousand = ",".join(f"{n / 10}" for n in range(1, 1001))
    with tempfile.TemporaryDirectory() as folder:
        for kind, spelled in (("exact", str), ("double", lambda a: repr(float(a)))):
            path = Path(folder, kind)
            path.write_text("\n".join(map(spelled, series)))
            command = partial(run_command, "resum", str(path), "--p", "1", "--q", "3", "--g")
            one, many = median_seconds(partial(command, "1")), command(thousand).seconds
            figure = f"{many:.2f} s against {one:.2f} s, {many / one:.1f} times"
            report(f"1000 couplings against one, {kind} input", figure, many <= 10 * one)


def reading(_: float) -> None:
    """The time to read or refuse a file, at 1, 4 and 16 MiB. Four times the size should take four times as long."""
    for name, content in LARGE_FILES.items():
        seconds = [seconds_to_read(content(size * 2**20)) for size in (1, 4, 16)]
        report(name, ", ".join(f"{each:.2f} s" for each in seconds), seconds[-1] < 10)


def growth(_: float) -> None:
    """The cost of one order in the middle of a sweep, from which that of a long sweep follows."""
    for order in (250, 500, 1000, 2000, 5000):
        code = (
            "import sys, time; from vptcheck.resummation.sweep import Sweep\n"
            "from vptcheck.stationary.series import NORMALIZATION\n"
            f"sweep = Sweep(NORMALIZATION, {order}, 'smallest', 30); row = None\n"
            f"for halvings in range(7, -1, -1): row = sweep.solve({order - 8} >> halvings, row)\n"
            "start = time.perf_counter()\n"
            f"for n in range({order - 7}, {order + 1}): row = sweep.solve(n, row)\n"
            f"print('order {order}'.ljust(45), round((time.perf_counter() - start) / 8, 3), 's each,', "
            "'last error', format(row.relative_error, '.3e'), end=', ', file=sys.stderr)"
        )
        print(f"{run_python('-c', code).megabytes:.0f} MB for each worker", file=sys.stderr)


SUITES = {suite.__name__: suite for suite in (stationary, recursion, sympy, density, proofs, resum, reading, growth)}

if __name__ == "__main__":
    chosen = [SUITES[name] for name in sys.argv[1:] or SUITES]
    baseline_seconds = baseline()
    report("baseline", f"{baseline_seconds:.1f} s")
    for suite in chosen:
        suite(baseline_seconds)
