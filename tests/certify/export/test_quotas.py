import pytest

import certify
from certify.export import export
from lp.quotas import models
from tests.certify.export.solvers import FORMS, SOLVERS, notes_of, stated_optimum
from tests.lp.quotas.markets import crowded_sample, random_sample, traps
from tests.lp.quotas.test_engines import climb


def matching_of(sample, pairs):
    lists = {
        agent: [[v for v in ranks if ranks[v] == rank] for rank in sorted({*ranks.values()})]
        for agent, ranks in enumerate(sample.ranks)
        if ranks is not None
    }
    instance = certify.Instance(
        lists,
        one_sided=None in sample.ranks,
        capacities=dict(enumerate(sample.capacities)),
        lower_quotas=dict(enumerate(sample.lower_quotas)),
    )
    return certify.Matching(instance, list(pairs))


def exported(matching, kind, **options):
    return export(matching.instance, matching, kind, **options)


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_solver_finds_the_margin_of_the_definition(solver, tmp_path):
    binary = 0
    for seed in range(16):
        sample = (crowded_sample if seed % 2 else random_sample)(seed)
        for given, margin, _ in climb(sample, seed):
            for kind, mps in FORMS:
                text = exported(matching_of(sample, given), kind, mps=mps)
                assert stated_optimum(solver, text, tmp_path) == pytest.approx(margin, abs=1e-6)
                binary += "INTEGER program" in notes_of(text)
    assert binary >= 10


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("copies", [1, 11])
def test_an_empty_seat_does_not_suggest_a_wrong_verdict(solver, copies, tmp_path):
    sample, pairs = traps(copies)
    for given, margin in ((pairs, 0), (pairs - {(0, 3)}, 2)):
        for kind, mps in FORMS:
            text = exported(matching_of(sample, given), kind, mps=mps)
            assert stated_optimum(solver, text, tmp_path) == pytest.approx(margin, abs=1e-6)
            assert ("MAY BE BELOW" in notes_of(text)) == (kind == "lp2" and copies > 4)


def test_the_relaxation_overstates_as_the_file_warns(tmp_path):
    text = exported(matching_of(*traps(1)), "lp1")
    assert "can be positive although M is popular" in notes_of(text)
    assert stated_optimum("highs", text, tmp_path, solve_relaxation=True) > 0.1


@pytest.mark.parametrize("solver", SOLVERS)
def test_markets_in_which_nothing_can_change(solver, tmp_path):
    for lists, lower, pairs in (
        ({"a": [], "b": []}, 0, []),
        ({"a": ["b"], "b": ["a"], "c": []}, 1, [("a", "b")]),
    ):
        quotas = {"capacities": {"a": 2}, "lower_quotas": {"a": lower, "b": lower}}
        for kind, mps in FORMS:
            text = export(certify.Instance(lists, **quotas), pairs, kind, mps=mps)
            assert stated_optimum(solver, text, tmp_path) == 0


def test_refusals_name_what_works_instead(monkeypatch):
    matching = matching_of(*traps(1))
    with pytest.raises(certify.InputError, match=r"VIPR proof cannot be written.*export lp1"):
        exported(matching, "vipr")
    monkeypatch.setattr(models, "MAX_DUAL_ROWS", 5)
    with pytest.raises(certify.NoAnswerError, match="limit is 5; LP1 is smaller"):
        exported(matching, "lp2")


def test_cbc_reads_a_file_that_names_very_many_agents(tmp_path):
    lists = {agent: [] for agent in range(150_000)} | {0: [1], 1: [0]}
    text = export(certify.Instance(lists, capacities={0: 2}), [], "lp1")
    assert stated_optimum("cbc", text, tmp_path) == 2
