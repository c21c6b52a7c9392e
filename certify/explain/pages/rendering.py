"""From checked results to HTML. Nothing here takes part in a verdict."""

from __future__ import annotations

from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from certify.errors import printable
from certify.explain.drawing.figures import Figures
from certify.explain.pages.environment import environment
from certify.explain.pages.parts import parts
from certify.explain.pages.prover import exercise_page, prover_data
from certify.explain.words.story import Story
from certify.explain.words.verdict import narrate
from certify.verification import verify
from certify.verification.engines import combinatorial_applies, lp_package, market_of
from certify.verification.result import Result

if TYPE_CHECKING:
    import lp

# Beyond either size, only the engine that the proof needs is run.
MOST_AGENTS_FOR_ALL_ENGINES, MOST_EDGES_FOR_ALL_ENGINES = 2_000, 25_000


def page(instance: Any, matching: Any, *, title: str = "", exercise: str | None = None) -> str:
    """The lesson on `matching` in `instance`, which may be whatever `certify.verify` takes.

    With `exercise` "dual", "rival" or "margin", the page sets that task and holds no answer.
    """
    first = verify(instance, matching)
    if exercise is not None:
        return exercise_page(first, exercise, title)
    instance, matching = first.instance, first.matching
    small = (
        len(instance) <= MOST_AGENTS_FOR_ALL_ENGINES
        and instance.edge_count <= MOST_EDGES_FOR_ALL_ENGINES
    )
    engines, solution = first.engines, None
    if not small:
        story = Story(first)
    else:
        optimum = verify(instance, matching, "all")
        engines = optimum.engines
        if instance.has_quotas:
            story = Story(verify(instance, matching, margin=True))
        else:
            # Engine 1's rival is the one that its search explains, though another may win by more.
            story = Story(first if combinatorial_applies(instance) else optimum, optimum)
            solution = _cutting_planes(optimum)
    return (
        environment()
        .get_template("page.html")
        .render(
            parts(story, Figures(story)),
            title=printable(title),
            engines=engines,
            solution=solution,
            highs_version=version("highspy"),
            prover=prover_data(story) if story.focus.whole and not instance.has_quotas else None,
        )
    )


def card(result: Result) -> str:
    """A fragment with the verdict and its figure. It has no script and no id, so many can mix."""
    story = Story(result)
    template = environment().get_template("card.html")
    return template.render(story=story, scene=Figures(story).proof(), lines=narrate(result))


def _cutting_planes(result: Result) -> lp.Solution:
    with lp_package():
        import lp

        return lp.solve_cutting(market_of(result.matching))
