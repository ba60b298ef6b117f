"""Workers inside other people's programs. Each script runs in a process of its own, since a fault here is a hang."""

import os
import pickle
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from multiprocessing import get_all_start_methods

import pytest
import sympy as sp

import vptcheck
from vptcheck.core import workers
from vptcheck.core.child import Child
from vptcheck.core.packing import packed
from vptcheck.core.tracebacks import place_of

FORMULA = """
import sympy, vptcheck

def verdict(_=None):
    x, paper = sympy.Symbol("x"), vptcheck.Paper("A square")
    paper.formula("square", "A square.", printed=(x + 1) ** 2)(lambda: x**2 + 2 * x + 1)
    return vptcheck.verify(claims=paper)["square"].verdict
"""
linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture
def printed(tmp_path):
    def run(script):
        (tmp_path / "mine.py").write_text(script)
        done = subprocess.run([sys.executable, "mine.py"], capture_output=True, text=True, timeout=90, cwd=tmp_path)
        assert done.stderr == ""
        return done.stdout.split()

    return run


@pytest.mark.parametrize("method", get_all_start_methods())
def test_a_script_needs_no_guard(printed, method):
    script = f"import multiprocessing\nmultiprocessing.set_start_method({method!r})\n{FORMULA}"
    assert printed(script + "print(len(vptcheck.converge(40, jobs=2).orders), verdict())") == ["40", "confirmed"]


@linux
@pytest.mark.parametrize("workers", ["jobs=2", "executor=ProcessPoolExecutor(2, get_context('fork'))"])
def test_the_threads_of_flint_do_not_hang_a_fork(printed, workers):
    script = f"""
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
import flint, vptcheck
flint.ctx.threads = 2
print(len(vptcheck.converge(200, {workers}).orders), flint.ctx.threads)
"""
    assert printed(script) == ["200", "2"]


def test_a_lock_that_another_thread_holds_does_not_hang_a_worker(printed):
    script = """
import threading
from vptcheck import converge
from vptcheck.numerics.precision import flint_context

def hold():
    with flint_context(prec=99):
        holding.set()
        done.wait(1)

holding, done = threading.Event(), threading.Event()
threading.Thread(target=hold).start()
holding.wait()
print(converge(20, jobs=2).last)
done.set()
"""
    assert printed(script) == ["20"]


@linux
def test_a_formula_is_decided_inside_a_users_pool(printed):
    script = "import multiprocessing\nwith multiprocessing.get_context('fork').Pool(1) as pool:\n"
    script += "    print(*pool.map(verdict, [0]))"
    assert printed(FORMULA + script) == ["confirmed"]


def test_macos_never_forks(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(os, "fork", lambda: pytest.fail("it forked"), raising=False)
    assert workers.within(20, partial(abs, -3)) == 3
    with workers.process_pool(1) as pool:
        assert pool.submit(abs, -4).result() == 4


@pytest.mark.parametrize("platform", [sys.platform, "darwin"])
def test_only_a_computation_that_takes_too_long_gives_none(monkeypatch, platform):
    monkeypatch.setattr(sys, "platform", platform)
    assert workers.within(0.2, partial(time.sleep, 600)) is None
    with pytest.raises(ZeroDivisionError) as caught:
        workers.within(20, partial(divmod, 1, 0))
    assert place_of(caught.value).startswith("vptcheck/core/workers.py, line ")
    with pytest.raises(vptcheck.NoResultError, match="status 0"):
        workers.within(20, partial(os._exit, 0))


def test_a_new_interpreter_may_print_as_it_starts(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', flush=True); print('half a line', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with closing(Child(fork=False)) as child:
        assert child.run(partial(abs, -3)) == 3


def test_sympy_evaluates_nothing_on_the_way_to_a_worker():
    x = sp.Symbol("x", real=True)
    with sp.evaluate(False):
        sent = [sp.tan(x) ** 2 >= 0, x / x, x - x, sp.sin(sp.pi), sp.Eq(x, x)]
    sent += [sp.Piecewise((x, x > 0), (1, True)), sp.hyper([1], [2], x), sp.Function("f")(x), sp.Sum(x, (x, 0, 2))]
    assert sp.srepr(pickle.loads(packed(sent))) == sp.srepr(sent)


@linux
def test_a_bar_on_a_terminal_does_not_stand_in_the_way_of_a_fork(printed):
    script = """
import multiprocessing
from vptcheck.core import progress, workers
progress._is_watched = lambda: True
list(progress.track(range(3), "steps"))
print(multiprocessing.get_start_method(allow_none=True), workers.is_safe_to_fork())
"""
    assert printed(script) == ["None", "True"]


@linux
@pytest.mark.parametrize(("fixed", "forks"), [("forkserver", True), ("spawn", False)])
def test_the_default_of_python_3_14_is_no_choice_against_a_fork(monkeypatch, fixed, forks):
    monkeypatch.setattr("multiprocessing.get_all_start_methods", lambda: ["forkserver", "fork", "spawn"])
    monkeypatch.setattr("multiprocessing.get_start_method", lambda allow_none: fixed)
    assert workers.may_fork() == forks


def test_the_error_of_a_job_reaches_the_caller_and_the_worker_goes_on():
    with workers.process_pool(1) as pool:
        assert isinstance(pool.submit(divmod, 1, 0).exception(), ZeroDivisionError)
        assert pool.submit(divmod, 7, 2).result() == (3, 1)


def test_a_worker_that_dies_at_work_is_named():
    with pytest.raises(vptcheck.NoResultError, match="memory"), workers.process_pool(2) as pool:
        pool.submit(os._exit, 9).result()


def test_two_overlapping_runs_leave_the_process_as_it_was(printed):
    script = """
import os, sys, threading, vptcheck

def run(arrived, may_leave):
    paper = vptcheck.Paper("Waiting")
    paper.digits("one", "One.", printed="1")(lambda: arrived.set() or int(may_leave.wait()))
    vptcheck.verify(claims=paper)

def limits():
    return {name: value for name, value in os.environ.items() if name.endswith("_THREADS")}

before, events = (sys.stdout, limits()), [[threading.Event(), threading.Event()] for _ in range(2)]
threads = [threading.Thread(target=run, args=pair) for pair in events]
for thread, (arrived, _) in zip(threads, events):
    thread.start(), arrived.wait()
for thread, (_, may_leave) in zip(threads, events):
    may_leave.set(), thread.join()
print(sys.stdout is before[0], limits() == before[1])
"""
    assert printed(script) == ["True", "True"]
