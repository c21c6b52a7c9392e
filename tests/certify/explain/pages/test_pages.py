"""What the page says, without a browser."""

import re
from fractions import Fraction
from html import unescape
from importlib.metadata import version

import pytest

import certify
from certify.explain import page
from certify.explain.pages import rendering as pages
from certify.generate import generate
from tests import command
from tests.certify.explain.cases import CASES, QUOTA_CASES, ROOT, case, matching_of, page_of

LP_HALF = ["programs", "duality", "odd-sets"]


def sections(html):
    return dict(re.findall(r'<section id="([\w-]+)">(.*?)</section>', html, re.DOTALL))


def text_of(html):
    html = re.sub(r"<(svg|script|style).*?</\1>", "", html, flags=re.DOTALL)
    return " ".join(unescape(re.sub(r"<[^>]*>", "", re.sub(r"</(td|th|dt)>", " ", html))).split())


def says(name, section):
    return text_of(sections(page_of(name))[section])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("figure1", ["votes", "graphs", "search", "rival", *LP_HALF, "prover"]),
        ("figure2", ["votes", "graphs", "search", "witness", *LP_HALF, "prover"]),
        ("ties", ["votes", "witness", *LP_HALF, "prover"]),
        ("one-sided", ["votes", "rival", *LP_HALF, "prover"]),
        ("dense-30", ["summary", "votes", "graphs", "search", "rival", *LP_HALF, "prover"]),
        ("popular-1000", ["summary", "votes", "witness", *LP_HALF]),
        ("hospitals", ["votes", "labels"]),
        ("quotas-200", ["summary", "votes", "rival", "cases"]),
    ],
)
def test_each_kind_of_instance_gets_its_sections(name, expected):
    assert list(sections(page_of(name))) == [*expected, "engines"]


@pytest.mark.parametrize(
    ("name", "section", "words"),
    [
        ("figure1", "votes", "a: +1 c: +1 +2 blocking b: −1 c: +1 0"),
        ("figure1", "votes", "The leaves e, f form a star with the middle d."),
        ("figure1", "rival", "path between two blocking edges: e – d – c – a."),
        ("figure1", "rival", "wins by 4 votes to 2"),
        ("figure1", "duality", "the margin is 3"),
        ("figure2", "search", "X a, b, c, d, qc, qS"),
        ("figure2", "programs", "tightxab + xac + xbc ≤ 1 yZ1 = 2"),
        ("figure2", "programs", "xac = 0 tightαa + αc + yZ1 = −1 + 1 + 2 ≥ 2"),
        ("figure2", "programs", "xcc = 0 slack 2αc = 1 ≥ −1"),
        ("figure2", "duality", "= (−1) + (−1) + 1 + (−1) + 1·2"),
        ("figure3", "odd-sets", "a–c 1 +2 +2 d–e 1/2 0 0 d–f 1/2 0 0 e–f 1/2 0 0 b alone 1 −1 −1"),
        ("figure3", "odd-sets", "xde + xdf + xef ≤ 1"),
        ("figure3", "engines", "Without odd sets it is 1."),
        ("margin-needs-a-set", "odd-sets", "would reach 3, so the proof that the margin is only 2"),
        ("one-sided-popular", "programs", "xyy = 4 tightαy = 0 ≥ 0"),
        ("one-sided", "engines", "a search on the weights not popular"),
        ("hospitals", "votes", "h r s 1 free seat"),
        ("hospitals", "labels", "r–h (−1, h) (−1, h) (2, r)"),
        ("hospitals", "labels", "h compares s with r: −1 (1, h) + (−2) = (−1, h) ≤ (−1, h)"),
        ("hospitals", "labels", "h compares s with a free seat: +1 (1, h) + 0 = (1, h) ≤ (1, h)"),
        ("hospitals-unpopular", "cases", "So the margin is 4."),
        ("items-with-quotas", "labels", "b–y waived"),
        ("unpopular-1000", "rival", "500 votes to 499"),
    ],
)
def test_the_page_says(name, section, words):
    assert words in says(name, section)


@pytest.mark.parametrize("name", CASES)
def test_the_written_sum_comes_to_the_objective(name):
    rows = re.findall(r"<tr>.*?</tr>", sections(page_of(name))["duality"], re.DOTALL)
    written, total = (text_of(row.split("<td>")[3]).replace("−", "-") for row in rows[-2:])
    terms = [term.split("·") for term in re.sub(r"[][(),]", "", written).split(" + ")]
    products = (Fraction(t[0]) * (Fraction(t[1]) if t[1:] else 1) for t in terms)
    margin = certify.verify(case(name).instance, case(name), margin=True).margin
    assert sum(products) == Fraction(total)
    assert margin <= Fraction(total) < margin + 1


