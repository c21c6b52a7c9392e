"""Small instances for the tests of the core: the paper's, random ones and planted ones."""

from itertools import combinations

from hypothesis import strategies as st

from certify import Instance, Matching
from certify.verification.engines import profile_of


def case(lists, pairs):
    """From "a: c b / b: a" and "ab cd", with one letter to an agent and "(bc)" as a tie."""
    rows = (row.split(":") for row in lists.split("/"))
    return {
        owner.strip(): [list(w[1:-1]) if w[0] == "(" else w for w in choices.split()]
        for owner, choices in rows
    }, [tuple(pair) for pair in pairs.split()]


FIGURE_1 = case(
    "a: c b / b: a c / c: b a d / d: e f c g / e: d f / f: d e h / g: d / h: f", "ab cd ef"
)
FIGURE_2 = case("a: c b / b: c a / c: a b d / d: c", "ab cd")
FIGURE_3 = case("a: c b / b: a c / c: b a d / d: c e f / e: d f / f: d e", "ab cd ef")


def profile(lists, pairs):
    instance = Instance(lists)
    return profile_of(Matching(instance, pairs))


def from_weights(agents, pairs, weights):
    """Agents 0..n-1; `weights` maps (u, v) to -2, 0 or 2. At weight 0 a single or else u wants."""
    partner = {a: b for pair in pairs for a, b in (pair, pair[::-1])}
    better, worse = ({v: [] for v in range(agents)} for _ in range(2))
    for (u, v), weight in weights.items():
        keen, other = (v, u) if v not in partner else (u, v)
        (better if weight >= 0 else worse)[keen].append(other)
        (better if weight > 0 else worse)[other].append(keen)
    held = {v: [partner[v]] if v in partner else [] for v in range(agents)}
    return {v: better[v] + held[v] + worse[v] for v in range(agents)}, list(pairs)


def random_case(rng, most=8, ties=False):
    agents = range(rng.randint(1, most))
    density = rng.randint(2, 9)
    edges = [edge for edge in combinations(agents, 2) if rng.randint(0, 9) < density]
    rng.shuffle(edges)
    pairs = []
    for edge in edges:
        if rng.randint(0, 9) and not any(end in pair for end in edge for pair in pairs):
            pairs.append(edge)
    lists = {}
    for v in agents:
        others = [u + w - v for u, w in edges if v in (u, w)]
        rng.shuffle(others)
        lists[v] = with_ties(rng, others) if ties else others
    return lists, pairs


def with_ties(rng, choices):
    groups = []
    for choice in choices:
        if groups and not rng.randint(0, 2):
            groups[-1].append(choice)
        else:
            groups.append([choice])
    return [group if len(group) > 1 else group[0] for group in groups]


def one_sided_case(rng):
    """Lists, pairs and capacities."""
    capacities = {item: rng.randint(0, 3) for item in "xyz"}
    free, lists, pairs = dict(capacities), {}, []
    for voter in "abcde"[: rng.randint(1, 5)]:
        items = rng.sample("xyz", rng.randint(0, 3))
        lists[voter] = with_ties(rng, items)
        if items and free[item := rng.choice(items)]:
            free[item] -= 1
            pairs.append((voter, item))
    return lists, pairs, capacities


def planted_case(rng, most=10, flips=0):
    """A witness first, then only edges that it covers; `flips` edges then gain a vote."""
    agents = rng.randint(4, most)
    names = rng.sample(range(agents), agents)
    matched = (agents - rng.randint(0, 1)) // 2 * 2
    pairs = [(names[i], names[i + 1]) for i in range(0, matched, 2)]
    alpha, odd_set = dict.fromkeys(names, 0), {v: v for v in names}
    root = None
    for u, v in pairs:
        role = rng.randint(0, 9)
        if role < 5 and root is not None:
            alpha[u] = alpha[v] = -1
            odd_set[u] = odd_set[v] = root
        elif role < 9:
            alpha[u], alpha[v], root = 1, -1, rng.choice([u, v, v])
    weights, density = {}, rng.randint(4, 10)
    for edge in combinations(names, 2):
        u, v = edge if rng.randint(0, 1) else edge[::-1]
        cover = min(2, alpha[u] + alpha[v] + 2 * (odd_set[u] == odd_set[v])) // 2 * 2
        lightest = -2 + 2 * (u in names[matched:]) + 2 * (v in names[matched:])
        if edge not in pairs and cover >= lightest and rng.randint(0, 9) < density:
            weights[u, v] = max(lightest, cover - 2 * (rng.randint(0, 4) == 0))
    for edge in rng.sample(sorted(weights), min(flips, len(weights))):
        weights[edge] = min(2, weights[edge] + 2)
    return from_weights(agents, pairs, weights)


def strict_case(rng, most=10):
    kind = rng.randint(0, 3)
    return random_case(rng, min(most, 8)) if kind == 3 else planted_case(rng, most, flips=kind // 2)


def long_lists_case(rng, longest):
    """Complete lists, or nearly so, with a few singles and partners at any place."""
    agents = range(longest + 1)
    missing = {edge for edge in combinations(agents[1:], 2) if not rng.randint(0, 40)}
    missing = missing if rng.randint(0, 1) else set()
    lists = {
        v: [w for w in agents if w != v and (min(v, w), max(v, w)) not in missing] for v in agents
    }
    for choices in lists.values():
        rng.shuffle(choices)
    return lists, [(v, v + 1) for v in agents[1:-2:2] if (v, v + 1) not in missing]


def drawn(make, **options):
    return st.randoms(use_true_random=True).map(lambda rng: make(rng, **options))
