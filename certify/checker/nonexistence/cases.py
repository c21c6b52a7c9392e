"""Does every matching lose to one of the rivals?

Splits divide the matchings into cases. In each case, let c(v, p) be the vote of v for the partner p
against the rivals, summed with the case's weights. A matching earns the sum of c over its voters,
and that is at most the objective of any dual with

    pair uv of the case:    alpha(u) + alpha(v) + y of the sets that hold both >= c(u, v) + c(v, u)
    single v of the case:   alpha(v) >= c(v, single)
    weights, y, and the alpha of items >= 0

If the objective is negative, the matching loses to the weighted rivals, and so to one of them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from certify.certificates.nonexistence import BoundStep, RivalsProof, SplitStep
from certify.checker.nonexistence.rules import (
    BrokenRuleError,
    Ranks,
    closed_part,
    partners_in,
    ranks_of,
)
from certify.model.instance import Instance

# For each voter, what it may have, in the order of its list. It stands itself for being single.
Options = dict[int, list[int]]


def check_cases(instance: Instance, proof: RivalsProof) -> None:
    part = CheckedPart(instance, proof)
    open_cases: list[Options] = [{voter: list(ranks) for voter, ranks in part.ranks.items()}]
    for number, step in enumerate(proof.cases or (), 1):
        if not open_cases:
            raise BrokenRuleError("extra-case", f"step {number} comes after the last case")
        options = open_cases.pop()
        try:
            if isinstance(step, SplitStep):
                open_cases += reversed(part.split(options, step))
            else:
                part.check_bound(options, step)
        except BrokenRuleError as broken:
            rule, message = broken.args
            raise BrokenRuleError(rule, f"step {number}: {message}") from None
    if open_cases:
        raise BrokenRuleError("open-case", "the steps end before every case has a bound")


class CheckedPart:
    """Agents that no edge leaves, and rivals among them. All others keep their partners."""

    def __init__(self, instance: Instance, proof: RivalsProof) -> None:
        self.quoted, self.seats = instance.names.quoted, instance.capacities.tolist()
        self.agents = closed_part(instance, proof.agents)
        self.ranks: Ranks = ranks_of(instance, self.agents)
        self.rivals = [
            partners_in(instance, pairs, f"rival {number}")
            for number, pairs in enumerate(proof.rivals, 1)
        ]
        for rival in self.rivals:
            self._require_inside(rival)

    def split(self, options: Options, step: SplitStep) -> list[Options]:
        own = options.get(step.voter, [])
        if step.entry not in own:
            pair = self._pair(step.voter, step.entry)
            raise BrokenRuleError("split", f"{pair} is no option of a voter in this case")
        cut = own.index(step.entry) + 1
        return [options | {step.voter: own[:cut]}, options | {step.voter: own[cut:]}]

    def check_bound(self, options: Options, step: BoundStep) -> None:
        self._check_signs(step)
        alpha = dict.fromkeys(self.agents, 0) | step.alpha
        earned = {voter: self._earned(voter, own, step.weights) for voter, own in options.items()}
        sets_of: dict[int, set[int]] = {agent: set() for agent in self.agents}
        for number, (members, _) in enumerate(step.odd_sets):
            for member in members:
                sets_of[member].add(number)
        for u, own in earned.items():
            for v, votes in own.items():
                cover = alpha[u]
                if v != u:
                    if v in earned and u not in earned[v]:
                        continue
                    votes += earned[v][u] if v in earned else 0
                    cover += alpha[v] + sum(step.odd_sets[z][1] for z in sets_of[u] & sets_of[v])
                if cover < votes:
                    raise BrokenRuleError(
                        "uncovered", f"{self._pair(u, v)} earns {votes}, but the dual gives {cover}"
                    )
        objective = sum(self.seats[agent] * value for agent, value in alpha.items())
        objective += sum(len(members) // 2 * y for members, y in step.odd_sets)
        if objective >= 0:
            raise BrokenRuleError(
                "objective", f"the objective is {objective}, which is not below 0"
            )

    def _earned(self, voter: int, options: list[int], weights: list[int]) -> dict[int, int]:
        ranks = self.ranks[voter]
        weight_at: Counter[int] = Counter()
        for rival, weight in zip(self.rivals, weights, strict=True):
            if weight:
                weight_at[ranks[rival.get(voter, voter)]] += weight
        return {
            option: sum(
                w * ((ranks[option] < r) - (ranks[option] > r)) for r, w in weight_at.items()
            )
            for option in options
        }

    def _check_signs(self, step: BoundStep) -> None:
        self._require_inside(step.alpha)
        if min(step.weights, default=0) < 0:
            raise BrokenRuleError("negative-weight", "a rival has a weight below 0")
        for agent, value in step.alpha.items():
            if value < 0 and agent not in self.ranks:
                raise BrokenRuleError("negative-item", f"{self.quoted(agent)} has alpha below 0")
        for members, y in step.odd_sets:
            if y < 0:
                raise BrokenRuleError("negative-y", f"an odd set has y = {y}, which is below 0")
            if len(members) % 2 == 0 or len(self.ranks.keys() & members) < len(members):
                raise BrokenRuleError(
                    "odd-set", "an odd set must hold an odd number of different voters"
                )

    def _require_inside(self, agents: Iterable[int]) -> None:
        for agent in agents:
            if agent not in self.agents:
                raise BrokenRuleError("outsider", f'{self.quoted(agent)} is not among "agents"')

    def _pair(self, u: int, v: int) -> str:
        return f"{self.quoted(u)} single" if u == v else f"{self.quoted(u)}-{self.quoted(v)}"
