"""The report in a real browser."""

import re

import pytest

import certify
from certify import Instance
from certify.explain.allocation import Outcome, report
from tests.certify.explain.allocation.markets import ALL, HOSPITALS, PROJECTS, audited

LONG_NAME = "Maximiliana Wolfeschlegelsteinhausenbergerdorff-" + "x" * 80


def rows(tab, selector):
    """The cells of each row that can be seen."""
    return tab.eval_on_selector_all(
        f"{selector} tbody tr",
        """rows => rows.filter(row => row.offsetParent)
               .map(row => [...row.cells].map(cell => cell.innerText.trim()))""",
    )


def row_count(tab, selector):
    seen = "rows => rows.filter(row => row.checkVisibility()).length"
    return tab.eval_on_selector_all(f"{selector} tbody tr", seen)


def widths(tab, selector):
    return tab.eval_on_selector_all(
        selector, "all => all.map(e => e.getBoundingClientRect().width)"
    )


def fits_a_phone(tab):
    tab.set_viewport_size({"width": 360, "height": 700})
    return tab.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.fixture(scope="module")
def large_report():
    lists = {f"Student {i}": [f"Project {i // 5}"] for i in range(5000)}
    seats = {f"Project {i}": 4 for i in range(1000)}
    return report(Outcome(certify.allocate(Instance(lists, one_sided=True, capacities=seats))))


def test_the_chart_the_demand_and_the_unplaced(visit):
    tab = visit(html=report(audited(PROJECTS, "Cy-Maps Ada-Chess Bo-Chess"), "form.csv"))
    assert tab.title() == "form.csv: 3 of 4 people have a place"
    assert [row[:3] for row in rows(tab, "#choices")] == [
        ["1st choice", "1", "25%"],
        ["2nd choice", "2", "50%"],
        ["no place", "1", "25%"],
    ]
    first, second, none = widths(tab, ".chart .bar")
    assert (second / first, none / first) == pytest.approx((2, 1), abs=0.01)
    assert rows(tab, "#demand") == [["Maps", *"1144", ""], ["Chess", *"3202", ""]]
    seated, beyond, _, spare = widths(tab, ".demand .bar")
    assert (beyond / seated, spare / seated) == pytest.approx((3, 3), abs=0.01)
    assert rows(tab, "#unplaced") == [["Zoë", "Maps"]]
    assert tab.locator("#rival").count() == 0


@pytest.mark.parametrize("kind", ALL)
def test_each_market_has_two_plain_sentences_and_fits_a_phone(visit, kind):
    outcome = Outcome(certify.allocate(ALL[kind], seed=3))
    tab = visit(html=report(outcome))
    text = tab.inner_text("body")
    assert tab.inner_text("#guarantee").count(".") == 2
    assert "seed 3" in text
    assert not re.search("dual|alpha|edge|agent|matching|instance", text)
    assert row_count(tab, "#everyone") == len(outcome.roster.people)
    assert fits_a_phone(tab)


def test_an_audit_sets_the_allocation_beside_its_rival(visit):
    lists = {"Ada": ["Chess"], "Bo": ["Chess"], "Cy": ["Maps"], "Zoë": []}
    instance = Instance(lists, one_sided=True, capacities={"Chess": 2})
    tab = visit(html=report(audited(instance, "Cy-Maps Bo-Chess")))
    assert "1 vote to 0" in tab.inner_text("#rival")
    assert tab.locator("#rival dd").all_inner_texts() == ["1", "0", "3"]
    assert rows(tab, "#rival")[0] == ["with a place", "2", "3"]
    assert rows(tab, "#everyone")[:2] == [
        ["Ada", "no place", "", "gains Chess"],
        ["Bo", "Chess", "1st choice", "the same"],
    ]
    assert fits_a_phone(tab)


def test_an_audit_tells_the_votes_of_places_from_those_of_people(visit):
    tab = visit(html=report(audited(HOSPITALS, "s-h")))
    text = tab.inner_text("#rival")
    assert "4 votes to 0" in text
    assert "the places cast 2 for it and 0 against" in text
    assert tab.locator("#rival dd").all_inner_texts() == ["2", "0", "1"]


def test_names_are_whole_and_stay_text(visit):
    names = ["</script><script>alert(1)</script>", "<img src=x>", LONG_NAME, "שרה & Zoë"]
    instance = Instance({name: [f"<b>{LONG_NAME}"] for name in names}, one_sided=True)
    tab = visit(html=report(Outcome(certify.allocate(instance)), "<i>"))
    assert sorted(row[0] for row in rows(tab, "#everyone")) == sorted(names)
    assert tab.locator("main img, main b, header i").count() == 0
    assert fits_a_phone(tab)
    tab.fill("#everyone input", "ZOE")
    assert [row[0] for row in rows(tab, "#everyone")] == names[-1:]


def test_5000_people_can_be_searched_unfolded_and_printed(visit, large_report):
    tab = visit(html=large_report)
    assert row_count(tab, "#everyone") == 150
    tab.fill("#everyone input", "student 4999")
    assert [row[0] for row in rows(tab, "#everyone")] == ["Student 4999"]
    assert tab.inner_text("#everyone output") == "1 of 5,000 found"
    tab.fill("#everyone input", "no place")
    tab.click("#everyone button")
    assert row_count(tab, "#everyone") == 1000
    tab.fill("#everyone input", "nobody")
    assert tab.inner_text("#everyone output") == "0 of 5,000 found"
    tab.fill("#demand input", "999")
    assert rows(tab, "#demand") == [["Project 999", *"4455", ""]]
    tab.emulate_media(media="print")
    assert [row_count(tab, part) for part in ("#demand", "#everyone")] == [1000, 5000]
    assert tab.locator("input:visible, button:visible").count() == 0


def test_without_scripts_every_row_shows(browser, tmp_path):
    lists = {f"s{i}": ["x"] for i in range(160)}
    file = tmp_path / "report.html"
    file.write_text(report(audited(Instance(lists, one_sided=True), "s0-x")), "utf-8")
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto(file.as_uri())
        assert tab.locator("#everyone tbody tr:visible").count() == 160
        assert tab.locator("input:visible").count() == 0
