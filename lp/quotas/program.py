"""Engine 3's view of a market with quotas: the best rival as a linear program in integers.

Every row is an equation and every column has an upper bound. A column has at most two entries,
and the market has two sides, so the matrix is that of a network: every vertex is integral.
Everything is named by the numbers of agents and by ranks. docs/export.md lists the names.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from lp.quotas.market import QuotaMarket
from lp.quotas.split import Case


class Column(NamedTuple):
    """A variable from 0 to `upper`, which earns `votes` for each unit."""

    name: str
    votes: int
    upper: int
    entries: dict[int, int]
    """Its coefficient, 1 or -1, in each row that holds it."""


@dataclass
class Program:
    """Maximise the votes. With no agent told to grow or shrink, that bounds the margin."""

    rows: list[tuple[str, int]] = field(default_factory=list)
    """The name and the right side of each equation."""
    columns: list[Column] = field(default_factory=list)
    pairs: list[tuple[int, int]] = field(default_factory=list)
    """The ends u < v of each edge, in increasing order. The edges are the first columns."""
    given: list[int] = field(default_factory=list)
    """The columns of the pairs of the given matching."""
    choices: dict[int, tuple[int, int]] = field(default_factory=dict)
    """For each undecided agent, the columns that count its taken and its emptied seats."""

    def closed_in(self, case: Case) -> list[int]:
        """The columns that `case` holds at 0."""
        return [self.choices[agent][1 if grows else 0] for agent, grows in case.items()]

    def add_row(self, name: str, right: int = 0) -> int:
        """Append an equation and return its number."""
        self.rows.append((name, right))
        return len(self.rows) - 1

    def add_column(self, name: str, votes: int, upper: int, entries: dict[int, int]) -> int:
        """Append a variable and return its number."""
        self.columns.append(Column(name, votes, upper, entries))
        return len(self.columns) - 1


class _End(NamedTuple):
    """An edge as one of its agents sees it."""

    rank: int
    column: int
    held: bool


def seat_program(market: QuotaMarket) -> Program:
    """The program of a market, with O(1) rows and columns for each agent and each edge."""
    program = Program()
    ends = _add_edges(program, market)
    lower_quotas, capacities = market.lower_quotas.tolist(), market.capacities.tolist()
    for agent, own in enumerate(ends):
        held = [end.rank for end in own if end.held]
        free = min(capacities[agent] - len(held), len(own) - len(held))
        spare = len(held) - lower_quotas[agent]
        if agent >= market.voters:
            _add_one_row(program, agent, own, free, spare, say=0)
        elif not held or (held[0] == held[-1] and free == 0):
            _add_one_row(program, agent, own, free, spare, say=1)
        else:
            _add_levels(program, agent, own, free, spare)
    return program


def _add_edges(program: Program, market: QuotaMarket) -> list[list[_End]]:
    """Add a column for each edge, and return each agent's edges, best first."""
    indptr, neighbours, ranks = (
        a.tolist() for a in (market.indptr, market.neighbours, market.ranks)
    )
    owners = [v for v in range(market.voters) for _ in range(indptr[v], indptr[v + 1])]
    edges = [(u, v) if u < v else (v, u) for u, v in zip(owners, neighbours, strict=True)]
    program.pairs = sorted(set(edges))
    column_of = {(u, v): program.add_column(f"x_{u}_{v}", 0, 1, {}) for u, v in program.pairs}
    given = {column_of[edges[arc]] for arc in market.held.tolist()}
    program.given = sorted(given)
    ends: list[list[_End]] = [[] for _ in range(market.agents)]
    for owner, other, rank, edge in zip(owners, neighbours, ranks, edges, strict=True):
        column = column_of[edge]
        ends[owner].append(_End(rank, column, column in given))
        if other >= market.voters:
            ends[other].append(_End(0, column, column in given))
    return ends


def _add_one_row(
    program: Program, agent: int, own: list[_End], free: int, spare: int, say: int
) -> None:
    """An agent whose vote on an edge does not depend on the seat. `say` is 0 for an item."""
    held = [end.rank for end in own if end.held]
    row = program.add_row(f"degree_{agent}", len(held))
    for end in own:
        name, votes, upper, entries = program.columns[end.column]
        entries[row] = 1
        if not held or end.rank < held[0]:
            program.columns[end.column] = Column(name, votes + say, upper, entries)
        elif end.rank > held[0]:
            program.columns[end.column] = Column(name, votes - say, upper, entries)
    if free:
        program.add_column(f"taken_{agent}", 0, free, {row: -1})
    if spare:
        program.add_column(f"emptied_{agent}", -say, spare, {row: 1})


def _add_levels(program: Program, agent: int, own: list[_End], free: int, spare: int) -> None:
    """A voter who must say which newcomer gets which seat.

    Newcomers between the same two ranks of partners are alike, and form a level. A seat that is
    given up is offered to one level, and passes from there to better levels at no gain.
    """
    partners: defaultdict[int, list[int]] = defaultdict(list)
    newcomers: defaultdict[int, list[int]] = defaultdict(list)
    for end in own:
        (partners if end.held else newcomers)[end.rank].append(end.column)

    def add_row(name: str, right: int, columns: list[int]) -> int:
        row = program.add_row(name, right)
        for column in columns:
            program.columns[column].entries[row] = 1
        return row

    room = len(own)
    worse = program.add_row(f"nobody_{agent}")
    # The row of the last level so far, and whether the next newcomers still belong to it.
    level, is_open = None, False
    for rank in sorted({*partners, *newcomers}):
        better, tag = level, f"{agent}_{rank}"
        if rank in newcomers and level is not None and is_open and rank not in partners:
            for column in newcomers[rank]:
                program.columns[column].entries[level] = 1
        elif rank in newcomers:
            level = add_row(f"level_{tag}", 0, newcomers[rank])
            if better is not None:
                program.add_column(f"passed_{tag}", 0, room, {level: 1, better: -1})
        is_open = rank not in partners
        if not is_open:
            seats = len(partners[rank])
            row = add_row(f"held_{tag}", seats, partners[rank])
            program.add_column(f"worse_{tag}", -1, seats, {row: 1, worse: -1})
            if better is not None:
                program.add_column(f"better_{tag}", 1, seats, {row: 1, better: -1})
            if level is not None and level != better:
                program.add_column(f"equal_{tag}", 0, seats, {row: 1, level: -1})
    taken = emptied = None
    if level is not None:
        program.add_column(f"refilled_{agent}", 0, room, {worse: 1, level: -1})
        if free:
            taken = program.add_column(f"taken_{agent}", 1, free, {level: -1})
    if spare:
        emptied = program.add_column(f"emptied_{agent}", 0, spare, {worse: 1})
    if taken is not None and emptied is not None:
        program.choices[agent] = taken, emptied
