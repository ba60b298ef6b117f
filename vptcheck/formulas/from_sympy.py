"""SymPy's expressions as formulas. What the evaluator lacks becomes a foreign node, which is estimated at points."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import fmpq

from vptcheck.formulas import estimates, tree
from vptcheck.formulas.evaluation import CONSTANTS, Evaluation
from vptcheck.formulas.functions import FUNCTIONS
from vptcheck.formulas.piecewise import PIECEWISE
from vptcheck.formulas.tree import Formula, call
from vptcheck.formulas.values import Value, is_real, is_series
from vptcheck.numerics.exact import midpoint, to_rational
from vptcheck.numerics.precision import Undecided

FloatReading = Callable[[Any], Formula]

_HALF = sp.S.Half
_WITH_AN_ORDER = {"polygamma", "uppergamma", "lowergamma", "polylog", "expint", *(f"bessel{kind}" for kind in "jyik")}
_LARGEST_EXACT_ARGUMENT = 2000  # SymPy would compute a Bernoulli number of any size

IN_OTHER_FUNCTIONS: dict[tuple[str, int], Callable[..., Any]] = {
    ("GoldenRatio", 0): lambda: (1 + sp.sqrt(5)) / 2,
    ("cot", 1): lambda x: sp.cos(x) / sp.sin(x),
    ("sec", 1): lambda x: 1 / sp.cos(x),
    ("csc", 1): lambda x: 1 / sp.sin(x),
    ("coth", 1): lambda x: 1 / sp.tanh(x),
    ("sech", 1): lambda x: 1 / sp.cosh(x),
    ("csch", 1): lambda x: 1 / sp.sinh(x),
    ("acot", 1): lambda x: sp.atan(1 / x),
    ("asec", 1): lambda x: sp.acos(1 / x),
    ("acsc", 1): lambda x: sp.asin(1 / x),
    ("acoth", 1): lambda x: sp.atanh(1 / x),
    ("asech", 1): lambda x: sp.acosh(1 / x),
    ("acsch", 1): lambda x: sp.asinh(1 / x),
    ("log", 2): lambda x, base: sp.log(x) / sp.log(base),
    ("frac", 1): lambda x: x - sp.floor(x),
    ("Mod", 2): lambda x, y: x - y * sp.floor(x / y),
    ("factorial", 1): lambda x: sp.gamma(x + 1),
    ("binomial", 2): lambda n, k: sp.gamma(n + 1) / (sp.gamma(k + 1) * sp.gamma(n - k + 1)),
    ("RisingFactorial", 2): lambda x, k: sp.gamma(x + k) / sp.gamma(x),
    ("FallingFactorial", 2): lambda x, k: sp.gamma(x + 1) / sp.gamma(x - k + 1),
    ("beta", 2): lambda x, y: sp.gamma(x) * sp.gamma(y) / sp.gamma(x + y),
    ("harmonic", 1): lambda n: sp.polygamma(0, n + 1) + sp.EulerGamma,
    ("digamma", 1): lambda x: sp.polygamma(0, x),
    ("trigamma", 1): lambda x: sp.polygamma(1, x),
    ("li", 1): lambda x: sp.Ei(sp.log(x)),
    ("hankel1", 2): lambda order, x: sp.besselj(order, x) + sp.I * sp.bessely(order, x),
    ("hankel2", 2): lambda order, x: sp.besselj(order, x) - sp.I * sp.bessely(order, x),
    ("elliptic_k", 1): lambda m: sp.pi / 2 * sp.hyper((_HALF, _HALF), (1,), m),
    ("elliptic_e", 1): lambda m: sp.pi / 2 * sp.hyper((-_HALF, _HALF), (1,), m),
    ("legendre", 2): lambda n, x: sp.hyper((-n, n + 1), (1,), (1 - x) / 2),
    ("chebyshevt", 2): lambda n, x: sp.hyper((-n, n), (_HALF,), (1 - x) / 2),
    ("laguerre", 2): lambda n, x: sp.hyper((-n,), (1,), x),
}
"""By the name and the number of arguments."""


def shortest_decimal(value: Any) -> Decimal:
    """Return the decimal that a Float stands for."""
    return Decimal(repr(float(value)) if value._prec == 53 and 1e-300 < abs(value) < 1e300 else str(value))


def as_its_decimal(value: Any) -> Formula:
    return tree.number(to_rational(str(shortest_decimal(value)), 100_000))


def name_of(variable: Any) -> str:
    """Return the name under which a point gives the value of a symbol."""
    return f"{variable.name} {variable.dummy_index}" if isinstance(variable, sp.Dummy) else str(variable.name)


def rational(value: fmpq) -> Any:
    return sp.Rational(int(value.p), int(value.q))


def substituted(expression: Any, point: Any) -> Any:
    """Return the expression with all these values put in at once. `subs` is slow, but it spares bound variables."""
    if expression.has(sp.Sum, sp.Product, sp.Integral, sp.Derivative, sp.Subs, sp.Limit):
        return expression.subs(point, simultaneous=True)
    return expression.xreplace(point)


def from_sympy(expression: Any, floats: FloatReading = as_its_decimal) -> Formula:
    """Return the formula of an expression. `floats` says what a Float in it stands for.

    >>> from_sympy(sp.exp(sp.Symbol("x"))).operation
    'exp'
    """
    known: dict[Any, Formula] = {}

    def convert(part: Any) -> Formula:
        if part not in known:
            known[part] = _node(part, convert, floats)
        return known[part]

    return convert(expression)


def _node(part: Any, convert: Callable[[Any], Formula], floats: FloatReading) -> Formula:
    """Convert the top operation of a SymPy expression. `convert` converts its arguments."""
    name, arguments = type(part).__name__, part.args

    # Numbers and symbols.
    if part.is_Rational:
        return tree.number(fmpq(int(part.p), int(part.q)))
    if part.is_Float:
        return floats(part)
    if isinstance(part, sp.Symbol):
        return tree.symbol(name_of(part))
    if part in (sp.nan, sp.zoo, sp.oo, -sp.oo):
        return Formula("undefined")
    if not str(type(part).__module__).startswith("sympy."):  # a user's own function may have any name
        return _foreign(part, floats)

    # Functions that the evaluator has under another name, or with its arguments in another order.
    if part.is_Pow and isinstance(part.base, sp.gamma | sp.factorial) and part.exp.is_Integer and part.exp < 0:
        inner = convert(part.base.args[0] + int(isinstance(part.base, sp.factorial)))
        return call("Pow", call("rgamma", inner), tree.number(int(-part.exp)))  # which is 0 at the poles
    if (name, len(arguments)) in IN_OTHER_FUNCTIONS:
        stand_ins = [sp.Dummy() for _ in arguments]
        rewritten = from_sympy(IN_OTHER_FUNCTIONS[name, len(arguments)](*stand_ins))
        return _substituted(rewritten, dict(zip(map(name_of, stand_ins), map(convert, arguments), strict=True)))
    if name == "hyper" and len(part.ap) <= len(part.bq) + 1:
        return call(name, convert(part.argument), tree.number(len(part.ap)), *map(convert, (*part.ap, *part.bq)))
    if name in _WITH_AN_ORDER or (name == "zeta" and len(arguments) == 2):
        return call("hurwitz" if name == "zeta" else name, *map(convert, reversed(arguments)))

    # Operations that carry over as they are.
    is_plain = (name in FUNCTIONS and len(arguments) == 1) or (name == "KroneckerDelta" and len(arguments) == 2)
    if is_plain or name in (
        "Add",
        "Mul",
        "Pow",
        "And",
        "Or",
        "Not",
        *CONSTANTS,
        *PIECEWISE.keys() - {"KroneckerDelta"},
    ):
        return call(name, *map(convert, arguments))
    if part.is_Relational:
        return call(part.rel_op, *map(convert, arguments))
    if name in ("BooleanTrue", "BooleanFalse"):
        return tree.number(int(bool(part)))
    if name == "Piecewise":
        return call(name, *(convert(each) for pair in arguments for each in pair))

    # A finite sum or product is enclosed. Anything else can only be estimated.
    if name in ("Sum", "Product") and not any(sp.Tuple(*limit).has(sp.oo, -sp.oo) for limit in part.limits):
        formula = convert(part.function)
        for index, first, last in part.limits:
            formula = Formula(name, (formula, convert(first), convert(last)), name_of(index))
        return formula
    return _foreign(part, floats)


def _substituted(formula: Formula, replacements: dict[str, Formula]) -> Formula:
    if formula.operation == "symbol":
        return replacements[formula.data]
    return formula._replace(arguments=tuple(_substituted(each, replacements) for each in formula.arguments))


def _foreign(part: Any, floats: FloatReading) -> Formula:
    variables = tuple(sorted((each for each in part.free_symbols if isinstance(each, sp.Symbol)), key=name_of))
    return Formula(
        "foreign", tuple(tree.symbol(name_of(each)) for each in variables), _Foreign(part, variables, floats)
    )


def lacking(formula: Formula) -> list[str]:
    """Return the names of the functions in a formula that have no enclosure."""
    return sorted({node.data.name for node in formula.nodes() if node.operation == "foreign"})


@dataclass(frozen=True)
class _Foreign:
    """At a point, SymPy may know it exactly, as it knows a Fibonacci number. Otherwise it is estimated."""

    expression: Any
    variables: tuple[Any, ...]
    floats: FloatReading

    @property
    def name(self) -> str:
        return type(self.expression).__name__

    def __call__(self, evaluation: Evaluation) -> Value:
        point = {variable: evaluation.point[name_of(variable)] for variable in self.variables}
        if isinstance(self.expression, sp.Integral | sp.Sum | sp.Product):
            evaluation.estimated.add(self.name)
            for value in point.values():
                self._as_sympy(value, evaluation)
            return estimates.with_limits(self.expression, evaluation, _cached(self.floats))
        given = {variable: self._as_sympy(value, evaluation) for variable, value in point.items()}
        try:
            if any(value.is_Integer and abs(value) > _LARGEST_EXACT_ARGUMENT for value in given.values()):
                raise OverflowError
            number = substituted(self.expression, given)
        except Exception:  # SymPy gives up in many ways
            raise Undecided(f"{self.name} cannot be evaluated here") from None
        formula = from_sympy(number, self.floats)
        if given and not (formula.operation == "foreign" and formula.data.expression == number):
            return Evaluation({}, evaluation.estimated)(formula)
        evaluation.estimated.add(self.name)
        return estimates.by_evalf(number)

    def _as_sympy(self, value: Value, evaluation: Evaluation) -> Any:
        if isinstance(value, fmpq):
            return rational(value)
        if is_series(value) or not estimates.is_a_point(value):
            raise Undecided(f"{self.name} can be evaluated only at points")
        if not value.is_exact():
            evaluation.estimated.add(self.name)
        real = rational(midpoint(value.real))
        return real if is_real(value) else real + sp.I * rational(midpoint(value.imag))


def _cached(floats: FloatReading) -> Callable[[Any], Formula]:
    return lambda expression: _converted(expression, floats)


@lru_cache(maxsize=256)
def _converted(expression: Any, floats: FloatReading) -> Formula:
    return from_sympy(expression, floats)
