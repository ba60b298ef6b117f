"""The value of an expression: one coefficient, or a whole printed series."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import accumulate
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq

from vptcheck.core.errors import quoted
from vptcheck.numerics.exact import to_rational
from vptcheck.numerics.precision import Undecided, flint_context
from vptcheck.reading import arithmetic, grammar, numbers
from vptcheck.reading.arithmetic import Operand
from vptcheck.reading.numbers import Written
from vptcheck.reading.text import MAX_TERMS

MAX_TOKENS = 200_000
_MOST_WORK = 10**8  # bits of all intermediate results; a few seconds
_BALL_WORK = 2  # what a ball costs for each bit of precision
_PRECISIONS = (256, 2048, 16384)  # a first value has to survive this much cancellation
_GOOD_BITS = 100
_ONE = Operand(fmpq(1))
_NOT_EXPANDED = "has a complex number that is not of the form a + b i; expand it first"
_IMAGINARY_UNIT = re.compile(r"(?<![A-Za-z_\\])[ijI](?![A-Za-z_])")
_TERM_SIGN = re.compile(r"(?<![\d.][eEdD])(?<=[^ ^*/+-]) *+([-+])(?![-/])")
_TIMES_THE_UNIT = re.compile(
    r"(?P<sign>[-+]?) *+(?:(?P<before>[^ijI]*?(?:pi[^ijI]*?)*?)[ *·]*[ijI](?P<divisor>/\d+)?|[ijI][ *·]*(?P<after>.+))"
)


@dataclass
class Budget:
    """What the expressions of one input may still cost together."""

    tokens: int = MAX_TOKENS
    work: float = _MOST_WORK

    def spend(self, tokens: int = 0, work: int = 0) -> None:
        self.tokens, self.work = self.tokens - tokens, self.work - work
        if self.tokens < 0:
            raise ValueError(f"takes the expressions past the limit of {MAX_TOKENS} characters besides digits")
        if self.work < 0:
            raise ValueError("takes the expressions past the limit of their arithmetic; write the numbers out")


class NoPolynomialError(ValueError):
    def __init__(self) -> None:
        super().__init__("is not a sum of whole powers of its variable; expand it about 0 first")


class _Monomial(NamedTuple):
    """xⁿ, or i xⁿ. The power may be negative."""

    power: int = 0
    is_imaginary: bool = False

    def times(self, other: "_Monomial") -> "_Monomial":
        if self.is_imaginary and other.is_imaginary:
            raise ValueError(_NOT_EXPANDED)
        return _Monomial(self.power + other.power, self.is_imaginary or other.is_imaginary)

    def to_the(self, exponent: int) -> "_Monomial":
        if self.is_imaginary:
            raise ValueError(_NOT_EXPANDED)
        return _Monomial(self.power * exponent)


_CONSTANT, _X, _I = _Monomial(), _Monomial(1), _Monomial(0, is_imaginary=True)


class _Polynomial(NamedTuple):
    """A sum of monomials with their factors, plus O(x^cut)."""

    terms: dict[_Monomial, Operand]
    cut: int | None = None

    def constant(self) -> Operand:
        if _I in self.terms:
            raise ValueError(_NOT_EXPANDED)
        if self.cut is not None or set(self.terms) != {_CONSTANT}:
            raise NoPolynomialError
        return self.terms[_CONSTANT]

    @property
    def degree(self) -> int:
        """The largest size of a power."""
        return max((abs(monomial.power) for monomial in self.terms), default=0)

    @property
    def is_monomial(self) -> bool:
        return self.cut is None and len(self.terms) == 1


@dataclass
class _TreeWalk:
    """One pass over a tree, at the current precision."""

    variable: str | None
    budget: Budget
    most_degree: int = 0
    """Up to this degree, products and powers of sums are multiplied out."""

    def of(self, node: Any, depth: int = 0) -> _Polynomial:
        if depth > 5 * grammar.MAX_DEPTH:  # a bracket adds up to five nodes
            raise ValueError(f"is nested past the limit of {grammar.MAX_DEPTH} levels")
        if isinstance(node, str):
            return self._leaf(node)
        parts = [child if _is_operator(child) else self._argument(node, child, depth) for child in node.children]
        result = getattr(self, f"_{node.data}")(*parts)
        self._charge(result)
        return result

    def _argument(self, parent: Any, child: Any, depth: int) -> Any:
        if parent.data == "call" and getattr(child, "data", None) == "group":
            return [self.of(item, depth + 1) for item in child.children]
        return self.of(child, depth + 1)

    def _charge(self, total: _Polynomial) -> None:
        self.budget.spend(work=sum(term.bits or _BALL_WORK * ctx.prec for term in total.terms.values()))

    def _leaf(self, token: Any) -> _Polynomial:
        if token.type == "NUMBER":
            return _Polynomial({_CONSTANT: Operand.of(numbers.plain(str(token)))})
        if token == self.variable:
            return _Polynomial({_X: _ONE})
        if token in grammar.CONSTANTS:
            return _Polynomial({_CONSTANT: Operand(arithmetic.CONSTANTS[grammar.CONSTANTS[token]]())})
        if token in grammar.IMAGINARY_UNITS:
            return _Polynomial({_I: _ONE})
        if self.variable:
            raise ValueError(f"holds the unknown name {quoted(str(token))}, beside the variable {self.variable}")
        raise ValueError(f"is not a number, and {quoted(str(token))} is no known constant or function")

    def _group(self, first: _Polynomial, *others: _Polynomial) -> _Polynomial:
        if others:
            raise ValueError("holds a list where a number should be")
        return first

    def _signed(self, sign: str, total: _Polynomial) -> _Polynomial:
        if sign == "+":
            return total
        return total._replace(terms={n: arithmetic.negated(term) for n, term in total.terms.items()})

    def _sum(self, *parts: Any) -> _Polynomial:
        terms: dict[_Monomial, Operand] = {}
        for sign, part in zip(("+", *parts[1::2]), parts[::2], strict=True):
            for n, term in self._signed(sign, part).terms.items():
                terms[n] = arithmetic.added(terms[n], term) if n in terms else term
                self.budget.spend(work=terms[n].bits)
        return _Polynomial(terms, min((part.cut for part in parts[::2] if part.cut is not None), default=None))

    def _product(self, total: _Polynomial, *rest: Any) -> _Polynomial:
        operator = "*"
        for part in rest:
            if isinstance(part, str):
                operator = part
                continue
            total = self._quotient(total, part) if operator == "/" else self._times(total, part)
            operator = "*"
            self._charge(total)
        return total

    def _times(self, first: _Polynomial, second: _Polynomial) -> _Polynomial:
        if not self.most_degree or first.cut is not None:
            return _times(first, second)
        self._require_degree(first.degree + second.degree)
        total = _Polynomial({})
        for n, term in first.terms.items():
            total = self._sum(total, "+", _times(_Polynomial({n: term}), second))
        return total

    def _require_degree(self, degree: int) -> None:
        if degree > self.most_degree:
            raise ValueError(f"has a power past the limit of degree {self.most_degree}")

    def _quotient(self, top: _Polynomial, bottom: _Polynomial) -> _Polynomial:
        return _times(top, self._reciprocal(bottom))

    def _reciprocal(self, total: _Polynomial) -> _Polynomial:
        if self.most_degree or not total.is_monomial:
            total = _Polynomial({_CONSTANT: total.constant()})
        ((monomial, term),) = total.terms.items()
        return _Polynomial({monomial.to_the(-1): arithmetic.divided(_ONE, term)})

    def _power(self, base: _Polynomial, exponent: _Polynomial) -> _Polynomial:
        power = exponent.constant()
        if base.cut is None and set(base.terms) == {_CONSTANT}:
            return _Polynomial({_CONSTANT: arithmetic.raised(base.constant(), power)})
        whole = power.rational
        if whole is None or whole.q != 1:
            raise NoPolynomialError
        if whole < 0:
            return self._power(self._reciprocal(base), _Polynomial({_CONSTANT: arithmetic.negated(power)}))
        if any(monomial.is_imaginary for monomial in base.terms):
            raise ValueError(_NOT_EXPANDED)
        times = int(whole.p)
        if self.most_degree and base.cut is None:
            self._require_degree(base.degree * times)
            return reduce(self._times, [base] * times, _Polynomial({_CONSTANT: _ONE}))
        is_order_term = not base.terms  # as in Mathematica's O[x]^4
        if not (base.is_monomial or is_order_term):
            raise NoPolynomialError
        if times > MAX_TERMS or max(base.degree, abs(base.cut or 0)) * times > MAX_TERMS:
            raise ValueError(f"has a power past the limit of {MAX_TERMS} coefficients")
        terms = {monomial.to_the(times): arithmetic.raised(term, power) for monomial, term in base.terms.items()}
        return _Polynomial(terms, base.cut and base.cut * times)

    def _factorial(self, total: _Polynomial) -> _Polynomial:
        return self._call("factorial", total)

    def _uncertain(self, value: _Polynomial, error: _Polynomial) -> _Polynomial:
        return _Polynomial({_CONSTANT: arithmetic.uncertain(value.constant(), error.constant())})

    def _call(self, name: str, given: _Polynomial | list[_Polynomial]) -> _Polynomial:
        function, arguments = grammar.FUNCTIONS[name], given if isinstance(given, list) else [given]
        wanted = 2 if function in arithmetic.BINARY else 1
        if len(arguments) != wanted:
            raise ValueError(f"gives {name} {len(arguments)} arguments, where it takes {wanted}")
        if function == "order":
            if not arguments[0].is_monomial or (monomial := next(iter(arguments[0].terms))).is_imaginary:
                raise ValueError("has an O(…) of something other than a power of its variable")
            return _Polynomial({}, monomial.power)
        self.budget.spend(work=100 * ctx.prec)
        apply: Any = arithmetic.BINARY.get(function) or arithmetic.UNARY[function]
        return _Polynomial({_CONSTANT: apply(*(argument.constant() for argument in arguments))})

    def _power_of_call(self, name: str, exponent: _Polynomial, argument: _Polynomial) -> _Polynomial:
        """Evaluate LaTeX's log²(x). The respelling writes its n-th root in this form too."""
        if name == "root":
            return self._call(name, [argument, exponent])
        if not exponent.constant().value > 0:
            raise ValueError(f"may mean the inverse function of {name}, or its reciprocal")
        return self._power(self._call(name, argument), exponent)


