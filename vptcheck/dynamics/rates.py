"""The relaxation rates of a diffusion, and the mean time between two points."""

import math
from dataclasses import replace

from vptcheck.core.errors import InputError, NoResultError
from vptcheck.core.progress import track
from vptcheck.dynamics import choose
from vptcheck.dynamics.model.ends import Kind
from vptcheck.dynamics.model.place import Place
from vptcheck.dynamics.model.problem import Problem
from vptcheck.dynamics.proved.exits import exits
from vptcheck.dynamics.proved.rates import slowest_rates
from vptcheck.dynamics.results.rates import Rates
from vptcheck.dynamics.spectrum.escape import Escape
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.exact import bounded_integer, to_rational

Trip = tuple[Place, Place]

_DIGITS_FOR_KRAMERS = 12


def _of_a_polynomial(escape: Escape, result: Rates, count: int, digits: int) -> Rates:
    kramers = escape.kramers if escape.is_double_well else None
    found = []
    for number in track(range(1, count + 1), "rates"):
        if kramers and number == 1:
            rate, finer = escape.roundings_of_a_rate(1, [digits, max(digits, _DIGITS_FOR_KRAMERS)])
            result = replace(result, kramers=kramers, kramers_error=escape.kramers_error(finer))
        else:
            rate = escape.rate(number, digits)
        found.append(rate)
    return replace(result, rates=tuple(found))


def _mean_time_by_cells(problem: Problem, start: Place, goal: Place, digits: int) -> Ball | float:
    """Return the mean time from one point to another, where the goal absorbs and the end behind the start stays."""
    side = int(goal.compared_to(start) > 0)
    if side:
        problem = replace(problem, places=(problem.places[0], goal), walls=(problem.walls[0], Kind.ABSORBING))
    else:
        problem = replace(problem, places=(goal, problem.places[1]), walls=(Kind.ABSORBING, problem.walls[1]))
    problem.ends[side].require_known()
    if problem.ends[1 - side].absorbs or not problem.ends[side].absorbs:  # the goal may never be reached
        return math.inf
    problem.require_to_start_at(start)
    (found,) = exits(problem, [start], digits)
    if isinstance(found.mean_time, str):
        raise NoResultError(f"the mean time is not proved, because {found.mean_time}")
    assert found.mean_time is not None
    return found.mean_time


def _mean_time(problem: Problem, escape: Escape | None, trip: Trip, digits: int) -> Ball | float:
    start, goal = trip
    if not goal.compared_to(start):
        return Ball(0, 0)
    if escape and not (start.constant or goal.constant):
        return escape.passage_time(to_rational(start.near), to_rational(goal.near), digits)
    return _mean_time_by_cells(problem, start, goal, digits)


def solve(problem: Problem, count: int, digits: int, trip: Trip | None) -> Rates:
    """Return the slowest rates, and the mean time of a trip. With a trip, a lack of rates is only a note."""
    solver = choose.rate_solver(problem)
    bounded_integer(digits, "digits", 1, solver.most_digits)
    if trip and any(1 in problem.side_of(x) for x in trip):
        raise InputError("--from and --to must lie inside the range of --between")
    escape = Escape(problem.polynomial, problem.exact_D) if solver.name == "levels" else None
    if escape and trip:
        escape.require_passable(*(to_rational(x.near) for x in trip))
    if escape:
        escape.require_within_limits()

    noise = problem.constant_noise or problem.noise_text
    result = Rates(model=problem, drift=problem.drift, D=noise, rates=(), solver=solver.name, reason=solver.reason)
    try:
        if escape:
            result = _of_a_polynomial(escape, result, count, digits)
        else:
            result = replace(result, rates=slowest_rates(problem, count, digits))
    except NoResultError as error:
        if not trip:
            raise
        result = replace(result, notes=(f"There are no rates, because {error}.",))
    if not trip:
        return result
    return replace(result, passage=(trip[0].near, trip[1].near), passage_time=_mean_time(problem, escape, trip, digits))
