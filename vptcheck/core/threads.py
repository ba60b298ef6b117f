"""A limit on the threads of BLAS and OpenMP."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from threadpoolctl import ThreadpoolController

from vptcheck.core.shared import SharedChange
from vptcheck.core.workers import core_count

_VARIABLES = {
    "openmp": "OMP_NUM_THREADS",
    "openblas": "OPENBLAS_NUM_THREADS",
    "mkl": "MKL_NUM_THREADS",
    "blis": "BLIS_NUM_THREADS",
    "accelerate": "VECLIB_MAXIMUM_THREADS",
}


@lru_cache(maxsize=1)
def _libraries(module_count: int) -> ThreadpoolController:
    """Find the loaded libraries. The search is slow, and is repeated only after an import, which may load more."""
    return ThreadpoolController()


@SharedChange
@contextmanager
def one_thread() -> Iterator[None]:
    """Limit every BLAS to one thread: by threadpoolctl if it is loaded, and by the environment if it will be."""
    loaded = _libraries(len(sys.modules))
    saved = {name: os.environ[name] for name in _VARIABLES.values() if name in os.environ}
    os.environ.update(dict.fromkeys(_VARIABLES.values(), "1"))
    try:
        with loaded.limit(limits=1):
            yield
    finally:
        for name in _VARIABLES.values():
            os.environ.pop(name, None)
        os.environ.update(saved)
        earlier = {library.filepath for library in loaded.lib_controllers}
        for library in _libraries(len(sys.modules)).lib_controllers:
            if library.filepath not in earlier:
                library.set_num_threads(_usual_count(library.internal_api))


def _usual_count(api: str) -> int:
    """Return what a library would have started with."""
    asked = os.environ.get(_VARIABLES.get(api, "")) or os.environ.get("OMP_NUM_THREADS", "")
    return int(asked) if asked.isdecimal() and int(asked) else core_count()
