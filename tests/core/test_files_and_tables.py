import os
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from vptcheck import InputError
from vptcheck.core import files, workers
from vptcheck.core.tables import Table


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "results.json"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), files.atomic(target) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert target.read_text() == "old"
    assert list(tmp_path.iterdir()) == [target]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_stored_json_is_read_as_a_shell_saved_it(tmp_path, encoding):
    (tmp_path / "f").write_text('{"format": 1, "γ": 2}\r\n', encoding)
    assert files.read_versioned(tmp_path / "f", "file", 1)["γ"] == 2


def test_a_file_in_the_way_of_a_folder_is_named(tmp_path):
    (tmp_path / "f").touch()
    with pytest.raises(InputError, match="it is a file"):
        files.require_writable_folder(tmp_path / "f")


def test_text_stays_text_in_every_medium():
    table = Table.of(("a", "b"), [("=cmd|<b>[x](y)\x1b[2J", "-1.5e-3")])
    assert "<b>" not in table.html() + table.markdown()
    assert r"\|" in table.markdown()
    assert r"\[x\]" in table.markdown()
    assert "\x1b" not in table.text()
    assert table.csv().splitlines()[1] == r"'=cmd|<b>[x](y)\x1b[2J,-1.5e-3"


@pytest.mark.skipif(os.name != "posix", reason="modes are a POSIX notion")
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o664, 0o755])
def test_a_replaced_file_keeps_its_mode_and_is_never_more_open(tmp_path, mode):
    target = tmp_path / "results.json"
    target.touch()
    target.chmod(mode)
    with files.atomic(target) as stream:
        assert os.fstat(stream.fileno()).st_mode & 0o777 == mode
    assert target.stat().st_mode & 0o777 == mode


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    asked = []
    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", lambda jobs, **_: nullcontext(asked.append(jobs)))
    for platform in ("win32", "linux"):
        monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
        with workers.process_pool(256):
            pass
    assert asked == [61, 256]
