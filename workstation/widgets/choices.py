"""Inputs that pick one of several options: a drop-down list and a segmented button."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QButtonGroup, QComboBox, QFrame, QSizePolicy, QToolButton

from workstation.widgets.builders import row


class Choice(QComboBox):
    """A drop-down list of keys and their names. An unknown value is shown as it is."""

    edited = Signal(str)

    def __init__(self, name: str, options: Mapping[str, str], value: str | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(20)
        self.set_options(options)
        if value is not None:
            self.set_value(value)
        self.activated.connect(self._emit_edited)

    def set_options(self, options: Mapping[str, str]) -> None:
        self.clear()
        for key, text in options.items():
            self.addItem(text, str(key))

    def _emit_edited(self) -> None:
        self.edited.emit(self.value())

    def value(self) -> str:
        return str(self.currentData())

    def set_value(self, value: str) -> None:
        if self.findData(str(value)) < 0:
            self.addItem(value, str(value))
        self.setCurrentIndex(self.findData(str(value)))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignores the wheel.

        Scrolling a form must not change the values that pass under the pointer.
        """
        event.ignore()


class Segments(QFrame):
    """A few buttons side by side, of which exactly one is checked."""

    edited = Signal(str)

    def __init__(self, name: str, options: Mapping[str, str]) -> None:
        super().__init__()
        self.setObjectName("segments")
        self.setAccessibleName(name)
        self.buttons = {str(key): QToolButton() for key in options}
        group = QButtonGroup(self)
        for (key, button), text in zip(self.buttons.items(), options.values(), strict=True):
            button.setText(text)
            button.setCheckable(True)
            button.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
            button.clicked.connect(lambda _=False, key=key: self.edited.emit(key))
            group.addButton(button)
        self.setLayout(row(*self.buttons.values(), spacing=0, margin=2))
        self.set_value(next(iter(self.buttons)))

    def value(self) -> str:
        return next(key for key, button in self.buttons.items() if button.isChecked())

    def set_value(self, value: str) -> None:
        self.buttons[value].setChecked(True)

    def toggle(self) -> None:
        """Clicks the previous button, which of two is the other one."""
        keys = list(self.buttons)
        self.buttons[keys[keys.index(self.value()) - 1]].click()
