"""Settings for the tests and the doctests alike."""

import gc
import json
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers already fill the cores

from hypothesis import settings

from vptcheck.cli import run

gc.set_threshold(50_000)  # as in a command: at Python's 700 the collector keeps walking all of SymPy

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.register_profile("thorough", deadline=None, max_examples=2000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


# These are programs, which test_released.py runs. A search for doctests would run them once more in each worker.
collect_ignore_glob = ["tests/released/program*.py"]


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: only `make test-all` runs it; a quicker test must cover the same code")


@pytest.fixture(scope="session", autouse=True)
def _private_cache():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VPTCHECK_CACHE"] = folder
        yield


@pytest.fixture(scope="module", autouse=True)
def _no_thread_of_dask_stays():
    """End the thread that Dask keeps for good. Beside it, each later worker would be a new interpreter, not a fork."""
    yield
    if dask := sys.modules.get("distributed.utils"):
        dask._offload_executor.shutdown()
        dask._offload_executor = ThreadPoolExecutor(1, "Dask-Offload")


@pytest.fixture(scope="module")
def in_this_process():
    """Run the claims of a Paper without a worker, for tests that call `verify` often. A fork keeps no cache warm."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("vptcheck.core.workers.is_safe_to_fork", lambda: False)
        yield


class Output(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder. The first argument is split at spaces."""
    monkeypatch.chdir(tmp_path)

    def command(words, *more):
        status = run([*words.split(), *map(str, more)])
        return Output(status, *capsys.readouterr())

    return command
