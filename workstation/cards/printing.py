"""Puts cards on pages: one to a page of card size, or four to a sheet of A4 with cut marks."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path

from PySide6.QtCore import QLineF, QMarginsF, QPointF, QSizeF, Qt
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter, QPen

from workstation.cards.content import Card
from workstation.cards.fonts import headless_application
from workstation.cards.painter import HEIGHT, MM, WIDTH, CardPainter
from workstation.catalogue.settings import Settings
from workstation.exchange.files import replacing
from workstation.findings import Unusable
from workstation.progress import Progress, unwatched

_ACROSS = _DOWN = 2
_A4_CORNER = QPointF((297 * MM - _ACROSS * WIDTH) / 2, (210 * MM - _DOWN * HEIGHT) / 2)
_MARK_GAP, _MARK_LENGTH = 2 * MM, 6 * MM
_MM_PER_INCH = 25.4


class Paper(StrEnum):
    CARD = "card"
    A4 = "a4"


def page_layout(paper: Paper) -> QPageLayout:
    if paper is Paper.A4:
        size = QPageSize(QPageSize.PageSizeId.A4)
    else:
        exactly = QPageSize.SizeMatchPolicy.ExactMatch
        size = QPageSize(QSizeF(HEIGHT / MM, WIDTH / MM), QPageSize.Unit.Millimeter, "", exactly)
    layout = QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF())
    layout.setMode(QPageLayout.Mode.FullPageMode)
    return layout


def write_pdf(
    path: Path,
    cards: Sequence[Card],
    settings: Settings,
    paper: Paper = Paper.CARD,
    progress: Progress = unwatched,
) -> int:
    headless_application()
    with replacing(path) as scratch:
        writer = QPdfWriter(str(scratch))
        writer.setCreator("Bargedan")
        writer.setPageLayout(page_layout(paper))
        return print_cards(writer, cards, settings, paper, progress)


def print_cards(
    device: QPagedPaintDevice,
    cards: Sequence[Card],
    settings: Settings,
    paper: Paper,
    progress: Progress = unwatched,
) -> int:
    """Returns how many faces were printed."""
    cards_painter, painter = CardPainter(settings), QPainter()
    if not painter.begin(device):
        raise Unusable("printer_failed")
    per_page = _ACROSS * _DOWN if paper is Paper.A4 else 1
    count = 0
    try:
        unit = _MM_PER_INCH * MM
        painter.scale(device.logicalDpiX() / unit, device.logicalDpiY() / unit)
        painter.translate(settings.offset_x * MM, settings.offset_y * MM)
        if paper is Paper.A4:
            painter.translate(_A4_CORNER)
        for done, card in enumerate(cards):
            progress(done, len(cards))
            for face in cards_painter.faces(card):
                row, column = divmod(count % per_page, _ACROSS)
                if count and not row and not column and not device.newPage():
                    raise Unusable("printer_failed")
                if paper is Paper.A4 and not row and not column:
                    _draw_cut_marks(painter)
                # A sheet is read from its top right.
                corner = QPointF((_ACROSS - 1 - column) * WIDTH * (per_page > 1), row * HEIGHT)
                painter.translate(corner)
                cards_painter.paint(painter, face)
                painter.translate(-corner)
                count += 1
    finally:
        painter.end()
    return count


def _draw_cut_marks(painter: QPainter) -> None:
    """Short lines outside the block of cards, so that none is left on a cut card."""
    painter.setPen(QPen(Qt.GlobalColor.black, 0.15 * MM))
    width, height = _ACROSS * WIDTH, _DOWN * HEIGHT
    for x in range(0, width + 1, WIDTH):
        for y in (-_MARK_GAP - _MARK_LENGTH, height + _MARK_GAP):
            painter.drawLine(QLineF(x, y, x, y + _MARK_LENGTH))
    for y in range(0, height + 1, HEIGHT):
        for x in (-_MARK_GAP - _MARK_LENGTH, width + _MARK_GAP):
            painter.drawLine(QLineF(x, y, x + _MARK_LENGTH, y))
