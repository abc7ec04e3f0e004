"""The dialog that prints labels, guides and member cards, with the first sheet in view."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from workstation.base.progress import Cancelled, Progress, ignore_progress
from workstation.errors import InputError, notice
from workstation.i18n import format_finding, is_persian, options, tr
from workstation.library import Library
from workstation.printing.labels.content import LabelContent, LabelKind
from workstation.printing.labels.sheets import LabelRun
from workstation.printing.labels.stock import LARGEST_PAGE, LabelStock, stock_named, stocks
from workstation.ui.common import dialogs
from workstation.ui.common.preferences import Preferences
from workstation.ui.printing.destination import PrintDestination
from workstation.ui.printing.label_preview import LabelPreview
from workstation.widgets.builders import STRETCH, column, frame, label, row
from workstation.widgets.choices import Choice
from workstation.widgets.inputs import NumberBox

Labels = Callable[[str, LabelKind, int | None, Progress], Sequence[LabelContent]]
"""Gives those of a selection and a kind. With a number, of only that many records."""

_PREVIEWED_RECORDS = 200
_CUSTOM_STOCK = "custom"


class LabelsDialog(dialogs.Dialog):
    """Asks what labels to print, and on what stock.

    The stock and the first free place are remembered for each kind, on this computer.
    """

    def __init__(
        self,
        parent: QWidget,
        library: Library,
        preferences: Preferences,
        kinds: Sequence[LabelKind],
        labels: Labels,
        which: Choice,
    ) -> None:
        super().__init__(parent, tr("labels.title"))
        self._library = library
        self._preferences = preferences
        self._labels = labels
        self._destination = PrintDestination(parent, library, self.windowTitle())
        self.which = which
        self._run: LabelRun | None = None
        last = preferences.text("label_kind")
        self.kind = Choice(
            tr("labels.kind"),
            {kind: tr(f"label_kind.{kind}") for kind in kinds},
            last if last in kinds else None,
        )
        self.stock = Choice(tr("labels.stock"), options("label_stock"))
        self.start = NumberBox("labels.start", 1, 2500, lowest=1)
        self.measures: dict[str, QDoubleSpinBox] = {
            name: dialogs.millimetres(tr(f"measure.{name}"), 0, 0, LARGEST_PAGE)
            for name in LabelStock._fields
        }
        for name, box in self.measures.items():
            is_count = name in ("columns", "rows")
            box.setDecimals(0 if is_count else 2)
            box.setSingleStep(1 if is_count else 0.5)
            box.valueChanged.connect(self._on_measures_changed)
        self.preview = LabelPreview()
        self.preview.picked.connect(self._start_at)
        for choice in (which, self.kind):
            choice.edited.connect(self._load_preview)
        self.kind.edited.connect(self._restore_stock)
        self.stock.edited.connect(self._on_stock_chosen)
        self.start.edited.connect(self._update_preview)
        boxes = list(self.measures.values())
        form = dialogs.form(
            {
                widget.accessibleName(): widget
                for widget in (which, self.kind, self.stock, self.start)
            }
            | {
                tr(f"measures.{LabelStock._fields[index]}"): row(*boxes[index : index + 2])
                for index in range(0, len(boxes), 2)
            }
        )
        side = column(form, label(tr("labels.explained"), "muted", wrap=True), STRETCH, spacing=10)
        self.resize(1000, 610)
        self.lay_out(
            (row((side, 1), (frame("desk", column(self.preview, margin=10)), 1), spacing=16), 1),
            answers=["print", "pdf"],
        )
        self._restore_stock()
        self._load_preview()

    def _load_preview(self) -> None:
        """Loads the labels of the first records into the preview."""
        self._selection = self.which.value()
        self.preview.labels = self._labels(
            self._selection, LabelKind(self.kind.value()), _PREVIEWED_RECORDS, ignore_progress
        )
        self._update_preview()

    def _restore_stock(self) -> None:
        """Restores the stock and the first free place that this kind was last printed with."""
        kind = LabelKind(self.kind.value())
        measures, _, start = self._preferences.text(f"labels_{kind}").partition(" ")
        stock = stocks()[kind.usual_stock]
        with suppress(InputError):
            stock = stock_named(measures)
        self._set_stock(stock, int(start) if start.isdecimal() else 1)

    def _on_stock_chosen(self, name: str) -> None:
        if name != _CUSTOM_STOCK:
            self._set_stock(stocks()[name], 1)

    def _set_stock(self, stock: LabelStock, start: int) -> None:
        for box, value in zip(self.measures.values(), stock, strict=True):
            box.blockSignals(True)
            box.setValue(value)
            box.blockSignals(False)
        self.start.set_number(start)
        self._on_measures_changed()

    def _start_at(self, position: int) -> None:
        self.start.set_number(position)
        self._update_preview()

    def _measures_text(self) -> str:
        return ",".join(f"{box.value():g}" for box in self.measures.values())

    def _on_measures_changed(self) -> None:
        """Names the stock that has the typed measures, if any does."""
        names = {stock.as_text(): name for name, stock in stocks().items()}
        self.stock.set_value(names.get(self._measures_text(), _CUSTOM_STOCK))
        self._update_preview()

    def _update_preview(self) -> None:
        """Repaints the preview, and shows the first problem with the stock or the labels."""
        if self.attempt(self.apply) and (run := self.preview.run):
            problems = filter(None, map(run.painter().why_unprintable, self.preview.labels))
            self.show_problem(next(problems, None) if self.preview.labels else notice("no_labels"))
        self.preview.update()

    def apply(self) -> None:
        """Reads the fields into a run, or raises if the measures or the start are unusable."""
        stock = stock_named(self._measures_text())
        start = self.start.number() or 1
        if start > stock.per_page:
            raise InputError("label_start", limit=stock.per_page)
        name = self._library.catalogue.settings.library_name
        self._run = self.preview.run = LabelRun(
            LabelKind(self.kind.value()), stock, name, start, is_persian()
        )

    def run(self) -> str:
        """Asks, prints, and returns a line that says what was done."""
        answer = self.ask()
        run = self._run
        if not answer or run is None:
            raise Cancelled
        labels = self._destination.run_job(partial(self._labels, self._selection, run.kind, None))
        printed, where = self._destination.send(
            answer, "labels", run.page, lambda device, progress: run.print(device, labels, progress)
        )
        if run.kind is not LabelKind.MEMBER:
            self._preferences.put("label_kind", run.kind.value)
        self._preferences.put(f"labels_{run.kind}", f"{run.stock.as_text()} {printed.next_start}")
        done = f"{tr('labels.made', count=printed.labels)} {where}"
        if printed.left_out:
            dialogs.show_report(
                self._destination.window,
                tr("labels.title"),
                [done, *map(format_finding, printed.left_out)],
            )
        return done
