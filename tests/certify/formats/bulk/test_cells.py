"""The splitter of CSV, against Python's own."""

import csv
import io
import random

import pytest

from certify import InputError
from certify.formats.bulk import splitting
from certify.formats.bulk.cells import Cells, csv_cells
from certify.formats.text.source import Source
from certify.formats.text.spelling import tidy

PIECES = [*',,,;\t\n\n  ""ab\\#é\u00a0', '""', '"x,\ny"', "7.0", "7", "a long name", "a long name "]


@pytest.fixture(params=[False, True], ids=["interpreted", "compiled"])
def in_both_forms(request, monkeypatch):
    monkeypatch.setattr(splitting, "worth_compiling", lambda _: request.param)
    monkeypatch.setattr(splitting, "_BLOCK_TOKENS", 50)


def rows_of(cells):
    return [(int(cells.lines[k]), cells.row(k)) for k in range(len(cells))]


def by_python(text, delimiter):
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    for row in reader:
        cells = list(map(tidy, row))
        while cells and not cells[-1]:
            cells.pop()
        rows.append((start, cells))
        start = reader.line_num + 1
    return rows


@pytest.mark.usefixtures("in_both_forms")
def test_random_text_splits_as_in_python():
    rng, refused = random.Random(1), 0
    for _ in range(1500):
        text = "".join(rng.choices(PIECES, k=rng.choice([3, 10, 90]))) + "\nend\n"
        delimiter = rng.choice(",;\t")
        expected = by_python(text, delimiter)
        if expected[-1] != (text.count("\n"), ["end"]):
            refused += 1
            with pytest.raises(InputError, match="not closed") as error:
                csv_cells(Source("t.csv", text.encode()), delimiter)
            assert error.value.line == expected[-1][0]
            continue
        cells = csv_cells(Source("t.csv", text.encode()), delimiter)
        assert rows_of(cells) == rows_of(Cells.of(expected)) == expected
        assert len(set(cells.words)) == len(cells.words)
    assert 30 < refused < 500


@pytest.mark.usefixtures("in_both_forms")
def test_many_names_outgrow_the_table():
    names = [f"{stem}{k}" for k in range(1500) for stem in ("", "a longer name ")]
    cells = csv_cells(Source("t.csv", ",".join(names * 2).encode()), ",")
    assert cells.words == ["", *names]
    assert cells.row(0) == names * 2


def test_columns_and_rows():
    cells = csv_cells(Source("t.csv", b"sep=;\n;a;b;;\n\n;c\n"), ";")
    assert [cells.words[code] for code in cells.column(2)] == ["b", "", ""]
    assert rows_of(cells.select(cells.widths > 0, skip=1)) == [(2, ["a", "b"]), (4, ["c"])]


@pytest.mark.parametrize("in_bulk", [False, True])
@pytest.mark.parametrize("odd", ["", "é", "x\ny", "\0", " a", 'a"b', "a\r"])
def test_positions_are_those_of_a_dict(monkeypatch, in_bulk, odd):
    monkeypatch.setattr(splitting, "worth_compiling", lambda size: in_bulk and size < 10)
    texts = ["", "b", odd, "zz", "a b", "", "A", "a"]
    for distinct in (["a", "a b", "b"], ["a", odd, "b"], []):
        expected = [distinct.index(text) if text in distinct else -1 for text in texts]
        assert splitting.positions_among(texts, distinct).tolist() == expected
