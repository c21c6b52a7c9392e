"""Workbooks are read as a person sees them."""

import io
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
import xlsxwriter
import xlwt

from certify import InputError, InputWarning
from certify.formats.text.source import Source
from certify.formats.workbooks.shown import shown

pytestmark = pytest.mark.filterwarnings("error")

SEEN = [["Rooms"], ["Name", "1st", "2nd"], ["001", "fen", "01/03/2026"], ["002", "fen", "2.25"]]


def rows_of(data):
    return [cells for _, cells in Source("book", data).sheet_rows(None, "")]


def xlsx(fill):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        fill(book.add_worksheet(), lambda pattern: book.add_format({"num_format": pattern}))
    return stream.getvalue()


def xls(fill):
    book, stream = xlwt.Workbook(), io.BytesIO()
    fill(book.add_sheet("Sheet"), lambda pattern: xlwt.easyxf(num_format_str=pattern))
    book.save(stream)
    return stream.getvalue()


def ods(rows):
    spaces = (
        f'xmlns:{part}="urn:oasis:names:tc:opendocument:xmlns:{part}:1.0"'
        for part in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            f'<table:table table:name="Sheet">{body}'
            '<table:table-row table:number-rows-repeated="1048000">'
            '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
            "</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


def cell(text, attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def fill_form(sheet, style):
    if hasattr(sheet, "write_merge"):
        sheet.write_merge(0, 0, 0, 2, "Rooms")
        sheet.write_merge(2, 3, 1, 1, "fen")
    else:
        sheet.merge_range(0, 0, 0, 2, "Rooms")
        sheet.merge_range(2, 1, 3, 1, "fen")
    for column, heading in enumerate(SEEN[1]):
        sheet.write(1, column, heading)
    sheet.write(2, 0, 1, style("000"))
    sheet.write(3, 0, 2, style("000"))
    sheet.write(2, 2, date(2026, 3, 1), style("dd/mm/yyyy"))
    sheet.write(3, 2, 2.25, style("0"))


def test_each_kind_shows_merged_cells_zeros_and_dates():
    open_document = ods(
        [
            [cell("Rooms", 'table:number-columns-spanned="3"')],
            map(cell, SEEN[1]),
            [
                cell("001", 'office:value="1"'),
                cell("fen", 'table:number-rows-spanned="2"'),
                cell("01/03/2026", 'office:date-value="2026-03-01"'),
            ],
            [cell("002"), "<table:covered-table-cell/>", cell("2", 'office:value="2.25"')],
        ]
    )
    assert rows_of(xlsx(fill_form)) == rows_of(xls(fill_form)) == rows_of(open_document) == SEEN


@pytest.mark.parametrize(
    ("value", "pattern", "text"),
    [
        (7, '"S"000', "S007"),
        (12345, "000\\-00", "123-45"),
        (1234, "#,##0.00", "1234"),
        (2, '0 "seats"', "2"),
        (datetime(2026, 3, 1), "", "2026-03-01"),
        (datetime(2026, 3, 1), "[$-409]ddd\\ d\\-mmm\\-yy;@", "Sun 1-Mar-26"),
        (datetime(2026, 3, 1, 14, 5), "m/d h:mm AM/PM", "3/1 2:05 PM"),
        (time(9, 30), "h:mm", "9:30"),
    ],
)
def test_number_formats(value, pattern, text):
    assert shown(value, pattern) == text


def test_a_carriage_return_is_a_blank(instance_of):
    book = xlsx(lambda sheet, _: sheet.write_row(0, 0, ["ann", "Lab\r\nA"]))
    assert instance_of(book, "i.xlsx", one_sided=True, groups="name").to_dict() == {
        "ann": ["Lab A"]
    }


def test_a_formula_counts_only_with_its_result():
    def book(*result):
        return xlsx(lambda sheet, _: sheet.write_formula("B2", '="b"&"ay"', None, *result))

    assert rows_of(book("bay")) == [["", "bay"]]
    for data in (book(), ods([[], [cell("a"), '<table:table-cell table:formula="of:=1"/>']])):
        with pytest.raises(InputError, match="formula in cell B2 has no value"):
            rows_of(data)
    with pytest.warns(InputWarning, match="cell B2 was read as empty"):
        rows_of(xls(lambda s, _: (s.write(0, 0, "a"), s.write(1, 1, xlwt.Formula("A1")))))


def test_styled_cells_far_away_are_not_rows_or_columns():
    def fill(sheet, style):
        sheet.write_row(0, 0, ["a", "b"])
        sheet.write_blank(1_048_575, 16_383, None, style("0"))

    assert rows_of(xlsx(fill)) == [["a", "b"]]


def test_a_header_of_two_rows_and_a_hidden_row():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["Name", "Choices"], [None, "1st", "2nd"], ["ann", "x", "y"]):
        book.active.append(row)
    book.active.merge_cells("A1:A2")
    book.active.merge_cells("B1:C1")
    book.active.row_dimensions[3].hidden = True
    book.save(stream)
    with pytest.warns(InputWarning, match="hidden rows were read too: 3"):
        assert rows_of(stream.getvalue()) == [["Name", "1st", "2nd"], ["ann", "x", "y"]]