def _is_operator(node: Any) -> bool:
    return getattr(node, "type", None) in ("SIGN", "TIMES", "FUNCTION")


def _times(first: _Polynomial, second: _Polynomial) -> _Polynomial:
    monomial, other = (first, second) if first.is_monomial else (second, first)
    if not monomial.is_monomial:
        raise ValueError("holds a product of sums; expand it first")
    ((shift, factor),) = monomial.terms.items()
    terms = {n.times(shift): arithmetic.multiplied(term, factor) for n, term in other.terms.items()}
    return _Polynomial(terms, None if other.cut is None else other.cut + shift.power)


def _first_value(tree: Any, walk: _TreeWalk) -> _Polynomial:
    """Evaluate the tree, good to _GOOD_BITS, except for a term that cancels at every precision tried, as an exact zero
    does.
    """
    total = None
    for precision in _PRECISIONS:
        with flint_context(prec=precision), suppress(Undecided):
            total = walk.of(tree)
            balls = (term.value for term in total.terms.values() if isinstance(term.value, arb))
            if all(ball.is_zero() or ball.rel_accuracy_bits() > _GOOD_BITS for ball in balls):
                break
    if total is None:
        raise ValueError("is not a finite real number")
    return total


@dataclass(frozen=True)
class _Expression:
    """It encloses its irrational coefficients at any precision. Unlike a closure, it can be pickled."""

    text: str
    walk: _TreeWalk = field(compare=False)
    _latest: dict[int, _Polynomial] = field(default_factory=dict, compare=False)

    def __reduce__(self) -> tuple[type, tuple[str, _TreeWalk]]:
        return type(self), (self.text, self.walk)

    def at_precision(self, bits: int) -> _Polynomial:
        if bits not in self._latest:
            self._latest.clear()
            with flint_context(prec=bits):
                unlimited = replace(self.walk, budget=Budget(work=float("inf")))
                self._latest[bits] = unlimited.of(grammar.parse(self.text))
        return self._latest[bits]


