"""Check a popularity certificate with nothing but Python's standard library.

    python standalone_checker.py INSTANCE.json MATCHING.json CERTIFICATE.json

Exit 0: the certificate proves all that it claims. 1: it does not. 2: a file is malformed.

INSTANCE maps each agent to its list, best first, with a tie as an inner list; an entry that is not
returned does not count. Or it is {"lists": {...}, "capacities": {...}, "lower_quotas": {...}}, with
"one_sided": true if the listed items do not vote. An agent has one seat and the lower quota 0
unless stated. MATCHING is a list of pairs.

Why a dual is a proof. Give the edge uv the weight w(uv) = vote of u + vote of v on trading their
partners for each other, and the loop at v the vote of v on being single. A rival, with loops at
its singles, then weighs its lead in the election. If alpha and y >= 0 cover every weight, then any
rival weighs at most the objective, since it has at most (|Z| - 1) / 2 pairs inside an odd set Z.
Leads are integers, so an objective below k + 1 shows that no rival leads by more than k.

Version 2 adds proofs for agents with several seats, and for further claims. Their arguments stand
with their functions.
"""

import json
import re
import sys
from collections import Counter, deque
from contextlib import suppress
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

Pair = tuple[str, str]
# A level and a tag. The tag None is written * in the docs.
Label = tuple[int, str | None]
# What a vote for the rival counts, what one against it costs, and what each pair earns.
Scoring = tuple[int, int, int]
PLAIN = 1, 1, 0

# The rank of having nobody, and of a free seat.
NOBODY = sys.maxsize
INSTANCE_KEYS = {"format", "version", "one_sided", "lists", "capacities", "lower_quotas"}
KEYS = {"format", "version", "verdict", "comment", "alpha", "odd_sets", "structured", "rival"}
KEYS |= {"margin", "blocking_structure", "fractional_rival"}


class RejectedError(Exception):
    """The files are well formed, but the certificate is no proof."""


def require(condition: bool, fault: str, error: type[Exception] = RejectedError) -> None:
    if not condition:
        raise error(fault)


def check(instance: Any, matching: Any, certificate: Any) -> str:
    """The verdict that is proved. Raises RejectedError, or another error for malformed input."""
    election = Election(instance, matching)
    require(certificate["format"] == "popularity-certificate", "unknown format", ValueError)
    require(repr(certificate["version"]) in ("1", "2"), "unknown version", ValueError)
    unchecked = unchecked_keys(certificate)
    certificate = {key: value for key, value in certificate.items() if key not in unchecked}
    verdict, structured = certificate["verdict"], certificate.get("structured", False)
    require(verdict in ("popular", "not-popular"), "unknown verdict", ValueError)
    require(type(structured) is bool, "structured must be true or false", ValueError)
    popular, rival = verdict == "popular", certificate.get("rival")
    labels, cases = certificate.get("labels"), certificate.get("cases")
    # The margin is claimed to be at least `least`, and at most each of `limits`.
    margin, least, limits = None, 0, [0] if popular else []
    if certificate.get("margin") is not None:
        margin = margin_number(certificate["margin"])
        limits.append(margin)
    if certificate.get("margin_bounds") is not None:
        least, most = map(margin_number, array(certificate["margin_bounds"]))
        limits.append(most)
    require(not (popular and (margin or least)), "a popular matching has margin 0")

    has_other_proof = labels is not None or cases is not None
    if "alpha" in certificate or "odd_sets" in certificate or (popular and not has_other_proof):
        objective = dual_objective(election, certificate, structured)
        require(all(objective < k + 1 for k in limits), f"the objective {objective} is too large")
    else:
        require((has_other_proof or not limits) and not structured, "the dual is missing")
    if labels is not None:
        check_labels(election, labels, certificate["side_a"])
    if cases is not None:
        bound = bound_of_cases(election, cases)
        require(all(bound <= k for k in limits), f"the bound {bound} of a case is too large")

    require(popular or rival is not None, "the rival is missing")
    if rival is not None:
        lead = election.lead([pair(entry) for entry in array(rival)])
        require(margin is None or lead == margin, f"the rival's lead {lead} is not the margin")
        require(lead > 0 or (popular and margin == 0), f"the rival's lead {lead} is no win")
        require(lead >= least, f"the rival's lead {lead} is below the lower bound")
    if certificate.get("fractional_rival") is not None:
        check_fractional_rival(election, certificate["fractional_rival"])
    if certificate.get("blocking_structure") is not None:
        check_structure(election, certificate["blocking_structure"])
    if certificate.get("claims") is not None:
        for claim in array(certificate["claims"]):
            check_claim(election, claim)
    return str(verdict)


