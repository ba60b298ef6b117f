"""The values of formulas for the search, which may hold more than the kernel evaluates by itself.

An integral or an infinite sum gets a plan, and so a proved enclosure. The value of a function that the kernel lacks is
looked up in SymPy, or else estimated.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import mpmath
import sympy as sp
from flint import acb, arb, ctx, fmpq

from vptcheck.kernel.context import Undecided
from vptcheck.kernel.counting import SEQUENCES
from vptcheck.kernel.evaluation import Evaluation, evaluate
from vptcheck.kernel.integrals import Plan
from vptcheck.kernel.tree import Formula, call, needs_a_plan, number
from vptcheck.kernel.values import Value, is_real, is_series, is_whole
from vptcheck.numerics.exact import midpoint
from vptcheck.search.plans import Planned, planned
from vptcheck.translation.floats import as_written
from vptcheck.translation.from_sympy import Foreign, from_sympy, name_of
from vptcheck.translation.to_sympy import rational

_LARGEST_EXACT_ARGUMENT = 2000  # SymPy would compute a Bernoulli number of any size
_INDEX = sp.Dummy()
_MOST_DIGITS = 1200
_SAFETY = 1000
_CALLS_FOR_A_BIT = 150  # of an integrand on one piece, so that one hard point does not use up a claim's time


@lru_cache(maxsize=32)
def _mpmath_with(digits: int) -> Any:
    """Return a context of mpmath with so many digits. Making one takes longer than most values do."""
    mp = mpmath.MPContext()
    mp.dps = digits
    return mp


@lru_cache(maxsize=1 << 10)  # a search asks for a side and for the gap between both at the same point
def _parts_by_sympy(constant: Any, digits: int) -> tuple[Any, ...]:
    """Return SymPy's real and imaginary part of a number, or NaN if it finds none."""
    try:
        return tuple(constant.evalf(digits).as_real_imag())
    except Exception:  # SymPy gives up in many ways
        return (sp.nan,)


