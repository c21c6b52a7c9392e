"""LP1 and LP2 of a market with quotas as PuLP models, each whole in itself, for other solvers."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from lp.errors import TooLargeError
from lp.models import linear
from lp.quotas.program import Program
from lp.quotas.split import Case, covering_cases

# Each further undecided agent doubles the number of cases.
MOST_AGENTS_FOR_EVERY_CASE = 4
# PuLP needs about 2 kB for each row of LP2.
MAX_DUAL_ROWS = 1_000_000


def primal_model(program: Program) -> Any:
    """The program with a binary variable for each undecided agent. Its optimum is the margin."""
    import pulp

    problem = pulp.LpProblem("LP1", pulp.LpMaximize)
    columns = program.columns
    x = [problem.add_variable(column.name, 0, column.upper) for column in columns]
    rows: list[list[tuple[Any, int]]] = [[] for _ in program.rows]
    for variable, column in zip(x, columns, strict=True):
        for row, entry in column.entries.items():
            rows[row].append((variable, entry))
    for (name, right), terms in zip(program.rows, rows, strict=True):
        if terms:
            problem.addConstraint(linear(terms) == right, name)
    for agent, (taken, emptied) in program.choices.items():
        grows = problem.add_variable(f"grows_{agent}", 0, 1, pulp.LpInteger)
        free, spare = columns[taken].upper, columns[emptied].upper
        problem.addConstraint(linear([(x[taken], 1), (grows, -free)]) <= 0, f"take_{agent}")
        problem.addConstraint(linear([(x[emptied], 1), (grows, spare)]) <= spare, f"empty_{agent}")
    objective = [(variable, column.votes) for variable, column in zip(x, columns, strict=True)]
    if not objective:
        # Solvers refuse a program without variables or without rows.
        objective = [(problem.add_variable("lead", 0), 1)]
        problem.addConstraint(linear(objective) == 0, "no_edge")
    problem.setObjective(linear(objective))
    return problem


def cases_to_write(undecided: Sequence[int]) -> list[Case]:
    """Every case if they are few, and otherwise those that decide the verdict."""
    if len(undecided) > MOST_AGENTS_FOR_EVERY_CASE:
        return list(covering_cases(undecided))
    every = product((True, False), repeat=len(undecided))
    return [dict(zip(undecided, roles, strict=True)) for roles in every]


def dual_model(program: Program, cases: Sequence[Case]) -> Any:
    """The duals of `cases` side by side. Its optimum is the largest of their optima."""
    import pulp

    if (size := len(cases) * len(program.columns)) > MAX_DUAL_ROWS:
        raise TooLargeError(
            f"LP2 of this market would have about {size:,} rows, and the limit is "
            f"{MAX_DUAL_ROWS:,}; LP1 is smaller and has no limit"
        )
    problem = pulp.LpProblem("LP2", pulp.LpMinimize)
    lead = problem.add_variable("lead", 0)
    problem.setObjective(linear([(lead, 1)]))
    used = sorted({row for column in program.columns for row in column.entries})
    for k, case in enumerate(cases):
        y = {row: problem.add_variable(f"y_{k}_{program.rows[row][0]}") for row in used}
        costs = [(y[row], -program.rows[row][1]) for row in used if program.rows[row][1]]
        closed = set(program.closed_in(case))
        for index, (name, votes, upper, entries) in enumerate(program.columns):
            if index not in closed:
                z = problem.add_variable(f"z_{k}_{name}", 0)
                terms = [(y[row], entry) for row, entry in entries.items()]
                problem.addConstraint(linear([*terms, (z, 1)]) >= votes, f"cover_{k}_{name}")
                costs.append((z, -upper))
        problem.addConstraint(linear([(lead, 1), *costs]) >= 0, f"case_{k}")
    return problem
