"""The compiled path gives the known answers, and a fault planted in any part of it is caught."""

import json
import shlex
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from certify.crosscheck.bulk import examination, unions
from certify.crosscheck.bulk.margins import brute_force_margins
from certify.crosscheck.bulk.searches import popular_parts
from certify.crosscheck.campaigns.campaign import run_campaign, run_chunk
from certify.crosscheck.campaigns.settings import Settings
from certify.crosscheck.campaigns.state import Run, State, read_state, write_state
from certify.crosscheck.cases.numbering import Numbering
from certify.crosscheck.cases.patterns import Shape, shapes
from certify.crosscheck.cases.randomness import SeededRandom
from certify.verification.engines import ask_combinatorial
from certify.workers import Workers
from combinatorial import auxiliary, kernel, search, verdict
from tests import brute_force
from tests.certify.crosscheck.cases.test_patterns import pattern_of
from tests.certify.crosscheck.comparing.test_faults import corrupt
from tests.command import certify

FIVE = ("crosscheck", "--exhaustive", 5, "--sample", 1000, "--thin", 999, "--workers", 1)


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def faults():
    """The exit code, and for each kind of fault the number of agents in its saved case."""
    outcome = certify(*FIVE, "--json")
    saved = json.loads(outcome.out)["saved"].items()
    sizes = {kind: len(json.loads(Path(at, "instance.json").read_text())) for kind, at in saved}
    return outcome.code, sizes


def test_up_to_six_agents_give_the_known_counts():
    state = run_campaign(Settings(exhaustive=6, sample=20_000, thin=999), Workers(1))
    totals = [state.totals[f"patterns-{agents}"] for agents in range(1, 7)]
    patterns, popular = [1, 3, 10, 120, 3_515, 587_701], [1, 2, 4, 44, 275, 57_071]
    assert not state.examples
    for key in ("cases", "compared/bulk-verdicts", "engine/combinatorial"):
        assert [counts[key] for counts in totals] == patterns
    for key in ("verdict/popular", "compared/bulk-checker"):
        assert [counts[key] for counts in totals] == popular
    sampled = [counts["sampled"] for counts in totals]
    assert sampled[:3] == [1, 3, 4]
    assert 587_701 / 20_000 < sampled[-1] < 100
    for key in ("engine/lp", "engine/matching", "compared/bulk-margins"):
        assert [counts[key] for counts in totals] == sampled


@pytest.mark.parametrize("shape", shapes(7)[-8:], ids=repr)
def test_lists_have_their_pattern_and_the_margin_of_the_definition(shape):
    numbers = shape.patterns(0, 12)[:12]
    digits = shape.numbering.digits(numbers)
    cases = [unions.case_of(shape, number, 5) for number in numbers]
    margins = [brute_force.margin(case.lists, case.pairs) for case in cases]
    assert brute_force_margins(shape, digits).tolist() == margins
    assert pattern_of(cases[-1]) == pattern_of(shape.case(digits[:, -1].tolist(), SeededRandom()))


def test_each_part_of_a_union_has_the_lists_and_the_verdict_that_it_has_alone():
    shape = Shape(7, 3)
    numbers = shape.patterns(0, 4000)
    popular = brute_force_margins(shape, shape.numbering.digits(numbers)) == 0
    numbers = np.sort(np.concatenate([numbers[popular], numbers[::200]]))
    union = unions.disjoint_union(shape, numbers, 0)
    alone = [unions.disjoint_union(shape, numbers[i : i + 1], 0) for i in range(len(numbers))]
    lists = [choices for part in alone for choices in part.instance.to_dict().values()]
    assert [[v % 7 for v in choices] for choices in union.instance.to_dict().values()] == lists
    verdicts = [ask_combinatorial(part).popular for part in alone]
    assert popular_parts(union, 7).tolist() == verdicts
    assert set(verdicts) == {True, False}


def test_the_seed_varies_all_that_a_pattern_leaves_open():
    # Two pairs and an edge of weight 0: 24 namings, which hide which end votes for the edge.
    assert len({repr(unions.case_of(Shape(4, 2), 2, seed)) for seed in range(300)}) == 24
    # Three singles that all list each other.
    assert len({repr(unions.case_of(Shape(3, 0), 7, seed)) for seed in range(100)}) == 8


def test_the_search_runs_the_machine_code_that_engine_1_runs(monkeypatch):
    monkeypatch.setattr(kernel, "_dispatchers", {})
    union = unions.disjoint_union(Shape(4, 2), np.arange(9), 0)
    ask_combinatorial(union, compiled=True)
    popular_parts(union, 4)
    assert len(kernel._dispatchers[search._grow_forest].overloads) == 1


