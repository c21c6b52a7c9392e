"""Properties of every figure, on random instances of every kind and size."""

from itertools import combinations

import pytest

import certify
from certify.explain import page
from certify.explain.drawing.figures import Figures
from certify.explain.drawing.geometry import Box, distance_to_hull
from certify.explain.words.labels import Labels
from certify.explain.words.story import Story
from certify.generate import FAMILIES, generate
from certify.model.names import Names
from tests.certify.explain.cases import at_random, case

KINDS = [{}, {"ties": 0.3}, {"one_sided": True, "ties": 0.2}]


def story_of(matching):
    return Story(certify.verify(matching.instance, matching, margin=True))


def require_tidy(matching):
    story = story_of(matching)
    figures = Figures(story)
    scenes = [figures.g(), figures.proof(), figures.dual(), figures.fractional()]
    if figures.search is not None:
        scenes += [*figures.three_graphs(), figures.stepper()]
    places = {node.number: node.centre for node in scenes[0].nodes}
    for scene in scenes:
        boxes = [part.box for part in (*scene.nodes, *scene.tags)]
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        assert Box.around(c for box in [*boxes, scene.frame] for c in box.corners) == scene.frame
        assert all(places[n.number] == n.centre for n in scene.nodes if n.kind != "added")
        for bubble in scene.bubbles:
            for node in scene.nodes:
                distance = min(distance_to_hull(node.centre, shape) for shape in bubble.shapes)
                assert (distance < bubble.reach) == (node.number in bubble.members)
    assert len(story.focus.agents) <= 30
    assert "</html>" in page(matching.instance, matching)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("agents", [3, 7, 10, 20, 80])
def test_random_instances(agents, kind):
    for seed in range(2):
        require_tidy(at_random(seed, agents, 2 + 3 * seed, **kind))


@pytest.mark.parametrize("family", [n for n in FAMILIES if FAMILIES[n].kind == "strict"])
@pytest.mark.parametrize("agents", [13, 60])
def test_families(family, agents):
    require_tidy(generate(family, agents, 4)[1])


def test_a_long_path_keeps_its_ends_and_counts_what_is_left_out():
    story = story_of(case("unpopular-1000"))
    ((_, _, skipped),) = story.focus.gaps
    assert len(story.focus.agents) + skipped == (story.mates != story.rival.mates).sum()
    assert [edge.weight for edge in story.edges].count(2) == 1


def test_nested_blossoms_show_only_the_outermost():
    search = Figures(story_of(case("nested-12"))).search
    assert [len(members) for members in search.blossoms.values()] == [3, 5, 7, 9]
    assert max(len(frame.blossoms) for frame in search.frames) == 1


def test_short_labels_tell_all_drawn_agents_apart():
    names = ["Student number 0001", "Student nimber 0001", "Stude…#1", "a b", "a  b", "", " ", "\n"]
    labels = Labels(Names(names), range(len(names)))
    short = [labels.short(agent) for agent in range(len(names))]
    assert len(set(short)) == len(names)
    assert all(text.strip() and text.isprintable() for text in short)
