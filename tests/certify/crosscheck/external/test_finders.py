import json
import shlex
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from certify.crosscheck.cases.case import Case
from certify.crosscheck.external import finders
from certify.crosscheck.external.finders import FINDER_FAULTS, Question, judge_finder
from certify.crosscheck.external.user_engine import UserEngine
from certify.finding import Finding
from tests.certify.crosscheck.comparing.test_structures import case_of
from tests.certify.crosscheck.external.test_against import command
from tests.command import certify

# Its stable matching is b-c, and a-b, c-d is popular too.
PATH = case_of("a:b b:ca c:bd d:c", "")
TRIANGLE = case_of("a:bc b:ca c:ab", "")
HOSPITALS = Case(
    {"g": ["r", "s"], "r": ["g", "h"], "s": ["g", "h"], "h": ["r", "s"]},
    [],
    {"g": 1, "h": 2},
    lower_quotas={"h": 1},
)


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def campaign(target, *flags):
    return certify("crosscheck", "--finder", target, "--workers", 1, *flags)


@pytest.mark.parametrize(
    ("case", "goal", "answer", "expected"),
    [
        (PATH, "any", [["c", "b"]], None),
        (PATH, "stable", {"a": None, "b": "c", "c": "b"}, None),
        (PATH, "largest", "a,b,1\nc,d,2\n", None),
        (PATH, "largest", "a b\n\nc\td", None),
        (PATH, "any", '{"status": "found", "matching": [["b", "c"]]}', None),
        (TRIANGLE, "any", None, None),
        (TRIANGLE, "stable", "None\n", None),
        (TRIANGLE, "largest", '{"status": "none", "matching": null}', None),
        (HOSPITALS, "any", {"g": ["r"], "h": ["s"]}, None),
        (PATH, "any", True, "no-matching: it gave 'True'"),
        (PATH, "any", "a b c", "no-matching: it gave"),
        (PATH, "any", {"status": "unknown", "matching": None}, "no-matching"),
        (PATH, "any", [["a", "d"]], "no-matching: 'a' and 'd' cannot be a pair"),
        (PATH, "any", [["a", "z"]], "no-matching: 'a' and 'z' cannot be a pair"),
        (PATH, "any", {"a": "b", "b": "c"}, "no-matching: b has 2 partners"),
        (HOSPITALS, "any", {"g": ["r", "s"]}, "broken-quota: g has 2 partners, but its capacity"),
        (HOSPITALS, "any", {"g": ["r"]}, "broken-quota: h has 0 partners, but its lower quota"),
        (HOSPITALS, "any", {"h": ["r", "s"]}, "not-popular"),
        (HOSPITALS, "stable", {"r": "h", "s": "g"}, "not-stable: g and r would rather"),
        (PATH, "any", "", "not-popular"),
        (TRIANGLE, "any", [["a", "b"]], "not-popular"),
        (PATH, "stable", [["a", "b"], ["c", "d"]], "not-stable: b and c would rather"),
        (PATH, "largest", [["b", "c"]], "not-largest: its matching has 1 pair, but a popular one"),
        (PATH, "any", None, "wrong-none"),
    ],
)
def test_what_a_finder_answers_is_told_apart(case, goal, answer, expected):
    fault = Question(case, goal).fault_of(answer)
    assert (fault is None) == (expected is None)
    assert fault is None or f"{fault.kind}: {fault.message}".startswith(f"finder-{expected}")


def test_a_matching_that_refutes_find_is_our_fault(monkeypatch):
    monkeypatch.setattr(finders, "find", lambda _, goal, __: Finding("none", goal, ()))
    assert Question(PATH, "any").fault_of([["b", "c"]]).kind == "find"


def test_without_an_answer_of_find_a_finder_is_neither_right_nor_wrong(monkeypatch):
    monkeypatch.setattr(finders, "find", lambda _, goal, __: Finding("unknown", goal, ()))
    outcome = campaign(finder("return None"), "--cases", 3)
    assert "Your finder: right 0, undecided 3." in outcome.out


def finder(body):
    Path("mine.py").write_text(
        "import time, certify\n"
        "def f(lists, **quotas):\n"
        "    quotas['one_sided'] = not quotas.get('capacities', {}).keys() <= lists.keys()\n"
        "    best = lambda goal: certify.find(certify.Instance(lists, **quotas), goal).pairs\n"
        f"    {body}\n"
    )
    return "mine.py:f"


# For each kind: a faulty finder, its flags, and the exit codes of the commands that replay it.
PLANTED = {
    "no-matching": ("return {u: lists[u][0] for u in lists if lists[u]}", "", [2]),
    "broken-quota": (
        "quotas.pop('lower_quotas', None); return best('any')",
        "--families lower-quotas",
        [2],
    ),
    "not-popular": ("return (best('any') or [])[:2]", "", [1, 0]),
    "not-stable": ("return best('largest')", "--goal stable --families two-sided", [0]),
    "not-largest": ("return best('stable')", "--goal largest --families hospitals", [0, 0, 0]),
    "wrong-none": ("return best('stable')", "", [0, 0]),
    "crash": ("return [lists[u][0] for u in lists] and best('any')", "--families random", [0]),
}


