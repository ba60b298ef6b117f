"""Work in other processes: a pool of them, and a computation with a time limit. None is left behind."""

import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from vptcheck.core.errors import NoResultError, require_descriptors

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

USERS_MODULE = "vptcheck_user_claims"
"""The name under which a file of claims is run."""


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def may_fork() -> bool:
    """Return whether workers may be forked.

    The system libraries of macOS do not survive a fork. A program that has chosen another way is obeyed. Python's
    default is no such choice: any lock of `multiprocessing` fixes it, and from Python 3.14 on it is not "fork".
    """
    if sys.platform != "linux":
        return False
    multiprocessing = sys.modules.get("multiprocessing")
    if not multiprocessing:
        return True
    default = multiprocessing.get_all_start_methods()[0]
    return multiprocessing.get_start_method(allow_none=True) in (None, "fork", default)


def is_safe_to_fork() -> bool:
    """Return whether a fork can do all that this process can.

    A lock that another thread holds, such as that of an import, would stay locked for ever in it.
    """
    return may_fork() and threading.active_count() == 1


@contextmanager
def starting(jobs: int) -> Iterator[None]:
    """Name the cause if the system refuses to start a worker."""
    try:
        yield
    except OSError as error:
        require_descriptors(error)
        raise NoResultError(f"cannot run {jobs} workers: {error.strerror}; try fewer jobs") from None


@contextmanager
def working() -> Iterator[None]:
    """Name the likely cause if a worker dies."""
    from vptcheck.core.child import ChildDied

    try:
        yield
    except ChildDied:
        raise NoResultError("a worker died, perhaps for lack of memory; try fewer jobs") from None


@contextmanager
def process_pool(jobs: int) -> Iterator["Executor"]:
    """Yield an executor with `jobs` processes. Whatever still runs at the end of the block is stopped."""
    from concurrent.futures import Future, ThreadPoolExecutor
    from queue import SimpleQueue

    from vptcheck.core.child import Child

    idle: SimpleQueue[Child] = SimpleQueue()

    def in_a_child(job: Callable[[], T]) -> T:
        child = idle.get()
        try:
            return child.run(job)
        finally:
            idle.put(child)

    class Pool(ThreadPoolExecutor):
        """An executor whose threads each hand their job to an idle child process."""

        def submit(self, function: Callable[..., T], /, *arguments: Any, **keywords: Any) -> Future[T]:
            return super().submit(in_a_child, partial(function, *arguments, **keywords))

    fork = is_safe_to_fork()
    with ExitStack() as stack:
        with starting(jobs):
            children = [stack.enter_context(closing(Child(fork))) for _ in range(jobs)]
        pool = Pool(jobs)
        stack.callback(pool.shutdown, cancel_futures=True)
        for child in children:
            stack.callback(child.kill)
            idle.put(child)
        with working():
            yield pool


def within(seconds: float, compute: Callable[[], T]) -> T | None:
    """Return what `compute` returns, or None if it takes longer. What it raises is raised here."""
    return last_within(seconds, partial(_as_one_step, compute))


def _as_one_step(compute: Callable[[], T]) -> Iterator[T]:
    yield compute()


def last_within(seconds: float, steps: Callable[[], Iterable[T]]) -> T | None:
    """Return the last thing that `steps` yields before it ends or runs out of time; None if there is none.

    What it raises is raised here, and NoResultError if it ends its process.

    It runs in a child, since only a process can be stopped at any point. The time that a new interpreter takes to start
    does not count. What can neither be forked nor pickled runs here, and is stopped only between its steps.
    """
    from vptcheck.core.child import Child, ChildDied

    fork = may_fork()  # beside other threads too: a lock of theirs can cost the time limit, and no more
    job = partial(_tell_each, steps)
    if not fork and not _can_travel(job):
        return _last_in_this_process(seconds, steps)
    latest: deque[T] = deque(maxlen=1)
    child, is_late = Child(fork, job), threading.Event()

    def stop() -> None:
        is_late.set()
        child.kill()

    def hear(message: tuple[T] | None) -> None:
        if message is None:
            timer.start()
        else:
            latest.extend(message)

    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop)
    try:
        with closing(child):
            try:
                child.run(None if fork else job, hear)
            finally:
                timer.cancel()
                if timer.is_alive():
                    timer.join()
    except ChildDied:
        if not is_late.is_set():
            raise NoResultError(f"the computation ended its process {child.ending}") from None
    return latest.pop() if latest else None


def _tell_each(steps: Callable[[], Iterable[object]]) -> None:
    """Send None as the computation starts, and then each of its steps in a tuple."""
    from vptcheck.core.child import tell_parent

    tell_parent(None)
    for step in steps():
        tell_parent((step,))


def _last_in_this_process(seconds: float, steps: Callable[[], Iterable[T]]) -> T | None:
    deadline, last = time.monotonic() + seconds, None
    for last in steps():  # noqa: B007
        if time.monotonic() > deadline:
            break
    return last


def _can_travel(job: Callable[[], object]) -> bool:
    """Return whether the job can be sent to a new interpreter.

    A new interpreter finds neither a lambda, nor what the user's script or file of claims has defined.
    """
    from vptcheck.core.packing import packed

    try:
        message = packed(job)
    except Exception:
        return False
    return b"__main__" not in message and USERS_MODULE.encode() not in message
