"""Instances and matchings from the Python objects that users already have.

Graphs and other packages' results are recognised by their shape, so none of them is imported.
"""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from certify.errors import InputError, quote
from certify.formats.matchings.agent_lookup import AgentLookup
from certify.formats.objects.frames import is_frame, is_missing, is_series, source_of
from certify.formats.objects.pairs import stated_pairs
from certify.formats.options import Reading
from certify.model.arrays import offsets
from certify.model.instance import Instance
from certify.model.matching import Matching


def as_instance(obj: Any) -> Instance:
    """An Instance, a dict of lists, two such dicts for two sides, a table, a graph or a game."""
    if isinstance(obj, Instance):
        return obj
    _refuse_path(obj, "read_instance")
    if _is_graph(obj):
        return _of_graph(obj)
    if _is_a(obj, "BaseGame"):
        return _of_game(obj)
    sides = list(obj) if isinstance(obj, tuple | list) and len(obj) == 2 else [obj]
    if all(is_frame(side) or isinstance(side, np.ndarray) for side in sides):
        return _of_tables(*sides)
    sides = [_as_dict(side) if is_series(side) else side for side in sides]
    if all(isinstance(side, Mapping) for side in sides):
        obj = sides[0] if len(sides) == 1 else dict(enumerate(sides))
    if isinstance(obj, Mapping) and any(isinstance(value, Mapping) for value in obj.values()):
        return _of_document(obj)
    return Instance(obj)


def as_matching(instance: Instance, obj: Any) -> Matching:
    """A Matching, pairs, a mapping, a table, a graph, or a result of ours or of another package."""
    if _is_a(obj, "Finding", "Allocation", "BaseGame"):
        if obj.matching is None:
            why = (
                f"its status is {quote(obj.status)}" if _is_a(obj, "Finding") else "solve it first"
            )
            raise InputError(f"this {type(obj).__name__} holds no matching: {why}")
        obj = obj.matching
    if isinstance(obj, Matching) and obj.instance is instance:
        return obj
    _refuse_path(obj, "read_matching")
    if is_frame(obj):
        from certify.formats.matchings.pair_files import matching_of

        return matching_of(source_of(obj), instance, Reading())
    lookup = AgentLookup(instance, typed=False)
    return lookup.matching(stated_pairs(list(obj.edges()) if _is_graph(obj) else obj, lookup))


def _is_a(obj: object, *classes: str) -> bool:
    return any(kind.__name__ in classes for kind in type(obj).__mro__)


def _as_dict(series: Any) -> dict[Any, Any]:
    if not series.index.is_unique:
        owner = series.index[series.index.duplicated()][0]
        raise InputError(f"agent {quote(owner)} is defined twice")
    return {owner: [] if is_missing(choices) else choices for owner, choices in series.items()}


def _of_tables(first: Any, second: Any = None) -> Instance:
    from certify.formats.choose import instance_of

    reading = Reading(other_side=None if second is None else source_of(second))
    try:
        return instance_of(source_of(first), reading).instance
    except InputError as error:
        advice = "\ncertify.read_instance takes this table too, and each flag as a keyword"
        raise InputError(error.cause + advice * ("--" in error.cause), *error.args[1:]) from None


def _of_game(game: Any) -> Instance:
    from certify.formats.objects.games import game_sides

    sides = game_sides(game)
    rows = {name: row for side in sides for name, row in side.items()}
    if len(rows) < sum(map(len, sides)):  # the two sides share names
        keys = ("residents", "hospitals") if hasattr(game, "hospitals") else ("men", "women")
        return _of_document(dict(zip(keys, sides, strict=True)))
    lists = {name: row["preferences"] for name, row in rows.items()}
    return Instance(lists, capacities={name: row["capacity"] for name, row in rows.items()})


def _refuse_path(obj: object, reader: str) -> None:
    if isinstance(obj, str | os.PathLike):
        raise InputError(f"got the text {quote(obj)}; to read a file, use certify.{reader}")


def _of_document(document: Mapping[Any, Any]) -> Instance:
    from certify.formats.assembly.assemble import assemble
    from certify.formats.native.documents import document_draft, has_two_sides, is_algmatch

    if has_two_sides(document) and not is_algmatch(document):
        first, second = document.values()
        if first.keys().isdisjoint(second):  # the names can stay the objects that they are
            return Instance({**first, **second})
    return assemble(document_draft(document), Reading()).instance


def _is_graph(obj: object) -> bool:
    return all(hasattr(obj, name) for name in ("adj", "edges", "is_multigraph"))


def _of_graph(graph: Any) -> Instance:
    if graph.is_multigraph():
        raise InputError("a multigraph cannot be an instance: two agents share at most one edge")
    index = {node: number for number, node in enumerate(graph)}
    lengths: list[int] = []
    neighbours: list[int] = []
    ranks: list[int] = []
    for node in graph:
        ranked = [
            (_rank(node, other, data), index[other]) for other, data in graph.adj[node].items()
        ]
        ranked.sort()
        place = {rank: position for position, (rank, _) in enumerate(ranked)}
        lengths.append(len(ranked))
        neighbours += [other for _, other in ranked]
        ranks += [place[rank] for rank, _ in ranked]
    indptr = offsets(np.array(lengths, np.int64))
    return Instance.from_arrays(indptr, neighbours, ranks=ranks, names=list(index))


def _rank(node: Hashable, other: Hashable, data: Mapping[str, Any]) -> Any:
    """The rank that `node` gives `other`. On an undirected edge, a number serves both ends."""
    rank = data.get("rank")
    if isinstance(rank, Mapping):
        rank = rank.get(node)
    if not isinstance(rank, Real) or isinstance(rank, bool) or rank != rank:
        raise InputError(
            f"the edge from {quote(node)} to {quote(other)} needs the attribute 'rank', lowest "
            "best: a number, or a dict that gives each end's number"
        )
    return rank
