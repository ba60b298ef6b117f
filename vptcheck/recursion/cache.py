"""Finished orders in the user's cache folder. Whatever goes wrong here costs time and nothing else.

Each order is one gzip file of JSON lines, written atomically. Its first line names its content, and gzip's
CRC-32 and length are its checksum. Two processes that race write the same bytes, so no lock is needed.
"""

import gzip
import json
import os
import zlib
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from vptcheck.core import files
from vptcheck.core.errors import VptError
from vptcheck.recursion.polynomials import OrderTerms
from vptcheck.recursion.storage import FORMAT, from_records, records


def _path(kind: str, centred: bool, n: int) -> Path:
    folder = Path(os.environ.get("VPTCHECK_CACHE") or user_cache_path("vptcheck", appauthor=False))
    return folder / f"format-{FORMAT}" / f"{kind}-{'centred' if centred else 'general'}-{n}.jsonl.gz"


def _header(kind: str, centred: bool, n: int, count: int) -> dict[str, object]:
    return {"format": FORMAT, "kind": kind, "centred": centred, "n": n, "count": count}


def load(kind: str, centred: bool, n: int) -> OrderTerms | None:
    with suppress(OSError, EOFError, zlib.error, KeyError, TypeError, ValueError, RuntimeError):
        header, *lines = gzip.decompress(_path(kind, centred, n).read_bytes()).splitlines()
        if json.loads(header) == _header(kind, centred, n, len(lines)):
            return from_records(map(json.loads, lines))
    return None


def store(kind: str, centred: bool, n: int, order: OrderTerms) -> None:
    with (
        suppress(VptError, RuntimeError),  # RuntimeError: the user has no home folder
        files.atomic(_path(kind, centred, n)) as stream,
        gzip.GzipFile("", "wb", 1, stream, mtime=0) as packed,
    ):
        for record in (_header(kind, centred, n, len(order)), *records(n, order)):
            packed.write(json.dumps(record).encode() + b"\n")
