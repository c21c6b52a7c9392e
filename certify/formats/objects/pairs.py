"""The pairs in a container: a list of pairs, a mapping, or the result of another package."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from certify.errors import InputError, quote
from certify.formats.matchings.agent_lookup import AgentLookup, Stated
from certify.formats.objects.frames import is_list, is_missing, is_series
from certify.formats.text.spelling import tidy

# algmatch gives its result from both sides. True marks those whose keys are the second side.
_SIDED = {"man_sided": False, "woman_sided": True, "resident_sided": False, "hospital_sided": True}


def stated_pairs(container: Any, lookup: AgentLookup) -> Iterator[Stated]:
    if isinstance(container, Mapping):
        yield from _of_document(container, lookup)
        return
    # A series of tuples is a list of pairs, and any other a mapping.
    if is_series(container) and not all(isinstance(value, tuple) for value in container):
        yield from _of_mapping(container, lookup, None)
        return
    if isinstance(container, str | bytes) or not isinstance(container, Iterable):
        got = (
            "None, as a solver returns where it found none"
            if container is None
            else type(container).__name__
        )
        raise InputError(f"a matching is a list of pairs or a mapping; got {got}")
    for pair in container:
        if type(pair) in (list, tuple) and len(pair) == 2 and {*map(type, pair)} <= {str, int}:
            yield Stated(*pair)
            continue
        if _is_record(pair, lookup):
            first, second = (_name(end, lookup) for end in pair.values())
            yield Stated(first, second, _line(*pair))
            continue
        is_sequence = isinstance(pair, Iterable) and not isinstance(pair, str | bytes | Mapping)
        ends = list(pair) if is_sequence else [pair]
        if len(ends) != 2:
            hint = "; for an array of partners use Matching.from_mates" * isinstance(
                container, np.ndarray
            )
            raise InputError(f"{quote(pair)} is not a pair of agents{hint}", line=_line(*ends[:1]))
        if isinstance(pair, set | frozenset) and lookup.has_shared_ids:
            ends.sort(key=str)
            if any(lookup.instance.names.find(end) is None for end in ends):
                raise InputError(f"{quote(pair)} does not say which ID is on which side")
        yield Stated(_name(ends[0], lookup), _name(ends[1], lookup), _line(*ends))


def _is_record(pair: Any, lookup: AgentLookup) -> bool:
    """Whether it is like {"student": "Ivo", "lab": "Kelp"}, and the order of the keys is free."""
    if not isinstance(pair, Mapping) or len(pair) != 2 or lookup.has_shared_ids:
        return False
    return all(lookup.instance.names.find(key) is None for key in pair)


def _of_document(document: Mapping[Any, Any], lookup: AgentLookup) -> Iterator[Stated]:
    # The results of `matching` are dicts whose own items() are out of date.
    content = {key: document[key] for key in document.keys()}  # noqa: SIM118
    if content.get("format") in ("popularity-certificate", "popularity-instance"):
        raise InputError(f"is a {quote(content['format'])}, not a matching")
    if content and all(key in _SIDED and isinstance(content[key], Mapping) for key in content):
        for key, side in content.items():
            yield from _of_mapping(side, lookup, _SIDED[key])
    elif "matching" in content and lookup.instance.names.find("matching") is None:
        # What `certify find --json` prints.
        if content.get("status", "found") != "found":
            raise InputError(f"holds no matching: its status is {quote(content['status'])}")
        yield from stated_pairs(content["matching"], lookup)
    else:
        yield from _of_mapping(content, lookup, None)


def _of_mapping(
    mapping: Mapping[Any, Any], lookup: AgentLookup, turned: bool | None
) -> Iterator[Stated]:
    """`turned` says whether the keys are the second side, where the container tells."""
    for key, value in mapping.items():
        owner, line = _name(key, lookup), _line(key)
        holds_several = is_list(value) or isinstance(value, set | frozenset)
        if holds_several and lookup.instance.names.find(value) is None:
            # A hospital with its residents.
            members = [_name(member, lookup) for member in sorted(value, key=repr)]
            if turned is None:
                yield from lookup.group(owner, members, line)
            else:
                pairs = ((owner, member)[:: -1 if turned else 1] for member in members or [None])
                yield from (Stated(first, second, line) for first, second in pairs)
        elif turned:
            yield Stated(_name(value, lookup), owner, line)
        else:
            yield Stated(owner, _name(value, lookup), line)


def _name(value: Any, lookup: AgentLookup) -> object:
    if type(value) is str or type(value) is int or value is None:
        return value
    if isinstance(value, bool):
        known = any(name is value for name in lookup.instance.names.values)
        return value if known else str(value)
    if lookup.instance.names.find(value) is not None:
        return value
    if any(kind.__name__ == "BasePlayer" for kind in type(value).__mro__):
        return _name(value.name, lookup)
    if isinstance(value, np.generic):
        return _name(value.item(), lookup)
    if is_missing(value):
        return None
    return tidy(str(value)) if isinstance(value, float) else value


def _line(*values: object) -> int | None:
    return next((line for value in values if (line := getattr(value, "line", None))), None)
