"""Agents appear in LP, MPS and VIPR files by index. Their names stand in comments only."""

from __future__ import annotations

import json
from collections.abc import Iterable
from textwrap import wrap

from certify.model.instance import Instance

# Some readers of these formats have line buffers of 255 characters.
_WIDTH = 96


def agent_key(instance: Instance) -> list[str]:
    """JSON's escapes keep each name on one line, and in ASCII."""
    return [f"agent {v}: {json.dumps(name)}" for v, name in enumerate(instance.names.labels)]


def commented(marker: str, paragraphs: Iterable[str]) -> str:
    return "".join(
        f"{marker} {line}\n"
        for text in paragraphs
        for line in ([text] if len(text) <= _WIDTH else wrap(text, _WIDTH))
    )
