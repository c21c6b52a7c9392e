"""Which structures a case holds. A campaign that agrees says only as much as it has reached."""

from __future__ import annotations

from collections.abc import Iterator

import combinatorial
from certify.crosscheck.cases.case import partners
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
    "tie": "a tie",
    "tie-with-partner": "an entry tied with the partner",
    "several-seats": "an item or a voter with several seats",
    "weight-plus-1": "an edge of weight +1",
    "weight-minus-1": "an edge of weight -1",
    "nested-odd-sets": "the dual of the weighted form has an odd set inside another",
    "many-to-many": "a pair of agents that both have several partners",
    "at-lower-quota": "an agent with as few partners as its lower quota allows",
    "empty-seat-trap": "the empty-seat trap: counting by seats overstates the margin (brute force)",
    "no-plain-dual": "popular, with no plain dual (brute force)",
    "split-cases": "the proof of the margin splits into cases",
    "margin-unsettled": "an engine gave only bounds on the margin",
}


def reached(trial: Trial) -> Iterator[str]:
    """Keys of the totals, for a case on which the engines agree."""
    instance = trial.instance
    holds = {
        "margin-above-1": (trial.margin or 0) > 1,
        "tie": instance.has_ties,
        "tie-with-partner": instance.has_ties and _has_tie_with_partner(trial),
        "several-seats": max((trial.case.capacities or {}).values(), default=1) > 1,
    }
    holds |= _with_quotas(trial) if trial.quotas else _with_one_seat(trial)
    if trial.strict:
        holds |= _in_vote_graph(trial)
        if trial.popular:
            holds |= _in_search(trial.anatomy)
        elif isinstance(own := trial.verdict, combinatorial.Unpopular):
            yield f"lifted-own/{own.structure.case}"
    yield from (f"reached/{name}" for name, found in holds.items() if found)


def _with_one_seat(trial: Trial) -> dict[str, bool]:
    votes = trial.votes
    weights = {vote + votes.get(v, {}).get(u, 0) for u in votes for v, vote in votes[u].items()}
    return {
        "cuts": trial.optimum.needed_cuts,
        "weight-plus-1": 1 in weights,
        "weight-minus-1": -1 in weights,
        "nested-odd-sets": _has_nested_sets(trial),
    }


def _has_nested_sets(trial: Trial) -> bool:
    answer = trial.answers.get("weighted")
    if answer is None or answer.certificate is None or (dual := answer.certificate.dual) is None:
        return False
    odd_sets = [set(dual.members(i).tolist()) for i, y in enumerate(dual.y) if y > 0]
    return any(inner < outer for inner in odd_sets for outer in odd_sets if len(inner) > 1)


def _with_quotas(trial: Trial) -> dict[str, bool]:
    case, split = trial.case, trial.answers.get("case-split")
    loads = {agent: len(held) for agent, held in partners(case).items()}
    trapped = trial.small and trial.margin_by_seats > (trial.margin or 0)
    return {
        "many-to-many": any(loads[u] > 1 < loads[v] for u, v in case.pairs),
        "at-lower-quota": any(loads[v] == least for v, least in (case.lower_quotas or {}).items()),
        "empty-seat-trap": trapped,
        "no-plain-dual": trapped and trial.popular,
        "split-cases": bool(split and split.certificate and len(split.certificate.cases or ()) > 1),
        "margin-unsettled": any(
            a.margin is None for n, a in trial.answers.items() if n != "labels"
        ),
    }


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
