"""From checked results to HTML. Nothing here takes part in a verdict."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from itertools import groupby
from typing import TYPE_CHECKING, Any

import jinja2
import numpy as np

from certify.certificates.popularity import FORMAT, VERSION
from certify.errors import counted, printable
from certify.explain.drawing.figures import Figures
from certify.explain.drawing.scene import edge_key
from certify.explain.words import labels
from certify.explain.words.programs import Programs
from certify.explain.words.seats import LabelProof, first_cases
from certify.explain.words.story import Story
from certify.explain.words.verdict import narrate
from certify.verification import verify
from certify.verification.engines import combinatorial_applies, lp_package, market_of
from certify.verification.result import Result

if TYPE_CHECKING:
    import lp

# Beyond either size, only the engine that the proof needs is run.
MOST_AGENTS_FOR_ALL_ENGINES, MOST_EDGES_FOR_ALL_ENGINES = 2_000, 25_000
_MOST_LISTED, _MOST_TIED = 12, 40


def page(instance: Any, matching: Any, *, title: str = "") -> str:
    """The lesson on `matching` in `instance`, which may be whatever `certify.verify` takes."""
    first = verify(instance, matching)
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
        _environment()
        .get_template("page.html")
        .render(
            _parts(story, Figures(story)),
            title=printable(title),
            engines=engines,
            solution=solution,
            highs_version=version("highspy"),
            prover=_prover_data(story) if story.focus.whole and not instance.has_quotas else None,
        )
    )


def card(result: Result) -> str:
    """A fragment with the verdict and its figure. It has no script and no id, so many can mix."""
    story = Story(result)
    template = _environment().get_template("card.html")
    return template.render(story=story, scene=Figures(story).proof(), lines=narrate(result))


def _parts(story: Story, figures: Figures) -> dict[str, Any]:
    """What the templates of the sections are written from."""
    certificate = story.result.certificate
    lists = [_list_of(story, v) for v in story.focus.agents if v < story.instance.voters]
    listed = {entry for row in lists for tie in row.ties for entry in tie or ()}
    return {
        "story": story,
        "result": story.result,
        "instance": story.instance,
        "figures": figures,
        "programs": Programs(story) if story.dual is not None else None,
        "label_proof": certificate.labels and LabelProof(story, certificate.labels),
        "cases": first_cases(story) if certificate.cases else None,
        "lists": lists,
        # Those who appear by a short label, and have no row in the table of lists.
        "shortened": [
            agent
            for agent in sorted({*listed, *story.focus.agents} - {row.owner for row in lists})
            if story.labels.short(agent) != story.labels.full(agent)
        ],
    }


@dataclass(frozen=True)
class _List:
    owner: int
    partners: set[int]
    # Best first, each entry a tie. None stands for entries that are left out.
    ties: list[list[int] | None]


def _list_of(story: Story, owner: int) -> _List:
    """A long list keeps its start, and the agents that the owner is joined to in the figures."""
    instance = story.instance
    arcs = slice(*instance.indptr[owner : owner + 2])
    entries = list(
        zip(instance.ranks[arcs].tolist(), instance.neighbours[arcs].tolist(), strict=True)
    )
    joined = {v for ends in story.focus.edges if owner in ends for v in ends}
    short = story.complete or len(entries) <= _MOST_LISTED

    def group(place: int) -> int | None:
        rank, entry = entries[place]
        return rank if short or place < 3 or entry in joined else None

    runs = groupby(range(len(entries)), group)
    ties = [
        None if k is None else [entries[i][1] for i in run][: _MOST_TIED + 1] for k, run in runs
    ]
    return _List(owner, set(story.ledger.partners(owner)), ties)


def _cutting_planes(result: Result) -> lp.Solution:
    with lp_package():
        import lp

        return lp.solve_cutting(market_of(result.matching))


def _prover_data(story: Story) -> dict[str, Any]:
    """What static/arithmetic.js needs to check a dual and to count a vote."""
    instance, ledger = story.instance, story.ledger
    edges = map(ledger.edge, ledger.pairs(np.arange(len(ledger))))
    return {
        "header": {"format": FORMAT, "version": VERSION},
        "names": list(instance.names.labels),
        "labels": [story.labels.short(agent) for agent in story.focus.agents],
        "voters": instance.voters,
        "seats": instance.capacities.tolist(),
        "mates": story.mates.tolist(),
        "edges": [[edge.u, edge.v, *edge.votes] for edge in edges],
        "answer": {
            "alpha": [str(story.alpha(agent)) for agent in story.focus.agents],
            "sets": [{"members": z.members, "y": str(z.y)} for z in story.sets],
            "mates": story.best.mates.tolist(),
        },
    }


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "number": labels.number,
        "signed": labels.signed,
        "counted": counted,
        "key": edge_key,
        "xy": lambda point: f"{point.real:g} {point.imag:g}",
        "px": lambda length: f"{length:g}",
    }
    environment.tests["of_known_width"] = labels.has_known_width
    environment.globals["static"] = _static
    return environment


def _static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text("utf-8")
