"""The one place that sets flint's global state, with the quadrature that needs it and the error of too wide a ball."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from flint import acb, ctx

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
    """The error for what could not be decided, such as the sign of a wide ball.

    It never means that a value does not exist.
    """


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


def quadrature(integrand: Callable[[acb, bool], acb], low: Any, high: Any, **options: Any) -> acb:
    """Return flint's enclosure of an integral, as `acb.integral` does.

    If a user has given flint several threads, they would call the integrand without Python's lock, and crash.
    """
    with flint_context(threads=1):
        return acb.integral(integrand, low, high, **options)
