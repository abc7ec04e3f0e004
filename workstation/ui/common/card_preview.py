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

_STOCK = QColor("#fffdf6")
_CAPTION, _GAP, _EDGE = 20, 6, 3


def paint_card(
    painter: QPainter, box: QRectF, cards: CardPainter, face: CardFace[StyledLine]
) -> None:
    """One face on its stock, scaled to the width of `box`."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(box.topLeft())
    painter.scale(box.width() / WIDTH, box.width() / WIDTH)
    painter.setPen(theme.colour("edge"))
    painter.setBrush(_STOCK)
    painter.drawRoundedRect(QRectF(0, 0, WIDTH, HEIGHT), 16, 16)
    painter.setBrush(theme.colour("desk"))
    painter.drawEllipse(ROD_HOLE)
    cards.paint(painter, face)
    painter.restore()


class CardPreview(QWidget):
    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.setAccessibleName(tr("preview.title"))
        self.faces: list[CardFace[StyledLine]] = []
        self._record: Record | None = None
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self._settings, self._painter = settings, CardPainter(settings)
        record, self._record = self._record, None
        if record:
            self.show_record(record)

    def show_record(self, record: Record) -> None:
        if record == self._record:
            return
        self._record = record
        cards = card_set(record, self._settings, default_rtl=is_persian())
        shown = cards if any(card.body or card.call_number for card in cards) else cards[:1]
        self.faces = [face for card in shown for face in self._painter.faces(card)]
        self._fit()
        self.update()

    @property
    def _pitch(self) -> int:
        return round((self.width() - 2 * _EDGE) * HEIGHT / WIDTH) + _CAPTION + _GAP

    def _fit(self) -> None:
        self.setMinimumHeight(self._pitch * len(self.faces))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, pitch, width = QPainter(self), self._pitch, self.width() - 2 * _EDGE
        first, last = event.rect().top() // pitch, event.rect().bottom() // pitch
        for place, face in enumerate(self.faces[first : last + 1], first):
            caption = tr(f"card_kind.{face.card.kind}")
            if face.number > 1:
                caption = tr("preview.continuation", kind=caption, number=face.number)
            painter.setPen(theme.colour("muted"))
            above = QRectF(_EDGE + 4, place * pitch, width - 8, _CAPTION)
            draw_elided(
                painter, above, caption, fonts.font(11), rtl=is_persian(), flush_right=is_persian()
            )
            box = QRectF(_EDGE, above.bottom(), width, pitch - _CAPTION - _GAP)
            paint_card(painter, box, self._painter, face)
            if not face.lines:
                painter.setPen(QColor("#92979a"))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, tr("preview.empty"))
        painter.end()
