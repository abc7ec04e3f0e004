"""Docks the thesaurus pane on either side of the worksheet, or lets it float."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSplitter, QWidget

from workstation.i18n import tr
from workstation.widgets.builders import STRETCH, column, frame, icon_button, label, row

_DOCK_WIDTH = 390
_LARGEST_DOCK_SHARE = 0.42
_MIN_WIDTH_WITH_SEARCH = 1700
_LEAST_SEARCH_WIDTH = 220


class ThesaurusDock(QDockWidget):
    """Holds the thesaurus pane.

    On a small screen the pane takes the room of the search, so that the cards stay in sight.
    """

    def __init__(
        self, splitter: QSplitter, worksheet: QWidget, search: QWidget, pane: QWidget
    ) -> None:
        super().__init__(tr("thesaurus.title"))
        self._splitter = splitter
        self._search = search
        self._saved_widths = splitter.sizes()

        # Qt docks only into a main window, so one is put around the worksheet.
        self._host = QMainWindow()
        self._host.setWindowFlags(Qt.WindowType.Widget)
        self._host.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        # The size policy holds the worksheet's share of the splitter.
        self._host.setSizePolicy(worksheet.sizePolicy())
        focused = splitter.window().focusWidget()
        splitter.replaceWidget(splitter.indexOf(worksheet), self._host)
        self._host.setCentralWidget(worksheet)
        worksheet.show()

        self.setWidget(frame("dock", column(pane, margin=8)))
        self.setTitleBarWidget(self._build_title_bar())
        areas = Qt.DockWidgetArea
        self.setAllowedAreas(areas.LeftDockWidgetArea | areas.RightDockWidgetArea)
        self._host.addDockWidget(areas.RightDockWidgetArea, self)
        self.hide()
        splitter.setSizes(self._saved_widths)
        # The worksheet lost the focus when it was taken out of the window.
        if focused:
            focused.setFocus()
        self.topLevelChanged.connect(self._show_or_hide_search)
        self.visibilityChanged.connect(self._show_or_hide_search)
        splitter.installEventFilter(self)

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

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Follows the width of the tab, so that four panes never keep the window from shrinking."""
        if isinstance(event, QResizeEvent) and event.size().width() != event.oldSize().width():
            self._show_or_hide_search()
        return False

    def make_room_for_search(self) -> None:
        """Brings back the search pane, and closes this one if the window cannot hold both."""
        if not self._search.isHidden():
            return
        needed = self._splitter.minimumSizeHint().width() + _LEAST_SEARCH_WIDTH
        if self._splitter.width() < needed:
            self.hide()
        self._search.show()
        QTimer.singleShot(0, self, self._resize_panes)

    def _show_or_hide_search(self) -> None:
        is_docked = not self.isHidden() and not self.isFloating()
        hides_search = is_docked and self._splitter.width() < _MIN_WIDTH_WITH_SEARCH
        if hides_search != self._search.isHidden():
            self._search.setVisible(not hides_search)
            # The worksheet's least width is known only when the layouts have caught up.
            QTimer.singleShot(0, self, self._resize_panes)

    def _resize_panes(self) -> None:
        """Gives the width of a hidden search to the worksheet and the dock, or gives it back."""
        if self._search.isHidden():
            search_width, worksheet_width, cards_width = self._saved_widths
            self._splitter.setSizes([0, search_width + worksheet_width, cards_width])
        else:
            self._splitter.setSizes(self._saved_widths)
        width = min(_DOCK_WIDTH, round(self._host.width() * _LARGEST_DOCK_SHARE))
        self._host.resizeDocks([self], [width], Qt.Orientation.Horizontal)
