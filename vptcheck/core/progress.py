"""Progress of long runs, on stderr and only on a terminal."""

import sys
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    if sys.stderr is None or not sys.stderr.isatty():
        return items
    from multiprocessing import parent_process

    from tqdm import tqdm

    if parent_process():  # a worker would draw over its parent's bar
        return items
    return tqdm(items, desc=label, total=total, delay=0.5, leave=False, unit="")
