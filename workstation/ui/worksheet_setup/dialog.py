"""The three pages together, and saving them."""

from PySide6.QtWidgets import QStackedWidget, QWidget

from workstation.i18n import options, tr
from workstation.ui.common.dialogs import Dialog
from workstation.ui.worksheet_setup.fields import FieldsPage
from workstation.ui.worksheet_setup.sheets import ListsPage, SheetsPage, standard_sheet
from workstation.widgets.builders import STRETCH, label, row
from workstation.widgets.choices import Segments
from workstation.worksheets.local import LocalDefinitions
from workstation.worksheets.service import Worksheets


class WorksheetsDialog(Dialog):
    def __init__(self, parent: QWidget, worksheets: Worksheets) -> None:
        super().__init__(parent, tr("defining.title"))
        self._worksheets, local = worksheets, worksheets.local
        self._known = {each.name for each in local.fields}
        self.lists = ListsPage(local.lists)
        self.fields = FieldsPage(local, lambda: [each.label for each in self.lists.things])
        self.sheets = SheetsPage(local, lambda: self.fields.things)
        self._pages = QStackedWidget()
        for page in (self.fields, self.sheets, self.lists):
            self._pages.addWidget(page)
        self.page = Segments(tr("menu.view"), options("defining_page"))
        self.page.edited.connect(self._turn)
        self.resize(980, 580)
        self.lay_out(
            row(self.page, STRETCH),
            (self._pages, 1),
            answers=["save"],
            beside=[label(tr("defining.explained"), "muted")],
        )

    def _turn(self, name: str) -> None:
        self.fields.refresh()
        self._show_new_fields()
        self._pages.setCurrentWidget(getattr(self, name))

    def _show_new_fields(self) -> None:
        """A new field starts on the worksheet for books."""
        names = {each.name for each in self.fields.things}
        self.sheets.put_on_first(names - self._known)
        self._known = names

    def apply(self) -> None:
        self._show_new_fields()
        changed = tuple(each for each in self.sheets.things if each != standard_sheet(each.kind))
        local = LocalDefinitions(self.fields.things, changed, self.lists.things)
        self._worksheets.configure(local)