def _never_meets(
    starts, targets, mates, rows, labels, queue, tail, above, near, far, links, tops, marks
):
    return tail, -1, -1


def test_a_fault_in_the_kernel_of_the_search_is_caught(monkeypatch):
    monkeypatch.setattr(search, "_grow_forest", _never_meets)
    code, found = faults()
    assert (code, found["bulk-verdicts"]) == (1, 2)


def test_an_engine_that_forgets_stars_is_caught_and_shrunk(monkeypatch):
    def without_stars(found, degrees, _):
        return degrees.nonzero()[0], *(part[:0] for part in found[1:])

    corrupt(monkeypatch, auxiliary, "_find_stars", without_stars)
    code, found = faults()
    assert (code, found["bulk-verdicts"]) == (1, 4)


def test_a_witness_without_its_odd_sets_is_traced_to_one_pattern(monkeypatch):
    def without_sets(witness, *_):
        return replace(witness, set_starts=np.zeros(1, int), set_members=np.zeros(0, int))

    corrupt(monkeypatch, verdict, "read_witness", without_sets)
    code, found = faults()
    assert (code, found["bulk-checker"]) == (1, 4)


@pytest.mark.parametrize(
    ("change", "kind"),
    [(lambda m: m * (m > 1), "bulk-verdicts"), (lambda m: m.clip(max=1), "bulk-margins")],
)
def test_a_fault_in_brute_force_is_caught(monkeypatch, change, kind):
    corrupt(monkeypatch, examination, "brute_force_margins", lambda found, *_: change(found))
    code, found = faults()
    assert (code, list(found)) == (1, [kind])


def test_lists_that_miss_their_pattern_are_caught(monkeypatch):
    corrupt(monkeypatch, unions, "_voters", lambda voters, _: np.where(voters == 1, 0, voters))
    code, found = faults()
    assert (code, "bulk-verdicts" in found) == (1, True)


@pytest.mark.parametrize("change", [lambda n: n[n != 77], lambda n: np.append(n, n[100:101])])
def test_a_pattern_that_is_lost_or_repeated_is_no_answer(monkeypatch, change):
    corrupt(monkeypatch, Numbering, "smallest", lambda numbers, *_: change(numbers))
    outcome = certify(*FIVE)
    assert (outcome.code, "instead of 3,649" in outcome.err) == (3, True)


def test_a_campaign_in_bulk_resumes_and_states_its_sample():
    settings = Settings(exhaustive=5, sample=1000, thin=999)
    begun = State(settings, runs=(Run(None, {}),)).after(run_chunk(settings, Path(), 9))
    write_state(begun, "state.json")
    outcome = certify(*shlex.split(settings.command)[1:], "--state", "state.json", "--workers", 1)
    assert "All agree on 3,649 patterns." in outcome.out
    sample = f"a sample of {read_state('state.json').total('engine/lp')} patterns"
    assert sample in outcome.out
    assert read_state("state.json").totals == run_campaign(settings, Workers(1)).totals
    report = certify("crosscheck", "--report", "state.json").out
    assert "| 5 | 3,515 | 3,515 | 275 |" in report
    assert f"{sample}: one in 1,000" in report


def test_seven_agents_run_in_bulk_unless_their_campaign_began_otherwise(monkeypatch):
    def finished(settings, *_):
        asked.append(settings.sample)
        return State(settings, totals={"patterns-7": Counter({"agents/7": 1})})

    asked = []
    monkeypatch.setattr("certify.crosscheck.campaigns.campaign.run_campaign", finished)
    write_state(State(Settings(exhaustive=7)), "old.json")
    assert "sample" not in Path("old.json").read_text()
    for flags in ((), ("--state", "new.json"), ("--state", "old.json"), ("--against", "true")):
        assert certify("crosscheck", "--exhaustive", 7, *flags).code == 0
    assert asked == [10_000, 10_000, 1, 1]
    assert Settings(exhaustive=7).command.endswith("--sample 1")


@pytest.mark.parametrize(
    "flags", ["0 --exhaustive 3", "9", "9 --exhaustive 3 --ties", "9 --exhaustive 3 --against true"]
)
def test_a_sample_that_cannot_be_is_refused(flags):
    outcome = certify("crosscheck", "--sample", *flags.split())
    assert (outcome.code, "--sample" in outcome.err) == (2, True)


def test_without_a_compiler_there_is_no_answer(monkeypatch):
    monkeypatch.setattr(kernel, "_dispatchers", {})
    monkeypatch.setattr(kernel, "_can_compile", lambda: False)
    outcome = certify(*FIVE)
    assert (outcome.code, "needs numba" in outcome.err) == (3, True)
