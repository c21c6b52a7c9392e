"""Plant a bug in each part, and see the campaign catch, shrink, save and replay it."""

import json
import shlex
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import combinatorial
import lp
from certify import standalone_checker
from certify.crosscheck.campaigns.findings import Finding, replay_commands, save
from certify.crosscheck.cases.case import Case, arcs
from certify.crosscheck.cases.families import FAMILIES
from certify.crosscheck.cases.randomness import SeededRandom
from certify.crosscheck.comparing import comparisons, structures
from certify.crosscheck.comparing.examination import COMPARISONS, Fault, examine_all
from certify.crosscheck.comparing.oracle import brute_force_margin
from certify.crosscheck.comparing.shrinking import shrink
from certify.crosscheck.comparing.trial import Trial
from tests.certify.crosscheck.comparing.test_structures import STAR_CYCLE, case_of
from tests.command import certify

BEATEN = case_of("a:cb b:da c:ad d:bc", "ab cd")


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def corrupt(monkeypatch, owner, name, change):
    """From now on, `change` gets the true result and the arguments, and gives the result."""
    true = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args: change(true(*args), *args))


def test_an_engine_that_misses_large_rivals_is_shrunk_saved_and_replayed(monkeypatch):
    def blind(best, market):
        return lp.BestRival(0, ()) if best.margin and len(best.pairs) >= 3 else best

    flags = "--families near-miss --cases 5 --min-agents 20 --thin 999 --workers 1"
    with monkeypatch.context() as patch:
        corrupt(patch, lp, "best_rival", blind)
        outcome = certify("crosscheck", *flags.split())
        assert outcome.code == 1
        assert "is it popular? combinatorial: False, matching: True, lp: False" in outcome.out
        (folder,) = Path("disagreements").iterdir()
        assert folder.name.startswith("verdicts-")
        assert len(json.loads((folder / "instance.json").read_text())) == 6
        replay = shlex.split(outcome.out.splitlines()[-1])[1:]
        again = certify(*replay)
        assert (again.code, "the engines disagree" in again.err) == (3, True)
    assert certify(*replay).code == 1


@pytest.mark.parametrize("family", ["ties", "one-sided"])
def test_saved_cases_of_the_other_markets_replay_as_they_were(family):
    for seed in range(6):
        case = FAMILIES[family](SeededRandom(seed), 9)
        finding = Finding(Fault("margins", ""), case, 9, repeats=True)
        (replay,) = replay_commands(finding, save(finding, Path("with blanks")))
        outcome = certify(*shlex.split(replay)[1:], "--json")
        assert json.loads(outcome.out)["margin"] == brute_force_margin(case)


def test_a_crash_of_our_own_engine_is_a_fault_of_that_case_alone(monkeypatch):
    corrupt(monkeypatch, lp, "solve_cutting", lambda s, market: s if market.agents < 3 else 1 / 0)
    outcome = certify("crosscheck", "--exhaustive", 3, "--thin", 10**6, "--workers", 1)
    assert outcome.code == 1
    assert "Disagreement on 10 of 14 patterns." in outcome.out
    assert "verdicts-crash, on 10 cases: ZeroDivisionError" in outcome.out


def test_a_broken_invariance_saves_the_variant_too(monkeypatch):
    monkeypatch.setattr(
        comparisons.variants, "with_other_names", lambda case, _: replace(case, pairs=[])
    )
    outcome = certify("crosscheck", "--exhaustive", 2, "--workers", 1)
    replays = [shlex.split(line)[1:] for line in outcome.out.splitlines()[-2:]]
    assert [certify(*replay).code for replay in replays] == [0, 1]


def test_a_fault_that_does_not_repeat_is_still_saved(monkeypatch):
    errors = iter([1])
    corrupt(monkeypatch, comparisons, "brute_force_margin", lambda m, _: m + next(errors, 0))
    outcome = certify("crosscheck", "--cases", 1, "--max-agents", 8, "--workers", 1)
    assert (outcome.code, "did not fail when it was tried again" in outcome.out) == (1, True)
    assert len(list(Path("disagreements").glob("brute-force-*/instance.json"))) == 1


def one_more(found, *_):
    return replace(found, margin=found.margin + 1)


def no_odd_sets(verdict, *_):
    empty = np.zeros(0, np.int64)
    witness = replace(verdict.witness, set_starts=np.zeros(1, np.int64), set_members=empty)
    return replace(verdict, witness=witness)