@pytest.mark.parametrize("kind", PLANTED)
def test_a_planted_fault_is_caught_shrunk_and_replayed(kind):
    body, flags, codes = PLANTED[kind]
    outcome = campaign(finder(body), "--cases", 25, "--min-agents", 9, *flags.split())
    (folder,) = Path("disagreements").glob(f"finder-{kind}-*")
    instance = json.loads((folder / "instance.json").read_text())
    assert (outcome.code, len(instance.get("lists", instance)) <= 8) == (1, True)
    replays = [shlex.split(line)[1:] for line in outcome.out.splitlines() if str(folder) in line]
    assert [certify(*replay).code for replay in replays] == codes


def test_a_slow_finder_is_stopped_and_shrunk():
    target = command("time.sleep(999 * (len(json.load(open(sys.argv[1]))) > 1))")
    outcome = campaign(target, "--cases", 1, "--max-agents", 3, "--time-limit", 1)
    assert "finder-time-out, on 1 case: no answer within 1 s\nShrunk from 3 agents" in outcome.out


def test_every_kind_of_fault_is_planted_above():
    assert {f"finder-{kind}" for kind in (*PLANTED, "time-out")} == set(FINDER_FAULTS)


@pytest.mark.parametrize(
    ("script", "arguments", "kind"),
    [
        ("print('b c' if list(json.load(open(sys.argv[1]))) == [*'abcd'] else '')", "", None),
        (
            "open(sys.argv[2], 'w').write('b,c,1'); print('hi')",
            "{instance.txt} {matching.txt}",
            None,
        ),
        ("print('none'); sys.exit(1)", "{instance.txt} {matching.txt}", "finder-wrong-none"),
        ("pass", "", "finder-not-popular"),
        ("pass", "{instance.txt} {matching.txt}", "finder-crash"),
        ("sys.exit(1)", "", "finder-crash"),
    ],
)
def test_a_command_prints_its_matching_or_writes_it(script, arguments, kind):
    with UserEngine(f"{command(script)} {arguments}", 120, Path.cwd(), finds=True) as user_engine:
        fault = judge_finder(user_engine, Question(PATH, "any"))
    assert (fault and fault.kind) == kind


@pytest.mark.parametrize(
    ("format", "start", "answer", "kind"),
    [
        ("graphmatching", "@PartitionA", "r,g,1\ns,h,2", None),
        ("algmatch-hr", "2 2", "1 1\n2 2", None),
        ("algmatch-hr", "2 2", '{"h1": ["r1"], "h2": ["r2"]}', None),
        ("algmatch-hr", "2 2", "1 2\n2 2", "finder-not-popular"),
        ("algmatch", "2 2", "1 1\n2 1", "finder-broken-quota"),
    ],
)
def test_a_command_speaks_the_format_of_another_program(format, start, answer, kind):
    script = f"assert open(sys.argv[1]).read().startswith({start!r}); print({answer!r})"
    target = f"{command(script)} {{instance.{format}}}"
    with UserEngine(target, 120, Path.cwd(), finds=True) as user_engine:
        fault = judge_finder(user_engine, Question(replace(HOSPITALS, lower_quotas=None), "any"))
    assert (fault and fault.kind) == kind


def test_a_family_that_the_format_cannot_hold_is_bad_usage():
    outcome = campaign(f"{command('pass')} {{instance.graphmatching}}", "--cases", 3)
    assert (outcome.code, "choose other --families" in outcome.err) == (2, True)


def test_our_own_command_passes_as_a_finder():
    target = f"{shlex.quote(sys.executable)} -m certify find --json"
    assert campaign(target, "--cases", 2, "--time-limit", 120).code == 0


@pytest.mark.parametrize(
    ("families", "reached"),
    [
        ("planted,near-miss,random", {"none-exists", "largest-above-stable"}),
        ("two-sided", {"largest-above-stable"}),
        ("hospitals", {"largest-above-stable"}),
        ("one-sided,two-sided-ties", {"none-exists"}),
        ("lower-quotas", {"none-exists"}),
    ],
)
def test_the_families_tell_the_goals_apart(families, reached):
    flags = ("--cases", 25, "--families", families, "--goal", "largest", "--state", "state.json")
    outcome = campaign(finder("return best('largest')"), *flags, "--seed", 1, "--json")
    keys = {key for counts in json.loads(outcome.out)["totals"].values() for key in counts}
    assert outcome.code == 0
    assert keys >= {f"reached/{name}" for name in reached}
    assert "Your finder: right 25." in certify("crosscheck", "--report", "state.json").out


@pytest.mark.parametrize(
    ("name", "flags", "code"),
    [
        ("hospital_resident", "--goal stable --families hospitals", 0),
        ("two_levels", "--goal largest --families hospitals", 0),
        ("forgets_levels", "--goal largest --families hospitals", 1),
    ],
)
def test_the_examples(examples, name, flags, code):
    if name == "hospital_resident":
        pytest.importorskip("matching", reason="needs the extra 'bench'")
    target = f"{examples}/against/finder.py:{name}"
    assert campaign(target, "--cases", 25, *flags.split()).code == code


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--goal largest", "--goal goes with --finder"),
        ("--finder a:b --goal best", "unknown goal 'best'"),
        ("--finder a:b --against a:b", "goes with neither"),
        ("--finder a:b --exhaustive 3", "goes with neither"),
        ("--finder a:b --goal stable --families ties", "needs strict lists"),
        ("--finder absent.py:f --workers 1", "--finder cannot load"),
    ],
)
def test_bad_usage_is_explained(flags, reason):
    outcome = certify("crosscheck", *flags.split())
    assert (outcome.code, reason in outcome.err) == (2, True)
