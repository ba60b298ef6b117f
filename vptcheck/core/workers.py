"""Executors that leave no process behind."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from vptcheck.core.errors import InputError, NoResultError, quoted

if TYPE_CHECKING:
    from concurrent.futures import Executor


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed outright."""
    import multiprocessing
    import signal
    import threading

    def exit_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_with_parent, daemon=True).start()


@contextmanager
def process_pool(jobs: int) -> Iterator["Executor"]:
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    with ProcessPoolExecutor(jobs, initializer=_follow_parent) as pool:
        try:
            yield pool
        except BrokenExecutor:
            raise NoResultError("a worker died, perhaps for lack of memory; try fewer jobs") from None
        except BaseException:
            # Before Python 3.14 the pool has no public way to stop a running job.
            for process in list(pool._processes.values()):
                process.kill()
            raise


@contextmanager
def dask_pool(address: str) -> Iterator[tuple["Executor", int]]:
    """The executor of a running Dask scheduler, and the number of its threads."""
    from concurrent.futures import CancelledError

    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('a scheduler needs Dask; install it with pip install ".[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler {quoted(address)}: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False), max(1, sum(client.nthreads().values()))
        except (CancelledError, KilledWorker, OSError) as error:
            raise NoResultError(
                f"the Dask cluster failed ({type(error).__name__}); a checkpoint lets you resume"
            ) from None
