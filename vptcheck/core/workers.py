"""Work in other processes: a pool of them, and a computation with a time limit. None is left behind."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from vptcheck.core.errors import NoResultError, require_descriptors

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

USERS_MODULE = "vptcheck_user_claims"
"""The name under which a file of claims is run."""

_steps: Iterator[object] = iter(())  # of the computation in this child


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _may_fork() -> bool:
    """Return whether workers may be forked.

    The system libraries of macOS do not survive a fork. A program that has chosen another way is obeyed.
    """
    multiprocessing = sys.modules.get("multiprocessing")
    chosen = multiprocessing and multiprocessing.get_start_method(allow_none=True)
    return sys.platform == "linux" and chosen in (None, "fork")


@contextmanager
def process_pool(jobs: int) -> Iterator["Executor"]:
    """Yield an executor with `jobs` processes. Whatever still runs at the end of the block is stopped."""
    from concurrent.futures import Future, ThreadPoolExecutor
    from queue import SimpleQueue

    from vptcheck.core.child import Child, ChildDied

    idle: SimpleQueue[Child] = SimpleQueue()

    def in_a_child(job: Callable[[], T]) -> T:
        child = idle.get()
        try:
            return child.run(job)
        finally:
            idle.put(child)

    class Pool(ThreadPoolExecutor):
        def submit(self, function: Callable[..., T], /, *arguments: Any, **keywords: Any) -> Future[T]:
            return super().submit(in_a_child, partial(function, *arguments, **keywords))

    # A lock that another thread holds, such as that of an import, would stay locked for ever in a fork.
    fork = _may_fork() and threading.active_count() == 1
    with ExitStack() as stack:
        try:
            children = [stack.enter_context(closing(Child(fork))) for _ in range(jobs)]
        except OSError as error:
            require_descriptors(error)
            raise NoResultError(f"cannot run {jobs} workers: {error.strerror}; try fewer jobs") from None
        pool = Pool(jobs)
        stack.callback(pool.shutdown, cancel_futures=True)
        for child in children:
            stack.callback(child.kill)
            idle.put(child)
        try:
            yield pool
        except ChildDied:
            raise NoResultError("a worker died, perhaps for lack of memory; try fewer jobs") from None


def within(seconds: float, compute: Callable[[], T]) -> T | None:
    """Return what `compute` returns, or None if it fails or takes longer."""
    return last_within(seconds, partial(_as_one_step, compute))


def _as_one_step(compute: Callable[[], T]) -> Iterator[T]:
    yield compute()


def last_within(seconds: float, steps: Callable[[], Iterable[T]]) -> T | None:
    """Return the last thing that `steps` yields before it ends, fails or runs out of time; None if there is none.

    It runs in a child, since only a process can be stopped at any point. The time that a new interpreter takes to start
    does not count. What can neither be forked nor pickled runs here, and is stopped only between its steps.
    """
    from vptcheck.core.child import Child

    fork = _may_fork()  # beside other threads too: a lock of theirs can cost the time limit, and no more
    begin, last = partial(_begin, steps), None
    if not fork and not _can_travel(begin):
        deadline = time.monotonic() + seconds
        with suppress(Exception):
            for last in steps():  # noqa: B007
                if time.monotonic() > deadline:
                    break
        return last
    with closing(Child(fork, begin)) as child:
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), child.kill)
        try:
            with suppress(Exception):  # StopIteration too
                child.run(None if fork else begin)
                timer.start()
                while True:
                    last = child.run(_next_step)
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()
    return last


def _can_travel(job: Callable[[], object]) -> bool:
    """Return whether the job can be sent to a new interpreter.

    A new interpreter finds neither a lambda, nor what the user's script or file of claims has defined.
    """
    import pickle

    try:
        packed = pickle.dumps(job)
    except Exception:
        return False
    return b"__main__" not in packed and USERS_MODULE.encode() not in packed


def _begin(steps: Callable[[], Iterable[object]]) -> None:
    global _steps
    _steps = (step for later in [steps] for step in later())  # nothing runs until the first step is asked for


def _next_step() -> object:
    return next(_steps)