def unchecked_keys(certificate: Any) -> list[str]:
    known = set(KEYS)
    if certificate["version"] == 2:
        known |= {"cases", "margin_bounds", "labels", "claims"}
        known |= set() if certificate.get("labels") is None else {"side_a"}
    return [key for key in certificate if key not in known]


class Election:
    """An instance and a matching, and the votes on changing it."""

    def __init__(self, instance: Any, matching: Any) -> None:
        if type(instance.get("lists")) is not dict:
            instance = {"lists": instance}
        for key in instance:
            require(key in INSTANCE_KEYS, f"unknown key {key!r} in the instance", ValueError)
        one_sided, version = instance.get("one_sided", False), repr(instance.get("version", 1))
        known = instance.get("format", "popularity-instance") == "popularity-instance"
        usable = known and version in ("1", "2") and type(one_sided) is bool
        require(usable, "unknown kind of instance", ValueError)
        ranks = {name(owner): ranking(choices) for owner, choices in instance["lists"].items()}
        listed = dict.fromkeys(other for choices in ranks.values() for other in choices)
        capacities = {name(v): seats for v, seats in instance.get("capacities", {}).items()}
        # Whoever has a list votes. In a one-sided market, an empty list may be an item's.
        self.voters = {v for v in ranks if not one_sided or ranks[v]}
        self.seats: dict[str, int] = dict.fromkeys([*ranks, *listed], 1)
        if one_sided:
            require(self.voters.isdisjoint(listed), "an item has a list", ValueError)
        else:
            require(listed.keys() <= ranks.keys(), "a listed agent has no list", ValueError)
            require(not any(v in ranks[v] for v in ranks), "an agent lists itself", ValueError)
        for v, seats in capacities.items():
            usable = type(seats) is int and seats >= 0 and (one_sided or v in ranks)
            require(usable, f"bad capacity of {v!r}", ValueError)
            self.seats[v] = seats
        self.fewest: dict[str, int] = dict.fromkeys(self.seats, 0)
        for v, fewest in instance.get("lower_quotas", {}).items():
            usable = type(fewest) is int and 0 <= fewest <= self.seats.get(v, -1)
            require(usable, f"bad lower quota of {v!r}", ValueError)
            self.fewest[v] = fewest
        self.edges = {(u, v) for u in ranks for v in ranks[u] if one_sided or u in ranks[v]}
        self.edges |= {(v, u) for u, v in self.edges}
        self.ranks = ranks
        self.pairs = [pair(entry) for entry in array(matching)]
        self.partners = self.partners_in(self.pairs, ValueError)

    def partners_in(self, pairs: list[Pair], error: type[Exception]) -> dict[str, set[str]]:
        """Each agent's partners, if the pairs are a matching."""
        free = self.free_seats([(edge, 1) for edge in pairs], error)
        partners: dict[str, set[str]] = {v: set() for v in self.seats}
        for u, v in pairs:
            require(v not in partners[u], f"{(u, v)} is given twice", error)
            partners[u].add(v)
            partners[v].add(u)
        for v, fewest in self.fewest.items():
            require(self.seats[v] - free[v] >= fewest, f"{v!r} is in too few pairs", error)
        return partners

    def free_seats(
        self, amounts: list[tuple[Pair, Any]], error: type[Exception] = RejectedError
    ) -> dict[str, Fraction | int]:
        """What a (fractional) matching leaves for the loops."""
        free: dict[str, Fraction | int] = dict(self.seats)
        for edge, amount in amounts:
            require(edge in self.edges, f"{edge} is no edge", error)
            for end in edge:
                free[end] -= amount
                require(free[end] >= 0, f"{end!r} is in too many pairs", error)
        return free

    def rank(self, agent: str, other: str | None) -> int:
        """An item ranks everyone alike, and nobody too."""
        if agent not in self.voters:
            return 0
        return NOBODY if other is None else self.ranks[agent][other]

    def vote(self, agent: str, old: str | None, new: str | None) -> int:
        held, offered = self.rank(agent, old), self.rank(agent, new)
        return (offered < held) - (offered > held)

    def lead(self, rival: list[Pair]) -> int:
        """Each agent sets those who come against those who leave, as suits the rival best."""
        lead = 0
        for v, after in self.partners_in(rival, RejectedError).items():
            leave, come = self.partners[v] - after, after - self.partners[v]
            old, new = (
                deque(sorted(self.rank(v, w) for w in [*own, *[None] * (len(others) - len(own))]))
                for own, others in ((leave, come), (come, leave))
            )
            while old:  # win at the top or at the bottom, or else spend the worst on the best
                at_top = new[0] < old[0]
                offered = new.popleft() if at_top else new.pop()
                held = old.pop() if not at_top and offered < old[-1] else old.popleft()
                lead += (offered < held) - (offered > held)
        return lead

    def weight(self, u: str, v: str, scoring: Scoring = PLAIN) -> int:
        """In the looped graph, where each voter has one seat. u = v is the loop."""
        gain, loss, bonus = scoring
        if u == v:
            return -loss if u in self.voters and self.partners[u] else 0
        ends = ((a, b) for a, b in ((u, v), (v, u)) if a in self.voters)
        votes = [self.vote(a, min(self.partners[a], default=None), b) for a, b in ends]
        return gain * votes.count(1) - loss * votes.count(-1) + bonus

    def require_looped_graph(self, with_lower_quotas: bool) -> None:
        require(all(self.seats[v] == 1 for v in self.voters), "a voter has not just one seat")
        require(with_lower_quotas or not any(self.fewest.values()), "there are lower quotas")

    def worst_seats(self, values: dict[tuple[str, str | None], Any]) -> dict[str, dict[Any, Any]]:
        """For each agent and value, the worst partner on such a seat: it draws the highest votes.

        `values` maps (agent, partner) to the value of that seat. The partner None is a free seat.
        """
        worst: dict[str, dict[Any, str | None]] = {v: {} for v in self.seats}
        for v, partner in sorted(values, key=lambda seat: self.rank(*seat)):
            worst[v][values[v, partner]] = partner
        return worst

    def edges_outside(self) -> list[Pair]:
        return sorted((u, v) for u, v in self.edges if u < v and v not in self.partners[u])


