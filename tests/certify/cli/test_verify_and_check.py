import csv
import json

import pytest

from certify.cli.app import COMMANDS
from certify.verification import choice, verdicts
from tests.command import certify


@pytest.fixture
def figure(examples):
    return lambda n: (examples / f"figure{n}.txt", examples / f"figure{n}.matching.txt")


@pytest.fixture
def files(tmp_path):
    def write(*texts):
        paths = [tmp_path / name for name in ("lists.txt", "pairs.txt", "proof.json")]
        for path, text in zip(paths, texts, strict=False):
            path.write_text(text, encoding="utf-8")
        return paths[: len(texts)]

    return write


@pytest.mark.parametrize(("number", "code"), [(1, 1), (2, 0), (3, 0)])
@pytest.mark.parametrize("engine", verdicts.ENGINES)
def test_verify_writes_what_check_accepts(figure, tmp_path, number, code, engine):
    proof = tmp_path / "proof.json"
    run = certify("verify", *figure(number), "--engine", engine, "--certificate", proof, "--json")
    assert (run.code, run.err) == (code, "")
    assert json.loads(run.out)["certificate"] == json.loads(proof.read_text())
    assert certify("check", *figure(number), proof).code == 0
    assert certify("check", *figure(number % 3 + 1), proof).code == 1


def test_the_json_object_has_the_promised_keys(figure):
    printed = json.loads(certify("verify", *figure(2), "--engine", "all", "--json").out)
    assert {key: printed[key] for key in printed.keys() - {"certificate", "read"}} == {
        "popular": True,
        "claim": "popular",
        "holds": True,
        "factor": None,
        "stable": False,
        "fractionally_popular": False,
        "margin": 0,
        "margin_bounds": [0, 0],
        "engines": {"combinatorial": True, "matching": True, "lp": True},
    }


def test_an_unpopular_matching_is_told_in_swaps_and_votes(figure):
    assert certify("verify", *figure(1)).out.splitlines()[:5] == [
        "Not popular: a rival matching wins by 4 votes to 2.",
        "  new pairs:     a-c, d-e",
        "  broken pairs:  a-b, c-d, e-f",
        "  vote for it:   a (b -> c), c (d -> a), d (c -> e), e (f -> d)",
        "  vote against:  b (a -> single), f (e -> single)",
    ]


@pytest.mark.parametrize("family", ["planted", "nested", "unpopular-far"])
def test_output_stays_short_on_large_instances(tmp_path, family):
    certify("generate", family, "-n", 3000, "--degree", 4, "-o", tmp_path / "x.txt")
    run = certify("verify", tmp_path / "x.txt", tmp_path / "x.matching.txt")
    assert run.code in (0, 1)
    assert 100 < len(run.out) < 1200


@pytest.mark.parametrize(
    ("lists", "pairs", "place", "cause"),
    [
        ("a: b\nb: a z\n", "", "lists.txt, line 2", "unknown agent 'z'"),
        ("a: b\nb: a\na: b\n", "", "lists.txt, line 3", "'a'"),
        ("a: b\nb: a a\n", "", "lists.txt, line 2", "'b' lists 'a' twice"),
        ("a: b\nb: a\n", "a z\n", "pairs.txt, line 1", "unknown agent 'z'"),
        ("a: b\nb: a\nc:\n", "\na c\n", "pairs.txt, line 2", "not mutually acceptable"),
        ("a: b c\nb: a\nc: a\n", "a b\na c\n", "pairs.txt, line 2", "'a' is in two pairs"),
    ],
)
def test_bad_input_names_file_line_and_cause(files, lists, pairs, place, cause):
    run = certify("verify", *files(lists, pairs))
    assert (run.code, run.out) == (2, "")
    assert place in run.err
    assert cause in run.err


def test_a_malformed_certificate_is_bad_input_and_a_wrong_one_shows_its_rows(files):
    header = '{"format": "popularity-certificate", "version": 1, "verdict": "popular"'
    run = certify("check", *files("a: b\nb: a\n", "", header + ', "alpha": {"a": 0.5}}'))
    assert run.code == 2
    assert "proof.json: malformed certificate" in run.err
    run = certify("check", *files("a: b\nb: a\n", "", header + ', "stable": true}'))
    assert run.code == 1
    assert "edge 'a'-'b': alpha 0 + alpha 0 + y 0 = 0 is below the weight 2" in run.out
    assert "not checked: 'stable'" in run.err


def test_a_certificate_never_replaces_an_input(files):
    lists, pairs = files("a: b\nb: a\n", "a b\n")
    assert certify("verify", lists, pairs, "--certificate", pairs).code == 2
    assert pairs.read_text() == "a b\n"


def test_names_cannot_steer_the_terminal(files):
    names = "\x1b[2Jx", "[bold]y\nPopular"
    run = certify("verify", *files(json.dumps({names[0]: [names[1]], names[1]: [names[0]]}), "[]"))
    assert r"'\x1b[2Jx'-'[bold]y\nPopular'" in run.out


@pytest.mark.parametrize("failure", [KeyError("x"), MemoryError(), EOFError(), OSError(5, "disk")])
def test_an_unexpected_failure_is_no_answer(monkeypatch, figure, failure):
    def fail(*_):
        raise failure

    monkeypatch.setattr(choice, "ask_combinatorial", fail)
    run = certify("verify", *figure(2))
    assert (run.code, run.out, "Traceback" in run.err) == (3, "", False)


@pytest.mark.parametrize("arguments", [[], ["verify"], ["check", "x"], ["verify", "no", "such"]])
def test_bad_usage_exits_with_2(arguments):
    assert certify(*arguments).code == 2


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command):
    assert command in certify("--help").out
    assert f"certify {command}" in certify(command, "--help").out


def test_all_engines_give_the_public_answers_for_prossers_six_agents(public_data, files):
    with (public_data / "EXPECTED.tsv").open(encoding="utf-8") as table:
        rows = [r for r in csv.DictReader(table, delimiter="\t") if "sr0006" in r["instance"]]
    assert len(rows) >= 5
    for row in rows:
        _, pairs = files("", row["pairs"].replace(" ", "\n").replace("-", " "))
        run = certify("verify", public_data / row["instance"], pairs, "--engine", "all", "--json")
        printed = json.loads(run.out)
        assert len(printed["engines"]) == 3
        assert [printed["stable"], printed["popular"], str(printed["margin"])] == [
            row["stable_checked_here"] == "yes",
            row["popular_checked_here"] == "yes",
            row["margin_checked_here"],
        ]


def test_prossers_200_agents_get_a_certificate_that_check_accepts(public_data, files):
    _, pairs, proof = files("", "".join(f"{v} {v + 1}\n" for v in range(1, 200, 2)), "")
    instance = public_data / "prosser" / "sr0200.txt"
    assert certify("verify", instance, pairs, "--certificate", proof).code == 1
    assert certify("check", instance, pairs, proof).code == 0
