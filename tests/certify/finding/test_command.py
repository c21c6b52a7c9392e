import json
import os
import signal
import subprocess
import sys

import pytest

from certify.generate import generate
from tests.certify.finding.cases import NO_STABLE, PATH, SAME_LISTS, TRIANGLE
from tests.command import certify


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    named = {"path": PATH, "triangle": TRIANGLE, "unstable": NO_STABLE, "market": SAME_LISTS}
    for name, lists in named.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(lists))


def test_a_found_matching_and_its_proof_pass_the_other_commands():
    found = certify("find", "path.json", "--largest", "-o", "m.txt", "--certificate", "c.json")
    assert found.code == 0
    assert found.out.startswith("Found: a largest popular matching.\n  2 pairs:  a-b, c-d\n")
    assert certify("verify", "path.json", "m.txt").code == 0
    checked = certify("check", "path.json", "m.txt", "c.json", "--require", "dominant")
    assert checked.code == 0
    assert "is dominant" in checked.out


def test_a_matching_on_standard_output_can_be_piped():
    found = certify("find", "path.json", "-o", "-")
    assert "Found: a popular matching." in found.err
    assert certify("verify", "path.json", "-", stdin=found.out.encode()).code == 0


@pytest.mark.parametrize(
    ("instance", "goal", "kind"),
    [
        (["triangle.json"], [], "popular"),
        (["triangle.json"], ["--largest"], "popular"),
        (["market.json", "--one-sided"], [], "popular"),
        (["unstable.json"], ["--stable"], "stable"),
    ],
)
def test_none_writes_a_proof_and_no_matching(tmp_path, instance, goal, kind):
    none = certify("find", *instance, *goal, "-o", "m.txt", "--certificate", "c.json")
    assert none.code == 1
    assert none.out.startswith(f"None: no matching is {kind}.")
    assert not (tmp_path / "m.txt").exists()
    checked = certify("check", *instance, "--none", "c.json")
    assert checked.code == 0
    assert checked.out.startswith(f"Valid: the certificate proves that no matching is {kind}.")


def test_check_tells_invalid_from_malformed(tmp_path):
    certify("find", "triangle.json", "--certificate", "none.json")
    invalid = certify("check", "unstable.json", "--none", "none.json")
    assert (invalid.code, invalid.out.split(":")[0]) == (1, "Invalid")
    printed = json.loads(certify("check", "unstable.json", "--none", "none.json", "--json").out)
    assert (printed["valid"], printed["violations"][0]["rule"]) == (False, "uncovered")
    malformed = certify("check", "triangle.json", "--none", "path.json")
    assert malformed.code == 2
    assert "path.json: malformed certificate of non-existence" in malformed.err


def test_json():
    def printed(*arguments):
        outcome = certify("find", *arguments, "--json")
        document = json.loads(outcome.out)
        return outcome.code, document["status"], document["matching"], document

    *found, document = printed("path.json")
    assert found == [0, "found", [["b", "c"]]]
    assert document["certificate"]["verdict"] == "popular"
    *none, document = printed("triangle.json", "--all")
    assert none == [1, "none", None]
    assert (document["matchings"], len(document["certificate"]["rivals"])) == ([], 3)
    *_, document = printed("path.json", "--all")
    assert document["matchings"] == [[["a", "b"], ["c", "d"]], [["b", "c"]]]
    code, status, pairs, document = printed("triangle.json", "--least-unpopular")
    assert (code, status, len(pairs)) == (1, "none", 1)
    assert document["margin"] == document["margin_certificate"]["margin"] == 1
    *unknown, document = printed("path.json", "--time-limit", "0")
    assert [*unknown, document["certificate"]] == [3, "unknown", None, None]


def test_the_least_unpopular_matching_is_written():
    assert certify("find", "triangle.json", "--least-unpopular", "-o", "m.txt").code == 1
    verified = certify("verify", "triangle.json", "m.txt", "--margin", "--json")
    assert json.loads(verified.out)["margin"] == 1


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["--stable", "--largest"], "--stable and --largest are different goals"),
        (["--all", "-o", "m.txt"], "--all writes no file"),
        (["-o", "path.json"], "is an input of this command"),
        (["--certificate", "path.json"], "is an input of this command"),
        (["-o", "m", "--certificate", "./m"], "need different files"),
        (["-o", "-", "--json"], "only one thing can go to standard output"),
        (["--time-limit", "-1"], "must be 0 or more seconds"),
    ],
)
def test_bad_usage(arguments, reason):
    outcome = certify("find", "path.json", *arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert reason in outcome.err


def test_the_time_limit_ends_a_step_that_never_looks_at_the_clock():
    command = [sys.executable, "-m", "certify", "find", "-", "--time-limit", "0", "--json"]
    # Standard input stays open and silent, so reading it never ends.
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert json.loads(process.stdout.read())["status"] == "unknown"
        assert process.wait() == 3


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_ends_the_search(tmp_path):
    instance, _ = generate("random", 301, degree=300, seed=1)
    lines = [f"{v}: {' '.join(map(str, row))}\n" for v, row in instance.to_dict().items()]
    (tmp_path / "hard.txt").write_text("".join(lines))
    script = (
        "import signal, certify.cli, highspy\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "run = highspy.Highs.run\n"
        "highspy.Highs.run = lambda self: (print('solving', flush=True), run(self))\n"
        "certify.cli.main(['find', 'hard.txt', '-o', 'm.txt', '--time-limit', '100'])"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"solving\n"
        process.send_signal(signal.SIGINT)
        assert process.wait() in (-signal.SIGINT, 130)
    assert not (tmp_path / "m.txt").exists()


def test_dead_ends_name_the_next_step(tmp_path):
    assert "`certify allocate` always gives a matching" in certify("find", "triangle.json").out
    (tmp_path / "no_seats.txt").write_text("a: x\nx: a\n@capacities\nx: 0\n")
    empty = certify("find", "no_seats.txt")
    assert empty.code == 0
    assert "the matching has no pairs, because no list names anything that has a seat" in empty.err
    assert certify("find", "path.json").err == ""


def test_quotas_that_cannot_be_met_exit_1_with_a_proof(tmp_path):
    (tmp_path / "short.txt").write_text("r: h\nh: r\n@capacities\nh: 2..3\n")
    none = certify("find", "short.txt", "--certificate", "c.json")
    assert (none.code, none.out.splitlines()[0]) == (1, "None: no matching meets the lower quotas.")
    assert certify("check", "short.txt", "--none", "c.json").code == 0
