"""How long the page of `certify serve` takes to follow an edit, in a real browser."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
from statistics import median
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

from benchmarks.tables import number, table
from certify.finding.result import written_pairs
from certify.formats import instance_text
from certify.generate import generate

if TYPE_CHECKING:
    from playwright.sync_api import Page

_AGENTS, _EDITS = 30, 12
_MARKETS: dict[str, tuple[str, dict[str, Any]]] = {
    "roommates, popular, with odd sets": ("planted", {"degree": 4}),
    "roommates, random": ("random", {"degree": 8}),
    "roommates, complete lists": ("random", {"degree": 29}),
    "roommates, complete lists with ties": ("random", {"degree": 29, "ties": 0.3}),
    "projects": ("random-one-sided", {"degree": 4, "seats": 3}),
    "hospitals": ("random-hospitals", {"degree": 4, "seats": 4}),
}
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
# Press a key on an entry of some list, and wait until the frame with the answer has been painted.
_EDIT = """async (turn) => {
  const page = document.getElementById("playground");
  const chips = [...page.querySelectorAll(".tie:not(:first-child) [data-entry]")];
  const chip = chips[(turn * 37) % chips.length];
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  chip.focus();
  await painted();
  const [start, before] = [performance.now(), location.hash];
  const key = turn % 3 ? { key: "ArrowLeft", shiftKey: true } : { key: "Enter" };
  chip.dispatchEvent(new KeyboardEvent("keydown", { ...key, bubbles: true }));
  const busy = { attributeFilter: ["aria-busy"] };
  await new Promise((done) => new MutationObserver(done).observe(page, busy));
  await painted();
  if (location.hash === before) throw new Error("the edit changed nothing");
  return performance.now() - start;
}"""


def measure(quick: bool) -> list[dict[str, Any]]:
    from playwright.sync_api import sync_playwright

    executable = shutil.which("chromium") or sys.exit("this section needs chromium on PATH")
    command = [sys.executable, "-m", "certify", "serve", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            url = server.stdout.readline().decode().strip() if server.stdout else ""
            with sync_playwright() as driver:
                browser = driver.chromium.launch(executable_path=executable, args=_QUIET)
                tab = browser.new_page(viewport={"width": 1280, "height": 800})
                markets = list(_MARKETS)[: 1 if quick else None]
                return [_row(tab, url, market, 2 if quick else _EDITS) for market in markets]
        finally:
            server.terminate()


def render(rows: list[dict[str, Any]]) -> str:
    body = [
        [row["market"], str(row["edges"]), number(median(row["ms"])), number(max(row["ms"]))]
        for row in rows
    ]
    return (
        "## The playground\n\n"
        f"From a key press in Chromium until the page of `certify serve` is painted again, on "
        f"{_AGENTS} agents. The time is by the wall clock, and includes reading the lists, the "
        "verdict with its margin, the check and all figures. Two of three edits move an entry, "
        "and the third makes or breaks a pair. The aim is 200 ms.\n\n"
        + table(["Market", "Edges", "Median (ms)", "Slowest edit (ms)"], body)
    )


def _row(tab: Page, url: str, market: str, edits: int) -> dict[str, Any]:
    family, options = _MARKETS[market]
    instance, matching = generate(family, _AGENTS, seed=1, **options)
    state = {"lists": instance_text(instance), "pairs": json.dumps(written_pairs(matching))}
    tab.goto("about:blank")
    tab.goto(f"{url}#{urlencode(state)}")
    tab.wait_for_selector("#playground[aria-busy=false] #verdict em")
    times = [round(tab.evaluate(_EDIT, turn), 1) for turn in range(edits)]
    return {"market": market, "edges": instance.edge_count, "ms": times}
