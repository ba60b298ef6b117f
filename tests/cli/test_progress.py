"""What a terminal shows while a command runs."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import psutil
import pytest

pty = pytest.importorskip("pty", reason="needs a POSIX terminal")

# PyDLL keeps Python's lock during a call, as flint does. This one waits for a byte from the test.
BLOCKED = """
import ctypes, vptcheck
paper = vptcheck.Paper("Blocked")

@paper.digits("one", "One byte arrives.", printed="1")
def one():
    return ctypes.PyDLL(None).read(0, ctypes.create_string_buffer(1), 1)
"""


class Terminal:
    def __init__(self, descriptor):
        self.descriptor, self.shown = descriptor, b""

    def read_until(self, text=None):
        with suppress(OSError):  # how Linux says that the other side is closed
            while (text is None or text not in self.shown) and (more := os.read(self.descriptor, 4096)):
                self.shown += more
        return self.shown

    def screen(self):
        """The lines that are left in the end."""
        lines = []
        for line in self.read_until().decode().split("\n"):
            visible = ""
            for text in line.split("\r"):
                visible = text + visible[len(text) :]
            lines.append(visible.rstrip())
        return "\n".join(lines).strip()


@contextmanager
def on_a_terminal(folder, command):
    ours, theirs = pty.openpty()
    arguments = [sys.executable, "-m", "vptcheck", *command.split()]
    options = {"stdin": subprocess.PIPE, "stdout": theirs, "stderr": theirs, "start_new_session": True}
    with subprocess.Popen(
        arguments, cwd=folder, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **options
    ) as process:
        os.close(theirs)
        try:
            yield process, Terminal(ours)
        finally:
            process.kill()
            os.close(ours)


def test_the_clock_runs_while_python_stands_still_and_leaves_no_trace(tmp_path):
    (tmp_path / "claims.py").write_text(BLOCKED)
    with on_a_terminal(tmp_path, "verify --claims claims.py --only one") as (process, terminal):
        assert b"0:02 " in terminal.read_until(b"0:02 ")
        process.communicate(b"x")
        screen = terminal.screen()
    piped = subprocess.run(process.args, cwd=tmp_path, input=b"x", capture_output=True)
    assert (screen, piped.stderr) == (piped.stdout.decode().strip(), b"")


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_bar_stands_beside_the_clock_and_both_end_with_the_command(tmp_path, how):
    with on_a_terminal(tmp_path, "converge --order 1200 --jobs 2") as (process, terminal):
        assert b" orders: " in terminal.read_until(b"/1200")
        assert any("clock.py" in child.cmdline()[-1] for child in psutil.Process(process.pid).children())
        send = os.killpg if how == signal.SIGINT else os.kill  # Ctrl-C reaches the whole group
        send(process.pid, how)
        # The terminal closes only when the last of its writers has ended.
        assert terminal.screen() == ("error: interrupted" if how == signal.SIGINT else "")
