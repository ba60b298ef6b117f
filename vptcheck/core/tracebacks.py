"""The place at which an exception was raised, also if that was in another process."""

import sys
from pathlib import PurePath
from types import FrameType

_KEPT = "_vptcheck_place"
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_LIBRARY, _OURS, _USERS = range(3)


def place_of(error: BaseException) -> str:
    """Return the file and the line that tell a reader most, such as "claims.py, line 7".

    That is the innermost line of the user's code, or else of ours. The text names no folder of this machine.
    """
    import traceback

    if _KEPT in vars(error):
        return str(vars(error)[_KEPT])
    innermost_first = list(traceback.walk_tb(error.__traceback__))[::-1]
    if not innermost_first:
        return "an unknown place"
    frame, line = max(innermost_first, key=lambda entry: _author(entry[0]))
    path = PurePath(frame.f_code.co_filename)
    folders = frame.f_globals["__package__"].split(".") if _author(frame) == _OURS else []
    return f"{'/'.join([*folders, path.name])}, line {line}"


def keep_place(error: BaseException, original: BaseException) -> None:
    """Store the place of `original` in `error`, since a traceback does not survive pickling."""
    vars(error)[_KEPT] = place_of(original)


def _author(frame: FrameType) -> int:
    package = str(frame.f_globals.get("__name__")).partition(".")[0]
    if package == "vptcheck":
        return _OURS
    is_installed = not _LIBRARY_FOLDERS.isdisjoint(PurePath(str(frame.f_globals.get("__file__"))).parts)
    is_generated = "__name__" not in frame.f_globals
    return _LIBRARY if is_installed or is_generated or package in sys.stdlib_module_names else _USERS
