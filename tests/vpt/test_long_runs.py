import json
import os
import signal
import subprocess
import sys
import threading
import time
from functools import cache

import psutil
import pytest

import vptcheck
from vptcheck.vpt.sweep import Sweep

ORDER = 260
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
uninterrupted = cache(lambda: vptcheck.converge(ORDER))


def start(checkpoint, *more, start_method=None, **options):
    program = f"import multiprocessing as m; m.set_start_method({start_method!r}, force=True)"
    program += "; from vptcheck.cli import main; main()"
    command = [sys.executable, "-c", program, "converge", "--order", str(ORDER), "--checkpoint", checkpoint, *more]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, **options)


def as_in_a_terminal():
    """A shell's background job ignores Ctrl-C, and so would the commands that it starts."""
    os.setsid()
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def finished(checkpoint):
    lines = checkpoint.read_text().splitlines()[1:] if checkpoint.exists() else []
    return {json.loads(line[9:])["order"] for line in lines if line.endswith("}")}


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_resumes(checkpoint, monkeypatch):
    expected, kept, computed, solve = uninterrupted(), finished(checkpoint), set(), Sweep.solve
    assert 0 < len(kept) < ORDER
    monkeypatch.setattr(Sweep, "solve", lambda self, n, guess: computed.add(n) or solve(self, n, guess))
    assert vptcheck.converge(ORDER, checkpoint=checkpoint) == expected
    assert computed == set(range(1, ORDER + 1)) - kept


@posix
@pytest.mark.parametrize(
    ("how", "start_method"),
    [("kill", "fork"), ("ctrl-c", "fork"), ("kill", "spawn"), pytest.param("ctrl-c", "spawn", marks=pytest.mark.slow)],
)
def test_a_stopped_sweep_leaves_no_worker_and_resumes(tmp_path, monkeypatch, how, start_method):
    checkpoint, options = tmp_path / "log", ("--jobs", "2", "--out", tmp_path / "out")
    with start(checkpoint, *options, start_method=start_method, preexec_fn=as_in_a_terminal) as process:
        wait_until(lambda: len(finished(checkpoint)) >= 30)
        workers = psutil.Process(process.pid).children(recursive=True)
        if how == "kill":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
            assert (process.wait(), process.stderr.read().strip()) == (130, "error: interrupted")
    assert len(workers) >= 2
    wait_until(lambda: all(map(is_gone, workers)))
    assert not list((tmp_path / "out").iterdir())
    assert_resumes(checkpoint, monkeypatch)


@posix
def test_a_sweep_resumes_after_the_disk_filled_in_mid_line(tmp_path, monkeypatch):
    import resource

    checkpoint = tmp_path / "log"
    with start(checkpoint, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))) as process:
        assert "make room and run again" in process.stderr.read()
    assert (process.returncode, checkpoint.stat().st_size) == (2, 5000)
    assert_resumes(checkpoint, monkeypatch)


def test_a_damaged_line_is_computed_again_and_a_higher_order_extends(tmp_path):
    checkpoint = tmp_path / "log"
    vptcheck.converge(5, checkpoint=checkpoint)
    checkpoint.write_text(checkpoint.read_text().replace("2.2704", "9.2704"))
    assert vptcheck.converge(8, checkpoint=checkpoint) == vptcheck.converge(8)


@pytest.mark.parametrize("other", ["--rule closest", "--digits 20"])
def test_a_checkpoint_of_another_job_is_refused_and_kept(cli, tmp_path, other):
    cli("converge --order 5 --checkpoint log")
    before = (tmp_path / "log").read_bytes()
    result = cli(f"converge --order 5 --checkpoint log {other}")
    assert (result.status, "another job" in result.err) == (2, True)
    assert (tmp_path / "log").read_bytes() == before


def test_a_foreign_file_is_not_taken_for_a_checkpoint(cli, tmp_path):
    (tmp_path / "notes").write_text("my notes")
    assert "not a checkpoint" in cli("converge --checkpoint notes").err
    assert (tmp_path / "notes").read_text() == "my notes"


def test_a_dask_cluster_finishes_although_a_worker_is_killed(cli, tmp_path):
    distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")
    killed_at = []
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=2, **local) as cluster:

        def kill_one():
            wait_until(lambda: len(finished(tmp_path / "log")) >= 40)
            psutil.Process(next(iter(cluster.workers.values())).pid).kill()
            killed_at.append(len(finished(tmp_path / "log")))

        killer = threading.Thread(target=kill_one)
        killer.start()
        result = cli(f"converge --order {ORDER} --json --checkpoint log --scheduler", cluster.scheduler_address)
        killer.join()
    assert killed_at[0] < ORDER
    assert result.json == uninterrupted().to_json()


def test_a_cluster_that_shuts_down_gives_one_line(tmp_path):
    distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        options = ["--order", "900", "--checkpoint", tmp_path / "log", "--scheduler", cluster.scheduler_address]
        command = [sys.executable, "-m", "vptcheck", "converge", *options]
        process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        wait_until(lambda: len(finished(tmp_path / "log")) >= 5)
    said = process.communicate(timeout=120)[1]
    assert (process.returncode, len(said.splitlines()), "shut down" in said) == (1, 1, True), said
