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

from workstation.base.atomic_write import open_for_reading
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

MOST_MEGABYTES = 50
MOST_UNPACKED_MEGABYTES = 400
MOST_CELLS = 20_000_000

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_SEPARATORS = ",;\t|،؛"
_SAMPLED_LINES = 200
# '<c r="B12" t="s">' in an .xlsx file.
_XLSX_FILLED_CELL = re.compile(
    rb"""
    < (?:\w+:)? c [ ] [^>]*?
    \b r=" (?P<column>[A-Z]{1,3}) (?P<row>\d{1,7}) "
    [^>]* (?<!/) >          # a tag that closes itself is an empty cell
    """,
    re.VERBOSE,
)
# '<table:table-cell office:value-type="string"' in an .ods file.
_ODS_ELEMENT = re.compile(
    rb"""
    <table: (?:covered-)?
    ( table (?: -row | -cell )? ) (?![\w-])     # the name
    ( [^<>]* )                                  # the attributes
    """,
    re.VERBOSE,
)
_ODS_REPEAT = re.compile(rb"number-(?:rows|columns)-repeated=.(\d{1,18})")
# The start of "=SUM(A1)" or "+98 21", and of such a text that has apostrophes already.
_FORMULA_START = re.compile(r"^ (?= '* [=+\-@\t\r] )", re.VERBOSE)
# The apostrophe of "'=SUM(A1)".
_FORMULA_GUARD = re.compile(r"^ ' (?= '* [=+\-@] )", re.VERBOSE)
_EXACT_DIGITS = 15
"""A spreadsheet keeps no more of a number."""


