"""The copies of the record that is being edited."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QToolButton, QWidget

from workstation.forms.row_base import EditorContext, FieldRowBase, RowList
from workstation.i18n import options, tr
from workstation.marc.holdings import (
    Copy,
    copy_in,
    entered_barcode,
    field_for,
    holding_tags,
    with_copy,
)
from workstation.widgets.builders import column, icon_button, row, set_level
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import TextBox

if TYPE_CHECKING:
    from workstation.store.copy_status import CopyStatus

_DETAILS = (("volume", "branch", "location"), ("call_number", "price"))
_CODES = ("barcode", "accession", "call_number")


class CopyRow(FieldRowBase):
    entered = Signal()
    removed = Signal()

    def __init__(self, editing: EditorContext, entry: int | None) -> None:
        self._format = editing.draft.format
        super().__init__(editing, "copies", entry, field_for(Copy(), self._format))
        copy = copy_in(self.field, self._format)
        barcode, accession = self._box("barcode", copy), self._box("accession", copy)
        barcode.entered.connect(self.entered)
        accession.setPlaceholderText(tr("copies.accession"))
        if entry is None:
            barcode.setPlaceholderText(tr("copies.new"))
        loan_type = Choice(tr("copy.loan_type"), options("loan_type"), copy.loan_type)
        loan_type.edited.connect(partial(self._typed, "loan_type"))
        more = icon_button("dots-horizontal", tr("copies.more"))
        more.setCheckable(True)
        self.copy_id, self.state = 0, QToolButton()
        self.state.setProperty("role", "chip")
        self.state.setAccessibleName(tr("copies.state"))
        self.state.hide()
        self.inputs += [("loan_type", loan_type), ("", self.state), ("", more)]
        more.toggled.connect(lambda shown: self._details.setVisible(shown))
        remove = icon_button("close", tr("copies.remove"), self.removed.emit, focus=False)
        numbers = ((barcode, max(len(copy.barcode), 7)), (accession, max(len(copy.accession), 5)))
        first = row(*numbers, loan_type, self.state, more, remove, spacing=4)
        self._lines = column(first, spacing=4)
        self.lay_out(self._lines)

    def show_state(self, items: Mapping[str, "CopyStatus"], today: date) -> None:
        """A copy has a state once it is saved with a barcode or an accession number."""
        copy = copy_in(self.field, self._format)
        item = items.get(copy.barcode) or items.get(copy.accession)
        self.state.setVisible(item is not None)
        if item:
            self.copy_id, name = item.id, tr(f"state.{item.state}")
            self.state.setText(tr("desk.until", day=item.due) if item.due else name)
            self.state.setToolTip(name)
            in_use = item.state in ("on_loan", "on_hold_shelf") and (item.due or today) >= today
            set_level(
                self.state, "" if item.state == "available" else "notice" if in_use else "block"
            )

    @cached_property
    def _details(self) -> QWidget:
        copy, details = copy_in(self.field, self._format), QWidget()
        lines = [
            row(*[(self._box(name, copy), 1) for name in line], spacing=4) for line in _DETAILS
        ]
        details.setLayout(column(*lines, spacing=4))
        self._lines.addWidget(details)
        self.editing.reshaped.emit()
        return details

    def _box(self, name: str, copy: Copy) -> TextBox:
        box = TextBox(tr(f"copy.{name}"), code=name in _CODES, in_draft=True)
        box.setPlaceholderText(tr(f"copy.{name}"))
        box.setToolTip(tr(f"copy.{name}"))
        box.set_value(getattr(copy, name))
        box.edited.connect(partial(self._typed, name))
        if name != "barcode":
            box.entered.connect(box.focusNextChild)
        self.inputs.append((name, box))
        return box

    def _typed(self, name: str, text: str) -> None:
        value = entered_barcode(text) if name == "barcode" else text
        copy = copy_in(self.field, self._format)._replace(**{name: value})
        self.put(with_copy(self.field, self._format, copy), typing=name)


class CopiesEditor(RowList[CopyRow]):
    """Its last row is always an empty one, so that a scanner can enter copy after copy."""

    state_opened = Signal(int)

    def __init__(self, editing: EditorContext) -> None:
        super().__init__(editing, spacing=4)
        self._library = editing.library

    def show_states(self) -> None:
        """Behind the tagged view the rows are out of date, and disabled."""
        if (opened := self.editing.draft.opened) and len(self.rows) > 1 and self.isEnabled():
            found = self._library.circulation.copies.of_record(opened.id)
            items = {item.barcode: item for item in found if item.barcode}
            for each in self.rows:
                each.show_state(items, self._library.clock().date())

    def reload(self) -> None:
        draft = self.editing.draft
        ids = [entry.id for entry in draft.entries if entry.field.tag in holding_tags(draft.format)]
        self.set_rows([self.spare_row(id) or self._row(id) for id in [*ids, None]])
        self.show_states()

    def _row(self, entry: int | None) -> CopyRow:
        made = CopyRow(self.editing, entry)
        made.entered.connect(lambda: self.rows[-1].focus())
        made.removed.connect(partial(self.remove, made))
        made.state.clicked.connect(lambda: self.state_opened.emit(made.copy_id))
        return made

    def follow_edit(self) -> None:
        if self.rows[-1].entry is not None:
            self.set_rows([*self.rows, self._row(None)])
