"""A report of the desk, whose cells keep their type until screen, page or workbook asks."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from workstation.display.record_tables import PrintTable
from workstation.exchange.workbook import write_workbook
from workstation.i18n import format_date, format_number, is_jalali, is_persian, localise_digits, tr
from workstation.text.days import format_day
from workstation.text.digits import latin_digits
from workstation.text.direction import as_code, embedded, strip_controls


class CodeCell(str):
    """A barcode, call number or the like, which runs from left to right."""


class TranslatedCell(str):
    """The program's own words, which already run the right way."""


Cell = str | int | date | None


def columns(spec: str) -> list[tuple[str, int]]:
    """From names with their shares of the width: `title:12 due:5`."""
    pairs = (each.split(":") for each in spec.split())
    return [(tr(f"desk_column.{name}"), int(share)) for name, share in pairs]


def shown(cell: Cell) -> str:
    match cell:
        case None:
            return ""
        case date():
            return format_date(cell)
        case int():
            return format_number(cell)
        case CodeCell():
            return as_code(localise_digits(cell) if cell.isdigit() else cell)
        case TranslatedCell():
            return cell
    return embedded(cell)


def _exported(cell: Cell) -> str | int:
    match cell:
        case date():
            return format_day(cell, jalali=is_jalali())
        case int():
            return cell
        case CodeCell() if cell.isdigit():
            return latin_digits(cell)
    return strip_controls(cell or "")


class Report(NamedTuple):
    title: str
    subtitle: str
    columns: Sequence[tuple[str, int]]
    rows: Sequence[Sequence[Cell]]
    charted: int = 0
    """How many of the first rows make a chart, of the second column against the first."""
    copies: Sequence[int] = ()
    """The id of each row's copy, where rows are about copies."""

    @property
    def bars(self) -> list[tuple[str, int]]:
        return [(shown(row[0]), int(str(row[1]))) for row in self.rows[: self.charted]]

    def table(self) -> PrintTable:
        rows = ([*map(shown, row)] for row in self.rows)
        return PrintTable(self.title, self.subtitle, self.columns, rows, len(self.rows), self.bars)

    def write_workbook(self, path: Path) -> None:
        write_workbook(
            path,
            (strip_controls(self.title), strip_controls(self.subtitle)),
            self.columns,
            ([*map(_exported, row)] for row in self.rows),
            rtl=is_persian(),
            charted=min(self.charted, len(self.rows)),
        )
