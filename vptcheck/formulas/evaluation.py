"""The one evaluator: a formula and values of its variables in, an enclosure out.

It works at flint's current precision, and raises Undecided wherever it cannot enclose: at or near a pole, and for a
series also at a branch cut or a kink. So what it returns is finite, and holds the value at every point of the balls.
"""

from collections.abc import Callable, Mapping
from functools import reduce

from flint import acb, acb_series, arb, arb_series, fmpq

from vptcheck.formulas import values
from vptcheck.formulas.functions import FUNCTIONS, apply, power
from vptcheck.formulas.piecewise import PIECEWISE, RELATIONS, holds
from vptcheck.formulas.tree import Formula
from vptcheck.formulas.values import Value, is_series, is_whole
from vptcheck.numerics.precision import Undecided, flint_context

MOST_TERMS = 5000
"""Of a finite sum or product."""

CONSTANTS: dict[str, Callable[[], Value]] = {
    "Pi": arb.pi,
    "Exp1": arb.const_e,
    "EulerGamma": arb.const_euler,
    "Catalan": arb.const_catalan,
    "ImaginaryUnit": lambda: acb(0, 1),
}


class Evaluation:
    """The values of formulas at one point. A part that several formulas share is computed once.

    Attributes:
        estimated: the names of the functions that were only estimated. While it is empty, every value is proved.
        parts: the value of each node so far, beside the node, by its identity.
    """

    def __init__(self, point: Mapping[str, Value], estimated: set[str] | None = None) -> None:
        self.point = point
        self.estimated = set() if estimated is None else estimated
        self.parts: dict[int, tuple[Formula, Value]] = {}

    def __call__(self, formula: Formula) -> Value:
        if (known := self.parts.get(id(formula))) is None:
            known = self.parts[id(formula)] = formula, self._value(formula)
        return known[1]

    def _value(self, formula: Formula) -> Value:
        """Evaluate the top operation of a formula."""
        operation, arguments, data = formula
        match operation:
            case "number":
                return data
            case "symbol":
                return self.point[data]
            case "Add":
                return reduce(values.add, map(self, arguments))
            case "Mul":
                return reduce(values.multiply, map(self, arguments))
            case "Pow":
                return power(*map(self, arguments))
            case _ if operation in FUNCTIONS:
                return apply(operation, list(map(self, arguments)))
            case _ if operation in PIECEWISE:
                return PIECEWISE[operation](*map(self, arguments))
            case _ if operation in CONSTANTS:
                return CONSTANTS[operation]()
            case _ if operation in RELATIONS:
                return holds(operation, *map(self, arguments))
            case "rounded":
                return arb(*data)
            case "And" | "Or":
                return (all if operation == "And" else any)(map(self, arguments))
            case "Not":
                return not self(arguments[0])
            case "Piecewise":  # a piece that does not apply need not be defined
                for piece, condition in zip(arguments[::2], arguments[1::2], strict=True):
                    if self(condition):
                        return self(piece)
            case "Sum" | "Product":
                return self._finite_sum(formula)
            case "foreign":
                return data(self)
        raise Undecided("the formula is not defined here")

    def _finite_sum(self, formula: Formula) -> Value:
        """Enclose a finite sum.

        As in SymPy, a sum whose limits are reversed is minus that over the numbers between them.
        """
        term, *limits = formula.arguments
        first, last = map(self, limits)
        if not (is_whole(first) and is_whole(last) and abs(last - first) < MOST_TERMS):
            raise Undecided("a sum has limits that are not whole, or too many terms")
        is_reversed = last < first
        indices = range(int(last) + 1, int(first)) if is_reversed else range(int(first), int(last) + 1)
        terms = (Evaluation({**self.point, formula.data: fmpq(k)}, self.estimated)(term) for k in indices)
        if formula.operation == "Sum":
            total = reduce(values.add, terms, fmpq())
            return -total if is_reversed else total
        return power(reduce(values.multiply, terms, fmpq(1)), fmpq(-1 if is_reversed else 1))


def evaluate(formula: Formula, point: Mapping[str, Value] | None = None) -> Value:
    """Return a proved enclosure of the formula, or its exact value.

    >>> from vptcheck.formulas.tree import call, number, symbol
    >>> evaluate(call("Pow", symbol("x"), number(2)), {"x": fmpq(1, 3)})
    1/9
    """
    evaluation = Evaluation(point or {})
    value = evaluation(formula)
    if evaluation.estimated:
        raise Undecided(f"{', '.join(sorted(evaluation.estimated))} cannot be enclosed")
    return value


def taylor(formula: Formula, point: Mapping[str, Value], direction: Mapping[str, Value], length: int) -> list[Value]:
    """Return the first `length` Taylor coefficients in a real s of the formula at point + s · direction.

    Each holds that coefficient at every point of the balls, and the formula is proved to be analytic in s there.

    >>> from vptcheck.formulas.tree import call, symbol
    >>> [float(term) for term in taylor(call("exp", symbol("x")), {"x": fmpq(0)}, {"x": fmpq(2)}, 3)]
    [1.0, 2.0, 2.0]
    """
    with flint_context(cap=max(2, length)):
        moving = {}
        for name, slope in direction.items():
            start, slope = map(values.ball, values.alike(point[name], slope))
            moving[name] = (arb_series if values.is_real(start) else acb_series)([start, slope])
        found = evaluate(formula, {**point, **moving})
    terms = values.finite(found).coeffs() if is_series(found) else [values.ball(found)]
    zero = arb() if values.is_real(found) else acb()
    return [*terms, *[zero] * length][:length]
