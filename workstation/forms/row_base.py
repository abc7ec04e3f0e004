"""What the parts of the editor share: the draft, and a row that edits one of its fields."""

from collections.abc import Hashable, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QLayout, QLineEdit, QWidget

from workstation.errors import Severity
from workstation.i18n import format_finding
from workstation.library import Library
from workstation.marc.record import Field
from workstation.widgets.builders import STRETCH, column, discard, label, scrolled, set_level
from workstation.worksheets.checks import UNFINISHED, DraftProblem
from workstation.worksheets.draft import Draft


class EditorContext(QObject):
    edited = Signal()
    """The draft has changed."""
    reshaped = Signal()
    """Inputs have come, gone or changed places."""

    def __init__(self, draft: Draft, library: Library) -> None:
        super().__init__()
        self.draft = draft
        self.library = library
        self.vocabulary = library.vocabulary


class FieldRowBase(QWidget):
    """A row has no entry in the draft until something is typed into it."""

    def __init__(self, editing: EditorContext, name: str, entry: int | None, blank: Field) -> None:
        super().__init__()
        self.editing = editing
        self.name = name
        self.entry = entry
        self.inputs: list[tuple[str, QWidget]] = []
        """In the order of Tab, each with the code by which a problem names it."""
        self._blank = blank
        self._message = label(wrap=True)
        self._message.hide()

    def lay_out(self, content: QLayout, indent: int = 0) -> None:
        margins = (0, 0, indent, 0) if self.isRightToLeft() else (indent, 0, 0, 0)
        self._message.setContentsMargins(*margins)
        self.setLayout(column(content, self._message, spacing=0))

    @property
    def field(self) -> Field:
        return self._blank if self.entry is None else self.editing.draft.entry(self.entry).field

    def put(self, field: Field, typing: Hashable = None) -> None:
        typing = typing if typing is None else (self, typing)
        if self.entry is None:
            self.entry = self.first_put(field, typing)
        else:
            self.editing.draft.put(self.entry, field, typing=typing)
        self.editing.edited.emit()

    def first_put(self, field: Field, typing: Hashable) -> int:
        return self.editing.draft.add(field, typing=typing)

    def focus(self, place: int = 0) -> None:
        shown = [widget for _, widget in self.inputs[: place + 1] if not widget.isHidden()]
        widget = shown[-1] if shown else self.inputs[0][1]
        widget.setFocus()
        if isinstance(widget, QLineEdit):
            widget.end(False)

    @property
    def focused_input(self) -> int | None:
        focused = self.window().focusWidget()
        return next((i for i, (_, widget) in enumerate(self.inputs) if widget is focused), None)

    def show_problems(self, problems: Sequence[DraftProblem], *, insist: bool) -> QWidget | None:
        """Returns the first input that blocks a save. Gaps show only once a save was tried."""
        own = {p.code: p.finding for p in problems if (p.name, p.entry) == (self.name, self.entry)}
        shown = []
        for code, widget in self.inputs:
            finding = own.pop(code, None)
            if finding and not insist:
                typing = finding.code in UNFINISHED and widget is QApplication.focusWidget()
                finding = None if typing or finding.code in ("required", "recommended") else finding
            set_level(widget, finding.level if finding else "")
            shown += [(finding, widget)] if finding else []
        blocking = next((widget for f, widget in shown if f.level is Severity.BLOCK), None)
        self._message.setText(
            "  ".join(dict.fromkeys(format_finding(finding) for finding, _ in shown))
        )
        self._message.setVisible(bool(shown))
        set_level(self._message, Severity.BLOCK if blocking else Severity.NOTICE)
        return blocking


AnyRow = TypeVar("AnyRow", bound=FieldRowBase)


class RowList(QWidget, Generic[AnyRow]):
    """A scrolling list of rows."""

    def __init__(self, editing: EditorContext, spacing: int) -> None:
        super().__init__()
        self.editing = editing
        self.rows: list[AnyRow] = []
        self._spare: dict[Field, list[AnyRow]] = {}
        self._list = column(spacing=spacing)
        self.content = QWidget()
        self._content_layout = column(self._list, STRETCH, spacing=0, margin=2)
        self.content.setLayout(self._content_layout)
        self.area = scrolled(self.content)
        self.setLayout(column(self.area))

    def spare_untouched_rows(self) -> None:
        """Lets the next `reload` keep the rows of unedited fields, though the draft is replaced.

        Making and deleting widgets is most of the time that saving a long record would take.
        """
        self._spare = {}
        for row in reversed(self.rows):
            if row.entry is not None and self.editing.draft.entry(row.entry).original == row.field:
                self._spare.setdefault(row.field, []).append(row)

    def spare_row(self, entry: int | None) -> AnyRow | None:
        """A spared row that shows just what this entry holds, now bound to the entry."""
        if entry is None or not (rows := self._spare.get(self.editing.draft.entry(entry).field)):
            return None
        row = rows.pop()
        row.entry = entry
        return row

    def set_rows(self, rows: list[AnyRow]) -> None:
        """Rows that were there before keep their widgets, and so the focus."""
        old, self.rows, kept = self.rows, rows, set(rows)
        self._spare = {}
        # Showing a row would otherwise lay out all the rows again, once for each.
        self._content_layout.setEnabled(False)
        for place, row in enumerate(rows):
            if self._list.indexOf(row) != place:
                self._list.removeWidget(row)
                self._list.insertWidget(place, row)
                row.show()
        for row in old:
            if row not in kept:
                discard(row)
        self._content_layout.setEnabled(True)
        self._content_layout.activate()
        self.editing.reshaped.emit()

    def reveal(self, widget: QWidget) -> None:
        if self.content.isAncestorOf(widget):
            self.area.ensureWidgetVisible(widget, 0, 36)

    def remove(self, row: AnyRow) -> None:
        place = self.rows.index(row)
        if row.entry is not None:
            self.editing.draft.remove(row.entry)
        self.reload()
        self.rows[min(place, len(self.rows) - 1)].focus()
        self.editing.edited.emit()

    def reload(self) -> None:
        """Makes the rows afresh from the draft."""
        raise NotImplementedError
