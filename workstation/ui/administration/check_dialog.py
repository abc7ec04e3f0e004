"""The dialog that checks the library file and repairs it."""

from PySide6.QtWidgets import QWidget

from workstation.base.progress import Progress
from workstation.display.import_report import check_result_text, shared_number_texts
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
    """Lists the checks' results. Its answer is "to_backup" if the user turns to the backups."""

    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, tr("checking.title"))
        self._library = library
        self.list = Grid(
            tr("checking.title"), [(tr("checking.what"), 2), (tr("checking.found"), 3)]
        )
        self.summary = label(role="title")
        self.advice = label(tr("shared_numbers.advice"), "muted", wrap=True)
        self.resize(900, 520)
        answers = ["repair", "to_backup"]
        self.lay_out(self.summary, (self.list, 1), self.advice, answers=answers, close="close")

    def check(self, *, repair: bool = False) -> None:
        """Runs the checks, with their repairs if asked, and shows the results."""
        library = self._library

        def work(progress: Progress) -> tuple[list[CheckResult], list[SharedNumber]]:
            results = library.safety.check(progress, repair=repair)
            shared = library.circulation.shared_numbers() if _is_file_sound(results) else []
            return results, shared

        parent = self if self.isVisible() else self.parentWidget()
        results, shared = run_job(parent, library, self.windowTitle(), work)
        self._list_results(results, shared)
        self.advice.setVisible(bool(shared))
        is_ok = all(result.is_ok for result in results)
        if not is_ok:
            summary = "checking.beyond_repair" if repair else "checking.not_well"
        elif any(number.is_fault for number in shared):
            summary = "shared_numbers.found"
        else:
            summary = "checking.all_well"
        self.summary.setText(tr(summary))
        self.buttons["repair"].setVisible(not is_ok and not repair)
        self.buttons["to_backup"].setVisible(not is_ok)
        self.buttons["close"].setDefault(is_ok)

    def _list_results(self, results: list[CheckResult], shared: list[SharedNumber]) -> None:
        """Shows a row for each check, and then one for each number that is used twice."""
        texts = [(tr(f"check.{result.check}"), check_result_text(result)) for result in results]
        colours = ["" if result.is_ok else "danger" for result in results]
        if _is_file_sound(results):
            counted = tr("shared_numbers.counted", count=len(shared))
            texts.append((tr("shared_numbers.title"), counted if shared else tr("checking.well")))
            colours.append("warning" if shared else "")
        for number in shared:
            texts.append(shared_number_texts(number))
            colours.append("warning" if number.is_fault else "")
        self.list.show_rows(
            [(TranslatedCell(what), TranslatedCell(found)) for what, found in texts], colours
        )

    def answer(self, key: str) -> None:
        if key == "repair":
            self.attempt(lambda: self.check(repair=True))
        else:
            super().answer(key)


def _is_file_sound(results: list[CheckResult]) -> bool:
    """Returns whether the first check passed, without which the tables cannot be read."""
    return results[0].is_ok
