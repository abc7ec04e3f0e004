"""The editor's reviews: of candidates, of usage, and of faults."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtWidgets import QWidget

from workstation.display.report_table import Cell, Report, TranslatedCell
from workstation.i18n import format_number, options, tr
from workstation.library import Library
from workstation.subjects.concepts import ACCEPTED, Thesaurus
from workstation.thesaurus import checks
from workstation.thesaurus.usage import ConceptUsage
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job
from workstation.ui.printing.cards_dialog import print_report
from workstation.ui.thesaurus.concept_forms import MergeDialog
from workstation.widgets.builders import LayoutItem, button, label
from workstation.widgets.choices import Segments
from workstation.widgets.grid import Grid


def _columns(spec: str) -> list[tuple[str, int]]:
    return [
        (tr(f"review.{name}"), int(share)) for name, share in (n.split(":") for n in spec.split())
    ]


class ReviewDialog(dialogs.Dialog):
    """Opening a row closes the dialog, and `chosen` is then the concept to go to."""

    def __init__(self, parent: QWidget, library: Library, name: str) -> None:
        super().__init__(parent, tr(f"action.{name}").rstrip("…"))
        self.library, self.thesauri, self.chosen = library, library.thesauri, 0
        self._ids: Sequence[int] = ()
        self._columns: Sequence[tuple[str, int]] = ()
        self.grid = Grid(self.windowTitle(), empty=tr("reports.empty"))
        self.grid.opened.connect(self._open)
        self.resize(820, 560)

    def arrange(self, *above: LayoutItem, explained: str, below: Sequence[QWidget] = ()) -> None:
        to_paper = button(tr("button.print"), partial(self.attempt, self._print))
        self.lay_out(
            label(self.windowTitle(), "title"),
            *above,
            (self.grid, 1),
            label(tr(explained), "caption", wrap=True),
            close="close",
            beside=[*below, to_paper],
        )

    def show_rows(
        self, spec: str, rows: list[list[Cell]], ids: Sequence[int], tones: Sequence[str] = ()
    ) -> None:
        self._ids, self._columns = ids, _columns(spec)
        self.grid.show_rows(rows, tones, self._columns)

    def _print(self) -> None:
        table = Report(self.windowTitle(), "", self._columns, self.grid.rows).table()
        print_report(self, self.library, self.windowTitle(), lambda: [table])

    def _open(self, place: int) -> None:
        if self._ids:
            self.chosen = self._ids[place]
            self.accept()


class CandidatesDialog(ReviewDialog):
    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, library, "review_candidates")
        self._uses: list[ConceptUsage] = []
        self.grid.setSelectionMode(Grid.SelectionMode.ExtendedSelection)
        self.grid.set_empty_text(tr("review.no_candidates"))
        self.verdicts = {
            name: button(tr(f"review.{name}"), partial(self.attempt, partial(self._decide, name)))
            for name in ("accept", "merge", "reject")
        }
        self.arrange(explained="review.reject_explained", below=list(self.verdicts.values()))
        self._fill(0)

    def _fill(self, place: int) -> None:
        thesauri = self.thesauri
        self._uses = run_job(
            self,
            self.library,
            self.windowTitle(),
            lambda _: thesauri.usage.of(thesauri.concepts.candidates()),
        )
        rows: list[list[Cell]] = [
            [
                c.descriptor,
                TranslatedCell(tr(f"sort.{c.sort}")),
                headings,
                date.fromisoformat(c.added),
            ]
            for c, headings, _ in self._uses
        ]
        self.show_rows(
            "term:10 sort:5 headings:4 added:4", rows, [use.concept.id for use in self._uses]
        )
        self.grid.select_position(min(place, len(rows) - 1))
        for widget in self.verdicts.values():
            widget.setEnabled(bool(rows))

    def _decide(self, verdict: str) -> None:
        if not (places := self.grid.selected_positions):
            return
        ids = [self._uses[place].concept.id for place in places]
        if verdict == "accept":
            self.thesauri.editor.set_status(ids, ACCEPTED)
        elif verdict == "reject":
            run_job(
                self, self.library, self.windowTitle(), lambda _: self.thesauri.rewriter.reject(ids)
            )
        else:
            MergeDialog(self, self.library, self._uses[places[0]].concept).ask()
        self._fill(min(places))


class UsageDialog(ReviewDialog):
    def __init__(self, parent: QWidget, library: Library, thesaurus: Thesaurus) -> None:
        super().__init__(parent, library, "review_usage")
        self._review = run_job(
            parent, library, self.windowTitle(), lambda _: self.thesauri.usage.review(thesaurus.id)
        )
        names = {
            key: f"{name} ({format_number(len(getattr(self._review, key)))})"
            for key, name in options("usage_list").items()
        }
        self.which = Segments(self.windowTitle(), names)
        self.which.edited.connect(self._fill)
        self.arrange(self.which, explained="review.overused_explained")
        self._fill(self.which.value())

    def _fill(self, name: str) -> None:
        if name == "fruitless":
            self.show_rows("searched:10 times:3", [[*each] for each in self._review.fruitless], ())
            return
        uses: list[ConceptUsage] = getattr(self._review, name)
        rows: list[list[Cell]] = [
            [c.descriptor, TranslatedCell(tr(f"sort.{c.sort}")), n, s] for c, n, s in uses
        ]
        self.show_rows(
            "term:10 sort:5 headings:4 searches:4", rows, [use.concept.id for use in uses]
        )


class ThesaurusCheckDialog(ReviewDialog):
    def __init__(self, parent: QWidget, library: Library, thesaurus: Thesaurus) -> None:
        super().__init__(parent, library, "check_thesaurus")
        found = run_job(
            parent,
            library,
            self.windowTitle(),
            lambda _: checks.check(self.thesauri.graph(thesaurus)),
        )
        self.grid.set_empty_text(tr("thesaurus.sound"))
        self.arrange(explained="review.check_explained")
        self.show_rows(
            "problem:2 terms:3",
            [
                [TranslatedCell(tr(f"problem.{each.code}")), " / ".join(each.terms[:20])]
                for each in found
            ],
            [each.id for each in found],
            ["danger" * (each.code in checks.FAULTS) for each in found],
        )
