"""The subject editor: a record's headings in the order that gives them their weights."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QDragEnterEvent, QDropEvent

from workstation.forms.row_base import EditorContext, RowList
from workstation.forms.subject_row import SubjectRow
from workstation.marc.record import Field
from workstation.worksheets.subjects import move_subject, ranked, subject_entries, weights

CONCEPT_MIME = "application/x-bargedan-concept"
_MOST_ADVISED = 60


class SubjectEditor(RowList[SubjectRow]):
    """Its last row is always an empty one, for the next heading."""

    concept_opened = Signal(int)
    concept_dropped = Signal(int)

    def __init__(self, editing: EditorContext) -> None:
        super().__init__(editing, spacing=4)
        self.setAcceptDrops(True)

    def reload(self) -> None:
        self._arrange({})

    def _arrange(self, kept: dict[int | None, SubjectRow]) -> None:
        ids = [*(entry.id for entry in subject_entries(self.editing.draft)), None]
        self.set_rows([kept.get(id) or self.spare_row(id) or self._row(id) for id in ids])
        self._show_weights()

    def _row(self, entry: int | None) -> SubjectRow:
        row = SubjectRow(self.editing, entry)
        row.entered.connect(partial(self._go_on, row))
        row.removed.connect(partial(self.remove, row))
        row.grip.dragged.connect(partial(self._drag, row))
        row.fix_asked.connect(partial(self.fix, row))
        row.link_followed.connect(partial(self._follow_link, row))
        return row

    def row_in_hand(self) -> SubjectRow | None:
        """The heading that has the focus, or else the last one."""
        filled = [row for row in self.rows if row.entry is not None]
        focused = [row for row in filled if row.focused_input is not None]
        return next(reversed(focused or filled), None)

    def show_advice(self) -> None:
        draft, library = self.editing.draft, self.editing.library
        if not (rows := [row for row in self.rows[:_MOST_ADVISED] if row.entry is not None]):
            return
        from workstation.worksheets.authority_control import advice_on

        rules, lines = library.catalogue.settings.place_rules, sum(row.lines for row in rows)
        for row in rows:
            advice = advice_on(draft, draft.entry(row.entry or 0), library.thesauri, rules)
            row.advice.show_advice(advice, is_typing=row.focused_input is not None)
        if lines != sum(row.lines for row in rows):
            self.editing.reshaped.emit()

    def fix(self, row: SubjectRow | None) -> None:
        if row and row.advice.advice and row.advice.advice.remedy:
            self.replace(row, row.advice.advice.remedy)

    def replace(self, row: SubjectRow, fields: Sequence[Field]) -> None:
        from workstation.worksheets.authority_control import replace

        place = self.rows.index(row)
        replace(self.editing.draft, row.entry or 0, fields)
        self.reload()
        self.rows[place].focus(len(self.rows[place].inputs))
        self.editing.edited.emit()

    def _follow_link(self, row: SubjectRow) -> None:
        if row.advice.advice and (concepts := row.advice.advice.verdict.concepts):
            self.concept_opened.emit(concepts[0].id)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(event.mimeData().hasFormat(CONCEPT_MIME))

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.concept_dropped.emit(int(bytes(event.mimeData().data(CONCEPT_MIME).data())))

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
