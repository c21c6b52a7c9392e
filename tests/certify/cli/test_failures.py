"""Exit codes 0 and 1 are answers. Whatever fails, the process must not make one up."""

import os
import shutil
import subprocess
import sys

import pytest

from certify.cli.app import COMMANDS
from tests.command import certify

FIGURE = "figure2.txt figure2.matching.txt"
# For each command, arguments with which it prints something and exits 0. Add yours here.
RUNS = {
    "verify": FIGURE,
    "check": f"{FIGURE} proof.json",
    "find": "figure2.txt",
    "allocate": "figure2.txt -o allocation.csv",
    "why": f"{FIGURE} a",
    "explain": f"{FIGURE} -o -",
    "serve": "--no-browser",
    "export": f"{FIGURE} --as lp1 -o -",
    "convert": "figure2.txt -o -",
    "generate": "random --agents 6 -o -",
    "batch": "claims.csv --workers 1",
    "crosscheck": "--exhaustive 2 --workers 1",
}
BROKEN = {"full": "{}>/dev/full", "closed": "{}>&-"}

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs sh and /dev/full")


@pytest.fixture(autouse=True)
def folder(examples, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(examples.parent))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    monkeypatch.chdir(tmp_path)
    for name in FIGURE.split():
        shutil.copy(examples / name, tmp_path)
    (tmp_path / "claims.csv").write_text(f"instance,matching\n{FIGURE.replace(' ', ',')}\n")
    assert certify("verify", *FIGURE.split(), "--certificate", "proof.json").code == 0
    return tmp_path


def shell(line, start="-m certify", **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    command = f'exec "$0" {start} {line}'
    return subprocess.run(["sh", "-c", command, sys.executable], text=True, timeout=300, **options)


@pytest.mark.parametrize("how", BROKEN)
@pytest.mark.parametrize("command", COMMANDS)
def test_a_result_that_cannot_be_written_is_no_answer(command, how):
    run = shell(f"{command} {RUNS[command]} {BROKEN[how].format(1)}")
    assert run.returncode == 3
    assert run.stderr.splitlines()[-1].startswith("no answer: standard output cannot be written")


@pytest.mark.parametrize("how", BROKEN)
@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "serve"])
def test_a_result_does_not_need_standard_error(command, how):
    run = shell(f"{command} {RUNS[command]} {BROKEN[how].format(2)}")
    assert run.returncode == 0
    assert run.stdout


@pytest.mark.parametrize("how", BROKEN)
@pytest.mark.parametrize(
    ("line", "code"),
    [(f"verify {FIGURE}", 3), ("verify missing.txt -", 2), ("verify --bad", 2), ("--help", 3)],
)
def test_with_all_streams_broken_the_code_still_tells_what_happened(line, code, how):
    assert shell(f"{line} <&- {BROKEN[how].format(1)} {BROKEN[how].format(2)}").returncode == code


@pytest.mark.parametrize("line", [f"verify {FIGURE}", "--help"])
def test_a_reader_that_has_left_gets_no_verdict_and_no_complaint(line):
    reader, writer = os.pipe()
    os.close(reader)
    run = shell(line, stdout=writer)
    os.close(writer)
    assert (run.returncode, run.stderr) == (3, "")


def test_a_closed_standard_input_is_bad_input():
    run = shell("verify figure2.txt - <&-")
    assert (run.returncode, "standard input: cannot be read" in run.stderr) == (2, True)


@pytest.mark.parametrize(
    ("module", "source", "told"),
    [
        ("numpy", "raise ImportError('built for another Python')", "built for another Python"),
        ("numpy", "raise SystemExit(0)", "SystemExit"),
        ("numpy", "raise MemoryError", "out of memory"),
        ("numpy", "import ctypes; ctypes.CDLL(None).exit(1)", ""),
        ("typer", "not python", "NameError"),
        ("json", "raise SystemExit(1)", "SystemExit"),
        ("combinatorial", "raise SystemExit(0)", "combinatorial.py shadows the package"),
    ],
)
def test_a_failure_during_import_is_no_answer(folder, module, source, told):
    (folder / f"{module}.py").write_text(source)
    run = shell(f"verify {FIGURE}")
    assert (run.returncode, run.stdout, told in run.stderr) == (3, "", True)
    assert "Traceback" not in run.stderr


def test_main_is_guarded_too_even_if_it_cannot_say_why(folder):
    (folder / "numpy.py").write_text("raise ImportError")
    start = "-c 'from certify.cli import main; main()'"
    assert shell(f"verify {FIGURE} 2>/dev/full", start).returncode == 3


@pytest.mark.parametrize(
    "failure", [SystemExit(0), SystemExit(1), EOFError(), BrokenPipeError(32, ""), BaseException()]
)
def test_whatever_a_library_raises_is_no_answer(monkeypatch, failure):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr("certify.verification.verify", fail)
    outcome = certify("verify", *FIGURE.split())
    assert (outcome.code, type(failure).__name__ in outcome.err) == (3, True)


def test_a_file_on_standard_input_is_an_input(folder):
    before = (folder / "figure2.matching.txt").read_text()
    run = shell("verify figure2.txt - --certificate figure2.matching.txt <figure2.matching.txt")
    assert (run.returncode, "is an input of this command" in run.stderr) == (2, True)
    assert (folder / "figure2.matching.txt").read_text() == before
