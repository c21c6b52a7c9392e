"""Writing and reading is the identity, and no bytes cause a crash."""

import contextlib
import itertools
import json
import random
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify import InputError, Instance, Matching, formats
from certify.formats import choose
from certify.formats.matchings.pair_files import matching_of
from certify.formats.options import FORMATS, Reading
from certify.formats.text.source import Source
from tests.command import certify

EXAMPLES = Path(__file__).parents[3] / "examples"
AWKWARD = [
    "a",
    "A",
    "7",
    "7.0",
    "7E+00",
    "0",
    "1",
    "None",
    "-",
    "",
    " a",
    "a b",
    "é",
    "e\u0301",
    "@items",
]
AWKWARD += ["format", "one_sided", "matching", "Name", "r1", "a-b", "```", "\ud800", "sep=", "//"]
AWKWARD += [
    "=1+1",
    "'=1+1",
    "# a",
    "#a",
    "Agent",
    "Partner",
    "Total",
    "07",
    "_x000D_",
    "a, A",
    "\\a",
]
names = st.one_of(
    st.sampled_from(AWKWARD), st.text(",;:()[]{}\"\\#' \n\tab", max_size=3), st.text()
)


@st.composite
def markets(draw):
    agents = draw(st.lists(names, unique=True, max_size=6))
    rng = random.Random(draw(st.integers()))
    voters = agents[: rng.randint(0, len(agents))] if rng.random() < 0.6 else agents
    items = agents[len(voters) :]
    possible = itertools.product(voters, items) if items else itertools.combinations(agents, 2)
    edges = [edge for edge in possible if rng.random() < 0.7]
    lists = {}
    for voter in voters:
        ties = [[] for _ in range(rng.choice([2, 20]))]
        for edge in (edge for edge in edges if voter in edge):
            rng.choice(ties).append(edge[edge[0] == voter])
        lists[voter] = [tie for tie in ties if tie]
    seats = {item: rng.randint(0, 3) for item in items}
    has_quotas = bool(items) and rng.random() < 0.6
    is_one_sided = bool(items) and not (has_quotas and rng.random() < 0.6)
    if items and not is_one_sided:
        lists |= {item: [u for u, v in edges if v == item] for item in items}
    seats |= {voter: rng.choice([0, 1, 1, 2]) for voter in voters if has_quotas}
    pairs, free = [], dict.fromkeys(voters, 1) | seats
    for u, v in rng.sample(edges, len(edges)):
        if free[u] and free[v]:
            free[u], free[v] = free[u] - 1, free[v] - 1
            pairs.append((u, v))
    lower = {v: rng.randint(0, seats[v] - free[v]) for v in seats if has_quotas}
    instance = Instance(lists, one_sided=is_one_sided, capacities=seats, lower_quotas=lower)
    return Matching(instance, pairs)


def content(instance):
    arrays = (instance.indptr, instance.neighbours, instance.ranks, instance.capacities)
    arrays += (instance.lower_quotas,)
    return list(instance.names.labels), instance.voters, [array.tolist() for array in arrays]


@settings(max_examples=300, report_multiple_bugs=False)
@given(matching=markets(), suffix=st.sampled_from([".txt", ".json", ".csv", ".tsv", ".xlsx"]))
def test_writing_and_reading_is_the_identity(tmp_path, matching, suffix):
    lists = tmp_path / ("instance.json" if suffix in (".json", ".csv") else "instance.txt")
    formats.write_instance(matching.instance, lists)
    formats.write_matching(matching, tmp_path / f"matching{suffix}")
    with warnings.catch_warnings(action="error"):
        instance = formats.read_instance(lists)
        assert content(instance) == content(matching.instance)
        assert (
            formats.read_matching(tmp_path / f"matching{suffix}", instance).pairs == matching.pairs
        )


SAMPLES = [path.read_bytes() for path in sorted((EXAMPLES / "formats").iterdir())]
PIECES = [
    *(bytes([c]) for c in b"0123 ,;\t\n\n\n:()[]{}\"'#-@ab\\\r\xe9"),
    b"9" * 30,
    b"1st",
    b"Name",
]
PIECES += [b"Choice 1", b"Q [a]", b"null", b"1e999", b"\xc2\xb2", b"@items", b"sep=", b"Capacity"]


