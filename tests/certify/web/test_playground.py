"""The playground's edits and answers, without a browser."""

import base64
import json
import random
import re

import pytest

import certify
from certify.web.playground import tasks
from certify.web.playground.gallery import GALLERY
from certify.web.playground.market import EDITS
from certify.web.playground.state import State
from tests.certify.explain.cases import example

EXAMPLES = {entry.title.partition(":")[0]: entry.state for entry in GALLERY}


def draw(state, *edits):
    """The answer after these edits, each of which goes through JSON as in the browser."""
    answer = {"state": state}
    for edit in edits or [""]:
        answer = json.loads(json.dumps(tasks.draw(answer | {"edit": edit.split()}, None)))
    return answer


def verdict(answer):
    return re.search(r"<em.*?>(.*?)<|no matching yet", answer["verdict"])[1]


@pytest.mark.parametrize("number", [1, 2, 3])
def test_the_gallery_has_the_figures_of_the_paper(number):
    state, figure = State.of({"state": EXAMPLES[f"Figure {number}"]}), example(f"figure{number}")
    assert (state.read()[0].to_dict(), state.pairs) == (figure.instance.to_dict(), figure.pairs)


@pytest.mark.parametrize(
    ("title", "before", "edit", "after"),
    [
        ("Figure 2", "popular", "place c d a before", "popular"),
        ("Figure 3", "popular", "place d c f after", "not popular"),
        ("Ties", "not popular", "step c b before", "popular"),
        ("Projects", "popular", "seats Maps 1", "not popular"),
        ("Hospitals", "popular", "step h s before", "not popular"),
    ],
)
def test_each_hint_of_the_gallery_comes_true(title, before, edit, after):
    edited = draw(EXAMPLES[title], edit)
    assert (verdict(draw(EXAMPLES[title])), verdict(edited)) == (before, after)
    assert 'class="bubble"' not in edited["figure"]


def test_the_gallery_has_nested_sets_and_a_market_without_a_popular_matching():
    sections = draw(EXAMPLES["Nested odd sets"])["sections"]
    sets = [set(re.findall(r">(\w)<", z)) for z in re.findall(r"Z\d = \{(.*?)\}", sections)]
    assert min(sets, key=len) < max(sets, key=len)
    answer = tasks.find({"state": EXAMPLES["No popular matching"]}, None)
    assert answer["notes"][0].startswith("None: no matching is popular. Proof")
    assert json.loads(base64.b64decode(answer["none"]["data"]))["verdict"] != "popular"
    assert "none" in tasks.find(draw(EXAMPLES["Projects"], "seats Maps 1"), None)


@pytest.mark.parametrize(
    ("edits", "first_list"),
    [
        (["step a b after"], "c b d"),
        (["step a b before"], "b c d"),
        (["place a d b before"], "d b c"),
        (["place a b d tie"], "c (d b)"),
        (["tie a b"], "(b c) d"),
        (["tie a d", "tie a d"], "b c d"),
        (["tie a c", "step a b after"], "c b d"),
        (["drop c a"], "b d"),
        (["remove b"], "c d"),
        (["add e a"], "b c d e"),
    ],
)
def test_edits_of_a_list(edits, first_list):
    answer = draw({"lists": "# kept\na: b c d\nb: a\nc: a\nd: a\n"}, *edits)
    assert answer["state"]["lists"].startswith(f"# kept\na: {first_list}\n")


def test_a_full_agent_gives_up_its_worst_partner():
    state = {"lists": "h: r s t\nr: h\ns: h\nt: h\n@capacities\nh: 2\n"}
    pairs = draw(state, "pair h t", "pair s h", "pair r h")["state"]["pairs"]
    assert pairs == [["s", "h"], ["r", "h"]]


def test_below_a_lower_quota_there_is_a_figure_but_no_verdict():
    answer = draw(EXAMPLES["Hospitals"], "seats h 2..2")
    assert (verdict(answer), answer["sections"], answer["rival"]) == (None, "", None)
    assert answer["figure"].count('class="node') == 4
    assert verdict(draw(answer["state"], "pair s h")) == "popular"


def test_a_pair_survives_text_in_which_it_is_no_edge():
    broken = draw({"lists": "a: b\nb:\n", "pairs": [["a", "b"]]})
    assert "'a'-'b'" in broken["notes"][-1]
    assert "line matched" in draw(broken["state"] | {"lists": "a: b\nb: a\n"})["figure"]


@pytest.mark.parametrize("title", ["Figure 1", "Projects", "Hospitals"])
def test_random_edits_keep_the_places_and_the_downloads_prove_the_verdict(title, tmp_path):
    rng, answer = random.Random(title), draw(EXAMPLES[title])
    for _ in range(60):
        kind, names = rng.choice([*EDITS, "add", "pair"]), [*answer["names"], "x", "y"]
        words = rng.choices(names, k=EDITS[kind])
        if kind in ("step", "place", "seats"):
            words[-1] = rng.choice(["0", "2", "1..2"] if kind == "seats" else ["before", "after"])
        try:
            edited = draw(answer["state"], " ".join([kind, *words]))
        except certify.InputError:
            continue
        old, new = answer["state"]["places"], edited["state"]["places"]
        if kind != "seats" and len(old) > 2:
            assert all(old[name] == new[name] for name in old.keys() & new.keys())
        answer = edited
        if verdict(answer) is None or not answer["names"]:
            continue
        for name in ("lists.txt", "matching.txt", "certificate.json"):
            file = tasks.save(answer | {"name": name}, None)
            (tmp_path / name).write_bytes(base64.b64decode(file["data"]))
        instance = certify.read_instance(tmp_path / "lists.txt")
        matching = certify.read_matching(tmp_path / "matching.txt", instance)
        proof = json.loads((tmp_path / "certificate.json").read_text())
        report = certify.check(instance, matching, proof)
        assert (report.valid, report.claims_popular) == (True, verdict(answer) == "popular")


def test_an_empty_market_is_drawn():
    assert draw({"lists": "a:\n"}, "remove a", "add x y")["names"] == ["x", "y"]
