"""Runs the checks, and their repairs."""

from PySide6.QtWidgets import QWidget

from workstation.base.progress import Progress
from workstation.display.import_report import shared_number_texts, verdict_text
from workstation.display.report_table import TranslatedCell
from workstation.i18n import tr
from workstation.library import Library
from workstation.safety.service import CheckResult
from workstation.store.shared_numbers import SharedNumber
from workstation.ui.common.dialogs import Dialog
from workstation.ui.common.jobs import run_job
from workstation.widgets.builders import label
from workstation.widgets.grid import Grid


class LibraryCheckDialog(Dialog):
    """Its answer is "to_backup" if the librarian turns to the backups."""

    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, tr("checking.title"))
        self._library = library
        self.list = Grid(
            tr("checking.title"), [(tr("checking.what"), 2), (tr("checking.found"), 3)]
        )
        self.summary = label(role="title")
        self.advice = label(tr("shared_numbers.advice"), "muted", wrap=True)
        self.resize(900, 520)
        parts = self.summary, (self.list, 1), self.advice
        self.lay_out(*parts, answers=["repair", "to_backup"], close="close")

    def check(self, *, repair: bool = False) -> None:
        library, parent = self._library, self if self.isVisible() else self.parentWidget()

        def work(progress: Progress) -> tuple[list[CheckResult], list[SharedNumber]]:
            verdicts = library.safety.check(progress, repair=repair)
            return verdicts, library.circulation.shared_numbers() if verdicts[0].is_ok else []

        verdicts, shared = run_job(parent, library, self.windowTitle(), work)
        texts = [(tr(f"check.{each.check}"), verdict_text(each)) for each in verdicts]
        inks = ["" if each.is_ok else "danger" for each in verdicts]
        if verdicts[0].is_ok:
            counted = tr("shared_numbers.counted", count=len(shared))
            texts.append((tr("shared_numbers.title"), counted if shared else tr("checking.well")))
            inks.append("warning" if shared else "")
        texts += map(shared_number_texts, shared)
        inks += ["warning" if each.is_fault else "" for each in shared]
        self.list.show_rows(
            [(TranslatedCell(what), TranslatedCell(found)) for what, found in texts], inks
        )
        self.advice.setVisible(bool(shared))
        is_ok = all(each.is_ok for each in verdicts)
        if not is_ok:
            summary = "checking.beyond_repair" if repair else "checking.not_well"
        elif any(each.is_fault for each in shared):
            summary = "shared_numbers.found"
        else:
            summary = "checking.all_well"
        self.summary.setText(tr(summary))
        self.buttons["repair"].setVisible(not is_ok and not repair)
        self.buttons["to_backup"].setVisible(not is_ok)
        self.buttons["close"].setDefault(is_ok)

    def answer(self, key: str) -> None:
        if key == "repair":
            self.attempt(lambda: self.check(repair=True))
        else:
            super().answer(key)
