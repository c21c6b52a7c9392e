"""Try every reading of a file. Accept if one fits or all that fit agree; otherwise stop."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from certify.errors import InputError, counted
from certify.formats.assembly.account import Account
from certify.formats.assembly.assemble import Assembled, assemble
from certify.formats.assembly.draft import AmbiguousError, Candidate, Draft, Offer, UnsupportedError
from certify.formats.detect import candidates
from certify.formats.native.lists import LABEL
from certify.formats.options import AUTO, LONG_FORMATS, TABLE_FORMATS, Reading
from certify.formats.text.source import Source, without_collection
from certify.model.instance import Instance


class Read(NamedTuple):
    instance: Instance
    dropped: int
    format: str
    label: str
    # What became of each column and row, for each file that is a table.
    tables: Sequence[Account] = ()
    origins: Sequence[tuple[Account | None, int | None]] = ()

    @property
    def details(self) -> dict[int, dict[str, str]]:
        """For each agent with a row, its cells that are no part of the market, by heading."""
        places = enumerate(self.origins)
        return {agent: table.other_cells(line) for agent, (table, line) in places if table}


class _Fit(NamedTuple):
    candidate: Candidate
    # An error stands for a reading that may be meant, although it cannot be used as it is.
    outcome: Assembled | InputError
    warnings: list[warnings.WarningMessage]


def instance_of(source: Source, reading: Reading) -> Read:
    logging.getLogger("certify").info("reading %s", source.name)
    other, capacities = (
        None if path is None else Source.open(path, reading.encoding)
        for path in (reading.other_side, reading.capacities)
    )
    with source.blamed(), without_collection():
        found = candidates(source, other, reading, capacities)
        if reading.format not in (None, *TABLE_FORMATS):
            found = [candidate._replace(doubtful=False) for candidate in found]
        chosen, assembled = _choose(found, lambda draft: _assemble(draft, reading, capacities))
    instance, dropped, tables, origins = assembled
    return Read(instance, dropped, str(chosen.flags["format"]), chosen.label, tables, origins)


def _assemble(draft: Draft, reading: Reading, capacities: Source | None) -> Assembled:
    if capacities is None:
        return assemble(draft, reading)
    from certify.formats.spreadsheets.capacities import capacities_of

    rows, account = capacities_of(capacities, reading, draft)
    assembled = assemble(draft, reading, rows)
    return assembled._replace(tables=[*assembled.tables, *filter(None, [account])])


def same_instance(one: Instance, other: Instance) -> bool:
    """Whether the two have the same agents and lists, in whatever order they are stored."""
    if (len(one), len(one.neighbours), one.voters) != (
        len(other),
        len(other.neighbours),
        other.voters,
    ):
        return False
    labels = other.names.by_label
    if any(label not in labels for label in one.names.labels):
        return False
    moved = np.array([labels[label] for label in one.names.labels], np.int64)

    def arcs(instance: Instance, renamed: np.ndarray) -> np.ndarray:
        keys = renamed.repeat(np.diff(instance.indptr)) * len(one) + renamed[instance.neighbours]
        return np.stack([keys, instance.ranks])[:, keys.argsort()]

    return (
        np.array_equal(one.capacities, other.capacities[moved])
        and np.array_equal(one.lower_quotas, other.lower_quotas[moved])
        and np.array_equal(arcs(one, moved), arcs(other, np.arange(len(other))))
    )


def _choose(
    found: list[Candidate], build: Callable[[Draft], Assembled]
) -> tuple[Candidate, Assembled]:
    if len(found) == 1 and not found[0].doubtful:
        return found[0], build(found[0].draft())
    fits: list[_Fit] = []
    # The first error under each format.
    errors: dict[object, InputError] = {}
    for candidate in found:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                fit = _Fit(candidate, build(candidate.draft()), caught)
            except InputError as error:
                if not (candidate.firm or isinstance(error, UnsupportedError | AmbiguousError)):
                    errors.setdefault(candidate.flags["format"], _as_read(error, candidate))
                    continue
                fit = _Fit(candidate, error, caught)
        if not any(_agree(fit, earlier) for earlier in fits):
            fits.append(fit)
    if len(fits) > 1:
        raise _ambiguity([fit.candidate for fit in fits])
    if not fits:
        raise _none_fits(*errors.values())
    candidate, outcome, caught = fits[0]
    if isinstance(outcome, InputError):
        raise _as_read(outcome, candidate)
    if candidate.doubtful and outcome.dropped:
        raise _too_doubtful(candidate, outcome.dropped, list(errors.values()))
    for warning in caught:
        warnings.warn(warning.message, stacklevel=2)
    return candidate, outcome


def _agree(one: _Fit, other: _Fit) -> bool:
    if isinstance(one.outcome, Assembled) and isinstance(other.outcome, Assembled):
        return same_instance(one.outcome.instance, other.outcome.instance)
    if isinstance(one.outcome, InputError) and isinstance(other.outcome, InputError):
        is_alike = one.candidate.flags["format"] == other.candidate.flags["format"]
        return is_alike and one.outcome.cause == other.outcome.cause
    return False


def _as_read(error: InputError, candidate: Candidate) -> InputError:
    if candidate.label == LABEL or isinstance(error, AmbiguousError):
        return error
    return InputError(f"{error.cause} (read as {candidate.label})", error.file, error.line)


def _none_fits(first: InputError, *others: InputError) -> InputError:
    """The error of the most likely reading, and that of the next in case it was meant."""
    lines = [first.cause]
    for error in others[:1]:
        if error.cause.partition(" (read as")[0] != first.cause.partition(" (read as")[0]:
            lines.append(f"  otherwise: {error}")
    return InputError("\n".join(lines), first.file, first.line)


def _too_doubtful(candidate: Candidate, dropped: int, errors: list[InputError]) -> InputError:
    doubt = (
        f"it could be {candidate.label}, with {counted(dropped, 'entry', 'entries')} dropped; "
        f"if so, use --format {candidate.flags['format']}"
    )
    if not errors:
        return InputError(doubt)
    return InputError(f"{errors[0].cause}; or {doubt}", errors[0].file, errors[0].line)


def _ambiguity(fitting: list[Candidate]) -> AmbiguousError:
    options = dict.fromkeys(option for candidate in fitting for option in candidate.flags)
    telling = [
        option
        for option in options
        if len({candidate.flags.get(option) for candidate in fitting} - {None, AUTO}) > 1
    ]
    # A flag such as --columns speaks for both files, unless the second has its own.
    telling += [f"other_{option}" for option in telling if f"other_{option}" in options]
    if not telling or any(candidate.flags["format"] in LONG_FORMATS for candidate in fitting):
        telling.insert(0, "format")  # --columns means something else in a long table
    offers = []
    for label, flags, *_ in fitting:
        chosen = {option: flags[option] for option in telling if flags.get(option) is not None}
        if chosen.get("other_format") == chosen.get("format"):
            chosen.pop("other_format", None)
        offers.append(Offer(label, chosen))
    return AmbiguousError.between(f"has {len(offers)} readings that fit and differ", offers)
