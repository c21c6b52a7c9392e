"""An allocation in a few plain sentences, which the terminal, the workbook and the report share."""

from __future__ import annotations

from certify.errors import counted, listing, printable
from certify.explain.allocation.outcome import Outcome
from certify.explain.allocation.roster import Roster

MOST_CHOICES = 10


def summary(outcome: Outcome) -> list[str]:
    """The headline first. Its length does not grow with the market."""
    roster, labels = outcome.roster, outcome.result.instance.names.labels
    tally = {label: f"{count:,}" for label, count in roster.tally(MOST_CHOICES).items() if count}
    left, right = (max(map(len, texts), default=0) for texts in (tally, tally.values()))
    table = [f"  {label:<{left}}  {count:>{right}}" for label, count in tally.items()]
    if roster.unplaced:
        names = [printable(labels[person]) for person in roster.unplaced[:5]]
        table[-1] += f"  ({listing(names, len(roster.unplaced))})"
    return [f"{headline(roster)}.", *table, *guarantee(outcome), *provenance(outcome)]


def headline(roster: Roster) -> str:
    people, placed = len(roster.people), roster.placed
    if placed == people > 1:
        return f"All {people:,} people have a {roster.noun}"
    verb = "has" if placed == 1 else "have"
    return f"{placed:,} of {counted(people, 'person', 'people')} {verb} a {roster.noun}"


def guarantee(outcome: Outcome) -> tuple[str, str]:
    """What is proved, and how far that is the best possible."""
    result, allocation = outcome.result, outcome.allocation
    if result.popular:
        proved = "This allocation is popular: no other would win a vote against it."
        if allocation is None:
            return proved, "That is proved for every allocation that keeps to the same lists."
        if allocation.largest:
            more = "fills more seats" if outcome.roster.has_places else "makes more pairs"
            return proved, f"No popular allocation {more}."
        return proved, "A popular allocation that places more people is not ruled out."
    low, high = result.margin_bounds or (result.report.rival_lead or 0, None)
    if high is None:
        lead = f"another would win a vote against it by {low:,}"
    else:
        margin = f"{low:,}" if low == high else f"between {low:,} and {high:,}"
        lead = f"its strongest rival would win a vote by a margin of {margin}"
    proved = f"This allocation is not popular: {lead}."
    if allocation is None:
        return proved, "The rival is a real allocation, and each of its votes was counted."
    if allocation.optimal:
        return proved, "No allocation is popular here, and a smaller margin is ruled out."
    if allocation.margin_floor:
        floor = f", down to {allocation.margin_floor:,}" * (allocation.margin_floor > 1)
        return (
            proved,
            f"No allocation is popular here, but a smaller margin is not ruled out{floor}.",
        )
    return proved, "A smaller margin is not ruled out, nor is a popular allocation."


def voting(roster: Roster) -> str:
    """How the vote between two allocations is held."""
    rule = (
        f"In a vote between two allocations, each person votes for the one that gives them the "
        f"better {roster.noun}, and abstains if both are as good."
    )
    if roster.has_places and not roster.instance.one_sided:
        rule += " The places vote too, once for each seat that changes hands."
    elif roster.instance.has_several_seats:
        rule += " Someone with several places has a vote for each that changes."
    return rule


def provenance(outcome: Outcome) -> list[str]:
    """What luck and the clock had to do with it."""
    if outcome.allocation is None:
        return []
    lottery = f"A lottery with seed {outcome.allocation.seed} decided between equal claims."
    if outcome.allocation.cut_short:
        return [lottery, "The search was stopped before its end, so another run may differ."]
    return [f"{lottery} The same lists and seed give the same result."]


def advice(outcome: Outcome) -> list[str]:
    """For someone at the command line, the flags that could improve the allocation."""
    roster, instance, allocation = outcome.roster, outcome.result.instance, outcome.allocation
    lines = []
    if allocation and allocation.cut_short:
        lines.append("A longer --time-limit may find a better one.")
    if roster.unplaced and instance.one_sided:
        if (instance.capacities == 1).all() and roster.seats < len(roster.people):
            lines.append(
                "Every place was taken to have one seat; --capacities FILE gives them more."
            )
        elif roster.free_seats and not roster.unranked_last:
            lines.append(
                f"{counted(roster.free_seats, 'seat is', 'seats are')} free. With --unranked last, "
                "people can also get a place that they did not list."
            )
    return lines
