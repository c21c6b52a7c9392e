"""Put a slice of patterns through the comparisons in bulk, and a sample through all the others."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from certify.checker import check_certificate
from certify.crosscheck.bulk.margins import brute_force_margins
from certify.crosscheck.bulk.searches import popular_parts
from certify.crosscheck.bulk.unions import case_of, disjoint_union
from certify.crosscheck.cases.patterns import Shape
from certify.crosscheck.cases.randomness import SeededRandom
from certify.crosscheck.comparing.examination import Fault, examine_all
from certify.crosscheck.comparing.trial import Trial
from certify.model.arrays import Ints
from certify.verification.engines import ask_combinatorial

VERDICTS, CHECKER, MARGINS = "bulk-verdicts", "bulk-checker", "bulk-margins"
BULK_COMPARISONS = {
    VERDICTS: "engine 1's compiled search gives the verdict of the compiled brute force",
    CHECKER: "the checker accepts engine 1's witness for a disjoint union of popular patterns",
    MARGINS: "the compiled brute force gives the margin of the engines (on the sample)",
}

# Enough to make the Python around the loops cheap, and few enough for the processor's cache.
_PATTERNS_PER_UNION = 8192
# Keys that the comparisons in bulk have counted for every pattern, sampled or not.
_COUNTED_IN_BULK = frozenset({"verdict/popular", "verdict/not-popular", "engine/combinatorial"})


@dataclass(frozen=True)
class Slice:
    shape: Shape
    numbers: Ints
    seed: int


@dataclass
class Tally:
    """What became of the patterns of a slice. A pattern stops at its first fault."""

    # Per pattern, whether it has passed so far.
    passing: Ints
    counts: Counter[str] = field(default_factory=Counter)
    # For each kind of fault, the position of one such pattern, and the message.
    examples: dict[str, tuple[int, str]] = field(default_factory=dict)

    def fail(self, positions: Ints | list[int], fault: Fault) -> None:
        self.passing[positions] = False
        self.counts[f"fault/{fault.kind}"] += len(positions)
        self.examples.setdefault(fault.kind, (int(positions[0]), fault.message))


def examine_slice(patterns: Slice, sample: int, thin: int) -> Tally:
    """One pattern in `sample` also goes through `examine_all`, and one in `thin` of those fully."""
    count = len(patterns.numbers)
    tally = Tally(np.ones(count, np.bool_))
    margins = _compare_verdicts(patterns, tally)
    for positions in _batches(np.flatnonzero(tally.passing & (margins == 0))):
        _check_witness(patterns, positions, tally)
    _examine_sample(patterns, margins, sample, thin, tally)
    passed, popular = int(tally.passing.sum()), int((tally.passing & (margins == 0)).sum())
    tally.counts.update({"verdict/popular": popular, "verdict/not-popular": passed - popular})
    tally.counts.update({"engine/combinatorial": passed})
    tally.counts.update({"cases": count, f"agents/{patterns.shape.agents}": count})
    return tally


def _compare_verdicts(patterns: Slice, tally: Tally) -> Ints:
    """Returns the margins by brute force."""
    shape, margins = patterns.shape, np.empty(len(patterns.numbers), np.int8)
    for positions in _batches(np.arange(len(margins))):
        numbers = patterns.numbers[positions]
        popular = popular_parts(disjoint_union(shape, numbers, patterns.seed), shape.agents)
        margins[positions] = found = brute_force_margins(shape, shape.numbering.digits(numbers))
        tally.counts[f"compared/{VERDICTS}"] += len(positions)
        if len(wrong := np.flatnonzero(popular != (found == 0))):
            said = f"combinatorial: {popular[wrong[0]]}, brute force: margin {found[wrong[0]]}"
            tally.fail(positions[wrong], Fault(VERDICTS, f"is it popular? {said}"))
    return margins


def _check_witness(patterns: Slice, positions: Ints, tally: Tally) -> None:
    """A union is popular exactly if all its parts are, so one witness proves them all.

    A union that fails is halved down to one pattern. The others are then not counted as compared.
    """
    message = _objection(patterns, positions)
    while message is not None and len(positions) > 1:
        for half in np.array_split(positions, 2):
            if narrower := _objection(patterns, half):
                positions, message = half, narrower
                break
        else:
            message = f"in a union with {len(positions) - 1:,} more patterns, {message}"
            positions = positions[:1]
    tally.counts[f"compared/{CHECKER}"] += len(positions)
    if message is not None:
        tally.fail(positions, Fault(CHECKER, message))


def _objection(patterns: Slice, positions: Ints) -> str | None:
    union = disjoint_union(patterns.shape, patterns.numbers[positions], patterns.seed)
    try:
        certificate = ask_combinatorial(union, compiled=True).certificate
        if certificate is None or not certificate.popular:
            return "combinatorial gives no witness"
        report = check_certificate(union, certificate)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    if report.valid:
        return None
    return f"the checker rejects the certificate of combinatorial: {report.violations[0]}"


def _examine_sample(patterns: Slice, margins: Ints, sample: int, thin: int, tally: Tally) -> None:
    """Each margin is sampled on its own, or the few popular patterns would hardly be met."""
    shape, numbers, costly = patterns.shape, patterns.numbers, dict[int, bool]()
    for margin in np.unique(margins):
        for positions in _batches(np.flatnonzero(tally.passing & (margins == margin)), sample):
            rng = SeededRandom(patterns.seed, shape.agents, shape.pairs, numbers[positions[0]])
            costly[int(positions[rng.below(len(positions))])] = rng.one_in(thin)
    trials = [Trial(case_of(shape, numbers[position], patterns.seed)) for position in costly]
    examined = examine_all(trials, list(costly.values()))
    for position, trial, (keys, fault) in zip(costly, trials, examined, strict=True):
        if fault is None:
            keys.add(f"compared/{MARGINS}")
            if trial.margin != margins[position]:
                said = f"the engines: {trial.margin}, brute force: {margins[position]}"
                fault = Fault(MARGINS, f"the margin? {said}")
        tally.counts.update(["sampled", *keys - _COUNTED_IN_BULK])
        if fault is not None:
            tally.fail([position], fault)


def _batches(positions: Ints, size: int = _PATTERNS_PER_UNION) -> Iterator[Ints]:
    return (positions[start : start + size] for start in range(0, len(positions), size))
