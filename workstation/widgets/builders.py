"""Small builders, so that every label is plain text and every input has a name."""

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
LayoutItem = QWidget | QLayout | tuple[QWidget | QLayout, int] | None

_TYPE = {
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
    running = QApplication.instance()
    assert isinstance(running, QApplication)
    return running


def side(rtl: bool | None = None) -> Qt.AlignmentFlag:
    """The edge at which reading starts. Qt would choose it by the text's first letter."""
    right = is_persian() if rtl is None else rtl
    edge = Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft
    return edge | Qt.AlignmentFlag.AlignAbsolute | Qt.AlignmentFlag.AlignVCenter


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    return _dressed(QLabel(), text, role, wrap=wrap)


def _dressed(widget: QLabel, text: str, role: str, *, wrap: bool) -> QLabel:
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setProperty("role", role)
    widget.setAlignment(side())
    widget.setWordWrap(wrap)
    size, weight = _TYPE.get(role, (theme.TYPE_SIZE, 400))
    widget.setFont(fonts.font(size, weight))
    if not wrap:
        # The Arabic font asks for more than twice its size, to make room for stacked vowels.
        widget.setFixedHeight(round(size * 1.6))
    return widget


class _Elided(QLabel):
    def paintEvent(self, event: QPaintEvent) -> None:
        painter, rtl = QPainter(self), is_persian()
        painter.setPen(self.palette().windowText().color())
        box = QRectF(self.contentsRect())
        draw_elided(painter, box, self.text(), self.font(), rtl=rtl, flush_right=rtl)
        painter.end()


def elided(text: str = "", role: str = "") -> QLabel:
    """A label that ends in an ellipsis rather than widen its pane."""
    widget = _dressed(_Elided(), text, role, wrap=False)
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return widget


def literal(text: str) -> str:
    """Users' text for a button or menu, where `&` would mark a mnemonic."""
    return text.replace("&", "&&")


def set_level(widget: QWidget, level: str) -> None:
    if (widget.property("level") or "") != level:
        widget.setProperty("level", level)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def button(text: str, clicked: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(literal(text))
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: clicked())
    return widget


def icon_button(
    icon: str, name: str, clicked: Callable[[], object] | None = None, *, focus: bool = True
) -> QToolButton:
    """Without `focus`, Tab passes it by; such a button must have a shortcut of its own."""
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
    """An item may come with its stretch factor."""
    return _filled(QHBoxLayout(), items, spacing, margin)


def column(*items: LayoutItem, spacing: int = 6, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, spacing, margin)


def _filled(layout: Layout, items: tuple[LayoutItem, ...], spacing: int, margin: int) -> Layout:
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for item in items:
        member, stretch = item if isinstance(item, tuple) else (item, 0)
        if member is STRETCH:
            layout.addStretch(1)
        elif isinstance(member, QWidget):
            layout.addWidget(member, stretch)
        elif member is not None:
            layout.addLayout(member, stretch)
    return layout


def frame(name: str, layout: QLayout | None = None) -> QFrame:
    widget = QFrame()
    widget.setObjectName(name)
    if layout is not None:
        widget.setLayout(layout)
    return widget


def scrolled(content: QWidget) -> QScrollArea:
    content.setObjectName("scrolled")
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    return area


def pick_list(name: str, detail_width: int) -> QTreeWidget:
    """Texts with a short detail beside each, steered from a box that keeps the focus."""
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
    """Takes a widget away safely, even from inside one of its own signals."""
    widget.hide()
    parent = widget.parentWidget()
    if parent and (layout := parent.layout()):
        layout.removeWidget(widget)
    widget.deleteLater()
