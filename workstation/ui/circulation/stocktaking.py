"""Stocktaking: scan the shelves, then see what is amiss."""

from collections import Counter
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from workstation.circulation.scan_outcome import OutcomeTone
from workstation.circulation.stocktaking import AMISS, StockFinding, StockStatus, Stocktakings
from workstation.display.circulation_reports import stock_report
from workstation.display.report_table import Report
from workstation.errors import RuleError
from workstation.exchange.barcodes import read_barcodes
from workstation.i18n import day, directed, in_a_row, number, tr
from workstation.store.copy_status import CopyState
from workstation.store.stocktaking import Shelves, Stocktaking
from workstation.text.direction import embedded
from workstation.ui.circulation.copy_dialog import open_copy
from workstation.ui.circulation.devices import Devices
from workstation.ui.circulation.page import CirculationPage, PageContext
from workstation.ui.common import dialogs
from workstation.widgets.builders import STRETCH, column, frame, label, row
from workstation.widgets.choices import Choice, Segments
from workstation.widgets.grid import Grid
from workstation.widgets.inputs import ScanBox
from workstation.widgets.textbox import TextBox

_MOST_RECENT = 500
_INKS = {StockStatus.FINE: "", StockStatus.REPEATED: "muted", StockStatus.UNKNOWN: "danger"}
_SOUNDS = {
    StockStatus.FINE: OutcomeTone.PLAIN,
    StockStatus.REPEATED: OutcomeTone.PLAIN,
    StockStatus.UNKNOWN: OutcomeTone.REFUSED,
}
_REMEDIES = {
    StockStatus.MISSING: "stock.mark_lost",
    StockStatus.ON_LOAN: "stock.take_back",
    StockStatus.OUT_OF_USE: "stock.back_in_use",
}


def _name(taking: Stocktaking) -> str:
    branch, location, first, last, _ = taking.shelves
    span = tr("period.span", first=first or "…", last=last or "…") if first or last else ""
    shelves = [*filter(None, [embedded(branch), embedded(location), span])] or [tr("stock.whole")]
    finished = [tr("stock.finished")] if taking.finished else []
    return directed(in_a_row(day(taking.started), *shelves, *finished))


class ShelvesDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, stock: Stocktakings) -> None:
        super().__init__(parent, tr("stock.which"))
        self._stock = stock
        self.branch, self.location = (
            Choice(tr(f"copy.{name}"), {"": tr("policy.all"), **{each: each for each in known}})
            for name, known in zip(("branch", "location"), stock.places(), strict=True)
        )
        self.first, self.last = (
            TextBox(tr(f"stock.{n}_class"), code=True) for n in ("first", "last")
        )
        for box in (self.first, self.last):
            box.setPlaceholderText(tr("members.optional"))
        self.in_order = QCheckBox(tr("stock.in_order"))
        inputs = (self.branch, self.location, self.first, self.last)
        self.setMinimumWidth(440)
        rows = dialogs.form_of(*inputs)
        self.lay_out(label(tr("stock.which"), "title"), rows, self.in_order, answers=["start"])

    def apply(self) -> None:
        texts = (
            each.value().strip() for each in (self.branch, self.location, self.first, self.last)
        )
        branch, location, first, last = texts
        self._stock.start(Shelves(branch, location, first, last, self.in_order.isChecked()))


