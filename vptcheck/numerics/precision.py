"""The one place that sets flint's global state, and the one loop that raises the precision.

For flint's ball arithmetic, see Johansson (2016) in docs/bibliography.md.
"""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from flint import ctx

from vptcheck.core.errors import NoResultError

T = TypeVar("T")

_DOUBLINGS = 9
_lock = threading.RLock()  # flint's context is shared by all threads
_threads_before_a_fork = threading.local()


def _stop_threads() -> None:
    _threads_before_a_fork.count = ctx.threads
    if ctx.threads > 1:
        ctx.threads = 1


def _restart_threads() -> None:
    if _threads_before_a_fork.count > 1:
        ctx.threads = _threads_before_a_fork.count


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


# A fork has none of its parent's threads. It would wait for ever for those of flint, or for one that held the lock.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_stop_threads, after_in_parent=_restart_threads, after_in_child=_renew_lock)


class Undecided(ArithmeticError):
    """The balls are too wide to decide something at the current precision."""


@contextmanager
def flint_context(**settings: int) -> Iterator[None]:
    """Set any of flint's `prec`, `cap` and `threads`, and restore them afterwards."""
    with _lock:
        saved = {name: getattr(ctx, name) for name in settings}
        try:
            for name, value in settings.items():
                setattr(ctx, name, value)
            yield
        finally:
            for name, value in saved.items():
                setattr(ctx, name, value)


def once(compute: Callable[[], T]) -> Callable[[], T]:
    """Cache a computation. It is like `cache`, but it also remembers that this precision was not enough."""
    outcome: list[T | Undecided] = []

    def recall() -> T:
        if not outcome:
            try:
                outcome.append(compute())
            except Undecided as error:
                outcome.append(error)
        if isinstance(outcome[0], Undecided):
            raise outcome[0].with_traceback(None)
        return outcome[0]

    return recall


def refine(compute: Callable[[], T], digits: int, expected_loss: int = 0, doublings: int = _DOUBLINGS) -> T:
    """Run `compute` at doubling precision until it stops raising Undecided.

    `expected_loss`, the bits that are likely to cancel, changes the speed and never the result.
    """
    bits = digits * 10 // 3 + 48 + expected_loss
    for _ in range(doublings + 1):
        with flint_context(prec=bits):
            try:
                return compute()
            except Undecided as error:
                cause = error
        bits *= 2
    raise NoResultError(f"{cause}, even at {bits // 2} bits of precision")
