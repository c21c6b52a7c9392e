"""An answer of `find` in plain words and in the agents' names."""

from __future__ import annotations

import numpy as np

from certify.certificates.nonexistence import NO_FEASIBLE, NoneCertificate
from certify.certificates.popularity import DOMINANT
from certify.errors import counted, listing
from certify.finding.result import Finding
from certify.model.matching import Matching

_MOST_PAIRS_SHOWN = 60
_KINDS = {"stable": "a stable matching, which is popular", "largest": "a largest popular matching"}
_ANY_WILL_DO = ("any", "largest", "least-unpopular")
_ALLOCATE = "`certify allocate` always gives a matching: the one closest to popular that it finds."


def narrate(finding: Finding) -> list[str]:
    """The answer on the first line, then the matchings, then what it all rests on."""
    matchings = [result.matching for result in finding.results]
    if finding.status == "unknown":
        return [f"Unknown: {finding.reasons[0]}.", *[_ALLOCATE] * (finding.goal in _ANY_WILL_DO)]
    hints = []
    if isinstance(proof := finding.certificate, NoneCertificate) and proof.verdict == NO_FEASIBLE:
        lines = ["None: no matching meets the lower quotas."]
        hints = ["Lower one of these quotas, or let more agents list them."]
    elif finding.status == "none" and finding.goal == "stable":
        lines = ["None: no matching is stable. There may still be a popular one."]
    elif finding.status == "none":
        lines = ["None: no matching is popular."]
        for matching in matchings:
            lines += [f"The smallest margin is {finding.margin}, as here:", *_described(matching)]
        hints = [_ALLOCATE] * (not matchings)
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
    if finding.results and finding.results[0].claim == DOMINANT:
        proofs, subject = "proofs", "of popularity and of dominance "
    return [*lines, *finding.reasons, f"The {proofs} {subject}passed the exact checker.", *hints]


def why_empty(finding: Finding) -> str | None:
    """A warning if the matching has no pairs, which is seldom what was meant."""
    if finding.matching is None or len(finding.matching):
        return None
    instance = finding.matching.instance
    cause = "no list names anything that has a seat; check the capacities"
    if not instance.edge_count and instance.one_sided:
        cause = "every list is empty"
    elif not instance.edge_count:
        cause = "no two agents list each other; if the listed items do not vote, use --one-sided"
    return f"warning: the matching has no pairs, because {cause}"


def _described(matching: Matching) -> list[str]:
    lines = [f"  {counted(len(matching), 'pair')}:  {_pairs(matching, _MOST_PAIRS_SHOWN)}"]
    singles = np.flatnonzero(matching.loads[: matching.instance.voters] == 0)
    if len(singles):
        shown = [matching.instance.names.spoken(agent) for agent in singles[:8].tolist()]
        lines.append(f"  single:  {listing(shown, len(singles))}")
    return lines


def _pairs(matching: Matching, most: int) -> str:
    pairs, name = matching.index_pairs, matching.instance.names.spoken
    shown = [f"{name(u)}-{name(v)}" for u, v in pairs[:most].tolist()]
    return listing(shown, len(pairs), most) or "none"
