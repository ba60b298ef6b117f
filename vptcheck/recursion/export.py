"""The exact coefficients as text, LaTeX, JSON, Mathematica and Python source, piece by piece."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from vptcheck.recursion.physical import Notation, expression, textual
from vptcheck.recursion.polynomials import OrderTerms
from vptcheck.recursion.storage import FORMAT, records

MEANING = {
    "beta": "beta[n,k,l] is the coefficient of x^k mu^l (not of x^k x0^l) in p_n; ln P = ln P_gamma + sum g^n p_n.",
    "alpha": "alpha[n,k] is the coefficient of x^k in q_n, written in mu (not in x0); P = P_gamma sum g^n q_n.",
}
JSON_FORMULA = (
    "The coefficient of x^k mu^l is D^(n-h) gamma^(h-2n) numerator / (scale V^power), with h = (k+l)/2 and "
    "V = 1 - u E^2. In the numerator E is exp(-gamma t), t stands for gamma t, and u is 1 - gamma sigma^2/D."
)


class Language(NamedTuple):
    notation: Notation
    comment: str
    definition: str
    preamble: str = ""


_PLAIN = ("D", "gamma", "sigma", "t", "mu")
_WOLFRAM = ("DD", r"\[Gamma]", r"\[Sigma]", "t", r"\[Mu]")
LANGUAGES = {
    "text": Language(textual(_PLAIN, "*", "{}^{}", "exp({})"), "# {}\n", "{kind}[{index}] = {value}\n"),
    "latex": Language(
        textual(
            ("D", r"\gamma", r"\sigma", "t", r"\mu"),
            " ",
            "{}^{{{}}}",
            "e^{{{}}}",
            "({})",
            r"\frac{{{}}}{{{}}}",
        ),
        "% {}\n",
        "\\[ \\{kind}_{{{index}}}(t) = {value} \\]\n",
    ),
    "mathematica": Language(
        textual(_WOLFRAM, "*", "{}^{}", "Exp[{}]"),
        "(* {} *)\n",
        "{kind}[{index}] = {value};\n",
        "(* DD is the diffusion constant, because D is reserved. *)\n",
    ),
    "python": Language(
        textual(_PLAIN, "*", "{}**{}", "exp({})"),
        "# {}\n",
        "\n\ndef {kind}_{name}({arguments}):\n    {arguments} = map(mpf, ({arguments}))\n    return {value}\n",
        "# Terms cancel where gamma*t is small: raise mpmath.mp.dps. At gamma = 0 use vptcheck.coeffs.\n"
        "from mpmath import exp, mpf\n",
    ),
}
FORMATS = (*LANGUAGES, "json")


def keys(kind: str, orders: Sequence[OrderTerms]) -> list[tuple[int, ...]]:
    """Return the keys: (n, k, l) for β, and (n, k) for α."""
    width = 3 if kind == "beta" else 2
    return sorted({(n, *index)[:width] for n, order in enumerate(orders, 1) for index in order})


def written(orders: Sequence[OrderTerms], key: tuple[int, ...], write: Notation) -> Any:
    n, order = key[0], orders[key[0] - 1]
    parts = [
        expression((n, *index), order[index], write, with_mu=len(key) == 2)
        for index in sorted(order)
        if index[: len(key) - 1] == key[1:]
    ]
    return parts[0] if len(parts) == 1 else write.total(parts)


def pieces(kind: str, centred: bool, orders: Sequence[OrderTerms], format: str) -> Iterator[str]:
    if format == "json":
        yield json.dumps(json_header(kind, centred, len(orders)))[:-1] + ', "coefficients": ['
        all_records = (record for n, order in enumerate(orders, 1) for record in records(n, order))
        yield from (("," if i else "") + "\n" + json.dumps(record) for i, record in enumerate(all_records))
        yield "\n]}\n"
        return
    language = LANGUAGES[format]
    yield language.comment.format(MEANING[kind])
    yield language.comment.format(f"Orders 1 to {len(orders)}, for {'mu = 0' if centred else 'general mu'}.")
    yield language.preamble
    arguments = ", ".join(_PLAIN if kind == "alpha" and not centred else _PLAIN[:-1])
    for key in keys(kind, orders):
        index, value = ",".join(map(str, key)), written(orders, key, language.notation)
        yield language.definition.format(
            kind=kind, index=index, name=index.replace(",", "_"), arguments=arguments, value=value
        )


def json_header(kind: str, centred: bool, order: int) -> dict[str, Any]:
    mu = "0" if centred else None
    return {
        "format": FORMAT,
        "kind": kind,
        "order": order,
        "mu": mu,
        "meaning": MEANING[kind],
        "formula": JSON_FORMULA,
    }
