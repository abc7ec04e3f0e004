"""Docks the thesaurus pane on either side of the worksheet, or lets it float."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSplitter, QWidget

from workstation.i18n import tr
from workstation.widgets.builders import STRETCH, column, frame, icon_button, label, row

_DOCK_WIDTH = 390
_MIN_WIDTH_WITH_CARDS = 1700


class ThesaurusDock(QDockWidget):
    """Holds the thesaurus pane.

    On a small screen the pane takes the room of the cards for as long as it is docked.
    """

    def __init__(
        self, splitter: QSplitter, worksheet: QWidget, cards: QWidget, pane: QWidget
    ) -> None:
        super().__init__(tr("thesaurus.title"))
        self._splitter = splitter
        self._cards = cards
        self._saved_widths = splitter.sizes()

        # Qt docks only into a main window, so one is put around the worksheet.
        self._host = QMainWindow()
        self._host.setWindowFlags(Qt.WindowType.Widget)
        self._host.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        splitter.replaceWidget(splitter.indexOf(worksheet), self._host)
        self._host.setCentralWidget(worksheet)
        worksheet.show()

        self.setWidget(frame("dock", column(pane, margin=8)))
        self.setTitleBarWidget(self._build_title_bar())
        areas = Qt.DockWidgetArea
        self.setAllowedAreas(areas.LeftDockWidgetArea | areas.RightDockWidgetArea)
        self._host.addDockWidget(areas.RightDockWidgetArea, self)
        self.hide()
        self.topLevelChanged.connect(self._show_or_hide_cards)
        self.visibilityChanged.connect(self._show_or_hide_cards)

    def _build_title_bar(self) -> QWidget:
        title = label(tr("thesaurus.title"), "strong")
        float_button = icon_button(
            "dock-window", tr("thesaurus.float"), lambda: self.setFloating(not self.isFloating())
        )
        close_button = icon_button("close", tr("thesaurus.close"), self.hide)
        layout = row(title, STRETCH, float_button, close_button, spacing=0)
        layout.setContentsMargins(10, 6, 10, 0)
        return frame("dock_title", layout)

    def setVisible(self, visible: bool) -> None:
        if visible and self.isHidden():
            self._saved_widths = self._splitter.sizes()
        super().setVisible(visible)

    def _show_or_hide_cards(self) -> None:
        is_docked = not self.isHidden() and not self.isFloating()
        hides_cards = is_docked and self._splitter.width() < _MIN_WIDTH_WITH_CARDS
        if hides_cards != self._cards.isHidden():
            self._cards.setVisible(not hides_cards)
            # The worksheet's least width is known only when the layouts have caught up.
            QTimer.singleShot(0, self, self._resize_panes)

    def _resize_panes(self) -> None:
        """Gives the width of hidden cards to the worksheet and the dock, or gives it back."""
        if self._cards.isHidden():
            results_width, worksheet_width, cards_width = self._saved_widths
            self._splitter.setSizes([results_width, worksheet_width + cards_width, 0])
        else:
            self._splitter.setSizes(self._saved_widths)
        self._host.resizeDocks([self], [_DOCK_WIDTH], Qt.Orientation.Horizontal)