def reject(*_):
    raise standalone_checker.RejectedError("no reason")


def one_more_with_rustworkx(best, _, backend="auto"):
    return one_more(best) if backend == "rustworkx" else best


def shifted(structure, *_):
    return replace(structure, case="blocking-edge-at-single")


def other_case(*_):
    return BEATEN


BUGS = [
    ("verdicts", STAR_CYCLE, lp, "best_rival", one_more, "matching: False"),
    ("margins", BEATEN, lp, "best_rival", one_more, "matching: 5, lp: 4"),
    ("planted", replace(BEATEN, witness={}), lp, "best_rival", lambda b, _: b, "construction"),
    ("brute-force", BEATEN, comparisons, "brute_force_margin", lambda *_: 3, "brute force: 3"),
    ("both-checkers", STAR_CYCLE, combinatorial, "decide", no_odd_sets, "the checker rejects"),
    ("both-checkers", BEATEN, standalone_checker, "check", reject, "standalone checker rejects"),
    (
        "witness-in-lp2",
        *(STAR_CYCLE, lp, "evaluate_lp2", lambda e, *_: replace(e, feasible=False), "LP2 model"),
    ),
    (
        "fractional",
        *(STAR_CYCLE, structures.VoteGraph, "_search", lambda *_: None, "a) and b): True"),
    ),
    (
        "fractional",
        *(STAR_CYCLE, combinatorial, "dissect", lambda a, _: replace(a, x=()), "X ∩ D: True"),
    ),
    (
        "margin-proofs",
        *(BEATEN, lp, "best_rival", lambda b, _: replace(b, pairs=b.pairs[:1]), "of matching"),
    ),
    ("explicit", BEATEN, lp, "solve_explicit", one_more, "explicit: 5, cutting planes: 4"),
    (
        "explicit",
        *(BEATEN, lp, "solve_explicit", lambda s, _: replace(s, fractional_optimum=Fraction(9))),
        "the fractional optimum",
    ),
    ("back-ends", BEATEN, lp, "best_rival", one_more_with_rustworkx, "rustworkx: 5"),
    ("other-paths", BEATEN, combinatorial, "lift", shifted, "who is not single"),
    ("renaming", STAR_CYCLE, comparisons.variants, "with_other_names", other_case, "variant"),
    ("reordering", STAR_CYCLE, comparisons.variants, "with_sides_reordered", other_case, "variant"),
    ("union", BEATEN, comparisons.variants, "union", lambda *_: STAR_CYCLE, "the union: 0"),
]


@pytest.mark.parametrize("bug", BUGS, ids=lambda bug: bug[0])
def test_each_comparison_catches_its_bug(monkeypatch, bug):
    kind, case, owner, name, change, reason = bug
    assert examine(Trial(replace(case, witness=None)))[1] is None
    corrupt(monkeypatch, owner, name, change)
    _, fault = examine(Trial(case))
    assert fault.kind == kind
    assert reason in fault.message


def test_a_case_large_enough_for_the_other_back_end_passes_every_comparison():
    keys, fault = examine(Trial(FAMILIES["random"](SeededRandom(1), 200)))
    assert fault is None
    assert keys >= {"verdict/not-popular", "compared/margin-proofs"}


def test_every_comparison_has_a_bug_above():
    assert {bug[0] for bug in BUGS} == set(COMPARISONS)


@pytest.mark.parametrize("family", FAMILIES)
def test_shrinking_passes_only_through_valid_cases_and_ends_at_a_minimal_one(family):
    def fails(case):
        return len(case.matching) >= 1 and len(set(map(frozenset, arcs(case)))) >= 2

    small = shrink(FAMILIES[family](SeededRandom(3), 40), fails)
    assert len(set(map(frozenset, arcs(small)))) == 2
    assert small.agents in (list("abc"), list("abcd"))


def test_shrinking_breaks_ties_and_takes_seats_away():
    case = Case({"p": [["h", "i"]]}, [("p", "h")], {"h": 3, "i": 2})
    small = shrink(case, lambda smaller: len(list(arcs(smaller))) == 2)
    assert small == Case({"a": ["b", "c"]}, [("a", "b")], {"b": 1, "c": 1})


def examine(trial):
    return examine_all([trial], [True])[0]
