"""Check a popularity certificate with nothing but Python's standard library.

    python standalone_checker.py INSTANCE.json MATCHING.json CERTIFICATE.json

Exit 0: the certificate proves all that it claims. 1: it does not. 2: a file is malformed.

INSTANCE maps each agent to its list, best first, with a tie as an inner list; an entry that is not
returned does not count. A one-sided market is {"one_sided": true, "lists": {...}, "capacities":
{...}}: its items do not vote, and have one seat unless stated. MATCHING is a list of pairs.

Why it is a proof. Give the edge uv the weight w(uv) = vote of u + vote of v on trading their
partners for each other, and the loop at v the vote of v on being single. A rival, with loops at
its singles, then weighs its lead in the election. If alpha and y >= 0 cover every weight, then any
rival weighs at most the objective, since it has at most (|Z| - 1) / 2 pairs inside an odd set Z.
Leads are integers, so an objective below k + 1 shows that no rival leads by more than k.
"""

import json
import re
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path
from typing import Any

Pair = tuple[str, str]


class RejectedError(Exception):
    """The files are well formed, but the certificate is no proof."""


def require(condition: bool, fault: str, error: type[Exception] = RejectedError) -> None:
    if not condition:
        raise error(fault)


def check(instance: Any, matching: Any, certificate: Any) -> str:
    """The verdict that is proved. Raises RejectedError, or another error for malformed input."""
    election = Election(instance, matching)
    require(certificate["format"] == "popularity-certificate", "unknown format", ValueError)
    require(repr(certificate["version"]) == "1", "unknown version", ValueError)
    verdict, structured = certificate["verdict"], certificate.get("structured", False)
    require(verdict in ("popular", "not-popular"), "unknown verdict", ValueError)
    require(type(structured) is bool, "structured must be true or false", ValueError)
    popular, rival, margin = verdict == "popular", certificate.get("rival"), None
    if certificate.get("margin") is not None:
        margin = number(certificate["margin"])
        require(margin.denominator == 1 and margin >= 0, "bad margin", ValueError)
        require(not popular or margin == 0, "a popular matching has margin 0")

    if popular or "alpha" in certificate or "odd_sets" in certificate:
        objective = dual_objective(election, certificate, structured)
        most = 0 if popular else margin
        require(most is None or objective < most + 1, f"the objective {objective} is too large")
    else:
        require(margin is None and not structured, "the dual is missing")

    require(popular or rival is not None, "the rival is missing")
    if rival is not None:
        lead = election.lead([(pair(entry), Fraction(1)) for entry in array(rival)])
        require(margin is None or lead == margin, f"the rival's lead {lead} is not the margin")
        require(lead > 0 or (popular and margin == 0), f"the rival's lead {lead} is no win")
    if certificate.get("fractional_rival") is not None:
        check_fractional_rival(election, certificate["fractional_rival"])
    if certificate.get("blocking_structure") is not None:
        check_structure(election, certificate["blocking_structure"])
    return str(verdict)


class Election:
    """The looped graph of an instance and a matching: seats and weights."""

    def __init__(self, instance: Any, matching: Any) -> None:
        one_sided = instance.get("one_sided") is True
        lists = instance["lists"] if one_sided else instance
        ranks = {name(owner): ranking(choices) for owner, choices in lists.items()}
        listed = {other for choices in ranks.values() for other in choices}
        self.seats = dict.fromkeys([*ranks, *listed], Fraction(1))
        if one_sided:
            require(not any(map(ranks.get, listed)), "an item has a list", ValueError)
            for item, seats in instance.get("capacities", {}).items():
                usable = type(seats) is int and seats >= 0 and not ranks.get(item)
                require(usable, f"bad capacity of {item!r}", ValueError)
                self.seats[item] = Fraction(seats)
        else:
            require(listed <= ranks.keys(), "a listed agent has no list", ValueError)
            require(not any(v in ranks[v] for v in ranks), "an agent lists itself", ValueError)
        edges = [(u, v) for u in ranks for v in ranks[u] if one_sided or u in ranks[v]]
        self.weight = dict.fromkeys(edges + [(v, u) for u, v in edges], 0)

        self.pairs = [pair(entry) for entry in array(matching)]
        self.free_seats([(edge, Fraction(1)) for edge in self.pairs], ValueError)
        self.loop = dict.fromkeys(self.seats, 0)
        partner = {u: v for edge in self.pairs for u, v in (edge, edge[::-1])}
        for u, v in edges:  # add the vote of u
            held = ranks[u][partner[u]] if u in partner else float("inf")
            vote = (ranks[u][v] < held) - (ranks[u][v] > held)
            self.weight[u, v] = self.weight[v, u] = self.weight[u, v] + vote
            self.loop[u] = -1 if u in partner else 0

    def free_seats(
        self, amounts: list[tuple[Pair, Fraction]], error: type[Exception] = RejectedError
    ) -> dict[str, Fraction]:
        """What a (fractional) matching leaves for the loops."""
        free = dict(self.seats)
        for edge, amount in amounts:
            require(edge in self.weight, f"{edge} is no edge", error)
            for end in edge:
                free[end] -= amount
                require(free[end] >= 0, f"{end!r} is in too many pairs", error)
        return free

    def lead(self, amounts: list[tuple[Pair, Fraction]]) -> Fraction:
        loops = [self.loop[v] * free for v, free in self.free_seats(amounts).items()]
        return sum(loops + [self.weight[edge] * amount for edge, amount in amounts], Fraction(0))


