"""A formula or a sentence with its corrections written in: «2→1» is printed as 2, and should be 1."""

import re
from collections.abc import Callable

_CHANGE = re.compile(r"«([^«»]*?)→([^«»]*)»")


def has_changes(text: str) -> bool:
    return bool(_CHANGE.search(text))


def as_printed(text: str, mark: Callable[[str], str] = str) -> str:
    """Return a text with marked changes as the paper prints it.

    >>> as_printed("t² + «2→1»«→ + x»", "[{}]".format)
    't² + [2]'
    """
    return _CHANGE.sub(lambda change: change[1] and mark(change[1]), text)


def as_corrected(text: str, mark: Callable[[str], str] = str) -> str:
    """Return a text with marked changes as it should read.

    >>> as_corrected("t² + «2→1»«→ + x»", "[{}]".format)
    't² + [1][ + x]'
    """
    return _CHANGE.sub(lambda change: change[2] and mark(change[2]), text)
