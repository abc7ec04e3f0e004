"""Puts cards on pages: one to a page of card size, or four to a sheet of A4 with cut marks."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPainter, QPen

from workstation.base.progress import Progress, ignore_progress
from workstation.cards.card import Card
from workstation.cards.painter import HEIGHT, WIDTH, CardPainter
from workstation.catalogue.settings import Settings
from workstation.typesetting.lines import MM
from workstation.typesetting.page_device import next_page, open_painter, open_pdf, page_of

_ACROSS = 2
_DOWN = 2
_A4_CORNER = QPointF((297 * MM - _ACROSS * WIDTH) / 2, (210 * MM - _DOWN * HEIGHT) / 2)
_MARK_GAP = 2 * MM
_MARK_LENGTH = 6 * MM


class Paper(StrEnum):
    """What cards are printed on."""

    CARD = "card"
    A4 = "a4"


def page_layout(paper: Paper) -> QPageLayout:
    return page_of(297, 210) if paper is Paper.A4 else page_of(WIDTH / MM, HEIGHT / MM)


def write_pdf(
    path: Path,
    cards: Sequence[Card],
    settings: Settings,
    paper: Paper = Paper.CARD,
    progress: Progress = ignore_progress,
) -> int:
    """Writes the cards to a PDF, and returns how many faces they took."""
    with open_pdf(path, page_layout(paper)) as device:
        return print_cards(device, cards, settings, paper, progress)


def print_cards(
    device: QPagedPaintDevice,
    cards: Sequence[Card],
    settings: Settings,
    paper: Paper,
    progress: Progress = ignore_progress,
) -> int:
    """Paints the cards on a printer or a PDF, and returns how many faces they took."""
    card_painter = CardPainter(settings)
    per_page = _ACROSS * _DOWN if paper is Paper.A4 else 1
    count = 0
    with open_painter(device) as painter:
        painter.translate(settings.offset_x * MM, settings.offset_y * MM)
        if paper is Paper.A4:
            painter.translate(_A4_CORNER)
        for done, card in enumerate(cards):
            progress(done, len(cards))
            for face in card_painter.faces(card):
                row, column = divmod(count % per_page, _ACROSS)
                starts_page = count % per_page == 0
                if starts_page and count > 0:
                    next_page(device)
                if starts_page and paper is Paper.A4:
                    _draw_cut_marks(painter)
                if paper is Paper.A4:
                    # A sheet is read from its top right.
                    column = _ACROSS - 1 - column
                corner = QPointF(column * WIDTH, row * HEIGHT)
                painter.translate(corner)
                card_painter.paint(painter, face)
                painter.translate(-corner)
                count += 1
    return count


def _draw_cut_marks(painter: QPainter) -> None:
    """Draws short lines outside the block of cards, so that none is left on a cut card."""
    painter.setPen(QPen(Qt.GlobalColor.black, 0.15 * MM))
    width = _ACROSS * WIDTH
    height = _DOWN * HEIGHT
    for x in range(0, width + 1, WIDTH):
        for y in (-_MARK_GAP - _MARK_LENGTH, height + _MARK_GAP):
            painter.drawLine(QLineF(x, y, x, y + _MARK_LENGTH))
    for y in range(0, height + 1, HEIGHT):
        for x in (-_MARK_GAP - _MARK_LENGTH, width + _MARK_GAP):
            painter.drawLine(QLineF(x, y, x + _MARK_LENGTH, y))
