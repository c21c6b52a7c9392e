"""LP1 and LP2 as LP or MPS files: engine 3's own models, written by PuLP."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from certify.errors import counted
from certify.export.comments import agent_key, commented
from certify.model.matching import Matching
from certify.verification import verify
from certify.verification.engines import lp_package, market_of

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


def program_text(matching: Matching, primal: bool, mps: bool) -> str:
    sets, choice = _odd_sets(matching)
    with lp_package():
        import lp

        build = lp.build_lp1 if primal else lp.build_lp2
        body = _written(build(market_of(matching), sets), mps)
    key = [f"set {k}: {' '.join(map(str, members))}" for k, members in enumerate(sets)]
    notes = [_LP1 if primal else _LP2, choice, *agent_key(matching.instance), *key]
    return commented("*" if mps else "\\", notes) + body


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


def _written(problem: Any, mps: bool) -> str:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "model"
        if mps:
            problem.writeMPS(str(path), with_objsense=True)
        else:
            problem.writeLP(str(path))
        return path.read_text("ascii")
