"""The desk: one box to scan into, the outcome, and the member who is being served."""

from collections.abc import Callable
from datetime import date
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from workstation.circulation.scan_outcome import ScanOutcome
from workstation.circulation.scan_session import MOST_CHOICES, ScanMode, ScanSession
from workstation.display.circulation_reports import deed_name, telling_apart
from workstation.display.report_table import Cell, CodeCell, TranslatedCell, columns
from workstation.i18n import digits, options, tr
from workstation.printing.slips.content import Slip, hold_slip, loan_slip
from workstation.search.request import SearchRequest, SearchRow
from workstation.store.copy_status import CopyStatus
from workstation.store.loans import Loan
from workstation.store.reservations import Reservation
from workstation.text.direction import strip_controls
from workstation.typesetting import fonts
from workstation.ui.circulation.account import MemberBookList, MemberSummary, MoneyDialog
from workstation.ui.circulation.copy_dialog import open_copy
from workstation.ui.circulation.devices import Devices
from workstation.ui.circulation.outcome import Buttons, OutcomePanel
from workstation.ui.circulation.page import CirculationPage, PageContext
from workstation.ui.commands.table import shortcut_of
from workstation.ui.common import dialogs
from workstation.widgets.builders import STRETCH, column, frame, label, row
from workstation.widgets.choices import Segments
from workstation.widgets.grid import Grid
from workstation.widgets.inputs import ScanBox

_RECENT = 30


