"""Finders to test: two solvers of the `matching` package, and one of our own with a planted fault.

F=examples/against/finder.py
certify crosscheck --finder $F:hospital_resident --families hospitals --goal stable
certify crosscheck --finder $F:stable_roommates --goal stable
certify crosscheck --finder $F:two_levels --families hospitals --goal largest
certify crosscheck --finder $F:forgets_levels --families hospitals --goal largest
"""


def hospital_resident(lists, capacities=None):
    """The package refuses empty lists and hospitals without seats, so those are left out."""
    from matching.games import HospitalResident

    seats = {h: count for h, count in (capacities or {}).items() if count and lists[h]}
    wishes = {r: [h for h in lists[r] if h in seats] for r in lists if r not in seats}
    game = HospitalResident.create_from_dictionaries(
        {r: wishes[r] for r in wishes if wishes[r]}, {h: lists[h] for h in seats}, seats
    )
    return [(r.name, h.name) for h, residents in game.solve().items() for r in residents]


def stable_roommates(lists):
    """The package needs complete lists, so each agent gets a stand-in for staying single.

    A stand-in wants its own agent most. Those that are left over pair up among themselves.
    """
    from matching.games import StableRoommates

    alone = {u: f"{u} alone" for u in lists}
    everyone = [*alone.values(), *lists]
    heads = {u: [*lists[u], alone[u]] for u in lists} | {alone[u]: [u] for u in lists}
    complete = {
        u: [*head, *(v for v in everyone if v not in (u, *head))] for u, head in heads.items()
    }
    mates = StableRoommates.create_from_dictionary(complete).solve()
    if None in mates.values():
        return None
    return [(u.name, v.name) for u, v in mates.items() if u.name in lists and v.name in lists]


def two_levels(lists, capacities=None, promoted_first=True):
    """A largest popular matching. A resident whom all reject tries again, now above the others."""
    seats = capacities or {}
    offers = {
        r: [(level, h) for level in (0, 1) for h in lists[r]] for r in lists if r not in seats
    }
    held, waiting = {h: [] for h in seats}, list(offers)
    while waiting:
        resident = waiting.pop()
        if offers[resident]:
            level, h = offers[resident].pop(0)
            held[h].append((-level if promoted_first else 0, lists[h].index(resident), resident))
            held[h].sort()
            if len(held[h]) > seats[h]:
                waiting.append(held[h].pop()[-1])
    return [(resident, h) for h in held for *_, resident in held[h]]


def forgets_levels(lists, capacities=None):
    """The hospitals ignore that a resident is trying again."""
    return two_levels(lists, capacities, promoted_first=False)
