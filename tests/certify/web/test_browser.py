"""Both halves of the page from start to end, in a real browser at two widths."""

import json
import shlex
from pathlib import Path

import openpyxl
import pytest

from tests.certify.web.client import MARKUP, hard_market
from tests.command import certify

FAULTS = (Path(__file__).parents[1] / "explain" / "pages" / "faults.js").read_text("utf-8")
DRAGGED = """([text, times]) => {
  const dragged = new DataTransfer();
  dragged.items.add(new File([text.repeat(times)], "my form.csv"));
  return dragged;
}"""
FORM = (
    "Timestamp,Name,Choice 1,Choice 2\n"
    "1/5/2026 9:00:00,Ivo,Kelp,Moss\n"
    "1/5/2026 9:01:00,Jo,Moss,Kelp\n1/6/2026 8:00:00,Ivo,Moss,Kelp\n"
)


def settled(tab):
    tab.wait_for_selector("#playground[aria-busy=false]")
    return tab.inner_text("#verdict h2").removeprefix("This matching is ")


def lists(tab):
    settled(tab)
    return tab.input_value("#text").splitlines()


def places(tab):
    script = "nodes => nodes.map(n => ['x', 'y'].map(a => n.getAttribute(a)))"
    return tab.eval_on_selector_all("#figure .node text", script)


def chip(tab, owner, entry):
    return tab.locator(f".chip[data-owner='{owner}'][data-entry='{entry}']")


def drag(tab, source, target, share):
    source.scroll_into_view_if_needed()
    start, end = source.bounding_box(), target.bounding_box()
    tab.mouse.move(start["x"] + 9, start["y"] + 9)
    tab.mouse.down()
    tab.mouse.move(end["x"] + share * end["width"], end["y"] + 9, steps=3)
    tab.mouse.up()


def downloaded(tab, selector, folder):
    with tab.expect_download() as event:
        tab.click(selector)
    event.value.save_as(path := folder / event.value.suggested_filename)
    return path


def drop(tab, text, times=1):
    dragged = tab.evaluate_handle(DRAGGED, [text, times])
    tab.dispatch_event(".slot", "drop", {"dataTransfer": dragged})