class DeskPage(CirculationPage):
    def __init__(self, around: PageContext) -> None:
        super().__init__(around)
        self.scan_session = ScanSession(self.circulation, self.library.clock, self._titles)
        self._devices = Devices(self, around.preferences)
        # An outcome and the notice of the change behind it lead to one refresh between them.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.refresh)
        self.outcome = self.scan_session.prompt()
        self.panel, self.glance, self.books = OutcomePanel(), MemberSummary(), MemberBookList()
        self.setLayout(row((self._counter_pane(), 4), (self._member_pane(), 3), spacing=8))
        self.setFocusProxy(self.scan)
        for widget in self.findChildren(QWidget):
            widget.installEventFilter(self)
        self._show(self.outcome, quietly=True)
        # Reads the holidays now, so that the first loan does not wait for them.
        self.circulation.transactions.policy.opening.is_open(self.circulation.transactions.today)

    def _counter_pane(self) -> QWidget:
        modes = {
            mode: f"{name}  {shortcut_of(f'{mode}_mode')}" for mode, name in options("mode").items()
        }
        self.modes = Segments(tr("desk.mode"), modes)
        self.modes.setProperty("role", "large")
        self.modes.setFont(fonts.font(14, fonts.MEDIUM))
        self.modes.edited.connect(self.switch)
        self.scan = ScanBox(tr("desk.scan"))
        self.scan.scanned.connect(lambda text: self._act(partial(self.scan_session.scan, text)))
        self.scan.passed.connect(self._steer)
        self.candidates = Grid(tr("desk.candidates"), [("", 3), ("", 2), ("", 1)])
        self.candidates.setHeaderHidden(True)
        self.candidates.opened.connect(self._pick)
        self.candidates.clicked.connect(lambda index: self._pick(index.row()))
        spec = columns("time:3 deed:6 title:12 member:8")
        self.recent = Grid(tr("desk.recent"), spec, tr("desk.recent_empty"))
        self._lists = QStackedWidget()
        self._lists.addWidget(self.recent)
        self._lists.addWidget(self.candidates)
        parts = self.modes, self.scan, self.panel, (self._lists, 1)
        return frame("pane", column(*parts, spacing=10, margin=12))

    def _member_pane(self) -> QWidget:
        self.book_buttons = {
            name: self.button(key, handler)
            for name, key, handler in (
                ("renew", "mode.renew", partial(self._with_copy, self.scan_session.renew)),
                ("return", "mode.return", partial(self._with_copy, self.scan_session.check_in)),
                ("copy", "offer.copy", self._open_chosen),
                ("cancel", "account.cancel", self._cancel),
            )
        }
        self.books.chosen.connect(self._enable)
        self.books.opened.connect(self._open_chosen)
        self.pay = self.button("account.money", self._pay)
        closing = row(
            self.pay,
            self.button("desk.slip", self.offer_slip),
            STRETCH,
            self.button("desk.finish", self.finish, "primary"),
        )
        parts = self.glance, (self.books, 1), row(*self.book_buttons.values(), STRETCH), closing
        nobody = label(tr("desk.nobody"), "muted", wrap=True)
        nobody.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._member = QStackedWidget()
        self._member.addWidget(nobody)
        self._member.addWidget(frame("", column(*parts, spacing=10)))
        return frame("pane", column(self._member, margin=12))

    def _titles(self, text: str) -> list[tuple[int, str, str]]:
        hits = self.library.searcher.run(SearchRequest((SearchRow(text),)), limit=MOST_CHOICES).hits
        return [(hit.id, hit.title, hit.author) for hit in hits]

    def switch(self, mode: str) -> None:
        self._show(self.scan_session.switch(ScanMode(mode)), quietly=True)

    def serve(self, member_id: int) -> None:
        self._act(partial(self.scan_session.serve, member_id))

    def finish(self) -> None:
        self._act(self.scan_session.finish)

    def accept_offer(self) -> None:
        if self.panel.buttons[0].isVisible():
            self.panel.buttons[0].click()

    def offer_slip(self) -> None:
        """The slip that the outcome calls for, or else that of the member in view."""
        account = self.scan_session.account
        slips = self._slips(self.outcome) or ([loan_slip(account, *self._stamp)] if account else [])
        for slip in slips[:1]:
            self.toast.tell(self._devices.offer(slip))

    def undo(self) -> None:
        undone = self.circulation.transactions.undo()
        self._show(self.scan_session.after_undo(strip_controls(deed_name(undone))))

    def refresh(self) -> None:
        self._soon.stop()
        account, today = self.scan_session.account, self.circulation.transactions.today
        self._member.setCurrentIndex(account is not None)
        if account:
            self.glance.show_account(account, today)
            self.books.show_account(account, today)
        self._enable()
        recent = self.circulation.report_queries.latest(_RECENT)
        rows: list[list[Cell]] = [
            [
                CodeCell(digits(n.at[11:16])),
                TranslatedCell(tr(f"deed.{n.deed}")),
                n.title,
                n.member_name,
            ]
            for n in recent
        ]
        self.recent.show_rows(rows)

    def _enable(self) -> None:
        book = self.books.book
        for name, widget in self.book_buttons.items():
            widget.setEnabled(isinstance(book, Reservation if name == "cancel" else Loan))

    def _act(self, work: Callable[[], ScanOutcome]) -> None:
        self.toast.guard(lambda: self._show(work()))

    def _show(self, outcome: ScanOutcome, *, quietly: bool = False) -> None:
        self.outcome = outcome
        self.modes.set_value(self.scan_session.mode)
        hints = {"ready": "desk.hint", "ready_to_lend": "desk.serving_hint"}
        hints |= dict.fromkeys(("choose", "card_or_copy"), "desk.choosing_hint")
        hint = tr(hints[outcome.headline]) if outcome.headline in hints else ""
        self.panel.show_outcome(outcome, self._buttons(outcome), hint)
        self.candidates.show_rows(
            [
                [
                    c.text,
                    TranslatedCell(telling_apart(c.item)) if c.item else c.detail,
                    CodeCell(c.code),
                ]
                for c in outcome.candidates
            ]
        )
        self.candidates.choose(0)
        self._lists.setCurrentWidget(self.candidates if outcome.candidates else self.recent)
        self._soon.start()
        self.scan.setFocus()
        if not quietly:
            self._devices.sound(outcome.tone)
        for slip in self._slips(outcome):
            self._devices.print_unasked(slip)

    def _buttons(self, outcome: ScanOutcome) -> Buttons:
        found: list[tuple[str, Callable[[], object]]] = [
            (offer.name, partial(self._act, offer.accept)) for offer in outcome.offers
        ]
        if outcome.unknown:
            found.append(("uncatalogued", partial(self._lend_uncatalogued, outcome.unknown)))
        if outcome.hold or outcome.served:
            found.append(("hold_slip" if outcome.hold else "loan_slip", self.offer_slip))
        if outcome.copy_id:
            found.append(("copy", partial(self._open_copy, outcome.copy_id)))
        keys = [f"  {shortcut_of('accept_offer')}", *[""] * len(found)]
        return [
            (tr(f"offer.{name}") + key, partial(self.toast.guard, handler))
            for (name, handler), key in zip(found, keys, strict=False)
        ]

    @property
    def _stamp(self) -> tuple[str, date]:
        return self.library.catalogue.settings.library_name, self.circulation.transactions.today

    def _slips(self, outcome: ScanOutcome) -> list[Slip]:
        slips = [hold_slip(outcome.hold, *self._stamp)] if outcome.hold else []
        return slips + ([loan_slip(outcome.served, *self._stamp)] if outcome.served else [])

    def _steer(self, key: Qt.Key) -> None:
        """A key that the empty scan box has no use for."""
        if key == Qt.Key.Key_Escape:
            self.finish()
        elif key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            listed = self.candidates if self.outcome.candidates else self.books
            listed.step(1 if key == Qt.Key.Key_Down else -1)
        elif self.outcome.candidates:
            self._pick(self.candidates.currentIndex().row())

    def _pick(self, place: int) -> None:
        if 0 <= place < len(self.outcome.candidates):
            self._act(self.outcome.candidates[place].pick)

    def _with_copy(self, work: Callable[[CopyStatus], ScanOutcome]) -> None:
        book = self.books.book
        if book and (item := self.circulation.copies.get(book.copy_id or 0)):
            self._show(work(item))

    def _cancel(self) -> None:
        if isinstance(book := self.books.book, Reservation):
            self._show(self.scan_session.cancel(book))

    def _open_chosen(self) -> None:
        if book := self.books.book:
            self._open_copy(book.copy_id or 0)

    def _open_copy(self, id: int) -> None:
        open_copy(self, self.library, self.toast, id)
        self.scan.setFocus()

    def _pay(self) -> None:
        if account := self.scan_session.account:
            self.do(MoneyDialog(self, self.library, account).ask)
        self.scan.setFocus()

    def _lend_uncatalogued(self, barcode: str) -> None:
        if title := dialogs.ask_text(self, tr("desk.title_of", barcode=barcode)):
            self._show(self.scan_session.lend_uncatalogued(barcode, title))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A scan reaches the box wherever on the page the focus has strayed."""
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        is_typed = event.text().strip() >= "!" and event.key() != Qt.Key.Key_Delete
        if self.scan.hasFocus() or not (is_typed or event.key() == Qt.Key.Key_Escape):
            return False
        self.scan.setFocus()
        QApplication.sendEvent(self.scan, event)
        return True
