"""What a campaign examines. The cases of a chunk follow from the settings and its number alone."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from functools import partial
from itertools import islice
from math import inf
from typing import Any

from certify.crosscheck.bulk.examination import Slice
from certify.crosscheck.bulk.unions import case_of
from certify.crosscheck.cases.case import Case
from certify.crosscheck.cases.families import (
    DEFAULT_FAMILIES,
    FAMILIES,
    STRICT_FAMILIES,
    STRICT_MARKETS,
)
from certify.crosscheck.cases.for_finders import finder_case
from certify.crosscheck.cases.patterns import (
    MOST_AGENTS,
    MOST_AGENTS_WITH_TIES,
    pattern_count,
    shapes,
)
from certify.crosscheck.cases.randomness import SeededRandom
from certify.crosscheck.comparing.claims import ANSWERS
from certify.crosscheck.comparing.trial import Trial
from certify.crosscheck.external.finders import GOALS
from certify.errors import InputError, did_you_mean, quote

# Raise this with any change to the cases, the chunks or the counts: it keeps old state apart.
EDITION = 1
MOST_SEEDED_AGENTS = 10_000
_CASES_PER_CHUNK = 25
_PATTERNS_PER_CHUNK, _PATTERNS_PER_CHUNK_IN_BULK = 250, 500_000
# With every engine on every pattern, seven agents would take weeks.
_SAMPLE_OF_SEVEN = 10_000
_SEEDED_ONLY = ("cases", "families", "min_agents", "max_agents")
# Finding is NP-hard for roommates, so the finders under test are mostly slow.
_AGENTS_FOR_A_FINDER = 12
# Edition 1 had neither these settings nor these counts. A campaign that it could have begun goes
# without both, so that its state resumes with every total covering every case.
_LATER_SETTINGS = ("ties", "finder", "goal", "sample", "fast", "claims")
_LATER_COUNTS = frozenset(
    {"engine/labels", "engine/weighted", "reached/tie"}
    | {"reached/weight-plus-1", "reached/weight-minus-1", "reached/nested-odd-sets"}
)
_COUNTS_OF_CLAIMS = frozenset(
    {"compared/claims", "compared/claims-brute-force", "compared/claim-proofs"}
    | {f"claims/{answer}" for answer in ANSWERS}
)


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
    families: tuple[str, ...] = DEFAULT_FAMILIES
    min_agents: int = 5
    max_agents: int = 60
    seed: int = 0
    thin: int = 1
    against: str | None = None
    time_limit: float = 10.0
    edition: int = EDITION
    ties: bool = False
    finder: str | None = None
    goal: str = "any"
    sample: int = 1
    fast: bool = False
    claims: bool = False

    def __post_init__(self) -> None:
        most = MOST_AGENTS_WITH_TIES if self.ties else MOST_AGENTS
        if self.exhaustive is not None and not 1 <= self.exhaustive <= most:
            raise InputError(f"--exhaustive takes 1 to {most} agents{' with --ties' * self.ties}")
        if self.ties and self.exhaustive is None:
            raise InputError("--ties goes with --exhaustive; otherwise choose --families with ties")
        if self.cases < 1 or self.thin < 1:
            raise InputError("--cases and --thin must be 1 or more")
        if self.sample < 1:
            raise InputError("--sample must be 1 or more")
        if self.in_bulk and (self.exhaustive is None or self.ties or self.against is not None):
            raise InputError(
                "--sample goes with --exhaustive, and with neither --ties nor --against"
            )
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
        if (self.fast or self.claims) and (self.in_bulk or self.finder is not None):
            raise InputError("--fast and --claims go with neither --finder nor a --sample above 1")
        if self.fast and self.thin == 1:
            raise InputError("--fast shortens the cases that are thinned; give --thin 2 or more")
        self._require_valid_goal()

    def _require_valid_goal(self) -> None:
        if self.goal not in GOALS:
            raise InputError(f"unknown goal {quote(self.goal)}; choose from {', '.join(GOALS)}")
        if self.finder is None:
            if self.goal != "any":
                raise InputError("--goal goes with --finder")
        elif self.against is not None or self.exhaustive is not None:
            raise InputError("--finder goes with neither --against nor --exhaustive")
        elif self.goal == "stable" and not set(self.families) <= set(STRICT_MARKETS):
            raise InputError(
                "--goal stable needs strict lists on which everyone votes; "
                f"choose families from {', '.join(STRICT_MARKETS)}"
            )

    @property
    def in_bulk(self) -> bool:
        return self.sample > 1

    @property
    def uncounted(self) -> frozenset[str]:
        """The keys that this campaign leaves out of its totals."""
        if self.claims:
            return frozenset()
        later = self.ties or self.in_bulk or self.fast or set(self.families) - set(DEFAULT_FAMILIES)
        return _COUNTS_OF_CLAIMS if later else _COUNTS_OF_CLAIMS | _LATER_COUNTS

    def trial(self, case: Case, costly: bool) -> Trial:
        return Trial(case, self.fast and not costly, self.claims)

    def to_dict(self) -> dict[str, Any]:
        unset = [name for name in _LATER_SETTINGS if getattr(self, name) == getattr(Settings, name)]
        return {name: value for name, value in asdict(self).items() if name not in unset}

    @property
    def chunk_count(self) -> int:
        if self.exhaustive is None:
            return -(-self.cases // _CASES_PER_CHUNK)
        return sum(shape.slices(self._slice_size) for shape in shapes(self.exhaustive, self.ties))

    @property
    def case_count(self) -> int:
        """How many cases the chunks must add up to."""
        if self.exhaustive is None:
            return self.cases
        return sum(pattern_count(n, self.ties) for n in range(1, self.exhaustive + 1))

    @property
    def command(self) -> str:
        """The command that runs this campaign, whatever the defaults may become."""
        unused = {"edition", *(_SEEDED_ONLY if self.exhaustive else ())}
        unused |= {"time_limit"} if self.against is None and self.finder is None else set()
        unused |= {"goal"} if self.finder is None else {"thin"}
        unused |= set() if self.in_bulk or self.exhaustive == MOST_AGENTS else {"sample"}
        words = ["certify", "crosscheck"]
        for name in (field.name for field in fields(self)):
            value = ",".join(self.families) if name == "families" else getattr(self, name)
            if isinstance(value, bool):
                words += [_flag(name)] * value
            elif name not in unused and value is not None:
                words += [_flag(name), str(value)]
        return shlex.join(words)

    def chunk(self, number: int) -> Iterator[Drawn]:
        """Not for a campaign in bulk, which takes the `slice` as it is."""
        return self._seeded(number) if self.exhaustive is None else self._patterns(number)

    def slice(self, chunk: int) -> Slice:
        for shape in shapes(self.exhaustive or 0, self.ties):
            if chunk < shape.slices(self._slice_size):
                return Slice(shape, shape.patterns(chunk, self._slice_size), self.seed)
            chunk -= shape.slices(self._slice_size)
        raise InputError("the campaign has no such chunk of patterns")

    def case(self, chunk: int, position: int) -> Case:
        if not self.in_bulk:
            return next(islice(self.chunk(chunk), position, None)).case
        patterns = self.slice(chunk)
        return case_of(patterns.shape, patterns.numbers[position], self.seed)

    @property
    def _slice_size(self) -> int:
        return _PATTERNS_PER_CHUNK_IN_BULK if self.in_bulk else _PATTERNS_PER_CHUNK

    def _seeded(self, chunk: int) -> Iterator[Drawn]:
        for index in range(self.cases)[chunk * _CASES_PER_CHUNK :][:_CASES_PER_CHUNK]:
            rng, family = SeededRandom(self.seed, index), self.families[index % len(self.families)]
            build = FAMILIES[family] if self.finder is None else partial(finder_case, family)
            case = build(rng, rng.size(self.min_agents, self.max_agents))
            yield Drawn(family, case, rng.one_in(self.thin))

    def _patterns(self, chunk: int) -> Iterator[Drawn]:
        patterns = self.slice(chunk)
        shape = patterns.shape
        for digits in shape.numbering.digits(patterns.numbers).T.tolist():
            rng = SeededRandom(self.seed, shape.agents, shape.pairs, digits)
            case = shape.case(digits, rng)
            yield Drawn(f"patterns-{shape.agents}", case, rng.one_in(self.thin))


def settings_from_flags(seeded: Mapping[str, Any], **common: Any) -> Settings:
    """`seeded` holds the flags that only a seeded campaign has, with None for those not given."""
    given = {name: value for name, value in seeded.items() if value is not None}
    if common["exhaustive"] is not None:
        for name in given:
            raise InputError(f"--exhaustive covers every pattern, and takes no {_flag(name)}")
    elif given.get("families") == "all":
        given["families"] = tuple(FAMILIES)
    elif "families" in given:
        given["families"] = tuple(dict.fromkeys(map(str.strip, given["families"].split(","))))
    elif common["against"] is not None or common["finder"] is not None:
        given["families"] = STRICT_FAMILIES
    if common.get("sample") is None:
        too_many = common["exhaustive"] == MOST_AGENTS and common["against"] is None
        common["sample"] = _SAMPLE_OF_SEVEN if too_many else 1
    # One end of the range may pull the other along.
    given.setdefault("min_agents", min(Settings.min_agents, given.get("max_agents", inf)))
    most = Settings.max_agents if common["finder"] is None else _AGENTS_FOR_A_FINDER
    given.setdefault("max_agents", max(most, given["min_agents"]))
    return Settings(**given, **common)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"
