"""The groups of claims as jobs, each of which also draws its figures."""

from functools import partial
from importlib import import_module
from itertools import groupby

from threadpoolctl import threadpool_limits

from vptcheck.claims.model import Claim, Outcome, Value, Verdict
from vptcheck.claims.verification import group
from vptcheck.core import workers
from vptcheck.core.progress import track
from vptcheck.report.page import Block
from vptcheck.report.plots import Plot
from vptcheck.resummation.convergence import Convergence


def run_groups(
    claims: list[Claim], draw: bool, sweep: Convergence | None, jobs: int
) -> tuple[tuple[Outcome, ...], dict[str, list[Block]]]:
    ids = {name: [claim.id for claim in run] for name, run in groupby(claims, lambda claim: claim.group)}
    tasks = {name: partial(_run_group, name, ids[name], draw, sweep) for name in ids}
    if jobs == 1 or len(tasks) == 1:
        done = {name: task() for name, task in tasks.items()}
    else:
        with workers.process_pool(min(jobs, len(tasks))) as pool:
            futures = {name: pool.submit(tasks[name]) for name in reversed(tasks)}  # the last is the longest
            done = {name: futures[name].result() for name in track(tasks, "groups")}
    decided = {claim_id: found for findings, _ in done.values() for claim_id, found in findings.items()}
    outcomes = tuple(Outcome(claim, *decided[claim.id]) for claim in claims)
    return outcomes, {name: blocks for name, (_, blocks) in done.items()}


def _run_group(
    name: str, ids: list[str], draw: bool, sweep: Convergence | None
) -> tuple[dict[str, tuple[Verdict, tuple[Value, ...]]], list[Block]]:
    """Decide some claims of a group and draw its figures. The result is plain data, so a worker can return it."""
    study, claims = group(name).Study(), [claim for claim in group(name).CLAIMS if claim.id in ids]
    # One thread is as fast on these small matrices, and rounds alike whatever the number of jobs.
    with threadpool_limits(1):
        outcomes = [claim.decide(study) for claim in track(claims, name)]
        figures = import_module(f"vptcheck.report.{name}").figures
        blocks = [] if not draw else figures(study, sweep) if name == "stationary" else figures(study)
    for block in blocks:
        if isinstance(block, Plot):
            block.svg  # noqa: B018  (drawn here, in parallel, and kept)
    return {outcome.id: (outcome.verdict, outcome.values) for outcome in outcomes}, blocks