def dual_objective(election: Election, certificate: Any, structured: bool) -> Fraction:
    """The objective of the dual, once every row of LP2 is seen to hold."""
    given = {name(v): number(value) for v, value in certificate.get("alpha", {}).items()}
    require(given.keys() <= election.seats.keys(), "alpha names an unknown agent")
    alpha = {v: given.get(v, Fraction(0)) for v in election.seats}
    objective = sum((election.seats[v] * alpha[v] for v in alpha), Fraction(0))
    y: list[Fraction] = []
    sets_of: dict[str, set[int]] = {v: set() for v in alpha}
    for index, odd_set in enumerate(array(certificate.get("odd_sets", []))):
        members = [name(v) for v in array(odd_set["agents"])]
        y.append(number(odd_set["y"]))
        require(len(members) % 2 == 1, f"the set {members} is not odd")
        require(y[index] >= 0, f"the set {members} has a negative y")
        for v in members:
            require(v in alpha, f"a set names the unknown agent {v!r}")
            require(index not in sets_of[v], f"a set holds {v!r} twice")
            require(election.seats[v] <= 1, f"a set holds {v!r}, which has several seats")
            sets_of[v].add(index)
        objective += (len(members) - 1) // 2 * y[index]
    for v, weight in election.loop.items():
        require(alpha[v] >= weight, f"loop at {v!r}: {alpha[v]} is below {weight}")
    for (u, v), weight in election.weight.items():
        cover = alpha[u] + alpha[v] + sum(y[index] for index in sets_of[u] & sets_of[v])
        require(cover >= weight, f"edge {(u, v)}: {cover} is below {weight}")
    if structured:
        require(set(alpha.values()) <= {0, 1, -1}, "not structured: an alpha is not 0, 1 or -1")
        require(set(y) <= {2}, "not structured: a y is not 2")
        require(all(len(sets) <= 1 for sets in sets_of.values()), "not structured: sets overlap")
        require(objective == 0, "not structured: the objective is not 0")
    return objective


def check_fractional_rival(election: Election, rows: Any) -> None:
    """Rows [u, v, x] replace the pairs that they touch, and the result must win."""
    amounts = [(pair([u, v]), number(x)) for u, v, x in map(array, array(rows))]
    require(all(2 * x in (1, 2) for _, x in amounts), "an x is not 1 or 1/2", ValueError)
    named = {end for edge, _ in amounts for end in edge}
    kept = [(edge, Fraction(1)) for edge in election.pairs if named.isdisjoint(edge)]
    require(election.lead(amounts + kept) > 0, "the fractional rival does not win")


def check_structure(election: Election, structure: Any) -> None:
    """Agents a0 a1 a2 ... would take a0-a1, a2-a3, ... and give up a1-a2, a3-a4, ..."""
    kind, agents = structure["kind"], [name(v) for v in array(structure["agents"])]
    require(kind in ("cycle", "path", "path-to-single"), "unknown kind of structure", ValueError)
    simple = len(set(agents)) == len(agents) >= (2 if kind == "path-to-single" else 4)
    require(simple and len(agents) % 2 == 0, "the structure has the wrong shape")
    walk = agents + agents[:1] if kind == "cycle" else agents
    edges = [(walk[i], walk[i + 1]) for i in range(len(walk) - 1)]
    held = {*election.pairs, *(edge[::-1] for edge in election.pairs)}
    require(held.issuperset(edges[1::2]), "the structure does not alternate")
    require(all(edge in election.weight for edge in edges), "the structure leaves the graph")
    weights = [election.weight[edge] for edge in edges]
    require(min(weights) >= 0 and weights[0] == 2, "the structure is too light")
    require(kind != "path" or weights[-1] == 2, "the structure's last edge does not block")
    ends_single = all(u != agents[-1] for u, _ in held)
    require(kind != "path-to-single" or ends_single, "the structure does not end at a single")


def array(value: Any) -> list[Any]:
    require(type(value) is list, f"{value!r:.60} is not a list", ValueError)
    return list(value)


def name(value: Any) -> str:
    require(type(value) in (str, int), f"{value!r:.60} is not a name", ValueError)
    return str(value)


def pair(value: Any) -> Pair:
    u, v = array(value)
    return name(u), name(v)


def ranking(choices: Any) -> dict[str, int]:
    ties = [entry if type(entry) is list else [entry] for entry in array(choices)]
    return unique([(name(other), rank) for rank, tie in enumerate(ties) for other in tie])


def number(value: Any) -> Fraction:
    exact = type(value) in (int, str) and re.fullmatch("[+-]?[0-9]+(/[0-9]+)?", str(value))
    require(bool(exact), f"{value!r:.60} is not an integer or a fraction", ValueError)
    return Fraction(value)


def unique(items: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in items).items():
        require(count == 1, f"{key!r} is given twice", ValueError)
    return dict(items)


def main(paths: list[str]) -> int:
    try:
        require(len(paths) == 3, "give INSTANCE.json MATCHING.json CERTIFICATE.json", ValueError)
        files = [json.loads(Path(path).read_bytes(), object_pairs_hook=unique) for path in paths]
        print(f"valid: the matching is {check(*files)}")
    except RejectedError as fault:
        print(f"invalid: {fault}")
        return 1
    except Exception as fault:  # whatever else went wrong, it must not look like an answer
        print(f"malformed input: {fault!r}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
