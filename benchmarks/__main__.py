"""Measure, and write benchmarks.md, benchmarks.json and benchmarks.png.

A section is a module with `measure(quick)`, which returns rows that JSON can hold, and
`render(rows)`, which returns Markdown under a heading of the second level.
"""

from __future__ import annotations

import argparse
import json
import os
import platform
import re
import time
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from types import ModuleType
from typing import Any

from certify.formats.files import replacing, write_text

# In the order of the report: the name for --only, and the module.
SECTIONS = {
    "verification": "verification",
    "confirmation": "confirmation",
    "markets": "markets",
    "lp": "lp_certificates",
    "find": "finding",
    "reading": "reading",
    "find-seats": "finding_with_seats",
    "allocation": "allocation",
    "playground": "playground",
}
_LIBRARIES = ("numpy", "numba", "networkx", "rustworkx", "highspy", "matching")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--only", nargs="*", choices=SECTIONS, help="measure these sections and keep the others"
    )
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to try the set-up")
    parser.add_argument("--output", type=Path, help="the folder; reports/ unless --quick")
    options = parser.parse_args()
    if options.quick and options.output is None:
        parser.error("--quick needs --output, so that its figures stay out of reports/")
    folder = options.output or Path(__file__).parent.parent / "reports"
    folder.mkdir(exist_ok=True)
    raw_file = folder / "benchmarks.json"
    for name in SECTIONS if options.only is None else options.only:
        start = time.monotonic()
        section = {"rows": _module(name).measure(options.quick), "machine": _machine()}
        # Other work on the machine adds noise, and the reader should know of it.
        section |= {"load": round(os.getloadavg()[1], 1), "took": round(time.monotonic() - start)}
        write_text(raw_file, json.dumps(_stored(raw_file) | {name: section}, indent=1) + "\n")
        print(f"{name}: {section['took']} s", flush=True)
    _write_report(_stored(raw_file), folder)


def _module(name: str) -> ModuleType:
    return import_module(f"benchmarks.sections.{SECTIONS[name]}")


def _stored(raw_file: Path) -> dict[str, Any]:
    raw = json.loads(raw_file.read_text()) if raw_file.exists() else {}
    return {name: raw[name] for name in SECTIONS if name in raw}


def _write_report(raw: dict[str, Any], folder: Path) -> None:
    machines = "; or ".join(sorted({section["machine"] for section in raw.values()}))
    loads = ", ".join(f"{name} {section['load']}" for name, section in raw.items())
    parts = [
        "# Benchmarks\n",
        "Command: `make benchmark`, which needs g++, Debian's liblemon-dev and chromium. "
        "`python -m benchmarks --only NAME` measures one section and keeps the others. "
        "The raw numbers are in [benchmarks.json](benchmarks.json).\n",
        f"Machine: {machines}.\n",
        f"Load average at the end of each section, where 1 is the benchmark alone: {loads}.\n",
        *(_module(name).render(section["rows"]) for name, section in raw.items()),
    ]
    write_text(folder / "benchmarks.md", "\n".join(parts))
    if "verification" in raw:
        with replacing(folder / "benchmarks.png") as stream:
            stream.write(_module("verification").plot(raw["verification"]["rows"]))


def _machine() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    return (
        f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, {memory:.0f} GiB, "
        f"{platform.system()}, Python {platform.python_version()}, {libraries}"
    )


if __name__ == "__main__":
    main()
