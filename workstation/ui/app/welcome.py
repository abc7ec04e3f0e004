"""The first run: the four ways to start."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QWidget

from workstation.base.resources import RESOURCES
from workstation.i18n import tr
from workstation.widgets import theme
from workstation.widgets.builders import STRETCH, button, column, label, row

_CHOICES = {
    "sample_library": "bookshelf",
    "new_library": "folder-plus-outline",
    "import": "tray-arrow-down",
    "open_library": "folder-open-outline",
}


class Welcome(QWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("welcome")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setWindowTitle(tr("app.name"))
        self.buttons = {name: self._choice(name, icon) for name, icon in _CHOICES.items()}
        grid = QGridLayout()
        grid.setSpacing(12)
        for place, widget in enumerate(self.buttons.values()):
            grid.addWidget(widget, *divmod(place, 2))
        mark = QLabel()
        mark.setPixmap(QIcon(str(RESOURCES / "icon.svg")).pixmap(72, 72))
        names = column(
            label(tr("app.name"), "display"), label(tr("app.tagline"), "muted"), spacing=2
        )
        self.buttons["language"] = button(
            tr("action.language"), partial(self.chosen.emit, "language"), "link"
        )
        top = row(mark, names, STRETCH, self.buttons["language"], spacing=16)
        self.setLayout(column(top, grid, spacing=26, margin=36))
        self.setFixedWidth(780)
        self.setStyleSheet(theme.style_sheet())
        self.buttons["sample_library"].setFocus()

    def _choice(self, name: str, icon: str) -> QPushButton:
        widget = button("", partial(self.chosen.emit, name), "choice")
        widget.setAutoDefault(True)
        widget.setAccessibleName(tr(f"welcome.{name}"))
        picture = QLabel()
        picture.setPixmap(theme.icon(icon, "accent").pixmap(32, 32))
        texts = column(
            STRETCH,
            label(tr(f"welcome.{name}"), "title"),
            label(tr(f"welcome.{name}_explained"), "muted"),
            STRETCH,
            spacing=0,
        )
        widget.setLayout(row(picture, (texts, 1), spacing=14, margin=14))
        return widget
