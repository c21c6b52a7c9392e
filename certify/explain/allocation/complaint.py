"""The answer to one complaint, in plain words."""

from __future__ import annotations

from certify.errors import counted, listing, printable
from certify.explain.allocation.roster import UNRANKED, Roster, choice_name
from certify.finding.why import Complaint, Move, Rival
from certify.model.matching import SINGLE

_MOST_WISHES, _MOST_HOLDERS, _MOST_MOVES = 5, 12, 30
_VOTES = {1: "for", 0: "abstains", -1: "against"}


def narrate(complaint: Complaint, unranked_last: bool = False) -> list[str]:
    """What the person has, who has what it wants, the moves that would change that, the vote."""
    narrator = _Narrator(complaint, Roster(complaint.result.matching, unranked_last))
    return narrator.lines()


class _Narrator:
    def __init__(self, complaint: Complaint, roster: Roster) -> None:
        self.complaint, self.roster, self.instance = complaint, roster, roster.instance
        self.person, self.who = complaint.person, self._name(complaint.person)

    def lines(self) -> list[str]:
        complaint, wishes = self.complaint, self.complaint.wishes
        lines = [self._situation()] + ([] if complaint.named else self._refusals())
        if complaint.status == "content":
            return [*lines, self._contentment()]
        if complaint.status == "unlisted":
            return [*lines, self._refusal(wishes[0])]
        shown = wishes[:_MOST_WISHES]
        if complaint.granted is not None and complaint.granted not in shown:
            shown[-1] = complaint.granted
        for wish in shown:
            lines += ["", *self._holders(wish)]
        if hidden := len(wishes) - len(shown):
            lines += ["", f"Not shown: {counted(hidden, 'more choice')}. Name one as the wish."]
        if complaint.chain is None or complaint.best is None:
            wanted = self._name(wishes[0]) if len(wishes) == 1 else "any of these"
            return [
                *lines,
                "",
                f"{self.who} cannot get {wanted} within the seats and minimums.",
            ]
        return [
            *lines,
            "",
            *self._chain(complaint.chain),
            "",
            *self._vote(complaint.chain, complaint.best),
        ]

    def _situation(self) -> str:
        own = self.complaint.holders(self.person)
        if not own:
            nothing = "nobody" if self.roster.is_place[self.person] else self._nothing(self.person)
            return f"{self.who} has {nothing}."
        held = [self._ranked(self.person, other) for other in own[:_MOST_HOLDERS]]
        return f"{self.who} has {listing(held, len(own), _MOST_HOLDERS)}."

    def _refusals(self) -> list[str]:
        """Higher choices that are out of reach, since they did not list the person."""
        own = self.complaint.holders(self.person)
        held = (self.roster.choice_of(self.person, other) or 0 for other in own)
        worst = max(held, default=len(self.instance))
        names = [
            f"{self._name(other)} ({choice_name(choice)})"
            for other, choice in self.roster.refusals.get(self.person, {}).items()
            if choice < worst
        ]
        return [f"{listing(names)} did not list {self.who}."] * bool(names)

    def _contentment(self) -> str:
        if self.complaint.named:
            return "That is the wish, so nothing needs to change."
        if self.complaint.holders(self.person):
            return "No possible choice is higher on their list, so nothing needs to change."
        if self.instance.one_sided:
            return "They listed nothing, and nobody is put in a place that they did not list."
        return "Nobody is on their list who lists them too, so no allocation can change that."

    def _refusal(self, wish: int) -> str:
        lister, listed, refusals = self.person, wish, self.roster.refusals
        if listed in refusals.get(lister, ()):
            lister, listed = listed, lister
        fact = f"{self._name(lister)} did not list {self._name(listed)}"
        if self.instance.one_sided:
            return f"{fact}, and nobody is put in a place that they did not list."
        if lister not in refusals.get(listed, ()):
            fact = f"{self.who} and {self._name(wish)} do not list each other"
        return f"{fact}, so no allocation puts them together."

    def _holders(self, wish: int) -> list[str]:
        holders, seats = self.complaint.holders(wish), int(self.instance.capacities[wish])
        votes, wanted = wish < self.instance.voters, self._ranked(self.person, wish)
        if not self.roster.is_place[wish] and seats == 1:
            state = "is with:" if holders else f"has {self._nothing(wish)}."
        elif not holders:
            state = f"has {counted(seats, 'seat')}{', and nobody in them' * (seats > 1)}"
            state += ", which is free." if seats == 1 else "."
        else:
            free = f"{seats - len(holders):,} of them free" if seats > len(holders) else "all taken"
            state = f"has {counted(seats, 'seat')}, {free if seats > 1 else 'taken'}:"
        # Those with the weakest claim are the ones that a complaint is about.
        holders.sort(key=lambda holder: self.roster.choice_of(holder, wish) or len(self.instance))
        rows, it = [], "it" if self.roster.is_place[wish] else "them"
        for holder in holders[-_MOST_HOLDERS:]:
            rows.append([self._name(holder), self._ranking(holder, wish, it)])
            if votes:
                rows[-1].append(f"{self._name(wish)} {self._ranking(wish, holder, 'them')}")
        lines = [f"{wanted} {state}", *_columns(rows)]
        if hidden := len(holders) - len(rows):
            lines.append(f"  and {hidden:,} more, who ranked {it} no lower")
        if votes:
            lines.append(f"  {self._name(wish)} {self._ranking(wish, self.person, self.who)}.")
        return lines

    def _chain(self, chain: Rival) -> list[str]:
        complaint, wish = self.complaint, self._name(chain.moves[0].new)
        is_cheapest = complaint.optimal and len(chain.moves) == len((complaint.best or chain).moves)
        way = "The cheapest way" if is_cheapest else "A way"
        lines = [f"{way} for {self.who} to get {wish}, and how each would vote on it:"]
        lines += _columns([self._move(move) for move in chain.moves[:_MOST_MOVES]])
        if hidden := chain.moves[_MOST_MOVES:]:
            lines.append(f"  and {counted(len(hidden), 'more move')}, which --json lists")
        return lines

    def _move(self, move: Move) -> list[str]:
        agent, *partners, vote = move
        old, new = (
            self._nothing(agent) if v == SINGLE else self._ranked(agent, v) for v in partners
        )
        return [_VOTES[vote], f"{self._name(agent)}: {old} -> {new}"]

    def _vote(self, chain: Rival, best: Rival) -> list[str]:
        complaint, result = self.complaint, self.complaint.result
        lines = [f"The vote on this change: {_count(chain)}. Nobody else is affected."]
        wish = "this wish" if len(complaint.wishes) == 1 else "any of these wishes"
        if further := len(best.moves) - len(chain.moves):
            lines.append(
                f"The allocation is not popular, so a rival can also win votes elsewhere. With "
                f"{counted(further, 'unrelated move')}, the vote is {_count(best)}."
            )
        if not complaint.optimal:
            return [*lines, "There were too many cases to rule out a way that does better."]
        lines.append(f"No allocation that grants {wish} does better in a vote.")
        if result.popular:
            lines.append("A change needs more votes for than against, so the allocation stands.")
        elif result.margin is not None:
            cost = result.margin - best.lead
            lines.append(
                f"The strongest rival of all leads by {result.margin:,}, so the wish costs it "
                f"{counted(cost, 'vote') if cost else 'nothing'}."
            )
        return lines

    def _ranking(self, agent: int, other: int, called: str) -> str:
        if choice := self.roster.choice_of(agent, other):
            return f"ranked {called} {choice_name(choice).removesuffix(' choice')}"
        return f"did not rank {called}"

    def _ranked(self, agent: int, other: int) -> str:
        return (
            f"{self._name(other)} ({choice_name(self.roster.choice_of(agent, other) or UNRANKED)})"
        )

    def _nothing(self, agent: int) -> str:
        return "an empty seat" if self.roster.is_place[agent] else f"no {self.roster.noun}"

    def _name(self, agent: int) -> str:
        return printable(self.instance.names.labels[agent])


def _count(rival: Rival) -> str:
    end = "a tie" if not rival.lead else "it wins" if rival.lead > 0 else "it loses"
    return f"{rival.votes_for:,} for and {rival.votes_against:,} against, so {end}"


def _columns(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
