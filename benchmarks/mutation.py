"""How many wrong formulas `verify --baseline` and the tests notice, for each engine.

    python benchmarks/mutation.py [--count 20] [--seed 1] [--jobs 2] [ENGINE ...]

Each change is made in a copy of the package, and only its group of claims is run, up to the first that fails. If none
does, the calls in mutation_probe.py decide whether the change alters a result. If it does, the tests get their turn.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from measure import report
from mutants import ENGINES, PACKAGE, Mutant, all_mutants, by_text
from mutation_probe import first_difference

ROOT, PROBE = PACKAGE.parent, Path(__file__).with_name("mutation_probe.py")
_PATIENCE = 650  # seconds; the slowest step takes half of that

BY_BASELINE, BY_HANG, HARMLESS, BY_TESTS, MISSED = "baseline", "verify hangs", "no effect", "tests", "MISSED"


def known_mutants() -> list[Mutant]:
    """Wrong formulas that only generic parameters reveal. They are run beside the draw, and not counted in it."""
    return [
        by_text("stationary", "stationary/closed_form.py", "(-2 * z).exp() / bessels", "(-z).exp() / bessels"),
        by_text("stationary", "stationary/norm.py", "value / arb(D).sqrt()", "value / arb(D)"),
        by_text("stationary", "vpt/engine.py", "_ONE + _ONE / ratio", "_ONE - _ONE / ratio"),
        by_text("stationary", "vpt/engine.py", "t * arb(2 / q - 1)", "t * arb(1 / q - 1)"),
        by_text("density", "dynamics/reference.py", "model.D * second", "second"),
    ]


def _python(folder: Path, *arguments: object) -> subprocess.CompletedProcess[str] | None:
    """Run with the package in `folder`. None if it does not end."""
    with tempfile.TemporaryDirectory() as cache_folder:
        settings = {"PYTHONPATH": str(folder), "VPTCHECK_CACHE": cache_folder, "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, *map(str, arguments)]
        try:
            return subprocess.run(
                command, cwd=folder, env=os.environ | settings, capture_output=True, text=True, timeout=_PATIENCE
            )
        except subprocess.TimeoutExpired:
            return None


@cache
def _unchanged(job: str, name: str) -> str:
    """The unchanged package must pass, or every change would count as caught."""
    run = _python(ROOT, PROBE, job, name)
    if not run or run.returncode:
        raise SystemExit(f"the {job} of {name} fail without any change")
    return run.stdout


def _tests_pass(folder: Path, engine: str) -> bool:
    """Run those tests of an engine that CI runs, on the copy of the package in `folder`."""
    for name in ("tests", "docs", "reports"):  # some tests read the manual and the baseline
        shutil.copytree(ROOT / name, folder / name)
    for file in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / file, folder)
    run = _python(folder, "-m", "pytest", "-xq", "-m", "not slow", *(f"tests/{name}" for name in ENGINES[engine].tests))
    return run is not None and run.returncode == 0


def _require_success_when_unchanged(engine: str) -> None:
    """An unchanged copy must pass the probes and the tests, or they would seem to catch every change."""
    _unchanged("results", engine)
    if group := ENGINES[engine].claims:
        _unchanged("claims", group)
    with tempfile.TemporaryDirectory() as name:
        shutil.copytree(PACKAGE, Path(name, "vptcheck"))
        if not _tests_pass(Path(name), engine):
            raise SystemExit(f"the tests of {engine} fail without any change")


def fate(mutant: Mutant) -> tuple[str, str]:
    """What catches the change, and where it shows."""
    engine = ENGINES[mutant.engine]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(PACKAGE, folder / "vptcheck")
        (folder / "vptcheck" / mutant.file).write_bytes(mutant.source())
        if engine.claims:
            claims = _python(folder, PROBE, "claims", engine.claims)
            if claims is None:
                return BY_HANG, ""
            if claims.returncode:
                return BY_BASELINE, claims.stdout.strip() or "verify ends with an error"
        results = _python(folder, PROBE, "results", mutant.engine)
        difference = "the calls do not end"
        if results and not results.returncode:
            difference = first_difference(json.loads(_unchanged("results", mutant.engine)), json.loads(results.stdout))
        if not difference:
            return HARMLESS, ""
        return (MISSED if _tests_pass(folder, mutant.engine) else BY_TESTS), difference


def _report(name: str, fates: Counter[str]) -> None:
    altering, caught = fates.total() - fates[HARMLESS], fates[BY_BASELINE] + fates[BY_HANG]
    report(f"{name}: {fates.total()} of {len(all_mutants(name))} changes", str(dict(fates)))
    if ENGINES[name].claims:
        report("  of those that alter a result, verify catches", f"{caught} of {altering}", caught >= 0.95 * altering)
    report("  the tests catch", f"{fates[BY_TESTS]} of the other {altering - caught}", not fates[MISSED])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("engines", nargs="*", default=list(ENGINES))
    for name, default in (("count", 20), ("seed", 1), ("jobs", os.cpu_count())):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    with ThreadPoolExecutor(options.jobs) as pool:
        list(pool.map(_require_success_when_unchanged, options.engines))

    known = [mutant for mutant in known_mutants() if mutant.engine in options.engines]
    draws = [
        random.Random(f"{options.seed} {name}").sample(all_mutants(name), options.count) for name in options.engines
    ]
    # The engines take turns, so that a run that is cut short has still treated them alike.
    mutants = known + [mutant for turn in zip(*draws, strict=True) for mutant in turn]
    fates: dict[str, Counter[str]] = defaultdict(Counter)
    with ThreadPoolExecutor(options.jobs) as pool:
        for index, (mutant, (caught_by, place)) in enumerate(zip(mutants, pool.map(fate, mutants), strict=True)):
            print(f"{caught_by:13}{mutant}   [{place}]", flush=True)
            fates["known" if index < len(known) else mutant.engine][caught_by] += 1

    of_known = fates["known"][BY_BASELINE]
    report("known changes that fail the baseline", f"{of_known} of {len(known)}", of_known == len(known))
    for name in options.engines:
        _report(name, fates[name])


if __name__ == "__main__":
    main()