def check_labels(election: Election, rows: Any, side_a: Any) -> None:
    """Rows [u, v, level, tag] prove that no rival wins.

    The changes to a rival fall into cycles and paths, and its lead is the sum of their votes. Along
    each new pair the label rises by at least the two votes, so no cycle wins. A path starts at a
    free seat on side A or an emptied one on side B, and ends at the other kind on either side. By
    the labels at its ends it wins only if one agent both takes a free seat and empties another,
    which is not how an agent compares.
    """
    in_a = {name(v) for v in array(side_a)}
    require(in_a <= election.seats.keys(), "side_a names an unknown agent")
    for u, v in sorted(election.edges):
        require((u in in_a) != (v in in_a), f"the edge {(u, v)} does not join A to B")
    labels: dict[tuple[str, str | None], Label] = {}
    for u, v, level, tag in rows_of_pairs(election, rows):
        label = labels[u, v] = labels[v, u] = integer(level), None if tag is None else name(tag)
        require(tag is None or label[1] in election.seats, "a tag names an unknown agent")
        a, b = (u, v) if u in in_a else (v, u)
        if len(election.partners[b]) > election.fewest[b]:
            lowest = election.vote(b, a, None), b
            require(in_order(lowest, label), f"the label of {(u, v)} is too low")
        if len(election.partners[a]) > election.fewest[a]:
            highest = 1 - election.vote(a, b, None), a
            require(in_order(label, highest), f"the label of {(u, v)} is too high")
    require(len(labels) == 2 * len(election.pairs), "a pair has no label")
    for v, partners in election.partners.items():
        if len(partners) < election.seats[v]:
            labels[v, None] = 0 if v in in_a else 1, v
    seats = election.worst_seats(labels)
    for u, v in election.edges_outside():
        a, b = (u, v) if u in in_a else (v, u)
        for ((level, tag), at_a), (label, at_b) in product(seats[a].items(), seats[b].items()):
            votes = election.vote(a, at_a, b) + election.vote(b, at_b, a)
            require(in_order((level + votes, tag), label), f"edge {(a, b)}: labels out of order")


def in_order(low: Label, high: Label) -> bool:
    return low[0] < high[0] or (low[0] == high[0] and high[1] in (low[1], None))


