"""The screen that stands in the window's place until somebody has signed in."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QIcon
from PySide6.QtWidgets import QLabel, QWidget

from workstation.base.resources import RESOURCES
from workstation.errors import BargedanError
from workstation.i18n import format_finding, tr
from workstation.library import Library
from workstation.ui.administration.accounts import RecoveryForm, password_box
from workstation.ui.common import dialogs
from workstation.widgets import theme
from workstation.widgets.builders import STRETCH, button, column, elided, label, row, set_level
from workstation.widgets.textbox import TextBox


class SignInScreen(QWidget):
    """`library` is open, with nobody signed in to it."""

    entered = Signal()
    other_wanted = Signal()
    closed = Signal()

    def __init__(self, library: Library, name: str) -> None:
        super().__init__()
        self.library = library
        self.setObjectName("welcome")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setWindowTitle(tr("app.name"))
        self.name, self.password = TextBox(tr("staff.name")), password_box("staff.password")
        self.name.set_value(name)
        self.name.entered.connect(self.password.setFocus)
        self.password.returnPressed.connect(self._sign_in)
        self.problem = label(wrap=True)
        self.problem.setMinimumHeight(28)
        set_level(self.problem, "block")
        self.buttons = {
            "sign_in": button(tr("staff.sign_in"), self._sign_in, "primary"),
            "as_reader": button(tr("staff.as_reader"), self.entered.emit),
            "forgot": button(tr("staff.forgot"), self._recover, "link"),
            "open": button(tr("action.open_library"), self.other_wanted.emit, "link"),
        }
        mark = QLabel()
        mark.setPixmap(QIcon(str(RESOURCES / "icon.svg")).pixmap(56, 56))
        title = library.catalogue.settings.library_name or library.path.stem
        names = column(elided(title, "large"), label(tr("staff.locked"), "muted"), spacing=0)
        sign_in, as_reader, forgot, other = self.buttons.values()
        self.setLayout(
            column(
                row(mark, (names, 1), spacing=14),
                dialogs.form_of(self.name, self.password),
                self.problem,
                row((sign_in, 1), as_reader),
                row(forgot, STRETCH, other),
                spacing=12,
                margin=30,
            )
        )
        self.setFixedWidth(480)
        self.setStyleSheet(theme.style_sheet())
        (self.password if name else self.name).setFocus()

    def _sign_in(self) -> None:
        try:
            self.library.staff.sign_in(self.name.value(), self.password.text())
        except BargedanError as error:
            self.problem.setText(format_finding(error.finding))
            self.password.clear()
        else:
            self.entered.emit()

    def _recover(self) -> None:
        if RecoveryForm(self, self.library.staff, self.name.value()).run():
            self.entered.emit()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()
