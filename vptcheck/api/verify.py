import platform
import time
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from vptcheck.api.converge import MAX_ORDER, converge, job_count
from vptcheck.api.groups import run_groups
from vptcheck.claims.baseline import compare, read_baseline
from vptcheck.claims.verification import Verification, select
from vptcheck.core import files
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

    `out` is a folder for results.json and the report, whose figure of the convergence runs to `order`.
    `baseline` is an earlier results.json to compare with, and `junit` a file for JUnit XML.

    >>> result = verify("stationary.error-law")
    >>> result.claims[0].verdict, result.passed
    ('corrected', True)
    """
    started = time.perf_counter()
    order, digits = bounded_integer(order, "order", 1, MAX_ORDER), digit_count(digits)
    jobs = job_count(jobs)
    stored = None if baseline is None else read_baseline(baseline)
    claims = select(only)
    files.require_writable_folder(out)
    files.require_writable_file(junit)

    sweep = None
    if out is not None and order != PAPER_ORDER and claims[0].group == "stationary":
        sweep = converge(order, digits=digits, jobs=jobs)
    outcomes, figures = run_groups(claims, out is not None, sweep, jobs)
    result = Verification(outcomes, None if stored is None else compare(stored, outcomes, only))
    if out is not None:
        files.write(_results_path(Path(out), baseline, result, only), files.dumps(result._record()))
        write_verification(result, figures, Path(out))
        files.write(Path(out, "run.json"), files.dumps(_circumstances(time.perf_counter() - started)))
    if junit is not None:
        files.write(junit, junit_xml(result))
    return result


def _results_path(folder: Path, baseline: files.PathLike | None, result: Verification, only: str | None) -> Path:
    """A baseline is replaced only by a whole run that agrees with it."""
    path = folder / "results.json"
    is_baseline = baseline is not None and path.exists() and path.samefile(baseline)
    return folder / "results.new.json" if is_baseline and (only or not result.passed) else path


def _circumstances(seconds: float) -> dict[str, object]:
    return {
        "format": 1,
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
        "seconds": round(seconds, 1),
        "platform": f"{platform.system()} {platform.machine()}",
        "versions": {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES},
    }
