"""Docks the thesaurus pane on either side of the worksheet, or lets it float."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSplitter, QWidget

from workstation.i18n import tr
from workstation.widgets.builders import STRETCH, column, frame, icon_button, label, row

_WIDTH, _ROOM_FOR_ALL = 390, 1700


class Dock(QDockWidget):
    """On a small screen the pane takes the room of the cards for as long as it is docked."""

    def __init__(self, panes: QSplitter, worksheet: QWidget, cards: QWidget, pane: QWidget) -> None:
        super().__init__(tr("thesaurus.title"))
        self._panes, self._cards, self._widths = panes, cards, panes.sizes()
        self._holder = holder = QMainWindow()
        holder.setWindowFlags(Qt.WindowType.Widget)
        holder.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        panes.replaceWidget(panes.indexOf(worksheet), holder)
        holder.setCentralWidget(worksheet)
        worksheet.show()
        self.setWidget(frame("dock", column(pane, margin=8)))
        buttons = (
            icon_button(
                "dock-window",
                tr("thesaurus.float"),
                lambda: self.setFloating(not self.isFloating()),
            ),
            icon_button("close", tr("thesaurus.close"), self.hide),
        )
        title = row(label(tr("thesaurus.title"), "strong"), STRETCH, *buttons, spacing=0)
        title.setContentsMargins(10, 6, 10, 0)
        self.setTitleBarWidget(frame("dock_title", title))
        areas = Qt.DockWidgetArea
        self.setAllowedAreas(areas.LeftDockWidgetArea | areas.RightDockWidgetArea)
        holder.addDockWidget(areas.RightDockWidgetArea, self)
        self.hide()
        self.topLevelChanged.connect(self._make_room)
        self.visibilityChanged.connect(self._make_room)

    def setVisible(self, visible: bool) -> None:
        if visible and self.isHidden():
            self._widths = self._panes.sizes()
        super().setVisible(visible)

    def _make_room(self) -> None:
        is_docked = not self.isHidden() and not self.isFloating()
        hides_cards = is_docked and self._panes.width() < _ROOM_FOR_ALL
        if hides_cards != self._cards.isHidden():
            self._cards.setVisible(not hides_cards)
            # The worksheet's least width is known only when the layouts have caught up.
            QTimer.singleShot(0, self, self._share_out)

    def _share_out(self) -> None:
        results, worksheet, cards = self._widths
        is_shared = self._cards.isHidden()
        self._panes.setSizes([results, worksheet + cards, 0] if is_shared else self._widths)
        self._holder.resizeDocks([self], [_WIDTH], Qt.Orientation.Horizontal)
