"""Tools that measure the time and the memory of a whole command. Memory is read from /proc, so this needs Linux."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import timeit
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple


class Run(NamedTuple):
    seconds: float
    megabytes: float

    def against(self, baseline: float) -> str:
        return f"{self.seconds:.1f} s, {self.seconds / baseline:.2f} baselines, {self.megabytes:.0f} MB"


def _peak_kilobytes(pid: int) -> int:
    """The sum of the peaks of a process and its workers, which is an upper bound."""
    with suppress(OSError, IndexError):
        own = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0])
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
        return own + sum(_peak_kilobytes(int(child)) for child in children)
    return 0


def run_program(*arguments: str) -> Run:
    """Run a program in an empty folder and with an empty cache. It must succeed."""
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"VPTCHECK_CACHE": f"{folder}/cache"}
        peaks, finished, start = [0], threading.Event(), time.perf_counter()
        process = subprocess.Popen(arguments, cwd=folder, env=environment, stdout=subprocess.DEVNULL)

        def watch() -> None:
            while not finished.wait(0.05):
                peaks.append(_peak_kilobytes(process.pid))

        threading.Thread(target=watch).start()
        status = process.wait()
        seconds = time.perf_counter() - start
        finished.set()
    if status:
        raise SystemExit(f"{arguments[:6]} ended with status {status}")
    return Run(seconds, max(peaks) / 1024)


def run_python(*arguments: str) -> Run:
    return run_program(sys.executable, *arguments)


def run_command(*arguments: str) -> Run:
    return run_python("-m", "vptcheck", *arguments)


def run_peer(peer: str, script: str, *arguments: object) -> Any:
    """The JSON that a script of this folder prints. If the peer does not run, that is reported, and this is None."""
    command = [os.environ.get("PEER_PYTHON", sys.executable), Path(__file__).parent / script, *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode:
        report(peer, "did not run; install it here, or in the Python that PEER_PYTHON names")
        return None
    return json.loads(run.stdout)


def median_seconds(call: Callable[[], object]) -> float:
    return statistics.median(timeit.repeat(call, number=1, repeat=7))


def report(name: str, figure: str, met: bool | None = None) -> None:
    print(
        f"{name:46}{figure}{'' if met is None else '  (target met)' if met else '  (TARGET MISSED)'}",
        flush=True,
    )