def damaged(rng):
    data = rng.choice(SAMPLES) if rng.random() < 0.6 else b""
    for _ in range(rng.randint(1, 4) if data else rng.randint(0, 25)):
        start = rng.randint(0, len(data))
        data = data[:start] + rng.choice(PIECES) + data[start + rng.choice([0, 0, 0, 1, 3, 30]) :]
    return data


def read_in_every_way(data, rng, folder):
    (folder / "other").write_bytes(rng.choice([data, damaged(rng)]))
    options = [
        {"format": rng.choice(FORMATS)},
        {"one_sided": True},
        {rng.choice(["other_side", "capacities"]): folder / "other"},
        rng.choice([{"by": "columns"}, {"count_from": 0}, {"header_row": 1}, {"columns": "2,3"}]),
        rng.choice([{"groups": "order"}, {"name_column": "2"}, {"drop_unknown": True}]),
        rng.choice([{"matching_from": 0}, {"pair_columns": "1,3"}, {"separator": "comma"}]),
    ]
    reading = Reading(**{k: v for o in options if rng.random() < 0.25 for k, v in o.items()})
    source = Source(rng.choice(["f.txt", "f.txt", "f.csv", "f.json", "f.soi", "f.ri"]), data)
    instance = Instance(rng.choice([{"a": ["b"], "b": ["a"]}, {1: [2], 2: [1], 3: []}]))
    with contextlib.suppress(InputError):
        instance = choose.instance_of(source, reading).instance
    with contextlib.suppress(InputError):
        return matching_of(source, instance, reading)
    return instance


@pytest.mark.filterwarnings("ignore::certify.InputWarning")
def test_damaged_files_end_in_a_result_or_an_input_error(tmp_path):
    rng = random.Random(2)
    kinds = {type(read_in_every_way(damaged(rng), rng, tmp_path)) for _ in range(1500)}
    assert {Instance, Matching} <= kinds


@pytest.mark.filterwarnings("ignore::certify.InputWarning")
@settings(max_examples=300)
@given(data=st.binary(max_size=60), seed=st.integers())
def test_arbitrary_bytes_end_in_a_result_or_an_input_error(tmp_path, data, seed):
    assert isinstance(read_in_every_way(data, random.Random(seed), tmp_path), Instance | Matching)


KEYS = ["format", "version", "verdict", "alpha", "odd_sets", "agents", "y", "rival", "margin", "a"]
values = st.recursive(
    st.sampled_from([None, True, 0, 1, -1, 0.5, 10**200, "1/0", "1/2", "a", "b", "not-popular"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(KEYS), inner),
    max_leaves=8,
)
HEAD = {"format": "popularity-certificate", "version": 1, "verdict": "popular"}
certificates = st.dictionaries(st.sampled_from(KEYS), values, max_size=3).map(
    lambda keys: json.dumps(HEAD | keys).encode()
)


@settings(max_examples=120)
@given(data=st.binary(max_size=60) | certificates)
def test_arbitrary_certificates_are_judged_or_refused(data):
    files = (EXAMPLES / "figure2.txt", EXAMPLES / "figure2.matching.txt")
    outcome = certify("check", *files, "-", stdin=data)
    assert outcome.code in (1, 2), outcome.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n" + "[" * 1_000_000, "nested beyond the limit of 32"),
        ('{"a":\n' + "9" * 1_000_000 + "}", "beyond the limit of 1,000 digits"),
        ('{"a": 1,\n"a": 2}', "'a' is defined twice"),
        ('{"a": 1,\n}', "not valid JSON"),
    ],
    ids=["nesting", "digits", "key", "syntax"],
)
def test_json_limits(saved, text, cause):
    with pytest.raises(InputError, match=cause) as error:
        formats.read_json(saved(text.encode("utf-16")))
    assert error.value.line in (2, 1 if "JSON" in cause else 2)


def test_brackets_in_json_strings_are_not_nesting(saved):
    document = ['\\"' + "[" * 50, {"a": 1.5}]
    assert formats.read_json(saved(json.dumps(document))) == document
