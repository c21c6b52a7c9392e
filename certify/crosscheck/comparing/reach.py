"""Which structures a case holds. A campaign that agrees says only as much as it has reached."""

from __future__ import annotations

from collections.abc import Iterator

import combinatorial
from certify.crosscheck.comparing.trial import Trial

STRUCTURES = {
    "singles": "a single agent with a neighbour",
    "star": "a star",
    "star-middle-blocks-more": "a star whose middle has further blocking edges",
    "popular-not-stable": "popular, with a blocking edge",
    "popular-with-star": "popular, with a star",
    "blossom": "popular, with a blossom",
    "blossom-at-star-node": "popular, with a blossom at a star node",
    "nested-blossoms": "popular, with a blossom inside a blossom",
    "several-odd-sets": "popular, with several odd sets",
    "structure-a": "the direct search met structure a)",
    "structure-b": "the direct search met structure b)",
    "margin-above-1": "a margin of 2 or more",
    "cuts": "engine 3 needed odd-set cuts",
    "tie-with-partner": "an entry tied with the partner",
    "several-seats": "an item with several seats",
}


def reached(trial: Trial) -> Iterator[str]:
    """Keys of the totals, for a case on which the engines agree."""
    solution, instance = trial.solution, trial.instance
    holds = {
        "margin-above-1": solution.margin > 1,
        "cuts": len(solution.rounds) > 1,
        "tie-with-partner": instance.has_ties and _has_tie_with_partner(trial),
        "several-seats": max((trial.case.capacities or {}).values(), default=1) > 1,
    }
    if trial.strict:
        holds |= _in_vote_graph(trial)
        if trial.popular:
            holds |= _in_search(trial.anatomy)
        elif isinstance(own := combinatorial.decide(trial.profile), combinatorial.Unpopular):
            yield f"lifted-own/{own.structure.case}"
    yield from (f"reached/{name}" for name, found in holds.items() if found)


def _has_tie_with_partner(trial: Trial) -> bool:
    lists = trial.case.lists
    ends = [ends for pair in trial.case.pairs for ends in (pair, pair[::-1])]
    return any(isinstance(tie, list) and v in tie for u, v in ends for tie in lists.get(u, ()))


def _in_vote_graph(trial: Trial) -> dict[str, bool]:
    graph = trial.graph
    return {
        "singles": any(others and v not in graph.mates for v, others in graph.neighbours.items()),
        "star": bool(graph.stars),
        "star-middle-blocks-more": any(
            len(graph.blockers[middle]) > len(leaves) for middle, leaves in graph.stars.items()
        ),
    }


def _in_search(anatomy: combinatorial.Anatomy) -> dict[str, bool]:
    blossoms = [step.nodes for step in anatomy.steps if step.kind == "blossom"]
    members = [node for blossom in blossoms for node in blossom]
    components = anatomy.decomposition.components_of_d
    return {
        "popular-not-stable": bool(anatomy.blocking_edges),
        "popular-with-star": bool(anatomy.stars),
        "blossom": bool(blossoms),
        "blossom-at-star-node": any(star.node in members for star in anatomy.stars),
        "nested-blossoms": len(set(members)) < len(members),
        "several-odd-sets": sum(len(z) > 1 and z[0] in anatomy.x for z in components) > 1,
    }
