import json
import shlex
import sys
from pathlib import Path
from textwrap import dedent

import pytest

from certify.crosscheck.cases.case import Case
from certify.crosscheck.comparing.trial import Trial
from certify.crosscheck.external.against import judge
from certify.crosscheck.external.user_engine import UserEngine, split_command
from tests.certify.cluster import wait_until
from tests.certify.crosscheck.comparing.test_structures import STAR_CYCLE
from tests.command import certify

PYTHON = shlex.quote(sys.executable)
HEAD = {"format": "popularity-certificate", "version": 1}
WITNESS = HEAD | {
    "verdict": "popular",
    "alpha": {"a": -1, "b": -1, "c": 1, "d": -1},
    "odd_sets": [{"agents": ["a", "b", "c"], "y": 2}],
}


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def function(body):
    Path("mine.py").write_text(f"import os, sys, time\ndef f(lists, pairs, **more):\n    {body}\n")
    return "mine.py:f"


def command(script):
    Path("script.py").write_text(f"import json, os, sys, time\n{dedent(script)}\n")
    return f"{PYTHON} script.py"


def judged(target, case=STAR_CYCLE, time_limit=120):
    trial = Trial(case)
    with UserEngine(target, time_limit, Path.cwd()) as user_engine:
        fault = judge(user_engine, trial)
    return f"{fault.kind}: {fault.message}" if fault else trial.met.pop()


def campaign(target, *flags):
    return certify("crosscheck", "--against", target, "--thin", 10**6, "--workers", 1, *flags)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("return True", "against/right"),
        ("print('noise'); sys.stdin.read(); return 'popular'", "against/right"),
        ("return pairs == [('a', 'b'), ('c', 'd')] and not more", "against/right"),
        ("import numpy; return numpy.True_", "against/right"),
        (f"return {WITNESS}", "against/proved"),
        ("import certify; return certify.verify(lists, pairs)", "against/proved"),
        ("return False", "against-wrong-verdict: it says not popular, but the matching is popular"),
        (f"return {WITNESS | {'odd_sets': []}}", "against-bad-certificate: its verdict is right"),
        ("return {'verdict': 'popular'}", "it gave a malformed certificate"),
        (
            f"return {{'popular': True, 'certificate': {HEAD | {'verdict': 'not-popular'}}}}",
            "its certificate is for the other one",
        ),
        ("pass", "against-crash: it gave 'None', which is neither a verdict nor a certificate"),
        ("return 1", "against-crash: it gave '1'"),
        ("return lists['z']", "against-crash: KeyError: 'z' (mine.py, line 3)"),
        ("sys.exit(0)", "against-crash: SystemExit"),
        ("os._exit(7)", "against-crash: its process ended with exit code 7"),
    ],
)
def test_what_a_function_does_is_told_apart(body, expected):
    assert expected in judged(function(body))


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("print(json.load(open(sys.argv[2])) == [['a', 'b'], ['c', 'd']])", "against/right"),
        (f"print(json.dumps({WITNESS}, indent=1))", "against/proved"),
        ("print('not-popular'); sys.exit(1)", "against-wrong-verdict"),
        ("1 / 0", "against-crash: it ended with exit code 1 and no verdict: ZeroDivisionError"),
        ("pass", "against-crash: it ended with exit code 0 and no verdict"),
        ("print('popular'); sys.exit(2)", "against-crash: it ended with exit code 2"),
        ("os.kill(os.getpid(), 9)", "against-crash: it ended with signal 9"),
        ("while True: print('popular' * 9999)", "against-crash: it printed more than"),
    ],
)
def test_what_a_command_does_is_told_apart(script, expected):
    assert expected in judged(command(script))


def test_a_command_gets_the_files_that_it_names_and_no_shell():
    target = command("""
        lists, rest = open(sys.argv[1][3:]).read(), sys.argv[2:]
        print(lists.startswith("a: c b") and rest == ["$HOME", ">", "out"])
    """)
    assert judged(target + " -i={instance.txt} $HOME > out") == "against/right"
    assert not Path("out").exists()


def test_a_module_is_found_in_the_working_folder_and_gets_capacities():
    function("return more == {'capacities': {'h': 2}}")
    assert judged("mine:f", Case({"a": ["h"]}, [("a", "h")], {"h": 2})) == "against/right"


def test_a_function_gets_the_quotas_of_a_hospital_market():
    function("return more == {'capacities': {'h': 2}, 'lower_quotas': {'h': 1}}")
    case = Case({"a": ["h"], "h": ["a"]}, [("a", "h")], {"h": 2}, lower_quotas={"h": 1})
    assert judged("mine:f", case) == "against/right"


