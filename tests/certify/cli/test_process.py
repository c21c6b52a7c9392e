"""What only a process of its own can show: imports, signals, pipes and a terminal."""

import os
import pty
import signal
import subprocess
import sys

import pytest

FIGURE = ["figure2.txt", "figure2.matching.txt"]
# A native call that takes long and never looks at Python's signal flags, as a solver's may.
SLOW_VERIFY = """
import logging
from certify.verification import choice
from certify.cli import main
def slow(matching):
    logging.getLogger("certify").info("searching G_M*")
    import hashlib; hashlib.pbkdf2_hmac("sha512", b"", b"", 10**9)
choice.ask_combinatorial = slow
main()
"""


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)


def test_a_paper_example_loads_no_heavy_library(examples):
    run = python("-X", "importtime", "-m", "certify", "verify", *FIGURE, cwd=examples)
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert (run.returncode, "numpy" in loaded) == (0, True)
    heavy = "numba scipy networkx pulp highspy rustworkx jinja2 openpyxl hypothesis dask lp"
    assert loaded.isdisjoint(heavy.split())


@pytest.mark.parametrize(("engine", "code"), [("auto", 0), ("all", 3)])
def test_a_users_own_lp_module_is_named_and_never_run(examples, tmp_path, engine, code):
    (tmp_path / "lp.py").write_text("raise SystemExit(0)")
    figure = [examples / name for name in FIGURE]
    run = python("-m", "certify", "verify", *figure, "--engine", engine, cwd=tmp_path)
    assert run.returncode == code
    assert ("lp.py shadows the package 'lp'" in run.stderr) == (code == 3)


def test_long_work_shows_progress_and_ctrl_c_ends_it_cleanly(examples, tmp_path):
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-c", SLOW_VERIFY, "verify", *FIGURE, "--certificate", tmp_path / "c"],
        cwd=examples,
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown, cursor_on, cursor_off = b"", b"\x1b[?25h", b"\x1b[?25l"
    try:
        while b"searching G_M*" not in shown or cursor_on not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60) == (b"", None)
    finally:
        process.kill()
        os.close(screen)
    assert process.returncode == -signal.SIGINT
    assert shown.rfind(cursor_on) > shown.rfind(cursor_off)
    assert list(tmp_path.iterdir()) == []
