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
from certify.formats.objects.pairs import stated_pairs
from certify.formats.options import Reading
from certify.model.arrays import offsets
from certify.model.instance import Instance
from certify.model.matching import Matching


def as_instance(obj: Any) -> Instance:
    """An Instance, a dict of lists, two such dicts for two sides, or a graph with ranks."""
    if isinstance(obj, Instance):
        return obj
    _refuse_path(obj, "read_instance")
    if _is_graph(obj):
        return _of_graph(obj)
    if isinstance(obj, tuple | list) and len(obj) == 2 and all(isinstance(s, Mapping) for s in obj):
        obj = dict(enumerate(obj))
    if isinstance(obj, Mapping) and any(isinstance(value, Mapping) for value in obj.values()):
        return _of_document(obj)
    return Instance(obj)


def as_matching(instance: Instance, obj: Any) -> Matching:
    """A Matching, pairs, a mapping, a graph, or a result of `matching` or algmatch."""
    if isinstance(obj, Matching) and obj.instance is instance:
        return obj
    _refuse_path(obj, "read_matching")
    lookup = AgentLookup(instance, typed=False)
    return lookup.matching(stated_pairs(list(obj.edges()) if _is_graph(obj) else obj, lookup))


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
