"""Markdown for the report."""

from __future__ import annotations

from collections.abc import Iterable


def number(value: float) -> str:
    """To three digits."""
    return f"{value:,.0f}" if value >= 100 else f"{float(f'{value:.3g}'):f}".rstrip("0").rstrip(".")


def table(header: list[str], body: Iterable[list[str]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *body]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
