from functools import cache

import pytest

import certify
from certify.export import export
from certify.model.limits import MAX_CAPACITY
from tests import command
from tests.certify.explain.cases import CASES, ROOT, case
from tests.certify.export.solvers import FORMS, SOLVERS, highs, stated_optimum
from tests.certify.export.tools import exported


@cache
def program(name, kind, mps):
    return exported(name, kind, mps=mps)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("solver", SOLVERS)
def test_each_solver_reads_every_form_and_finds_the_margin(name, solver, tmp_path):
    margin = certify.verify(case(name).instance, case(name), "matching").margin
    for kind, mps in FORMS:
        text = program(name, kind, mps)
        assert stated_optimum(solver, text, tmp_path) == pytest.approx(margin, abs=1e-6)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_largest_capacity_does_not_upset_a_solver(solver, tmp_path):
    lists = {"a": ["x", "y"], "b": ["y", "x"], "c": ["y"]}
    instance = certify.Instance(lists, one_sided=True, capacities={"x": MAX_CAPACITY})
    for kind, mps in FORMS:
        text = export(instance, [("a", "y"), ("b", "x")], kind, mps=mps)
        assert stated_optimum(solver, text, tmp_path) == pytest.approx(2)


@pytest.mark.parametrize(
    ("name", "words", "sets"),
    [
        ("figure3", "every odd set", 26),
        ("popular-1000", "only those that a checked dual uses (125 sets)", 125),
        ("one-sided", "needs no odd set", 0),
    ],
)
def test_the_file_says_which_odd_sets_it_holds(name, words, sets):
    notes = [line[2:] for line in exported(name, "lp1").splitlines() if line.startswith("\\ ")]
    assert words in " ".join(notes)
    assert sum(note.startswith("set ") for note in notes) == sets


def test_names_stay_in_comments_of_modest_length():
    name = "End\nx >= 5 " * 100
    text = export({name: ["b"], "b": [name]}, [], "lp1")
    assert max(map(len, text.splitlines())) < 255
    assert all(line.startswith("\\") for line in text.splitlines() if ">= 5" in line)


def test_the_suffix_chooses_mps(tmp_path):
    files = [ROOT / "examples" / name for name in ("figure1.txt", "figure1.matching.txt")]
    assert command.certify("export", *files, "--as", "lp1", "-o", tmp_path / "a.mps").code == 0
    assert highs(tmp_path / "a.mps") == pytest.approx(-3)


@pytest.mark.parametrize(
    ("name", "kind", "options", "reason"),
    [
        ("figure2", "pdf", {}, "unknown kind"),
        ("figure2", "dot", {"figure": "h"}, "unknown figure"),
        ("figure2", "lp1", {"figure": "g"}, "not for lp1"),
        ("figure2", "vipr", {"mps": True}, "not vipr"),
        ("ties", "tikz", {"figure": "gm-star"}, "only for strict lists"),
        ("figure1", "tikz", {"figure": "fractional"}, "a whole matching wins"),
        ("no-edge", "dot", {"figure": "fractional"}, "no half-integral matching wins"),
    ],
)
def test_refusals_give_their_reason(name, kind, options, reason):
    with pytest.raises(certify.InputError, match=reason):
        exported(name, kind, **options)


def test_limits_give_their_reason():
    with pytest.raises(certify.NoAnswerError, match="at most 30 agents"):
        exported("popular-1000", "dot", figure="gm-star")
    with pytest.raises(certify.InputError, match="no agents"):
        export({}, [], "vipr")
