"""Matchings that between them reach every part of the page and of the exports."""

import random
from functools import cache
from pathlib import Path

import certify
from certify.explain import page
from certify.generate import generate

ROOT = Path(__file__).parents[3]
AWKWARD_NAMES = [
    "</script><b>x",
    "Maximiliana Wolfeschlegelsteinhausen",
    "W" * 40,
    "Student number 0001",
    "Student nimber 0001",
    "李小龙 and ﷽",
    "__proto__",
    'Zoë\n%\\N"&lt;$}{',
]
PROJECTS = {
    "Ann": ["Oak", "Elm"],
    "Bob": [["Oak", "Ash"], "Elm"],
    "Cy": ["Oak", "Ash", "Yew"],
    "Di": ["Oak", "Elm"],
    "Eve": ["Ash", "Oak"],
}


def example(name):
    instance = certify.read_instance(ROOT / "examples" / f"{name}.txt")
    return certify.read_matching(ROOT / "examples" / f"{name}.matching.txt", instance)


def matching_of(lists, pairs, **options):
    return certify.Matching(certify.Instance(lists, **options), pairs)


def renamed(matching, names):
    new = dict(zip(matching.instance.names.values, names, strict=False))
    lists = {new[v]: [new[w] for w in row] for v, row in matching.instance.to_dict().items()}
    return matching_of(lists, [(new[u], new[v]) for u, v in matching])


def projects(*pairs):
    return matching_of(PROJECTS, pairs, one_sided=True, capacities={"Oak": 2, "Yew": 0})


def at_random(seed, agents, degree=3, ties=0.0, one_sided=False):
    """Any lists and any matching, with singles and with agents that nobody lists."""
    rng = random.Random(seed)
    voters = agents * 2 // 3 if one_sided else agents
    seats = {v: rng.randint(0, 3) if v >= voters else 1 for v in range(agents)}
    edges = [
        (u, v)
        for u in range(voters)
        for v in range(voters if one_sided else u + 1, agents)
        if rng.random() < degree / agents
    ]
    rng.shuffle(edges)
    lists = {v: [] for v in range(voters)}
    for owner, entry in [*edges, *((v, u) for u, v in edges if not one_sided)]:
        row = lists[owner]
        if row and rng.random() < ties:
            rng.choice(row).append(entry)
        else:
            row.insert(rng.randint(0, len(row)), [entry])
    capacities = {v: seats[v] for _, v in edges} if one_sided else None
    pairs = []
    for u, v in edges:
        if seats[u] and seats[v] and rng.random() < 0.9:
            seats[u], seats[v] = seats[u] - 1, seats[v] - 1
            pairs.append((u, v))
    return matching_of(lists, pairs, one_sided=one_sided, capacities=capacities)


def with_quotas(seed, agents, degree=3, ties=0.0, popular=False):
    """Two sides with up to three seats each. Some agents have their load as a lower quota."""
    rng = random.Random(seed)
    cut = agents * 2 // 3
    edges = [(u, v) for u in range(cut) for v in range(cut, agents)]
    edges = rng.sample(edges, min(len(edges), degree * cut))
    lists = {v: [] for v in range(agents)}
    for owner, entry in rng.sample([*edges, *((v, u) for u, v in edges)], 2 * len(edges)):
        if lists[owner] and rng.random() < ties:
            lists[owner][-1].append(entry)
        else:
            lists[owner].append([entry])
    seats = {v: rng.choice([1, 1, 1, 2] if v < cut else [0, 2, 2, 3]) for v in lists} | {cut: 2}
    free, pairs = dict(seats), []
    for u, v in edges:
        if free[u] and free[v] and rng.random() < 0.8:
            free[u], free[v] = free[u] - 1, free[v] - 1
            pairs.append((u, v))
    fewest = {v: seats[v] - free[v] for v in lists if rng.random() < 0.2}
    matching = matching_of(lists, pairs, capacities=seats, lower_quotas=fewest)
    for _ in range(50 * popular):
        rival = certify.verify(matching.instance, matching).rival
        matching = matching if rival is None else certify.Matching(matching.instance, rival)
    return matching


def hospitals(*pairs, names="rsgh", **options):
    r, s, g, h = names
    lists = {r: [g, h], s: [g, h], g: [r, s], h: [r, s]}
    pairs = [(names["rsgh".index(u)], names["rsgh".index(v)]) for u, v in pairs]
    return matching_of(lists, pairs, capacities={h: 2}, **options)


# Their pages have labels or cases in place of the linear programs.
QUOTA_CASES = {
    "hospitals": lambda: hospitals("rh", "sg"),
    "hospital-names": lambda: hospitals("rh", "sg", names=AWKWARD_NAMES[2:6]),
    "hospitals-unpopular": lambda: hospitals("sh", lower_quotas={"h": 1}),
    "many-to-many": lambda: with_quotas(1, 12, ties=0.2),
    "quotas-200": lambda: with_quotas(2, 200),
    "items-with-quotas": lambda: matching_of(
        {"a": ["x", "y"], "b": ["x", "y"]},
        [("a", "x"), ("b", "y")],
        one_sided=True,
        capacities={"x": 2},
        lower_quotas={"y": 1},
    ),
}
CASES = {
    "figure1": lambda: example("figure1"),
    "figure2": lambda: example("figure2"),
    "figure3": lambda: example("figure3"),
    "names": lambda: renamed(example("figure1"), AWKWARD_NAMES),
    "names-popular": lambda: renamed(example("figure3"), AWKWARD_NAMES),
    "complete-12": lambda: generate("complete", 12)[1],
    "nested-12": lambda: generate("nested", 12, 3)[1],
    "sparse-30": lambda: generate("planted", 30, 4, seed=1)[1],
    "dense-30": lambda: generate("random", 30)[1],
    "popular-1000": lambda: generate("planted", 1000, 6)[1],
    "unpopular-1000": lambda: generate("unpopular-far", 1000, 6)[1],
    "ties": lambda: generate("planted", 16, 4, seed=2, ties=0.2)[1],
    "ties-unpopular": lambda: at_random(3, 9, ties=0.4),
    "one-sided": lambda: projects(("Ann", "Oak"), ("Bob", "Elm"), ("Cy", "Oak"), ("Eve", "Ash")),
    "one-sided-popular": lambda: matching_of(
        {"a": ["x", "y"], "b": ["x", "y"], "c": ["x", "y"]},
        [("a", "x"), ("b", "x"), ("c", "y")],
        one_sided=True,
        capacities={"x": 2, "y": 5},
    ),
    "margin-needs-a-set": lambda: example("lesson/exercise4"),
    "no-edge": lambda: matching_of({"a": []}, []),
}


@cache
def case(name):
    return (CASES | QUOTA_CASES)[name]()


@cache
def page_of(name):
    return page(case(name).instance, case(name), title=name)