def choose(tab, role, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    tab.set_input_files(f"[data-role={role}] input", file)
    tab.wait_for_selector(f"[data-role={role}] .chosen:text-is({json.dumps(name)})")
    tab.wait_for_selector("#reading > *")


def test_the_playground_by_pointer(tab, tmp_path):
    assert (settled(tab), tab.locator("#figure .bubble").count()) == ("popular", 1)
    before = places(tab)
    drag(tab, chip(tab, 2, 3), chip(tab, 2, 0), 0.1)
    assert (lists(tab)[2], tab.locator("#figure .bubble").count()) == ("c: d a b", 0)
    drag(tab, chip(tab, 2, 1), chip(tab, 2, 0), 0.5)
    assert lists(tab)[2] == "c: d (a b)"
    tab.locator("#figure .line[data-key=e0-2] .band").click(force=True)
    assert (settled(tab), places(tab)) == ("not popular", before)
    assert tab.locator("#rival, #programs").count() == 2
    assert tab.evaluate(FAULTS) == []

    tab.reload()
    assert (settled(tab), lists(tab)[2], places(tab)) == ("not popular", "c: d (a b)", before)
    tab.click("#find")
    assert settled(tab) == "popular"
    tab.click("#undo")
    assert settled(tab) == "not popular"
    for end in (2, 3, 0, 1):
        tab.click(f"#figure .node[data-key=v{end}]")
        settled(tab)
    assert settled(tab) == "popular"

    names = ("lists.txt", "matching.txt", "certificate.json", "explanation.html")
    *files, page = (downloaded(tab, f"[data-save='{name}']", tmp_path) for name in names)
    assert "proves that the matching is popular" in certify("check", *files).out
    assert "Be the prover" in page.read_text("utf-8")


def test_the_playground_by_keyboard(tab):
    tab.get_by_role("button", name="Hospitals").press("Enter")
    assert (settled(tab), tab.locator("#labels").count()) == ("popular", 1)
    tab.focus("#redo")
    for key in ("Tab", "ArrowDown", "ArrowDown", "ArrowDown", "Shift+ArrowRight"):
        tab.keyboard.press(key)
    assert (lists(tab)[3], settled(tab)) == ("h: s r", "not popular")
    for key in ("t", "Enter", "Control+z", "Enter"):
        tab.keyboard.press(key)
    assert (lists(tab)[3], chip(tab, 3, 0).get_attribute("aria-pressed")) == ("h: (s r)", "false")
    tab.keyboard.press("ArrowRight")
    tab.keyboard.type("1..3\n")
    assert (lists(tab)[-1], settled(tab)) == ("h: 1..3", "This is no matching yet")
    tab.keyboard.press("ArrowLeft")
    tab.focus("#add [name=owner]")
    tab.keyboard.type("t")
    tab.keyboard.press("Tab")
    tab.keyboard.type("h\n")
    assert "t: h" in lists(tab)
    tab.press("#find", "Enter")
    assert settled(tab) == "popular"
    assert tab.evaluate(FAULTS) == []

    tab.press("#as-text summary", "Enter")
    tab.fill("#text", "a: b\nb a\n")
    assert (settled(tab), tab.locator("#sections > *").count()) == ("No verdict", 0)
    assert "line 2" in tab.inner_text("#problem")
    tab.fill("#text", "a: b\nb: a\n")
    assert (settled(tab), tab.is_hidden("#problem")) == ("not popular", True)


def test_own_files_from_the_form_to_the_workbook(tab, tmp_path, monkeypatch):
    seats, pairs = "Project,Capacity\nKelp,1\nMoss,2\n", "Name,Project\nIvo,Kelp\nJo,Moss\n"
    tab.click("[data-view=own-files]")
    drop(tab, FORM)
    assert "Ivo" in tab.inner_text("#reading .sheet")
    choose(tab, "capacities", "seats.csv", seats)
    readings = [offer.inner_text().split() for offer in tab.locator(".offer tr:first-child").all()]
    assert (readings[0], readings[2]) == (["Ivo", "Kelp", "Moss"], ["Ivo", "Moss", "Kelp"])
    assert (tab.is_hidden("#decide"), tab.evaluate(FAULTS)) == (True, [])
    tab.locator(".offer button").last.press("Enter")
    tab.wait_for_selector("#decide")
    roles = tab.locator(".sheet thead th").all_inner_texts()
    assert roles == ["not used", "name", "choice", "choice", "name", "seats"]

    tab.click("[name=allocate]")
    assert tab.inner_text("#outcome h2") == "All 2 people have a place."
    workbook = downloaded(tab, "text=Download the workbook", tmp_path)
    report = downloaded(tab, "text=Download the report", tmp_path)
    ours = list(openpyxl.load_workbook(workbook).active.values), report.read_text("utf-8")
    assert {row[:2] for row in ours[0][1:]} == {("Ivo", "Moss"), ("Jo", "Moss")}
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my form.csv").write_text(FORM)
    (tmp_path / "seats.csv").write_text(seats)
    assert certify(*shlex.split(tab.inner_text(".command"))[1:]).code == 0
    assert (list(openpyxl.load_workbook(workbook).active.values), report.read_text("utf-8")) == ours

    choose(tab, "matching", "last year.csv", pairs)
    assert tab.locator("#outcome > *").count() == 0
    tab.click("[name=verify]")
    assert "not popular" in tab.inner_text("#outcome .verdict")
    (tmp_path / "last year.csv").write_text(pairs)
    assert certify(*shlex.split(tab.inner_text(".command"))[1:]).code == 1
    assert tab.evaluate(FAULTS) == []
    assert tab.url.endswith("#own-files")


@pytest.mark.parametrize("tab", ["phone"], indirect=True)
def test_a_long_allocation_shows_progress_and_can_be_cancelled(tab):
    tab.click("[data-view=own-files]")
    for role, text in hard_market().items():
        choose(tab, role, f"{role}.csv", text)
    tab.click("[name=allocate]")
    tab.wait_for_selector("#progress:not(:text-is('starting'))")
    assert tab.evaluate(FAULTS) == []
    tab.click("#cancel")
    assert (tab.is_hidden("#working"), tab.inner_text("#outcome")[:9]) == (True, "Cancelled")
    drop(tab, "x", times=20_000_001)
    assert "too large for this page" in tab.inner_text("#reading .problem")


@pytest.mark.parametrize("tab", ["phone"], indirect=True)
def test_names_stay_text(tab):
    def require_text(where):
        assert tab.locator("main img, main script").count() == 0
        assert all(name in tab.text_content(where) for name in MARKUP)

    a, b, c = map(json.dumps, MARKUP)
    tab.click("#as-text summary")
    tab.fill("#text", f"{a}: {b} {c}\n{b}: {c} {a}\n{c}: {a} {b}\n")
    settled(tab)
    chip(tab, 0, 1).press("Enter")
    tab.click("#find")
    assert settled(tab) == "not popular"
    require_text("#editor")
    require_text("#votes")
    assert tab.evaluate(FAULTS) == []

    a, b, c = ('"' + name.replace('"', '""') + '"' for name in MARKUP)
    tab.click("[data-view=own-files]")
    choose(tab, "instance", f"{MARKUP[0]}.csv", f"Name,Choice 1\n{a},{b}\n{b},{a}\n{c},{a}\n")
    tab.click("[name=allocate]")
    tab.wait_for_selector(".outcome")
    require_text("#reading")
    require_text("#outcome")
