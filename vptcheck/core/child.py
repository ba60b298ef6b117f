"""A child process that runs functions for its parent, and ends with it.

It is forked, or else a new interpreter that is sent its jobs as pickles. Unlike those of `multiprocessing`, it never
runs the user's script again, so no script needs a `__main__` guard; and a worker of the user's own pool may start one.
"""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, NoReturn

Job = Callable[[], Any]

_START = "import sys; sys.path[:] = sys.argv[1:]; from vptcheck.core.child import main; main()"

_starting = threading.RLock()  # a fork in another thread would inherit the child's end of a pipe, and keep it open
_is_child = False


class ChildDied(Exception):
    """The process ended before it answered."""


def is_child() -> bool:
    return _is_child


class Child:
    """Only a fork takes a `first_job`. It inherits that, which thus need not be picklable."""

    def __init__(self, fork: bool, first_job: Job | None = None) -> None:
        self._process: Any = None
        self._has_ended = False
        with _starting:
            if fork:
                self._fork(first_job)
            else:
                self._spawn()

    def _fork(self, first_job: Job | None) -> None:
        _flush()  # or both processes would write what is waiting
        ends = [*os.pipe()]
        try:
            ends += os.pipe()
            self._pid = os.fork()
        except OSError:
            for end in ends:
                os.close(end)
            raise
        jobs_in, jobs_out, answers_in, answers_out = ends
        for unused in (jobs_in, answers_out) if self._pid else (jobs_out, answers_in):
            os.close(unused)
        if not self._pid:
            _serve(os.fdopen(jobs_in, "rb"), os.fdopen(answers_out, "wb"), first_job)
        self._jobs: IO[bytes] = os.fdopen(jobs_out, "wb")
        self._answers: IO[bytes] = os.fdopen(answers_in, "rb")

    def _spawn(self) -> None:
        from subprocess import PIPE, Popen

        command = [sys.executable, "-c", _START, *map(str, sys.path)]
        # In a session of its own, it cannot get a Ctrl-C before it has come to ignore that.
        self._process = Popen(command, stdin=PIPE, stdout=PIPE, start_new_session=True)
        self._jobs, self._answers = self._process.stdin, self._process.stdout

    def run(self, job: Job | None = None) -> Any:
        """Return what `job` returns, or raise what it raises. Without one, that is the first job."""
        try:
            if job:
                _send(self._jobs, pickle.dumps(job))
            has_failed, answer = pickle.loads(pickle.load(self._answers))
        except (EOFError, OSError, pickle.UnpicklingError):
            raise ChildDied from None
        if has_failed:
            raise answer
        return answer

    def kill(self) -> None:
        """Stop the child process at once. A thread that waits in `run` gets ChildDied."""
        if self._process:
            self._process.kill()
        elif not self._has_ended:  # after that, its number may be another process's
            with suppress(ProcessLookupError):
                os.kill(self._pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        self._has_ended = True
        if self._process:
            self._process.wait()
        else:
            with suppress(ChildProcessError):  # the user's program may collect all children itself
                os.waitpid(self._pid, 0)
        for stream in (self._jobs, self._answers):
            with suppress(OSError):
                stream.close()


def _send(stream: IO[bytes], message: bytes) -> None:
    """Send a message. It is pickled twice, so that a message which cannot be unpacked leaves the stream in order."""
    pickle.dump(message, stream)
    stream.flush()


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):  # it may be missing, full or closed
            stream.flush()


def _answer(job: Job) -> bytes:
    try:
        return pickle.dumps((False, job()))
    except BaseException as error:
        try:
            return pickle.dumps((True, pickle.loads(pickle.dumps(error))))
        except Exception:
            return pickle.dumps((True, RuntimeError(repr(error))))


def _serve(jobs: IO[bytes], answers: IO[bytes], first_job: Job | None) -> NoReturn:
    """Answer the parent's jobs one by one, until the pipe closes."""
    global _is_child
    waiting: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        """Wait for jobs. The pipe closes when the parent ends, even if it is killed outright."""
        try:
            while True:
                waiting.put(pickle.load(jobs))
        finally:
            os._exit(1)

    try:
        _is_child = True
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's business
        threading.Thread(target=listen, daemon=True).start()
        if first_job:
            _send(answers, _answer(first_job))
        while True:
            answer = _answer(lambda: pickle.loads(waiting.get())())
            _flush()
            _send(answers, answer)
    finally:
        os._exit(1)  # a fork must never return into the parent's code


def main() -> NoReturn:
    """Serve over stdin and stdout, which are first put out of the jobs' reach."""
    jobs, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2 if sys.stderr else nothing, 1)
    _serve(jobs, answers, None)
