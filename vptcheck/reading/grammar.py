"""Expressions as Mathematica, Maple, SymPy, PARI and LaTeX write them, parsed into one kind of tree."""

import re
from functools import cache
from itertools import accumulate
from typing import Any

from vptcheck.core.errors import quoted

MAX_DEPTH = 40

CONSTANTS = {
    "pi": "pi",
    "Pi": "pi",
    "E": "e",
    "e": "e",
    **dict.fromkeys(("EulerGamma", "Euler", "gamma_E", "gamma"), "euler"),
    "Catalan": "catalan",
}
IMAGINARY_UNITS = ("i", "I", "j")
FUNCTIONS = {
    **dict.fromkeys(("sqrt", "Sqrt"), "sqrt"),
    **dict.fromkeys(("cbrt", "CubeRoot"), "cbrt"),
    **dict.fromkeys(("root", "sqrtn", "surd", "Surd"), "root"),
    **dict.fromkeys(("exp", "Exp"), "exp"),
    **dict.fromkeys(("log", "Log", "ln"), "log"),
    **dict.fromkeys(("zeta", "Zeta"), "zeta"),
    **dict.fromkeys(("Gamma", "GAMMA"), "gamma"),
    **dict.fromkeys(("factorial", "Factorial"), "factorial"),
    **dict.fromkeys(("Rational", "Fraction"), "quotient"),
    **dict.fromkeys(("Around", "ufloat"), "uncertain"),
    "O": "order",
}

_NAME = r"[^\W\d_]+(?:_?\d+|_[^\W\d_]+)?"
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
_NUMBER = (
    rf"{_DECIMAL}(?:``?[\d.]*)?(?: ?\({_DECIMAL}\))*"  # a precision mark, or errors in the last digits
    r"(?:(?:[eEdD]|\*\^)[-+]?\d+)?"
)
_GRAMMAR = rf"""
    ?value: sum | sum "±" sum -> uncertain
    ?sum: product (SIGN product)*
    ?product: signed (TIMES signed | adjacent)*
    ?signed: power | SIGN signed
    ?power: base | base "^" signed
    ?base: atom | atom "!" -> factorial
    ?atom: NUMBER | word
    ?adjacent: word | word "^" signed -> power
    ?word: NAME | group
        | FUNCTION argument -> call
        | FUNCTION "^" argument argument -> power_of_call
        | "frac" argument argument -> quotient
    ?argument: NUMBER | NAME | group
    group: "(" _values ")" | "[" _values "]" | "{{" _values "}}"
    _values: value ("," value)*

    SIGN: "+" | "-"
    TIMES: "*" | "/"
    FUNCTION.2: /(?:FUNCTION_NAMES)(?![^\W\d_])/
    NAME: /{_NAME}/
    NUMBER: /{_NUMBER}/
    %ignore " "
"""

