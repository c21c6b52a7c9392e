import csv
import re
from collections import defaultdict

from certify import find, read_instance
from tests.certify.finding.cases import as_set


def listed(instance):
    return [as_set(result.matching) for result in find(instance, "all").results]


def expected_rows(public_data, claim, checked="yes"):
    with (public_data / "EXPECTED.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if claim in row["claim"] and checked in (None, row["popular_checked_here"]):
                yield row["instance"], as_set(pair.split("-") for pair in row["pairs"].split())


def test_all_gives_exactly_the_published_lists(public_data):
    expected = defaultdict(list)
    for name, pairs in expected_rows(public_data, "one of exactly"):
        expected[name].append(pairs)
    assert len(expected) == 8
    for name, matchings in expected.items():
        found = listed(read_instance(public_data / name))
        assert (len(found), set(found)) == (len(matchings), set(matchings)), name


def test_largest_has_the_published_size(public_data):
    rows = list(expected_rows(public_data, "max-size popular"))
    assert len(rows) == 4
    for name, pairs in rows:
        assert len(find(read_instance(public_data / name), "largest").pairs) == len(pairs), name


def test_all_includes_an_outside_list_of_popular_marriages(public_data):
    def rows(text):
        return [re.findall(r"-?\d+", row) for row in re.findall(r"\{(.*?)\}", text)]

    text = (public_data / "marriage" / "all_popular_8x8.txt").read_text()
    markets = re.split(r"^men:", text, flags=re.MULTILINE)[1:]
    assert len(markets) == 6
    for market in markets:
        men, women, matchings = map(rows, re.split(r"women:|Matchings:", market))
        lists = {f"m{m}": [f"w{w}" for w in row] for m, row in enumerate(men)}
        lists |= {f"w{w}": [f"m{m}" for m in row] for w, row in enumerate(women)}
        published = {
            as_set((f"m{m}", f"w{w}") for m, w in enumerate(row) if w != "-1") for row in matchings
        }
        assert published
        assert published <= set(listed(lists))


def test_the_side_that_proposes_gives_the_published_matching(public_data):
    for claim, side in (("A proposing", "first"), ("B proposing", "second")):
        rows = list(expected_rows(public_data, claim, checked=None))
        assert len(rows) == 2
        for name, pairs in rows:
            found = find(read_instance(public_data / name), "largest", proposing=side)
            assert as_set(found.pairs) == pairs, name
