"""The live cards, painted by the same painter that prints them."""

from functools import lru_cache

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
from workstation.typesetting.lines import TypesetLine, elided_line
from workstation.widgets import theme

_STOCK_COLOUR = QColor("#fffdf6")
_EMPTY_TEXT_COLOUR = QColor("#92979a")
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


def _set_caption(text: str, width: float, rtl: bool) -> TypesetLine:
    return elided_line(text, fonts.font(11), width, rtl=rtl)


class CardPreview(QWidget):
    """Shows the faces of a record's cards, one under another."""

    caption_height = 20
    caption_indent = 0
    """Room on either side of a caption, for what `paint_over` puts there."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.setAccessibleName(tr("preview.title"))
        self.faces: list[CardFace[StyledLine]] = []
        self._record: Record | None = None
        self._omitted: set[str] = set()
        """The names of the cards that are left out, and so are not traced."""
        # Every keystroke repaints the cards, and their captions seldom change.
        self._caption_line = lru_cache(maxsize=64)(_set_caption)
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Redraws the cards under new settings."""
        self._settings = settings
        self._painter = CardPainter(settings)
        self._make_faces()

    def show_record(self, record: Record) -> None:
        if record == self._record:
            return
        self._record = record
        self._make_faces()

    def _make_faces(self) -> None:
        if self._record is None:
            return
        cards = card_set(
            self._record, self._settings, default_rtl=is_persian(), omitted=self._omitted
        )
        if not any(card.body or card.call_number for card in cards):
            cards = cards[:1]
        self.faces = [face for card in cards for face in self._painter.faces(card)]
        self._fit_height()
        self.update()

    @property
    def pitch(self) -> int:
        """The distance in pixels from the top of one card to the top of the next."""
        return round((self.width() - 2 * _MARGIN) * HEIGHT / WIDTH) + self.caption_height + _GAP

    def _fit_height(self) -> None:
        self.setMinimumHeight(self.pitch * len(self.faces))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        pitch = self.pitch
        first = event.rect().top() // pitch
        last = event.rect().bottom() // pitch
        for index in range(first, min(last + 1, len(self.faces))):
            self._paint_face(painter, index)
        painter.end()

    def caption_of(self, face: CardFace[StyledLine]) -> str:
        caption = tr(f"card_kind.{face.card.kind}")
        if face.number > 1:
            return tr("preview.continuation", kind=caption, number=face.number)
        return caption

    def paint_over(self, painter: QPainter, index: int, box: QRectF) -> None:
        """Lets a subclass paint on the face that has just been painted in `box`."""

    def _paint_face(self, painter: QPainter, index: int) -> None:
        """Paints a face with its caption above it."""
        width = self.width() - 2 * _MARGIN
        face = self.faces[index]
        caption = self.caption_of(face)
        painter.setPen(theme.colour("muted"))
        above = QRectF(_MARGIN + 4, index * self.pitch, width - 8, self.caption_height)
        above.adjust(self.caption_indent, 0, -self.caption_indent, 0)
        line = self._caption_line(caption, above.width(), is_persian())
        line.draw_in_row(painter, above.left(), above.top(), above.height())
        box = QRectF(_MARGIN, above.bottom(), width, self.pitch - self.caption_height - _GAP)
        paint_card(painter, box, self._painter, face)
        if not face.lines:
            painter.setPen(_EMPTY_TEXT_COLOUR)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, tr("preview.empty"))
        self.paint_over(painter, index, box)
