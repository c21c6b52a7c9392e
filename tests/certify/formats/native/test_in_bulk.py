"""A whole file, read in bulk, means what its lines or the usual JSON parser say."""

import json
import random
import warnings

import pytest

from certify import InputError, Instance
from certify.formats.assembly.rows import Rows
from certify.formats.native import documents, json_lists
from certify.formats.native.lists import split_owner
from certify.formats.native.typed_text import TypedText, joined, typed_pairs
from certify.formats.text.source import Source
from certify.formats.text.tokens import ranked_names

pytestmark = pytest.mark.filterwarnings("ignore::certify.InputWarning")

NAMES = ["a", "B", "7", "é", "a_name_of_many_bytes", '"x y"', '"7.0"', '"q\\"\\n"', '""', "@k"]
DIRT = [*' \t,;:#()[]{}"\\|\x0b\x1c', "\xa0", "\u200b", "\u0301", ".0", "# a: (", "\n"]


def soiled(rng, text, dirt):
    for _ in range(rng.choice([0, 0, 1, 1, 2])):
        position = rng.randint(0, len(text))
        text = text[:position] + rng.choice(dirt) + text[position + rng.choice([0, 0, 1]) :]
    return text


def typed_list(rng):
    gap = rng.choice([" ", ", ", ",", "\t", ";"])
    ties = [gap.join(rng.choices(NAMES, k=rng.choice([0, 1, 1, 2, 3]))) for _ in range(3)]
    return gap.join(rng.choice(["%s", "%s", "(%s)", "{%s}"]) % tie for tie in ties)


def dense(ranks):
    return ranks and [sorted(set(ranks)).index(rank) for rank in ranks]


def outcome(read, *arguments):
    try:
        rows = read(*arguments)
    except InputError:
        return None
    return [(owner, entries, dense(ranks), line) for owner, entries, ranks, line, *_ in rows]


def line_by_line(source, phrasing):
    rows = []
    for line, text in source.content():
        if (parts := split_owner(text, line)) is None:
            raise InputError("no colon")
        rows.append((parts[0], *ranked_names(parts[1], line, phrasing), line))
    return rows


def at_once(source, phrasing):
    text = TypedText(source, phrasing)
    if len(text.without_owner):
        raise InputError("no colon")
    return text.rows(text.with_owner, unwrap=False)


@pytest.mark.parametrize("phrasing", [None, joined])
def test_native_text_means_what_each_line_means(phrasing):
    rng, refused = random.Random(1), 0
    for _ in range(700):
        text = "\n".join(f"{rng.choice(NAMES)}: {typed_list(rng)}" for _ in range(3))
        source = Source("i.txt", soiled(rng, text, DIRT).encode())
        expected = outcome(line_by_line, source, phrasing)
        assert outcome(at_once, source, phrasing) == expected, source.text
        refused += expected is None
    assert 100 < refused < 400


def test_pairs_mean_what_each_line_means():
    rng, read = random.Random(2), 0
    labels = [ranked_names(name, 1)[0][0] for name in NAMES]
    for _ in range(500):
        names = Instance({name: [] for name in labels if name or rng.random() < 0.5}).names
        text = soiled(rng, "\n".join(" ".join(rng.sample(NAMES, 2)) for _ in range(2)), DIRT)
        if (typed := typed_pairs(text.encode(), names)) is not None:
            read += 1
            lines = [ranked_names(line, 1)[0] for line in text.split("\n")]
            assert [[names[v] for v in pair] for pair in typed[0]] == list(filter(None, lines))
            assert typed[1].tolist() == [k for k, line in enumerate(lines, 1) if line]
    assert 100 < read < 400


def json_document(rng):
    values = ["a", "b c", "é", 'q"\n', "7", 7, 8, 2.0, -1, "", "lists", "preferences"]

    def entry():
        return rng.choice(values) if rng.random() < 0.7 else rng.sample(values, rng.randint(0, 3))

    def lists():
        owners = rng.sample(values[:5] + values[-3:], 3)
        return {owner: [entry() for _ in range(rng.randint(0, 3))] for owner in owners}

    wrapped = {"version": rng.randint(1, 2), "one_sided": True, "lists": lists()}
    wrapped["capacities"] = rng.choice([{"a": 2, "z": 3}, {"a": 2, "z": 3}, lists()])
    document = rng.choice([lists(), wrapped, {"men": lists(), "women": lists()}])
    return json.dumps(document, indent=rng.choice([None, 1]), ensure_ascii=rng.random() < 0.5)


def test_large_json_means_what_small_json_means(monkeypatch):
    def content(source):
        draft = documents.json_draft(source)
        rows = [*draft.rows, *draft.quotas, *(draft.other.rows if draft.other else ())]
        items = [(name, [], None, None) for name in draft.items or ()]
        return [row._replace(line=row[4:]) for row in rows] + items

    rng, in_bulk = random.Random(3), 0
    monkeypatch.setattr(json_lists, "FEWEST_TOKENS", 2)
    monkeypatch.setattr("certify.formats.text.json_text.EDITABLE_SIZE", 0)
    for _ in range(800):
        text = soiled(rng, json_document(rng), [*'[]{},:"\\ \t\n0a', "null", "\x01"])
        source, outcomes = Source("i.json", text.encode()), []
        for size in (0, 10**9):
            monkeypatch.setattr(documents, "EDITABLE_SIZE", size)
            outcomes.append(outcome(content, source))
        assert outcomes[0] == outcomes[1], text
        in_bulk += isinstance(json_lists.document_with_rows(source), Rows | dict)
    assert in_bulk > 200


def test_an_error_in_a_large_file_has_its_line(instance_of):
    lists = {f"agent {k}": [f"agent {k ^ 1}"] for k in range(10_000)} | {"last": ["nobody else"]}
    with pytest.raises(InputError, match="line 10001: unknown agent 'nobody else'"):
        instance_of(json.dumps(lists).replace("], ", "],\n"), "i.json")


def test_names_that_hold_a_hash_sign_draw_a_warning(instance_of):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        instance_of("a: b # fine / b: a#2")
    assert [str(warning.message)[:11] for warning in caught] == ["line 2: '#'"]
