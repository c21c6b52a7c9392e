"""Open a workbook of any kind, and choose the sheet to read."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from certify.errors import InputError, listing, quote
from certify.formats.text.source import ZIP_MARK, Rows, warn
from certify.formats.text.spelling import fold
from certify.formats.workbooks.grid import Grid, Tab

MAX_UNPACKED_BYTES = 500_000_000


class Workbook:
    """Each sheet is parsed once, and only if it is needed."""

    def __init__(self, data: bytes) -> None:
        self._fault = (
            "is not a readable .xlsx or .ods workbook"
            if data.startswith(ZIP_MARK)
            else "is an old or password-protected Office file that cannot be read"
        )
        with self._parsing():
            self._tabs = {tab.title: tab for tab in _tabs(data)}
        self._grids: dict[str, Grid] = {}

    def tables(self) -> list[str]:
        """The titles of the visible sheets that have a row of several cells."""
        return [title for title in self._visible() if self._grid(title).is_table]

    def rows(self, wanted: str | None, flag: str) -> Rows:
        """The numbered rows of the sheet called `wanted`, or else of the only one with a table."""
        grid = self._grid(self.title(wanted, flag))
        rows = grid.rows()
        for message in grid.warnings():
            warn(message)
        return rows

    def title(self, wanted: str | None, flag: str) -> str:
        if wanted is not None:
            for title in self._tabs:
                if fold(title) == fold(wanted):
                    return title
            titles = listing([*map(quote, self._tabs)])
            raise InputError(f"has no sheet {quote(wanted)}, only {titles}")
        tables = self.tables()
        if len(tables) > 1:
            raise InputError(f"has tables on the sheets {listing([*map(quote, tables)])}; {flag}")
        filled = [t for t in self._visible() if self._grid(t).cells or self._grid(t).uncomputed]
        for title in tables or filled or self._visible():
            return title
        raise InputError(f"has no visible sheet; {flag}")

    def _visible(self) -> list[str]:
        return [title for title, tab in self._tabs.items() if tab.visible]

    def _grid(self, title: str) -> Grid:
        if title not in self._grids:
            with self._parsing():
                self._grids[title] = self._tabs[title].grid()
        return self._grids[title]

    @contextmanager
    def _parsing(self) -> Iterator[None]:
        try:
            # openpyxl warns of styles and extensions that it skips, none of which holds a value.
            with warnings.catch_warnings(action="ignore"):
                yield
        except (InputError, MemoryError, ImportError):
            raise
        except Exception as error:  # a damaged file fails in zipfile, zlib, XML or a library
            raise InputError(f"{self._fault} ({quote(error)}); save it as .xlsx or CSV") from None


def _tabs(data: bytes) -> list[Tab]:
    if not data.startswith(ZIP_MARK):
        from certify.formats.workbooks.xls import xls_tabs

        return xls_tabs(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks beyond the limit of {MAX_UNPACKED_BYTES:,} bytes")
        if "content.xml" in archive.namelist():
            from certify.formats.workbooks.ods import ods_tabs

            return ods_tabs(archive)
    from certify.formats.workbooks.xlsx import xlsx_tabs

    return xlsx_tabs(data)