@dataclass(frozen=True)
class _IrrationalTerm:
    expression: _Expression
    key: _Monomial

    def __call__(self) -> arb:
        extra = 0
        while True:  # a term that cancels needs more bits than are asked of it
            ball = arb(self.expression.at_precision(ctx.prec + extra).terms[self.key].value)
            if ball.rel_accuracy_bits() > ctx.prec - 64 or extra >= _PRECISIONS[-1]:
                return ball
            extra = 4 * extra + 256


def _evaluated(text: str, walk: _TreeWalk) -> tuple[dict[int, Written], int | None]:
    walk.budget.spend(tokens=grammar.tokens(text))
    total, expression = _first_value(grammar.parse(text), walk), _Expression(text, walk)

    def written(monomial: _Monomial, term: Operand) -> Written:
        number = Written(fmpq(), term.digits, term.unit or None, term.stated or None)
        if isinstance(term.value, fmpq):
            return number._replace(value=term.value)
        value = fmpq() if term.value.contains(0) else to_rational(term.value, numbers.MAX_EXPONENT)
        return number._replace(value=value, enclose=_IrrationalTerm(expression, monomial))

    terms: dict[int, Written] = {}
    for monomial in sorted(total.terms):  # so a real part comes before its imaginary one
        n, number = monomial.power, written(monomial, total.terms[monomial])
        terms[n] = terms.get(n, Written(fmpq()))._replace(imaginary=number) if monomial.is_imaginary else number
    return terms, total.cut


