"""A proof of a verdict, as arrays of agent indices, and its JSON form."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from certify.certificates.json_pieces import Pieces
from certify.errors import InputError
from certify.model.arrays import Ints, offsets
from certify.model.limits import MAX_DENOMINATOR_DIGITS
from certify.model.names import Names

FORMAT = "popularity-certificate"
# Every certificate that version 1 can hold is written as version 1, which older checkers read.
VERSION, NEWEST_VERSION = 1, 2
# The tag * of a label.
ANYONE = -1
POPULAR, NOT_POPULAR = "popular", "not-popular"
DOMINANT, AMONG_LARGEST, FACTOR = "dominant", "among-largest", "factor"
STRUCTURE_KINDS = ("cycle", "path", "path-to-single")

Number = int | Fraction
_LARGEST_SCALE = 10**MAX_DENOMINATOR_DIGITS


@dataclass(frozen=True, eq=False)
class Dual:
    """A claimed solution of LP2. `alpha` and `y` hold integers, in units of 1 / `scale`."""

    alpha: Ints
    # Odd set i is set_members[set_starts[i]:set_starts[i + 1]], and has the value y[i].
    set_starts: Ints
    set_members: Ints
    y: Ints
    scale: int = 1

    @classmethod
    def from_numbers(
        cls, alpha: Sequence[Number], odd_sets: Sequence[tuple[Sequence[int], Number]]
    ) -> Dual:
        y = [value for _, value in odd_sets]
        scale = 1
        for denominator in {value.denominator for values in (alpha, y) for value in values}:
            scale = lcm(scale, denominator)
            if scale >= _LARGEST_SCALE:
                raise InputError(
                    "malformed certificate: the common denominator of its numbers has more than "
                    f"{MAX_DENOMINATOR_DIGITS:,} digits"
                )
        return cls(
            alpha=scaled_integers(alpha, scale),
            set_starts=offsets(np.array([len(members) for members, _ in odd_sets], np.int64)),
            set_members=np.array([v for members, _ in odd_sets for v in members], np.int64),
            y=scaled_integers(y, scale),
            scale=scale,
        )

    def number(self, scaled: Any) -> Fraction:
        return Fraction(int(scaled), self.scale)

    def members(self, odd_set: int) -> Ints:
        return self.set_members[self.set_starts[odd_set] : self.set_starts[odd_set + 1]]


@dataclass(frozen=True, eq=False)
class Structure:
    """A blocking structure: agents a0 a1 a2 ... who take the pairs a0-a1, a2-a3, and so on."""

    kind: str
    agents: Ints


@dataclass(frozen=True, eq=False)
class FractionalRival:
    """Pairs with x = 1 or 1/2. They replace the pairs of the matching that they touch."""

    pairs: Ints
    x_2x: Ints


@dataclass(frozen=True, eq=False)
class SeatLabels:
    """A claimed proof of popularity for two sides with quotas: a label for each pair."""

    side_a: Ints
    # Row i of `pairs` has the label (levels[i], tags[i]). A tag is an agent or ANYONE.
    pairs: Ints
    levels: Ints
    tags: Ints


@dataclass(frozen=True, eq=False)
class SeatDual:
    """A claimed bound on the lead of the rivals in one case, in integers."""

    # alpha[i, j] belongs to the seat that agent pairs[i, j] fills by that pair. Others have 0.
    pairs: Ints
    alpha: Ints
    # Per agent, the value of each of its free seats.
    beta: Ints


class Scoring(NamedTuple):
    """A rival's score: gain * votes for it - loss * votes against it + bonus * its extra pairs."""

    gain: int = 1
    loss: int = 1
    bonus: int = 0


@dataclass(frozen=True, eq=False)
class Claim:
    """Something beyond the verdict: a dual shows that no rival scores, or a rival does."""

    kind: str
    # Whether it holds; for the kind FACTOR, a Fraction or math.inf.
    value: bool | Fraction | float
    dual: Dual | None = None
    rival: Ints | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Certificate:
    """What is claimed about one matching. Only the checker says whether the claims hold."""

    names: Names
    popular: bool
    dual: Dual | None = None
    structured: bool = False
    # A whole matching, one row per pair.
    rival: Ints | None = None
    margin: int | None = None
    blocking_structure: Structure | None = None
    fractional_rival: FractionalRival | None = None
    labels: SeatLabels | None = None
    # A tree in preorder. An agent splits a case in two: it only grows, or it only shrinks.
    cases: tuple[int | SeatDual, ...] | None = None
    margin_bounds: tuple[int, int] | None = None
    claims: tuple[Claim, ...] | None = None

    @property
    def version(self) -> int:
        """The oldest version of the format that can hold this certificate."""
        newer = (self.labels, self.cases, self.margin_bounds, self.claims)
        return VERSION if all(part is None for part in newer) else NEWEST_VERSION

    def __repr__(self) -> str:
        parts = [field.name for field in fields(self)[2:] if field.name != "structured"]
        held = [part.replace("_", " ") for part in parts if getattr(self, part) is not None]
        verdict = "popular" if self.popular else "not popular"
        return f"<Certificate: {verdict}, with {', '.join(held) or 'no proof'}>"

    def to_dict(self) -> dict[str, Any]:
        """The JSON form. Agents appear as text, and zeros are left out of `alpha`."""
        document: dict[str, Any] = json.loads(self.to_json())
        return document

    def to_json(self) -> str:
        """The text of a certificate file. Same input, same bytes."""
        verdict = POPULAR if self.popular else NOT_POPULAR
        return _text(self, {"format": FORMAT, "version": self.version, "verdict": verdict})


