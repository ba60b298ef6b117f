"""The function `converge`, which proves the approximant of every order and fits a law to the errors."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vptcheck.core import files, workers
from vptcheck.core.errors import InputError, one_of
from vptcheck.core.numpy_errors import default_numpy_errors
from vptcheck.core.outputs import Outputs, Report
from vptcheck.numerics.exact import Number, Numbers, bounded_integer, digit_count, listed
from vptcheck.stationary.series import NORMALIZATION
from vptcheck.vpt.convergence import DEFAULT_ORDER, Convergence, complete, result_of
from vptcheck.vpt.rules import RULES
from vptcheck.vpt.sweep import Sweep

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from vptcheck.api.series import SeriesLike

MAX_ORDER = 10_000
MAX_JOBS = 256
MAX_CERTIFIED_DIGITS = 100
MAX_EXPLAINED_DIGITS = 1000
EXPLAINED_RULES = ("smallest", "alternating")  # the prediction needs a κ₀ that grows as √N, as theirs does
_WORTH_A_POOL = 150  # below this order, starting the workers takes as long as they save
_WORTH_A_FORK = 60  # the same for a single fork
_MOST_DIGITS_OF_A_QUICK_SWEEP = 100


def job_count(jobs: int | None) -> int:
    """Return the number of worker processes. None stands for all cores."""
    return workers.core_count() if jobs is None else bounded_integer(jobs, "jobs", 1, MAX_JOBS)


def _is_worth_a_fork(sweep: Sweep) -> bool:
    """Return whether a second process would shorten a sweep that is too quick for a pool and for a progress bar."""
    is_quick = sweep.problem is NORMALIZATION and sweep.digits <= _MOST_DIGITS_OF_A_QUICK_SWEEP
    can_be_shared = not sweep.needs_previous and workers.core_count() > 1 and workers.is_safe_to_fork()
    return is_quick and can_be_shared and _WORTH_A_FORK <= sweep.highest < _WORTH_A_POOL


def _require_certifiable(sweep: Sweep) -> None:
    from vptcheck.certificate.checker import MAX_ORDER as most

    if sweep.highest > most or sweep.digits > MAX_CERTIFIED_DIGITS:
        raise InputError(f"a certificate is limited to order {most} and {MAX_CERTIFIED_DIGITS} digits")


def _fit_range(given: Numbers, sweep: Sweep) -> tuple[int, int]:
    """Return the first and the last order of the fit."""
    ends = listed(given)
    if len(ends) != 2:
        raise InputError("the range of the fit is two orders, as in --fit-range 20,120")
    first, last = (bounded_integer(end, "each order of --fit-range", 1, sweep.highest) for end in ends)
    if last - first < 2:
        raise InputError(f"a fit needs three orders or more, and --fit-range {first},{last} has fewer; widen it")
    if sweep.problem.limit is None:
        raise InputError("there is no fit without the true value; give --limit, or leave out --fit-range")
    return first, last


@default_numpy_errors()
def converge(
    order: int | None = None,
    *,
    series: "SeriesLike | None" = None,
    potential: Any = None,
    drift: Any = None,
    action: Any = None,
    level: int | None = None,
    D: Number | None = None,
    parameters: Mapping[str, Any] | None = None,
    g: Number | None = None,
    method: str | None = None,
    p: Number | None = None,
    q: Number | None = None,
    limit: Number | None = None,
    precision: str | int = "auto",
    decimal: str | None = None,
    highest_first: bool = False,
    partial_sums: bool = False,
    column: str | None = None,
    rule: str = "smallest",
    fit_range: Numbers | None = None,
    digits: int = 30,
    explain: bool = False,
    jobs: int | None = 1,
    executor: "Executor | None" = None,
    scheduler: str | None = None,
    checkpoint: files.PathLike | None = None,
    certificate: files.PathLike | None = None,
    out: files.PathLike | None = None,
) -> Convergence:
    """Return the proved approximant of every order, its error, and the law by which the errors fall.

    By default the approximants are VPT's, for the factor b₀ of the leading power at infinite coupling. The law is the
    fit log10 |error| = intercept + slope·√N. It is stated only if the errors are seen to fall.

    Args:
        order: the last order. By default it is 120, or the last that your file has.
        series: a series or a `Model`, as `resum` takes it. Without one, the series of N(g) is swept.
        potential: a formula V in x and g. The series is then that of a level of p²/2 + V; see `Model`.
        drift: a formula K in x and g. The series is then that of a relaxation rate under this drift.
        action: a formula S in x and g. The series is then that of the integral of exp(−S).
        level: which level of the potential, counted from 0, or which rate of the drift, counted from 1.
        D: the diffusion constant that goes with `drift`; 1 if it is left out.
        parameters: the value of each other name in the formula. The command calls it --set.
        g: a real coupling at which to take the sum, in the place of b₀.
        method: any method of `resum`. By default it is "vpt", and "auto" for a model without a single scale.
        p: the exponent with which the sum grows at large g, as g^(p/q). A model needs neither p nor q.
        q: the exponent of the corrections to that growth, which go in powers of g^(−2/q).
        limit: the true value, from which the errors are measured. A decimal counts as rounded. A model needs none,
            since its true value is proved. Any other series gets errors and a fit only if this is given.
        precision: how well the coefficients are known, as for `resum`.
        decimal: "point" or "comma", for a file that does not show which.
        highest_first: whether a list runs from the highest order down.
        partial_sums: whether the numbers are the partial sums at g = 1, and not the terms.
        column: the name of the series, in a table of several.
        rule: which zero to take: "smallest", "alternating" or "closest".
        fit_range: the first and the last order of the fit; all orders if it is left out.
        digits: the number of correct digits.
        explain: for N(g), whether to predict each error from the singularities. The result then also gives the slope
            that the fit approaches at high orders.
        jobs: the number of processes. With None, a long sweep uses all cores, and a short one of N(g) may use two.
        executor: any `concurrent.futures.Executor` to run the orders on.
        scheduler: the address of a Dask scheduler to run them on.
        checkpoint: a file that stores each finished order, so that an interrupted run can resume.
        certificate: for N(g), a file to which the proof is written. The function `check` checks it.
        out: a folder for a page with plots, a LaTeX table, and each plot as a PDF.

    >>> sweep = converge(10, digits=12)
    >>> sweep.orders[-1].kappa, sweep.orders[-1].relative_error
    (Ball('3.99533600748'), Ball('1.71823214405e-5'))
    """
    # Check the options, and choose the series.
    order = None if order is None else bounded_integer(order, "order", 1, MAX_ORDER)
    rule = one_of(rule, "rule", RULES)
    digits = digit_count(digits)
    if parameters or any(option is not None for option in (potential, drift, action, level, D)):
        from vptcheck.api.model import ModelOptions

        series = ModelOptions(potential, drift, action, level, D, parameters).in_place_of(series)
    if series is None:
        if (p, q, limit, decimal, column) != (None,) * 5 or highest_first or partial_sums or precision != "auto":
            raise InputError("exponents, a limit and the options for reading belong to a series; give --series")
        if g is not None or method not in (None, "vpt"):
            from vptcheck.api.model import BUILT_IN

            series = BUILT_IN["normalization"]
    if series is None:
        sweep = Sweep(NORMALIZATION, order or DEFAULT_ORDER, rule, digits)
        notes, identity, compared = None, "normalization", None
    elif explain or certificate is not None:
        raise InputError(
            "an explanation and a certificate exist for N(g) alone, by VPT at infinite coupling; leave out the series, "
            "the model, --g and --method"
        )
    else:
        from vptcheck.api.own_sweep import SeriesOptions
        from vptcheck.api.series import Reading

        reading = Reading(precision, decimal, highest_first, partial_sums, column)
        given = SeriesOptions(series=series, p=p, q=q, g=g, method=method, limit=limit, reading=reading)
        sweep, notes, identity, compared = given.sweep(order, rule, digits)
    fitted = None if fit_range is None else _fit_range(fit_range, sweep)
    width = 1 if jobs is None and sweep.highest < _WORTH_A_POOL else job_count(jobs)
    if executor and scheduler:
        raise InputError("give an executor or a scheduler, not both")
    if explain and rule not in EXPLAINED_RULES:
        raise InputError(
            f"the law of the error does not cover the rule {rule}, whose κ₀ grows too fast for b₀ to converge; "
            f"choose {' or '.join(EXPLAINED_RULES)}"
        )
    if explain and sweep.digits > MAX_EXPLAINED_DIGITS:
        raise InputError(f"an explanation is limited to {MAX_EXPLAINED_DIGITS} digits")

    # Make sure that every file can be written, before the long computation.
    named = {"--certificate": certificate, "--checkpoint": checkpoint}
    Outputs([Report(out, "convergence")], named, {"the series": series}).check()
    if certificate is not None:
        _require_certifiable(sweep)
    log = None
    if checkpoint is not None:
        from vptcheck.vpt.checkpoint import Checkpoint

        log = Checkpoint(checkpoint, {"series": identity, "rule": rule, "digits": sweep.digits})

    # Run the orders.
    with ExitStack() as stack:
        if scheduler is not None:
            from vptcheck.core.cluster import dask_pool

            executor, width = stack.enter_context(dask_pool(scheduler))
        elif executor is not None:
            width = max(width, getattr(executor, "_max_workers", workers.core_count()))
        elif width > 1 and not sweep.needs_previous:
            executor = stack.enter_context(workers.process_pool(min(width, sweep.highest)))
        if jobs is None and executor is None and log is None and _is_worth_a_fork(sweep):
            result = result_of(sweep, sweep.run_with_a_fork())
        else:
            result = complete(sweep, executor, 2 * width, log)
    result = replace(result, series=notes, fit_range=fitted, _compared=compared)

    # Add what was asked for beside them.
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
