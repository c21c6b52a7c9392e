import os
import stat
import subprocess
import sys

import pytest

from certify import InputError
from certify.formats.files import replacing, write_text


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    target = tmp_path / "out"
    target.write_text("old")

    def interrupted():
        with replacing(target) as stream:
            stream.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_never_overwritten_under_another_name(tmp_path, link):
    (tmp_path / "in").write_text("data")
    link(tmp_path / "in", tmp_path / "alias")
    with pytest.raises(InputError, match="is an input"):
        write_text(tmp_path / "alias", "x", [tmp_path / "in"])
    assert (tmp_path / "in").read_text() == "data"


def test_a_replaced_file_keeps_its_permissions_and_a_pipe_stays_a_pipe(tmp_path):
    (tmp_path / "private").touch(0o600)
    write_text(tmp_path / "private", "new")
    assert stat.S_IMODE((tmp_path / "private").stat().st_mode) == 0o600
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_text(tmp_path / "pipe", "through")
    assert os.read(reader, 99) == b"through"
    os.close(reader)


@pytest.mark.parametrize(
    ("name", "cause"),
    [(".", "it is a folder"), ("no/out", "does not exist"), ("x" * 300, "cannot be written")],
)
def test_places_that_cannot_be_written(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_text(tmp_path / name, "x")


def test_a_read_only_file_is_not_replaced(tmp_path):
    (tmp_path / "kept").write_text("old")
    (tmp_path / "kept").chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_text(tmp_path / "kept", "new")
    assert (tmp_path / "kept").read_text() == "old"


def test_the_file_on_standard_input_is_an_input(tmp_path):
    (tmp_path / "i.txt").write_text("a: b\nb: a\n")
    (tmp_path / "m.txt").write_text("a b\n")
    command = [sys.executable, "-m", "certify", "verify", tmp_path / "i.txt", "-"]
    with (tmp_path / "m.txt").open() as stream:
        command += ["--certificate", tmp_path / "m.txt"]
        run = subprocess.run(command, stdin=stream, capture_output=True, text=True, check=False)
    assert (run.returncode, (tmp_path / "m.txt").read_text()) == (2, "a b\n")
    assert "is an input" in run.stderr
