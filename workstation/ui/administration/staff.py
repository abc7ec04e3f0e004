"""The staff's accounts, and the log of who changed what."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from workstation.display.report_table import TranslatedCell
from workstation.i18n import tr
from workstation.i18n.dates import format_datetime
from workstation.library import Library
from workstation.staff.service import Staff
from workstation.store.journal import JournalEntry
from workstation.text.days import DAY, period_between
from workstation.text.folding import compact
from workstation.ui.administration.accounts import AccountForm, show_code
from workstation.ui.common.dialogs import Dialog, choose
from workstation.widgets.builders import STRETCH, button, label, row
from workstation.widgets.grid import Grid
from workstation.widgets.inputs import DateBox
from workstation.widgets.textbox import TextBox


class StaffDialog(Dialog):
    def __init__(self, parent: QWidget, staff: Staff) -> None:
        super().__init__(parent, tr("staff.title"))
        self._staff = staff
        names = [(tr("staff.name"), 1), (tr("staff.role"), 1)]
        self.list = Grid(tr("staff.title"), names, tr("staff.none"))
        self.tools = {
            name: button(tr(f"staff.{name}"), partial(self._do, handler))
            for name, handler in {
                "add": lambda: AccountForm(self, staff, None).run(),
                "edit": lambda: AccountForm(
                    self, staff, self._listed[self.list.selected_positions[0]]
                ).run(),
                "remove": lambda: staff.remove(self._listed[self.list.selected_positions[0]].id),
                "renew_code": lambda: show_code(self, staff.renew_code()),
                "turn_off": self._turn_off,
            }.items()
        }
        add, edit, remove, *others = self.tools.values()
        self.list.opened.connect(lambda _: edit.click())
        self.resize(680, 480)
        self.lay_out(
            row(add, edit, remove, STRETCH),
            (self.list, 1),
            label(tr("staff.no_encryption"), "muted", wrap=True),
            close="close",
            beside=others,
        )
        add.setFocus()
        self._refresh()

    def _turn_off(self) -> None:
        if choose(self, tr("staff.turn_off"), tr("staff.turn_off_explained"), ["remove"]):
            self._staff.turn_off()

    def _do(self, handler: Callable[[], object]) -> None:
        if self.attempt(handler) and not self.attempt(self._refresh):
            # The administrator has given up that role.
            self.reject()

    def _refresh(self) -> None:
        self._listed = self._staff.all()
        self.list.show_rows(
            [(each.name, TranslatedCell(tr(f"role.{each.role}"))) for each in self._listed]
        )
        self.list.select_position(0)
        for name, tool in self.tools.items():
            tool.setEnabled(name == "add" or bool(self._listed))


def _cells(entry: JournalEntry) -> tuple[str, str, str, str]:
    name = tr(f"{'deed' if entry.is_at_desk else 'step'}.{entry.name}")
    count = tr("search.found", count=entry.records) if entry.records else ""
    subject = (
        tr(f"check.{entry.subject}") if entry.name == "repair" and entry.subject else entry.subject
    )
    both = tr("done.step", step=subject, subject=count) if subject and entry.records > 1 else ""
    return (
        TranslatedCell(format_datetime(entry.at)),
        entry.staff,
        TranslatedCell(name),
        both or subject or count,
    )


class LogDialog(Dialog):
    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, tr("staff.log"))
        self._staff, today = library.staff, library.clock().date()
        self.first = DateBox(tr("staff.from"), today - 7 * DAY)
        self.last = DateBox(tr("staff.to"), today)
        self.words = TextBox(tr("staff.filter"))
        self.words.setPlaceholderText(tr("staff.filter"))
        shares = {"when": 3, "who": 3, "what": 4, "subject": 8}
        names = [(tr(f"log_column.{name}"), share) for name, share in shares.items()]
        self.list = Grid(tr("staff.log"), names, tr("staff.nothing_logged"))
        for box in (self.first, self.last):
            box.setFixedWidth(140)
            box.day_changed.connect(lambda: self.attempt(self._read))
        self.words.edited.connect(self._filter)
        self.resize(980, 600)
        days = label(tr("staff.from")), self.first, label(tr("staff.to")), self.last
        self.lay_out(row((self.words, 1), *days), (self.list, 1), close="close")
        self._read()

    def _read(self) -> None:
        self._rows = [
            *map(_cells, self._staff.log(period_between(self.first.day(), self.last.day())))
        ]
        self._filter()

    def _filter(self) -> None:
        wanted = compact(self.words.value())
        self.list.show_rows(
            [r for r in self._rows if not wanted or wanted in compact(" ".join(r[1:]))]
        )
