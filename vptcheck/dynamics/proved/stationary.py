"""The stationary density m/∫m of any diffusion, from the cells at z = 0."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import acb, arb, arb_poly, fmpq

from vptcheck.core.errors import InputError
from vptcheck.dynamics.model.problem import Problem
from vptcheck.dynamics.model.tails import SCALE, SPEED, Weight
from vptcheck.dynamics.proved.field import Field, NoMoment, Piece, Piecewise, Remainder
from vptcheck.dynamics.proved.laws import require_equal
from vptcheck.dynamics.proved.layout import Demand, Effort, Planner
from vptcheck.dynamics.proved.steady import AT_ZERO, NoTailBound, Side, side_of
from vptcheck.kernel.context import quadrature
from vptcheck.kernel.evaluation import evaluate, taylor
from vptcheck.numerics.precision import Undecided, flint_context


@dataclass(frozen=True, eq=False)
class Stationary(Piecewise):
    """The stationary density. `cuts` are the edges beyond which only the tail's bounds are known."""

    cuts: Sequence[fmpq]

    def density(self, x: fmpq) -> arb:
        if self.index_of(x) is not None:
            return super().density(x)
        problem, edge = self.problem, self.edges[x > self.edges[1]]
        slope = problem.drift.formula / problem.noise.formula

        def integrand(point: acb, must_be_analytic: bool) -> acb:
            try:
                if must_be_analytic:
                    return acb(taylor(slope, {"x": point}, {"x": fmpq(1)}, 2)[0])
                return acb(evaluate(slope, {"x": point}))
            except Undecided:
                return acb("nan")

        rise = quadrature(integrand, arb(edge), arb(x)).real
        return super().density(edge) * rise.exp() * problem.noise.exactly(edge) / problem.noise.exactly(x)

    def moment_of(self, remainder: Remainder, power: int) -> arb:
        end, edge, _ = remainder
        if edge not in self.cuts:
            return super().moment_of(remainder, power)
        tail = self.problem.tail(end)
        origin = arb(tail.origin.value)
        offset, total = edge - origin, arb()
        for k, factor in enumerate((arb_poly([origin, offset]) ** power).coeffs()):
            if (share := tail.share(Weight(speed=1, distance=k), edge)) is None:
                raise Undecided("the tail of a moment is not bounded")
            total += factor * share
        return total * abs(offset) * self.density(edge)


def _require_a_stationary_density(problem: Problem, moment: int) -> None:
    for end in problem.ends:
        end.require_known()
        if end.absorbs:
            raise InputError(f"there is no stationary density, since the end {end.text} absorbs")
    for end in (end for end in problem.ends if not end.can_be_left):
        tail = problem.tail(end)
        if tail.converges(SPEED) is False or tail.converges(SCALE):
            raise InputError(f"there is no stationary density: the drift is not confining towards {end.text}")
    for end in (end for end in problem.ends if moment and not end.place):
        converges = problem.tail(end).converges(Weight(speed=1, distance=moment))
        if not converges:
            verdict = "is infinite" if converges is False else "may be infinite"
            raise NoMoment(f"the moment <x^{moment}> {verdict}: the density falls too slowly towards {end.text}")


def _at_the_origin(side: Side) -> arb:
    """Return ∫m over one side, from the equation in its cells."""
    if side.total:
        raise NoTailBound(str(side.total))
    return sum((cell.first_order.speed for cell in side.ray.cells), side.state.mass / side.state.value)


def solve(problem: Problem, times: Sequence[None], nats: float, demand: Demand) -> Iterator[Field]:
    """Yield the stationary density, after checking that its pieces have the mass 1."""
    problem, effort = replace(problem, width=Fraction(0)), Effort.of(nats)
    _require_a_stationary_density(problem, demand.moment)
    with flint_context(prec=effort.bits):
        planner = Planner(problem, effort, AT_ZERO, length=1, demand=demand)
        left, right = sides = [side_of(planner, end) for end in problem.ends]
        factor = 1 / sum(map(_at_the_origin, sides))
        cells = [*reversed(left.ray.cells), *right.ray.cells]
        pieces = [Piece(cell.span.start, cell.span.step, arb_poly([factor]), cell.speed()) for cell in cells]
        layouts = [side.ray.layout for side in sides]
        remainders = [
            Remainder(layout.end, layout.edge, factor * side.state.mass / side.state.value)
            for side, layout in zip(sides, layouts, strict=True)
            if layout.ending or layout.is_cut
        ]
        field = Stationary(problem, effort.bits, pieces, remainders, [each.edge for each in layouts if each.is_cut])
        require_equal(field.mass(), 1, "the stationary density must have the mass 1")
    return (field for _ in times)
