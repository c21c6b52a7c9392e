"""Pages that set a task, and the lesson's exercises."""

import json
import re
from dataclasses import replace

import pytest

import certify
from certify.explain import page
from certify.explain.pages.prover import exercise_page
from tests import command
from tests.certify.explain.cases import ROOT, case
from tests.certify.explain.pages.test_prover import TYPE_A_DUAL, saved

LESSON = ROOT / "examples" / "lesson"
REQUIRED = {
    1: ["not-popular"],
    2: ["popular", "no-odd-sets"],
    3: ["structured"],
    4: ["margin"],
    5: ["popular", "fractional-rival"],
}


def opened(visit, name, task):
    matching = case(name)
    tab = visit(html=page(matching.instance, matching, exercise=task))
    assert "Not solved" in tab.inner_text("#task")
    return tab


def marked(stem, certificate, *required):
    files = f"{stem}.txt", f"{stem}.matching.txt", certificate
    return command.certify("check", *files, *(f"--require={name}" for name in required))


def test_a_dual_is_marked_and_kept(visit):
    tab = opened(visit, "figure2", "dual")
    assert tab.locator("#rival-bench").count() == 0
    tab.evaluate(TYPE_A_DUAL, [["-1", "-1", "1", "-1"], [([0, 1, 2], "2")]])
    tab.reload()
    assert "Solved." in tab.inner_text("#task")
    assert marked(ROOT / "examples" / "figure2", saved(tab, "dual"), "popular").code == 0
    tab.fill("[data-alpha='0']", "1/")
    tab.reload()
    assert tab.input_value("[data-alpha='0']") == "1/"
    assert "Not solved" in tab.inner_text("#task")


def test_a_rival_is_marked_and_kept(visit):
    tab = opened(visit, "margin-needs-a-set", "rival")
    assert tab.locator("#dual-bench").count() == 0
    tab.select_option("[data-voter='0']", "1")
    tab.reload()
    assert "Solved." in tab.inner_text("#task")
    assert marked(LESSON / "exercise4", saved(tab, "rival"), "not-popular").code == 0
    assert marked(LESSON / "exercise4", saved(tab, "rival"), "margin").code == 1


def test_a_margin_needs_the_best_rival_and_the_cheapest_dual(visit):
    tab = opened(visit, "margin-needs-a-set", "margin")
    tab.evaluate(TYPE_A_DUAL, [[], [([0, 1, 2], "2")]])
    assert "at least 0" in tab.inner_text("#task")
    assert marked(LESSON / "exercise4", saved(tab, "dual"), "margin").code == 1
    tab.select_option("[data-voter='0']", "1")
    assert "the margin is 2" in tab.inner_text("#task")
    tab.reload()
    assert "Solved." in tab.inner_text("#task")
    assert marked(LESSON / "exercise4", saved(tab, "dual"), "margin").code == 0
    tab.fill(".own-sets input", "3")
    assert "Not solved" in tab.inner_text("#task")


@pytest.mark.parametrize("name", ["figure1", "figure3", "ties", "one-sided", "dense-30"])
def test_an_exercise_does_not_depend_on_the_answer(name):
    result = certify.verify(case(name).instance, case(name), margin=True)
    other = certify.verify({"a": ["b"], "b": ["a"]}, [("a", "b")] * (not result.popular))
    html = exercise_page(result, "margin", "")
    assert html == exercise_page(replace(other, matching=result.matching), "margin", "")
    data = json.loads(re.search('id="instance">(.*?)</script>', html)[1])
    assert "answer" not in data
    assert 'data-action="answer"' not in html


@pytest.mark.parametrize(("figure", "task"), [(1, "dual"), (2, "rival")])
def test_a_task_without_a_solution_is_refused(figure, task):
    files = [ROOT / "examples" / f"figure{figure}{end}" for end in (".txt", ".matching.txt")]
    outcome = command.certify("explain", *files, "--exercise", task, "-o", "-")
    assert (outcome.code, outcome.out, "has no solution" in outcome.err) == (2, "", True)


def test_an_exercise_needs_one_seat_each():
    market = certify.Instance({"r": ["h"], "h": ["r"]}, capacities={"h": 2})
    with pytest.raises(certify.InputError, match="one seat for each voter"):
        page(market, [], exercise="rival")


@pytest.mark.parametrize("number", REQUIRED)
def test_a_lesson_exercise_passes_with_its_answer_and_not_by_deleting_keys(number, tmp_path):
    stem, attempt = LESSON / f"exercise{number}", tmp_path / "attempt.json"
    assert marked(stem, LESSON / "answers" / f"exercise{number}.json", *REQUIRED[number]).code == 0
    handed_out = json.loads(stem.with_suffix(".json").read_text())
    keys = list(handed_out)[3:]
    for chosen in range(2 ** len(keys)):
        deleted = {key for bit, key in enumerate(keys) if chosen >> bit & 1}
        attempt.write_text(json.dumps({k: v for k, v in handed_out.items() if k not in deleted}))
        assert marked(stem, attempt).code == 1, deleted
