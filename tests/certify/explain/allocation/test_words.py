from dataclasses import replace

import pytest

import certify
from certify import Instance, Matching
from certify.explain.allocation import Outcome, summary
from certify.explain.allocation.complaint import narrate
from certify.finding.why import why
from tests.certify.explain.allocation.markets import HOSPITALS, PROJECTS, ROOMMATES, audited


@pytest.mark.parametrize(
    ("optimal", "floor", "words"),
    [
        (True, 1, "No allocation is popular here, and a smaller margin is ruled out."),
        (False, 1, "No allocation is popular here, but a smaller margin is not ruled out."),
        (False, 0, "A smaller margin is not ruled out, nor is a popular allocation."),
    ],
)
@pytest.mark.parametrize("cut_short", [False, True])
def test_a_summary_claims_no_more_than_is_known(optimal, floor, words, cut_short):
    answer = certify.allocate(ROOMMATES, seed=7)
    answer = replace(answer, optimal=optimal, margin_floor=floor, cut_short=cut_short)
    lines = summary(Outcome(answer))
    text = " ".join(lines)
    assert lines[0] == "2 of 3 people have a partner."
    assert words in lines
    assert "by a margin of 1." in text
    assert "seed 7" in text
    assert ("another run may differ" in text, "same result" in text) == (cut_short, not cut_short)


def test_a_margin_that_is_not_settled_is_given_as_a_range():
    result = audited(HOSPITALS, "r-h").result
    unsettled = replace(result, margin=None, margin_bounds=(3, 5))
    assert "by a margin of between 3 and 5." in " ".join(summary(Outcome(unsettled)))


def answer(instance, pairs, *names):
    matching = Matching(instance, [pair.split("-") for pair in pairs.split()])
    return narrate(why(matching, *map(instance.names.index, names)))


def test_a_complaint_names_the_holders_the_chain_and_the_vote():
    assert answer(PROJECTS, "Ada-Maps Bo-Chess", "Cy") == [
        "Cy has no place.",
        "",
        "Maps (1st choice) has 1 seat, taken:",
        "  Ada  ranked it 1st",
        "",
        "The cheapest way for Cy to get Maps, and how each would vote on it:",
        "  for      Cy: no place -> Maps (1st choice)",
        "  against  Ada: Maps (1st choice) -> Chess (2nd choice)",
        "",
        "The vote on this change: 1 for and 1 against, so a tie. Nobody else is affected.",
        "No allocation that grants this wish does better in a vote.",
        "A change needs more votes for than against, so the allocation stands.",
    ]


def test_a_hospital_ranks_and_votes_too():
    lines = answer(HOSPITALS, "r-g s-h", "t", "g")
    assert lines[3:5] == ["  r  ranked it 1st  g ranked them 1st", "  g ranked t 3rd."]
    assert "  against  g: r (1st choice) -> t (3rd choice)" in lines
    assert "  for      h: an empty seat -> r (1st choice)" in lines


def test_moves_that_the_wish_does_not_need_are_counted_apart():
    text = " ".join(answer(PROJECTS, "Zoë-Maps", "Cy"))
    assert "this change: 1 for and 1 against, so a tie." in text
    assert "With 2 unrelated moves, the vote is 3 for and 1 against, so it wins." in text
    assert "cheapest" not in text
    assert "stands" not in text


@pytest.mark.parametrize(
    ("names", "last"),
    [
        (["a"], "No possible choice is higher on their list, so nothing needs to change."),
        (["a", "x"], "That is the wish, so nothing needs to change."),
        (["a", "y"], "a cannot get y within the seats and minimums."),
        (["b", "x"], "b did not list x, and nobody is put in a place that they did not list."),
        (["c"], "They listed nothing, and nobody is put in a place that they did not list."),
    ],
)
def test_complaints_that_no_chain_answers(names, last):
    lists = {"a": ["x", "y"], "b": ["y"], "c": []}
    assert answer(Instance(lists, one_sided=True, lower_quotas={"x": 1}), "a-x", *names)[-1] == last
