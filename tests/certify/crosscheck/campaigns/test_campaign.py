import json
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from functools import reduce
from pathlib import Path

import pytest

from certify.crosscheck.campaigns.campaign import run_campaign, run_chunk
from certify.crosscheck.campaigns.settings import Settings
from certify.crosscheck.campaigns.state import Example, Outcome, Run, State, read_state
from certify.crosscheck.cases.families import FAMILIES
from certify.crosscheck.comparing.claims import ANSWERS
from certify.crosscheck.comparing.examination import COMPARISONS
from certify.crosscheck.comparing.reach import STRUCTURES
from certify.crosscheck.comparing.trial import ENGINES
from certify.errors import NoAnswerError
from certify.workers import Workers
from tests.certify.cluster import Cluster, wait_until
from tests.command import certify

SAMPLE = Path(__file__).with_name("state-version-1.json")
SMALL = Settings(cases=300, min_agents=4, max_agents=9, thin=50)
SMALL_FLAGS = shlex.split(SMALL.command)[1:]


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def local_totals():
    return run_campaign(SMALL, Workers(1)).to_dict()["totals"]


def start_campaign(*flags):
    command = [sys.executable, "-m", "certify", *SMALL_FLAGS, "--state", "state.json", *flags]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL)


def test_a_quick_slice_agrees_and_runs_every_comparison_on_every_family():
    flags = ("--cases", 17 * 12, "--families", "all", "--max-agents", 30, "--workers", 1, "--json")
    outcome = certify("crosscheck", *flags)
    found = json.loads(outcome.out)
    assert (outcome.code, found["agree"], list(found["totals"])) == (0, True, sorted(FAMILIES))
    totals = found["totals"]
    keys = {key for counts in totals.values() for key in counts}
    assert keys >= {f"compared/{name}" for name in COMPARISONS if "claim" not in name}
    assert keys >= {f"engine/{name}" for name in ENGINES}
    assert {name for name in STRUCTURES if f"reached/{name}" not in keys} == {"margin-unsettled"}
    for counts in map(Counter, totals.values()):
        assert counts["engine/weighted"] == counts["engine/matching"] == counts["engine/lp"]
        assert counts["engine/flow"] == counts["engine/programs"] <= counts["engine/labels"]
        assert counts["engine/lp"] + counts["engine/programs"] == counts["compared/union"] == 12
        assert counts["compared/brute-force"] > 0
    assert not Path("disagreements").exists()


def test_the_claims_agree_and_every_answer_is_reached_and_reported():
    flags = "--claims --families chain,random,one-sided --cases 60 --max-agents 8 --thin 10"
    outcome = certify("crosscheck", *flags.split(), "--workers", 1, "--state", "state.json")
    state = read_state(Path("state.json"))
    assert (outcome.code, set(state.section("claims"))) == (0, set(ANSWERS))
    assert (
        state.total("compared/claims-brute-force") == 60 > state.total("compared/claim-proofs") > 0
    )
    row = f"| an infinite factor | {state.total('claims/factor-infinite')} |"
    assert row in certify("crosscheck", "--report", "state.json").out


def test_a_fast_campaign_finds_what_a_plain_one_does():
    plain = Settings(cases=68, families=tuple(FAMILIES), max_agents=12, thin=20)
    states = [run_campaign(replace(plain, fast=fast), Workers(1)) for fast in (False, True)]
    assert [state.examples for state in states] == [{}, {}]
    for section in ("verdict", "compared", "lifted-own"):
        assert states[0].section(section) == states[1].section(section)
    assert states[1].total("engine/lp") + states[1].total("engine/programs") == 68


@pytest.mark.parametrize(
    ("flags", "reason"),
    [("--fast", "give --thin 2"), ("--claims --exhaustive 7", "go with neither --finder nor")],
)
def test_flags_that_would_do_nothing_are_refused(flags, reason):
    outcome = certify("crosscheck", *flags.split())
    assert (outcome.code, reason in outcome.err) == (2, True)


def test_an_exhaustive_campaign_says_how_many_patterns_it_covered():
    outcome = certify("crosscheck", "--exhaustive", 4, "--thin", 8, "--workers", 1)
    assert outcome.code == 0
    assert outcome.out.splitlines()[:2] == [
        "All agree on 134 patterns.",
        "Covered every vote pattern on 1 to 4 agents, up to renaming: 1, 3, 10, 120.",
    ]
    assert "Engines: combinatorial 134, lp 134, matching 134." in outcome.out


def test_patterns_with_ties_are_counted_resumed_and_reported():
    flags = ("--exhaustive", 3, "--ties", "--state", "state.json", "--workers", 1)
    assert (
        "with ties on 1 to 3 agents, up to renaming: 1, 3, 14." in certify("crosscheck", *flags).out
    )
    assert (
        certify(*shlex.split(read_state("state.json").settings.command)[1:], *flags[3:]).code == 0
    )
    assert "| 3 | 14 | 14 |" in certify("crosscheck", "--report", "state.json").out


def test_a_killed_campaign_resumes_with_each_case_counted_once(local_totals):
    campaign = start_campaign("--workers", "2")
    try:
        wait_until(Path("state.json").exists)
    finally:
        campaign.kill()
        campaign.wait()
    assert 0 < read_state("state.json").total("cases") < SMALL.cases
    assert certify(*SMALL_FLAGS, "--state", "state.json", "--workers", 1).code == 0
    state = read_state("state.json")
    assert state.to_dict()["totals"] == local_totals
    assert [run.chunks > 0 for run in state.runs] == [True, True]

    finished = Path("state.json").read_bytes()
    assert certify(*SMALL_FLAGS, "--state", "state.json").code == 0
    assert Path("state.json").read_bytes() == finished


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_totals(local_totals, tmp_path):
    with Cluster(tmp_path, workers=2) as cluster:
        campaign = start_campaign("--scheduler", cluster.address)
        try:
            wait_until(Path("state.json").exists)
            cluster.kill_a_busy_worker()
            assert campaign.poll() is None
            assert campaign.wait(timeout=300) == 0
        finally:
            campaign.kill()
        assert len(cluster.client.nthreads()) == 1
    assert read_state("state.json").to_dict()["totals"] == local_totals


