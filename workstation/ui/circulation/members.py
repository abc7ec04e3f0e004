"""The list of members, beside the account of the one chosen."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QTabWidget, QWidget

from workstation.circulation.accounts import MemberAccount
from workstation.display.circulation_reports import member_list
from workstation.display.import_report import import_lines, import_summary
from workstation.display.report_table import CodeCell, Report, TranslatedCell, columns
from workstation.errors import RuleError
from workstation.exchange.members import import_members
from workstation.i18n import tr
from workstation.printing.labels.content import LabelKind, member_cards
from workstation.printing.slips.content import clearance_slip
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

_MOST_LISTED = 1_000


class MembersPage(CirculationPage):
    called = Signal(int)

    def __init__(self, around: PageContext) -> None:
        super().__init__(around)
        self._members = self.circulation.members
        self._listed: list[Member] = []
        self._chosen = 0
        self.setLayout(row((self._list_pane(), 4), (self._account_pane(), 3), spacing=8))
        self.setFocusProxy(self.search)

    def _list_pane(self) -> QWidget:
        self.search = TextBox(tr("members.search"))
        self.search.setPlaceholderText(tr("members.search"))
        self.search.edited.connect(self.refresh)
        spec = columns("number:6 name:11 department:8 category:6 expires:6 standing:5")
        self.list = Grid(tr("action.members"), spec)
        self.list.chosen.connect(self._follow_choice)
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
        self.glance, self.books = MemberSummary(), MemberBookList()
        self.history = Grid(
            tr("account.history"), columns("title:12 lent:6 returned:6"), tr("account.no_history")
        )
        spec = columns("day:6 deed:5 amount:5 remark:9")
        self.ledger = Grid(tr("account.ledger"), spec, tr("account.no_entries"))
        tabs = QTabWidget()
        for grid in (self.books, self.history, self.ledger):
            tabs.addTab(grid, grid.accessibleName())
        members, menu = self._members, QMenu(self)
        handlers: dict[str, Callable[[int], object]] = {
            "renew": members.renew,
            "suspend": members.suspend,
            "reinstate": partial(members.suspend, suspended=False),
            "clear": self._clear,
            "delete": members.delete,
        }
        self.membership = {
            name: menu.addAction(tr(f"members.{name}"), partial(self._change, handler))
            for name, handler in handlers.items()
        }
        menu.addAction(tr("action.member_cards"), partial(self.toast.guard, self.print_cards))
        more = QPushButton(f"{tr('members.more')}…")
        more.setMenu(menu)
        buttons = row(
            self.button("members.edit", self.edit),
            more,
            self.button("account.money", self._pay),
            STRETCH,
            self.button("members.serve", lambda: self.called.emit(self._chosen)),
        )
        self._details = frame("", column(self.glance, (tabs, 1), buttons, spacing=10))
        self._nobody = label(tr("members.nobody_chosen"), "muted", wrap=True)
        self._nobody.setAlignment(Qt.AlignmentFlag.AlignCenter)
        return frame("pane", column(self._details, self._nobody, margin=12))

    @property
    def _account(self) -> MemberAccount | None:
        return self.circulation.accounts.of(self._chosen)

    def refresh(self) -> None:
        today, total = self.circulation.transactions.today, self._members.count()
        listed = self._listed = self._members.search(self.search.value(), _MOST_LISTED)
        standings = [member.standing_on(today) for member in listed]
        self.list.set_empty_text(tr("members.none_found" if total else "members.empty"))
        self.list.show_rows(
            [
                [
                    CodeCell(m.number),
                    m.name,
                    m.department,
                    m.category,
                    m.expires,
                    TranslatedCell(tr(f"standing.{s}")),
                ]
                for m, s in zip(listed, standings, strict=True)
            ],
            ["" if standing is MemberStanding.ACTIVE else "muted" for standing in standings],
        )
        key = "members.first_of" if len(listed) == _MOST_LISTED else "members.count"
        self._count.setText(tr(key, count=len(listed), total=total))
        self.list.choose(next((i for i, m in enumerate(listed) if m.id == self._chosen), 0))
        self._follow_choice()

    def _follow_choice(self) -> None:
        self._chosen = next((self._listed[place].id for place in self.list.places), 0)
        account, today = self._account, self.circulation.transactions.today
        self._details.setVisible(account is not None)
        self._nobody.setVisible(account is None)
        if account is None:
            return
        self.glance.show_account(account, today)
        self.books.show_account(account, today)
        accounts = self.circulation.accounts
        self.history.show_rows(
            [[n.title, n.lent, n.returned] for n in accounts.history(self._chosen)]
        )
        self.ledger.show_rows(
            [
                [
                    each.day,
                    TranslatedCell(tr(f"money.{each.kind}")),
                    each.amount,
                    each.note or each.title,
                ]
                for each in accounts.entries(self._chosen)
            ]
        )
        self.membership["suspend"].setVisible(account.member.standing == MemberStanding.ACTIVE)
        self.membership["reinstate"].setVisible(account.member.standing == MemberStanding.SUSPENDED)

    def _report(self) -> Report:
        return member_list(
            self._members.search(self.search.value()), self.circulation.transactions.today
        )

    def enrol(self) -> None:
        self._fill_in(self._members.blank())

    def edit(self) -> None:
        if account := self._account:
            self._fill_in(account.member)

    def _fill_in(self, member: Member) -> None:
        dialog = MemberDialog(self, self.circulation, member)
        self.do(dialog.ask)
        if dialog.member.id and not member.id:
            is_long = self._members.count() > _MOST_LISTED
            self.search.set_value(dialog.member.number if is_long else "")
            self._chosen = dialog.member.id
            self.refresh()

    def _change(self, handler: Callable[[int], object]) -> None:
        self.toast.guard(partial(self.do, partial(handler, self._chosen)))

    def _clear(self, id: int) -> None:
        self._members.clear(id)
        if member := self._members.get(id):
            name, today = (
                self.library.catalogue.settings.library_name,
                self.circulation.transactions.today,
            )
            devices = Devices(self, self.around.preferences)
            self.toast.guard(partial(devices.offer, clearance_slip(member, name, today)))

    def _pay(self) -> None:
        if account := self._account:
            self.do(MoneyDialog(self, self.library, account).ask)

    def print_cards(self) -> None:
        listed = self._members.search(self.search.value())
        groups = {"chosen": [each for each in listed if each.id == self._chosen], "listed": listed}
        names = {name: tr(f"labels.{name}", count=len(own)) for name, own in groups.items() if own}
        if not names:
            raise RuleError("nothing_to_print")
        dialog = LabelsDialog(
            self,
            self.library,
            self.around.preferences,
            [LabelKind.MEMBER],
            lambda which, _kind, most, _told: member_cards(groups[which][:most]),
            Choice(tr("action.members"), names),
        )
        self.toast.tell(dialog.run())

    def import_file(self) -> None:
        title = tr("action.import_members")
        for path in dialogs.paths_to_open(self, title, {"sheets": dialogs.SHEETS}):
            report = self.job(title, partial(import_members, self.circulation, path))
            if report.rejected or report.warnings:
                lines = import_lines(report, "imported_members")
                dialogs.show_report(self, tr("transfer.import_report"), lines)
            summary = import_summary(report, "imported_members")
            if report.added or report.updated:
                self.tell_with_undo(summary)
            else:
                self.toast.tell(summary)