class SpreadsheetPage(NamedTuple):
    """One sheet of a workbook, or the whole of a CSV file."""

    name: str
    """Empty for a CSV file, and for the only sheet of a workbook."""
    rows: list[tuple[int, list[str]]]
    """Those with something in them, each with the number that a spreadsheet shows beside it."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_SIGNATURE, _OLE_SIGNATURE))


def read_text(path: Path) -> str:
    """Reads a text file in UTF-8, UTF-16 or a Windows code page."""
    with open_for_reading(path) as stream:
        return _decode_text(stream.read(), path)


def read_sheets(
    path: Path, encoding: str | None = None, *, keep_lines: bool = False
) -> list[SpreadsheetPage]:
    """Reads a CSV file, or each sheet of a workbook that is not empty.

    `keep_lines` keeps the line breaks inside a cell.
    """
    with open_for_reading(path) as stream:
        data = stream.read((MOST_MEGABYTES << 20) + 1)
    if len(data) > MOST_MEGABYTES << 20:
        raise InputError("sheet_too_large", path=str(path))
    if encoding == IRAN_SYSTEM and not is_workbook(data):
        # Each cell is in visual order by itself.
        rows = _read_csv(data.decode("latin-1"), path)
        decoded = (
            (number, [decode(cell.encode("latin-1"), encoding).text for cell in cells])
            for number, cells in rows
        )
        return [SpreadsheetPage("", _tidy_rows(decoded, keep_lines))]
    if not is_workbook(data):
        text = _decode_text(data, path) if encoding in (None, UTF8) else decode(data, encoding).text
        return [SpreadsheetPage("", _tidy_rows(_read_csv(text, path), keep_lines))]
    sheets = [sheet for sheet in _read_workbook(data, path, keep_lines) if sheet.rows]
    return sheets if len(sheets) != 1 else [SpreadsheetPage("", sheets[0].rows)]


def is_rounded(cell: str) -> bool:
    """Checks whether a spreadsheet wrote a long number as `9.78964E+12`, losing its digits."""
    return bool(re.fullmatch(r"\d(?:[.,٫/]\d+)?[eE]\+\d+", cell))


def as_csv(rows: Iterable[Iterable[str]]) -> str:
    """Returns rows as CSV text.

    An apostrophe keeps a spreadsheet from taking a text for a formula.
    """
    text = io.StringIO()
    csv.writer(text).writerows([_FORMULA_START.sub("'", cell) for cell in row] for row in rows)
    return text.getvalue()


def unguarded(cell: str) -> str:
    """Removes the apostrophe that `as_csv` puts before what looks like a formula."""
    return _FORMULA_GUARD.sub("", cell)


def _tidy_rows(
    rows: Iterator[tuple[int, list[str]]], keep_lines: bool
) -> list[tuple[int, list[str]]]:
    """Normalises the white space in each cell, and drops the rows that are then empty."""
    line_separator = "\n" if keep_lines else " "

    def tidy(cell: str) -> str:
        lines = (" ".join(line.split()) for line in strip_controls(cell).split("\n"))
        return line_separator.join(filter(None, lines))

    tidied = ((number, [tidy(cell) for cell in cells]) for number, cells in rows)
    return [(number, cells) for number, cells in tidied if any(cells)]


def _decode_text(data: bytes, path: Path) -> str:
    """Decodes a whole file. A binary file, or UTF-8 with damaged bytes, is refused."""
    data = b"".join(Source(io.BytesIO(data)).blocks()).rstrip(b"\x00\x1a")
    if b"\x00" in data:
        raise InputError("not_text", path=str(path), line=data.count(b"\n", 0, data.index(0)) + 1)
    try:
        return data.decode(UTF8)
    except UnicodeDecodeError as error:
        mended = data.decode(UTF8, "replace")
        non_ascii_count = len(mended) - len(mended.encode("ascii", "ignore"))
        if 3 * mended.count("\ufffd") < non_ascii_count:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError("not_text", path=str(path), line=line) from error
    # Persian words are runs of high bytes, while Latin accents stand among plain letters.
    return data.decode(
        WINDOWS_1256 if re.search(rb"[\x80-\xff]{3}", data) else WINDOWS_1252, "replace"
    )


def _read_csv(text: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    """Yields the cells of each row with its line number, finding the separator first."""
    lines = io.StringIO(text, newline=None).readlines()
    stated = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.DOTALL) if lines else None
    if stated and stated[1] in _SEPARATORS:
        separator = stated[1]
        lines[0] = ""
    else:
        separator = max(
            _SEPARATORS, key=lambda candidate: _evenness(lines[:_SAMPLED_LINES], candidate)
        )
    sentinel = "\x00"
    reader = csv.reader([*lines, sentinel], delimiter=separator, skipinitialspace=True)
    line_number = 1
    try:
        for cells in reader:
            if cells == [sentinel]:
                return
            if cells and sentinel in cells[-1]:
                break
            yield line_number, cells
            line_number = reader.line_num + 1
    except csv.Error:
        pass
    # A quotation mark that is never closed would swallow every row after it.
    raise InputError("sheet_broken_at", path=str(path), line=line_number)


def _evenness(lines: list[str], separator: str) -> tuple[int, int]:
    """Returns on how many lines a separator occurs equally often, and how often that is."""
    counts = [re.sub('"[^"]*"', "", line).count(separator) for line in lines]
    return max(((counts.count(count), count) for count in set(counts) - {0}), default=(0, 0))


def _read_workbook(data: bytes, path: Path, keep_lines: bool) -> list[SpreadsheetPage]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(_ZIP_SIGNATURE) and _is_too_large(data):
            raise InputError("sheet_too_large", path=str(path))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        tables = [book.get_sheet_by_name(name) for name in book.sheet_names]
        sheets = []
        for table in tables:
            rows = ([*map(_cell_text, row)] for row in table.to_python(skip_empty_area=False))
            sheets.append(SpreadsheetPage(table.name, _tidy_rows(enumerate(rows, 1), keep_lines)))
        return sheets
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError("sheet_unreadable", path=str(path)) from error


def _is_too_large(data: bytes) -> bool:
    """Checks whether a zipped workbook would take too much memory once it is loaded.

    A sheet is loaded as one rectangle, so a single far-off cell can take all the memory.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_MEGABYTES << 20:
            return True
        for name in archive.namelist():
            if "worksheets/" in name and _count_xlsx_cells(archive.read(name)) > MOST_CELLS:
                return True
        is_ods = "content.xml" in archive.namelist()
        return is_ods and _count_ods_cells(archive.read("content.xml")) > MOST_CELLS


def _count_xlsx_cells(sheet: bytes) -> int:
    """Returns the area of the rectangle that the filled cells of a sheet span."""
    width = height = 0
    for cell in _XLSX_FILLED_CELL.finditer(sheet):
        column = 0
        for letter in cell["column"]:
            column = column * 26 + letter - ord("A") + 1
        width = max(width, column)
        height = max(height, int(cell["row"]))
    return width * height


def _count_ods_cells(content: bytes) -> int:
    """Returns the area that the filled cells of all sheets span, with repetitions counted."""
    in_earlier_sheets = row = column = height = width = 0
    for element in _ODS_ELEMENT.finditer(content):
        name, attributes = element.groups()
        repeat = _ODS_REPEAT.search(attributes)
        count = int(repeat[1]) if repeat else 1
        if name == b"table":
            in_earlier_sheets += height * width
            row = height = width = 0
        elif name == b"table-row":
            row += count
            column = 0
        else:
            column += count
            if b"office:" in attributes:
                height = row
                width = max(width, column)
    return in_earlier_sheets + height * width


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value)) if abs(value) < 10**_EXACT_DIGITS else f"{value:E}"
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    return str(value)
