"""Says what has just happened, beside the toolbar, and offers to undo it."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QToolBar, QWidget

from workstation.base.progress import Cancelled
from workstation.errors import BargedanError, Finding
from workstation.i18n import format_finding, tr
from workstation.widgets.builders import button, label, row, set_level

_SHOWN_MS, _PROBLEM_MS = 6_000, 12_000
_NARROWEST, _WIDEST, _TWO_LINES, _INSET, _TOP = 240, 600, 76, 10, 20


class Toast(QFrame):
    warned = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("toast")
        self._message = label(wrap=True)
        self._undo: Callable[[], object] | None = None
        self.undo_button = button(tr("action.undo"), self._take_back)
        self.undo_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = row((self._message, 1), self.undo_button, spacing=16)
        layout.setContentsMargins(16, 7, 16, 7)
        self.setLayout(layout)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def text(self) -> str:
        return self._message.text()

    def tell(
        self, text: str, undo: Callable[[], object] | None = None, *, lasting: bool = False
    ) -> None:
        self._show(text, "", undo, _PROBLEM_MS if lasting else _SHOWN_MS)

    def warn(self, finding: Finding) -> None:
        self._show(format_finding(finding), "block", None, _PROBLEM_MS)
        self.warned.emit(finding)

    def guard(self, handler: Callable[[], object]) -> None:
        """Runs what the user asked for, and says why if it cannot be done."""
        try:
            handler()
        except Cancelled:
            pass
        except BargedanError as error:
            self.warn(error.finding)

    def _show(self, text: str, level: str, undo: Callable[[], object] | None, time: int) -> None:
        self._undo = undo
        self._message.setText(text)
        self.undo_button.setVisible(undo is not None)
        set_level(self, level)
        wanted = self._message.fontMetrics().horizontalAdvance(text) + 48
        width = min(wanted + (self.undo_button.sizeHint().width() + 16) * bool(undo), _WIDEST)
        window = self.window()
        bars = sum(
            bar.sizeHint().width() for bar in window.findChildren(QToolBar) if bar.isVisible()
        )
        room = window.width() - bars - 2 * _INSET
        if _NARROWEST <= room < width and self.heightForWidth(room) <= _TWO_LINES:
            width = room
        self.resize(width, max(self.heightForWidth(width), 44))
        self.move(_INSET if self.isRightToLeft() else window.width() - width - _INSET, _TOP)
        self.show()
        self.raise_()
        self._timer.start(time)

    def _take_back(self) -> None:
        self.hide()
        if self._undo:
            self.guard(self._undo)

    def mousePressEvent(self, event: object) -> None:
        self.hide()
