"""Reads the list of barcodes that a portable scanner or a spreadsheet holds."""

from collections import Counter
from itertools import dropwhile
from pathlib import Path

from workstation.circulation.copies import Copies
from workstation.errors import InputError
from workstation.exchange.spreadsheets import read_sheets

_SAMPLED_ROWS = 200


def read_barcodes(path: Path, copies: Copies) -> list[str]:
    """From the column with the most known barcodes, since scanners add times and counts."""
    codes: list[str] = []
    for sheet in read_sheets(path):
        rows = [cells for _, cells in sheet.rows]
        known = Counter(
            place
            for cells in rows[:_SAMPLED_ROWS]
            for place, cell in enumerate(cells[:20])
            if cell and copies.named_by(cell)
        )
        place = known.most_common(1)[0][0] if known else 0
        column = [cells[place] for cells in rows if place < len(cells) and cells[place]]
        codes += dropwhile(lambda cell: _is_heading(cell) and not copies.named_by(cell), column)
    if not codes:
        raise InputError("no_barcodes", path=str(path))
    return codes


def _is_heading(cell: str) -> bool:
    return " " in cell or not any(map(str.isdigit, cell))
