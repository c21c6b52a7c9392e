"""The page in a real browser: its look, the stepper and pointing."""

from pathlib import Path

import pytest

import certify
from tests.certify.explain.cases import AWKWARD_NAMES, CASES, QUOTA_CASES, case, page_of

FAULTS = (Path(__file__).parent / "faults.js").read_text("utf-8")


def keys(tab, selector):
    return set(tab.eval_on_selector_all(selector, "parts => parts.map(p => p.dataset.key)"))


def texts(tab, selector):
    return tab.locator(selector).all_text_contents()


@pytest.mark.parametrize("name", CASES | QUOTA_CASES)
def test_no_label_overlaps_another_or_is_cut_off(visit, name):
    tab = visit(name)
    tab.evaluate(
        "document.querySelectorAll('[data-move=last], [data-action=answer]')"
        ".forEach(button => button.click())"
    )
    assert tab.locator("svg .node").count() > 0
    assert tab.evaluate(FAULTS) == []
    tab.set_viewport_size({"width": 360, "height": 740})
    assert tab.evaluate(FAULTS) == []


def test_labels_fit_in_a_wide_font_too(visit):
    tab = visit("names")
    tab.add_style_tag(content=".certify-figure {font-family: 'DejaVu Sans', Verdana !important}")
    assert tab.evaluate(FAULTS) == []


def test_the_measuring_notices_overlaps_and_cuts(visit):
    tab = visit("figure2")
    tab.evaluate(
        """() => {
          const [a, b] = document.querySelectorAll("#votes .node");
          a.after(a.cloneNode(true));
          b.setAttribute("transform", "translate(-999)");
        }"""
    )
    assert [fault.split(": ")[1] for fault in tab.evaluate(FAULTS)] == [
        "a overlaps a",
        "b is cut off",
    ]


def test_a_name_that_looks_like_markup_stays_text(visit):
    tab = visit("names")
    assert AWKWARD_NAMES[0] in texts(tab, ".lists .full")
    assert "x" not in [text[:1] for text in texts(tab, "b")]
    assert tab.locator("script").count() == 2
    assert tab.evaluate("JSON.parse(instance.textContent).names") == AWKWARD_NAMES
    assert tab.locator("#dual-bench").is_visible()


def test_the_stepper_walks_through_the_search_by_keyboard(visit):
    tab = visit("figure3")
    assert texts(tab, "#search .node.out") == ["qa", "qc"]
    assert not keys(tab, "#search .canvas .marked")
    tab.focus("[data-move=next]")
    tab.keyboard.press("Enter")
    assert texts(tab, "#search .node.in") == ["a"]
    for _ in range(3):
        assert not keys(tab, "#search .bubble:not(.off)")
        tab.keyboard.press("ArrowRight")
    assert "blossom {d, e, f}" in tab.inner_text(".steps .current")
    assert len(keys(tab, "#search .bubble:not(.off)")) == 1
    tab.keyboard.press("End")
    assert "".join(texts(tab, "#search .badge")) == "ADADDDDD"
    tab.keyboard.press("Home")
    assert tab.inner_text(".stepper output") == "Step 1 of 6"
    assert not keys(tab, "#search .node.in")


def test_pointing_at_a_row_lights_its_edge_or_set(visit):
    tab = visit("figure3")
    tab.hover("#programs tr[data-lights=z1]")
    assert keys(tab, ".lit") == {"z1"}
    tab.hover("#programs tr[data-lights^='e0-2']")
    assert keys(tab, ".lit") == keys(tab, "#programs .lit") == {"e0-2", "v0", "v2"}
    tab.hover("#programs h2")
    assert not keys(tab, ".lit")


def test_the_arrow_keys_light_rows_too(visit):
    tab = visit("figure3")
    tab.focus("#programs tr[tabindex='0']")
    tab.keyboard.press("ArrowDown")
    assert keys(tab, ".lit") == {"v1", "e0-1", "e1-2"}


def test_lines_differ_in_more_than_colour(visit):
    looks = visit("ties-unpopular").eval_on_selector_all(
        "#votes .sample .stroke",
        "paths => paths.map(getComputedStyle).map(s => s.strokeWidth + s.strokeDasharray)",
    )
    assert len(set(looks)) == len(looks) >= 4


def test_print_shows_every_step_and_the_last_frame(visit):
    tab = visit("figure3")
    assert tab.locator(".steps > li:visible").count() == 1
    tab.emulate_media(media="print")
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert tab.locator(".steps > li:visible").count() == 6
    assert tab.locator("button:visible").count() == 0
    assert set(texts(tab, "#search .badge")) == {"A", "D"}


def test_the_lesson_can_be_read_without_scripts(browser):
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.set_content(page_of("figure3"))
        assert tab.locator(".steps > li:visible").count() == 6
        assert tab.locator("button:visible").count() == 0


def test_results_share_a_notebook_without_clashing(visit):
    names = ["figure1", "names-popular", "one-sided", "unpopular-1000", "hospitals"]
    cards = [certify.verify(case(name).instance, case(name))._repr_html_() for name in names]
    tab = visit(html=f"<meta charset=utf-8><p class='node off line'>cell</p>{''.join(cards)}")
    assert tab.locator("[id], script, b").count() == 0
    assert tab.locator("p.node").is_visible()
    verdicts = [text.split(":")[0] for text in texts(tab, ".certify-card strong")]
    assert verdicts == ["Not popular", "Popular", "Not popular", "Not popular", "Popular"]
    assert tab.evaluate(FAULTS) == []