def scaled_integers(values: Sequence[Number], scale: int = 1) -> Ints:
    """64-bit integers where they fit, and otherwise Python's own."""
    scaled = [value.numerator * (scale // value.denominator) for value in values]
    return np.array(scaled, np.int64 if max(map(abs, scaled), default=0) < 2**62 else object)


def _text(certificate: Certificate, header: dict[str, object]) -> str:
    """One key to a line, starting with those of `header`."""
    pieces = Pieces(certificate.names)
    values = {key: json.dumps(value) for key, value in header.items()}
    if certificate.margin is not None:
        values["margin"] = str(certificate.margin)
    if certificate.margin_bounds is not None:
        values["margin_bounds"] = "[{}, {}]".format(*certificate.margin_bounds)
    if certificate.rival is not None:
        values["rival"] = _pairs(certificate.rival, pieces)
    if structure := certificate.blocking_structure:
        agents = pieces.rows(structure.agents)
        values["blocking_structure"] = f'{{"kind": "{structure.kind}", "agents": [{agents}]}}'
    if certificate.dual is not None:
        values |= _dual(certificate.dual, pieces)
    if certificate.structured:
        values["structured"] = "true"
    if rival := certificate.fractional_rival:
        (u, v), x = rival.pairs.T, pieces.numbers(rival.x_2x, 2)
        values["fractional_rival"] = f"[{pieces.rows('[', u, ', ', v, ', ', x, ']')}]"
    if labels := certificate.labels:
        (u, v), levels = labels.pairs.T, pieces.numbers(labels.levels, 1)
        tags = np.where(labels.tags == ANYONE, pieces.add("null"), labels.tags)
        values["side_a"] = f"[{pieces.rows(labels.side_a)}]"
        values["labels"] = f"[{pieces.rows('[', u, ', ', v, ', ', levels, ', ', tags, ']')}]"
    if certificate.cases is not None:
        values["cases"] = _one_to_a_line(_step(step, pieces) for step in certificate.cases)
    if certificate.claims is not None:
        values["claims"] = _one_to_a_line(_claim(claim, pieces) for claim in certificate.claims)
    parts = [part for key, value in values.items() for part in (",\n", f' "{key}": ', value)]
    return "".join(["{\n", *parts[1:], "\n}\n"])


def _one_to_a_line(entries: Iterable[str]) -> str:
    return "[\n" + ",\n".join(f"  {entry}" for entry in entries) + "\n ]"


def _pairs(pairs: Ints, pieces: Pieces) -> str:
    return f"[{pieces.rows('[', pairs[:, 0], ', ', pairs[:, 1], ']')}]"


def _dual(dual: Dual, pieces: Pieces) -> dict[str, str]:
    alpha = _by_agent(dual.alpha, dual.scale, pieces)
    return {"alpha": f"{{{alpha}}}", "odd_sets": f"[{_odd_sets(dual, pieces)}]"}


def _claim(claim: Claim, pieces: Pieces) -> str:
    value = f'"{claim.value}"' if claim.kind == FACTOR else json.dumps(claim.value)
    values = {"claim": f'"{claim.kind}"', "value": value}
    if claim.rival is not None:
        values["rival"] = _pairs(claim.rival, pieces)
    if claim.dual is not None:
        values |= _dual(claim.dual, pieces)
    return "{" + ", ".join(f'"{key}": {text}' for key, text in values.items()) + "}"


def _step(step: int | SeatDual, pieces: Pieces) -> str:
    if not isinstance(step, SeatDual):
        return f'{{"split": {pieces.rows(np.array([step]))}}}'
    support = (step.alpha != 0).any(axis=1)
    (u, v), (at_u, at_v) = step.pairs[support].T, pieces.numbers(step.alpha[support], 1).T
    alpha = pieces.rows("[", u, ", ", v, ", ", at_u, ", ", at_v, "]")
    return f'{{"alpha": [{alpha}], "beta": {{{_by_agent(step.beta, 1, pieces)}}}}}'


def _by_agent(values: Ints, scale: int, pieces: Pieces) -> str:
    (support,) = values.nonzero()
    return pieces.rows(support, ": ", pieces.numbers(values[support], scale))


def _odd_sets(dual: Dual, pieces: Pieces) -> str:
    if not len(dual.y):
        return ""
    starts, ends = dual.set_starts[:-1], dual.set_starts[1:]
    members = pieces.table(dual.set_members, ", ")
    members[ends[starts < ends] - 1, 1] = pieces.add("")
    y = pieces.numbers(dual.y, dual.scale)
    frames = pieces.table('{"agents": [', '], "y": ', y, "}", ", ")
    # The first piece of a frame goes before the members of its set, and the others after them.
    places = members.shape[1] * np.column_stack([starts, ends, ends, ends, ends])
    return pieces.text(np.insert(members.ravel(), places.ravel(), frames.ravel())[:-1])
