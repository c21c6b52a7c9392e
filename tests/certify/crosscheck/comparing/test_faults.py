"""Plant a bug in each part, and see the campaign catch, shrink, save and replay it."""

import json
import shlex
from dataclasses import replace
from fractions import Fraction
from math import inf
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
from certify.crosscheck.comparing import claims, comparisons, structures
from certify.crosscheck.comparing import trial as trial_module
from certify.crosscheck.comparing.bundle import Bundle
from certify.crosscheck.comparing.examination import COMPARISONS, Fault, examine_all
from certify.crosscheck.comparing.oracle import brute_force_claims, brute_force_margin
from certify.crosscheck.comparing.shrinking import shrink
from certify.crosscheck.comparing.trial import Trial
from certify.verification import flows, two_sided, weighted
from tests.certify.crosscheck.comparing.test_structures import STAR_CYCLE, TRAP, case_of
from tests.command import certify

BEATEN = case_of("a:cb b:da c:ad d:bc", "ab cd")
STABLE_PATH = case_of("a:b b:ca c:bd d:c", "bc")
CROWDED = replace(TRAP, pairs=[("r", "h"), ("s", "h")])


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def corrupt(monkeypatch, owner, name, change):
    """From now on, `change` gets the true result and the arguments, and gives the result."""
    true = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args, **named: change(true(*args, **named), *args))


def test_an_engine_that_misses_large_rivals_is_shrunk_saved_and_replayed(monkeypatch):
    def blind(best, market):
        return lp.BestRival(0, ()) if best.margin and len(best.pairs) >= 3 else best

    flags = "--families near-miss --cases 5 --min-agents 20 --thin 999 --workers 1"
    with monkeypatch.context() as patch:
        corrupt(patch, lp, "best_rival", blind)
        outcome = certify("crosscheck", *flags.split())
        assert outcome.code == 1
        assert "weighted: False, matching: True, lp: False" in outcome.out
        (folder,) = Path("disagreements").iterdir()
        assert folder.name.startswith("verdicts-")
        assert len(json.loads((folder / "instance.json").read_text())) == 6
        replay = shlex.split(outcome.out.splitlines()[-1])[1:]
        again = certify(*replay)
        assert (again.code, "the engines disagree" in again.err) == (3, True)
    assert certify(*replay).code == 1


@pytest.mark.parametrize("family", ["ties", "one-sided", "many-to-many-quotas", "one-sided-quotas"])
def test_saved_cases_of_the_other_markets_replay_as_they_were(family):
    for seed in range(6):
        case = FAMILIES[family](SeededRandom(seed), 9)
        finding = Finding(Fault("margins", ""), case, 9, repeats=True)
        (replay,) = replay_commands(finding, save(finding, Path("with blanks")))
        outcome = certify(*shlex.split(replay)[1:], "--margin", "--json")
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


def overturned(answer, *_):
    return replace(answer, popular=not answer.popular)


def only_bounds(low, high):
    return lambda answer, *_: replace(answer, margin=None, margin_bounds=(low, high))


def no_tags(answer, *_):
    labels = replace(answer.certificate.labels, tags=np.array([-1, -1]))
    return replace(answer, certificate=replace(answer.certificate, labels=labels))


def no_alpha(answer, *_):
    dual = replace(answer.certificate.dual, alpha=0 * answer.certificate.dual.alpha)
    return replace(answer, certificate=replace(answer.certificate, dual=dual))


