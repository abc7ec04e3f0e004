"""Prints a display of a thesaurus on A4, with a running head and page numbers."""

from pathlib import Path

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPainter, QPen

from workstation.base.progress import Progress, ignore_progress
from workstation.printing.thesaurus.document import ThesaurusDocument
from workstation.printing.thesaurus.lines import DisplayStyle
from workstation.printing.thesaurus.painter import ON_PAPER, DisplayTypesetter, paint_map
from workstation.text.digits import numeral
from workstation.text.direction import isolate_text
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, elided_line
from workstation.typesetting.page_device import next_page, open_painter, open_pdf, page_of

_MARGIN = 15 * MM
_TOP = 27 * MM
_GUTTER = 9 * MM
_IN_COLUMNS = ("alphabetical", "systematic", "supplement")
_KEPT_WITH_NEXT = (DisplayStyle.TITLE, DisplayStyle.DESCRIPTOR, DisplayStyle.REFERENCE)
_LARGEST_SCALE = 2.6


def _page_size(document: ThesaurusDocument) -> tuple[int, int]:
    """Returns the width and height of A4 in millimetres: maps lie on their side."""
    return (297, 210) if document.display == "graph" else (210, 297)


def page_for(document: ThesaurusDocument) -> QPageLayout:
    return page_of(*_page_size(document))


def write_pdf(
    document: ThesaurusDocument, path: Path, progress: Progress = ignore_progress
) -> None:
    with open_pdf(path, page_for(document)) as device:
        print_display(device, document, progress)


def print_display(
    device: QPagedPaintDevice, document: ThesaurusDocument, progress: Progress = ignore_progress
) -> None:
    """Paints a display on a printer or a PDF."""
    with open_painter(device) as painter:
        pages = _DisplayPages(device, painter, document)
        if document.maps:
            pages.print_maps(progress)
        else:
            pages.print_lines(progress)


class _DisplayPages:
    """Paints a display page after page, and keeps count of them."""

    def __init__(
        self, device: QPagedPaintDevice, painter: QPainter, document: ThesaurusDocument
    ) -> None:
        self._device = device
        self._painter = painter
        self._document = document
        self._rtl = document.thesaurus.is_rtl
        self._page_number = 0
        width, height = _page_size(document)
        self._width = width * MM - 2 * _MARGIN
        self._bottom = height * MM - _MARGIN

    def _start_page(self, subtitle: str) -> None:
        """Starts a page, and paints its running head and number."""
        if self._page_number:
            next_page(self._device)
        self._page_number += 1
        painter = self._painter
        rtl = self._rtl
        head = f"{isolate_text(self._document.thesaurus.name)}  —  {isolate_text(subtitle)}"
        painter.setPen(ON_PAPER["text"])
        title = elided_line(head, fonts.unhinted(36, fonts.BOLD), self._width - 20 * MM, rtl=rtl)
        title.draw(painter, _MARGIN + 20 * MM if rtl else _MARGIN, _MARGIN + 4 * MM)
        page_number = numeral(self._page_number, persian=rtl)
        elided_line(
            page_number, fonts.unhinted(30), self._width, rtl=rtl, flush_right=not rtl
        ).draw(painter, _MARGIN, _MARGIN + 4 * MM)
        painter.setPen(QPen(ON_PAPER["accent"], 0.25 * MM))
        painter.drawLine(QLineF(_MARGIN, _TOP - 5 * MM, _MARGIN + self._width, _TOP - 5 * MM))

    def print_lines(self, progress: Progress) -> None:
        """Flows the lines down one or two columns. A heading is never the last row of a column."""
        document = self._document
        if document.display in _IN_COLUMNS:
            column_count = 2
            typesetter = DisplayTypesetter(27, rtl=self._rtl)
        else:
            column_count = 1
            typesetter = DisplayTypesetter(30, rtl=self._rtl, lead_width=13)
        width = (self._width - _GUTTER * (column_count - 1)) / column_count
        lefts = [_MARGIN + index * (width + _GUTTER) for index in range(column_count)]
        if self._rtl:
            lefts.reverse()
        column = 0
        y = float(_TOP)
        self._start_page(document.subtitle)
        for done, line in enumerate(document.lines):
            progress(done, len(document.lines))
            block = typesetter.block(line, width)
            y += block.space
            rows_needed = 2 if line.style in _KEPT_WITH_NEXT else 1
            for row in range(block.rows):
                if y + rows_needed * typesetter.leading > self._bottom:
                    column = (column + 1) % column_count
                    y = _TOP
                    if column == 0:
                        self._start_page(document.subtitle)
                for piece in block.pieces:
                    if piece.row == row:
                        typesetter.paint(self._painter, piece, lefts[column], y, ON_PAPER)
                y += typesetter.leading

    def print_maps(self, progress: Progress) -> None:
        """Paints each map in the middle of a page of its own, as large as fits."""
        painter = self._painter
        height = self._bottom - _TOP
        for done, concept_map in enumerate(self._document.maps):
            progress(done, len(self._document.maps))
            self._start_page(concept_map.title)
            scale = min(
                self._width / concept_map.width, height / concept_map.height, _LARGEST_SCALE
            )
            painter.save()
            painter.translate(
                _MARGIN + (self._width - scale * concept_map.width) / 2,
                _TOP + (height - scale * concept_map.height) / 2,
            )
            painter.scale(scale, scale)
            paint_map(painter, concept_map, ON_PAPER, rtl=self._rtl)
            painter.restore()
