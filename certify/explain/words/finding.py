"""An answer of `find` in plain words and in the agents' names."""

from __future__ import annotations

from certify.errors import counted, listing
from certify.finding.result import Finding
from certify.model.matching import SINGLE, Matching

_MOST_PAIRS_SHOWN = 60
_KINDS = {"stable": "a stable matching, which is popular", "largest": "a largest popular matching"}


def narrate(finding: Finding) -> list[str]:
    """The answer on the first line, then the matchings, then what it all rests on."""
    matchings = [result.matching for result in finding.results]
    if finding.status == "unknown":
        return [f"Unknown: {finding.reasons[0]}."]
    if finding.status == "none" and finding.goal == "stable":
        lines = ["None: no matching is stable. There may still be a popular one."]
    elif finding.status == "none":
        lines = ["None: no matching is popular."]
        for matching in matchings:
            lines += [f"The smallest margin is {finding.margin}, as here:", *_described(matching)]
    elif finding.goal == "all":
        lines = [f"Found: exactly {counted(len(matchings), 'popular matching')}."]
        lines += [
            f"  {_pairs(result.matching, len(result.matching))}{'  (stable)' * result.stable}"
            for result in finding.results
        ]
    else:
        lines = [f"Found: {_KINDS.get(finding.goal, 'a popular matching')}."]
        lines += _described(matchings[0])
    proofs = "proof" if len(matchings) + (finding.status == "none") == 1 else "proofs"
    subject = "of popularity " * (finding.status == "found")
    return [*lines, *finding.reasons, f"The {proofs} {subject}passed the exact checker."]


def _described(matching: Matching) -> list[str]:
    lines = [f"  {counted(len(matching), 'pair')}:  {_pairs(matching, _MOST_PAIRS_SHOWN)}"]
    (singles,) = (matching.mates[: matching.instance.voters] == SINGLE).nonzero()
    if len(singles):
        shown = [matching.instance.names.spoken(agent) for agent in singles[:8].tolist()]
        lines.append(f"  single:  {listing(shown, len(singles))}")
    return lines


def _pairs(matching: Matching, most: int) -> str:
    pairs, name = matching.index_pairs, matching.instance.names.spoken
    shown = [f"{name(u)}-{name(v)}" for u, v in pairs[:most].tolist()]
    return listing(shown, len(pairs), most) or "none"
