"""Real files from other projects, where they are at hand."""

import csv

import pytest

import certify
from certify import InputError

pytestmark = pytest.mark.filterwarnings("ignore::certify.InputWarning")

ONE_SIDED = {"one_sided": True}
# Agents and edges, or the reason for refusing; then the options, if any are needed.
OUTCOMES = {
    "algmatch/hr1.txt": [(5, 5)],
    "algmatch/sm1.txt": [(8, 16)],
    "algmatch/smt_guideline.txt": [(8, 16)],
    "algmatch/sr_guideline.txt": [(10, 45)],
    "glasgow/hrt.instance": [(759 + 53, 4154)],
    "glasgow/smti-nocomplete.instance": [(6, 7)],
    "graphmatching/P_mat_level_up.txt": [(13, 30)],
    "graphmatching/hrlq_m6.txt": [(7, 10)],
    "graphmatching/many_many_promotion.txt": [(6, 9)],
    "graphmatching/ties_input.txt": [(12, 14)],
    "mapel/2d_0.ri": [(50, 1225)],
    "mapel/IC_0.ri": [(50, 1225)],
    "marriage/all_popular_8x8.txt": ["has no colon"],
    "marriage/mcvitie_wilson_1970_men.txt": ["--other-side"],
    "preflib/00009-00000002.soc": [(153 + 7, 153 * 7)],
    "preflib/00038-00000001.soi": [(35 + 61, 35 * 5)],
    "preflib/00038-00000001.toc": [(35 + 61, 35 * 61)],
    "preflib/00038-00000004.dat": ["table of capacities"],
    "preflib/00038-00000004.soi": [(34 + 63, 34 * 5)],
    "preflib/old_00039-00000002.toi": [(24 + 52, 1150)],
    "prosser/i-20-25-1.txt": [(20, 44)],
    "prosser/sr0200.txt": [(200, 19900)],
    "prosser/ties_i-20-25-1-50.txt": [(20, 50)],
    "sheets/google_forms_grid.csv": [(8 + 4, 26), ONE_SIDED],
    "sheets/rank_grid.csv": [(15 + 23, 76), {**ONE_SIDED, "format": "scores"}],
    "sheets/students_choices.csv": [(100 + 69, 1377), ONE_SIDED],
}


@pytest.mark.parametrize("name", OUTCOMES)
def test_a_file_is_read_or_refused_for_its_reason(public_data, name):
    expected, options = (*OUTCOMES[name], {})[:2]
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            certify.read_instance(public_data / name, **options)
    else:
        instance = certify.read_instance(public_data / name, **options)
        assert (len(instance), instance.edge_count) == expected


def test_both_preflib_layouts_hold_the_same_lists(public_data):
    new, old = (
        certify.read_instance(public_data / f"preflib/{prefix}00038-00000001.soi").to_dict()
        for prefix in ("", "old_")
    )
    assert sorted(new.values()) == sorted(old.values())


@pytest.mark.parametrize(
    ("instance", "matching", "size"),
    [
        ("graphmatching/core_simple.txt", "graphmatching/core_simple_claimed_unstable.txt", 3),
        ("sheets/roommates100_no_header.csv", "sheets/roommates100_matching.csv", 19),
    ],
)
@pytest.mark.filterwarnings("error")
def test_matching_files(public_data, instance, matching, size):
    instance = certify.read_instance(public_data / instance)
    assert len(certify.read_matching(public_data / matching, instance)) == size


def test_every_expected_answer(public_data, saved):
    with (public_data / "EXPECTED.tsv").open() as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    rows = [row for row in rows if "capacities" not in row["stable_checked_here"]]
    assert rows
    for row in rows:
        first, *other = sorted(public_data.glob(row["instance"]))
        options = {"other_side": other[0], "format": "order"} if other else {}
        instance = certify.read_instance(first, **options)
        result = certify.verify(
            instance, certify.read_matching(saved(row["pairs"]), instance), margin=True
        )
        assert (result.stable, result.popular, result.margin) == (
            row["stable_checked_here"] == "yes",
            row["popular_checked_here"] == "yes",
            int(row["margin_checked_here"]),
        ), row


def test_the_published_outputs_for_capacities_are_confirmed(public_data, saved):
    with (public_data / "EXPECTED.tsv").open() as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    rows = [row for row in rows if "capacities" in row["stable_checked_here"]]
    assert len(rows) == 7
    for row in rows:
        instance = certify.read_instance(public_data / row["instance"])
        if "hrlq" in row["instance"] and row["claim"] == "stable":
            with pytest.raises(InputError, match=r"'h3'.*lower quota"):
                certify.read_matching(saved(row["pairs"]), instance)
            continue
        result = certify.verify(instance, certify.read_matching(saved(row["pairs"]), instance))
        assert result.popular, row
        assert result.stable or not row["claim"].startswith("stable"), row


def test_every_file_with_capacities_gets_its_answer(public_data):
    folders = ("algmatch", "glasgow", "graphmatching")
    names = [name for name in OUTCOMES if name.startswith(folders)]
    markets = [certify.read_instance(public_data / name) for name in names]
    markets = [market for market in markets if market.has_quotas]
    assert len(markets) >= 4
    for market in markets:
        # With ties, only small markets are searched to the end; any matching gets its verdict.
        pairs = certify.verify(market, []).rival if market.has_ties else certify.find(market)
        result = certify.verify(market, pairs)
        assert result.popular or market.has_ties
        assert certify.check(market, pairs, result.certificate).valid
