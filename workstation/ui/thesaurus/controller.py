"""Ties the thesaurus pane to the worksheet and the search, and answers the thesaurus commands."""

from collections.abc import Callable
from functools import partial

from workstation.errors import RuleError
from workstation.i18n import format_finding
from workstation.library import Library
from workstation.subjects.concepts import Concept, Thesaurus
from workstation.ui.catalogue.panes import CataloguePanes
from workstation.ui.commands.ids import CommandId
from workstation.ui.common.toast import Toast
from workstation.ui.thesaurus.commands import ThesaurusCommands
from workstation.ui.thesaurus.dock import ThesaurusDock
from workstation.ui.thesaurus.pane import ThesaurusPane
from workstation.ui.thesaurus.places import PlaceDialog


class ThesaurusController:
    """Owns the thesaurus pane and its dock, on behalf of the catalogue tab."""

    def __init__(
        self,
        tab: CataloguePanes,
        library: Library,
        toast: Toast,
        run_command: Callable[[CommandId], None],
    ) -> None:
        self._tab = tab
        self._library = library
        self._toast = toast
        self._commands = ThesaurusCommands(tab, library, toast, tab.records)
        self.pane = ThesaurusPane(self._commands, run_command)
        self.dock = ThesaurusDock(tab, tab.editor, tab.search, self.pane)
        self.pane.assigned.connect(self._assign)
        self.pane.search_requested.connect(self.dock.make_room_for_search)
        self.pane.search_requested.connect(tab.search.run_request)

    def _require_thesaurus(self) -> Thesaurus:
        """Returns the pane's thesaurus. If there is none, shows the first steps and refuses."""
        if self.pane.thesaurus is None:
            self.open()
            raise RuleError("no_thesaurus")
        return self.pane.thesaurus

    def open(self, id: int = 0) -> None:
        """Shows the pane and moves the focus to it, at a concept if an id is given."""
        self.dock.show()
        if self.dock.isFloating():
            self.dock.activateWindow()
        self.pane.open(id)
        self.pane.focus()

    def toggle(self) -> None:
        """Closes the pane if the focus is inside it, and goes to it from anywhere else."""
        focused = self.dock.window().focusWidget() or self._tab
        if self.dock.isVisible() and self.dock.isAncestorOf(focused):
            self.dock.hide()
            self._tab.editor.focus_last_row(self._tab.editor.subjects)
        else:
            self.open()

    def run(self, command: CommandId) -> None:
        """Carries out one of the window's thesaurus commands."""
        commands = self._commands
        pane = self.pane
        thesaurus = self._require_thesaurus
        leading_to_a_concept: dict[CommandId, Callable[[], int]] = {
            CommandId.DISPLAYS: lambda: commands.show_displays(thesaurus(), pane.concept),
            CommandId.SUPPLEMENT: lambda: commands.show_displays(thesaurus(), None, "supplement"),
            CommandId.REVIEW_CANDIDATES: self._review_candidates,
            CommandId.REVIEW_USAGE: lambda: commands.review_usage(thesaurus()),
            CommandId.CHECK_THESAURUS: lambda: commands.check_thesaurus(thesaurus()),
        }
        opening_the_pane: dict[CommandId, Callable[[], object]] = {
            CommandId.NEW_CONCEPT: lambda: pane.add_concept(thesaurus()),
            CommandId.LOAD_STARTER: commands.load_starter,
            CommandId.ADOPT_HEADINGS: lambda: commands.adopt_headings(pane.thesaurus),
            CommandId.IMPORT_THESAURUS: commands.import_files,
            CommandId.NEW_THESAURUS: commands.add_thesaurus,
            CommandId.EDIT_THESAURUS: lambda: commands.edit_thesaurus(thesaurus()),
            CommandId.DELETE_THESAURUS: lambda: commands.delete_thesaurus(thesaurus()),
        }
        others: dict[CommandId, Callable[[], object]] = {
            CommandId.THESAURUS: self.toggle,
            CommandId.ADD_PLACE: self._add_place,
            CommandId.PLACE_RULES: commands.choose_place_rules,
            CommandId.EXPORT_THESAURUS: lambda: commands.export_file(thesaurus()),
        }
        if command in leading_to_a_concept:
            if id := leading_to_a_concept[command]():
                self.open(id)
        elif command in opening_the_pane:
            self.open()
            opening_the_pane[command]()
        else:
            others[command]()

    def _review_candidates(self) -> int:
        self._require_thesaurus()
        return self._commands.review_candidates()

    def _assign(self, concept: Concept) -> None:
        self._toast.guard(partial(self._tab.editor.assign, concept))

    def _add_place(self) -> None:
        """Asks for a place to subdivide the heading that is being edited, and says why it is so."""
        editor = self._tab.editor
        row = editor.subjects.current_row()
        if row is None or row.entry is None:
            editor.focus_last_row(editor.subjects)
            raise RuleError("heading_first")
        dialog = PlaceDialog(self._tab, self._library, row.field, editor.draft.format)
        if dialog.ask() and dialog.placed:
            editor.subjects.replace(row, [dialog.placed.field])
            self._toast.tell(" ".join(map(format_finding, dialog.placed.reasons)))
