"""Instances, proofs, campaigns and tables as the first release wrote them; never regenerated."""

import csv
import io
import json
from pathlib import Path

import pytest

import certify
from certify import standalone_checker
from tests.stored.command import lost, run

pytestmark = pytest.mark.usefixtures("in_copy")

LEE, ZOE = "Lee, Jo", 'Zoë "Z" #1'
# What each stored instance means: its lists, the seats of its items, and its matching.
MARKETS = {
    "roommates": (
        {"a": ["c", "b"], "b": ["c", "a"], "c": ["a", "b", "d"], "d": ["c"]},
        None,
        [("a", "b"), ("c", "d")],
    ),
    "ties": (
        {"a": [["b", "c"], "d"], "b": ["c", "a"], "c": [["a", "b"], "d"], "d": ["a", "c"], "e": []},
        None,
        [("a", "d"), ("b", "c")],
    ),
    "quoted": (
        {LEE: [ZOE, "007"], ZOE: ["(a: b)", LEE], "007": [LEE], "(a: b)": [ZOE]},
        None,
        [(LEE, "007"), (ZOE, "(a: b)")],
    ),
    "one-sided": (
        {"ann": ["lab", "field"], "bob": ["lab"], "cat": [["lab", "field"]], "dan": ["lab"]},
        {"lab": 2, "field": 1, "unlisted": 3},
        [("ann", "lab"), ("bob", "lab"), ("cat", "field")],
    ),
}
CAMPAIGNS = {
    "seeded": "--cases 50 --max-agents 8 --seed 3 --thin 10",
    "exhaustive": "--exhaustive 4 --thin 50",
}


def load(path):
    return json.loads(Path(path).read_text(encoding="utf-8"))


def contents(instance):
    """Everything in an instance, by name and in order."""
    arrays = (instance.indptr, instance.neighbours, instance.ranks, instance.capacities)
    return list(instance.names), instance.one_sided, [array.tolist() for array in arrays]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ending", ["txt", "json"])
@pytest.mark.parametrize("name", MARKETS)
def test_instances_and_matchings_open_whole(name, ending):
    lists, seats, pairs = MARKETS[name]
    meant = certify.Instance(lists, one_sided=seats is not None, capacities=seats)
    instance = certify.read_instance(f"instance-1/{name}.{ending}")
    assert contents(instance) == contents(meant)
    assert instance.to_dict() == lists
    assert certify.read_matching(f"instance-1/{name}.matching.{ending}", instance).pairs == pairs


@pytest.mark.parametrize(
    ("proof", "market", "matching", "popular", "keys"),
    [
        ("roommates", "roommates", "matching", True, {"odd_sets", "fractional_rival"}),
        ("ties", "ties", "matching", True, {"alpha"}),
        ("quoted", "quoted", "matching", True, {"structured"}),
        ("quoted-margin", "quoted", "matching.worse", False, {"margin", "rival", "alpha"}),
        ("one-sided", "one-sided", "matching", True, {"alpha"}),
        ("margin", "roommates", "matching.worse", False, {"margin", "rival", "blocking_structure"}),
        ("ties-margin", "ties", "matching.worse", False, {"margin", "rival", "alpha"}),
        ("one-sided-margin", "one-sided", "matching.worse", False, {"margin", "rival", "alpha"}),
    ],
)
def test_popularity_certificates_open_whole_and_hold(proof, market, matching, popular, keys):
    paths = [f"instance-1/{market}.json", f"instance-1/{market}.{matching}.json"]
    paths.append(f"popularity-1/{proof}.json")
    instance, document = certify.read_instance(paths[0]), load(paths[2])
    assert all(document[key] for key in keys)
    report = certify.check(instance, certify.read_matching(paths[1], instance), document)
    assert (report.valid, report.claims_popular) == (True, popular)
    assert not report.ignored_keys
    assert report.objective is not None
    assert (report.rival_lead or 0) == document.get("margin", 0)
    assert bool(report.fractional_lead) == ("fractional_rival" in document)
    assert standalone_checker.main(paths) == 0
    assert run(f"check {' '.join(paths)}")[0] == 0


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("rivals", "cases"),
        ("rivals-one-sided", "cases"),
        ("rivals-in-one-part", "agents"),
        ("crowd", "crowd"),
        ("partition", "partition"),
    ],
)
def test_nonexistence_certificates_open_whole_and_hold(name, key):
    market, proof = f"nonexistence-1/{name}.txt", f"nonexistence-1/{name}.json"
    instance, document = certify.read_instance(market), load(proof)
    report = certify.check_none(instance, document)
    assert report.valid
    assert not report.ignored_keys
    assert run(f"check {market} --none {proof}")[0] == 0
    # The stored proof is what convinces the checker: a part of it does not.
    part = document[key][1:]
    try:
        convinced = certify.check_none(instance, document | {key: part}).valid
    except certify.InputError:
        convinced = False
    assert not convinced


@pytest.mark.parametrize("name", CAMPAIGNS)
def test_a_half_finished_campaign_ends_like_an_uninterrupted_one(name):
    path, command = f"campaign-1/{name}.json", f"crosscheck {CAMPAIGNS[name]} --workers 1 --json"
    half = load(path)
    assert run(f"crosscheck --report {path}")[0] == 0
    (code, resumed), (_, whole) = run(f"{command} --state {path}"), run(command)
    resumed, whole = json.loads(resumed), json.loads(whole)
    assert (code, resumed["agree"]) == (0, True)
    first, second = resumed.pop("runs")
    assert list(lost(half["runs"], [first])) == []
    assert first["chunks"] + second["chunks"] == whole.pop("runs")[0]["chunks"]
    assert resumed == whole
    assert load(path)["totals"] == whole["totals"]


def rows_of(text, ending):
    if ending == "csv":
        return list(csv.DictReader(io.StringIO(text)))
    return [json.loads(line) for line in text.splitlines()]


@pytest.mark.parametrize("ending", ["csv", "jsonl"])
def test_batch_tables_keep_their_columns_and_values(ending):
    stored = rows_of(Path(f"batch-1/table.{ending}").read_text(encoding="utf-8"), ending)
    code, output = run(f"batch batch-1/claims.{ending} --margin --workers 1 --as {ending}")
    assert code == 2
    assert {row["status"] for row in stored} == {"popular", "not-popular", "bad-input"}
    for old, new in zip(stored, rows_of(output, ending), strict=True):
        if ending == "csv":
            assert list(new)[: len(old)] == list(old)
        # A later release may word a message better, or find another proof.
        for free in old.keys() & {"message", "certificate"}:
            assert bool(old.pop(free)) == bool(new[free])
        assert list(lost(old, new)) == []


def test_the_certificates_in_a_batch_table_hold():
    rows = rows_of(Path("batch-1/table.jsonl").read_text(encoding="utf-8"), "jsonl")
    proved = [row for row in rows if row["certificate"]]
    assert len(proved) == 5
    for row in proved:
        instance = certify.read_instance(row["instance"])
        matching = certify.read_matching(row["matching"], instance)
        report = certify.check(instance, matching, row["certificate"])
        assert (report.valid, report.claims_popular) == (True, row["popular"])
        assert not report.ignored_keys
