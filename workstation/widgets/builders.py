"""Functions that build labels, buttons and layouts in the product's style.

They see to it that every label is plain text and every input has an accessible name.
"""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QTreeWidget,
    QVBoxLayout,
    QWidget,
)

from workstation.i18n import is_persian
from workstation.typesetting import fonts
from workstation.typesetting.lines import draw_elided
from workstation.widgets import theme

Layout = TypeVar("Layout", bound=QBoxLayout)
STRETCH = None
"""Stands for stretchable empty space among the items of a layout."""
LayoutItem = QWidget | QLayout | tuple[QWidget | QLayout, int] | None

# The size and weight of each kind of label.
_FONT_BY_ROLE = {
    "display": (30, fonts.BOLD),
    "large": (19, fonts.BOLD),
    "lead": (16, 400),
    "title": (15, fonts.BOLD),
    "strong": (13, fonts.BOLD),
    "weight": (14, fonts.BOLD),
    "caption": (11, 400),
    "badge": (11, 400),
    "tag": (10, 400),
}


def application() -> QApplication:
    """Returns the running application, with its proper type."""
    running = QApplication.instance()
    assert isinstance(running, QApplication)
    return running


def reading_edge(rtl: bool | None = None) -> Qt.AlignmentFlag:
    """Returns the alignment to the edge at which reading starts, by default the interface's.

    Qt would choose the edge by the text's first letter.
    """
    is_right_to_left = is_persian() if rtl is None else rtl
    edge = Qt.AlignmentFlag.AlignRight if is_right_to_left else Qt.AlignmentFlag.AlignLeft
    return edge | Qt.AlignmentFlag.AlignAbsolute | Qt.AlignmentFlag.AlignVCenter


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """Returns a plain-text label. `role` selects its font and its rule in the style sheet."""
    return _set_up_label(QLabel(), text, role, wrap=wrap)


def _set_up_label(widget: QLabel, text: str, role: str, *, wrap: bool) -> QLabel:
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setAlignment(reading_edge())
    widget.setWordWrap(wrap)
    size, weight = _FONT_BY_ROLE.get(role, (theme.TYPE_SIZE, 400))
    widget.setFont(fonts.font(size, weight))
    if not wrap:
        # The Arabic font asks for more than twice its size, to make room for stacked vowels.
        widget.setFixedHeight(round(size * 1.6))
    return widget


class _ElidedLabel(QLabel):
    """A label that paints as much of its text as fits."""

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        rtl = is_persian()
        painter.setPen(self.palette().windowText().color())
        box = QRectF(self.contentsRect())
        draw_elided(painter, box, self.text(), self.font(), rtl=rtl, flush_right=rtl)
        painter.end()


def elided(text: str = "", role: str = "") -> QLabel:
    """Returns a label that ends in an ellipsis rather than widen its pane."""
    widget = _set_up_label(_ElidedLabel(), text, role, wrap=False)
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return widget


def escape_mnemonics(text: str) -> str:
    """Escapes users' text for a button or menu, where `&` would mark a mnemonic."""
    return text.replace("&", "&&")


def set_level(widget: QWidget, level: str) -> None:
    """Sets the severity by which the style sheet colours a widget. "" clears it."""
    if (widget.property("level") or "") != level:
        widget.setProperty("level", level)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(text: str, clicked: Callable[[], object], role: str = "") -> QPushButton:
    """Returns a push button that never becomes a dialog's default button by itself."""
    widget = QPushButton(escape_mnemonics(text))
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: clicked())
    return widget


def icon_button(
    icon: str, name: str, clicked: Callable[[], object] | None = None, *, focus: bool = True
) -> QToolButton:
    """Returns a button that shows only an icon, with `name` as its tooltip.

    Without `focus`, Tab passes it by; such a button must have a shortcut of its own.
    """
    widget = QToolButton()
    widget.setIcon(theme.icon(icon))
    widget.setIconSize(QSize(17, 17))
    widget.setToolTip(name)
    widget.setAccessibleName(name)
    widget.setFocusPolicy(Qt.FocusPolicy.TabFocus if focus else Qt.FocusPolicy.NoFocus)
    widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    if clicked:
        widget.clicked.connect(lambda: clicked())
    return widget


def row(*items: LayoutItem, spacing: int = 6, margin: int = 0) -> QHBoxLayout:
    """Lays items out side by side. An item may be paired with its stretch factor."""
    return _fill_layout(QHBoxLayout(), items, spacing, margin)


def column(*items: LayoutItem, spacing: int = 6, margin: int = 0) -> QVBoxLayout:
    """Lays items out one under another. An item may be paired with its stretch factor."""
    return _fill_layout(QVBoxLayout(), items, spacing, margin)


def _fill_layout(
    layout: Layout, items: tuple[LayoutItem, ...], spacing: int, margin: int
) -> Layout:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        child, stretch = item if isinstance(item, tuple) else (item, 0)
        if child is STRETCH:
            layout.addStretch(1)
        elif isinstance(child, QWidget):
            layout.addWidget(child, stretch)
        elif child is not None:
            layout.addLayout(child, stretch)
    return layout


def frame(name: str, layout: QLayout | None = None) -> QFrame:
    """Returns a frame around a layout. `name` selects its rule in the style sheet."""
    widget = QFrame()
    widget.setObjectName(name)
    if layout is not None:
        widget.setLayout(layout)
    return widget


def scrolled(content: QWidget) -> QScrollArea:
    """Returns an area in which the content scrolls vertically."""
    content.setObjectName("scrolled")
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area


def pick_list(name: str, detail_width: int) -> QTreeWidget:
    """Returns a list of texts with a short detail beside each.

    It never takes the focus, since it is steered from a text box.
    """
    widget = QTreeWidget()
    widget.setAccessibleName(name)
    widget.setColumnCount(2)
    widget.setHeaderHidden(True)
    widget.setRootIsDecorated(False)
    widget.setUniformRowHeights(True)
    widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    widget.header().setStretchLastSection(False)
    widget.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    widget.setColumnWidth(1, detail_width)
    return widget


def discard(widget: QWidget) -> None:
    """Removes and deletes a widget safely, even from inside one of its own signals."""
    widget.hide()
    parent = widget.parentWidget()
    if parent and (layout := parent.layout()):
        layout.removeWidget(widget)
    widget.deleteLater()
