"""What the thesaurus commands do: each asks, acts, says so and offers to undo."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from workstation.display.import_report import thesaurus_import_lines
from workstation.i18n import format_finding, is_persian, tr
from workstation.library import Library
from workstation.subjects.concepts import PLACES, Concept, ConceptType, Thesaurus, new_concept
from workstation.ui.catalogue.record_commands import RecordCommands
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job
from workstation.ui.common.toast import Toast
from workstation.ui.thesaurus import concept_forms, reviews, thesaurus_forms
from workstation.ui.thesaurus.displays import DisplaysDialog
from workstation.ui.thesaurus.places import RulesDialog
from workstation.widgets.builders import elided
from workstation.widgets.choices import Choice

Answer = TypeVar("Answer")

_READ = {"thesauri": ".ttl .rdf .nt .xml .mrc .iso .csv .xlsx .txt"}
_WRITTEN = {"turtle": ".ttl", "rdf": ".rdf", "authorities": ".mrc", "csv": ".csv", "tagged": ".txt"}
_USUAL_SORTS = {
    "subdivisions": ConceptType.SUBDIVISION,
    "places": ConceptType.LOCALITY,
    "names": ConceptType.PERSON,
}


class ThesaurusCommands:
    """A method that returns an id names the concept that the pane should go to, if any."""

    def __init__(
        self, window: QWidget, library: Library, toast: Toast, records: RecordCommands
    ) -> None:
        self._window, self._library, self._toast, self._records = window, library, toast, records
        self.thesauri = library.thesauri

    def do(self, action: Callable[[], object]) -> bool:
        before = self._library.changes.undoable
        self._toast.guard(action)
        if is_done := self._library.changes.undoable is not before:
            self._records.tell_of_last_step()
        return is_done

    def add(
        self, thesaurus: Thesaurus, term: str, *, shelf: str, under: Concept | None = None
    ) -> int:
        sort = (
            under.sort
            if under and under.sort not in PLACES
            else _USUAL_SORTS.get(shelf, ConceptType.TOPIC)
        )
        dialog = concept_forms.NewConceptDialog(
            self._window, self._library, thesaurus, new_concept(term, sort), under
        )
        self.do(dialog.ask)
        return dialog.made

    def on_concept(self, name: str, concept: Concept) -> int:
        window, library, home = self._window, self._library, self.thesauri.home_of(concept)
        if name == "narrower":
            return self.add(home, "", shelf=concept.shelf, under=concept)
        if name == "map":
            return self.displays(home, concept, "graph")
        if name == "merge":
            dialog = concept_forms.MergeDialog(window, library, concept)
            return dialog.into if self.do(dialog.ask) else 0
        if name == "delete":
            self.do(
                partial(
                    run_job,
                    window,
                    library,
                    concept.descriptor,
                    lambda _: self.thesauri.rewriter.delete(concept.id),
                )
            )
        else:
            form = (
                concept_forms.RenameDialog if name == "rename" else concept_forms.PropertiesDialog
            )
            self.do(form(window, library, concept).ask)
        return 0

    def displays(
        self, thesaurus: Thesaurus, focus: Concept | None, display: str = "alphabetical"
    ) -> int:
        focus = focus if focus and focus.thesaurus_id == thesaurus.id else None
        dialog = DisplaysDialog(self._window, self._library, thesaurus, display, focus)
        dialog.ask()
        return dialog.focus.id if dialog.focus else 0

    def review(self, name: str, thesaurus: Thesaurus) -> int:
        if name == "candidates":
            dialog: reviews.ReviewDialog = reviews.CandidatesDialog(self._window, self._library)
        else:
            kind = reviews.UsageDialog if name == "usage" else reviews.ThesaurusCheckDialog
            dialog = kind(self._window, self._library, thesaurus)
        self.do(dialog.ask)
        return dialog.chosen

    def place_rules(self) -> None:
        self.do(RulesDialog(self._window, self._library).ask)

    def blank(self) -> Thesaurus:
        return Thesaurus(tr("thesaurus.default_name"), "fa" if is_persian() else "en")

    def describe(self, thesaurus: Thesaurus) -> None:
        self.do(thesaurus_forms.ThesaurusDialog(self._window, self.thesauri, thesaurus).ask)

    def _job(self, name: str, work: Callable[[], Answer]) -> Answer:
        return run_job(
            self._window, self._library, tr(f"action.{name}").rstrip("…"), lambda _: work()
        )

    def delete(self, thesaurus: Thesaurus) -> None:
        self.do(
            partial(
                self._job,
                "delete_thesaurus",
                partial(self.thesauri.editor.delete_thesaurus, thesaurus),
            )
        )

    def load_starter(self) -> None:
        self.do(partial(self._job, "load_starter", self.thesauri.load_starter))

    def adopt(self, thesaurus: Thesaurus | None) -> None:
        dialog = thesaurus_forms.AdoptDialog(self._window)
        if dialog.ask():
            work = partial(
                self.thesauri.authority.adopt,
                thesaurus or self.blank(),
                names=dialog.names.isChecked(),
            )
            self.do(partial(self._job, "adopt_headings", work))

    def import_file(self) -> None:
        from workstation.exchange.thesauri.files import read_thesaurus

        job = partial(self._job, "import_thesaurus")
        for path in dialogs.paths_to_open(self._window, tr("action.import_thesaurus"), _READ):
            read = job(partial(read_thesaurus, path))
            dialog = thesaurus_forms.ThesaurusImportDialog(
                self._window, path, read, self.thesauri.all()
            )
            if not dialog.ask():
                return
            language, name = dialog.language.value(), dialog.into.value()
            if language != read.graph.thesaurus.language:
                read = job(partial(read_thesaurus, path, language))
            before = self._library.changes.undoable
            loaded = job(
                partial(self.thesauri.load, read.graph, self.thesauri.named(name) if name else None)
            )
            lines = thesaurus_import_lines(loaded, read.warnings)
            if lines[1:]:
                dialogs.show_report(self._window, tr("transfer.import_report"), lines)
            self._records.tell_of_outcome(lines[0], before)

    def export(self, thesaurus: Thesaurus) -> None:
        from workstation.exchange.thesauri.files import write_thesaurus

        title = tr("action.export_thesaurus").rstrip("…")
        dialog = dialogs.Dialog(self._window, title)
        format = Choice(tr("transfer.format"), {name: tr(f"file_type.{name}") for name in _WRITTEN})
        dialog.setMinimumWidth(420)
        dialog.lay_out(elided(thesaurus.name, "title"), dialogs.form_of(format), answers=["export"])
        if not dialog.ask():
            return
        kind, ending = format.value(), _WRITTEN[format.value()]
        if path := dialogs.path_to_save(self._window, title, f"concepts{ending}", {kind: ending}):
            warnings = self._job(
                "export_thesaurus", lambda: write_thesaurus(self.thesauri.graph(thesaurus), path)
            )
            done = tr(
                "thesaurus.exported",
                count=self.thesauri.concepts.count(thesaurus.id),
                path=path.name,
            )
            if warnings:
                dialogs.show_report(
                    self._window,
                    tr("transfer.export_report"),
                    [done, *map(format_finding, warnings)],
                )
            self._toast.tell(done)
