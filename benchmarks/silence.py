"""The longest time for which a slow command leaves a terminal unchanged. It needs a POSIX terminal."""

import os
import pty
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from measure import report

MOST_SECONDS = 5
CLAIMS = """
import vptcheck
paper = vptcheck.Paper("Many")
for n in range(10_000):
    paper.digits(f"n{n}", "A square.", printed=str(n * n))(lambda n=n: n * n)
"""
WELL = "density --g 10 --gamma -1 --sigma 0.1"
COMMANDS = {
    "resum, 10,000 couplings": "resum quartic --order 20 --out out --g " + ",".join(map(str, range(1, 10_001))),
    "10,000 own claims": "verify --claims claims.py",
    "reference density, 200 times": f"{WELL} --method reference --t " + ",".join(str(n / 100) for n in range(1, 201)),
    "a sweep of the density": f"{WELL} --t 0.23 --rule direct-pade --order 80 --sweep",
    "precise density, 100 digits": f"{WELL} --method precise --digits 100 --t 0.23",
}


def longest_silence(command: str) -> tuple[float, float]:
    """And the time of the whole command."""
    ours, theirs = pty.openpty()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "claims.py").write_text(CLAIMS)
        moments, shown = [time.perf_counter()], b""
        arguments = [sys.executable, "-m", "vptcheck", *command.split()]
        with subprocess.Popen(arguments, cwd=folder, stdout=theirs, stderr=theirs) as process:
            os.close(theirs)
            with suppress(OSError):
                while text := os.read(ours, 1 << 16):
                    if text != shown:
                        moments.append(time.perf_counter())
                    shown = text
    os.close(ours)
    if process.returncode:
        raise SystemExit(f"{command[:60]} ended with status {process.returncode}")
    moments.append(time.perf_counter())
    return max(later - earlier for earlier, later in pairwise(moments)), moments[-1] - moments[0]


if __name__ == "__main__":
    for name, command in COMMANDS.items():
        silent, whole = longest_silence(command)
        report(name, f"silent for at most {silent:.1f} s of {whole:.0f} s", silent <= MOST_SECONDS)
