"""LP1 and LP2 as LP or MPS files: engine 3's own models, written by PuLP."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from certify.errors import counted
from certify.export.comments import agent_key, commented
from certify.model.matching import Matching
from certify.verification import verify
from certify.verification.engines import lp_package, market_of
from certify.verification.flows import quota_market_of

# Every odd set of 12 agents makes 2,036 rows, and each further agent doubles that.
MOST_AGENTS_FOR_EVERY_SET = 12

_LP1 = (
    "LP1 of a matching M. Its optimum is the largest lead of any rival, and 0 if M is popular. "
    "x_U_V is the edge between agents U and V, and x_V_V a loop. Row odd_K is for set K; a set "
    "that spans no edge has no row."
)
_LP2 = (
    "LP2 of a matching M, the dual of LP1. Its optimum is the largest lead of any rival, and 0 if "
    "M is popular. alpha_V belongs to agent V, and y_K to set K."
)
_SEATS = (
    "x_U_V is 1 if the rival pairs the agents U and V. taken_V counts the free seats that V fills, "
    "and emptied_V the seats that it leaves empty. A name that ends in _V_R is about rank R on the "
    "list of V, from 0: better, equal and worse count the partners of that rank for whom V gets "
    "someone better, someone as good, or someone worse or nobody."
)
_NEGATED = (
    "MPS has no way to state a maximum that every solver reads. So this file minimises the "
    "negated objective: a solver reports MINUS the optimum described here."
)


class _Program(NamedTuple):
    problem: Any
    # Paragraphs for the top of the file. The first says what the optimum means.
    notes: list[str]
    # What the numbers of sets or cases stand for.
    key: list[str]


def program_text(matching: Matching, primal: bool, mps: bool) -> str:
    with lp_package():
        build = _with_quotas if matching.instance.has_quotas else _with_odd_sets
        problem, notes, key = build(matching, primal)
    if mps and primal:
        _negate(problem)
        notes.insert(1, _NEGATED)
    marker = "*" if mps else "\\"
    # The key goes last, because CBC crashes on a very long run of comments in an LP file.
    head = commented(marker, [*notes, "The key to the numbers is at the end of the file."])
    return head + _written(problem, mps) + commented(marker, agent_key(matching.instance) + key)


def _with_odd_sets(matching: Matching, primal: bool) -> _Program:
    import lp

    sets, choice = _odd_sets(matching)
    problem = (lp.build_lp1 if primal else lp.build_lp2)(market_of(matching), sets)
    key = [f"set {k}: {' '.join(map(str, members))}" for k, members in enumerate(sets)]
    return _Program(problem, [_LP1 if primal else _LP2, choice], key)


def _with_quotas(matching: Matching, primal: bool) -> _Program:
    from lp.quotas.models import cases_to_write, dual_model, primal_model
    from lp.quotas.program import seat_program

    program = seat_program(quota_market_of(matching))
    undecided = list(program.choices)
    if primal:
        notes = [
            "LP1 of a matching M in a market with quotas. Its optimum is the largest lead of any "
            "rival that meets the quotas, and 0 if M is popular."
        ]
        if undecided:
            notes.append(
                "Solve it as an INTEGER program. The binary variable grows_V lets agent V either "
                "take free seats or empty held ones. Relaxed, it gives only an upper bound, which "
                "can be positive although M is popular."
            )
        return _Program(primal_model(program), [*notes, _SEATS], [])
    cases = cases_to_write(undecided)
    meaning = "the largest lead of any rival that meets the quotas, and 0 if M is popular."
    if len(cases) < 2 ** len(undecided):
        meaning = (
            "0 exactly if M is popular. Otherwise it is the lead of some rival, and MAY BE BELOW "
            "the largest lead: the file holds enough cases for the verdict, but not all."
        )
    notes = [
        f"LP2 of a matching M in a market with quotas. Its optimum is {meaning}",
        "It holds one dual of LP1 for each case. In a case, the agents in its key empty no "
        "seat, and the others who could do both take no free seat. For case K, y_K_ROW is the "
        "price of a row of LP1 and z_K_VARIABLE that of an upper bound. Row case_K keeps the "
        "variable lead at or above the objective of that dual.",
    ]
    growing = (" ".join(str(v) for v in undecided if case[v]) or "nobody" for case in cases)
    key = [f"case {k}: {agents}" for k, agents in enumerate(growing)]
    return _Program(dual_model(program, cases), notes, key)


def _odd_sets(matching: Matching) -> tuple[Sequence[Sequence[int]], str]:
    """The sets that the file holds, and a sentence that says which these are."""
    instance = matching.instance
    if instance.one_sided:
        return [], "The market is one-sided, so its graph is bipartite and needs no odd set."
    agents = range(len(instance))
    if len(agents) <= MOST_AGENTS_FOR_EVERY_SET:
        sizes = range(3, len(agents) + 1, 2)
        every = [members for size in sizes for members in combinations(agents, size)]
        return every, "The file holds every odd set of three or more agents."
    result = verify(instance, matching, margin=True)
    dual, objective = result.certificate.dual, result.report.objective
    sets = [] if dual is None else [sorted(dual.members(z).tolist()) for z in range(len(dual.y))]
    optimum = f"the optimum is the same, {objective}"
    if objective != result.margin:
        optimum = f"the optimum is at most {objective}, and rounds down to that of the full program"
    return sets, (
        f"There are too many odd sets to write out. The file holds only those that a checked dual "
        f"uses ({counted(len(sets), 'set')}). With them {optimum}, but an optimal x need not be a "
        "matching."
    )


def _negate(problem: Any) -> None:
    import pulp

    problem.setObjective(-problem.objective)
    problem.sense = pulp.LpMinimize


def _written(problem: Any, mps: bool) -> str:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "model"
        if mps:
            # CBC and GLPK refuse a file with an OBJSENSE section.
            problem.writeMPS(str(path), with_objsense=False)
        else:
            problem.writeLP(str(path))
        return path.read_text("ascii")
