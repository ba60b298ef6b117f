"""The groups of claims as jobs, each of which also draws its figures."""

from dataclasses import replace
from functools import partial
from importlib import import_module
from itertools import groupby

from threadpoolctl import threadpool_limits

from vptcheck.claims.model import Claim, Decision, Outcome, described
from vptcheck.claims.verification import group
from vptcheck.core import workers
from vptcheck.core.progress import track
from vptcheck.report.plots import Drawing
from vptcheck.resummation.convergence import Convergence


def run_groups(
    claims: list[Claim], draw: bool, sweep: Convergence | None, jobs: int
) -> tuple[tuple[Outcome, ...], dict[str, list[Drawing]]]:
    """The outcome of each claim, and its figures by its id. `sweep` replaces the paper's 120 orders in them."""
    ids = {name: [claim.id for claim in run] for name, run in groupby(claims, lambda claim: claim.group)}
    tasks = {name: partial(_run_group, name, ids[name], draw, sweep) for name in ids}
    if jobs == 1 or len(tasks) == 1:
        groups = [task() for task in tasks.values()]
    else:
        with workers.process_pool(min(jobs, len(tasks))) as pool:
            futures = [pool.submit(task) for task in reversed(tasks.values())]  # the last is the longest
            groups = [future.result() for future in track(futures, "groups")]
    done = {claim_id: found for results in groups for claim_id, found in results.items()}
    outcomes = tuple(Outcome(**vars(done[claim.id][0]), claim=claim) for claim in claims)
    return outcomes, {claim_id: drawings for claim_id, (_, drawings) in done.items()}


def _run_group(
    name: str, ids: list[str], draw: bool, sweep: Convergence | None
) -> dict[str, tuple[Decision, list[Drawing]]]:
    study = group(name).Study(sweep) if sweep and name == "stationary" else group(name).Study()
    figures = import_module(f"vptcheck.report.{name}").FIGURES if draw else {}
    done = {}
    # One thread is as fast on these small matrices, and rounds alike whatever the number of jobs.
    with threadpool_limits(1):
        for claim in track([claim for claim in group(name).CLAIMS if claim.id in ids], name):
            decision, drawings = claim.decide(study), []
            if claim.id in figures and not decision.error:
                try:
                    drawings = [plot.drawn() for plot in figures[claim.id](study)]
                except Exception as error:
                    decision = replace(decision, error=f"its figure raised {described(error)}")
            done[claim.id] = decision, drawings
    return done
