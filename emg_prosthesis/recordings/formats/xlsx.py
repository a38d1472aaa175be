"""Excel workbooks, through openpyxl. A sheet is read as a table of text would be."""

import datetime
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.channels import listed
from emg_prosthesis.recordings.formats.library_calls import parsing
from emg_prosthesis.recordings.formats.table.cells import trimmed
from emg_prosthesis.recordings.formats.table.reader import read_blocks
from emg_prosthesis.recordings.formats.table.text import LineBlock
from emg_prosthesis.recordings.limits import MAX_COLUMNS, MAX_HEADER_LINES, require_unpacked_size
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.recording import Recording

_KIND = "workbook"
_BLOCK_ROWS = 2000


def read(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Recording]:
    with parsing("zip file"), zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise EmgError("This zip file is no .xlsx workbook. Unpack it, or save it as CSV.")
        require_unpacked_size(sum(member.file_size for member in archive.infolist()))
    openpyxl = require("openpyxl", "xlsx", "Reading a workbook")
    with path.open("rb") as file:
        with parsing(_KIND):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheet = _choose_sheet(book.worksheets, options.variable or options.pattern)
        yield from read_blocks(_blocks(sheet), options, notes, unit="row")


def _choose_sheet(sheets: list[Any], asked: str) -> Any:
    lengths = {}
    for sheet in sheets:
        if sheet.title == asked:
            return sheet
        sheet.reset_dimensions()  # Some programs state them wrongly.
        rows = islice(sheet.iter_rows(values_only=True), MAX_HEADER_LINES)
        lengths[sheet] = sum(any(c.isdigit() for c in str(row)) for row in rows)
    # A short sheet of notes beside the data is no rival.
    tables = [sheet for sheet in sheets if 5 * lengths[sheet] >= max(lengths.values())]
    if len(tables) > 1 and any(lengths.values()):
        titles = listed([repr(sheet.title) for sheet in tables])
        raise EmgError(f"Several sheets hold numbers: {titles}. Choose one with --pattern NAME.")
    return tables[0]


def _blocks(sheet: Any) -> Iterator[LineBlock]:
    sheet.reset_dimensions()
    rows, first, width = sheet.iter_rows(values_only=True), 1, 0
    while True:
        with parsing(_KIND):
            cells = [
                trimmed(list(map(_text, row[: MAX_COLUMNS + 1])))
                for row in islice(rows, _BLOCK_ROWS)
            ]
        if not cells:
            return
        width = max(width, *map(len, cells))
        yield LineBlock(first, ["\t".join(row + [""] * (width - len(row))) for row in cells])
        first += len(cells)


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):
        value = (datetime.datetime.min + value % datetime.timedelta(days=1)).time()
    text = " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
