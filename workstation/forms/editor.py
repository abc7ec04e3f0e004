"""The whole editor of one record: worksheet, subjects and copies, or the tagged view."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QMenu, QStackedWidget, QWidget

from workstation.errors import Finding
from workstation.forms.copies import CopiesEditor
from workstation.forms.row_base import EditorContext, FieldRowBase, RowList
from workstation.forms.subject_row import SubjectRow
from workstation.forms.subjects import SubjectEditor
from workstation.forms.tab_order import set_tab_order
from workstation.forms.tagged import TaggedView
from workstation.forms.worksheet import FieldRow, Worksheet
from workstation.i18n import options, tr, worded
from workstation.library import Library
from workstation.marc.description import Description
from workstation.subjects.concepts import Concept
from workstation.text.direction import embedded
from workstation.text.filing import plain
from workstation.widgets.builders import (
    STRETCH,
    application,
    button,
    column,
    elided,
    frame,
    icon_button,
    label,
    literal,
    row,
)
from workstation.widgets.choices import Choice, Segments
from workstation.worksheets.checks import check, defaults_due
from workstation.worksheets.definitions import (
    blank_record,
    is_full,
    with_kind,
    with_level,
)
from workstation.worksheets.draft import Draft

_SUBJECT_ROW_HEIGHT, _SUBJECT_ROWS = 33, range(2, 7)
_TOOLS = (("add_place", "map-marker-plus-outline"), ("thesaurus", "file-tree-outline"))
_PAUSE_MS = 400
_LONGEST_TITLE = 200


class RecordEditor(QFrame):
    changed = Signal()
    noticed = Signal(object)

    def __init__(self, library: Library) -> None:
        """`copies` is made here and placed by the window."""
        super().__init__()
        self.setObjectName("pane")
        self._catalogue = library.catalogue
        self._insist = False
        self._editing = EditorContext(Draft(blank_record()), library)
        self.worksheet = Worksheet(self._editing)
        self.subjects = SubjectEditor(self._editing)
        self.copies = CopiesEditor(self._editing)
        self.tagged = TaggedView(self._editing)
        self._lists: tuple[RowList[FieldRowBase], ...] = (
            self.worksheet,
            self.subjects,
            self.copies,
        )  # type: ignore[assignment]
        self._pages = QStackedWidget()
        self._pages.addWidget(self._form())
        self._pages.addWidget(self.tagged)
        self.banner = label(role="banner", wrap=True)
        self.banner.hide()
        self.setLayout(column(self._header(), self.banner, (self._pages, 1), spacing=6, margin=10))
        self._loading = False
        # The thesauri are asked once typing pauses or the focus moves, not at every key.
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._consult_in_passing)
        self._editing.edited.connect(self._follow_edit)
        self._editing.reshaped.connect(self._follow_shape)
        application().focusChanged.connect(self._follow_focus)

    def _header(self) -> QWidget:
        self._title = elided(role="title")
        self._state = label(role="badge")
        self.kind = Choice(tr("editor.kind"), options("kind"))
        self.kind.edited.connect(self._relabel)
        self.level = Segments(
            tr("editor.level"), {"brief": tr("editor.brief"), "full": tr("editor.full")}
        )
        self.level.edited.connect(self._relabel)
        self.view = Segments(
            tr("editor.view"), {"form": tr("editor.form"), "tagged": tr("editor.tagged")}
        )
        self.view.edited.connect(self.show_view)
        return frame("", row((self._title, 1), self._state, self.kind, self.level, self.view))

    def _form(self) -> QWidget:
        self._add_field = button(tr("editor.add_field"), self.offer_fields, "link")
        self._add_field.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._hidden = button("", lambda: self.show_view("tagged"), "link")
        self._hidden.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        hint = elided(tr("subjects.hint"), "caption")
        self.tools = {
            name: icon_button(icon, tr(f"action.{name}"), focus=False) for name, icon in _TOOLS
        }
        heading = row(
            label(tr("subjects.title"), "strong"), (hint, 1), *self.tools.values(), spacing=4
        )
        subjects = frame("subjects", column(heading, self.subjects, spacing=4, margin=8))
        footer = row(self._add_field, STRETCH, self._hidden)
        return frame("", column((self.worksheet, 1), footer, subjects, spacing=2))

    @property
    def draft(self) -> Draft:
        return self._editing.draft

    @property
    def is_changed(self) -> bool:
        return self.draft.is_changed or self.tagged.problem is not None

    @property
    def is_tagged(self) -> bool:
        return self._pages.currentWidget() is self.tagged

    def load(self, draft: Draft, *, same_record: bool = False) -> None:
        if same_record and not self.is_tagged and draft.format == self.draft.format:
            for each in self._lists:
                each.spare_untouched_rows()
        self._editing.draft, self._insist = draft, False
        if not same_record:
            self.worksheet.start_over()
        self.reload()

    def resume(self, draft: Draft, unread: str) -> None:
        """`unread` goes back into the tagged view."""
        self.load(draft)
        if unread:
            self.show_view("tagged")
            self.tagged.box.set_value(unread)
            self.tagged.box.edited.emit(unread)

    def show_banner(self, text: str) -> None:
        self.banner.setText(text)
        self.banner.setVisible(bool(text))

    def set_editable(self, is_editable: bool) -> None:
        for each in (self.kind, self.level, self._add_field, *self.tools.values()):
            each.setEnabled(is_editable)
        for rows in self._lists:
            rows.content.setEnabled(is_editable)
        self.tagged.box.setReadOnly(not is_editable)

    def reload(self) -> None:
        """Shows the draft afresh. The focus goes back to where it was."""
        focused = self.focused_row()
        owner = next((each for each in self._lists if focused in each.rows), None)
        place = (
            (owner.rows.index(focused), focused.focused_input or 0) if owner and focused else None
        )
        self._loading = True
        if place:
            self.setFocus()
        if self.is_tagged:
            self.tagged.reload()
        self.copies.setEnabled(not self.is_tagged)
        for each in self._lists:
            each.reload()
        self._loading = False
        own = {each.key: each.label for each in self.worksheet.local.sheets if each.label}
        self.kind.set_options(options("kind") | own)
        self.kind.set_value(
            self.draft.kind if self.draft.kind in own else self.draft.kind.partition(":")[0]
        )
        self.level.set_value("full" if is_full(self.draft.record) else "brief")
        hidden = len(self.worksheet.hidden_fields())
        self._hidden.setText(tr("editor.hidden", count=hidden))
        self._hidden.setVisible(bool(hidden))
        self._follow_shape()
        if owner and place:
            owner.rows[min(place[0], len(owner.rows) - 1)].focus(place[1])
        self._follow_edit()
        self._pause.start(0)

    def show_view(self, view: str) -> None:
        """Text that cannot be read keeps the tagged view open, since leaving would lose it."""
        if self.tagged.problem is None:
            self._pages.setCurrentIndex(view == "tagged")
            self.reload()
        self.view.set_value("tagged" if self.is_tagged else "form")
        self.focus_first()

    def focus_first(self) -> None:
        if self.is_tagged:
            self.tagged.box.setFocus()
        else:
            self.worksheet.rows[0].focus()

    def focus_last_row(self, rows: SubjectEditor | CopiesEditor) -> None:
        if self.is_tagged:
            self.show_view("form")
        if not self.is_tagged:
            rows.rows[-1].focus()

    def _relabel(self) -> None:
        if self.tagged.problem is None:
            record, kind = self.draft.record, self.kind.value()
            record = with_level(record, full=self.level.value() == "full")
            self.draft.relabel(
                (record if kind == self.draft.kind else with_kind(record, kind)).leader, kind
            )
            self.reload()

    def offer_fields(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, definition in self.worksheet.sheet.definitions.items():
            text = f"{literal(worded(definition.caption))}\t{definition.tag}"
            menu.addAction(text, partial(self.worksheet.add_field, name))
        menu.popup(self._add_field.mapToGlobal(self._add_field.rect().center()))

    def focused_row(self) -> FieldRowBase | None:
        rows = (each for owner in self._lists for each in owner.rows)
        return next((each for each in rows if each.focused_input is not None), None)

    def repeat_focused(self) -> None:
        focused = self.focused_row()
        if isinstance(focused, FieldRow):
            self.worksheet.repeat(focused)
        elif isinstance(focused, SubjectRow):
            focused.subdivide()

    def remove_focused(self) -> None:
        focused = self.focused_row()
        for owner in self._lists:
            if focused and focused in owner.rows:
                owner.remove(focused)

    def shift_focused(self, step: int) -> None:
        if isinstance(focused := self.focused_row(), SubjectRow):
            self.subjects.shift(focused, step)

    def retype_focused(self) -> None:
        if isinstance(focused := self.focused_row(), SubjectRow):
            focused.open_type_menu()

    def assign(self, concept: Concept) -> None:
        from workstation.worksheets.authority_control import assign

        if self.tagged.problem is None:
            entry = assign(self.draft, concept)
            self.reload()
            for each in self.subjects.rows:
                if each.entry == entry:
                    QTimer.singleShot(0, each, partial(self.subjects.reveal, each))

    def _consult_in_passing(self) -> None:
        self._consult_thesauri(is_done=False)

    def _consult_thesauri(self, *, is_done: bool) -> None:
        """Replaces the non-descriptors that were typed, though not under the cataloguer's hands."""
        if not self.draft.entries or self.tagged.problem or (self.is_tagged and not is_done):
            return
        from workstation.worksheets.authority_control import settle

        focused = None if is_done else self.focused_row()
        if said := settle(
            self.draft, self._editing.library.thesauri, but=focused.entry if focused else None
        ):
            self.reload()
            self.noticed.emit(said)
        self.show_advice()

    def show_advice(self) -> None:
        """Behind the tagged view the rows are out of date."""
        if not self.is_tagged:
            self.subjects.show_advice()

    def obstacle(self) -> Finding | None:
        """What keeps the draft from being saved. The focus goes there."""
        self._insist = True
        self._consult_thesauri(is_done=True)
        if self.tagged.problem:
            self.tagged.box.setFocus()
            return self.tagged.problem
        problems = check(self.draft, self.worksheet.sheet, self._catalogue)
        blocking = next((p for p in problems if p.finding.level == "block"), None)
        if blocking and self.is_tagged:
            self.show_view("form")
        if widget := self._show_problems():
            widget.setFocus()
        for field in () if blocking else defaults_due(self.draft, self.worksheet.sheet):
            self.draft.add(field)
            self.reload()
        return blocking.finding if blocking else None

    def _show_problems(self) -> QWidget | None:
        if self.is_tagged:
            return None
        problems = check(self.draft, self.worksheet.sheet, self._catalogue)
        rows = (*self.worksheet.rows, *self.copies.rows)
        blocking = [each.show_problems(problems, insist=self._insist) for each in rows]
        return next(filter(None, blocking), None)

    def _follow_edit(self) -> None:
        if not self.is_tagged:
            self.subjects.follow_edit()
            self.copies.follow_edit()
        draft = self.draft
        title = plain(Description(draft.record).title)[:_LONGEST_TITLE]
        self._title.setText(
            embedded(title) or tr("editor.untitled" if draft.opened else "editor.new")
        )
        self._state.setText(
            tr("editor.changed") if self.is_changed else tr(f"format.{draft.format}")
        )
        self._show_problems()
        self._pause.start(_PAUSE_MS)
        self.changed.emit()

    def _follow_shape(self) -> None:
        if self._loading:
            return
        inputs = [
            widget for owner in self._lists for each in owner.rows for _, widget in each.inputs
        ]
        chain = [self.view.buttons["tagged"], self.tagged.box, *inputs]
        set_tab_order(widget for widget in chain if widget.window() is self.window())
        lines = sum(each.lines for each in self.subjects.rows)
        shown = min(max(lines, _SUBJECT_ROWS.start), _SUBJECT_ROWS[-1])
        self.subjects.setFixedHeight(shown * _SUBJECT_ROW_HEIGHT + 2)

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if new is not None and not self._loading and new.window() is self.window():
            # Rows can be coming and going while the focus moves.
            QTimer.singleShot(0, self, self._settle)

    def _settle(self) -> None:
        self._show_problems()
        self._pause.start(0)
        if focused := self.window().focusWidget():
            for owner in self._lists:
                owner.reveal(focused)
