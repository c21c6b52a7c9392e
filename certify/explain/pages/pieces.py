"""The figure and the sections of a result, for a page that draws them again after every edit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from certify.explain.drawing.figures import Figures
from certify.explain.drawing.layout import Places
from certify.explain.pages.environment import environment
from certify.explain.pages.parts import parts
from certify.explain.words.story import Story
from certify.verification.result import Result


@dataclass(frozen=True)
class Pieces:
    # Where each agent is drawn. Passing it on to the next drawing keeps them there.
    places: Places
    # HTML.
    figure: str
    facts: str = ""
    # They take the longest, so they are written only when this is called.
    sections: Callable[[], str] = str
    # The votes for the rival, and those against it.
    tally: tuple[int, int] = (0, 0)


def pieces(result: Result, places: Places) -> Pieces:
    """`result` must have its margin."""
    # Only the best rival is shown, which need not be the one that a blocking structure gives.
    story = Story(replace(result, certificate=replace(result.certificate, blocking_structure=None)))
    figures = Figures(story, places, with_search=False)
    values = parts(story, figures) | {"scene": figures.steady(figures.proof())}

    def render(name: str) -> str:
        return environment().get_template(name).render(values)

    figure, facts = render("board.html"), render("facts.html")
    return Pieces(figures.places, figure, facts, lambda: render("live.html"), story.tally)


def plain_figure(result: Result, places: Places) -> Pieces:
    """The graph with the matching, and nothing of the verdict."""
    story = Story(result)
    figures = Figures(story, places, with_search=False)
    scene = figures.steady(figures.g(weights=False))
    figure = environment().get_template("board.html").render(story=story, scene=scene)
    return Pieces(figures.places, figure)
