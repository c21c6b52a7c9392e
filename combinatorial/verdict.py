"""The popularity test: M is popular exactly when it is a maximum matching of G_M*.

The test and the witness are those of Bérczi-Kovács and Kosztolányi, "Testing popularity in linear
time via maximum matching", whose notation this package follows.
"""

from __future__ import annotations

from dataclasses import dataclass

from combinatorial.auxiliary import build_auxiliary
from combinatorial.fractional import FractionalStructure, find_fractional_structure
from combinatorial.kernel import Ints, worth_compiling
from combinatorial.lifting import BlockingStructure, blocking_edge_at_single, lift
from combinatorial.paths import augmenting_path
from combinatorial.profile import Profile
from combinatorial.search import search
from combinatorial.witness import Witness, read_witness


@dataclass(frozen=True, eq=False)
class Popular:
    stable: bool
    witness: Witness
    # None exactly when the matching is fractionally popular.
    fractional: FractionalStructure | None


@dataclass(frozen=True, eq=False)
class Unpopular:
    structure: BlockingStructure
    # The mates of a matching that wins.
    rival: Ints


def decide(profile: Profile, compiled: bool | None = None) -> Popular | Unpopular:
    """The verdict and its proof, in near-linear time.

    `compiled` forces the kernels to be compiled or interpreted; by default the size decides.
    """
    if compiled is None:
        compiled = worth_compiling(len(profile.neighbours) + len(profile.mates))
    graph = build_auxiliary(profile, compiled)
    structure = blocking_edge_at_single(graph)
    if structure is None:
        forest = search(graph.starts, graph.targets, graph.mates, graph.roots, compiled)
        if forest.meeting is None:
            return Popular(
                stable=not graph.blocking_degrees.any(),
                witness=read_witness(graph, forest, compiled),
                fractional=find_fractional_structure(graph, forest, compiled),
            )
        structure = lift(graph, augmenting_path(forest, forest.meeting, compiled))
    return Unpopular(structure, structure.switch(profile.mates))
