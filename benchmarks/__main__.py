"""Measure, and write benchmarks.md, benchmarks.json and benchmarks.png."""

from __future__ import annotations

import argparse
import json
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

from benchmarks import finding, lp_certificates, verification
from certify.formats.files import replacing, write_text

SECTIONS = {"verification": verification, "lp": lp_certificates, "find": finding}
_LIBRARIES = ("numpy", "numba", "networkx", "rustworkx", "highspy", "matching")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--only", nargs="*", choices=SECTIONS, help="measure these sections and keep the others"
    )
    parser.add_argument(
        "--families", nargs="+", help="measure only these verification families; keep the rest"
    )
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to try the set-up")
    parser.add_argument("--output", type=Path, help="the folder; reports/ unless --quick")
    options = parser.parse_args()
    if options.quick and options.output is None:
        parser.error("--quick needs --output, so that its figures stay out of reports/")
    folder = options.output or Path(__file__).parent.parent / "reports"
    folder.mkdir(exist_ok=True)
    raw_file = folder / "benchmarks.json"
    raw = json.loads(raw_file.read_text()) if raw_file.exists() else {}
    if options.families:
        rows = verification.measure(options.quick, options.families)
        fresh = {(row["family"], row.get("size")): row for row in rows}
        kept = raw["verification"]["rows"]
        kept[:] = [fresh.get((row["family"], row.get("size")), row) for row in kept]
        options.only = options.only or []
        write_text(raw_file, json.dumps(raw, indent=1) + "\n")
    for name in SECTIONS if options.only is None else options.only:
        rows = SECTIONS[name].measure(options.quick)
        # Other work on the machine adds noise, and the reader should know of it.
        raw[name] = {"machine": _machine(), "load": round(os.getloadavg()[1], 1), "rows": rows}
        write_text(raw_file, json.dumps(raw, indent=1) + "\n")
    _write_report(raw, folder)


def _write_report(raw: dict[str, Any], folder: Path) -> None:
    machines = "; or ".join(sorted({section["machine"] for section in raw.values()}))
    loads = ", ".join(f"{name} {raw[name]['load']}" for name in SECTIONS if name in raw)
    parts = [
        "# Benchmarks\n",
        "Command: `make benchmark`, which needs g++ and Debian's liblemon-dev. "
        "The raw numbers are in [benchmarks.json](benchmarks.json).\n",
        f"Machine: {machines}.\n",
        f"Load average at the end of each section, where 1 is the benchmark alone: {loads}. "
        "The table of seconds gives it for each family.\n",
        *(module.render(raw[name]["rows"]) for name, module in SECTIONS.items() if name in raw),
    ]
    write_text(folder / "benchmarks.md", "\n".join(parts))
    if "verification" in raw:
        with replacing(folder / "benchmarks.png") as stream:
            stream.write(verification.plot(raw["verification"]["rows"]))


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
