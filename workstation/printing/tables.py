"""Prints a table on A4, with its heading and page number on every page."""

from collections.abc import Sequence
from itertools import accumulate, chain, islice, zip_longest

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QPagedPaintDevice,
    QPageLayout,
    QPainter,
    QPen,
)

from workstation.base.progress import Progress, unwatched
from workstation.display.record_tables import PrintTable
from workstation.i18n import is_persian, tr
from workstation.printing.charts import PRINTED, paint_chart
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, TypesetLine, set_lines, set_lines_within
from workstation.typesetting.page_device import next_page, page_of, painting

_WIDTH, _HEIGHT, _MARGIN = 210 * MM, 297 * MM, 15 * MM
_LEADING, _GAP = 5.2 * MM, 1.2 * MM
_BOTTOM = _HEIGHT - _MARGIN - 2 * _LEADING
_CHART_HEIGHT = 70 * MM
_ROWS_MEASURED, _LONGEST_WORD = 100, 32 * MM
_WHOLE = [(_MARGIN, _WIDTH - 2 * _MARGIN)]


def a4() -> QPageLayout:
    return page_of(_WIDTH / MM, _HEIGHT / MM)


def print_tables(
    device: QPagedPaintDevice, tables: Sequence[PrintTable], progress: Progress = unwatched
) -> None:
    """Each table starts a page."""
    with painting(device) as painter:
        for place, table in enumerate(tables):
            if place:
                next_page(device)
            _Sheets(device, painter, table).print(progress)


def _column_widths(
    columns: Sequence[tuple[str, int]], rows: Sequence[Sequence[str]], metrics: QFontMetricsF
) -> list[float]:
    """By their shares, but a column that would break a barcode borrows from those with room."""
    unit = _WHOLE[0][1] / sum(share for _, share in columns)
    widths, spare = [unit * share for _, share in columns], []
    for place, (name, _) in enumerate(columns):
        words = " ".join([name, *(row[place] for row in rows)]).split()
        longest = max(map(metrics.horizontalAdvance, words), default=0)
        spare.append(widths[place] - min(longest + 2 * _GAP, _LONGEST_WORD))
    lacking, free = -sum(min(each, 0) for each in spare), sum(max(each, 0) for each in spare)
    if not 0 < lacking <= free:
        return widths
    return [
        width - each * (1 if each < 0 else lacking / free)
        for width, each in zip(widths, spare, strict=True)
    ]


class _Sheets:
    def __init__(self, device: QPagedPaintDevice, painter: QPainter, table: PrintTable) -> None:
        self._device, self._painter, self._table = device, painter, table
        self._rtl = is_persian()
        self._regular, self._bold = fonts.unhinted(30), fonts.unhinted(30, fonts.BOLD)
        rest = iter(table.rows)
        first = list(islice(rest, _ROWS_MEASURED))
        self._rows = chain(first, rest)
        rooms = _column_widths(table.columns, first, QFontMetricsF(self._bold))
        starts = accumulate([_MARGIN, *rooms])
        widths = [room - 2 * _GAP for room in rooms]
        self._spans = [
            (_WIDTH - start - width if self._rtl else start, width)
            for start, width in zip(starts, widths, strict=False)
        ]
        self._page, self._y = 0, 0.0

    def print(self, progress: Progress) -> None:
        self._start_page()
        for done, cells in enumerate(self._rows):
            progress(done, self._table.size)
            lines = self._set(cells, self._regular)
            fits_a_page = len(lines) * _LEADING < _BOTTOM / 2
            if fits_a_page and self._y + len(lines) * _LEADING > _BOTTOM:
                self._start_page()
            self._draw(lines)
            self._rule("#c8c8c8")

    def _set(self, cells: Sequence[str], font: QFont) -> list[tuple[TypesetLine | None, ...]]:
        columns = [
            set_lines(text, font, [span], rtl=self._rtl)
            for text, span in zip(cells, self._spans, strict=True)
        ]
        return list(zip_longest(*columns))

    def _draw(
        self, lines: Sequence[Sequence[TypesetLine | None]], leading: float = _LEADING
    ) -> None:
        for across in lines:
            if self._y + leading > _BOTTOM:
                self._start_page()
            self._painter.setPen(QColor("#000000"))
            for line in filter(None, across):
                line.draw_in_row(self._painter, 0, self._y, leading)
            self._y += leading

    def _rule(self, colour: str) -> None:
        self._painter.setPen(QPen(QColor(colour), 0.15 * MM))
        self._painter.drawLine(QLineF(_MARGIN, self._y + _GAP, _WIDTH - _MARGIN, self._y + _GAP))
        self._y += 2 * _GAP

    def _start_page(self) -> None:
        if self._page:
            next_page(self._device)
        self._page, self._y = self._page + 1, _MARGIN
        title = set_lines_within(
            3, self._table.title, fonts.unhinted(48, fonts.BOLD), _WHOLE[0], rtl=self._rtl
        )
        subtitle = set_lines_within(
            8, self._table.subtitle, self._regular, _WHOLE[0], rtl=self._rtl
        )
        self._draw([[line] for line in title], 9 * MM)
        self._draw([[line] for line in subtitle])
        self._y += _LEADING
        if self._table.bars and self._page == 1:
            box = QRectF(_MARGIN, self._y, _WIDTH - 2 * _MARGIN, _CHART_HEIGHT)
            paint_chart(self._painter, box, self._table.bars, fonts.unhinted(24), PRINTED)
            self._y += _CHART_HEIGHT + _LEADING
        self._draw(self._set([name for name, _ in self._table.columns], self._bold))
        folio = tr("report.page", page=self._page)
        for line in set_lines(
            folio, self._regular, _WHOLE, rtl=self._rtl, flush_right=not self._rtl
        ):
            line.draw(self._painter, 0, _HEIGHT - _MARGIN)
        self._rule("#000000")
