"""One month of the Jalali or Gregorian calendar, to pick a day from."""

from calendar import MONDAY, SATURDAY
from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workstation.i18n import format_date, format_number, is_jalali, is_persian, tr
from workstation.i18n.dates import month_name, month_of
from workstation.text.days import DAY, GREGORIAN_YEARS, months_after
from workstation.widgets import theme
from workstation.widgets.builders import column, icon_button, label, row

_WEEKS = 6
_FIRST_DAY = date(GREGORIAN_YEARS[1], 1, 1)
_LAST_DAY = date(GREGORIAN_YEARS[-2], 12, 31)


def weekdays() -> list[int]:
    """Returns the weekdays in the order of the calendar in use. Monday is 0."""
    first = SATURDAY if is_jalali() else MONDAY
    return [(first + position) % 7 for position in range(7)]


class _DayGrid(QWidget):
    """The days of one month in weeks, under the initials of the weekdays."""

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
        self.current = min(max(value, _FIRST_DAY), _LAST_DAY)
        self.setAccessibleDescription(format_date(self.current))
        self.update()
        self.moved.emit()

    def move_by_months(self, months: int) -> None:
        self.go_to(months_after(self.current, months, jalali=is_jalali()))

    def _cell_rect(self, position: int) -> QRectF:
        """Returns the area of a cell. Cells count in reading order, from the weekdays' row."""
        week, across = divmod(position, 7)
        if is_persian():
            across = 6 - across
        width = self.width() / 7
        height = self.height() / (_WEEKS + 1)
        return QRectF(across * width, week * height, width, height).adjusted(2, 1.5, -2, -1.5)

    def cells(self) -> dict[date, QRectF]:
        """Returns the area of each day of the current month."""
        first, last = month_of(self.current).period
        start = 7 + weekdays().index(first.weekday())
        return {first + DAY * n: self._cell_rect(start + n) for n in range((last - first).days + 1)}

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        centre = Qt.AlignmentFlag.AlignCenter
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(theme.colour("muted"))
        letters = 1 if is_persian() else 2
        for position, weekday in enumerate(weekdays()):
            painter.drawText(self._cell_rect(position), centre, tr(f"weekday.{weekday}")[:letters])
        for day_of_month, (value, box) in enumerate(self.cells().items(), 1):
            is_closed = self.is_closed(value)
            painter.setBrush(theme.colour("refused" if is_closed else self._fill_colour(value)))
            painter.setPen(theme.colour(self._border_colour(value)))
            painter.drawRoundedRect(box, 6, 6)
            painter.setPen(theme.colour("danger" if is_closed else "text"))
            painter.drawText(box, centre, format_number(day_of_month))
        painter.end()

    def _fill_colour(self, value: date) -> str:
        return "soft" if value == self.current else "panel"

    def _border_colour(self, value: date) -> str:
        if value == self.current:
            return "accent"
        return "edge" if value == self.today else "panel"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for value, box in self.cells().items():
            if box.contains(event.position()):
                self.go_to(value)
                self.picked.emit(value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        rightwards = -1 if is_persian() else 1
        key = Qt.Key(event.key())
        day_steps = {
            Qt.Key.Key_Right: rightwards,
            Qt.Key.Key_Left: -rightwards,
            Qt.Key.Key_Up: -7,
            Qt.Key.Key_Down: 7,
        }
        month_steps = {Qt.Key.Key_PageUp: -1, Qt.Key.Key_PageDown: 1}
        if key in day_steps:
            self.go_to(self.current + DAY * day_steps[key])
        elif key in month_steps:
            self.move_by_months(month_steps[key])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.picked.emit(self.current)
        else:
            super().keyPressEvent(event)


class MonthView(QWidget):
    """A month with buttons that lead to other months and years.

    Arrow keys move by days, Page Up and Page Down by months.
    """

    def __init__(self, today: date) -> None:
        super().__init__()
        self.days = _DayGrid(today)
        self._title = label(role="strong")
        self._title.setAlignment(Qt.AlignmentFlag.AlignCenter)
        back = "right" if is_persian() else "left"
        forward = "left" if is_persian() else "right"
        header = row(
            self._arrow(f"chevron-double-{back}", tr("period.year_before"), -12),
            self._arrow(f"chevron-{back}", tr("period.month_before"), -1),
            (self._title, 1),
            self._arrow(f"chevron-{forward}", tr("period.month_after"), 1),
            self._arrow(f"chevron-double-{forward}", tr("period.year_after"), 12),
            spacing=0,
        )
        self.setLayout(column(header, (self.days, 1)))
        self.setFocusProxy(self.days)
        self.days.moved.connect(self._show_month_name)
        self._show_month_name()

    def _arrow(self, icon: str, name: str, months: int) -> QWidget:
        return icon_button(icon, name, partial(self.days.move_by_months, months), focus=False)

    def _show_month_name(self) -> None:
        self._title.setText(month_name(month_of(self.days.current)))
