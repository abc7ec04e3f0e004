"""The parts of the catalogue tab that its commands work on."""

from PySide6.QtWidgets import QSplitter, QWidget

from workstation.forms.editor import RecordEditor
from workstation.ui.catalogue.record_commands import RecordCommands
from workstation.ui.search.pane import SearchPane


class CataloguePanes(QSplitter):
    """The base of `CatalogueTab`, which fills it.

    The batch and thesaurus commands are given this, so that they need not import the tab that
    loads them.
    """

    search: SearchPane
    editor: RecordEditor
    cards: QWidget
    records: RecordCommands

    def selected_ids(self) -> list[int]:
        """Returns the records selected in the results if there are several, else the open one."""
        ids = self.search.list.selected_ids()
        if len(ids) > 1:
            return ids
        open_id = self.records.open_id
        return [open_id] if open_id else []
