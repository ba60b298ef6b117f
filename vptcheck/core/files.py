"""Atomic output, and input of the files that vptcheck wrote itself."""

import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from vptcheck.core.errors import InputError, failed

PathLike = str | os.PathLike[str]

_MIXTURE = "A run was stopped while it replaced its files here. Some may be from an earlier run, so run it again.\n"
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/\d+)/fd/(\d+)")
_MOST_LINKS = 40


def _descriptor(path: PathLike) -> int | None:
    """Return the open descriptor that a name such as /dev/stdout stands for, if there is one."""
    place = Path(path)
    for _ in range(_MOST_LINKS):
        place = Path(os.path.realpath(place.parent), place.name)
        if found := _DESCRIPTOR.fullmatch(str(place)):
            return int(found[1]) if place.is_relative_to(os.path.realpath("/dev/fd")) else None
        if not os.path.islink(place):
            break
        place = place.parent / place.readlink()
    return None


def is_stream(path: PathLike) -> bool:
    """Return whether this is a pipe, a device or an open descriptor, which is written to and never replaced."""
    is_special = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    return is_special or _descriptor(path) is not None


def _opened_stream(path: PathLike) -> IO[bytes]:
    descriptor = _descriptor(path)
    if descriptor is None:
        return open(path, "wb")
    for printed in filter(None, (sys.stdout, sys.stderr)):
        printed.flush()
    return open(descriptor, "wb", closefd=False)  # opened by its name, a file behind it would be emptied


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".{os.urandom(6).hex()}.tmp")


def _created_like(scratch: Path, target: Path) -> IO[bytes]:
    """Return a new file that nobody can read who cannot read `target`, not even while it is written."""
    if not target.exists():
        return scratch.open("xb")
    old = target.stat()
    stream = open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, 0o600))  # noqa: SIM115
    mode = stat.S_IMODE(old.st_mode)
    if hasattr(os, "chown"):
        with suppress(OSError):  # only root may give a file away
            os.chown(scratch, old.st_uid, -1)
        try:
            os.chown(scratch, -1, old.st_gid)
        except OSError:
            mode &= ~stat.S_IRWXG  # these rights belonged to another group
    with suppress(OSError):  # some file systems have no modes
        scratch.chmod(mode)
    return stream


@contextmanager
def atomic(path: PathLike) -> Iterator[IO[bytes]]:
    """Yield a stream whose content replaces `path` whole, or not at all."""
    with _staged(path) as stream, stream:
        yield stream
        _sync(stream)


def _sync(stream: IO[bytes]) -> None:
    stream.flush()
    if stat.S_ISREG(os.fstat(stream.fileno()).st_mode):
        os.fsync(stream.fileno())


@contextmanager
def _staged(path: PathLike) -> Iterator[IO[bytes]]:
    """Yield a stream for the caller to close. What it holds replaces `path` at the end of the block."""
    target = Path(os.path.realpath(path))
    scratch = _scratch_beside(target)
    try:
        if is_stream(path):
            yield _opened_stream(path)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        yield _created_like(scratch, target)
        scratch.replace(target)
    except BrokenPipeError:  # the reader has had enough, and the place is not at fault
        raise
    except OSError as error:
        raise failed(f"cannot write {path}", error, "choose another place") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write(path: PathLike, content: str | bytes) -> None:
    with atomic(path) as stream:
        stream.write(_encoded(content))


def _encoded(content: str | bytes) -> bytes:
    return content.encode(errors="replace") if isinstance(content, str) else content


def write_together(contents: Mapping[Path, str | bytes], outdated: Iterable[Path], notice: Path) -> None:
    """Write the files of one run, and remove the `outdated` ones of the run before.

    Nothing is replaced until all are on the disk. No system renames several files at once, so the file `notice` warns
    of a mixture for as long as there can be one.
    """
    with ExitStack() as renames:
        for path, content in contents.items():
            with renames.enter_context(_staged(path)) as stream:
                stream.write(_encoded(content))
                _sync(stream)
        write(notice, _MIXTURE)
    try:
        for path in [*outdated, notice]:
            path.unlink(missing_ok=True)
    except OSError as error:
        raise failed(f"cannot remove {error.filename}", error) from None


def dumps(data: object) -> str:
    import json

    return json.dumps(data, indent=1, allow_nan=False) + "\n"


def require_writable_folder(folder: PathLike | None) -> None:
    """Raise an error if the folder cannot be written, before a long computation and not after it."""
    if folder is None:
        return
    probe = _scratch_beside(Path(folder) / "probe")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except FileExistsError:
        raise InputError(f"cannot write to the folder {folder}: it is a file; choose another one") from None
    except OSError as error:
        raise failed(f"cannot write to the folder {folder}", error, "choose another one") from None


def require_writable_file(path: PathLike | None) -> None:
    if path is None:
        return
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder; give a file name")
    if not is_stream(path):
        require_writable_folder(Path(path).parent)


def read_versioned(path: PathLike, what: str, newest: int) -> dict[str, Any]:
    """Return a JSON object with a known format version, in whichever Unicode encoding a shell saved it."""
    import json

    try:
        data = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise failed(f"cannot read the {what} {path}", error) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"the {what} {path} is damaged: it is not JSON ({error})") from None
    version = data.get("format") if isinstance(data, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"the {what} {path} is damaged: it has no format version")
    if version > newest:
        raise InputError(
            f"the {what} {path} has format {version}, and this release reads up to {newest}; upgrade vptcheck"
        )
    return data