def bound_of_cases(election: Election, steps: Any) -> int:
    """In any rival, an agent empties no seat or takes no free one. Each split follows both ways."""
    open_cases: list[tuple[set[str], set[str]]] = [(set(), set())]
    bounds = []
    for step in array(steps):
        require(bool(open_cases), "a step comes after the last case")
        growing, shrinking = open_cases.pop()
        if step.keys() == {"split"}:
            v = name(step["split"])
            require(v in election.seats, "a split names an unknown agent")
            open_cases += [(growing, shrinking | {v}), (growing | {v}, shrinking)]
        else:
            require(step.keys() == {"alpha", "beta"}, "unknown kind of step", ValueError)
            bounds.append(bound_of_case(election, step, growing, shrinking))
    require(not open_cases, "the steps end before every case has a bound")
    return max(bounds)


def bound_of_case(election: Election, dual: Any, growing: set[str], shrinking: set[str]) -> int:
    """A rival keeps, refills or empties each seat, and may take free ones.

    A kept pair wins nothing, and its two values add up to 0 or more. A new pair wins at most the
    values of its two seats and z. An emptied seat wins at most its value and gamma.
    """
    values: dict[tuple[str, str | None], int]
    values = {(v, partner): 0 for v in election.seats for partner in election.partners[v]}
    for u, v, at_u, at_v in rows_of_pairs(election, dual["alpha"]):
        values[u, v], values[v, u] = integer(at_u), integer(at_v)
        require(at_u + at_v >= 0, f"the alphas of {(u, v)} add up to less than 0")
    beta = {name(v): integer(value) for v, value in dual["beta"].items()}
    require(beta.keys() <= election.seats.keys(), "beta names an unknown agent")
    require(min(beta.values(), default=0) >= 0, "a beta is negative")
    bound = sum(values.values())
    for v, partners in election.partners.items():
        if v not in growing:
            gamma = max([0] + [election.vote(v, w, None) - values[v, w] for w in partners])
            bound += (len(partners) - election.fewest[v]) * gamma
        if v not in shrinking and len(partners) < election.seats[v]:
            values[v, None] = beta.get(v, 0)
            bound += (election.seats[v] - len(partners)) * values[v, None]
    seats = election.worst_seats(values)
    for u, v in election.edges_outside():
        at_u, at_v = (
            [election.vote(a, old, b) - value for value, old in seats[a].items()]
            for a, b in ((u, v), (v, u))
        )
        bound += max([0] + [x + y for x, y in product(at_u, at_v)])
    return bound


def rows_of_pairs(election: Election, rows: Any) -> list[tuple[str, str, Any, Any]]:
    """Rows of four, each of which starts with another pair of the matching."""
    found = [(name(u), name(v), x, y) for u, v, x, y in map(array, array(rows))]
    for u, v, _, _ in found:
        require(v in election.partners.get(u, ()), f"{(u, v)} is no pair of the matching")
    require(len({frozenset(row[:2]) for row in found}) == len(found), "a pair has two rows")
    return found


def dual_objective(
    election: Election, certificate: Any, structured: bool, scoring: Scoring = PLAIN
) -> Fraction:
    """The objective of the dual, once every row of LP2 is seen to hold."""
    election.require_looped_graph(with_lower_quotas=True)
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
    for v in alpha:
        weight = election.weight(v, v, scoring)
        require(alpha[v] >= weight, f"loop at {v!r}: {alpha[v]} is below {weight}")
    for u, v in sorted(election.edges):
        weight = election.weight(u, v, scoring)
        cover = alpha[u] + alpha[v] + sum(y[index] for index in sets_of[u] & sets_of[v])
        require(cover >= weight, f"edge {(u, v)}: {cover} is below {weight}")
    if structured:
        require(set(alpha.values()) <= {0, 1, -1}, "not structured: an alpha is not 0, 1 or -1")
        require(set(y) <= {2}, "not structured: a y is not 2")
        require(all(len(sets) <= 1 for sets in sets_of.values()), "not structured: sets overlap")
        require(objective == 0, "not structured: the objective is not 0")
    return objective


