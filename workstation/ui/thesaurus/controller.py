"""Ties the thesaurus pane to the worksheet and the search, and answers the thesaurus commands."""

from collections.abc import Callable
from functools import partial

from workstation.errors import RuleError
from workstation.i18n import format_finding
from workstation.library import Library
from workstation.subjects.concepts import Thesaurus
from workstation.ui.catalogue.panes import CataloguePanes
from workstation.ui.commands.ids import CommandId
from workstation.ui.common.toast import Toast
from workstation.ui.thesaurus.commands import ThesaurusCommands
from workstation.ui.thesaurus.dock import Dock
from workstation.ui.thesaurus.pane import ThesaurusPane
from workstation.ui.thesaurus.places import PlaceDialog


class ThesaurusController:
    def __init__(
        self, tab: CataloguePanes, library: Library, toast: Toast, run: Callable[[str], None]
    ) -> None:
        self._tab = tab
        self._library = library
        self._toast = toast
        self._upkeep = ThesaurusCommands(tab, library, toast, tab.records)
        self.pane = ThesaurusPane(self._upkeep, run)
        self.dock = Dock(tab, tab.editor, tab.cards, self.pane)
        self.pane.assigned.connect(lambda concept: toast.guard(partial(tab.editor.assign, concept)))
        self.pane.counted.connect(tab.search.run_request)

    @property
    def _current(self) -> Thesaurus:
        if self.pane.thesaurus is None:
            self.open()
            raise RuleError("no_thesaurus")
        return self.pane.thesaurus

    def open(self, id: int = 0) -> None:
        self.dock.show()
        if self.dock.isFloating():
            self.dock.activateWindow()
        self.pane.open(id)
        self.pane.focus()

    def toggle(self) -> None:
        """From inside the pane it closes; from anywhere else it is gone to."""
        if self.dock.isVisible() and self.dock.isAncestorOf(
            self.dock.window().focusWidget() or self._tab
        ):
            self.dock.hide()
            self._tab.editor.focus_last_row(self._tab.editor.subjects)
        else:
            self.open()

    def run(self, name: CommandId) -> None:
        upkeep = self._upkeep
        pane = self.pane
        leading_to_a_concept: dict[CommandId, Callable[[], int]] = {
            CommandId.DISPLAYS: lambda: upkeep.displays(self._current, pane.concept),
            CommandId.SUPPLEMENT: lambda: upkeep.displays(self._current, None, "supplement"),
            CommandId.REVIEW_CANDIDATES: lambda: upkeep.review("candidates", self._current),
            CommandId.REVIEW_USAGE: lambda: upkeep.review("usage", self._current),
            CommandId.CHECK_THESAURUS: lambda: upkeep.review("check", self._current),
        }
        in_the_pane: dict[CommandId, Callable[[], object]] = {
            CommandId.NEW_CONCEPT: lambda: pane.add(self._current),
            CommandId.LOAD_STARTER: upkeep.load_starter,
            CommandId.ADOPT_HEADINGS: lambda: upkeep.adopt(pane.thesaurus),
            CommandId.IMPORT_THESAURUS: upkeep.import_file,
            CommandId.NEW_THESAURUS: lambda: upkeep.describe(upkeep.blank()),
            CommandId.EDIT_THESAURUS: lambda: upkeep.describe(self._current),
            CommandId.DELETE_THESAURUS: lambda: upkeep.delete(self._current),
        }
        others: dict[CommandId, Callable[[], object]] = {
            CommandId.THESAURUS: self.toggle,
            CommandId.ADD_PLACE: self._add_place,
            CommandId.PLACE_RULES: upkeep.place_rules,
            CommandId.EXPORT_THESAURUS: lambda: upkeep.export(self._current),
        }
        if name in leading_to_a_concept:
            if id := leading_to_a_concept[name]():
                self.open(id)
            return
        if name in in_the_pane:
            self.open()
        (in_the_pane | others)[name]()

    def _add_place(self) -> None:
        editor = self._tab.editor
        row = editor.subjects.current_row()
        if row is None or row.entry is None:
            raise RuleError("heading_first")
        dialog = PlaceDialog(self._tab, self._library, row.field, editor.draft.format)
        if dialog.ask() and dialog.placed:
            editor.subjects.replace(row, [dialog.placed.field])
            self._toast.tell(" ".join(map(format_finding, dialog.placed.reasons)))
