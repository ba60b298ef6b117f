from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from vptcheck.core import files, workers
from vptcheck.core.errors import InputError, one_of
from vptcheck.numerics.exact import bounded_integer, digit_count
from vptcheck.resummation.convergence import Convergence, complete
from vptcheck.resummation.rules import RULES
from vptcheck.resummation.sweep import Sweep
from vptcheck.stationary.series import NORMALIZATION

if TYPE_CHECKING:
    from concurrent.futures import Executor

MAX_ORDER = 10_000
MAX_JOBS = 256
MAX_CERTIFIED_DIGITS = 100
MAX_EXPLAINED_DIGITS = 1000
EXPLAINED_RULES = ("smallest", "alternating")  # their κ₀² grows as c²N
_WORTH_A_POOL = 150  # below this order, starting workers costs what they save


def job_count(jobs: int | None) -> int:
    return workers.core_count() if jobs is None else bounded_integer(jobs, "jobs", 1, MAX_JOBS)


def _require_certifiable(sweep: Sweep) -> None:
    from vptcheck.certificate.checker import MAX_ORDER as most

    if sweep.highest > most or sweep.digits > MAX_CERTIFIED_DIGITS:
        raise InputError(f"a certificate is limited to order {most} and {MAX_CERTIFIED_DIGITS} digits")


def converge(
    order: int = 120,
    *,
    rule: str = "smallest",
    digits: int = 30,
    explain: bool = False,
    jobs: int | None = 1,
    executor: "Executor | None" = None,
    scheduler: str | None = None,
    checkpoint: files.PathLike | None = None,
    certificate: files.PathLike | None = None,
    out: files.PathLike | None = None,
) -> Convergence:
    """The variational b₀ of N(g) at orders 1…`order`, and the fit log10 |error| = intercept + slope·√N.

    The orders run in `jobs` processes (None picks the number), on any `executor`, or on the Dask `scheduler`
    at that address. `checkpoint` names a file that lets a run resume, `certificate` a file for
    `check`, and `out` a folder for the report. `explain` adds the error that the singularities predict for each
    order, and the limit of the slope.

    >>> sweep = converge(10, digits=12)
    >>> sweep.orders[-1].kappa, sweep.orders[-1].relative_error
    (Ball('3.99533600748'), Ball('1.71823214405e-5'))
    """
    order = bounded_integer(order, "order", 1, MAX_ORDER)
    sweep = Sweep(NORMALIZATION, order, one_of(rule, "rule", RULES), digit_count(digits))
    width = 1 if jobs is None and order < _WORTH_A_POOL else job_count(jobs)
    if executor and scheduler:
        raise InputError("give an executor or a scheduler, not both")
    if explain and rule not in EXPLAINED_RULES:
        raise InputError(
            f"the law of the error does not cover the rule {rule}, whose κ₀ grows too fast for b₀ to converge; "
            f"choose {' or '.join(EXPLAINED_RULES)}"
        )
    if explain and sweep.digits > MAX_EXPLAINED_DIGITS:
        raise InputError(f"an explanation is limited to {MAX_EXPLAINED_DIGITS} digits")
    files.require_writable_folder(out)
    files.require_writable_file(certificate)
    if certificate is not None:
        _require_certifiable(sweep)
    log = None
    if checkpoint is not None:
        from vptcheck.resummation.checkpoint import Checkpoint

        log = Checkpoint(checkpoint, {"series": "normalization", "rule": rule, "digits": sweep.digits})
    with ExitStack() as stack:
        if scheduler is not None:
            executor, width = stack.enter_context(workers.dask_pool(scheduler))
        elif executor is not None:
            width = max(width, getattr(executor, "_max_workers", workers.core_count()))
        elif width > 1 and not RULES[rule].needs_previous:
            executor = stack.enter_context(workers.process_pool(min(width, order)))
        result = complete(sweep, executor, 2 * width, log)
    if explain:
        from vptcheck.stationary import error_law

        result = replace(result, explanation=error_law.explain(result.orders, sweep.digits))
    if certificate is not None:
        from vptcheck.certificate import writer

        files.write(certificate, files.dumps(writer.certificate(result)))
    if out is not None:
        from vptcheck.report.convergence import write_convergence

        write_convergence(result, Path(out))
    return result
