"""A checked proof in the VIPR format, which `viprchk` checks without any code of ours.

With N variables (the edges, then a loop per agent), rows 0..N-1 are x >= 0 and the next rows are
the degree equations. Nothing else is assumed: each odd-set row is derived from these by rounding.
Every variable is declared integer and only `lin` and `rnd` are used, since `viprchk` neither tests
integrality when it rounds nor applies `sol` soundly to a maximum.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import floor

import numpy as np

from certify.certificates.popularity import Dual, Number
from certify.explain.words.ledger import Ledger
from certify.export.comments import agent_key, commented
from certify.model.matching import Matching
from certify.verification.result import Result

_HALF = Fraction(1, 2)


def vipr_text(result: Result) -> str:
    """A rival gives the lower end of the range, and a dual, if there is one, the upper end."""
    certificate, report = result.certificate, result.report
    best = result.matching
    if certificate.rival is not None:
        best = Matching.from_index_pairs(result.instance, certificate.rival)
    has_edges = len(result.instance.neighbours) > 0
    model = _Model(result.matching, certificate.dual) if has_edges else _ModelWithoutEdges()
    lowest, highest, steps = report.rival_lead or 0, "inf", []
    if certificate.dual is not None and report.objective is not None:
        highest = str(floor(report.objective))
        steps = list(model.derivation(certificate.dual, report.objective))
    lines = [
        *model.problem(),
        f"RTP range {lowest} {highest}",
        "SOL 1",
        f"{'M' if result.popular else 'rival'} {model.solution(best)}",
        f"DER {len(steps)}",
        *steps,
    ]
    notes = [
        "The optimum of this integer program is the largest lead of any rival over a matching M. "
        f"The claim is that it lies from {lowest} to {highest}, so that M is "
        f"{'popular' if result.popular else 'not popular'}. {model.legend}",
        *agent_key(result.instance),
    ]
    return commented("%", notes) + "\n".join(lines) + "\n"


class _ModelWithoutEdges:
    """Every weight is 0 here, and `viprchk` aborts on an objective without terms."""

    legend = "There is no edge, so M is the only matching, and the lead is 0."

    def problem(self) -> Iterator[str]:
        yield from ("VER 1.0", "VAR 1", "lead", "INT 1", "0", "OBJ max", "1  0 1")
        yield from ("CON 1 0", "no_edge E 0 1  0 1")

    def solution(self, matching: Matching) -> str:
        return _vector([])

    def derivation(self, dual: Dual, objective: Fraction) -> Iterator[str]:
        yield "bound L 0 OBJ { lin 1  0 1 } -1"


class _Model:
    legend = "x_U_V is the edge between agents U and V, and x_V_V counts the empty seats of V."

    def __init__(self, matching: Matching, dual: Dual | None) -> None:
        self._ledger = ledger = Ledger(matching, dual)
        self._seats: list[int] = matching.instance.capacities.tolist()
        edges = ledger.pairs(np.arange(len(ledger)))
        self._variables = edges + [(v, v) for v in range(ledger.agents)]
        self._weights: list[int] = ledger.weights.tolist() + ledger.loops.tolist()
        self._incident: list[list[int]] = [[] for _ in self._seats]
        for index, ends in enumerate(self._variables):
            for agent in set(ends):
                self._incident[agent].append(index)

    def problem(self) -> Iterator[str]:
        count = len(self._variables)
        yield from ("VER 1.0", f"VAR {count}")
        yield " ".join(f"x_{u}_{v}" for u, v in self._variables)
        yield from (f"INT {count}", " ".join(map(str, range(count))))
        yield from ("OBJ max", _vector(enumerate(self._weights)))
        yield f"CON {count + len(self._seats)} {count}"
        for index, (u, v) in enumerate(self._variables):
            yield f"nonnegative_{u}_{v} G 0 1 {index} 1"
        for agent, seats in enumerate(self._seats):
            yield f"degree_{agent} E {seats} {_vector((i, 1) for i in self._incident[agent])}"

    def solution(self, matching: Matching) -> str:
        pairs = matching.index_pairs
        empty = np.array(self._seats) - np.bincount(pairs.ravel(), minlength=len(self._seats))
        edges = [(self._ledger.index((u, v)), 1) for u, v in pairs.tolist()]
        return _vector([*edges, *enumerate(empty.tolist(), len(self._ledger))])

    def derivation(self, dual: Dual, objective: Fraction) -> Iterator[str]:
        for z in range(len(dual.y)):
            yield self._odd_set_row(z, set(dual.members(z).tolist()))
        alpha = [dual.number(value) for value in dual.alpha]
        slacks = [dual.number(value) for value in self._ledger.slacks]
        slacks += [
            a - weight for a, weight in zip(alpha, self._weights[len(slacks) :], strict=True)
        ]
        # In the order of the rows: x >= 0, the degree equations, the odd sets.
        multipliers = [*(-slack for slack in slacks), *alpha, *map(dual.number, dual.y)]
        # Weights are integers, so an objective with a fraction rounds down like any other row.
        rule = "lin" if objective.denominator == 1 else "rnd"
        yield f"bound L {floor(objective)} OBJ {{ {rule} {_vector(enumerate(multipliers))} }} -1"

    def _odd_set_row(self, z: int, members: set[int]) -> str:
        """Half of each member's equation, less half of each loop and each edge that leaves."""
        inside: list[int] = []
        others: list[int] = []
        for index in sorted({index for agent in members for index in self._incident[agent]}):
            u, v = self._variables[index]
            (inside if u != v and u in members and v in members else others).append(index)
        degree_rows = [len(self._variables) + agent for agent in sorted(members)]
        reason = [(row, _HALF) for row in degree_rows] + [(row, -_HALF) for row in others]
        row = _vector((index, 1) for index in inside)
        return f"odd_{z} L {len(members) // 2} {row} {{ rnd {_vector(reason)} }} -1"


def _vector(entries: Iterable[tuple[int, Number]]) -> str:
    terms = [f"{index} {value}" for index, value in entries if value]
    return "  ".join([str(len(terms)), *terms])
