"""The two ways in which a call can fail."""

from collections.abc import Collection


class VptError(Exception):
    """Base of every error that vptcheck raises on purpose."""


class InputError(VptError, ValueError):
    """The input is wrong or past a stated limit. The command exits with status 2."""


class NoResultError(VptError, ArithmeticError):
    """The input is fine, but a check failed or no result was reached. The command exits with status 1."""


def quoted(text: object, limit: int = 40) -> str:
    """The user's text, short and on one line, for an error message."""
    text = str(text)
    return repr(text if len(text) <= limit else text[:limit] + "…")


def one_of(value: str, name: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise InputError(f"unknown {name} {quoted(value)}; choose one of {', '.join(choices)}")
    return value