BUGS = [
    ("verdicts", TRAP, two_sided, "ask_labels", overturned, "labels: False"),
    ("verdicts", BEATEN, two_sided, "ask_labels", overturned, "labels: True"),
    ("verdicts", TRAP, flows, "ask_flow", overturned, "flow: False"),
    ("verdicts", TRAP, flows, "ask_programs", overturned, "programs: False"),
    ("margins", BEATEN, weighted, "ask_weighted", one_more, "weighted: 5"),
    ("margins", CROWDED, two_sided, "ask_case_split", one_more, "case-split: 2"),
    ("margins", CROWDED, flows, "ask_flow", only_bounds(2, 3), "exclude each other"),
    ("brute-force", CROWDED, flows, "ask_flow", only_bounds(1, 3), "flow: None"),
    ("both-checkers", TRAP, two_sided, "ask_labels", no_tags, "the checker rejects"),
    ("both-checkers", TRAP, standalone_checker, "check", reject, "standalone checker rejects"),
    ("margin-proofs", BEATEN, weighted, "ask_weighted", no_alpha, "certificate of weighted"),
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


def other_value(claim, *_):
    return replace(claim, value=Fraction(7)) if claim.kind == "factor" else claim


def blind_to_size(best, market):
    return replace(best, margin=0) if market.scoring[2] else best


CLAIM_BUGS = [
    ("claims", lp, "best_rival", blind_to_size, "matching says True"),
    ("claims", trial_module, "decide_claim", other_value, "the checker rejects"),
    (
        "claims-brute-force",
        claims,
        "brute_force_claims",
        lambda t, _: t | {"factor": 7},
        "force: 7",
    ),
    ("claim-proofs", claims, "verify", lambda r, *_: replace(r, claim="popular"), "verify: True"),
]


@pytest.mark.parametrize("bug", CLAIM_BUGS, ids=lambda bug: bug[0])
def test_each_comparison_of_claims_catches_its_bug(monkeypatch, bug):
    kind, owner, name, change, reason = bug
    assert examine(Trial(STABLE_PATH, claims=True))[1] is None
    corrupt(monkeypatch, owner, name, change)
    _, fault = examine(Trial(STABLE_PATH, claims=True))
    assert (fault.kind, reason in fault.message) == (kind, True)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (STABLE_PATH, (False, False, 1)),
        (replace(STABLE_PATH, pairs=[("a", "b"), ("c", "d")]), (True, True, 1)),
        (BEATEN, (False, False, inf)),
        (case_of("a:b b:a", "ab"), (True, True, 0)),
        (case_of("a:b b:ca c:bd d:ec e:df f:e", "ab cd ef"), (False, True, 2)),
        (Case({"p": ["h"], "q": ["h"]}, [("p", "h")], {"h": 2}), (False, False, inf)),
    ],
)
def test_brute_force_knows_the_claims(case, expected):
    assert tuple(brute_force_claims(case).values()) == expected


def test_a_wrong_claim_is_replayed_with_the_claims(monkeypatch):
    corrupt(monkeypatch, claims, "brute_force_claims", lambda truth, _: truth | {"factor": 7})
    outcome = certify("crosscheck", "--claims", "--exhaustive", 1, "--workers", 1)
    replays = [shlex.split(line)[1:] for line in outcome.out.splitlines()[-2:]]
    assert [replay[-2] for replay in replays] == ["dominant", "among-largest"]
    assert [certify(*replay).code for replay in replays] == [0, 0]


def test_a_bundle_says_of_each_case_what_engine_3_says_of_it_alone():
    names = ("random", "near-miss", "nested", "planted")
    trials = [Trial(FAMILIES[n](SeededRandom(i), 2 + i)) for n in names for i in range(12)]
    together = Bundle([trial.market for trial in trials]).optima
    assert [found[:2] for found in together] == [trial.optimum[:2] for trial in trials]
    assert all(found.needed_cuts for found in together if found.fractional > found.margin)
    assert any(found.needed_cuts for found in together)


def test_a_bundle_does_not_hide_a_wrong_margin(monkeypatch):
    corrupt(monkeypatch, lp, "solve_cutting", one_more)
    ((_, fault),) = examine_all([Trial(BEATEN, fast=True)], [False])
    assert "do not attain its optima" in fault.message


def test_a_fault_of_the_compiled_form_alone_is_shrunk(monkeypatch):
    def when_compiled(answer, _, compiled=None):
        return overturned(answer) if compiled else answer

    corrupt(monkeypatch, weighted, "ask_weighted", when_compiled)
    flags = "--families nested --cases 1 --min-agents 9 --fast --thin 999 --workers 1"
    assert "Shrunk from" in certify("crosscheck", *flags.split()).out


def test_labels_without_tags_contradict_a_brute_force_that_finds_no_plain_dual():
    trial = Trial(replace(TRAP, pairs=[("r", "g"), ("s", "h")]))
    trial.margin_by_seats = 1
    assert examine(trial)[1].kind == "tags"


def test_a_case_large_enough_for_the_other_back_end_passes_every_comparison():
    keys, fault = examine(Trial(FAMILIES["random"](SeededRandom(1), 200)))
    assert fault is None
    assert keys >= {"verdict/not-popular", "compared/margin-proofs"}


def test_every_comparison_has_a_bug_above():
    assert {bug[0] for bug in BUGS} | {bug[0] for bug in CLAIM_BUGS} | {"tags"} == set(COMPARISONS)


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


def test_shrinking_takes_lower_quotas_away():
    case = replace(CROWDED, capacities={"h": 3}, lower_quotas={"h": 2})
    small = shrink(case, lambda smaller: smaller.matching.instance.has_quotas)
    assert (len(small.agents), small.capacities, small.lower_quotas) == (1, {"a": 2}, None)


def examine(trial):
    return examine_all([trial], [True])[0]
