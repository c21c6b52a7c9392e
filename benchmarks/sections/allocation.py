"""What `allocate` achieves on cohorts of students who crowd on the same few projects."""

from __future__ import annotations

import json
import subprocess
import sys
import time
from itertools import product
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.tables import number, table
from certify import Instance, Matching, allocate, read_instance, verify
from certify.finding.allocation.lottery import drawn
from certify.finding.deadline import Deadline
from certify.finding.one_sided.customary import rank_maximal, serial_dictatorship
from certify.finding.one_sided.market import Market
from certify.formats.writers import save_instance

Row = dict[str, Any]

_CHOICES, _STUDENTS_PER_PROJECT = 5, 4
# The skew, and the seats of a project. Each setting gets ten of the fifty cohorts.
_SETTINGS = ((0.7, 4), (1.0, 5), (1.0, 4), (1.5, 5), (1.5, 4))
_RULES = {"serial dictatorship": serial_dictatorship, "rank-maximal": rank_maximal}


def cohort(students: int, seed: int, skew: float, seats: int) -> Instance:
    """Project k is drawn with the weight 1 / k^skew, and again if it is on the list already."""
    rng, projects = np.random.default_rng(seed), students // _STUDENTS_PER_PROJECT
    weights = np.arange(1, projects + 1) ** -skew
    choices = np.zeros((students, _CHOICES), np.int64)
    for place in range(_CHOICES):
        rows = np.arange(students)
        while len(rows):
            choices[rows, place] = rng.choice(projects, len(rows), p=weights / weights.sum())
            rows = rows[(choices[rows, :place] == choices[rows, place, None]).any(axis=1)]
    return Instance.from_arrays(
        _CHOICES * np.arange(students + projects + 1).clip(max=students),
        students + choices.ravel(),
        names=[f"s{k}" for k in range(students)] + [f"p{k}" for k in range(projects)],
        voters=students,
        capacities=[1] * students + [seats] * projects,
    )


def measure(quick: bool) -> list[Row]:
    seeds = product(_SETTINGS, range(1 if quick else 10))
    rows = [_small(40 if quick else 120, seed, *setting) for seed, (setting, _) in enumerate(seeds)]
    sizes = (60,) if quick else (500, 5_000, 50_000)
    return rows + [_command(students, 60) for students in sizes]


def render(rows: list[Row]) -> str:
    small = [row for row in rows if "limit" not in row]
    large = [row for row in rows if "limit" in row]
    settings = dict.fromkeys((row["skew"], row["seats"]) for row in small)
    worse = sum(row["ours"]["margin"] > row[rule]["margin"] for row in rows for rule in _RULES)
    cohorts = table(
        [
            *("Skew, seats", "Cohorts", "None is popular", "Proved smallest", "Median time"),
            *("Slowest", "Mean margin", *(f"Mean margin, {rule}" for rule in _RULES)),
        ],
        (_setting([r for r in small if (r["skew"], r["seats"]) == key]) for key in settings),
    )
    sizes = table(
        ["Students", "Method", "Margin", "Placed", "First choices", "No margin is below", "Time"],
        (_method(row, method) for row in large for method in ("ours", *_RULES)),
    )
    return (
        "## Allocation\n\n"
        f"There is a project for every {_STUDENTS_PER_PROJECT} students, and each student lists "
        f"{_CHOICES}. Project k is drawn with the weight 1 / k^skew. In random serial dictatorship "
        "the students choose in the order of the same lottery. A rank-maximal matching has the "
        "most first choices, then the most second choices, and so on. `allocate` starts from the "
        "proofs of both, and `verify` proves every margin here. Ours was larger than that of "
        f"either rule in {worse} of {len(rows)} markets (target: 0).\n\n"
        f"`certify.allocate` proved its margin smallest on {sum(row['optimal'] for row in small)} "
        f"of {len(small)} cohorts of {small[0]['students']} (target: 48 of 50). Their seeds count "
        f"from 0, and these are processor times.\n\n{cohorts}\n"
        f"Below is the whole command, from text file to workbook, with skew {large[0]['skew']:g}, "
        f"{large[0]['seats']} seats a project and a limit of {large[0]['limit']} s. These are "
        f"wall-clock times.\n\n{sizes}"
    )


def _small(students: int, seed: int, skew: float, seats: int) -> Row:
    instance, start = cohort(students, seed, skew, seats), time.process_time()
    allocation = allocate(instance)
    row = {"students": students, "skew": skew, "seats": seats, "optimal": allocation.optimal}
    return row | {"seconds": time.process_time() - start} | _compared(allocation.matching)


def _command(students: int, limit: int, skew: float = 1.0, seats: int = 4) -> Row:
    with TemporaryDirectory() as folder:
        file = str(Path(folder, "cohort.txt"))
        save_instance(cohort(students, 0, skew, seats), file)
        command = [sys.executable, "-m", "certify", "allocate", file, "--time-limit", str(limit)]
        start = time.monotonic()
        printed = subprocess.check_output([*command, "--json", "-o", Path(folder, "result.xlsx")])
        seconds = time.monotonic() - start
        instance, answer = read_instance(file), json.loads(printed)
    row = {"students": students, "skew": skew, "seats": seats, "limit": limit, "seconds": seconds}
    matching = Matching(instance, answer["matching"])
    return row | {"floor": answer["margin_floor"]} | _compared(matching)


def _compared(ours: Matching) -> Row:
    market = Market(drawn(ours.instance, 0).instance, Deadline())
    theirs = {name: _scores(market.matching(rule(market))) for name, rule in _RULES.items()}
    return {"ours": _scores(ours)} | theirs


def _scores(matching: Matching) -> Row:
    instance = matching.instance
    return {
        "margin": verify(instance, matching, margin=True).margin,
        "placed": len(matching),
        "first": int((instance.ranks[matching.arcs] == 0).sum()),
    }


def _setting(rows: list[Row]) -> list[str]:
    times = [row["seconds"] for row in rows]
    return [
        f"{rows[0]['skew']:g}, {rows[0]['seats']}",
        str(len(rows)),
        str(sum(row["ours"]["margin"] > 0 for row in rows)),
        str(sum(row["optimal"] for row in rows)),
        *(f"{number(seconds)} s" for seconds in (median(times), max(times))),
        *(f"{np.mean([row[by]['margin'] for row in rows]):.1f}" for by in ("ours", *_RULES)),
    ]


def _method(row: Row, method: str) -> list[str]:
    scores = [f"{row[method][key]:,}" for key in ("margin", "placed", "first")]
    if method != "ours":
        return ["", method, *scores, "", ""]
    extra = [f"{row['floor']:,}", f"{number(row['seconds'])} s"]
    return [f"{row['students']:,}", "`certify allocate`", *scores, *extra]
