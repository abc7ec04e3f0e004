"""Reads the rows of a list of members, from a spreadsheet or a CDS/ISIS database."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from workstation.base.atomic_write import open_for_reading
from workstation.base.resources import read_toml
from workstation.errors import notice
from workstation.exchange.charsets.detect import encoding_named
from workstation.exchange.isis.reader import members_in
from workstation.exchange.reader_base import Source
from workstation.exchange.report import ImportRemark, ImportReport
from workstation.exchange.spreadsheets import SpreadsheetPage, read_sheets
from workstation.text.days import with_century
from workstation.text.folding import compact

DEPARTMENT_COLUMNS = ("grade", "branch_of_study", "department")
"""The columns that together make a member's department."""
_PERSIAN_LETTERS = str.maketrans("يىك", "ییک")
# "Sheet1" or "برگه ۲", or no name at all.
_DEFAULT_SHEET_NAME = re.compile(r"(?:(?:sheet|برگه|صفحه) ?\d*)?")


class MemberRow(NamedTuple):
    """What a list says of one member, and where it says so."""

    file: str
    position: int
    values: dict[str, str]
    """By the keys of member_columns.toml. None of them is empty."""


def isis_members(path: Path, encoding: str | None = None) -> list[MemberRow]:
    """Returns the members of a CDS/ISIS database, or none if the file is anything else."""
    with open_for_reading(path) as stream:
        members = members_in(Source(stream, encoding and encoding_named(encoding)))
    rows = []
    for position, values in members:
        for meaning, text in values.items():
            if meaning == "expires":
                values[meaning] = with_century(text)
            else:
                values[meaning] = text.translate(_PERSIAN_LETTERS)
        rows.append(MemberRow(path.name, position, values))
    return rows


def spreadsheet_members(path: Path, report: ImportReport) -> list[MemberRow]:
    """Returns the members on all the sheets of a file, and reports each sheet that has none."""
    rows = []
    for sheet in read_sheets(path):
        file = f"{path.name} ({sheet.name})" if sheet.name else path.name
        sheet_rows = list(_member_rows(sheet, file))
        rows += sheet_rows
        if sheet.rows and not sheet_rows:
            first_number, _ = sheet.rows[0]
            report.warnings.append(ImportRemark(file, first_number, notice("sheet_passed_over")))
    return rows


def _member_rows(sheet: SpreadsheetPage, file: str) -> Iterator[MemberRow]:
    """Yields the members of one sheet. Without a column for it, its name is their department.

    Titles above the header are passed over, and a header may come again for each class.
    """
    names_by_meaning = read_toml("member_columns.toml")
    meanings = {
        compact(name): meaning for meaning, names in names_by_meaning.items() for name in names
    }
    is_named = not _DEFAULT_SHEET_NAME.fullmatch(sheet.name.lower())
    columns: dict[str, int] = {}
    for row_index, (number, cells) in enumerate(sheet.rows):
        if header := _as_header(cells, meanings, is_first=not columns):
            columns = header
            continue
        values = {
            meaning: cells[index].translate(_PERSIAN_LETTERS)
            for meaning, index in columns.items()
            if index < len(cells) and cells[index]
        }
        if values and not _is_title(sheet, row_index, meanings):
            if is_named and columns.keys().isdisjoint(DEPARTMENT_COLUMNS):
                values["department"] = sheet.name.translate(_PERSIAN_LETTERS)
            yield MemberRow(file, number, values)


def _is_title(sheet: SpreadsheetPage, row_index: int, meanings: dict[str, str]) -> bool:
    """Checks whether a row is a single cell above a header."""
    _, cells = sheet.rows[row_index]
    filled_cells = [cell for cell in cells if cell]
    if len(filled_cells) != 1 or row_index + 1 == len(sheet.rows):
        return False
    _, next_cells = sheet.rows[row_index + 1]
    return bool(_as_header(next_cells, meanings, is_first=False))


def _as_header(cells: list[str], meanings: dict[str, str], *, is_first: bool) -> dict[str, int]:
    """Returns the column of each meaning if the row is a header, or else nothing."""
    columns: dict[str, int] = {}
    for index, cell in enumerate(cells):
        if meaning := meanings.get(compact(cell[:60])):
            columns.setdefault(meaning, index)
    has_name = "name" in columns or "surname" in columns
    return columns if has_name and (is_first or len(columns) > 1) else {}
