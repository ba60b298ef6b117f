"""The loading of a user's file of claims, which is run as Python."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from vptcheck.claims.declaring import Paper
from vptcheck.claims.model import described
from vptcheck.core.errors import InputError, VptError
from vptcheck.core.files import PathLike
from vptcheck.core.shared import exits_as_errors, prints_to_stderr
from vptcheck.core.workers import USERS_MODULE
from vptcheck.reading import text


@contextmanager
def beside(path: PathLike) -> Iterator[None]:
    """Put a file's folder on the import path for the time of the block.

    The file can then import its neighbours, as it could under `python FILE`.
    """
    folder = str(Path(path).resolve().parent)
    sys.path.insert(0, folder)
    try:
        yield
    finally:
        sys.path.remove(folder)


def run_file(path: PathLike, what: str) -> tuple[dict[str, Any], str]:
    """Return the names that a user's file defines when it is run as Python, and its source.

    `what` is what an error message calls the file.
    """
    name = os.fspath(path)
    try:
        source = _source(text.read_bytes(Path(path)))
    except InputError as error:
        raise InputError(f"{what} {name} {error}") from None
    module = sys.modules[USERS_MODULE] = ModuleType(USERS_MODULE)
    module.__file__ = os.path.abspath(name)
    try:
        # An import would trust a cached copy of a file that was changed within the same second.
        with beside(path), prints_to_stderr(), exits_as_errors():
            exec(compile(source, name, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"{name}, line {_line(error, name)}: {_cause(error)}") from None
    return vars(module), source


def load_paper(path: PathLike) -> Paper:
    """Return the one Paper that a user's file of claims makes when it is run."""
    name = os.fspath(path)
    namespace, source = run_file(path, "the claims file")
    papers = {id(value): value for value in namespace.values() if isinstance(value, Paper)}
    if len(papers) > 1:
        raise InputError(f"{name} makes {len(papers)} papers; keep one in each file")
    paper = next(iter(papers.values()), None)
    if paper is None or not paper.declared:
        raise InputError(
            f"{name}, line {max(1, len(source.splitlines()))}: the file ends with no claims; make "
            'paper = vptcheck.Paper("title"), and declare one with @paper.digits(…)'
        )
    return paper


def _source(data: bytes) -> str:
    """Return the file's text as Python reads it, or else in the encodings that editors on Windows choose."""
    if b"\0" not in data:
        with suppress(SyntaxError, UnicodeDecodeError):
            return decode_source(data)
    return text.unicode_text(data).removeprefix("\ufeff")


def _line(error: BaseException, name: str) -> int:
    """Return the line of the user's file at which an exception arose."""
    if isinstance(error, SyntaxError) and error.filename == name:
        return error.lineno or 1
    lines = [line for frame, line in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == name]
    return lines[-1] if lines else 1


def _cause(error: BaseException) -> str:
    if isinstance(error, VptError):
        return str(error)
    return f"SyntaxError: {error.msg}" if isinstance(error, SyntaxError) else described(error)