def test_a_lost_scheduler_is_no_answer_and_leaves_state_to_resume(tmp_path, capfd):
    with Cluster(tmp_path, workers=1) as cluster:
        campaign = start_campaign("--scheduler", cluster.address, "--cases", "99999")
        try:
            wait_until(Path("state.json").exists)
            cluster.client.close()
            cluster.scheduler.kill()
            assert campaign.wait(timeout=300) == 3
        finally:
            campaign.kill()
    assert "no answer: lost the Dask scheduler" in capfd.readouterr().err
    assert read_state("state.json").total("cases") > 0


def test_the_order_in_which_chunks_finish_changes_nothing():
    outcomes = [
        Outcome(chunk, {}, {"margins": Example(agents, chunk, 0, "")}, 1.0)
        for chunk, agents in ((0, 9), (1, 5), (2, 5), (4, 7))
    ]
    fresh = State(SMALL, runs=(Run(None, {}),))
    forwards, backwards = (reduce(State.after, o, fresh) for o in (outcomes, outcomes[::-1]))
    assert forwards == backwards
    assert list(forwards.chunks_left()) == [3, *range(5, 12)]
    assert forwards.examples["margins"].chunk == 1


def test_a_worker_of_another_edition_refuses_its_chunk():
    with pytest.raises(NoAnswerError, match="another release"):
        run_chunk(Settings(edition=0), Path(), 0)


def test_state_of_version_1_is_read_resumed_and_reported():
    shutil.copy(SAMPLE, "state.json")
    sample = read_state("state.json")
    assert json.loads(json.dumps(sample.to_dict())) == json.loads(SAMPLE.read_text())
    report = certify("crosscheck", "--report", "state.json").out
    assert "### 1. 50 cases, 0 disagreements" in report
    assert "**Unfinished:** the whole campaign has 60." in report
    assert f"`{sample.settings.command}`" in report

    flags = shlex.split(sample.settings.command)[1:]
    assert certify(*flags, "--state", "state.json", "--workers", 1).code == 0
    assert read_state("state.json").totals == run_campaign(sample.settings, Workers(1)).totals
    assert "Unfinished" not in certify("crosscheck", "--report", "state.json").out


def test_state_of_other_settings_is_refused_and_kept():
    shutil.copy(SAMPLE, "state.json")
    flags = shlex.split(read_state(SAMPLE).settings.command)[1:]
    outcome = certify(*flags, "--seed", 1, "--state", "state.json")
    assert (outcome.code, "another campaign, which differs in seed:" in outcome.err) == (2, True)
    assert Path("state.json").read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"format": "other"}, "is not the state of a campaign"),
        ({"version": 2}, '"version" must be 1'),
        ({"done": {}}, "it lacks 'below'"),
        ({"done": {"below": -1, "beyond": []}}, "-1 is not a count"),
        ({"done": {"below": 0, "beyond": []}}, "do not add up"),
        ({"totals": {"planted": {"fault/margins": 1}}}, "examples do not match"),
        ({"totals": []}, "is damaged"),
    ],
)
def test_damaged_state_is_refused(change, reason):
    Path("state.json").write_text(json.dumps(json.loads(SAMPLE.read_text()) | change))
    outcome = certify("crosscheck", "--state", "state.json")
    assert (outcome.code, reason in outcome.err) == (2, True)


def test_totals_that_fall_short_are_no_agreement():
    Path("state.json").write_text(json.dumps(json.loads(SAMPLE.read_text()) | {"totals": {}}))
    flags = shlex.split(read_state(SAMPLE).settings.command)[1:]
    outcome = certify(*flags, "--state", "state.json", "--workers", 1)
    assert (outcome.code, "10 cases instead of 60" in outcome.err) == (3, True)


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--exhaustive 8", "takes 1 to 7 agents"),
        ("--exhaustive 0", "takes 1 to 7 agents"),
        ("--exhaustive 3 --max-agents 9", "takes no --max-agents"),
        ("--exhaustive 7 --ties", "takes 1 to 6 agents with --ties"),
        ("--ties", "goes with --exhaustive"),
        ("--cases 0", "must be 1 or more"),
        ("--thin 0", "must be 1 or more"),
        ("--min-agents 9 --max-agents 8", "in that order"),
        ("--families plantd", "did you mean 'planted'"),
        ("--time-limit nan", "above 0 seconds"),
        ("--workers 0", "must be 1 or more"),
        ("--workers 2 --scheduler x", "cannot go with --scheduler"),
        ("--state nowhere/state.json", "its folder does not exist"),
        ("--state -", "needs a file"),
        (f"--save {SAMPLE}", "needs a folder"),
        ("-o report.md", "goes with --report"),
        (f"--report {SAMPLE} --cases 5", "runs no campaign"),
        (f"--report {SAMPLE} -o {SAMPLE}", "is an input"),
    ],
)
def test_bad_usage_is_explained(flags, reason):
    outcome = certify("crosscheck", *flags.split())
    assert (outcome.code, reason in outcome.err) == (2, True)
