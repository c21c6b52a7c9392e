"""`viprchk` takes the model on trust, so the model is tested here against the votes."""

import re
from dataclasses import replace
from fractions import Fraction

import pytest

import certify
from certify.certificates.popularity import Dual
from certify.checker import check_certificate
from certify.export import export
from certify.export.vipr import vipr_text
from tests import brute_force
from tests.certify.explain.cases import CASES, at_random, case
from tests.certify.export.tools import exported, run


def viprchk(text, folder):
    (folder / "proof.vipr").write_text(text, "ascii")
    outcome = run("viprchk", "proof.vipr", folder=folder)
    return outcome.returncode, outcome.stdout + outcome.stderr


def vector(tokens):
    count, *rest = tokens
    assert len(rest) == 2 * int(count)
    return {int(index): Fraction(value) for index, value in zip(rest[::2], rest[1::2], strict=True)}


def model_of(text):
    """Variables as pairs of agents, the objective, and the rows as (sense, right side, vector)."""
    lines = [line.split() for line in text.splitlines() if not line.startswith("%")]
    variables = [tuple(map(int, name.split("_")[1:])) for name in lines[2]]
    assert lines[4] == [str(index) for index in range(len(variables))], "all must be integer"
    assert lines[5] == ["OBJ", "max"]
    rows = [(row[1], int(row[2]), vector(row[3:])) for row in lines[8 : 8 + int(lines[7][1])]]
    return variables, vector(lines[6]), rows


@pytest.mark.parametrize("name", ["figure1", "figure3", "ties-unpopular", "one-sided"])
def test_the_model_is_all_matchings_weighted_by_their_lead(name):
    instance, text = case(name).instance, exported(name, "vipr", margin=True)
    variables, objective, rows = model_of(text)
    seats, lists, index = instance.capacities.tolist(), instance.to_dict(), instance.names.index
    assert rows == [("G", 0, {i: 1}) for i in range(len(variables))] + [
        ("E", seats[v], {i: 1 for i, ends in enumerate(variables) if v in ends})
        for v in range(len(instance))
    ]
    items = {instance.names[v]: seats[v] for v in range(instance.voters, len(instance))}
    for rival in brute_force.all_matchings(lists, items or None):
        edges = [tuple(sorted(map(index, ends))) for ends in rival]
        loops = [(v, v) for v in range(len(seats)) if not any(v in ends for ends in edges)]
        weight = sum(objective.get(variables.index(ends), 0) for ends in edges + loops)
        assert weight == brute_force.lead(lists, rival, case(name).pairs)
    margin = brute_force.margin(lists, case(name).pairs, items or None)
    assert f"\nRTP range {margin} {margin}\n" in text
    assert set(re.findall(r"\{ (\w+)", text)) <= {"lin", "rnd"}


@pytest.mark.parametrize("name", CASES)
def test_viprchk_confirms_the_margin(name, tmp_path):
    margin = certify.verify(case(name).instance, case(name), "matching").margin
    code, output = viprchk(exported(name, "vipr", margin=True), tmp_path)
    assert code == 0
    assert f"Successfully verified optimal value range [{margin}, {margin}]" in output


@pytest.mark.parametrize("kind", [{}, {"ties": 0.3}, {"one_sided": True}])
def test_viprchk_confirms_random_margins(kind, tmp_path):
    for seed in range(15):
        matching = at_random(seed, 6 + seed, **kind)
        code, output = viprchk(export(matching.instance, matching, "vipr", margin=True), tmp_path)
        assert (code, "verified optimal value range" in output) == (0, True)


@pytest.mark.parametrize("lists", [{"a": []}, {"a": [], "b": [], "c": []}])
def test_an_instance_without_edges_still_has_an_objective(lists, tmp_path):
    text = export(lists, [], "vipr")
    assert "\nOBJ max\n0\n" not in text
    code, output = viprchk(text, tmp_path)
    assert (code, "range [0, 0]" in output) == (0, True)


def test_a_rival_alone_proves_unpopularity(tmp_path):
    text = exported("figure1", "vipr")
    assert "\nRTP range 2 inf\n" in text
    code, output = viprchk(text, tmp_path)
    assert (code, "Successfully verified" in output) == (0, True)


def test_an_objective_with_a_fraction_is_rounded_down(tmp_path):
    result = certify.verify(case("figure2").instance, case("figure2"))
    dual = Dual.from_numbers([-1, -1, 1, Fraction(-1, 3)], [([0, 1, 2], 2), ([3], 1)])
    certificate = replace(result.certificate, dual=dual, structured=False)
    report = check_certificate(result.matching, certificate)
    assert (report.valid, report.objective) == (True, Fraction(2, 3))
    code, output = viprchk(
        vipr_text(replace(result, certificate=certificate, report=report)), tmp_path
    )
    assert (code, "range [0, 0]" in output) == (0, True)


@pytest.mark.parametrize(
    ("name", "honest", "tampered", "reason"),
    [
        ("figure2", "  12 2 }", "  12 1 }", "Failed to derive constraint bound"),
        ("figure2", "{ rnd", "{ lin", "Failed to derive constraint odd_0"),
        ("figure2", "\n6  1 2", "\n6  1 4", "Failed to derive constraint bound"),
        ("figure1", "RTP range 2", "RTP range 3", "Best objective values"),
    ],
)
def test_viprchk_rejects_a_tampered_proof(name, honest, tampered, reason, tmp_path):
    text = exported(name, "vipr")
    assert text.count(honest) == 1
    code, output = viprchk(text.replace(honest, tampered), tmp_path)
    assert code != 0
    assert reason in output
