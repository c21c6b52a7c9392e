"""The input of both engines: a market with two sides and a matching, as integer arrays."""

from dataclasses import dataclass

from lp.market import Ints


@dataclass(frozen=True, eq=False)
class QuotaMarket:
    """A validated instance on the agents 0..n-1, and a matching that meets every quota.

    Either everyone votes and every arc is returned; or the agents from `voters` on are the items
    of a one-sided market, and arcs run from voters to items only.
    """

    indptr: Ints
    """Agent v owns the arcs indptr[v]..indptr[v + 1] - 1."""
    neighbours: Ints
    """The agent that each arc names, best first."""
    ranks: Ints
    """The rank of each arc: 0 is best, and tied entries are equal."""
    held: Ints
    """Every arc from a voter to one of its partners."""
    voters: int
    """The agents 0..voters-1 vote."""
    capacities: Ints
    lower_quotas: Ints
    sides: Ints
    """0 or 1 for each agent. Every edge joins the two sides."""

    @property
    def agents(self) -> int:
        """The number of voters and items."""
        return len(self.indptr) - 1
