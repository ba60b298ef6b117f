"""First passage to the absorbing ends: the chance of each, the mean times, and the distribution of times."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cmp_to_key

from flint import acb, arb

from vptcheck.core.errors import InputError, NoResultError
from vptcheck.dynamics.model.ends import Kind, UnknownEnd
from vptcheck.dynamics.model.place import Place
from vptcheck.dynamics.model.problem import Problem
from vptcheck.dynamics.proved import fluxes
from vptcheck.dynamics.proved.exits import Exits, Mean, exits
from vptcheck.dynamics.proved.layout import TooHard
from vptcheck.dynamics.results.passage import Passage, PassageTime
from vptcheck.kernel.context import quadrature
from vptcheck.numerics.ball import Ball
from vptcheck.numerics.exact import midpoint
from vptcheck.numerics.precision import Undecided, flint_context

_MOST_EVALUATIONS = 5000  # of the drift, for the time without noise


def distribution(
    problem: Problem, starts: Sequence[Place], times: Sequence[Fraction], digits: int
) -> list[tuple[PassageTime, ...]]:
    """Return the state at each time, for each start. The starts are sorted from left to right."""
    at_first = [Ball(10 ** (digits - 1), 1 - digits), *[Ball(0, 0)] * 4]
    return [
        tuple(PassageTime(float(t), *(found[t] if t else at_first)) for t in times)
        for found in fluxes.distribution(problem, starts, [t for t in times if t], digits)
    ]


def _time_without_noise(problem: Problem, goal: Place) -> arb:
    """Return ∫dx/K from the start to the goal. It is not finite if the drift may vanish on the way."""

    def slowness(x: acb, _: bool) -> acb:
        radius = midpoint((x.real.rad() + x.imag.abs_upper()).upper())
        try:
            return 1 / problem.drift.on_disc(midpoint(x.real), radius)
        except Undecided:
            return acb("nan")

    with flint_context(prec=128):
        ends = arb(problem.start.value), arb(goal.value)
        return quadrature(slowness, *ends, rel_tol=1e-9, abs_tol=0, eval_limit=_MOST_EVALUATIONS).real


def _deterministic_time(problem: Problem) -> str:
    """Return a sentence on where the drift alone leads, or nothing if that is not to an absorbing end."""
    for end in problem.ends:
        if end.absorbs and end.place:
            time = _time_without_noise(problem, end.place)
            if time > 0 and time.rel_accuracy_bits() > 20:
                return f". Without noise the process reaches {end.text} at t ≈ {float(time):.6g}"
    return ""


def _note(cause: object) -> str:
    return f"A value is missing, because {cause}."


def _with_exits(model: Problem, times: tuple[PassageTime, ...], found: Exits) -> Passage:
    def known(mean: Mean) -> Ball | float | None:
        return None if isinstance(mean, str) else mean

    causes = dict.fromkeys(mean for mean in (found.mean_time, *found.mean_times) if isinstance(mean, str))
    return Passage(
        model=model,
        chance_left=found.chances[0],
        chance_right=found.chances[1],
        mean_time=known(found.mean_time),
        mean_time_left=known(found.mean_times[0]),
        mean_time_right=known(found.mean_times[1]),
        times=times,
        notes=tuple(map(_note, causes)),
    )


def _without_exits(model: Problem, times: tuple[PassageTime, ...], cause: NoResultError) -> Passage:
    """Return a passage whose chances are not proved, but for that of an end which is known not to absorb."""
    ends = model.ends
    is_known = all(end.kind is not Kind.UNKNOWN for end in ends)
    left, right = (Ball(0, 0) if is_known and not end.absorbs else None for end in ends)
    return Passage(model=model, chance_left=left, chance_right=right, times=times, notes=(_note(cause),))


def _from_each(problem: Problem, starts: Sequence[Place], times: Sequence[Fraction], digits: int) -> list[Passage]:
    """Return the passage from each start. With times to show, a failure of the chances is only a note."""
    states = distribution(problem, starts, times, digits)
    models = [replace(problem, start=start) for start in starts]
    try:
        return list(map(_with_exits, models, states, exits(problem, starts, digits)))
    except NoResultError as error:
        if not times and isinstance(error, TooHard | UnknownEnd):
            raise
        return [_without_exits(model, each, error) for model, each in zip(models, states, strict=True)]


def solve(problem: Problem, starts: Sequence[Place], times: Sequence[Fraction], digits: int) -> Passage:
    """Return the passage from the first start, which also holds those from the others."""
    unknown = [end for end in problem.ends if end.kind is Kind.UNKNOWN]
    if not any(end.absorbs for end in problem.ends):
        for end in unknown:
            end.require_known()
        raise InputError(
            f"a passage needs an absorbing end, but {problem.ends_in_words}; give --between, such as -inf,1"
        )
    ordered = sorted(dict.fromkeys(starts), key=cmp_to_key(Place.compared_to))
    for outermost in (ordered[0], ordered[-1]):
        problem.require_to_start_at(outermost)
    try:
        found = dict(zip(ordered, _from_each(problem, ordered, times, digits), strict=True))
    except NoResultError as error:
        if unknown:  # the process may have got there by the last time
            raise UnknownEnd.at(unknown[0]) from error
        if isinstance(error, TooHard):
            raise TooHard(f"{error}{_deterministic_time(problem)}") from None
        raise
    first, *others = (found[start] for start in starts)
    return replace(first, others=tuple(others))
