"""The list of members, beside the account of the one chosen."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QTabWidget, QWidget

from workstation.circulation.accounts import MemberAccount
from workstation.display.circulation_reports import member_list
from workstation.display.import_report import import_lines, import_summary
from workstation.display.report_table import Cell, CodeCell, Report, TranslatedCell, columns
from workstation.errors import RuleError
from workstation.exchange.members import import_members
from workstation.i18n import tr
from workstation.printing.labels.content import LabelKind, member_cards
from workstation.printing.slips.content import clearance_slip
from workstation.store.ledger import LedgerEntry
from workstation.store.members import Member, MemberStanding
from workstation.ui.circulation.account import MemberBookList, MemberSummary, MoneyDialog
from workstation.ui.circulation.devices import Devices
from workstation.ui.circulation.member_form import MemberDialog
from workstation.ui.circulation.page import CirculationPage, PageContext
from workstation.ui.common import dialogs
from workstation.ui.printing.labels_dialog import LabelsDialog
from workstation.widgets.builders import STRETCH, column, frame, label, row
from workstation.widgets.choices import Choice
from workstation.widgets.grid import Grid
from workstation.widgets.textbox import TextBox

_MAX_LISTED = 1_000


def _member_row(member: Member, standing: MemberStanding) -> list[Cell]:
    standing_name = TranslatedCell(tr(f"standing.{standing}"))
    return [
        CodeCell(member.number),
        member.name,
        member.department,
        member.category,
        member.expires,
        standing_name,
    ]


def _ledger_row(entry: LedgerEntry) -> list[Cell]:
    kind = TranslatedCell(tr(f"money.{entry.kind}"))
    return [entry.day, kind, entry.amount, entry.note or entry.title]


class MembersPage(CirculationPage):
    """The page on which members are found, enrolled, edited and imported."""

    called = Signal(int)
    """Asks for the member with this id to be served at the desk."""

    def __init__(self, context: PageContext) -> None:
        super().__init__(context)
        self._members = self.circulation.members
        self._listed: list[Member] = []
        self._selected_id = 0
        self.setLayout(row((self._list_pane(), 4), (self._account_pane(), 3), spacing=8))
        self.setFocusProxy(self.search)

    def _list_pane(self) -> QWidget:
        self.search = TextBox(tr("members.search"))
        self.search.setPlaceholderText(tr("members.search"))
        self.search.edited.connect(self.refresh)
        column_specs = columns(number=6, name=10, department=6, category=6, expires=8, standing=5)
        self.list = Grid(tr("action.members"), column_specs)
        self.list.chosen.connect(self._show_selected)
        self.list.opened.connect(lambda: self.toast.guard(self.edit))
        self.search.entered.connect(self.list.setFocus)
        self._count = label(role="caption")
        top = row(
            (self.search, 1),
            self.button("members.new", self.enrol, "primary"),
            self.button("members.import", self.import_file),
        )
        bottom = row(self._count, STRETCH, *self.output_buttons(self._report))
        return frame("pane", column(top, (self.list, 1), bottom, spacing=10, margin=12))

    def _account_pane(self) -> QWidget:
        self.summary = MemberSummary()
        self.books = MemberBookList()
        self.history = Grid(
            tr("account.history"), columns(title=12, lent=6, returned=6), tr("account.no_history")
        )
        column_specs = columns(day=6, deed=5, amount=5, remark=9)
        self.ledger = Grid(tr("account.ledger"), column_specs, tr("account.no_entries"))
        tabs = QTabWidget()
        for grid in (self.books, self.history, self.ledger):
            tabs.addTab(grid, grid.accessibleName())
        members = self._members
        menu = QMenu(self)
        handlers: dict[str, Callable[[int], object]] = {
            "renew": members.renew,
            "suspend": members.suspend,
            "reinstate": partial(members.suspend, suspended=False),
            "clear": self._clear_membership,
            "delete": members.delete,
        }
        self.membership = {
            name: menu.addAction(tr(f"members.{name}"), partial(self._apply_to_selected, handler))
            for name, handler in handlers.items()
        }
        menu.addAction(tr("action.member_cards"), partial(self.toast.guard, self.print_cards))
        more = QPushButton(f"{tr('members.more')}…")
        more.setMenu(menu)
        buttons = row(
            self.button("members.edit", self.edit),
            more,
            self.button("account.money", self._open_money_dialog),
            STRETCH,
            self.button("members.serve", lambda: self.called.emit(self._selected_id)),
        )
        self._details = frame("", column(self.summary, (tabs, 1), buttons, spacing=10))
        self._nobody = label(tr("members.nobody_chosen"), "muted", wrap=True)
        self._nobody.setAlignment(Qt.AlignmentFlag.AlignCenter)
        return frame("pane", column(self._details, self._nobody, margin=12))

    @property
    def _account(self) -> MemberAccount | None:
        return self.circulation.accounts.of(self._selected_id)

    def refresh(self) -> None:
        today = self.circulation.transactions.today
        total = self._members.count()
        listed = self._members.search(self.search.value(), _MAX_LISTED)
        self._listed = listed
        standings = [member.standing_on(today) for member in listed]
        self.list.set_empty_text(tr("members.none_found" if total else "members.empty"))
        self.list.show_rows(
            list(map(_member_row, listed, standings)),
            ["" if standing is MemberStanding.ACTIVE else "muted" for standing in standings],
        )
        key = "members.first_of" if len(listed) == _MAX_LISTED else "members.count"
        self._count.setText(tr(key, count=len(listed), total=total))
        self.list.select_position(
            next(
                (index for index, member in enumerate(listed) if member.id == self._selected_id), 0
            )
        )
        self._show_selected()

    def _show_selected(self) -> None:
        """Shows the account of the member who is selected in the list."""
        self._selected_id = next(
            (self._listed[index].id for index in self.list.selected_positions), 0
        )
        account = self._account
        today = self.circulation.transactions.today
        self._details.setVisible(account is not None)
        self._nobody.setVisible(account is None)
        if account is None:
            return
        self.summary.show_account(account, today)
        self.books.show_account(account, today)
        accounts = self.circulation.accounts
        self.history.show_rows(
            [[loan.title, loan.lent, loan.returned] for loan in accounts.history(self._selected_id)]
        )
        self.ledger.show_rows([_ledger_row(entry) for entry in accounts.entries(self._selected_id)])
        self.membership["suspend"].setVisible(account.member.standing == MemberStanding.ACTIVE)
        self.membership["reinstate"].setVisible(account.member.standing == MemberStanding.SUSPENDED)

    def _report(self) -> Report:
        return member_list(
            self._members.search(self.search.value()), self.circulation.transactions.today
        )

    def enrol(self) -> None:
        self._open_form(self._members.blank())

    def edit(self) -> None:
        if account := self._account:
            self._open_form(account.member)

    def _open_form(self, member: Member) -> None:
        """Opens the member's form, and selects them afterwards if they are new."""
        dialog = MemberDialog(self, self.circulation, member)
        self.run_with_undo(dialog.ask)
        if dialog.member.id and not member.id:
            is_long = self._members.count() > _MAX_LISTED
            self.search.set_value(dialog.member.number if is_long else "")
            self._selected_id = dialog.member.id
            self.refresh()

    def _apply_to_selected(self, handler: Callable[[int], object]) -> None:
        self.toast.guard(partial(self.run_with_undo, partial(handler, self._selected_id)))

    def _clear_membership(self, member_id: int) -> None:
        """Ends a membership, and offers the clearance slip."""
        self._members.clear(member_id)
        if member := self._members.get(member_id):
            name = self.library.catalogue.settings.library_name
            today = self.circulation.transactions.today
            devices = Devices(self, self.context.preferences)
            self.toast.guard(partial(devices.show_slip, clearance_slip(member, name, today)))

    def _open_money_dialog(self) -> None:
        if account := self._account:
            self.run_with_undo(MoneyDialog(self, self.library, account).ask)

    def print_cards(self) -> None:
        """Opens the labels dialog for the card of the selected member, or of all who are listed."""
        listed = self._members.search(self.search.value())
        groups = {
            "chosen": [member for member in listed if member.id == self._selected_id],
            "listed": listed,
        }
        names = {
            name: tr(f"labels.{name}", count=len(members))
            for name, members in groups.items()
            if members
        }
        if not names:
            raise RuleError("nothing_to_print")
        dialog = LabelsDialog(
            self,
            self.library,
            self.context.preferences,
            [LabelKind.MEMBER],
            lambda which, _kind, limit, _progress: member_cards(groups[which][:limit]),
            Choice(tr("action.members"), names),
        )
        self.toast.tell(dialog.run())

    def import_file(self) -> None:
        """Asks for spreadsheets, and enrols or updates the members in each."""
        title = tr("action.import_members")
        for path in dialogs.paths_to_open(self, title, {"sheets": dialogs.SPREADSHEET_ENDINGS}):
            report = self.run_in_background(title, partial(import_members, self.circulation, path))
            if report.rejected or report.warnings:
                lines = import_lines(report, "imported_members")
                dialogs.show_report(self, tr("transfer.import_report"), lines)
            summary = import_summary(report, "imported_members")
            if report.added or report.updated:
                self.tell_with_undo(summary)
            else:
                self.toast.tell(summary)