def test_cloning_the_seats_is_caught_and_shrunk_to_the_empty_seat_trap(examples):
    target = f"{examples}/against/engine.py:clones_seats"
    outcome = campaign(target, "--families", "hospitals", "--cases", 50, "--json")
    folder = Path(json.loads(outcome.out)["saved"]["against-wrong-verdict"])
    instance = json.loads((folder / "instance.json").read_text())
    assert (len(instance["lists"]), max(instance["capacities"].values())) == (4, 2)
    files = [folder / name for name in ("instance.json", "matching.json")]
    assert certify("verify", *files, "--engine", "all").code == 0


@pytest.mark.parametrize(
    ("text", "windows", "words"),
    [
        (r"C:\bin\run.exe -i {instance.txt}", True, [r"C:\bin\run.exe", "-i", "{instance.txt}"]),
        (r'"C:\My Tools\run" \\host\O' + "'Neil", True, [r"C:\My Tools\run", r"\\host\O'Neil"]),
        (r"my\ run 'a b' #1", False, ["my run", "a b", "#1"]),
    ],
)
def test_a_command_is_split_as_its_system_would(text, windows, words):
    assert split_command(text, windows) == words


def test_a_time_out_costs_one_case():
    target = function("return len(lists) < 4 or time.sleep(999)")
    with UserEngine(target, 2, Path.cwd()) as user_engine:
        fault = judge(user_engine, Trial(STAR_CYCLE))
        assert (fault.kind, fault.message) == ("against-time-out", "no answer within 2 s")
        assert judge(user_engine, Trial(Case({"a": []}, []))) is None


def test_a_command_that_is_stopped_takes_its_children_along():
    psutil = pytest.importorskip("psutil", reason="needs the extra 'dask'")
    target = command("""
        import subprocess
        child = subprocess.Popen(["sleep", "999"], stdout=subprocess.DEVNULL)
        print(child.pid)
    """)
    with UserEngine(target, 120, Path.cwd()) as user_engine:
        child = psutil.Process(int(user_engine.ask(STAR_CYCLE)))

    def ended():
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert wait_until(ended)


def test_forgetting_stars_is_caught_and_shrunk_to_a_star_on_a_triangle(examples):
    outcome = campaign(f"{examples}/against/engine.py:forgets_stars", "--cases", 25, "--json")
    ((kind, folder),) = json.loads(outcome.out)["saved"].items()
    assert (outcome.code, kind) == (1, "against-wrong-verdict")
    files = [Path(folder, name) for name in ("instance.json", "matching.json")]
    assert sorted(map(len, json.loads(files[0].read_text()).values())) == [1, 2, 2, 3]
    assert certify("verify", *files, "--engine", "all").code == 0


def test_the_corrected_example_passes(examples):
    outcome = campaign(f"{examples}/against/engine.py:is_popular", "--cases", 50)
    assert (outcome.code, "Your engine: 50 right (0 proved), 0 wrong" in outcome.out) == (0, True)


def test_faults_are_counted_and_saved_apart():
    answers = f"{{1: {WITNESS}, 2: True}}[len(lists)]"
    outcome = campaign(function(f"return {answers}"), "--exhaustive", 3, "--state", "state.json")
    record = "2 right (0 proved), 1 wrong verdict, 1 bad certificate, 10 crashes, 0 time-outs."
    assert (outcome.code, record in outcome.out) == (1, True)
    assert len(list(Path("disagreements").iterdir())) == 3
    (replay,) = (line for line in outcome.out.splitlines() if line.startswith("certify check"))
    assert certify(*shlex.split(replay)[1:]).code == 1
    report = certify("crosscheck", "--report", "state.json").out
    assert record in report
    assert "- `against-crash` on 10 cases: `KeyError: 3 (mine.py, line 3)`" in report


@pytest.mark.parametrize(
    ("target", "reason"),
    [
        ("mine.py:g", "mine.py has no function g"),
        ("absent.py:f", "FileNotFoundError"),
        ("absent:f", "No module named 'absent'"),
        ("mine.py", "finds no program 'mine.py'"),
        ("", "finds no program"),
        ("run 'open", "No closing quotation"),
        (PYTHON + " {instance}", "has no file {instance}"),
    ],
)
def test_an_engine_that_cannot_start_is_bad_usage(target, reason):
    function("return True")
    outcome = campaign(target)
    assert (outcome.code, reason in outcome.err) == (2, True)
