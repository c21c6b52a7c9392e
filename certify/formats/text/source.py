"""One input file: its bytes, and its text in whichever encoding it was saved."""

from __future__ import annotations

import codecs
import gc
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from certify.errors import InputError, InputWarning, quote
from certify.formats.files import display_name, read_bytes

if TYPE_CHECKING:
    from certify.formats.workbooks.book import Workbook

# The number and the cells of each row of a table.
Rows = list[tuple[int, list[str]]]
ZIP_MARK, _OLD_OFFICE_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_FOREIGN = {
    b"\x1f\x8b": "is compressed; unpack it first",
    b"%PDF-": "is a PDF file; save the data as text, CSV or .xlsx",
    b"{\\rtf": "is rich text; save it as plain text",
}
_HEAD_BYTES = 100_000
_NOT_TEXT = "is not text: it holds a NUL byte"


class Source:
    """The content is kept, as standard input or a pipe cannot be read again."""

    def __init__(self, name: str, data: bytes, encoding: str | None = None) -> None:
        self.name, self.encoding = name, encoding
        self.suffix = Path(name).suffix.lower()
        self.data = data
        # The table, if this is one from Python and no file.
        self.rows: Rows | None = None

    @classmethod
    def of_rows(cls, name: str, rows: list[list[str]]) -> Source:
        source = cls(name, b"")
        source.rows = list(enumerate(rows, 1))
        return source

    @classmethod
    def open(cls, path: str | Path | Source, encoding: str | None = None) -> Source:
        if isinstance(path, Source):
            return path
        return cls(display_name(path), read_bytes(path), encoding)

    @property
    def is_workbook(self) -> bool:
        """Whether the content is cells, which `sheet_rows` gives, and no text."""
        return self.rows is not None or self.data.startswith((ZIP_MARK, _OLD_OFFICE_MARK))

    @cached_property
    def workbook(self) -> Workbook:
        from certify.formats.workbooks.book import Workbook

        return Workbook(self.data)

    def sheet_rows(self, sheet: str | None, flag: str) -> Rows:
        """The rows of `sheet`, or of the only table. `flag` says how to choose among several."""
        return self.workbook.rows(sheet, flag) if self.rows is None else self.rows

    @cached_property
    def utf8(self) -> bytes:
        """The content with LF line ends, and without the code fence of a pasted snippet."""
        with self.blamed():
            text = self._recoded()
            while text.startswith(codecs.BOM_UTF8):
                text = text.removeprefix(codecs.BOM_UTF8)
            text = text.rstrip(b"\x1a")
            if b"\r" in text:
                text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            if b"\0" in text:
                raise InputError(_NOT_TEXT, line=text.count(b"\n", 0, text.index(b"\0")) + 1)
        if text.startswith(b"```") and text.rstrip().endswith(b"\n```"):
            return text[text.index(b"\n") : text.rindex(b"```")]
        return text

    @cached_property
    def text(self) -> str:
        return self.utf8.decode()

    @property
    def head(self) -> str:
        """The start of the text, by which a large file is judged."""
        return self.utf8[:_HEAD_BYTES].decode("utf-8", "ignore")

    @cached_property
    def lines(self) -> list[str]:
        return self.text.removesuffix("\n").split("\n")

    def content(self) -> Iterator[tuple[int, str]]:
        """The number and the stripped text of each line that is neither blank nor a comment."""
        for number, line in enumerate(io.BytesIO(self.utf8), 1):
            if (text := line.decode().strip()) and text[0] != "#":
                yield number, text

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this file in any InputError that names none."""
        try:
            yield
        except InputError as error:
            raise error.located(self.name) from None

    def _recoded(self) -> bytes:
        data = self.data
        if self.is_workbook:
            raise InputError("is a workbook, but text is needed here")
        for start, fault in _FOREIGN.items():
            if data.startswith(start):
                raise InputError(fault)
        marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
        if encoding := marked or _unmarked_utf16(data):
            return _as_utf8(data, encoding)
        try:
            if not data.isascii():
                data.decode()
        except UnicodeDecodeError as error:
            return _as_utf8(data, self.encoding or self._western_page(error.start))
        return data

    def _western_page(self, position: int) -> str:
        """Windows-1252, if the bytes look like accents in Latin text and like nothing else."""
        data, line = self.data, self.data.count(b"\n", 0, position) + 1
        if b"\0" in data:
            raise InputError(_NOT_TEXT)
        if not data.decode("utf-8", "ignore").isascii() or re.search(rb"[\x80-\xff]{3}", data):
            raise InputError(
                f"byte 0x{data[position]:02x} is not UTF-8; save the file as UTF-8, or name its "
                "code page, as in --encoding cp1251",
                line=line,
            )
        warn(f"{self.name} is not UTF-8 and was read as Windows-1252; --encoding names another")
        return "cp1252"


@contextmanager
def without_collection() -> Iterator[None]:
    """Reading makes many objects and no cycles, and each search for cycles would visit all."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly Latin text in UTF-16 has a NUL in every other byte."""
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) * 2 > len(odd) and not even.count(0):
        return "utf-16-le"
    return "utf-16-be" if odd and even.count(0) * 2 > len(even) and not odd.count(0) else None


def _as_utf8(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"is not valid {encoding.removesuffix('-sig')} text; save it as UTF-8, or name its "
            "code page with --encoding",
            line=line,
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quote(encoding)}") from None
