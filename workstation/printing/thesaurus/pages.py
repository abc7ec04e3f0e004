"""Prints a display of a thesaurus on A4, with a running head and page numbers."""

from pathlib import Path

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPainter, QPen

from workstation.base.progress import Progress, unwatched
from workstation.printing.thesaurus.document import ThesaurusDocument
from workstation.printing.thesaurus.lines import DisplayStyle
from workstation.printing.thesaurus.painter import ON_PAPER, DisplayTypesetter, paint_map
from workstation.text.digits import numeral
from workstation.text.direction import embedded
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, elided_line
from workstation.typesetting.page_device import next_page, page_of, painting, pdf

_MARGIN, _TOP, _GUTTER = 15 * MM, 27 * MM, 9 * MM
_IN_COLUMNS = ("alphabetical", "systematic", "supplement")
_KEPT_WITH_NEXT = (DisplayStyle.TITLE, DisplayStyle.DESCRIPTOR, DisplayStyle.REFERENCE)
_LARGEST_SCALE = 2.6


def _size(document: ThesaurusDocument) -> tuple[int, int]:
    return (297, 210) if document.display == "graph" else (210, 297)


def page_for(document: ThesaurusDocument) -> QPageLayout:
    return page_of(*_size(document))


def write_pdf(document: ThesaurusDocument, path: Path, progress: Progress = unwatched) -> None:
    with pdf(path, page_for(document)) as device:
        print_display(device, document, progress)


def print_display(
    device: QPagedPaintDevice, document: ThesaurusDocument, progress: Progress = unwatched
) -> None:
    with painting(device) as painter:
        pages = _Pages(device, painter, document)
        (pages.print_maps if document.maps else pages.print_lines)(progress)


class _Pages:
    def __init__(
        self, device: QPagedPaintDevice, painter: QPainter, document: ThesaurusDocument
    ) -> None:
        self._device, self._painter, self._document = device, painter, document
        self._rtl, self._number = document.thesaurus.is_rtl, 0
        width, height = _size(document)
        self._width, self._bottom = width * MM - 2 * _MARGIN, height * MM - _MARGIN

    def _turn(self, subtitle: str) -> None:
        if self._number:
            next_page(self._device)
        self._number += 1
        painter, rtl = self._painter, self._rtl
        head = f"{embedded(self._document.thesaurus.name)}  —  {embedded(subtitle)}"
        painter.setPen(ON_PAPER["text"])
        title = elided_line(head, fonts.unhinted(36, fonts.BOLD), self._width - 20 * MM, rtl=rtl)
        title.draw(painter, _MARGIN + 20 * MM * rtl, _MARGIN + 4 * MM)
        folio = numeral(self._number, persian=rtl)
        elided_line(folio, fonts.unhinted(30), self._width, rtl=rtl, flush_right=not rtl).draw(
            painter, _MARGIN, _MARGIN + 4 * MM
        )
        painter.setPen(QPen(ON_PAPER["accent"], 0.25 * MM))
        painter.drawLine(QLineF(_MARGIN, _TOP - 5 * MM, _MARGIN + self._width, _TOP - 5 * MM))

    def print_lines(self, progress: Progress) -> None:
        document, count = self._document, 1 + (self._document.display in _IN_COLUMNS)
        width = (self._width - _GUTTER * (count - 1)) / count
        lefts = [_MARGIN + place * (width + _GUTTER) for place in range(count)][
            :: -1 if self._rtl else 1
        ]
        setter = DisplayTypesetter(
            27 if count > 1 else 30, rtl=self._rtl, lead_width=8.2 if count > 1 else 13
        )
        column, y = 0, float(_TOP)
        self._turn(document.subtitle)
        for done, line in enumerate(document.lines):
            progress(done, len(document.lines))
            block = setter.block(line, width)
            y += block.space
            for row in range(block.rows):
                needed = setter.leading * (1 + (line.style in _KEPT_WITH_NEXT))
                if y + needed > self._bottom:
                    column, y = (column + 1) % count, _TOP
                    if not column:
                        self._turn(document.subtitle)
                for piece in (piece for piece in block.pieces if piece.row == row):
                    setter.paint(self._painter, piece, lefts[column], y, ON_PAPER)
                y += setter.leading

    def print_maps(self, progress: Progress) -> None:
        painter, height = self._painter, self._bottom - _TOP
        for done, each in enumerate(self._document.maps):
            progress(done, len(self._document.maps))
            self._turn(each.title)
            scale = min(self._width / each.width, height / each.height, _LARGEST_SCALE)
            painter.save()
            painter.translate(
                _MARGIN + (self._width - scale * each.width) / 2,
                _TOP + (height - scale * each.height) / 2,
            )
            painter.scale(scale, scale)
            paint_map(painter, each, ON_PAPER, rtl=self._rtl)
            painter.restore()
