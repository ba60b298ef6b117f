"""The claims of a run as jobs, each of which also draws its figures."""

import time
from collections.abc import Callable
from concurrent.futures import as_completed
from dataclasses import replace
from functools import cache

from vptcheck.claims.declaring import Paper
from vptcheck.claims.model import Claim, Decision, Outcome, described
from vptcheck.core import workers
from vptcheck.core.progress import track
from vptcheck.core.shared import prints_to_stderr
from vptcheck.core.threads import one_thread
from vptcheck.report.drawing import Drawing, drawings_of, drawn
from vptcheck.report.inequalities import inequality_plots

Done = dict[str, tuple[Decision, list[Drawing]]]

_PARCELS_FOR_A_WORKER = 50  # enough to share the work evenly, and few enough to cost nothing


def run_claims(
    paper: Paper, claims: list[Claim], draw: bool, jobs: int, in_a_worker: Callable[[], Paper]
) -> tuple[tuple[Outcome, ...], dict[str, list[Drawing]]]:
    """Return the outcome of each claim, and its figures by its id.

    Functions do not travel, so workers remake the paper.
    """
    by_study: dict[object, list[str]] = {}
    for claim in claims:
        by_study.setdefault(paper.studies.get(claim.id, claim.id), []).append(claim.id)
    batches = list(by_study.values())
    if jobs == 1 or len(batches) == 1:
        done = _run_all(paper, batches, draw)
    else:
        batches.sort(key=len, reverse=True)  # the small ones come last, and even out the workers' loads
        count = min(len(batches), _PARCELS_FOR_A_WORKER * jobs)
        parcels = [batches[first::count] for first in range(count)]
        with workers.process_pool(min(jobs, count)) as pool:
            futures = [pool.submit(_run_in_a_worker, in_a_worker, parcel, draw) for parcel in parcels]
            done = {}
            for future in track(as_completed(futures), "claims", len(futures)):
                done |= future.result()
    outcomes = tuple(Outcome(**vars(done[claim.id][0]), claim=claim) for claim in claims)
    return outcomes, {claim_id: drawings for claim_id, (_, drawings) in done.items()}


@cache
def _made_once(make: Callable[[], Paper]) -> Paper:
    return make()


def _run_in_a_worker(make: Callable[[], Paper], batches: list[list[str]], draw: bool) -> Done:
    return _run_all(_made_once(make), batches, draw)


def _run_all(paper: Paper, batches: list[list[str]], draw: bool) -> Done:
    done: Done = {}
    # One thread is as fast on small matrices, and rounds alike whatever the number of jobs.
    with one_thread(), prints_to_stderr():
        for ids in track(batches, "claims"):
            done |= _run(paper, ids, draw)
    return done


def _run(paper: Paper, ids: list[str], draw: bool) -> Done:
    """Run claims that share a study, or one that has none. The time of the study counts for the first."""
    make_study, done, started = paper.studies.get(ids[0]), {}, time.perf_counter()
    try:
        study = make_study() if make_study else None
    except (Exception, SystemExit) as error:
        return {name: (Decision("undecided", error=f"its study raised {described(error)}"), []) for name in ids}
    for claim_id in track(ids, paper.declared[ids[0]].group) if len(ids) > 1 else ids:
        decision, drawings = paper.declared[claim_id].decide(study), []
        if draw and not decision.error:
            try:
                drawings = list(map(drawn, inequality_plots(claim_id, decision.exhibits.sides)))
                drawings += drawings_of(claim_id, paper.figures.get(claim_id, []), study)
            except KeyboardInterrupt:
                raise
            except BaseException as error:
                decision = replace(decision, error=f"its figure raised {described(error)}")
        ended = time.perf_counter()
        done[claim_id] = replace(decision, seconds=ended - started), drawings
        started = ended
    return done
