"""Agents' names: the user's own objects, and the text that stands for them in files."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import cast

import numpy as np

from certify.errors import InputError, did_you_mean, quote
from certify.model.arrays import Ints


class Names:
    """A two-way map between names and the indices 0..n-1.

    A name is any hashable object, and whoever makes a `Names` sees that they differ. Its label
    is its text, unique among the labels. Tables are built on first use, so that a million agents
    cost little until they are looked up by name.
    """

    def __init__(self, names: Sequence[Hashable]) -> None:
        self.values: Sequence[Hashable] = names if isinstance(names, range) else tuple(names)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: int) -> Hashable:
        return self.values[index]

    @cached_property
    def are_text(self) -> bool:
        """Whether each name is its own label."""
        return set(map(type, self.values)) <= {str}

    @cached_property
    def labels(self) -> Sequence[str]:
        if self.are_text:
            return cast("list[str]", list(self.values))
        labels = list(map(str, self.values))
        if isinstance(self.values, range):
            return labels
        if len(set(labels)) < len(labels):  # such as 1 and "1"
            labels = list(map(repr, self.values))
        if len(set(labels)) < len(labels):
            labels = [f"{label}#{index}" for index, label in enumerate(labels)]
        return labels

    def lines(self) -> str | None:
        """The labels, each with a line feed after it; None if a label has one of its own."""
        text = "\n".join([*self.labels, ""])
        return text if text.count("\n") == len(self) else None

    @cached_property
    def by_name(self) -> dict[Hashable, int]:
        if self.are_text:
            return cast("dict[Hashable, int]", self.by_label)
        return dict(zip(self.values, range(len(self)), strict=True))

    @cached_property
    def by_label(self) -> dict[str, int]:
        return dict(zip(self.labels, range(len(self)), strict=True))

    def find(self, name: object) -> int | None:
        """The index of a name, or failing that of the agent whose label is its text."""
        try:
            index = self.by_name.get(name)
        except TypeError:
            return None
        if index is None and isinstance(name, str | int):
            return self.by_label.get(str(name))
        return index

    def index(self, name: object) -> int:
        index = self.find(name)
        if index is None:
            raise InputError(f"unknown agent {quote(name)}{did_you_mean(name, self.labels)}")
        return index

    def quoted(self, index: int) -> str:
        return quote(self[index])

    def quoted_pair(self, pair: Iterable[int]) -> str:
        return "-".join(map(self.quoted, pair))

    def spoken(self, index: int) -> str:
        """The name in a sentence: in quotes unless it is one plain word. -1 is having nobody."""
        if index < 0:
            return "single"
        plain = self.quoted(index)[1:-1]
        return plain if plain.replace("_", "").isalnum() and plain != "single" else f"'{plain}'"

    def require_distinct(self) -> None:
        if isinstance(self.values, range) or len(self.by_name) == len(self):
            return
        first = next(i for i, name in enumerate(self.values) if self.by_name[name] != i)
        raise InputError(
            f"agent {self.quoted(first)} is defined twice", item=self.by_name[self.values[first]]
        )


class NamesInLines(Names):
    """Names that stay in their UTF-8 text, a line each, until all are needed as objects."""

    def __init__(self, text: bytes) -> None:
        self._text = text
        self._starts = line_starts(np.frombuffer(text, np.uint8))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, index: int) -> Hashable:
        if not isinstance(index, int | np.integer) or not 0 <= index < len(self):
            return self.values[index]
        return self._text[self._starts[index] : self._starts[index + 1] - 1].decode()

    @cached_property
    def values(self) -> Sequence[Hashable]:  # type: ignore[override]
        return tuple(self.lines().split("\n")[:-1])

    def lines(self) -> str:
        return self._text.decode()


def line_starts(text: Ints) -> Ints:
    """Where each line of these bytes starts, and last the place after the final line feed."""
    return np.append(0, np.flatnonzero(text == ord("\n")) + 1)
