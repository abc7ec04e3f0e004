"""The dialog that restores records from the trash."""

from PySide6.QtWidgets import QAbstractItemView, QListWidget, QWidget

from workstation.catalogue.service import Catalogue
from workstation.i18n import in_ui_direction, join_facts, tr
from workstation.text.direction import isolate_text
from workstation.ui.common.dialogs import Dialog
from workstation.widgets.builders import label

_PAGE_SIZE = 200


class TrashDialog(Dialog):
    """Lists the trashed records, and reads more of them as the list is scrolled."""

    def __init__(self, parent: QWidget, catalogue: Catalogue) -> None:
        super().__init__(parent, tr("action.show_trash"))
        self._catalogue = catalogue
        self._ids = catalogue.trashed_ids()
        self.list = QListWidget()
        self.list.setAccessibleName(tr("action.show_trash"))
        self.list.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.list.verticalScrollBar().valueChanged.connect(self._follow_scroll)
        self.list.itemActivated.connect(lambda: self.answer("restore"))
        self._list_next_page()
        self.list.setCurrentRow(0)
        self.resize(620, 440)
        text = tr("trash.explained", count=len(self._ids)) if self._ids else tr("trash.empty")
        self.lay_out(label(text, wrap=True), (self.list, 1), answers=["restore"], close="close")
        self.buttons["restore"].setEnabled(bool(self._ids))

    def _list_next_page(self) -> None:
        ids = self._ids[self.list.count() : self.list.count() + _PAGE_SIZE]
        summaries = self._catalogue.summaries(ids)
        for record_id in ids:
            summary = summaries[record_id]
            texts = (summary.title or tr("editor.untitled"), summary.author, summary.year)
            self.list.addItem(in_ui_direction(join_facts(*map(isolate_text, texts))))

    def _follow_scroll(self, position: int) -> None:
        if position == self.list.verticalScrollBar().maximum():
            self._list_next_page()

    @property
    def chosen(self) -> list[int]:
        """The ids of the selected records."""
        return [self._ids[index.row()] for index in self.list.selectedIndexes()]
