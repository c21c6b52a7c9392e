"""The page's own arithmetic, held against the checker."""

import json
import random
import re
from fractions import Fraction

import pytest

import certify
from tests import command
from tests.certify.explain.cases import ROOT, case

TYPE_A_DUAL = """([alpha, sets]) => {
  const bench = document.getElementById("dual-bench");
  const type = (input, text) => {
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  };
  bench.querySelector("[data-action=reset]").click();
  alpha.forEach((text, agent) => type(bench.querySelector(`[data-alpha="${agent}"]`), text));
  for (const [members, y] of sets) {
    for (const agent of members) bench.querySelector(`[data-member="${agent}"]`).click();
    bench.querySelector("[data-action=add]").click();
    type(bench.querySelector(".own-sets li:last-child input"), y);
  }
  return bench.querySelector(".verdict").textContent;
}"""
CLAIM_KEYS = {"format", "version", "verdict", "margin", "rival"}
TINY = Fraction(1, 10**40)


def saved(tab, bench):
    with tab.expect_download() as download:
        tab.click(f"#{bench}-bench [data-action=save]")
    return download.value.path()


def checked(matching, path):
    return certify.check(matching.instance, matching, json.loads(path.read_text("utf-8")))


def number_after(words, text):
    return Fraction(re.search(f"{words} (−?[0-9/]+)", text)[1].replace("−", "-"))


def edited_dual(rng, matching):
    """An optimal dual, a few of its numbers changed, some by less than a float can tell."""
    instance = matching.instance
    dual = certify.verify(instance, matching, margin=True).certificate.dual
    changes = [0] * 3 * len(instance) + [1, -1, Fraction(1, 2), Fraction(2, 3), TINY, -TINY, 2**70]
    alpha = [str(dual.number(value) + rng.choice(changes)) for value in dual.alpha]
    sets = [(dual.members(z).tolist(), str(dual.number(y))) for z, y in enumerate(dual.y)]
    if not instance.one_sided and rng.random() < 0.5:
        sets.append((rng.sample(range(len(instance)), 3), rng.choice(["0", "1/3", "1", "2"])))
    return alpha, sets


@pytest.mark.parametrize("name", ["figure1", "figure3", "nested-12", "ties", "one-sided-popular"])
def test_edited_duals_get_the_checkers_verdict(visit, name):
    tab, matching, rng = visit(name), case(name), random.Random(name)
    labels, seen = matching.instance.names.labels, set()
    best = certify.verify(matching.instance, matching, margin=True)
    claim = {key: value for key, value in best.certificate.to_dict().items() if key in CLAIM_KEYS}
    for _ in range(20):
        alpha, sets = edited_dual(rng, matching)
        shown = tab.evaluate(TYPE_A_DUAL, [alpha, sets])
        document = claim | {
            "alpha": dict(zip(labels, alpha, strict=True)),
            "odd_sets": [{"agents": [labels[v] for v in z], "y": y} for z, y in sets],
        }
        report = certify.check(matching.instance, matching, document)
        broken_rows = report.violation_count - (report.objective >= best.margin + 1)
        assert number_after("objective is", shown) == report.objective
        assert (number_after("✗", shown) if "violated" in shown else 0) == broken_rows
        assert shown.startswith("✓") == report.valid
        seen.add(broken_rows > 0)
    assert seen == {True, False}
    assert checked(matching, saved(tab, "dual")) == report


def test_a_witness_typed_by_keyboard_is_accepted_by_certify_check(visit):
    tab = visit("figure2")
    assert tab.locator(".violations li").all_inner_texts() == [
        "a–c: 0 + 0 = 0 < 2",
        "b–c: 0 + 0 = 0 < 2",
    ]
    tab.fill("[data-alpha='0']", "-1")
    for value in ("−1", "+1", "-2/2"):
        tab.keyboard.press("Tab")
        tab.keyboard.type(value)
    for key in ["Tab", "Space"] * 3 + ["Tab", "Tab", "Enter"]:
        tab.keyboard.press(key)
    assert "A witness" in tab.inner_text("#dual-bench .verdict")
    files = [ROOT / "examples" / name for name in ("figure2.txt", "figure2.matching.txt")]
    outcome = command.certify("check", *files, saved(tab, "dual"))
    assert (outcome.code, outcome.out[:6]) == (0, "Valid:")
    tab.click(".own-sets button")
    assert "3 rows of LP2 are violated" in tab.inner_text("#dual-bench .verdict")


@pytest.mark.parametrize(
    ("field", "text"),
    [("[data-alpha='0']", bad) for bad in ("0.5", "1/0", "x", "9" * 101)]
    + [(".own-sets input", "-2")],
)
def test_what_is_no_number_of_a_dual_cannot_be_saved(visit, field, text):
    tab = visit("figure2")
    tab.click("#dual-bench [data-action=answer]")
    tab.fill(field, text)
    assert "no usable number" in tab.inner_text("#dual-bench .verdict")
    assert tab.get_attribute(field, "aria-invalid") == "true"
    assert tab.is_disabled("#dual-bench [data-action=save]")


def test_a_rival_is_clicked_together(visit):
    tab = visit("names")
    for agent in (0, 2):
        tab.click(f"#rival-bench .node[data-key=v{agent}]")
    assert "only draws" in tab.inner_text("#rival-bench .verdict")
    tab.dispatch_event("#rival-bench .line[data-key=e3-6] .band", "click")
    assert "3 votes for it and 2 against" in tab.inner_text("#rival-bench .verdict")
    report = checked(case("names"), saved(tab, "rival"))
    assert (report.valid, report.rival_lead) == (True, 1)


def test_passing_over_a_partner_by_keyboard_leaves_its_pair_alone(visit):
    tab = visit("figure3")
    tab.focus("[data-voter='2']")
    for _ in range(3):
        tab.keyboard.press("ArrowUp")
    assert json.loads(saved(tab, "rival").read_text("utf-8"))["rival"] == [["a", "b"], ["e", "f"]]


def test_awkward_names_survive_in_a_saved_dual(visit):
    tab = visit("names")
    tab.click("#dual-bench [data-action=answer]")
    path = saved(tab, "dual")
    assert "__proto__" in json.loads(path.read_text("utf-8"))["alpha"]
    assert checked(case("names"), path).valid


@pytest.mark.parametrize("name", ["ties-unpopular", "one-sided", "dense-30"])
def test_any_choices_make_a_matching_whose_lead_the_checker_confirms(visit, name):
    tab, matching, rng = visit(name), case(name), random.Random(name)
    tab.click("#dual-bench [data-action=answer]")
    lists = matching.instance
    for _ in range(3):
        for voter in rng.sample(range(lists.voters), 4):
            options = [-1, *lists.neighbours[lists.indptr[voter] : lists.indptr[voter + 1]]]
            tab.select_option(f"[data-voter='{voter}']", str(rng.choice(options)))
        lead = checked(matching, saved(tab, "rival")).rival_lead
        assert number_after("lead of", tab.inner_text("#rival-bench .verdict")) == lead
        bound = tab.inner_text(".bound")
        assert lead <= number_after("loops", bound) <= number_after("objective", bound)


def test_the_dual_that_proves_a_margin_is_marked_right(visit):
    tab = visit("margin-needs-a-set")
    assert tab.evaluate(TYPE_A_DUAL, [["1", "1", "1", "0", "0"], []]).startswith("✗ Every row")
    assert tab.evaluate(TYPE_A_DUAL, [[], [([0, 1, 2], "2")]]).startswith("✓ The margin is 2")
    assert checked(case("margin-needs-a-set"), saved(tab, "dual")).valid
