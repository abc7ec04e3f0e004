"""Reads CSV files and workbooks as rows of text, and writes CSV."""

import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from workstation.base.atomic_write import opened
from workstation.errors import InputError
from workstation.exchange.charsets.detect import (
    IRAN_SYSTEM,
    UTF8,
    WINDOWS_1252,
    WINDOWS_1256,
    decode,
)
from workstation.exchange.reader_base import Source
from workstation.text.direction import strip_controls

MOST_MEGABYTES, MOST_UNPACKED_MEGABYTES, MOST_CELLS = 50, 400, 20_000_000

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = ",;\t|،؛"
_SAMPLED_LINES = 200
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
_ODS_ELEMENT = re.compile(rb"<table:(?:covered-)?(table(?:-row|-cell)?)(?![\w-])([^<>]*)")
_ODS_REPEAT = re.compile(rb"number-(?:rows|columns)-repeated=.(\d{1,18})")
_FORMULA = re.compile(r"^(?='*[=+\-@\t\r])")
_GUARD = re.compile(r"^'(?='*[=+\-@])")
_EXACT_DIGITS = 15
"""A spreadsheet keeps no more of a number."""


class SpreadsheetPage(NamedTuple):
    name: str
    """Empty for a CSV file, and for the only sheet of a workbook."""
    rows: list[tuple[int, list[str]]]
    """Those with something in them, each with the number that a spreadsheet shows beside it."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def read_text(path: Path) -> str:
    """A text file in UTF-8, UTF-16 or a Windows code page."""
    with opened(path) as stream:
        return _text(stream.read(), path)


def read_sheets(
    path: Path, encoding: str | None = None, *, keep_lines: bool = False
) -> list[SpreadsheetPage]:
    """`keep_lines` keeps the line breaks inside a cell."""
    with opened(path) as stream:
        data = stream.read((MOST_MEGABYTES << 20) + 1)
    if len(data) > MOST_MEGABYTES << 20:
        raise InputError("sheet_too_large", path=str(path))
    if encoding == IRAN_SYSTEM and not is_workbook(data):
        # Each cell is in visual order by itself.
        rows = _delimited(data.decode("latin-1"), path)
        turned = ((n, [decode(c.encode("latin-1"), encoding).text for c in row]) for n, row in rows)
        return [SpreadsheetPage("", _filled(turned, keep_lines))]
    if not is_workbook(data):
        text = _text(data, path) if encoding in (None, UTF8) else decode(data, encoding).text
        return [SpreadsheetPage("", _filled(_delimited(text, path), keep_lines))]
    sheets = [sheet for sheet in _workbook(data, path, keep_lines) if sheet.rows]
    return sheets if len(sheets) != 1 else [SpreadsheetPage("", sheets[0].rows)]


def is_rounded(cell: str) -> bool:
    """Whether a spreadsheet wrote a long number as `9.78964E+12`. Its digits are gone."""
    return bool(re.fullmatch(r"\d(?:[.,٫/]\d+)?[eE]\+\d+", cell))


def as_csv(rows: Iterable[Iterable[str]]) -> str:
    """An apostrophe keeps a spreadsheet from taking a text for a formula."""
    text = io.StringIO()
    csv.writer(text).writerows([_FORMULA.sub("'", cell) for cell in row] for row in rows)
    return text.getvalue()


def unguarded(cell: str) -> str:
    return _GUARD.sub("", cell)


def _filled(rows: Iterator[tuple[int, list[str]]], keep_lines: bool) -> list[tuple[int, list[str]]]:
    def tidied(cell: str) -> str:
        lines = (" ".join(line.split()) for line in strip_controls(cell).split("\n"))
        return ("\n" if keep_lines else " ").join(filter(None, lines))

    tidy = ((number, [*map(tidied, cells)]) for number, cells in rows)
    return [row for row in tidy if any(row[1])]


def _text(data: bytes, path: Path) -> str:
    data = b"".join(Source(io.BytesIO(data)).blocks()).rstrip(b"\x00\x1a")
    if b"\x00" in data:
        raise InputError("not_text", path=str(path), line=data.count(b"\n", 0, data.index(0)) + 1)
    try:
        return data.decode(UTF8)
    except UnicodeDecodeError as error:
        mended = data.decode(UTF8, "replace")
        if 3 * mended.count("\ufffd") < len(mended) - len(mended.encode("ascii", "ignore")):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError("not_text", path=str(path), line=line) from error
    # Persian words are runs of high bytes, while Latin accents stand among plain letters.
    return data.decode(
        WINDOWS_1256 if re.search(rb"[\x80-\xff]{3}", data) else WINDOWS_1252, "replace"
    )


def _delimited(text: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text, newline=None).readlines()
    stated = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.DOTALL) if lines else None
    if stated and stated[1] in _SEPARATORS:
        separator, lines[0] = stated[1], ""
    else:
        separator = max(_SEPARATORS, key=lambda each: _evenness(lines[:_SAMPLED_LINES], each))
    ended = "\x00"
    reader, start = csv.reader([*lines, ended], delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if cells == [ended]:
                return
            if cells and ended in cells[-1]:
                break
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        pass
    # A quotation mark that is never closed would swallow every row after it.
    raise InputError("sheet_broken_at", path=str(path), line=start)


def _evenness(lines: list[str], separator: str) -> tuple[int, int]:
    """How many lines the separator parts into the same number of cells, and into how many."""
    counts = [re.sub('"[^"]*"', "", line).count(separator) for line in lines]
    return max(((counts.count(count), count) for count in set(counts) - {0}), default=(0, 0))


def _workbook(data: bytes, path: Path, keep_lines: bool) -> list[SpreadsheetPage]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(_ZIP) and _is_too_large(data):
            raise InputError("sheet_too_large", path=str(path))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        tables = [book.get_sheet_by_name(name) for name in book.sheet_names]
        return [
            SpreadsheetPage(
                table.name, _filled(enumerate(([*map(_cell, row)] for row in rows), 1), keep_lines)
            )
            for table in tables
            for rows in [table.to_python(skip_empty_area=False)]
        ]
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError("sheet_unreadable", path=str(path)) from error


def _is_too_large(data: bytes) -> bool:
    """A sheet is loaded as one rectangle, so a single far-off cell can take all the memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_MEGABYTES << 20:
            return True
        for name in (name for name in archive.namelist() if "worksheets/" in name):
            columns = rows = 0
            for cell in _FILLED_CELL.finditer(archive.read(name)):
                column = sum((c - 64) * 26**place for place, c in enumerate(reversed(cell[1])))
                columns, rows = max(columns, column), max(rows, int(cell[2]))
            if columns * rows > MOST_CELLS:
                return True
        is_ods = "content.xml" in archive.namelist()
        return is_ods and _ods_cells(archive.read("content.xml")) > MOST_CELLS


def _ods_cells(content: bytes) -> int:
    """The rectangles that the filled cells span, with each repeated row and cell counted."""
    before = row = column = rows = columns = 0
    for name, attributes in (each.groups() for each in _ODS_ELEMENT.finditer(content)):
        repeat = _ODS_REPEAT.search(attributes)
        count = int(repeat[1]) if repeat else 1
        if name == b"table":
            before, row, rows, columns = before + rows * columns, 0, 0, 0
        elif name == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"office:" in attributes:
                rows, columns = row, max(columns, column)
    return before + rows * columns


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value)) if abs(value) < 10**_EXACT_DIGITS else f"{value:E}"
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    return str(value)