def by_evalf(constant: Any) -> Value:
    """Return a ball around SymPy's value of a number. Its radius is only an estimate, from two precisions.

    Of a zero only the size is known, since evalf may have cancelled.
    """
    if constant.has(sp.Integral, sp.Sum, sp.Product):
        raise Undecided("SymPy's value of an integral or a sum may be wrong in every digit")
    digits = min(ctx.prec * 3 // 10, _MOST_DIGITS)
    mp = _mpmath_with(2 * digits)

    def at(precision: int) -> Any:
        parts = _parts_by_sympy(constant, precision)
        if not all(part.is_Float or part is sp.S.Zero for part in parts):
            raise Undecided(f"{type(constant).__name__} has no finite value here")
        return mp.mpc(*(mp.make_mpf(part._mpf_) if part else 0 for part in parts))

    rough, fine = at(digits), at(digits + digits // 2)
    error = _SAFETY * abs(fine - rough) + (abs(fine) or 1) * mp.mpf(10) ** -digits
    radius = arb(0, _exactly(error).upper())
    real = _exactly(fine.real) + radius
    return acb(real, _exactly(fine.imag) + radius) if fine.imag else real


def _exactly(value: Any) -> arb:
    return arb(value.man * (-1 if value < 0 else 1)) * arb(2) ** int(value.exp) if value else arb()


@lru_cache(maxsize=1 << 10)
def _planned_once(part: Formula, bits: int) -> Planned | Undecided:
    """Return the enclosure of an integral or a sum, or the reason why it has none. Either is remembered."""
    try:
        return planned(part, bits, _CALLS_FOR_A_BIT * bits)
    except Undecided as error:
        return error.with_traceback(None)


def _as_formula(value: Value) -> Formula:
    """Return a formula for the value of a parameter. A ball becomes a rounded number."""
    if isinstance(value, fmpq):
        return number(value)
    if is_series(value):
        raise Undecided("an integral or a sum can be evaluated only at points")
    if not is_real(value):
        return _as_formula(value.real) + _as_formula(value.imag) * call("ImaginaryUnit")
    return (
        number(midpoint(value))
        if value.is_exact()
        else Formula("rounded", data=(midpoint(value), midpoint(value.rad())))
    )


def substituted(expression: Any, point: Any) -> Any:
    """Return the expression with all these values put in at once."""
    if expression.has(sp.Sum, sp.Product, sp.Integral, sp.Derivative, sp.Subs, sp.Limit):
        return _with_bound_variables_spared(expression, tuple(point.items()))
    return expression.xreplace(point)


@lru_cache(maxsize=1 << 6)  # `subs` is slow, and a point is tried at several precisions
def _with_bound_variables_spared(expression: Any, point: tuple[tuple[Any, Any], ...]) -> Any:
    return expression.subs(dict(point), simultaneous=True)


class Estimation(Evaluation):
    """The values of formulas at one point, with integrals, infinite sums and foreign parts too.

    Attributes:
        estimated: the names of the functions whose values were only estimated.
        looked_up: the names of those whose exact values came from SymPy.
        plans: the plan of each integral and each infinite sum that was enclosed.
    """

    def __init__(self, point: Mapping[str, Value]) -> None:
        super().__init__(point)
        self.estimated: set[str] = set()
        self.looked_up: set[str] = set()
        self.plans: dict[Formula, Plan] = {}

    def moved_to(self, point: Mapping[str, Value]) -> "Estimation":
        moved = Estimation(point)
        moved.estimated, moved.looked_up, moved.plans = self.estimated, self.looked_up, self.plans
        return moved

    def _value(self, formula: Formula) -> Value:
        operation, arguments = formula.operation, formula.arguments
        if needs_a_plan(formula):
            return self._by_a_plan(formula)
        if operation == "foreign":
            return self._foreign(formula.data, list(map(self, arguments)))
        if operation in SEQUENCES and not (is_whole(index := self(arguments[0])) and index >= SEQUENCES[operation][0]):
            self.estimated.add(operation)
            return by_evalf(self._at(Foreign(getattr(sp, operation)(_INDEX), (_INDEX,), as_written), [index]))
        return super()._value(formula)

    def _by_a_plan(self, formula: Formula) -> Value:
        part = formula.at({name: _as_formula(self.point[name]) for name in formula.variables})
        body, *limits = part.arguments
        if foreign := [node for node in body.nodes() if node.operation == "foreign"]:
            body = body.replaced({node: self._with_its_parameters(node) for node in foreign})
            part = Formula(part.operation, (body, *limits), part.data)
        found = _planned_once(part, ctx.prec)
        if isinstance(found, Undecided):
            raise found.with_traceback(None)
        self.plans[part] = found.plan
        return found.value

    def _with_its_parameters(self, node: Formula) -> Formula:
        """Return what SymPy makes of a foreign part of an integrand, once its parameters have their values.

        Hermite's polynomial of a given degree, for example, is then one that the kernel knows.
        """
        given = dict(zip(node.data.variables, node.arguments, strict=True))
        fixed = tuple(each for each, argument in given.items() if not argument.variables)
        expression = self._at(node.data._replace(variables=fixed), [evaluate(given[each]) for each in fixed])
        self.looked_up.add(str(node.data))
        return from_sympy(expression, node.data.floats).at({name_of(each): value for each, value in given.items()})

    def _foreign(self, foreign: Foreign, arguments: list[Value]) -> Value:
        constant = self._at(foreign, arguments)
        formula = from_sympy(constant, foreign.floats)
        if arguments and not (formula.operation == "foreign" and formula.data.expression == constant):
            self.looked_up.add(str(foreign))
            return self.moved_to({})(formula)
        self.estimated.add(str(foreign))
        return by_evalf(constant)

    def _at(self, foreign: Foreign, arguments: list[Value]) -> Any:
        """Return the SymPy expression at these values of its variables."""
        given = {each: self._as_sympy(foreign, value) for each, value in zip(foreign.variables, arguments, strict=True)}
        if any(value.is_Integer and abs(value) > _LARGEST_EXACT_ARGUMENT for value in given.values()):
            raise Undecided(f"an argument of {foreign} is too large")
        try:
            return substituted(foreign.expression, given)
        except Exception as error:  # SymPy gives up in many ways
            raise Undecided(f"{foreign} cannot be evaluated here: {error}") from None

    def _as_sympy(self, foreign: Foreign, value: Value) -> Any:
        if isinstance(value, fmpq):
            return rational(value)
        if is_series(value) or not (value.is_exact() or value.rel_accuracy_bits() > ctx.prec // 2):
            raise Undecided(f"{foreign} can be evaluated only at points")
        if not value.is_exact():
            self.estimated.add(str(foreign))
        real = rational(midpoint(value.real))
        return real if is_real(value) else real + sp.I * rational(midpoint(value.imag))
