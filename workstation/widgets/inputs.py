"""Inputs for dates, whole numbers and scans, which take any digits."""

import re
from contextlib import suppress
from datetime import date

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from workstation.errors import InputError, MessageKey
from workstation.i18n import day, number, tr
from workstation.text.days import read_day
from workstation.text.direction import strip_controls
from workstation.typesetting import fonts
from workstation.widgets import theme
from workstation.widgets.builders import column, frame, set_level
from workstation.widgets.calendar import MonthView
from workstation.widgets.textbox import TextBox

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_LONGEST_SCAN = 300


class DateBox(TextBox):
    """Takes a date of either calendar. Its button, or the Down key, opens a month to pick from."""

    settled = Signal()
    """It holds a new date, which can be read."""

    def __init__(self, name: str, value: date) -> None:
        super().__init__(name, code=True)
        self._good = value
        self.set_day(value)
        self.setMinimumWidth(132)
        opener = self.addAction(
            theme.icon("calendar-month-outline"), QLineEdit.ActionPosition.TrailingPosition
        )
        opener.setToolTip(tr("period.calendar"))
        opener.triggered.connect(self.open_calendar)
        self.edited.connect(self._judge)

    def day(self) -> date:
        """Raises `InputError` for what is not a date."""
        return read_day(self.value())

    def set_day(self, value: date) -> None:
        self._good = value
        self.set_value(day(value))
        set_level(self, "")

    def _judge(self) -> None:
        set_level(self, "block")
        with suppress(InputError):
            self._good = self.day()
            set_level(self, "")
            self.settled.emit()

    def open_calendar(self) -> None:
        month = MonthView(self._good)
        popup = frame("popup", column(month, margin=8))
        popup.setParent(self, Qt.WindowType.Popup)
        popup.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        month.days.picked.connect(self._take)
        month.days.picked.connect(popup.close)
        popup.adjustSize()
        across = self.width() - popup.width() if self.isRightToLeft() else 0
        corner, room = self.mapToGlobal(QPoint(across, self.height() + 2)), self.screen().geometry()
        if corner.y() + popup.height() > room.bottom():
            corner -= QPoint(0, popup.height() + self.height() + 4)
        popup.move(min(max(corner.x(), room.left()), room.right() - popup.width()), corner.y())
        popup.show()
        month.setFocus()

    def _take(self, value: date) -> None:
        self.set_day(value)
        self.edited.emit(self.value())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down:
            self.open_calendar()
        else:
            super().keyPressEvent(event)


class NumberBox(TextBox):
    def __init__(
        self, key: str, value: int | None, highest: int, *, lowest: int | None = None
    ) -> None:
        """`key` names it. With a `lowest` it cannot be left empty."""
        super().__init__(tr(key), code=True)
        self._key, self._lowest, self._highest = key, lowest, highest
        self.set_number(value)
        self.edited.connect(self._judge)

    def set_number(self, value: int | None) -> None:
        self.set_value("" if value is None else number(value))
        set_level(self, "")

    def number(self) -> int | None:
        """Raises `InputError` for what is not a whole number within the bounds."""
        text = re.sub(r"[\s,،٬]", "", strip_controls(self.value()))
        if not text and self._lowest is None:
            return None
        lowest = self._lowest or 0
        if not re.fullmatch(r"\d{1,15}", text) or not lowest <= int(text) <= self._highest:
            raise InputError(
                "number_out_of_range",
                what=MessageKey(self._key),
                lowest=lowest,
                limit=self._highest,
            )
        return int(text)

    def _judge(self) -> None:
        set_level(self, "block")
        with suppress(InputError):
            self.number()
            set_level(self, "")


class ScanBox(TextBox):
    """Empties itself at each scan, whether the scanner ends with Enter or with Tab."""

    scanned = Signal(str)
    passed = Signal(object)
    """Up or Down was pressed, or Enter or Escape while it was empty."""

    def __init__(self, name: str) -> None:
        super().__init__(name, in_draft=True)
        self.setObjectName("scan")
        self.setPlaceholderText(name)
        self.setFont(fonts.font(18))
        self.setMaxLength(_LONGEST_SCAN)

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return super().event(event)
        key, text = Qt.Key(event.key()), self.value().strip()
        if text and key in (*_ENTER, Qt.Key.Key_Tab, Qt.Key.Key_Escape):
            self.set_value("")
            if key != Qt.Key.Key_Escape:
                self.scanned.emit(text)
        elif key in (*_ENTER, Qt.Key.Key_Escape, Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.passed.emit(key)
        else:
            return super().event(event)
        return True
