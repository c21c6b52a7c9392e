"""How quickly `find` answers for hospitals and one-sided markets. Times include the check."""

from __future__ import annotations

import multiprocessing
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.measuring import CERTIFY, launch, seconds
from benchmarks.sections.allocation import cohort
from benchmarks.tables import number, table
from certify import Instance, find
from certify.formats.writers import save_instance, save_matching
from certify.generate import generate

Row = dict[str, Any]
Game = tuple[dict[Any, Any], dict[Any, Any], dict[Any, int]]

_CHOICES, _APPLICANTS_PER_PROGRAMME, _MINUTE = 12, 7.5, 60
_PACKAGE_SIZES = (8_000, 11_000, 14_000, 17_000, 20_000)
_COURSES = 10


def measure(quick: bool) -> list[Row]:
    rows = [_national(300 if quick else 45_000, lower) for lower in (False, True)]
    rows.append(_against_package((150,) if quick else _PACKAGE_SIZES))
    return rows + [_growth(name, 200 if quick else 100_000) for name in _ONE_SIDED]


def render(rows: list[Row]) -> str:
    national, [package], growth = (
        [row for row in rows if row["task"] == task] for task in ("national", "package", "growth")
    )
    from_file = table(
        ["Lower quotas", "`find --largest`", "`verify`, strict", "Ratio (target: at most 3)"],
        (
            [
                "half the seats of each programme" if row["lower"] else "none",
                *(f"{number(row[key])} s" for key in ("find", "verify")),
                f"{row['find'] / row['verify']:.1f}",
            ]
            for row in national
        ),
    )
    students = growth[0]["students"]
    scaling = table(
        ["Market", "Answer", f"{students:,}", f"{10 * students:,}", "Ratio (target: at most 13)"],
        (
            [
                row["name"],
                " and ".join(dict.fromkeys(row["statuses"])),
                *(f"{number(value)} s" for value in row["seconds"]),
                f"{row['seconds'][1] / row['seconds'][0]:.1f}",
            ]
            for row in growth
        ),
    )
    beyond = f"it did not solve {package['beyond']:,}" if package["beyond"] else "the most tried"
    return (
        "## Finding with capacities\n\n"
        f"A national market has {national[0]['applicants']:,} applicants who list {_CHOICES} of "
        f"{national[0]['programmes']:,} programmes. The command goes from a text file to a checked "
        "largest popular matching, which it writes. Beside it is `certify verify` on a strict "
        f"two-sided file with as many agents and edges. Wall-clock times, median of five.\n\n"
        f"{from_file}\n"
        f"Within a minute, the `matching` package solved such a market of "
        f"{package['applicants']:,} "
        f"applicants ({beyond}), with Python's limit on recursion lifted. From dictionaries to the "
        f"stable matching it took {number(package['package'])} s. `find` gave the same matching in "
        f"{number(1000 * package['find'])} ms: {package['package'] / package['find']:,.0f} times "
        "faster (target: at least 100).\n\n"
        "One-sided `find` by the number of students, in processor time, best of three. On the "
        f"{_COURSES} courses each student lists five, course k with the weight 1 / k. The projects "
        "are those of the section on allocation. Their number grows with the students, so the "
        f"larger market no longer fits the processor's cache.\n\n{scaling}"
    )


