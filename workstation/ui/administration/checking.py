"""Runs the checks, and their repairs."""

from PySide6.QtWidgets import QWidget

from workstation.cards.report import Words
from workstation.forms.grid import Grid
from workstation.forms.widgets import label
from workstation.i18n import tr
from workstation.library import Library
from workstation.reports import verdict_text
from workstation.ui.dialogs import Dialog
from workstation.ui.jobs import run_job


class CheckDialog(Dialog):
    """Its answer is "to_backup" if the librarian turns to the backups."""

    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, tr("checking.title"))
        self._library = library
        self.list = Grid(
            tr("checking.title"), [(tr("checking.what"), 1), (tr("checking.found"), 1)]
        )
        self.summary = label(role="title")
        self.resize(820, 420)
        self.lay_out(self.summary, (self.list, 1), answers=["repair", "to_backup"], close="close")

    def check(self, *, repair: bool = False) -> None:
        library, parent = self._library, self if self.isVisible() else self.parentWidget()
        verdicts = run_job(
            parent, library, self.windowTitle(), lambda p: library.safety.check(p, repair=repair)
        )
        self.list.show_rows(
            [(Words(tr(f"check.{each.check}")), Words(verdict_text(each))) for each in verdicts],
            ["" if each.is_well else "danger" for each in verdicts],
        )
        is_well = all(each.is_well for each in verdicts)
        self.summary.setText(
            tr(
                "checking.all_well"
                if is_well
                else "checking.beyond_repair"
                if repair
                else "checking.not_well"
            )
        )
        self.buttons["repair"].setVisible(not is_well and not repair)
        self.buttons["to_backup"].setVisible(not is_well)
        self.buttons["close"].setDefault(is_well)

    def answer(self, key: str) -> None:
        if key == "repair":
            self.attempt(lambda: self.check(repair=True))
        else:
            super().answer(key)
