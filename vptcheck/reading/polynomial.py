"""A polynomial in x with exact coefficients, from text or from a Python object."""

import re

from vptcheck.core.errors import InputError, quoted
from vptcheck.reading import expressions, grammar
from vptcheck.reading.numbers import Written
from vptcheck.reading.objects import from_object

_LONGEST = 20_000
_NAME_IN_FRONT = re.compile(r"^\s*\w+(?:\(x\))?\s*=")


def read_polynomial(given: object, name: str, most_degree: int) -> list[Written]:
    """Return the coefficients from x⁰ up to the last that is not 0. A decimal is exact. `name` starts each error."""
    is_expression = hasattr(given, "as_expr") or isinstance(given, str)
    terms = (
        _from_text(expression_text(given, name), name, most_degree)
        if is_expression
        else _from_coefficients(given, name)
    )
    require_exact(terms, name)
    while terms and not terms[-1].value:
        terms.pop()
    if len(terms) > most_degree + 1:
        raise InputError(f"{name} has the degree {len(terms) - 1}, which is past the limit of {most_degree}")
    return terms


def expression_text(given: object, name: str) -> str:
    """Return the expression as text, on one line, and without a name in front. SymPy prints what the grammar reads."""
    as_expression = getattr(given, "as_expr", None)
    text = str(as_expression() if as_expression else given)
    if len(text) > _LONGEST:
        raise InputError(f"{name} is past the limit of {_LONGEST} characters")
    return " ".join(_NAME_IN_FRONT.sub("", text).replace("−", "-").split())


def require_exact(terms: list[Written], name: str) -> None:
    if any(term.imaginary for term in terms):
        raise InputError(f"{name} has a complex coefficient")
    if any(term.stated for term in terms):
        raise InputError(f"{name} has a coefficient with an error; give exact ones, such as 0.3 or 1/3")
    if any(term.enclose and not term.value for term in terms):
        raise InputError(f"{name} has a coefficient that cannot be told from zero; simplify it")


def _from_coefficients(given: object, name: str) -> list[Written]:
    try:
        return list(from_object(given).terms)
    except InputError as error:
        raise InputError(f"{name} must be a polynomial in x, or its coefficients from x^0 up: {error}") from None


def _from_text(text: str, name: str, most_degree: int) -> list[Written]:
    subject = f"{name} {quoted(text)}"
    not_polynomial = InputError(f"{subject} is not a polynomial in x; write it like 0.3 + 2x - x^3")
    if re.search("sin|cos", text, re.IGNORECASE):
        raise InputError(f"{subject} is not a polynomial in x; the command transport takes a periodic drift")
    spelled = grammar.respelled(text)
    # In a series gamma is Euler's constant, but here it is far more likely to mean a damping.
    strangers = [word for word in grammar.names(spelled) if word == "gamma" or not grammar.is_known(word)]
    if stranger := next((word for word in strangers if word != "x"), None):
        if len(stranger) > 1 and re.search(rf"{stranger} ?[(\[]", spelled):
            raise not_polynomial
        raise InputError(f"{subject} has the variable {quoted(stranger)}; it must be a polynomial in x alone")
    try:
        return expressions.polynomial(text, "x", most_degree)
    except expressions.NoPolynomialError:
        raise not_polynomial from None
    except ValueError as error:
        raise InputError(f"{subject} {error}") from None
