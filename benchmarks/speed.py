"""Speed and memory of the whole commands, each as a ratio to a baseline or a peer in the same run.

    python benchmarks/speed.py [SUITE …]

The suites are listed at the end. Every command starts a fresh interpreter with an empty cache. The peers live in files
of their own.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import mpmath
from diffusions import diffusion_engines, diffusion_peers, diffusions
from flint import ctx
from large_files import LARGE_FILES, seconds_to_read
from measure import median_seconds, report, run_command, run_peer, run_program, run_python
from peer_summation import borel_pade

import vptcheck
from vptcheck.models.built_in import energy_series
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
    report("converge --order 120", f"{seconds:.3f} s, {unit / seconds:.0f} times faster", unit / seconds >= 150)
    run = run_command("converge", "--order", "1000")
    report("converge --order 1000", run.against(unit), run.seconds <= unit / 2)
    for order in (10, 20, 40):
        start = time.perf_counter()
        with mpmath.workprec(128):
            for poly in weak_series(order).exact_polynomials(order)[1:]:
                mpmath.polyroots([int(c) for c in poly.numer().coeffs()[::-1]], maxsteps=2000, extraprec=256)
        report(f"mpmath.polyroots, order {order} alone", f"{time.perf_counter() - start:.2f} s")


def recursion(unit: float) -> None:
    for options, baselines in ((("--order", "12"), 0.7), (("--order", "20", "--mu", "0"), 5)):
        run = run_command("coeffs", "beta", *options, "--out", "beta.json")
        is_met = run.seconds <= baselines * unit and run.megabytes < 4000
        report(f"coeffs beta {' '.join(options)}", run.against(unit), is_met)


def validate(unit: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, order in (("beta.json", 7), ("beta.py", 3)):
            vptcheck.coeffs("beta", order, out=Path(folder, name), cache=False)
            run = run_command("validate", str(Path(folder, name)))
            report(f"validate {name}, order {order}", run.against(unit), run.seconds <= 0.3 * unit)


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


def verify(unit: float) -> None:
    for options in ((), ("--jobs", "1")):
        run = run_command("verify", *options)
        report(" ".join(("verify", *options)), run.against(unit), None if options else run.seconds <= unit)


def tests(unit: float) -> None:
    """Time the test commands. A first run of the linters fills their caches, as they are for a developer."""
    subprocess.run(["make", "lint"], cwd=HERE.parent, stdout=subprocess.DEVNULL, check=True)
    for target, baselines in (("quick", 2), ("test", 12)):
        run = run_program("make", "--directory", str(HERE.parent), target)
        report(f"make {target}", run.against(unit), run.seconds <= baselines * unit)


def density(_: float) -> None:
    """Errors are the largest gap to the method precise. A peer's grid is refined until a solve takes ten seconds."""
    problem = {"drift": "0.3 + 2x + 0.2x^2 - x^3", "sigma": 0.3, "mu": -1, "t": 0.5}

    def error(x: list[float], values: Sequence[float]) -> float:
        (truth,) = vptcheck.density(**problem, x=x, method="precise", digits=16).times
        return float(abs(truth.density - values).max())

    solve = partial(vptcheck.density, **problem, x=[n / 20 for n in range(-60, 61)], method="reference")
    ours, (snapshot,) = median_seconds(solve), solve().times
    our_error = error(snapshot.x.tolist(), snapshot.density)
    report("reference solver", f"{ours:.3f} s, error {our_error:.0e}")
    for peer in ("fplanck", "py-pde"):
        cells, seconds = 256, 0.0
        while seconds < 10:
            if not (found := run_peer(peer, "peer_density.py", peer, cells)):
                break
            seconds, x, values = found
            inner = slice(cells // 8, -cells // 8, cells // 128)
            theirs = error(x[inner], values[inner])
            figure = f"{seconds:.2f} s, error {theirs:.0e}; {seconds / ours:.0f} times our time"
            is_met = seconds >= 10 * ours and theirs >= 1000 * our_error
            report(f"{peer}, {cells} cells", figure, is_met if seconds >= 10 else None)
            cells *= 2


def rates(unit: float) -> None:
    quintic = ("rates", "--drift", "0.3 + x + 2x^3 - x^5", "--digits")
    for digits in (30, 100, 300):
        run = run_command(*quintic, str(digits))
        report(f"three rates, {digits} digits", run.against(unit), run.seconds <= unit / 5 if digits == 30 else None)
    for barrier in (1, 10, 100, 1000):
        run = run_command("rates", "--g", f"1/{4 * barrier}", "--gamma", "-1")
        report(f"three rates, barrier {barrier} D", run.against(unit))


def driven(unit: float) -> None:
    for drift, D, omega in (("x - x^3", ".25", ".1"), ("x - x^3", ".1", ".1"), ("0.3 + 2x + 0.2x^2 - x^3", "1", ".5")):
        run = run_command("response", "--drift", drift, "--D", D, "--omega", omega, "--digits", "25")
        report(f"χ of {drift} at D = {D}", run.against(unit), run.seconds <= unit / 10)
    noises = ",".join(f"{0.05 + n / 100:.2f}" for n in range(50))
    run = run_command("response", "--drift", "x - x^3", "--D", noises, "--omega", ".1", "--digits", "10")
    report("a resonance curve of 50 points", run.against(unit), run.seconds <= unit / 2)
    for drift, D in (("0.9 - sin(x)", ".1"), ("0.5 - cos(x) - cos(2x)/2", ".3")):
        run = run_command("transport", "--drift", drift, "--D", D, "--digits", "25")
        report(f"transport under {drift}", run.against(unit), run.seconds <= unit / 10)
    solve = partial(vptcheck.transport, "0.9 - sin(x)", D=0.1, digits=25)
    if not (found := run_peer("fplanck", "peer_transport.py", 100_000)):
        return
    (seconds, velocity), ours = found, median_seconds(solve)
    error = abs(velocity - float(solve().velocity))
    report("fplanck, 100000 cells", f"{seconds:.2f} s, error {error:.0e}; {seconds / ours:.0f} times our {ours:.3f} s")


def proofs(unit: float) -> None:
    command = "density --g 10 --gamma -1 --sigma 0.1 --t 0.23 --rule direct --order 32 --prove"
    run = run_command(*command.split())
    report("density --rule direct --order 32 --prove", run.against(unit), run.seconds <= unit)


def high_orders(unit: float) -> None:
    for order, baselines in ((60, 0.3), (120, 4)):
        command = f"density --g 0.1 --gamma -1 --sigma 0.1 --t 2.6 --rule direct-pade --order {order}"
        run = run_command(*command.split())
        is_met = run.seconds <= baselines * unit and run.megabytes < 2000
        report(f"density --rule direct-pade --order {order}", run.against(unit), is_met)


def resum(unit: float) -> None:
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
            many = run_command("resum", str(path), "--g", thousand)
            is_met = many.seconds <= (unit / 2 if kind == "exact" else unit)
            report(f"1000 couplings with no exponents, {kind} input", many.against(unit), is_met)


def inequalities(unit: float) -> None:
    """Each as a whole claim, with its child process and its curves."""
    import sympy as sp

    x = sp.Symbol("x", real=True)
    mills = sp.sqrt(sp.pi) / 2 * sp.exp(x**2) * sp.erfc(x)
    stirling = sp.loggamma(x + 1) - (x + sp.S.Half) * sp.log(x) + x - sp.log(2 * sp.pi) / 2
    for name, relation, ends in (
        ("Mills' ratio from below", mills > 1 / (x + sp.sqrt(x**2 + 2)), (0, 20)),
        ("Mills' ratio from above", mills < 1 / (x + sp.sqrt(x**2 + 4 / sp.pi)), ("1e-9", 20)),
        ("Stirling's remainder", stirling < 1 / (12 * x), (1, 1000)),
    ):
        paper = vptcheck.Paper(name)
        paper.inequality("it", name, {x: ends})(lambda relation=relation: relation)
        assert vptcheck.verify(claims=paper)["it"].evidence == "enclosure"
        seconds = median_seconds(partial(vptcheck.verify, claims=paper))
        report(name, f"{seconds:.2f} s, {seconds / unit:.3f} baselines", seconds < unit / 50)


def dlmf(unit: float) -> None:
    """The 84 claims with the search for their proofs, and then the check of the stored proofs alone."""
    claims = HERE.parent / "tests/claims/dlmf.py"
    with tempfile.TemporaryDirectory() as folder:
        proofs = str(Path(folder, "proofs.json"))
        found = run_command("verify", "--claims", str(claims), "--jobs", "1", "--out", folder, "--certificate", proofs)
        checked = run_command("check", proofs)
    report("the claims of the DLMF", found.against(unit))
    report("their stored proofs", checked.against(unit), checked.seconds < found.seconds)


def singularities(unit: float) -> None:
    walks = run_command("singularities", str(Path(__file__).parents[1] / "vptcheck" / "example_files" / "walks.txt"))
    report("singularities of 28 terms", walks.against(unit), walks.seconds < unit / 10)


def reading(_: float) -> None:
    """The time to read or refuse a file, at 1, 4 and 16 MiB. Four times the size should take four times as long."""
    for name, content in LARGE_FILES.items():
        seconds = [seconds_to_read(content(size * 2**20)) for size in (1, 4, 16)]
        report(name, ", ".join(f"{each:.2f} s" for each in seconds), seconds[-1] < 10)


def growth(_: float) -> None:
    """The cost of one order in the middle of a sweep, from which that of a long sweep follows."""
    for order in (250, 500, 1000, 2000, 5000):
        code = (
            "import sys, time; from vptcheck.vpt.sweep import Sweep\n"
            "from vptcheck.stationary.series import NORMALIZATION\n"
            f"sweep = Sweep(NORMALIZATION, {order}, 'smallest', 30); row = None\n"
            f"for halvings in range(7, -1, -1): row = sweep.solve({order - 8} >> halvings, row)\n"
            "start = time.perf_counter()\n"
            f"for n in range({order - 7}, {order + 1}): row = sweep.solve(n, row)\n"
            f"print('order {order}'.ljust(45), round((time.perf_counter() - start) / 8, 3), 's each,', "
            "'last error', format(row.relative_error, '.3e'), end=', ', file=sys.stderr)"
        )
        print(f"{run_python('-c', code).megabytes:.0f} MB for each worker", file=sys.stderr)


SUITES = {
    suite.__name__: suite
    for suite in (
        stationary,
        recursion,
        validate,
        sympy,
        verify,
        tests,
        density,
        rates,
        driven,
        proofs,
        high_orders,
        diffusion_engines,
        diffusions,
        diffusion_peers,
        resum,
        inequalities,
        dlmf,
        singularities,
        reading,
        growth,
    )
}

if __name__ == "__main__":
    chosen = [SUITES[name] for name in sys.argv[1:] or SUITES]
    baseline_seconds = baseline()
    report("baseline", f"{baseline_seconds:.1f} s")
    for suite in chosen:
        suite(baseline_seconds)
