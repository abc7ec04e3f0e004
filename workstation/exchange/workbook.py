"""Writes a table as an Excel workbook in which no text can become a formula."""

from collections.abc import Iterable, Sequence
from io import BytesIO
from pathlib import Path

from workstation.base.atomic_write import replacing
from workstation.errors import InputError

_HEADER_ROW = 3
_MOST_ROWS = 1_048_576
_WIDTH_OF_SHARE = 3


def write_workbook(
    path: Path,
    titles: tuple[str, str] | None,
    columns: Sequence[tuple[str, int]],
    rows: Iterable[Sequence[str | int]],
    *,
    rtl: bool,
    charted: int = 0,
) -> None:
    """`charted` is how many rows to draw as bars: the second column against the first."""
    from xlsxwriter import Workbook

    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        if rtl:
            sheet.right_to_left()
        order = {"reading_order": 2 if rtl else 1, "align": "right" if rtl else "left"}
        text, whole = book.add_format(order), book.add_format({"num_format": "#,##0", **order})
        head = book.add_format({"bold": True, "bg_color": "#dcefeb", "bottom": 1, **order})
        top = _HEADER_ROW if titles else 0
        if titles:
            sheet.write_string(0, 0, titles[0], book.add_format({"bold": True, "font_size": 14}))
            sheet.write_string(1, 0, titles[1])
        for column, (name, share) in enumerate(columns):
            sheet.set_column(column, column, share * _WIDTH_OF_SHARE)
            sheet.write_string(top, column, name, head)
        sheet.freeze_panes(top + 1, 0)
        for row, cells in enumerate(rows, top + 1):
            if row == _MOST_ROWS:
                raise InputError("too_many_rows", limit=_MOST_ROWS)
            for column, cell in enumerate(cells):
                if isinstance(cell, int):
                    sheet.write_number(row, column, cell, whole)
                elif cell:
                    sheet.write_string(row, column, cell, text)
        if charted:
            names, counts = (
                [sheet.name, top + 1, column, top + charted, column] for column in (0, 1)
            )
            chart = book.add_chart({"type": "column"})
            chart.add_series({"categories": names, "values": counts, "fill": {"color": "#0d7268"}})
            chart.set_legend({"none": True})
            sheet.insert_chart(top, len(columns) + 1, chart, {"x_scale": 1.4})
    with replacing(path) as scratch:
        scratch.write_bytes(content.getvalue())