@pytest.mark.parametrize("name", CASES | QUOTA_CASES)
def test_sentences_keep_their_spaces(name):
    paragraphs = map(text_of, re.findall(r"<p[ >].*?</p>", page_of(name), re.DOTALL))
    assert [text for text in paragraphs if re.search(r"[a-z0-9][.:][A-Z][a-z ]", text)] == []


def test_a_large_instance_gets_a_small_page_about_the_whole():
    html = page_of("popular-1000")
    assert len(html) < 100_000
    assert "125 odd sets" in says("popular-1000", "summary")
    assert max(figure.count('class="node') for figure in html.split("<svg")) <= 20


@pytest.mark.parametrize("ties", [0, 0.3])
@pytest.mark.parametrize("family", ["planted", "random"])
def test_past_the_limit_the_page_says_which_engines_did_not_run(monkeypatch, family, ties):
    monkeypatch.setattr(pages, "MOST_AGENTS_FOR_ALL_ENGINES", 40)
    assert "not run" in text_of(sections(page(*generate(family, 48, 4, ties=ties)))["engines"])


def test_an_instance_without_agents_has_a_page():
    empty = matching_of({}, [])
    assert "This matching is popular" in text_of(page(empty.instance, empty))


@pytest.mark.parametrize("name", ["figure1", "figure2", "figure3"])
def test_the_committed_page_is_what_the_command_writes(name, tmp_path):
    files = [ROOT / "examples" / f"{name}{suffix}" for suffix in (".txt", ".matching.txt")]
    assert command.certify("explain", *files, "-o", tmp_path / "page.html").code == 0
    written = (tmp_path / "page.html").read_text("utf-8")
    committed = (ROOT / "reports" / f"{name}.html").read_text("utf-8")
    if f"HiGHS {version('highspy')}<" not in committed:
        # Another HiGHS may choose another optimum, and an unpopular matching shows its choice.
        chosen = ["engines", *[*LP_HALF, "prover"] * (name == "figure1")]
        pattern = re.compile(f'<section id="({"|".join(chosen)})">.*?</section>', re.DOTALL)
        written, committed = pattern.sub("", written), pattern.sub("", committed)
    assert written.splitlines() == committed.splitlines()


def test_the_command_never_writes_over_an_input(tmp_path):
    lists, pairs = tmp_path / "lists.txt", tmp_path / "pairs.txt"
    lists.write_text("a: b\nb: a\n")
    pairs.write_text("a b\n")
    for arguments in (["explain"], ["export", "--as", "dot"]):
        outcome = command.certify(*arguments, lists, pairs, "-o", pairs)
        assert (outcome.code, pairs.read_text()) == (2, "a b\n")
        assert "is an input" in outcome.err


def test_a_hospital_compares_those_who_come_with_those_who_leave():
    lists = {"r": ["h"], "s": ["g", "h"], "g": ["s"], "h": ["r", "s"]}
    html = page(certify.Instance(lists, capacities={"h": 3}), [("s", "h")])
    assert "h s r +1 for" in text_of(sections(html)["rival"])
    assert "wins by 4 votes to 0" in text_of(sections(html)["rival"])


@pytest.mark.parametrize("voters", [2, 60])
def test_every_shortened_name_of_a_one_sided_market_is_given_in_full(voters):
    items = [f"Project {number} on a subject with a long title" for number in range(20)]
    lists = {f"Student with the number {v}": items[v % 7 :][:12] for v in range(voters)}
    html = sections(page(certify.Instance(lists, one_sided=True), []))["votes"]
    short = set(re.findall(r'class="name">([^<]*…[^<]*)<', html))
    in_full = set(re.findall(r'"name">([^<]*)</bdi>(?:</th><td><bdi>|<bdi class="full">)', html))
    assert short == in_full != set()
    assert items[11] in html


def test_added_nodes_never_have_the_name_of_an_agent():
    lists = {"b": ["q", "u"], "q": ["b"], "u": ["b"]}
    html = sections(page(lists, [("b", "u")]))["graphs"]
    assert set(re.findall(r'class="node added.*?<text[^>]*>(\w)', html)) == {"t", "z"}
    assert "neighbour t " in text_of(html)
    assert "merge into z." in text_of(html)


def test_the_title_stays_text():
    html = page({"a": ["b"], "b": ["a"]}, [], title="</title><i>x")
    assert "<i>" not in html
    assert html.count("&lt;/title&gt;&lt;i&gt;x") == 2
