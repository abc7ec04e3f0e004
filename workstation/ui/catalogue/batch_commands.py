"""The commands on many records at once: import, export, bulk edit and printing."""

from collections.abc import Sequence
from pathlib import Path

from workstation.display.import_report import import_summary
from workstation.display.record_tables import result_table
from workstation.errors import RuleError
from workstation.i18n import tr
from workstation.library import Library
from workstation.marc.record import MarcFormat
from workstation.ui.catalogue.bulk_edit_dialog import BulkEditDialog
from workstation.ui.catalogue.panes import CataloguePanes
from workstation.ui.common.jobs import run_job
from workstation.ui.common.preferences import Preferences
from workstation.ui.common.toast import Toast
from workstation.ui.exchange import file_dialogs
from workstation.ui.printing import cards_dialog
from workstation.ui.search.menus import describe_search


class BatchCommands:
    def __init__(
        self, tab: CataloguePanes, library: Library, toast: Toast, preferences: Preferences
    ) -> None:
        self._preferences = preferences
        self._cards = cards_dialog.CardPrinting(tab, library, preferences)
        self._tab = tab
        self._library = library
        self._toast = toast

    def _selections(self, *names: str) -> file_dialogs.Selections:
        catalogue = self._library.catalogue
        searcher = self._library.searcher
        request = self._tab.search.shown
        selected = self._tab.selected_ids()
        known = {
            "selected": (len(selected), lambda: selected),
            "found": (
                self._tab.search.total * (not request.is_everything),
                lambda: searcher.run(request).ids(),
            ),
            "unprinted": (catalogue.count_unprinted(), catalogue.unprinted_ids),
            "all": (catalogue.count(), catalogue.ids),
        }
        if not catalogue.count():
            raise RuleError("catalogue_empty")
        return {name: known[name] for name in names}

    def import_files(self, paths: Sequence[Path] = ()) -> None:
        paths = paths or file_dialogs.files_to_import(self._tab)
        before = self._library.changes.undoable
        if paths and (report := file_dialogs.import_files(self._tab, self._library, paths)):
            if report.added or report.updated:
                self._tab.records.tell_of_outcome(import_summary(report), before)
            else:
                self._toast.tell(import_summary(report))

    def _likeliest_first(self) -> file_dialogs.Selections:
        several = len(self._tab.selected_ids()) > 1
        names = ("selected", "found", "all") if several else ("found", "all", "selected")
        return self._selections(*names)

    def export(self) -> None:
        if done := file_dialogs.export_records(self._tab, self._library, self._likeliest_first()):
            self._toast.tell(done)

    def edit_in_bulk(self) -> None:
        if not self._tab.records.may_leave():
            return
        selections = self._likeliest_first()
        before = self._library.changes.undoable
        ids = self._tab.selected_ids() or [hit.id for hit in self._tab.search.results.hits[:1]]
        format = self._library.catalogue.get(ids[0]).record.format if ids else MarcFormat.UNIMARC
        BulkEditDialog(self._tab, self._library, selections, format).ask()
        if self._library.changes.undoable is not before:
            self._tab.records.tell_of_last_step()

    def merge_duplicates(self) -> None:
        """Two selected records are compared as they are. Otherwise the catalogue is searched."""
        from workstation.duplicates.candidates import DuplicatePair, DuplicateReason
        from workstation.ui.catalogue.duplicates_dialog import DuplicatesDialog

        if not self._tab.records.may_leave():
            return
        library = self._library
        ids = self._tab.selected_ids()
        before = library.changes.undoable
        pairs = (
            [DuplicatePair(min(ids), max(ids), DuplicateReason.SELECTED)]
            if len(ids) == 2
            else run_job(self._tab, library, tr("duplicates.title"), library.duplicates.find)
        )
        DuplicatesDialog(self._tab, library, pairs).ask()
        if library.changes.undoable is not before:
            self._tab.records.tell_of_last_step()

    def _is_saved(self) -> bool:
        """What is on screen is saved first, so that what prints is what the preview shows."""
        return not self._tab.editor.is_changed or self._tab.records.save()

    def print_cards(self) -> None:
        if self._is_saved():
            self._toast.tell(
                self._cards.ask(self._selections("selected", "unprinted", "found", "all"))
            )

    def print_at_once(self) -> None:
        if self._is_saved():
            if not self._tab.selected_ids():
                raise RuleError("no_cards")
            self._toast.tell(self._cards.again(self._selections("selected")))

    def print_labels(self) -> None:
        from workstation.printing.labels.content import LabelKind, labels_for
        from workstation.ui.printing.labels_dialog import LabelsDialog

        if self._is_saved():
            library = self._library
            selections = self._selections("selected", "found", "all")
            dialog = LabelsDialog(
                self._tab,
                library,
                self._preferences,
                [kind for kind in LabelKind if kind is not LabelKind.MEMBER],
                lambda which, kind, most, told: labels_for(
                    library, selections[which][1]()[:most], kind, told
                ),
                file_dialogs.selection_choice(selections),
            )
            self._toast.tell(dialog.run())

    def print_catalogue(self) -> None:
        from workstation.ui.printing.catalogue_dialog import PrintedCatalogueDialog

        dialog = PrintedCatalogueDialog(self._tab, self._library, self._likeliest_first())
        self._toast.tell(dialog.run(), lasting=True)

    def print_results(self) -> None:
        request = self._tab.search.shown
        searcher = self._library.searcher
        searched = describe_search(request)
        title = tr("search.printed_title")
        done = cards_dialog.print_report(
            self._tab, self._library, title, lambda: [result_table(searcher.run(request), searched)]
        )
        self._toast.tell(done)