def _hospitals(applicants: int, lower: bool = False) -> Instance:
    """Applicants crowd on the early programmes. These rank them by a common score, plus noise."""
    rng, programmes = np.random.default_rng(0), round(applicants / _APPLICANTS_PER_PROGRAMME)
    choices = np.zeros((applicants, _CHOICES), np.int64)
    for place in range(_CHOICES):
        rows = np.arange(applicants)
        while len(rows):
            choices[rows, place] = programmes * rng.random(len(rows)) ** 2
            rows = rows[(choices[rows, :place] == choices[rows, place, None]).any(axis=1)]
    owners, wanted = np.arange(applicants).repeat(_CHOICES), choices.ravel()
    order = np.lexsort((rng.random(applicants)[owners] + rng.random(len(owners)) / 2, wanted))
    suitors, seats = np.bincount(wanted, minlength=programmes), rng.integers(2, 13, programmes)
    return Instance.from_arrays(
        np.concatenate([[0], np.full(applicants, _CHOICES), suitors]).cumsum(),
        np.append(applicants + wanted, owners[order]),
        capacities=np.append(np.ones(applicants, np.int64), seats),
        lower_quotas=np.append(np.zeros(applicants, np.int64), seats // 2 * lower),
    )


def _national(applicants: int, lower: bool) -> Row:
    market = _hospitals(applicants, lower)
    strict, pairs = generate("two-sided", len(market), round(2 * market.edge_count / len(market)))
    with TemporaryDirectory() as folder:
        files = [str(Path(folder, f"{name}.txt")) for name in ("market", "strict", "pairs", "out")]
        save_instance(market, files[0])
        save_instance(strict, files[1])
        save_matching(pairs, files[2])
        commands = {
            "find": [CERTIFY, "find", files[0], "--largest", "-o", files[3]],
            "verify": [CERTIFY, "verify", files[1], files[2]],
        }
        # The first run may have to compile.
        runs = range(6 if applicants > 1_000 else 1)
        times = {
            name: median([launch(command, 0)[0] for _ in runs][-5:])
            for name, command in commands.items()
        }
    sizes = {"applicants": applicants, "programmes": len(market) - applicants}
    edges = {"edges": market.edge_count, "strict_edges": strict.edge_count}
    return {"task": "national", "lower": lower} | sizes | edges | times


def _against_package(sizes: tuple[int, ...]) -> Row:
    row: Row = {"task": "package", "beyond": None}
    for applicants in sizes:
        market = _hospitals(applicants)
        lists, seats = list(market.to_dict().items()), market.capacities.tolist()
        hospitals = dict(lists[applicants:])
        game = (dict(lists[:applicants]), hospitals, {h: seats[h] for h in hospitals})
        with multiprocessing.get_context("fork").Pool(1) as pool:
            try:
                theirs, pairs = pool.apply_async(_solve_with_package, [game]).get(_MINUTE)
            except multiprocessing.TimeoutError:
                return row | {"beyond": applicants}
        if set(_solve(game)) != pairs:
            sys.exit("the package found another stable matching")
        ours = median(seconds(partial(_solve, game)))
        row |= {"applicants": applicants, "package": theirs, "find": ours}
    return row


def _solve(game: Game) -> Any:
    return find(Instance(game[0] | game[1], capacities=game[2]), "stable").pairs


def _solve_with_package(game: Game) -> tuple[float, set[tuple[int, int]]]:
    """It copies its players recursively, so it gets a thread with a deep stack."""
    from matching.games import HospitalResident

    sys.setrecursionlimit(10**7)
    threading.stack_size(2**30)
    start = time.process_time()
    with ThreadPoolExecutor(1) as thread:
        run = thread.submit(lambda: HospitalResident.create_from_dictionaries(*game).solve())
    took = time.process_time() - start
    return took, {(r.name, h.name) for h, residents in run.result().items() for r in residents}


def _courses(students: int, share: float) -> Instance:
    """Each course has seats for this share of the students."""
    noise = np.random.default_rng(0).gumbel(size=(students, _COURSES))
    choices = (np.log(np.arange(1, _COURSES + 1)) - noise).argsort(axis=1)[:, :5]
    return Instance.from_arrays(
        5 * np.arange(students + _COURSES + 1).clip(max=students),
        students + choices.ravel(),
        voters=students,
        capacities=np.append(np.ones(students, np.int64), [int(share * students)] * _COURSES),
    )


_ONE_SIDED = {
    "courses, each with seats for 15%": partial(_courses, share=0.15),
    "courses, each with seats for 10%": partial(_courses, share=0.1),
    "projects with 8 seats, skew 0.5": partial(cohort, seed=0, skew=0.5, seats=8),
}


def _growth(name: str, students: int) -> Row:
    row: Row = {"task": "growth", "name": name, "students": students, "statuses": [], "seconds": []}

    def run(market: Instance) -> None:
        row["statuses"].append(find(market).status)

    for size in (students, 10 * students):
        row["seconds"].append(min(seconds(partial(run, _ONE_SIDED[name](size)))))
    return row
