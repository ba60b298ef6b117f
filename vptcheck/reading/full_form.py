"""Mathematica's FullForm, rewritten with operators as its InputForm has them."""

import re

_SPELLINGS = {
    "List": ("{", ",", "}"),
    "Plus": ("((", ")+(", "))"),
    "Times": ("((", ")*(", "))"),
    "Power": ("((", ")^(", "))"),
    "Complex": ("((", ")+I*(", "))"),
}
"""What stands for a head with its bracket, for each comma, and for the closing bracket."""
_MARK = re.compile(rf"(?:\b({'|'.join(_SPELLINGS)}))?\[|[],]")


def with_operators(text: str) -> str:
    """Return the text with its lines kept. One that has no List[…] is no FullForm of a series, and stays as it is.

    >>> with_operators("List[1, Times[Rational[1, 6], Power[Pi, 2]]]")
    '{1, ((Rational[1, 6])*( ((Pi)^( 2))))}'
    """
    open_heads = [("[", ",", "]")]

    def respelled(mark: re.Match[str]) -> str:
        if mark[0] == ",":
            return open_heads[-1][1]
        if mark[0] == "]":
            return open_heads.pop()[2] if len(open_heads) > 1 else "]"
        open_heads.append(_SPELLINGS.get(mark[1], open_heads[0]))
        return open_heads[-1][0]

    return _MARK.sub(respelled, text) if re.search(r"\bList\[", text) else text
