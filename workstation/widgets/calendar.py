"""One month of the Jalali or Gregorian calendar, to pick a day from."""

from calendar import MONDAY, SATURDAY
from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workstation.i18n import day, is_jalali, is_persian, number, tr
from workstation.i18n.dates import month_name, month_of
from workstation.text.days import DAY, GREGORIAN_YEARS, months_after
from workstation.widgets import theme
from workstation.widgets.builders import column, icon_button, label, row

_WEEKS = 6
_FIRST, _LAST = date(GREGORIAN_YEARS[1], 1, 1), date(GREGORIAN_YEARS[-2], 12, 31)


def weekdays() -> list[int]:
    """In the order of the calendar in use. Monday is 0."""
    first = SATURDAY if is_jalali() else MONDAY
    return [(first + place) % 7 for place in range(7)]


class _Days(QWidget):
    picked = Signal(object)
    moved = Signal()

    def __init__(self, today: date) -> None:
        super().__init__()
        self.today = self.current = today
        self.is_closed: Callable[[date], bool] = lambda _: False
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(tr("period.calendar"))
        self.setMinimumSize(7 * 36, (_WEEKS + 1) * 29)

    def go_to(self, value: date) -> None:
        self.current = min(max(value, _FIRST), _LAST)
        self.setAccessibleDescription(day(self.current))
        self.update()
        self.moved.emit()

    def turn(self, months: int) -> None:
        self.go_to(months_after(self.current, months, jalali=is_jalali()))

    def _cell(self, place: int) -> QRectF:
        week, across = divmod(place, 7)
        width, height = self.width() / 7, self.height() / (_WEEKS + 1)
        box = QRectF((6 - across if is_persian() else across) * width, week * height, width, height)
        return box.adjusted(2, 1.5, -2, -1.5)

    def cells(self) -> dict[date, QRectF]:
        first, last = month_of(self.current).period
        start = 7 + weekdays().index(first.weekday())
        return {first + DAY * n: self._cell(start + n) for n in range((last - first).days + 1)}

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, centre = QPainter(self), Qt.AlignmentFlag.AlignCenter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(theme.colour("muted"))
        for place, weekday in enumerate(weekdays()):
            painter.drawText(
                self._cell(place), centre, tr(f"weekday.{weekday}")[: 1 if is_persian() else 2]
            )
        for count, (value, box) in enumerate(self.cells().items(), 1):
            closed, current = self.is_closed(value), value == self.current
            painter.setBrush(theme.colour("refused" if closed else "soft" if current else "panel"))
            edge = "accent" if current else "edge" if value == self.today else "panel"
            painter.setPen(theme.colour(edge))
            painter.drawRoundedRect(box, 6, 6)
            painter.setPen(theme.colour("danger" if closed else "text"))
            painter.drawText(box, centre, number(count))
        painter.end()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for value, box in self.cells().items():
            if box.contains(event.position()):
                self.go_to(value)
                self.picked.emit(value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        onward, key = -1 if is_persian() else 1, Qt.Key(event.key())
        steps = {
            Qt.Key.Key_Right: onward,
            Qt.Key.Key_Left: -onward,
            Qt.Key.Key_Up: -7,
            Qt.Key.Key_Down: 7,
        }
        turns = {Qt.Key.Key_PageUp: -1, Qt.Key.Key_PageDown: 1}
        if key in steps:
            self.go_to(self.current + DAY * steps[key])
        elif key in turns:
            self.turn(turns[key])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.picked.emit(self.current)
        else:
            super().keyPressEvent(event)


class MonthView(QWidget):
    """Arrow keys move by days, Page Up and Page Down by months."""

    def __init__(self, today: date) -> None:
        super().__init__()
        self.days = days = _Days(today)
        self._name = label(role="strong")
        self._name.setAlignment(Qt.AlignmentFlag.AlignCenter)
        back, on = ("right", "left") if is_persian() else ("left", "right")
        turns = [
            icon_button(
                f"chevron-{icon}", tr(f"period.{name}"), partial(days.turn, by), focus=False
            )
            for icon, name, by in (
                (f"double-{back}", "year_before", -12),
                (back, "month_before", -1),
                (on, "month_after", 1),
                (f"double-{on}", "year_after", 12),
            )
        ]
        self.setLayout(column(row(*turns[:2], (self._name, 1), *turns[2:], spacing=0), (days, 1)))
        self.setFocusProxy(days)
        days.moved.connect(self.retitle)
        self.retitle()

    def retitle(self) -> None:
        self._name.setText(month_name(month_of(self.days.current)))
