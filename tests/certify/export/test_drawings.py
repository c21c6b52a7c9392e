import string
from xml.etree import ElementTree

import pytest

from certify.export import export
from certify.export.kinds import FIGURES
from tests.certify.explain.cases import CASES, QUOTA_CASES
from tests.certify.export.tools import exported, run

MARKS = [string.punctuation[start : start + 6] for start in range(0, 32, 6)]
ODD_NAMES = [*MARKS, "\\end{x}", "\\N&lt;", "Zoë Łßç", "^^M", "李"]
ODD_LISTS = {name: [] for name in ODD_NAMES}


def drawings(kind):
    yield from (exported(name, kind) for name in CASES | QUOTA_CASES)
    yield from (exported("figure3", kind, figure=figure) for figure in FIGURES)
    yield exported("names", kind, figure="gm-star")
    yield export(ODD_LISTS, [], kind)


def pdflatex(text, folder):
    (folder / "main.tex").write_text(text, "ascii")
    outcome = run("pdflatex", "-halt-on-error", "-no-shell-escape", "main.tex", folder=folder)
    assert outcome.returncode == 0, outcome.stdout[-2000:]
    assert "Missing character" not in (folder / "main.log").read_text(errors="replace")
    return " ".join(outcome.stdout.split())


def test_tikz_compiles_alone_to_one_page(tmp_path):
    output = pdflatex(exported("figure3", "tikz"), tmp_path)
    assert "(1 page" in output
    assert "Overfull" not in output


def test_every_tikz_figure_can_be_input_in_a_paper(tmp_path):
    pages = []
    for index, text in enumerate(drawings("tikz")):
        (tmp_path / f"figure{index}.tex").write_text(text, "ascii")
        pages.append(rf"\input{{figure{index}}}\newpage")
    paper = rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{''.join(pages)}"
    assert f"({len(pages)} pages" in pdflatex(paper + r"\end{document}", tmp_path)


def test_tikz_numbers_an_agent_whose_name_it_cannot_set():
    text = export(ODD_LISTS, [], "tikz")
    assert f'% #{len(ODD_NAMES)} is "\\u674e"' in text
    assert f"{{\\#{len(ODD_NAMES)}}};" in text


def test_graphviz_draws_every_figure(tmp_path):
    (tmp_path / "all.dot").write_text("".join(texts := list(drawings("dot"))), "utf-8")
    outcome = run("dot", "-Tplain", "all.dot", folder=tmp_path)
    assert outcome.returncode == 0
    assert outcome.stdout.count("\nstop") == len(texts)


def test_names_stay_text_in_dot(tmp_path):
    (tmp_path / "g.dot").write_text(export(ODD_LISTS, [], "dot", figure="g"), "utf-8")
    picture = ElementTree.fromstring(run("dot", "-Tsvg", "g.dot", folder=tmp_path).stdout)
    assert [part.text for part in picture.iterfind(".//{*}text")][1:] == ODD_NAMES


@pytest.mark.parametrize("kind", ["tikz", "dot"])
def test_a_partial_figure_says_so(kind):
    assert "of the 1,000 agents" in exported("popular-1000", kind)
    assert "left out" not in exported("figure1", kind)
