"""One copy: its state, who waits for it, who has had it, and its condition."""

from PySide6.QtWidgets import QWidget

from workstation.circulation.reservations import kept_for
from workstation.display.circulation_reports import place_of, state_name
from workstation.display.report_table import CodeCell, columns, shown
from workstation.i18n import directed, format_finding, in_a_row, tr
from workstation.library import Library
from workstation.store.copy_status import CONDITIONS, CopyState, CopyStatus
from workstation.text.direction import embedded
from workstation.ui.circulation.page import do_at_desk
from workstation.ui.common import dialogs
from workstation.ui.common.toast import Toast
from workstation.widgets.builders import elided, label, row
from workstation.widgets.choices import Segments
from workstation.widgets.grid import Grid


class CopyDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, library: Library, item: CopyStatus) -> None:
        super().__init__(parent, tr("copy_dialog.title"))
        self._copies, self._item = library.circulation.copies, item
        self.remark = ""
        """Says for whom to set the copy aside, if it came back into use and someone waits."""
        names = {CopyState.AVAILABLE.value: tr("copy_dialog.in_use")}
        names |= {state.value: tr(f"state.{state}") for state in CONDITIONS}
        self.condition = Segments(tr("copy_dialog.condition"), names)
        self.condition.set_value(item.state if item.state in CONDITIONS else CopyState.AVAILABLE)
        details = [
            shown(CodeCell(item.barcode)),
            shown(CodeCell(item.call_number)),
            embedded(place_of(item)),
        ]
        details.append(tr(f"loan_type.{item.loan_type}"))
        queue = library.circulation.reservations.queue(item.record_id)
        waiting = in_a_row(*(each.member_name for each in queue))
        history = Grid(
            tr("account.history"),
            columns("member:9 lent:5 due:5 returned:5"),
            tr("account.no_history"),
        )
        loans = self._copies.history(item.id)
        history.show_rows([[n.member_name, n.lent, n.due, n.returned] for n in loans])
        self.resize(620, 460)
        self.lay_out(
            row((elided(embedded(item.title), "title"), 1), label(state_name(item), "badge")),
            elided(directed(in_a_row(*details)), "muted"),
            *[elided(tr("copy_dialog.queue", names=waiting))] * bool(queue),
            (history, 1),
            dialogs.form({tr("copy_dialog.condition"): self.condition}),
            *[label(tr("copy_dialog.lost_explained"), "muted", wrap=True)] * bool(item.due),
            answers=["save"],
        )

    def apply(self) -> None:
        if hold := self._copies.mark([self._item.id], CopyState(self.condition.value())):
            self.remark = f"{tr('outcome.set_aside')}: {format_finding(kept_for(hold))}"


def open_copy(parent: QWidget, library: Library, toast: Toast, id: int) -> None:
    if item := library.circulation.copies.get(id):
        dialog = CopyDialog(parent, library, item)
        do_at_desk(library, toast, dialog.ask)
        if dialog.remark:
            toast.tell(dialog.remark)
