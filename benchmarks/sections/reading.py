"""The whole command on the same amount of data in each format that people use at size."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import CERTIFY, launch
from benchmarks.tables import number, table
from certify.formats import write_instance, write_matching
from certify.formats.native.writing import list_texts
from certify.generate import generate
from certify.model.instance import Instance
from certify.model.matching import Matching
from certify.model.names import Names

_ROUNDS = 3
# Applicants and programmes, and the choices of an applicant.
_NATIONAL = (45_000, 6_000, 12)


def _as_usual(instance: Instance, path: Path) -> list[str]:
    write_instance(instance, path)
    return []


@dataclass(frozen=True)
class Case:
    label: str
    family: str = "planted"
    ties: float = 0.0
    name: str = "a{}"
    suffix: str = ".txt"
    # Writes the instance and returns the flags that it needs.
    write: Callable[[Instance, Path], list[str]] = _as_usual
    at_ten_million: bool = False


def _lists(instance: Instance) -> Iterable[tuple[str, str]]:
    for block in list_texts(instance, instance.names.labels, ",", str):
        yield from block


def _save(path: Path, header: str, lines: Iterable[str]) -> None:
    with path.open("w") as stream:
        stream.write(header)
        stream.writelines(lines)


def _owner_first(instance: Instance, path: Path) -> list[str]:
    _save(path, "", (f"{owner},{choices}\n" for owner, choices in _lists(instance)))
    return []


def _choices(instance: Instance, path: Path) -> list[str]:
    width = int(np.diff(instance.indptr).max())
    header = ",".join(["Name", *(f"Choice {k + 1}" for k in range(width))]) + "\n"
    _save(path, header, (f"{owner},{choices}\n" for owner, choices in _lists(instance)))
    if not instance.one_sided:
        return []
    seats = zip(instance.names.labels, instance.capacities.tolist(), strict=True)
    items = [f"{name},{capacity}\n" for name, capacity in seats][instance.voters :]
    _save(path.with_name("seats.csv"), "Item,Capacity\n", items)
    return ["--capacities", str(path.with_name("seats.csv"))]


CASES = (
    Case("plain native text", at_ten_million=True),
    Case("native, quoted names with blanks", name="Agent no {}"),
    Case("native, ties", ties=0.3),
    Case("native, capacities", "hospitals"),
    Case("native, one side", "one-sided"),
    Case("JSON", suffix=".json", at_ten_million=True),
    Case("JSON, ties", ties=0.3, suffix=".json"),
    Case("JSON, capacities", "hospitals", suffix=".json"),
    Case("CSV, owner first", suffix=".csv", write=_owner_first),
    Case("CSV, choice columns", suffix=".csv", write=_choices, at_ten_million=True),
    Case("CSV, one side and a file of seats", "one-sided", suffix=".csv", write=_choices),
)


def measure(quick: bool) -> list[dict[str, Any]]:
    scale = 1000 if quick else 1
    with tempfile.TemporaryDirectory() as folder:
        rows = _compared(CASES[:: 5 if quick else 1], 1_000_000 // scale, Path(folder), quick)
        rows += _national(Path(folder), scale, quick)
        for case in (case for case in CASES if case.at_ten_million and not quick):
            rows += _compared([case], 10_000_000, Path(folder), once=True)
    return rows


def render(rows: list[dict[str, Any]]) -> str:
    def section(size: str) -> str:
        chosen = [row for row in rows if row["size"] == size]
        body = (
            [
                row["case"],
                f"{row['edges']:,}",
                number(row["bytes"] / 1e6),
                number(min(row["seconds"])),
                number(min(row["seconds"]) / min(chosen[0]["seconds"])),
                number(row["peak"] / 1e6),
            ]
            for row in chosen
        )
        return table(["input", "edges", "MB", "seconds", "times the first row", "peak MB"], body)

    return "\n".join(
        [
            "## Reading files\n",
            "Each row is the whole command `certify verify` on a popular matching, from the start "
            "of the process to the checked verdict. The matching has the format of the instance. "
            "Markets with ties, capacities or one side also take another search, which counts "
            f"too. The time is the best of {_ROUNDS} runs. The target is at most 3 times the "
            "first row, and the aim 1.5.\n",
            section("million"),
            "At ten million edges, with one run each, the target is a peak below 1,500 MB.\n",
            section("ten million"),
            "A market of national size has {:,} applicants, {:,} programmes and {} choices for "
            "each applicant. The target is again at most 3 times the first row.\n".format(
                *_NATIONAL
            ),
            section("national"),
        ]
    )


def _compared(cases: Iterable[Case], edges: int, folder: Path, once: bool) -> list[dict[str, Any]]:
    size = "ten million" if edges > 1_000_000 else "million"
    runs = []
    for position, case in enumerate(cases):
        # Roommates list 20 others. Applicants list 10, and there are ten of them to a hospital.
        agents, degree = (edges // 10, 20) if case.family == "planted" else (edges * 11 // 80, 10)
        matching = _market(case.family, agents, degree, case.ties)
        runs.append(_prepared(case, matching, folder / str(position), size))
    return _timed(runs, once)


def _national(folder: Path, scale: int, once: bool) -> list[dict[str, Any]]:
    applicants, programmes, choices = _NATIONAL
    agents = (applicants + programmes) // scale
    _, market = generate("random-hospitals", agents, choices, seats=applicants // programmes + 1)
    strict = _market("planted", max(market.instance.edge_count // 10, 20), 20, 0.0)
    first = _prepared(Case("`verify`, plain native text"), strict, folder / "strict", "national")
    row, command = _prepared(Case("`find --largest`"), market, folder / "national", "national")
    find = [CERTIFY, "find", command[2], "--largest", "-o", str(folder / "found.txt")]
    return _timed([first, (row, find)], once)


@lru_cache(maxsize=1)
def _market(family: str, agents: int, degree: int, ties: float) -> Matching:
    return generate(family, agents, degree, ties=ties)[1]


def _prepared(
    case: Case, matching: Matching, folder: Path, size: str
) -> tuple[dict[str, Any], list[str]]:
    instance = matching.instance
    instance.names = Names(list(map(case.name.format, range(len(instance)))))
    folder.mkdir(exist_ok=True)
    lists, pairs = (folder / f"{stem}{case.suffix}" for stem in ("lists", "pairs"))
    flags = case.write(instance, lists)
    write_matching(matching, pairs)
    row = {"case": case.label, "size": size, "edges": instance.edge_count, "seconds": []}
    row["bytes"] = lists.stat().st_size
    return row, [CERTIFY, "verify", str(lists), str(pairs), *flags]


def _timed(runs: list[tuple[dict[str, Any], list[str]]], once: bool) -> list[dict[str, Any]]:
    # Taking turns spreads the drift of the machine, and the first round fills numba's cache.
    for _ in range(1 if once else _ROUNDS):
        for row, command in runs:
            seconds, row["peak"] = launch(command, 0)
            row["seconds"].append(seconds)
    return [row for row, _ in runs]
