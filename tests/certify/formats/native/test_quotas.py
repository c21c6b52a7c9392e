"""Capacities and lower quotas in native text and JSON."""

import json

import pytest

import certify
from certify import InputError, InputWarning
from tests import command

pytestmark = pytest.mark.filterwarnings("error")

TEXT = "r: g h\ns: g h\ng: r s\nh: r s\n@capacities\nh: 1..2\n"
LISTS = {"r": ["g", "h"], "s": ["g", "h"], "g": ["r", "s"], "h": ["r", "s"]}
DOCUMENT = {"format": "popularity-instance", "version": 2, "lists": LISTS}
DOCUMENT |= {"capacities": {"h": 2}, "lower_quotas": {"h": 1}}


def test_text_and_json_convert_into_each_other(saved):
    assert json.loads(command.certify("convert", saved(TEXT), "--to", "json").out) == DOCUMENT
    assert command.certify("convert", saved(json.dumps(DOCUMENT))).out == TEXT


@pytest.mark.parametrize(
    ("items", "version"), [("x: 2", 1), ("x: 1..2", 2), ("x: 2 / @capacities / a: 2", 2)]
)
def test_version_1_is_written_where_it_holds_the_market(saved, items, version):
    outcome = command.certify("convert", saved(f"a: x / @items / {items}"), "--to", "json")
    assert json.loads(outcome.out)["version"] == version


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lower_quota": {}}, "unknown key 'lower_quota'; did you mean 'lower_quotas'"),
        ({"version": 1}, '"version": 2'),
        ({"version": 3}, "reads 1 and 2"),
        ({"one_sided": "yes"}, "true or false"),
        ({"capacities": {"hh": 2}}, "unknown agent 'hh'"),
        ({"capacities": {"h": 1.5}}, "whole number"),
        ({"capacities": {"h": True}}, "whole number"),
        ({"lower_quotas": {"h": 3}}, "lower quota"),
        ({"lists": LISTS | {"h": {"preferences": ["r"], "seats": 2}}}, "unknown key 'seats'"),
    ],
)
def test_faulty_documents(instance_of, changes, cause):
    with pytest.raises(InputError, match=cause):
        instance_of(json.dumps(DOCUMENT | changes), "i.json")


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("@capacities / h: 3..2", "lower quota 3, above"),
        ("@capacities / h: 1..", "whole number"),
        ("@capacities / h: r s", "whole number"),
        ("@capacities / h: 2 / h: 2", "twice"),
        ("@capacity / h: 2", "unknown section"),
    ],
)
def test_faulty_sections(instance_of, ending, cause):
    with pytest.raises(InputError, match=cause):
        instance_of(f"r: h / h: r / {ending}")


def test_a_misspelt_item_under_capacities(instance_of):
    def document(name):
        lists = {"Ann": ["Robotics"], "Bo": ["Robotics"]}
        return json.dumps({"one_sided": True, "lists": lists, "capacities": {name: 2}})

    with pytest.warns(InputWarning, match="read 'robotics' as 'Robotics'"):
        assert not certify.verify(instance_of(document("robotics")), {"Ann": "Robotics"}).popular
    with pytest.warns(InputWarning, match="nobody lists the item 'Robotcs'"):
        instance_of(document("Robotcs"))


def test_a_choice_that_is_typed_twice(instance_of):
    with pytest.warns(InputWarning, match="repeated"):
        market = instance_of("Ivo: Kelp Moss Kelp / Jo: Moss Kelp", one_sided=True)
    assert market.to_dict()["Ivo"] == ["Kelp", "Moss"]
    with pytest.raises(InputError, match="lists 'Room' twice"):
        instance_of("Ivo: Room 1 Room 2 / Jo: Room 2 Room 1", one_sided=True)