class StocktakingPage(CirculationPage):
    def __init__(self, around: PageContext) -> None:
        super().__init__(around)
        self._stock, self._devices = self.circulation.stock, Devices(self, around.preferences)
        self._takings: dict[str, Stocktaking] = {}
        self._recent: list[StockFinding] = []
        self._listed: list[StockFinding] = []
        self.which = Choice(tr("stock.which"), {})
        self.which.setMinimumWidth(320)
        self.which.edited.connect(self._turn)
        self._seen = label(role="muted")
        self.new = self.button("stock.new", self.start)
        self.finish = self.button("stock.finish", self._finish)
        self.scan = ScanBox(tr("stock.scan"))
        self.scan.scanned.connect(lambda code: self.toast.guard(partial(self._see, code)))
        self.load = self.button("stock.load", self._load)
        views = {"": tr("stock.scanned"), **{str(each): tr(f"verdict.{each}") for each in AMISS}}
        self.view = Segments(tr("stock.show"), views)
        self.view.edited.connect(self.refresh)
        self.grid = Grid(tr("stock.which"))
        self.grid.setSelectionMode(Grid.SelectionMode.ExtendedSelection)
        self.grid.opened.connect(self._open)
        self.remedy = self.button("stock.mark_lost", self._remedy)
        self.grid.chosen.connect(lambda: self.remedy.setEnabled(bool(self.grid.places)))
        rows = (
            row(self.which, self._seen, STRETCH, self.finish, self.new, spacing=10),
            row((self.scan, 1), self.load, spacing=10),
            self.view,
            (self.grid, 1),
            row(self.remedy, STRETCH, *self.output_buttons(self._report)),
        )
        self.setLayout(column(frame("pane", column(*rows, spacing=10, margin=12))))

    @property
    def _taking(self) -> Stocktaking | None:
        return self._takings.get(self.which.value())

    def refresh(self) -> None:
        known, chosen = self._takings, self.which.value()
        self._takings = {str(each.id): each for each in self._stock.all()}
        self.which.clear()
        for key, each in self._takings.items():
            self.which.addItem(_name(each), key)
        if self._takings.keys() == known.keys() and known:
            self.which.set_value(chosen)
        taking = self._taking
        for widget in (self.scan, self.load, self.finish):
            widget.setEnabled(bool(taking and not taking.finished))
        self.setFocusProxy(self.scan if self.scan.isEnabled() else self.new)
        self.which.setVisible(taking is not None)
        self.view.setEnabled(taking is not None)
        self._seen.setText(tr("stock.seen", count=self._stock.count(taking.id)) if taking else "")
        self._list(taking)

    def _list(self, taking: Stocktaking | None) -> None:
        view, counts = self.view.value(), None
        if taking and view:
            found = self.job(tr("stock.which"), lambda _: self._stock.findings(taking))
            self._listed = [each for each in found if each.verdict == view]
            counts = Counter(each.verdict for each in found)
        else:
            self._listed = self._recent if taking else []
        for verdict in AMISS:
            count = f" ({number(counts[verdict])})" if counts is not None else ""
            self.view.buttons[verdict].setText(tr(f"verdict.{verdict}") + count)
        empty = "stock.none" if not taking else "reports.empty" if view else "stock.scanned_empty"
        self.grid.set_empty_text(tr(empty))
        report = stock_report("", "", self._listed)
        inks = [] if view else [_INKS.get(each.verdict, "warning") for each in self._listed]
        self.grid.show_rows(report.rows, inks, report.columns)
        self.remedy.setVisible(view in _REMEDIES)
        self.remedy.setEnabled(bool(self.grid.places))
        if view in _REMEDIES:
            self.remedy.setText(tr(_REMEDIES[StockStatus(view)]))

    def _report(self) -> Report:
        """Everything that is amiss, whichever list is in view."""
        if (taking := self._taking) is None:
            raise RuleError("nothing_to_print")
        found = self.job(tr("stock.which"), lambda _: self._stock.findings(taking))
        return stock_report(tr("stock.which"), in_a_row(_name(taking), self._seen.text()), found)

    def _turn(self) -> None:
        self._recent = []
        self.refresh()

    def start(self) -> None:
        if ShelvesDialog(self, self._stock).ask():
            self.view.set_value("")
            self._turn()
            self.scan.setFocus()

    def undo(self) -> None:
        self._recent = []
        super().undo()

    def _finish(self) -> None:
        self.view.set_value(StockStatus.MISSING)
        self.do(partial(self._stock.finish, int(self.which.value())))

    def _see(self, code: str) -> None:
        for judged in self._stock.see(int(self.which.value()), [code]):
            self._devices.sound(_SOUNDS.get(judged.verdict, OutcomeTone.HEED))
            self._note([judged])

    def _load(self) -> None:
        for path in dialogs.paths_to_open(self, tr("stock.load"), {"sheets": dialogs.SHEETS}):
            codes = read_barcodes(path, self.circulation.copies)
            seen = self.job(
                tr("stock.which"), partial(self._stock.see, int(self.which.value()), codes)
            )
            self._note(seen)
            self.toast.tell(tr("stock.loaded", count=len(seen)))

    def _note(self, seen: list[StockFinding]) -> None:
        self._recent = [*reversed(seen), *self._recent][:_MOST_RECENT]
        self.view.set_value("")
        self.refresh()

    def _remedy(self) -> None:
        ids = [item.id for place in self.grid.places if (item := self._listed[place].item)]
        copies, verdict = self.circulation.copies, self.view.value()
        if verdict == StockStatus.ON_LOAN:
            self.do(partial(copies.found_on_shelf, ids))
        else:
            state = CopyState.LOST if verdict == StockStatus.MISSING else CopyState.AVAILABLE
            self.do(partial(copies.mark, ids, state))

    def _open(self, place: int) -> None:
        if item := self._listed[place].item:
            open_copy(self, self.library, self.toast, item.id)