def coefficient(text: str, budget: Budget, decimal_mark: str = ".") -> Written:
    """Read a number or a constant expression. A ValueError says what is wrong.

    >>> coefficient("(1 + Sqrt[9/4])^2/5", Budget()).value, float(coefficient("Pi^2/6", Budget()).value)
    (5/4, 1.6449340668482264)
    """
    try:
        return numbers.parse(text, decimal_mark)
    except numbers.NotPlainError:
        pass
    try:
        if re.search(r"[\d.] [-+][\d.]", text):
            raise ValueError("may be two numbers or their sum; put a comma between them, or spaces around the sign")
        spelled = re.sub(r"(?<=\d),(?=\d)", ".", text) if decimal_mark == "," else text
        terms, cut = _evaluated(spelled.strip(" \"'"), _TreeWalk(None, budget))
        if cut is not None:
            raise ValueError("is not a number")
    except ValueError as error:
        raise ValueError(f"{quoted(text)} {error}") from None
    return terms[0]


def complex_halves(text: str) -> tuple[str | None, str | None]:
    """Return the texts of the real and of the imaginary part, where there is one.

    >>> complex_halves("1e-3 - 2/3 i"), complex_halves("(-i)"), complex_halves("1 + i 0.5"), complex_halves("2 pi")
    (('1e-3', '-2/3'), (None, '-1'), ('1', '0.5'), ('2 pi', None))
    """
    units = list(_IMAGINARY_UNIT.finditer(text))
    if not units:
        return text, None
    if text.startswith("(") and _depths(text).index(0) == len(text) - 1:
        return complex_halves(text[1:-1].strip())
    depths = _depths(text)
    starts = [0, *(sign.start(1) for sign in _TERM_SIGN.finditer(text) if depths[sign.start(1)] == 0)]
    terms = [text[start:end].strip() for start, end in zip(starts, [*starts[1:], len(text)], strict=True)]
    imaginary = [term for term in terms if _IMAGINARY_UNIT.search(term)]
    factor = _TIMES_THE_UNIT.fullmatch(imaginary[0])
    if len(units) > 1 or not factor:
        raise ValueError(f"{quoted(text)} is not of the form a + b i")
    sign, size = factor["sign"].strip("+"), factor["before"] or factor["after"] or "1"
    real = " ".join(term for term in terms if term not in imaginary)
    return real or None, sign + size + (factor["divisor"] or "")


def _depths(text: str) -> list[int]:
    """Return how many brackets are open after each character; a last 0 closes any that are left."""
    return [*accumulate((c in "([{") - (c in ")]}") for c in text), 0]


def series(text: str, variable: str, budget: Budget) -> tuple[list[Written], bool]:
    """Return the coefficients of a printed series, and whether it runs in powers of 1/variable.

    They go up to its O(…), or else its highest power. A missing power is zero.

    >>> [term.value for term in series("1 - g**2/8 + O(g**4)", "g", Budget())[0]]
    [1, 0, -1/8, 0]
    """
    terms, cut = _evaluated(text, _TreeWalk(variable, budget))
    is_inverse = min([*terms, cut or 0]) < 0
    if is_inverse and max([*terms, cut or 0]) > 0:
        raise ValueError(f"has both positive and negative powers of {variable}; divide it by its leading power")
    if is_inverse:
        terms, cut = {-n: term for n, term in terms.items()}, cut and -cut
    highest = max(terms, default=-1)
    if cut is not None and highest >= cut:
        raise ValueError(f"has a term of order {highest}, which its O(…) of order {cut} leaves unknown")
    count = highest + 1 if cut is None else cut
    if count > MAX_TERMS:
        raise ValueError(f"has more than the limit of {MAX_TERMS} coefficients")
    return [terms.get(n, Written(fmpq())) for n in range(count)], is_inverse


def polynomial(text: str, variable: str, most_degree: int) -> list[Written]:
    """Return the coefficients of a polynomial, which may be written in factors.

    >>> [term.value for term in polynomial("-x(x - 1)^2", "x", 9)]
    [0, -1, 2, -1]
    """
    terms, cut = _evaluated(text, _TreeWalk(variable, Budget(), most_degree))
    if cut is not None:
        raise NoPolynomialError
    return [terms.get(n, Written(fmpq())) for n in range(max(terms) + 1)]
