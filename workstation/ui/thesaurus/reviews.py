"""The dialogs in which the editor of a thesaurus reviews its candidates, usage and faults."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from workstation.display.report_table import Cell, Report, TranslatedCell
from workstation.i18n import format_number, options, tr
from workstation.library import Library
from workstation.subjects.concepts import ACCEPTED, Concept, Thesaurus
from workstation.thesaurus import checks
from workstation.thesaurus.usage import ConceptUsage
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job
from workstation.ui.printing.reports import print_report
from workstation.ui.thesaurus.concept_forms import MergeDialog
from workstation.widgets.builders import LayoutItem, button, label
from workstation.widgets.choices import Segments
from workstation.widgets.grid import Grid

# The columns of each table, with their shares of its width.
_CANDIDATE_COLUMNS = {"term": 10, "sort": 5, "headings": 4, "added": 4}
_USAGE_COLUMNS = {"term": 10, "sort": 5, "headings": 4, "searches": 4}
_SEARCH_COLUMNS = {"searched": 10, "times": 3}
_PROBLEM_COLUMNS = {"problem": 2, "terms": 3}

_MAX_TERMS_SHOWN = 20


def _concept_cells(concept: Concept) -> list[Cell]:
    return [concept.descriptor, TranslatedCell(tr(f"sort.{concept.sort}"))]


class ReviewDialog(dialogs.Dialog):
    """The base of the reviews: a table that can be printed.

    Opening a row closes the dialog, and `opened_id` is then the concept to go to.
    """

    def __init__(self, parent: QWidget, library: Library, title: str) -> None:
        super().__init__(parent, title.rstrip("…"))
        self.library = library
        self.thesauri = library.thesauri
        self.opened_id = 0
        self._concept_ids: Sequence[int] = ()
        self._columns: Sequence[tuple[str, int]] = ()
        self.grid = Grid(self.windowTitle(), empty=tr("reports.empty"))
        self.grid.opened.connect(self._open_row)
        self.resize(820, 560)

    def lay_out_review(
        self, *above: LayoutItem, caption: str, buttons: Sequence[QWidget] = ()
    ) -> None:
        """Lays out the title, any items above the table, the table, its caption and the buttons."""
        print_button = button(tr("button.print"), partial(self.attempt, self._print))
        self.lay_out(
            label(self.windowTitle(), "title"),
            *above,
            (self.grid, 1),
            label(caption, "caption", wrap=True),
            close="close",
            beside=[*buttons, print_button],
        )

    def show_rows(
        self,
        columns: dict[str, int],
        rows: list[list[Cell]],
        concept_ids: Sequence[int] = (),
        tones: Sequence[str] = (),
    ) -> None:
        """Fills the table. Rows can be opened only if each has a concept id."""
        self._concept_ids = concept_ids
        self._columns = [(tr(f"review.{name}"), share) for name, share in columns.items()]
        self.grid.show_rows(rows, tones, self._columns)

    def _print(self) -> None:
        table = Report(self.windowTitle(), "", self._columns, self.grid.rows).table()
        print_report(self, self.library, self.windowTitle(), lambda: [table])

    def _open_row(self, index: int) -> None:
        if self._concept_ids:
            self.opened_id = self._concept_ids[index]
            self.accept()


class CandidatesDialog(ReviewDialog):
    """Lists the candidate terms of all thesauri, to be accepted, merged or rejected."""

    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, library, tr("action.review_candidates"))
        self._candidates: list[Concept] = []
        self.grid.setSelectionMode(Grid.SelectionMode.ExtendedSelection)
        self.grid.set_empty_text(tr("review.no_candidates"))
        verdicts = {
            "accept": self._accept_candidates,
            "merge": self._merge_first_candidate,
            "reject": self._reject_candidates,
        }
        self.verdict_buttons = {
            name: button(
                tr(f"review.{name}"), partial(self.attempt, partial(self._apply_verdict, verdict))
            )
            for name, verdict in verdicts.items()
        }
        self.lay_out_review(
            caption=tr("review.reject_explained"), buttons=list(self.verdict_buttons.values())
        )
        self._reload(row_to_select=0)

    def _reload(self, row_to_select: int) -> None:
        usages = run_job(
            self,
            self.library,
            self.windowTitle(),
            lambda _: self.thesauri.usage.count_for(self.thesauri.concepts.candidates()),
        )
        self._candidates = [usage.concept for usage in usages]
        rows: list[list[Cell]] = [
            [*_concept_cells(concept), headings, date.fromisoformat(concept.added)]
            for concept, headings, _ in usages
        ]
        self.show_rows(_CANDIDATE_COLUMNS, rows, [concept.id for concept in self._candidates])
        self.grid.select_position(min(row_to_select, len(rows) - 1))
        for verdict_button in self.verdict_buttons.values():
            verdict_button.setEnabled(bool(rows))

    def _apply_verdict(self, verdict: Callable[[list[Concept]], None]) -> None:
        if selected_rows := self.grid.selected_positions:
            verdict([self._candidates[index] for index in selected_rows])
            self._reload(row_to_select=min(selected_rows))

    def _accept_candidates(self, candidates: list[Concept]) -> None:
        self.thesauri.editor.set_status([concept.id for concept in candidates], ACCEPTED)

    def _merge_first_candidate(self, candidates: list[Concept]) -> None:
        MergeDialog(self, self.library, candidates[0]).ask()

    def _reject_candidates(self, candidates: list[Concept]) -> None:
        ids = [concept.id for concept in candidates]
        run_job(
            self, self.library, self.windowTitle(), lambda _: self.thesauri.propagator.reject(ids)
        )


class UsageDialog(ReviewDialog):
    """Lists the used, unused and overused concepts, and the searches that found nothing."""

    def __init__(self, parent: QWidget, library: Library, thesaurus: Thesaurus) -> None:
        super().__init__(parent, library, tr("action.review_usage"))
        review = run_job(
            parent, library, self.windowTitle(), lambda _: self.thesauri.usage.review(thesaurus.id)
        )
        self._fruitless_searches = review.fruitless
        self._usage_lists: dict[str, list[ConceptUsage]] = {
            "used": review.used,
            "unused": review.unused,
            "overused": review.overused,
        }
        lengths = {name: len(usages) for name, usages in self._usage_lists.items()}
        lengths["fruitless"] = len(review.fruitless)
        titles = {
            name: f"{title} ({format_number(lengths[name])})"
            for name, title in options("usage_list").items()
        }
        self.list_choice = Segments(self.windowTitle(), titles)
        self.list_choice.edited.connect(self._show_list)
        self.lay_out_review(self.list_choice, caption=tr("review.overused_explained"))
        self._show_list(self.list_choice.value())

    def _show_list(self, name: str) -> None:
        rows: list[list[Cell]]
        if name == "fruitless":
            rows = [[text, times] for text, times in self._fruitless_searches]
            self.show_rows(_SEARCH_COLUMNS, rows)
        else:
            usages = self._usage_lists[name]
            rows = [
                [*_concept_cells(usage.concept), usage.headings, usage.searches] for usage in usages
            ]
            self.show_rows(_USAGE_COLUMNS, rows, [usage.concept.id for usage in usages])


class ThesaurusCheckDialog(ReviewDialog):
    """Lists the faults of a thesaurus, marked as such, and then the advice."""

    def __init__(self, parent: QWidget, library: Library, thesaurus: Thesaurus) -> None:
        super().__init__(parent, library, tr("action.check_thesaurus"))
        problems = run_job(
            parent,
            library,
            self.windowTitle(),
            lambda _: checks.check(self.thesauri.graph(thesaurus)),
        )
        self.grid.set_empty_text(tr("thesaurus.sound"))
        self.lay_out_review(caption=tr("review.check_explained"))
        rows: list[list[Cell]] = []
        for problem in problems:
            terms = " / ".join(problem.terms[:_MAX_TERMS_SHOWN])
            rows.append([TranslatedCell(tr(f"problem.{problem.code}")), terms])
        tones = ["danger" if problem.code in checks.FAULTS else "" for problem in problems]
        self.show_rows(_PROBLEM_COLUMNS, rows, [problem.id for problem in problems], tones)
