import platform
import time
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from vptcheck.api.converge import MAX_ORDER, converge, job_count
from vptcheck.api.groups import run_groups
from vptcheck.claims import verification
from vptcheck.claims.baseline import compare, read_baseline
from vptcheck.claims.verification import Verification, select
from vptcheck.core import files
from vptcheck.core.errors import InputError
from vptcheck.numerics.exact import bounded_integer, digit_count
from vptcheck.report.junit import junit_xml
from vptcheck.report.verification import write_verification
from vptcheck.stationary.series import PAPER_ORDER

_PACKAGES = ("vptcheck", "python-flint", "mpmath", "sympy", "numpy", "scipy", "matplotlib")


def verify(
    only: str | None = None,
    *,
    order: int = 120,
    digits: int = 30,
    jobs: int | None = 1,
    out: files.PathLike | None = None,
    baseline: files.PathLike | None = None,
    junit: files.PathLike | None = None,
) -> Verification:
    """Decide the paper's claims: all of them, one group, or the one whose id is `only`.

    `out` is a folder for results.json and the report, whose figure of the convergence runs to `order`. If it holds
    a whole run and this one is not whole, its subfolder partial/ is used. `baseline` is an earlier results.json to
    compare with, and `junit` a file for JUnit XML. `digits` has no effect: each claim fixes its own digits, so that
    baselines stay comparable.

    >>> result = verify("stationary.error-law")
    >>> result.claims[0].verdict, result.passed
    ('corrected', True)
    """
    started = time.perf_counter()
    digit_count(digits)
    order, jobs = bounded_integer(order, "order", 1, MAX_ORDER), job_count(jobs)
    stored = None if baseline is None else read_baseline(baseline)
    claims = select(only)
    files.require_writable_folder(out)
    files.require_writable_file(junit)

    sweep = None
    if out is not None and order != PAPER_ORDER and claims[0].group == "stationary":
        sweep = converge(order, jobs=jobs)
    outcomes, figures = run_groups(claims, out is not None, sweep, jobs)
    result = Verification(outcomes, None if stored is None else compare(stored, outcomes, only))
    if junit is not None:
        files.write(junit, junit_xml(result))
    if out is None:
        return result

    folder, record = Path(out), files.dumps(Verification(outcomes).to_json())
    is_whole = only is None and not any(outcome.error for outcome in outcomes)
    if not is_whole and _holds_whole_run(folder / "results.json"):
        folder /= "partial"
    # A baseline is replaced only by a whole run that agrees with it.
    for place in {Path(out), folder}:
        if _is_same_file(place / "results.json", baseline) and not (is_whole and result.passed):
            files.write(place / "results.new.json", record)
        elif place == folder:
            files.write(place / "results.json", record)
    write_verification(result, figures, folder)
    files.write(folder / "run.json", files.dumps(_circumstances(time.perf_counter() - started)))
    return replace(result, report=folder / "report.html")


def _is_same_file(path: Path, other: files.PathLike | None) -> bool:
    return other is not None and path.exists() and path.samefile(other)


def _holds_whole_run(results: Path) -> bool:
    if not results.exists():
        return False
    try:
        return {claim.group for claim in read_baseline(results).values()} >= set(verification.GROUPS)
    except InputError:
        return True  # it may be one, of a later format


def _circumstances(seconds: float) -> dict[str, object]:
    return {
        "format": 1,
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "seconds": round(seconds, 1),
        "platform": f"{platform.system()} {platform.machine()}",
        "versions": {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
    }
