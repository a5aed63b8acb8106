import os
import subprocess
import sys

import pytest

from solver.formats.replacing import replacing
from tests.material import ROOT

HALF_A_FILE = """if True:
    import os, pathlib, sys
    from solver.formats.replacing import replacing

    if sys.argv[2] == "named":
        vars(os).pop("O_TMPFILE", None)
    with replacing(pathlib.Path(sys.argv[1])) as stream:
        stream.write(b"half" * 100_000)
        print(flush=True)
        input()
"""


def half_written(path, draft):
    command = [sys.executable, "-c", HALF_A_FILE, path, draft]
    writer = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert writer.stdout.readline()
    return writer


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_killed_writer_leaves_the_old_file_and_nothing_else(tmp_path):
    try:
        os.close(os.open(tmp_path, os.O_TMPFILE | os.O_WRONLY))
    except (AttributeError, OSError):
        pytest.skip("This file system has no unnamed files.")
    (tmp_path / "plans").write_bytes(b"old")
    with half_written(tmp_path / "plans", "nameless") as writer:
        writer.kill()
    assert contents(tmp_path) == {"plans": b"old"}


def test_a_named_draft_is_in_plain_sight_and_goes_once_its_writer_is_dead(tmp_path):
    with half_written(tmp_path / "monday", "named") as writer:
        with replacing(tmp_path / "tuesday") as stream:
            stream.write(b"first")
        assert len(list(tmp_path.glob("psiweb-*.partial"))) == 1
        writer.kill()
    with replacing(tmp_path / "tuesday") as stream:
        stream.write(b"second")
    assert contents(tmp_path) == {"tuesday": b"second"}


@pytest.mark.parametrize("has_unnamed_files", [True, False])
def test_an_error_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch, has_unnamed_files):
    if not has_unnamed_files:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    (tmp_path / "plans").write_bytes(b"old")
    with pytest.raises(TypeError), replacing(tmp_path / "plans") as stream:
        stream.write("text")
    assert contents(tmp_path) == {"plans": b"old"}