_SIGNS = str.maketrans(
    {"π": " pi ", "ζ": " zeta ", "Γ": " Gamma ", "γ": " gamma", "√": " sqrt ", "×": "*", "·": "*", "⋅": "*"}
    | dict.fromkeys("$&~\t\n", " ")
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_RESPELLINGS: list[tuple[str, Any]] = [
    (r"[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda found: f"^({found[0].translate(_SUPERSCRIPTS)})"),
    (r"(?<=\d)\\,(?=\d{3})|(?<=\d)\\,(?=\d\d?\b(?!\^))", ""),  # digits in groups
    (r"\\(?:left|right|[bB]igg?[lr]?|q?quad|nonumber|displaystyle|cal|rm)(?![a-zA-Z])|\\[,;:! ]", " "),
    (r"\\(?:math(?:cal|rm)|operatorname|text) ?\{(\w+)\}|\\mathcal", r"\1"),
    (r"\\\[(\w+)\]", lambda found: f" {found[1].lower()} "),  # Mathematica's \[Pi]
    (r"\\(?:times|cdot)(?![a-zA-Z])", "*"),
    (r"\\pm(?![a-zA-Z])|\+/-|(?<= )\+-(?= )", "±"),
    (r"\*\*", "^"),
    (r", ?\(\w{1,20}, ?oo\)\)", ")"),  # SymPy's O(n**(-9), (n, oo))
    (r"\\[dt]?frac ?(\d) ?(\d)", r" frac{\1}{\2}"),
    (r"\\[dt]frac", " frac"),
    (r"\\sqrt ?\[(\d{1,3})\]", r" root^{\1}"),
    (r"_\{ {0,9}(\w{1,9}) {0,9}\}", r"_\1"),
    (r"\\(?=[a-zA-Z])", " "),
    (r"\b(?:sympy|sp|mpmath|mp|numpy|np|math)\.(?=[A-Za-z])", ""),
    (r"  +", " "),
    (r"\^ ?(\d++) ?\(", r"^{\1}("),  # log^2(2) holds no error bar
    (r"zeta ?_(\d+)", r"zeta{\1}"),
    (r"\bgamma\(", "Gamma("),
    (r"(?<=[\d.]) E(?=-?\d)", "E"),  # PARI's 1.5 E-3
    (r"(±[^()±]{1,99}\))[eE]([-+]?\d+)", r"\1*10^(\2)"),  # (1.5 ± 0.1)e-3
]
# What people mean by these differs, so they are refused. They are sought before the respelling hides LaTeX.
_AMBIGUOUS = {
    r"/ ?\d++(?:[ \\,]{0,4}\\(?:pi|zeta|sqrt|ln|log|gamma)|(?![eEdD][-+]?\d)[A-Za-zπ√(])": (
        "may divide by the whole product after the slash, or by its first number alone; use brackets"
    ),
    r"(?:ln|log|exp|√) ?\d++ ?(?:[/^]|\\?pi|π)": (
        "may apply the function to the first number alone, or to what follows too; use brackets"
    ),
}


def respelled(text: str) -> str:
    """Return the text with one spelling for each operator and name.

    >>> respelled(r"\\frac12 \\times \\zeta_{3} \\left(π²\\right)")
    'frac{1}{2} * zeta{3} ( pi ^(2) )'
    """
    text = text.translate(_SIGNS)
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def names(text: str) -> list[str]:
    """Return the words in respelled text, apart from the letters inside numbers."""
    return [name for name in re.findall(rf"{_NUMBER}|({_NAME})", text) if name]


def is_known(name: str) -> bool:
    return name in CONSTANTS or name.rstrip("0123456789") in FUNCTIONS or name == "frac"


@cache
def _parser(functions: tuple[str, ...]) -> Any:
    from lark import Lark

    return Lark(_GRAMMAR.replace("FUNCTION_NAMES", "|".join(functions)), start="value", parser="lalr", lexer="basic")


def tokens(text: str) -> int:
    """Return an upper bound on what the parser has to go through, found far faster than by parsing."""
    return len(re.sub(r"\d+", "0", text))


def parse(text: str, functions: tuple[str, ...] = tuple(FUNCTIONS)) -> Any:
    """Parse the text into a Lark tree, or a lone token. A ValueError says what is wrong."""
    from lark import UnexpectedInput

    for pattern, objection in _AMBIGUOUS.items():
        if re.search(pattern, text):
            raise ValueError(objection)
    text = respelled(text)
    steps = (1 if bracket in "([{" else -1 for bracket in re.findall(r"[][(){}]", text))
    if any(depth > MAX_DEPTH for depth in accumulate(steps)):
        raise ValueError(f"is nested past the limit of {MAX_DEPTH} levels")
    try:
        return _parser(functions).parse(text)
    except UnexpectedInput as error:
        if getattr(getattr(error, "token", None), "type", None) == "$END":
            raise ValueError("is not a number, and ends too early for an expression") from None
        rest = text[error.pos_in_stream :]
        raise ValueError(f"is not a number or an expression; it cannot be read from {quoted(rest, 20)} on") from None
