import itertools
import os
from contextlib import suppress
from functools import partial

import pytest

import vptcheck
from vptcheck import InputError
from vptcheck.core import files
from vptcheck.core.tables import Table

slow = partial(pytest.param, marks=pytest.mark.slow)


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


@pytest.mark.parametrize("stopped_at", [0, slow(3), 5, slow(6), 7, slow(8), 9])
def test_a_stopped_run_leaves_one_run_in_its_folder_or_says_that_it_does_not(tmp_path, monkeypatch, stopped_at):
    def content(folder):
        return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("[!.]*.*")}

    def stopping(step):
        def counted(*arguments):
            if next(steps) >= stopped_at:  # and so does all that follows, as after a kill
                raise KeyboardInterrupt
            return step(*arguments)

        return counted

    vptcheck.converge(2, out=tmp_path)
    before, steps = content(tmp_path), itertools.count()
    monkeypatch.setattr(os, "fsync", stopping(os.fsync))
    monkeypatch.setattr(os, "replace", stopping(os.replace))
    with suppress(KeyboardInterrupt):
        vptcheck.converge(1, out=tmp_path)
    after = content(tmp_path)
    is_new = all(after[name] != before[name] for name in before)
    assert after == before or is_new or "convergence-INCOMPLETE.txt" in after


def test_the_figures_of_an_earlier_run_go_and_a_users_own_stay(tmp_path):
    vptcheck.converge(4, out=tmp_path)
    (tmp_path / "figures" / "mine.svg").touch()
    vptcheck.converge(2, out=tmp_path)
    assert sorted(path.name for path in tmp_path.rglob("*.*")) == [
        *(f"convergence.{suffix}" for suffix in ("csv", "html", "md", "tex")),
        "mine.svg",
        "sweep.pdf",
        "sweep.svg",
    ]


def test_a_bound_is_no_zero_in_a_csv():
    assert Table.of("abcd", [("0e-41", "0e3", "0", "1.0e-41")]).csv().splitlines()[1] == "<5e-42,<5e2,0,1.0e-41"
