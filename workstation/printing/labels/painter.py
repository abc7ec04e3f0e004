"""Paints one label. The preview, the PDF and the printer all use this."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from workstation.errors import Finding, notice
from workstation.i18n import tr
from workstation.printing.labels.barcode_bars import bars, can_encode
from workstation.printing.labels.content import LabelContent, LabelKind
from workstation.printing.labels.stock import LabelStock
from workstation.text.direction import as_code, embedded, has_arabic
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, elided_line

_INCH = 25.4 * MM
_PADDING, _THINNEST, _THICKEST = 2 * MM, 0.165 * MM, 0.38 * MM
_UNPRINTABLE = 4.3 * MM
"""At the edge of a sheet, on most printers."""
_SPINE_SHARE, _LEADING = 0.3, 1.35
_TAB_HEIGHT, _TABS = 10 * MM, 3
_BLACK, _GREY, _BAND = QColor("#000000"), QColor("#9a9a9a"), QColor("#0d7268")


class LabelPainter:
    def __init__(
        self, kind: LabelKind, stock: LabelStock, library_name: str, dots_an_inch: int = 300
    ) -> None:
        """Bars are whole dots wide, since a coarse printer would round each one its own way."""
        self._kind, self._name = kind, embedded(library_name)
        self._dot = _INCH / (dots_an_inch if dots_an_inch < 300 else 300)
        self._whole = QRectF(0, 0, stock.width * MM, stock.height * MM)
        unreached = _UNPRINTABLE - min(stock.left, stock.top) * MM if stock.rows > 1 else 0
        inset = max(_PADDING, min(unreached, self._whole.height() / 8))
        self._inside = self._whole.adjusted(inset, inset, -inset, -inset)

    def _barcode_box(self, rtl: bool) -> QRectF:
        """The clear spaces of a barcode stand in for the padding at its ends."""
        box = self._inside.adjusted(-_PADDING / 2, 0, _PADDING / 2, 0)
        if self._kind is LabelKind.BOTH:
            spine = _SPINE_SHARE * self._inside.width() + _PADDING / 2
            box.adjust(*((0, 0, -spine, 0) if rtl else (spine, 0, 0, 0)))
        return box

    def _module(self, code: str) -> float:
        widest = min(self._barcode_box(False).width() / bars(code)[0], _THICKEST)
        return int(widest / self._dot + 1e-6) * self._dot

    def obstacle(self, label: LabelContent) -> Finding | None:
        """Why the label would lack what it is for."""
        if self._kind is LabelKind.SPINE:
            return None if label.lines else notice("label_no_call_number", title=label.title)
        if self._kind not in (LabelKind.BOTH, LabelKind.BARCODE, LabelKind.MEMBER):
            return None
        if not label.code:
            return notice("label_no_barcode", title=label.title)
        if not can_encode(label.code):
            return notice("label_not_latin", barcode=label.code)
        if self._module(label.code) < _THINNEST:
            return notice("label_too_narrow", barcode=label.code)
        return None

    def paint(self, painter: QPainter, label: LabelContent, number: int) -> None:
        """At the origin. `number` staggers the tabs of guides."""
        painter.setPen(_BLACK)
        if self._kind is LabelKind.MEMBER:
            self._member(painter, label)
        elif self._kind is LabelKind.SPINE:
            _stack(painter, self._inside, label.lines, 46)
        elif self._kind in (LabelKind.BARCODE, LabelKind.BOTH):
            self._of_copy(painter, label)
        else:
            self._guide(painter, label, number)

    def _of_copy(self, painter: QPainter, label: LabelContent) -> None:
        box = self._barcode_box(label.rtl)
        if self._kind is LabelKind.BOTH:
            spine = QRectF(self._inside)
            spine.setWidth(_SPINE_SHARE * self._inside.width())
            if label.rtl:
                spine.moveRight(self._inside.right())
            _stack(painter, spine, label.lines, 46)
        row = min(box.height() / 5, 4.4 * MM)
        for text in [self._name] * (box.height() > 20 * MM) + [label.title]:
            if text:
                _centred(
                    painter,
                    QRectF(box.left() + MM, box.top(), box.width() - 2 * MM, row),
                    text,
                    0.6 * row,
                )
                box.setTop(box.top() + row)
        self._barcode(painter, box.adjusted(0, 0.6 * MM, 0, 0), label.code, row)

    def _barcode(self, painter: QPainter, box: QRectF, code: str, caption: float) -> None:
        (modules, runs), module = bars(code), self._module(code)
        left = box.center().x() - modules * module / 2
        on_page = left + painter.transform().dx() / painter.transform().m11()
        left += round(on_page / self._dot) * self._dot - on_page
        height = box.height() - caption
        for start, width in runs:
            painter.fillRect(
                QRectF(left + start * module, box.top(), width * module, height), _BLACK
            )
        below = QRectF(box.left(), box.top() + height + 0.3 * MM, box.width(), caption)
        _centred(painter, below, as_code(code), 0.7 * caption)

    def _member(self, painter: QPainter, label: LabelContent) -> None:
        whole, row = self._whole, self._whole.height() / 9
        band = QRectF(0, 0, whole.width(), 1.8 * row)
        painter.fillRect(band, _BAND)
        painter.setPen(QPen(_GREY, 0.1 * MM))
        painter.drawRect(whole)
        painter.setPen(QColor("#ffffff"))
        _stack(
            painter,
            band.adjusted(_PADDING, 0, -_PADDING, 0),
            [self._name or tr("label.member_card")],
            0.7 * row,
        )
        painter.setPen(_BLACK)
        box = QRectF(
            self._inside.left(), band.bottom() + 0.2 * row, self._inside.width(), 1.4 * row
        )
        _stack(painter, box, label.lines[:1], 0.8 * row)
        for line in label.lines[1:]:
            box = QRectF(box.left(), box.bottom(), box.width(), 0.9 * row)
            _centred(painter, box, line, 0.5 * row)
        bottom = self._barcode_box(label.rtl)
        bottom.setTop(box.bottom() + 0.3 * row)
        self._barcode(painter, bottom, label.code, 0.7 * row)

    def _guide(self, painter: QPainter, label: LabelContent, number: int) -> None:
        """The outline is to be cut along. The rod's hole is where a card has it."""
        width, height, place = self._whole.width(), self._whole.height(), number % _TABS
        size = width / (_TABS if self._kind is LabelKind.LETTERS else 2)
        left = (width - size) * (_TABS - 1 - place if label.rtl else place) / (_TABS - 1)
        tab = QRectF(left, 0, size, _TAB_HEIGHT)
        _stack(painter, tab.adjusted(2 * _PADDING, 0, -2 * _PADDING, 0), label.lines, 58)
        rise = [(0, _TAB_HEIGHT), (left, _TAB_HEIGHT), (left + _PADDING, 0)]
        fall = [(tab.right() - _PADDING, 0), (tab.right(), _TAB_HEIGHT), (width, _TAB_HEIGHT)]
        outline = [*rise, *fall, (width, height), (0, height)]
        painter.setPen(QPen(_GREY, 0.15 * MM))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolygon(QPolygonF([QPointF(*point) for point in outline]))
        painter.drawEllipse(QPointF(width / 2, height - 6 * MM), 3 * MM, 3 * MM)


def _centred(painter: QPainter, box: QRectF, text: str, size: float, weight: int = 400) -> None:
    line = elided_line(
        text, fonts.unhinted(max(round(size), 1), weight), box.width(), rtl=has_arabic(text)
    )
    left = box.center().x() - line.line.naturalTextRect().center().x()
    line.draw_in_row(painter, left, box.top(), box.height())


def _stack(painter: QPainter, box: QRectF, lines: Sequence[str], largest: float) -> None:
    """Bold lines, as large as fits. A call number must never be cut short."""
    if not lines:
        return
    metrics = QFontMetricsF(fonts.unhinted(100, fonts.BOLD))
    widest = max(1, *map(metrics.horizontalAdvance, lines))
    size = int(min(largest, box.height() / len(lines) / _LEADING, 97 * box.width() / widest))
    top = box.center().y() - len(lines) * size * _LEADING / 2
    for place, line in enumerate(lines):
        row = QRectF(box.left(), top + place * size * _LEADING, box.width(), size * _LEADING)
        _centred(painter, row.adjusted(-MM, 0, MM, 0), line, size, fonts.BOLD)
