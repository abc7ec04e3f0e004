"""The subject editor: a record's headings in the order that gives them their weights."""

from functools import partial

from PySide6.QtCore import QPoint

from workstation.forms.editing import Editing, Rows
from workstation.forms.subject_row import SubjectRow
from workstation.worksheets.subjects import move_subject, ranked, subject_entries, weights


class SubjectEditor(Rows[SubjectRow]):
    """Its last row is always an empty one, for the next heading."""

    def __init__(self, editing: Editing) -> None:
        super().__init__(editing, spacing=4)

    def reload(self) -> None:
        self._arrange({})

    def _arrange(self, kept: dict[int | None, SubjectRow]) -> None:
        ids = [*(entry.id for entry in subject_entries(self.editing.draft)), None]
        self.set_rows([kept.get(id) or self._row(id) for id in ids])
        self._show_weights()

    def _row(self, entry: int | None) -> SubjectRow:
        row = SubjectRow(self.editing, entry)
        row.entered.connect(partial(self._go_on, row))
        row.removed.connect(partial(self.remove, row))
        row.grip.dragged.connect(partial(self._drag, row))
        return row

    def follow_edit(self) -> None:
        if self.rows[-1].entry is not None:
            self._arrange({row.entry: row for row in self.rows})
        else:
            self._show_weights()

    def _show_weights(self) -> None:
        found, movable = weights(self.editing.draft), ranked(self.editing.draft)
        for row in self.rows:
            row.show_weight(found.get(row.entry or 0), movable=row.entry in movable)

    def _go_on(self, row: SubjectRow) -> None:
        if row is self.rows[-1]:
            row.inputs[-1][1].focusNextChild()
        else:
            self.rows[self.rows.index(row) + 1].focus()

    def shift(self, row: SubjectRow, step: int) -> None:
        order = ranked(self.editing.draft)
        if row.entry in order:
            self._move(row, order.index(row.entry or 0) + step)

    def _drag(self, row: SubjectRow, pointer: QPoint) -> None:
        order = ranked(self.editing.draft)
        others = [each for each in self.rows if each.entry in order and each is not row]
        place = sum(each.mapToGlobal(each.rect().center()).y() < pointer.y() for each in others)
        if row.entry in order and place != order.index(row.entry or 0):
            self._move(row, place, gesture=row.grip)

    def _move(self, row: SubjectRow, place: int, gesture: object = None) -> None:
        move_subject(self.editing.draft, row.entry or 0, place, gesture=gesture)
        self._arrange({each.entry: each for each in self.rows})
        self._list.activate()
        self.reveal(row)
        self.editing.edited.emit()
