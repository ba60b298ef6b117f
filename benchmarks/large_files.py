"""Coefficient files of any size, ordinary and awkward."""

import time
from collections.abc import Callable
from contextlib import suppress

from vptcheck import InputError
from vptcheck.reading.coefficients import read
from vptcheck.reading.rounding import uncertainties


def _fraction(size: int) -> str:
    return f"{'7' * (size // 4100)}/{'3' * (size // 4100)}1"


LARGE_FILES: dict[str, Callable[[int], str]] = {
    "2000 long fractions": lambda size: "\n".join([_fraction(size)] * 2000),
    "the same as a list": lambda size: "{" + ", ".join([_fraction(size)] * 2000) + "}",
    "the same as a printed series": lambda size: " + ".join(f"{_fraction(size)}*x^{n}" for n in range(2000)),
    "2000 long decimals": lambda size: f"0.{'3' * (size // 2010)}\n" * 2000,
    "an open list, then tabs": lambda size: "[1,-1,2,-6" + "\t" * (size - 20),
    "carriage returns": lambda size: "1\n2\n3" + "\r" * (size - 20),
    "brackets": lambda size: "1\n2\n" + "(" * (size - 20),
    "a sum of constants": lambda size: "1\n2\n" + "pi+" * (size // 3 - 9),
    "comments": lambda size: f"# {'x' * 60}\n" * (size // 64) + "1\n2\n3",
}


def seconds_to_read(content: str) -> float:
    start = time.perf_counter()
    with suppress(InputError):
        uncertainties(read(content.encode()).terms, "auto")
    return time.perf_counter() - start
