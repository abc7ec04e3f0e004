"""Reads the list of barcodes that a portable scanner or a spreadsheet holds."""

from collections import Counter
from itertools import dropwhile
from pathlib import Path

from workstation.circulation.copies import Copies
from workstation.errors import InputError
from workstation.exchange.spreadsheets import read_sheets

_SAMPLED_ROWS = 200


def read_barcodes(path: Path, copies: Copies) -> list[str]:
    """Returns the barcodes in a file, without the headings above them."""
    barcodes: list[str] = []
    for sheet in read_sheets(path):
        rows = [cells for _, cells in sheet.rows]
        index = _barcode_column(rows, copies)
        column = [cells[index] for cells in rows if index < len(cells) and cells[index]]
        barcodes += dropwhile(
            lambda cell: _is_heading(cell) and not copies.all_with_code(cell), column
        )
    if not barcodes:
        raise InputError("no_barcodes", path=str(path))
    return barcodes


def _barcode_column(rows: list[list[str]], copies: Copies) -> int:
    """Returns the column with the most known barcodes, since scanners add times and counts."""
    known_by_column = Counter(
        index
        for cells in rows[:_SAMPLED_ROWS]
        for index, cell in enumerate(cells[:20])
        if cell and copies.all_with_code(cell)
    )
    return max(known_by_column, key=lambda index: known_by_column[index], default=0)


def _is_heading(cell: str) -> bool:
    return " " in cell or not any(map(str.isdigit, cell))
