"""What a campaign examines. The cases of a chunk follow from the settings and its number alone."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from math import inf
from typing import Any

from certify.crosscheck.cases.case import Case
from certify.crosscheck.cases.families import FAMILIES, STRICT_FAMILIES
from certify.crosscheck.cases.patterns import MOST_AGENTS, pattern_count, shapes
from certify.crosscheck.cases.randomness import SeededRandom
from certify.errors import InputError, did_you_mean, quote

# Raise this with any change to the cases, the chunks or the counts: it keeps old state apart.
EDITION = 1
MOST_SEEDED_AGENTS = 10_000
_CASES_PER_CHUNK = 25
_SEEDED_ONLY = ("cases", "families", "min_agents", "max_agents")


@dataclass(frozen=True)
class Drawn:
    # The family, or "patterns-N". Totals are kept for each group.
    group: str
    case: Case
    # Whether the costly comparisons run on it.
    costly: bool


@dataclass(frozen=True)
class Settings:
    """Each field but `edition` is a flag of `certify crosscheck`."""

    exhaustive: int | None = None
    cases: int = 500
    families: tuple[str, ...] = tuple(FAMILIES)
    min_agents: int = 5
    max_agents: int = 60
    seed: int = 0
    thin: int = 1
    against: str | None = None
    time_limit: float = 10.0
    edition: int = EDITION

    def __post_init__(self) -> None:
        if self.exhaustive is not None and not 1 <= self.exhaustive <= MOST_AGENTS:
            raise InputError(f"--exhaustive takes 1 to {MOST_AGENTS} agents")
        if self.cases < 1 or self.thin < 1:
            raise InputError("--cases and --thin must be 1 or more")
        if not 2 <= self.min_agents <= self.max_agents <= MOST_SEEDED_AGENTS:
            raise InputError(
                f"--min-agents and --max-agents must be from 2 to {MOST_SEEDED_AGENTS:,}, "
                f"in that order; got {self.min_agents} and {self.max_agents}"
            )
        if not 0 < self.time_limit <= 86_400:
            raise InputError("--time-limit must be above 0 seconds, and at most a day")
        for family in self.families or ("",):
            if family not in FAMILIES:
                hint = did_you_mean(family, FAMILIES) or f"; choose from {', '.join(FAMILIES)}"
                raise InputError(f"unknown family {quote(family)}{hint}")

    @property
    def chunk_count(self) -> int:
        if self.exhaustive is None:
            return -(-self.cases // _CASES_PER_CHUNK)
        return sum(shape.slices for shape in shapes(self.exhaustive))

    @property
    def case_count(self) -> int:
        """How many cases the chunks must add up to."""
        if self.exhaustive is None:
            return self.cases
        return sum(pattern_count(agents) for agents in range(1, self.exhaustive + 1))

    @property
    def command(self) -> str:
        """The command that runs this campaign, whatever the defaults may become."""
        unused = {"edition", *(_SEEDED_ONLY if self.exhaustive else ())}
        unused |= {"time_limit"} if self.against is None else set()
        words = ["certify", "crosscheck"]
        for name in (field.name for field in fields(self)):
            value = ",".join(self.families) if name == "families" else getattr(self, name)
            if name not in unused and value is not None:
                words += [_flag(name), str(value)]
        return shlex.join(words)

    def chunk(self, number: int) -> Iterator[Drawn]:
        return self._seeded(number) if self.exhaustive is None else self._patterns(number)

    def _seeded(self, chunk: int) -> Iterator[Drawn]:
        for index in range(self.cases)[chunk * _CASES_PER_CHUNK :][:_CASES_PER_CHUNK]:
            rng, family = SeededRandom(self.seed, index), self.families[index % len(self.families)]
            case = FAMILIES[family](rng, rng.size(self.min_agents, self.max_agents))
            yield Drawn(family, case, rng.one_in(self.thin))

    def _patterns(self, chunk: int) -> Iterator[Drawn]:
        for shape in shapes(self.exhaustive or 0):
            for digits in shape.patterns(chunk) if 0 <= chunk < shape.slices else ():
                rng = SeededRandom(self.seed, shape.agents, shape.pairs, digits)
                case = shape.case(digits, rng)
                yield Drawn(f"patterns-{shape.agents}", case, rng.one_in(self.thin))
            chunk -= shape.slices


def settings_from_flags(seeded: Mapping[str, Any], **common: Any) -> Settings:
    """`seeded` holds the flags that only a seeded campaign has, with None for those not given."""
    given = {name: value for name, value in seeded.items() if value is not None}
    if common["exhaustive"] is not None:
        for name in given:
            raise InputError(f"--exhaustive covers every pattern, and takes no {_flag(name)}")
    elif "families" in given:
        given["families"] = tuple(dict.fromkeys(map(str.strip, given["families"].split(","))))
    elif common["against"] is not None:
        given["families"] = STRICT_FAMILIES
    # One end of the range may pull the other along.
    given.setdefault("min_agents", min(Settings.min_agents, given.get("max_agents", inf)))
    given.setdefault("max_agents", max(Settings.max_agents, given["min_agents"]))
    return Settings(**given, **common)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
