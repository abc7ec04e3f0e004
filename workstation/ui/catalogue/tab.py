"""The catalogue: search and results, the worksheet, the live cards and the copies."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter, QWidget

from workstation.catalogue.changes import ELSEWHERE, Change
from workstation.forms.editor import RecordEditor
from workstation.i18n import format_finding, tr
from workstation.library import Library
from workstation.ui.catalogue.record_commands import RecordCommands
from workstation.ui.common.card_preview import CardPreview
from workstation.ui.common.commands import THESAURUS_COMMANDS, Handlers
from workstation.ui.common.preferences import Preferences
from workstation.ui.common.toast import Toast
from workstation.ui.search.pane import SearchPane
from workstation.widgets.builders import STRETCH, column, frame, label, row, scrolled

if TYPE_CHECKING:
    from workstation.ui.catalogue.batch_commands import BatchCommands
    from workstation.ui.thesaurus.controller import ThesaurusController

_WIDTHS = (330, 600, 420)
_COPIES_HEIGHT = 104


class CatalogueTab(QSplitter):
    state_changed = Signal()

    def __init__(
        self, library: Library, toast: Toast, preferences: Preferences, run: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._library, self._toast, self._preferences = library, toast, preferences
        self._is_stale = False
        self.search = SearchPane(library, run)
        self.editor = RecordEditor(library)
        self.preview = CardPreview(library.catalogue.settings)
        self.records = RecordCommands(self, library, self.editor, toast)
        self.cards, self._run = self._cards_and_copies(), run
        for pane in (self.search, self.editor, self.cards):
            self.addWidget(pane)
        self.setHandleWidth(8)
        self.setChildrenCollapsible(False)
        for place, width in enumerate(_WIDTHS):
            self.setStretchFactor(place, width)
        self.setSizes(list(_WIDTHS))
        self.editor.changed.connect(self._follow_draft)
        self.editor.copies.state_opened.connect(self._open_copy)
        self.editor.noticed.connect(lambda said: toast.tell(" ".join(map(format_finding, said))))
        self.editor.subjects.concept_opened.connect(lambda id: self.thesaurus.open(id))
        self.editor.subjects.concept_dropped.connect(self._assign)
        for name, tool in self.editor.tools.items():
            tool.clicked.connect(lambda _=False, name=name: run(name))
        self.search.record_chosen.connect(self._open)
        self.search.record_entered.connect(self.editor.focus_first)
        self.search.state_changed.connect(self.state_changed)

    def fill(self) -> None:
        self.search.refresh()
        self.editor.reload()

    def _cards_and_copies(self) -> QWidget:
        self._card_count = label(role="caption")
        heading = row(label(tr("preview.title"), "strong"), STRETCH, self._card_count, margin=4)
        cards = frame("desk", column(heading, scrolled(self.preview), spacing=0, margin=6))
        cards.setMinimumWidth(260)
        self.editor.copies.setFixedHeight(_COPIES_HEIGHT)
        copies = frame(
            "pane",
            column(label(tr("copies.title"), "strong"), self.editor.copies, spacing=2, margin=8),
        )
        return frame("", column((cards, 1), copies, spacing=8))

    def handlers(self) -> Handlers:
        editor, records, search = self.editor, self.records, self.search
        return {
            **{name: partial(self._on_thesaurus, name) for name in THESAURUS_COMMANDS},
            "fix_heading": lambda: editor.subjects.fix(editor.subjects.row_in_hand()),
            "import": lambda: self.transfers.import_files(),
            "export": lambda: self.transfers.export(),
            "show_trash": records.show_trash,
            "new": records.new,
            "paste_record": records.paste,
            "copy_record": records.copy_from_server,
            "duplicate": records.duplicate,
            "save": records.save,
            "print": lambda: self.transfers.print_cards(),
            "print_at_once": lambda: self.transfers.print_at_once(),
            "labels": lambda: self.transfers.print_labels(),
            "bibliography": lambda: self.transfers.print_catalogue(),
            "formats": self._define_formats,
            "previous": partial(search.step, -1),
            "next": partial(search.step, 1),
            "history": records.history,
            "trash": lambda: records.trash(self.selected()),
            "undo": records.undo,
            "redo": records.redo,
            "undo_action": records.undo_action,
            "redo_action": records.redo_action,
            "go_worksheet": editor.focus_first,
            "add_subject": partial(editor.focus_last_row, editor.subjects),
            "add_copy": self._add_copy,
            "add_field": editor.offer_fields,
            "repeat": editor.repeat_focused,
            "remove": editor.remove_focused,
            "move_up": partial(editor.shift_focused, -1),
            "move_down": partial(editor.shift_focused, 1),
            "retype": editor.retype_focused,
            "toggle_level": editor.level.toggle,
            "toggle_tagged": editor.view.toggle,
            "find": search.form.focus,
            "search_form": search.form.toggle_rows,
            "narrow": search.form.toggle_limits,
            "browse": search.browse,
            "searches": search.offer_searches,
            "bulk_edit": lambda: self.transfers.edit_in_bulk(),
            "duplicates": lambda: self.transfers.merge_duplicates(),
            "worksheets": self._define_worksheets,
            "print_results": lambda: self.transfers.print_results(),
        }

    @cached_property
    def thesaurus(self) -> "ThesaurusController":
        from workstation.ui.thesaurus.controller import ThesaurusController

        return ThesaurusController(self, self._library, self._toast, self._run)

    @property
    def shows_thesaurus(self) -> bool:
        return "thesaurus" in vars(self) and not self.thesaurus.dock.isHidden()

    def _on_thesaurus(self, name: str) -> None:
        self.thesaurus.run(name)

    def _assign(self, id: int) -> None:
        if concept := self._library.thesauri.concepts.get(id):
            self._toast.guard(partial(self.editor.assign, concept))

    def _define_worksheets(self) -> None:
        from workstation.ui.worksheet_setup.dialog import WorksheetsDialog

        WorksheetsDialog(self, self._library.worksheets).ask()

    def _define_formats(self) -> None:
        from workstation.ui.worksheet_setup.formats import FormatsDialog

        first = (self._library.catalogue.get(hit.id).record for hit in self.search.results.hits)
        record = self.editor.draft.record
        FormatsDialog(self, self._library, record if record.fields else next(first, None)).ask()

    def _add_copy(self) -> None:
        if self.cards.isHidden():
            self.thesaurus.dock.hide()
        self.editor.focus_last_row(self.editor.copies)

    def enabled(self) -> dict[str, bool]:
        draft, changes = self.editor.draft, self._library.changes
        found = self.search.results.rowCount() > 0
        return {
            **dict.fromkeys(("duplicate", "history"), draft.opened is not None),
            **dict.fromkeys(("previous", "next", "print_results"), found),
            "trash": bool(self.selected()),
            "add_field": not self.editor.is_tagged,
            "undo": draft.can_undo or self.editor.tagged.problem is not None,
            "redo": draft.can_redo,
            "undo_action": changes.undoable is not None,
            "redo_action": changes.redoable is not None,
        }

    def follow(self, change: Change) -> None:
        if change.name in ("settings", ELSEWHERE):
            self.preview.configure(self._library.catalogue.settings)
        if (
            change.name in ("worksheets", ELSEWHERE)
            and self._library.worksheets.local != self.editor.worksheet.local
        ):
            self.editor.reload()
        self.records.follow(change)
        self._is_stale = True
        if self.isVisible():
            self.catch_up()

    def catch_up(self) -> None:
        """While the tab is hidden, scans at the desk do not have to wait for it."""
        if self._is_stale:
            self._is_stale = False
            self.search.refresh()
            self.editor.copies.show_states()
            self.editor.show_advice()
            if "thesaurus" in vars(self):
                self.thesaurus.pane.refresh()

    def _open_copy(self, id: int) -> None:
        from workstation.ui.circulation.copy_dialog import open_copy

        self._toast.guard(partial(open_copy, self, self._library, self._toast, id))

    def _follow_draft(self) -> None:
        self.preview.show_record(self.editor.draft.record)
        self._card_count.setText(tr("preview.count", count=len(self.preview.faces)))
        self.search.mark(self.records.open_id)
        self.state_changed.emit()

    def _open(self, id: int) -> None:
        if not self.records.open(id):
            self.search.mark(self.records.open_id, again=True)

    def selected(self) -> list[int]:
        ids, open_id = self.search.list.selected_ids(), self.records.open_id
        return ids if len(ids) > 1 else [open_id] if open_id else []

    @cached_property
    def transfers(self) -> "BatchCommands":
        """Loaded when first needed, with every file format and the printing behind it."""
        from workstation.ui.catalogue.batch_commands import BatchCommands

        return BatchCommands(self, self._library, self._toast, self._preferences)