def check_claim(election: Election, claim: Any) -> None:
    """A rival refutes a claim, or reaches the factor. A dual shows that no rival scores above 0.

    With votes worth 2 and pairs worth 1, a single path or cycle of changes scores just if it wins,
    or draws and adds a pair: what "dominant" rules out. A pair that is worth more than all the
    votes that can be lost makes every larger matching score, and every one as large that wins:
    what "among-largest" rules out.
    """
    kind, value, parts = claim["claim"], claim["value"], claim.keys() - {"claim", "value"}
    require(parts <= {"rival", "alpha", "odd_sets"}, "unknown key in a claim", ValueError)
    if kind == "factor":
        value = value if value == "inf" else number(value)
        require(value == "inf" or value >= 0, "the factor is negative", ValueError)
        needed = value != 0, value != "inf"
    else:
        known = kind in ("dominant", "among-largest") and type(value) is bool
        require(known, "unknown claim", ValueError)
        needed = not value, value
    election.require_looped_graph(with_lower_quotas=False)
    require(needed == ("rival" in parts, bool(parts - {"rival"})), f"{kind} has the wrong proof")
    if "rival" in parts:
        rival = [pair(entry) for entry in array(claim["rival"])]
        after, growth = election.partners_in(rival, RejectedError), len(rival) - len(election.pairs)
        votes = Counter(
            election.vote(v, min(election.partners[v], default=None), min(after[v], default=None))
            for v in election.voters
        )
        lead, ratio = votes[1] - votes[-1], Fraction(votes[1], votes[-1]) if votes[-1] else "inf"
        shown = {
            "dominant": (lead, growth) > (0, 0),
            "among-largest": (growth, lead) > (0, 0),
            "factor": votes[1] > 0 and ratio == value,
        }
        require(shown[kind], f"the rival does not show what is said of {kind}")
    if parts - {"rival"}:
        if kind == "factor":
            scoring = value.denominator, value.numerator, 0
        else:
            scoring = (2, 2, 1) if kind == "dominant" else (1, 1, 2 * len(election.pairs) + 1)
        score = dual_objective(election, claim, False, scoring) - scoring[2] * len(election.pairs)
        require(score < 1, f"the objective for {kind} is too large")


def check_fractional_rival(election: Election, rows: Any) -> None:
    """Rows [u, v, x] replace the pairs that they touch, and the result must win."""
    election.require_looped_graph(with_lower_quotas=False)
    amounts = [(pair([u, v]), number(x)) for u, v, x in map(array, array(rows))]
    require(all(2 * x in (1, 2) for _, x in amounts), "an x is not 1 or 1/2", ValueError)
    named = {end for edge, _ in amounts for end in edge}
    kept = [(edge, Fraction(1)) for edge in election.pairs if named.isdisjoint(edge)]
    loops = [((v, v), free) for v, free in election.free_seats(amounts + kept).items()]
    lead = sum(election.weight(*edge) * amount for edge, amount in amounts + loops)
    require(lead > 0, "the fractional rival does not win")


def check_structure(election: Election, structure: Any) -> None:
    """Agents a0 a1 a2 ... would take a0-a1, a2-a3, ... and give up a1-a2, a3-a4, ..."""
    election.require_looped_graph(with_lower_quotas=False)
    kind, agents = structure["kind"], [name(v) for v in array(structure["agents"])]
    require(kind in ("cycle", "path", "path-to-single"), "unknown kind of structure", ValueError)
    simple = len(set(agents)) == len(agents) >= (2 if kind == "path-to-single" else 4)
    require(simple and len(agents) % 2 == 0, "the structure has the wrong shape")
    walk = agents + agents[:1] if kind == "cycle" else agents
    edges = [(walk[i], walk[i + 1]) for i in range(len(walk) - 1)]
    held = {*election.pairs, *(edge[::-1] for edge in election.pairs)}
    require(held.issuperset(edges[1::2]), "the structure does not alternate")
    require(all(edge in election.edges for edge in edges), "the structure leaves the graph")
    weights = [election.weight(*edge) for edge in edges]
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


def integer(value: Any) -> int:
    require(type(value) is int, f"{value!r:.60} is not an integer", ValueError)
    return int(value)


def margin_number(value: Any) -> int:
    margin = number(value)
    require(margin.denominator == 1 and margin >= 0, "bad margin", ValueError)
    return int(margin)


def unique(items: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in items).items():
        require(count == 1, f"{key!r} is given twice", ValueError)
    return dict(items)


def main(paths: list[str]) -> int:
    try:
        require(len(paths) == 3, "give INSTANCE.json MATCHING.json CERTIFICATE.json", ValueError)
        files = [json.loads(Path(path).read_bytes(), object_pairs_hook=unique) for path in paths]
        try:
            code, answer = 0, f"valid: the matching is {check(*files)}"
        except RejectedError as fault:
            code, answer = 1, f"invalid: {fault}"
        if unchecked := unchecked_keys(files[2]):
            print(f"not checked: the unknown keys {unchecked}", file=sys.stderr)
        print(answer, flush=True)
    except Exception as fault:  # whatever else went wrong, it must not look like an answer
        with suppress(OSError):
            print(f"malformed input: {fault!r}", file=sys.stderr)
        return 2
    return code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
