"""The live cards, painted by the same painter that prints them."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from workstation.cards.content import card_set
from workstation.cards.pagination import CardFace
from workstation.cards.painter import HEIGHT, ROD_HOLE, WIDTH, CardPainter, StyledLine
from workstation.catalogue.settings import Settings
from workstation.i18n import is_persian, tr
from workstation.marc.record import Record
from workstation.typesetting import fonts
from workstation.typesetting.lines import draw_elided
from workstation.widgets import theme

_STOCK_COLOUR = QColor("#fffdf6")
_EMPTY_TEXT_COLOUR = QColor("#92979a")
_CAPTION_HEIGHT = 20
_GAP = 6
_MARGIN = 3


def paint_card(
    painter: QPainter, box: QRectF, cards: CardPainter, face: CardFace[StyledLine]
) -> None:
    """Paints one face on its card stock, scaled to the width of `box`."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(box.topLeft())
    painter.scale(box.width() / WIDTH, box.width() / WIDTH)
    painter.setPen(theme.colour("edge"))
    painter.setBrush(_STOCK_COLOUR)
    painter.drawRoundedRect(QRectF(0, 0, WIDTH, HEIGHT), 16, 16)
    painter.setBrush(theme.colour("desk"))
    painter.drawEllipse(ROD_HOLE)
    cards.paint(painter, face)
    painter.restore()


class CardPreview(QWidget):
    """Shows the faces of a record's cards, one under another."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.setAccessibleName(tr("preview.title"))
        self.faces: list[CardFace[StyledLine]] = []
        self._record: Record | None = None
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Redraws the cards under new settings."""
        self._settings = settings
        self._painter = CardPainter(settings)
        record = self._record
        self._record = None
        if record:
            self.show_record(record)

    def show_record(self, record: Record) -> None:
        if record == self._record:
            return
        self._record = record
        cards = card_set(record, self._settings, default_rtl=is_persian())
        if not any(card.body or card.call_number for card in cards):
            cards = cards[:1]
        self.faces = [face for card in cards for face in self._painter.faces(card)]
        self._fit_height()
        self.update()

    @property
    def _pitch(self) -> int:
        """The distance in pixels from the top of one card to the top of the next."""
        return round((self.width() - 2 * _MARGIN) * HEIGHT / WIDTH) + _CAPTION_HEIGHT + _GAP

    def _fit_height(self) -> None:
        self.setMinimumHeight(self._pitch * len(self.faces))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        pitch = self._pitch
        first = event.rect().top() // pitch
        last = event.rect().bottom() // pitch
        for index, face in enumerate(self.faces[first : last + 1], first):
            self._paint_face(painter, face, top=index * pitch)
        painter.end()

    def _paint_face(self, painter: QPainter, face: CardFace[StyledLine], top: int) -> None:
        """Paints a face with its caption above it."""
        width = self.width() - 2 * _MARGIN
        caption = tr(f"card_kind.{face.card.kind}")
        if face.number > 1:
            caption = tr("preview.continuation", kind=caption, number=face.number)
        painter.setPen(theme.colour("muted"))
        above = QRectF(_MARGIN + 4, top, width - 8, _CAPTION_HEIGHT)
        draw_elided(
            painter, above, caption, fonts.font(11), rtl=is_persian(), flush_right=is_persian()
        )
        box = QRectF(_MARGIN, above.bottom(), width, self._pitch - _CAPTION_HEIGHT - _GAP)
        paint_card(painter, box, self._painter, face)
        if not face.lines:
            painter.setPen(_EMPTY_TEXT_COLOUR)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, tr("preview.empty"))
