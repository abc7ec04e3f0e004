"""The copies of the record that is being edited."""

from functools import cached_property, partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from workstation.forms.editing import Editing, Row, Rows
from workstation.forms.textbox import TextBox
from workstation.forms.widgets import Choice, column, icon_button, row
from workstation.i18n import options, tr
from workstation.marc.holdings import (
    Copy,
    copy_in,
    field_for,
    holding_tags,
    normal_barcode,
    with_copy,
)

_DETAILS = (("volume", "branch", "location"), ("call_number", "price"))
_CODES = ("barcode", "accession", "call_number")


class CopyRow(Row):
    entered = Signal()
    removed = Signal()

    def __init__(self, editing: Editing, entry: int | None) -> None:
        self._format = editing.draft.format
        super().__init__(editing, "copies", entry, field_for(Copy(), self._format))
        copy = copy_in(self.field, self._format)
        barcode, accession = self._box("barcode", copy), self._box("accession", copy)
        barcode.entered.connect(self.entered)
        if entry is None:
            barcode.setPlaceholderText(tr("copies.new"))
        loan_type = Choice(tr("copy.loan_type"), options("loan_type"), copy.loan_type)
        loan_type.edited.connect(partial(self._typed, "loan_type"))
        more = icon_button("dots-horizontal", tr("copies.more"))
        more.setCheckable(True)
        self.inputs += [("loan_type", loan_type), ("", more)]
        more.toggled.connect(lambda shown: self._details.setVisible(shown))
        remove = icon_button("close", tr("copies.remove"), self.removed.emit, focus=False)
        first = row((barcode, 3), (accession, 2), loan_type, more, remove, spacing=4)
        self._lines = column(first, spacing=4)
        self.lay_out(self._lines)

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
        value = normal_barcode(text) if name == "barcode" else text
        copy = copy_in(self.field, self._format)._replace(**{name: value})
        self.put(with_copy(self.field, self._format, copy), typing=name)


class CopiesEditor(Rows[CopyRow]):
    """Its last row is always an empty one, so that a scanner can enter copy after copy."""

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, spacing=4)

    def reload(self) -> None:
        draft = self.editing.draft
        ids = [entry.id for entry in draft.entries if entry.field.tag in holding_tags(draft.format)]
        self.set_rows([self._row(id) for id in [*ids, None]])

    def _row(self, entry: int | None) -> CopyRow:
        made = CopyRow(self.editing, entry)
        made.entered.connect(lambda: self.rows[-1].focus())
        made.removed.connect(partial(self.remove, made))
        return made

    def follow_edit(self) -> None:
        if self.rows[-1].entry is not None:
            self.set_rows([*self.rows, self._row(None)])
