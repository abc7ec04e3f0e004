"""What the pages of the circulation tab share."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from PySide6.QtWidgets import QFrame, QPushButton

from workstation.base.progress import Progress
from workstation.display.circulation_reports import deed_name
from workstation.display.report_table import Report
from workstation.errors import RuleError
from workstation.i18n import Translated, tr
from workstation.library import Library
from workstation.store.desk_log import DeskLogEntry
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job
from workstation.ui.common.preferences import Preferences
from workstation.ui.common.toast import Toast
from workstation.ui.printing.cards_dialog import print_report
from workstation.widgets.builders import button

Answer = TypeVar("Answer")


class PageContext(NamedTuple):
    library: Library
    toast: Toast
    preferences: Preferences


def do_at_desk(library: Library, toast: Toast, action: Callable[[], object]) -> None:
    """Does it, says so, and offers to undo it."""
    before = library.circulation.transactions.undoable
    action()
    if (logged := library.circulation.transactions.undoable) and logged != before:
        toast.tell(deed_name(logged), partial(_undo, library, toast, logged))


def _undo(library: Library, toast: Toast, meant: DeskLogEntry | None = None) -> None:
    toast.tell(
        tr("done.undone", step=Translated(deed_name(library.circulation.transactions.undo(meant))))
    )


class CirculationPage(QFrame):
    def __init__(self, around: PageContext) -> None:
        super().__init__()
        self.around = around
        self.library, self.toast = around.library, around.toast
        self.circulation = around.library.circulation

    def refresh(self) -> None:
        """Reads afresh all that is shown."""

    def button(self, key: str, handler: Callable[[], object], role: str = "") -> QPushButton:
        return button(tr(key), partial(self.toast.guard, handler), role)

    def do(self, action: Callable[[], object]) -> None:
        do_at_desk(self.library, self.toast, action)

    def undo(self) -> None:
        _undo(self.library, self.toast)

    def describe_undoable(self) -> str:
        """Says what `undo` would take back, or nothing if there is no such action."""
        logged = self.circulation.transactions.undoable
        return deed_name(logged) if logged else ""

    def tell_with_undo(self, text: str) -> None:
        """Tells of the action just done, with a button that undoes it and no other."""
        logged = self.circulation.transactions.undoable
        self.toast.tell(text, partial(_undo, self.library, self.toast, logged) if logged else None)

    def job(self, title: str, work: Callable[[Progress], Answer]) -> Answer:
        return run_job(self, self.library, title, work)

    def print_reports(self, reports: Sequence[Report], answer: str = "") -> None:
        if not reports:
            raise RuleError("nothing_to_print")
        tables = [report.table() for report in reports]
        self.toast.tell(print_report(self, self.library, reports[0].title, lambda: tables, answer))

    def export(self, report: Report) -> None:
        if path := dialogs.path_to_save(self, report.title, "list.xlsx", {"excel": ".xlsx"}):
            self.job(report.title, lambda _: report.write_workbook(path))
            self.toast.tell(tr("done.written", path=path.name))

    def output_buttons(self, report: Callable[[], Report]) -> list[QPushButton]:
        return [
            self.button("button.print", lambda: self.print_reports([report()], "print")),
            self.button("button.pdf", lambda: self.print_reports([report()], "pdf")),
            self.button("button.excel", lambda: self.export(report())),
        ]
