"""The dialog that prints labels, guides and member cards, with the first sheet in view."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from workstation.base.progress import Cancelled, Progress, unwatched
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

_PREVIEWED, _CUSTOM = 200, "custom"


class LabelsDialog(dialogs.Dialog):
    """The stock and the first free place are remembered for each kind, on this computer."""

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
        self._library, self._preferences, self._labels = library, preferences, labels
        self._output, self.which = PrintDestination(parent, library, self.windowTitle()), which
        self._run: LabelRun | None = None
        last = preferences.text("label_kind")
        self.kind = Choice(
            tr("labels.kind"),
            {k: tr(f"label_kind.{k}") for k in kinds},
            last if last in kinds else None,
        )
        self.stock = Choice(tr("labels.stock"), options("label_stock"))
        self.start = NumberBox("labels.start", 1, 2500, lowest=1)
        self.measures: dict[str, QDoubleSpinBox] = {
            name: dialogs.millimetres(tr(f"measure.{name}"), 0, 0, LARGEST_PAGE)
            for name in LabelStock._fields
        }
        for name, box in self.measures.items():
            box.setDecimals(0 if name in ("columns", "rows") else 2)
            box.setSingleStep(1 if name in ("columns", "rows") else 0.5)
            box.valueChanged.connect(self._measured)
        self.preview = LabelPreview()
        self.preview.picked.connect(self._start_at)
        for choice in (which, self.kind):
            choice.edited.connect(self._fetch)
        self.kind.edited.connect(self._recall)
        self.stock.edited.connect(self._take_stock)
        self.start.edited.connect(self._show)
        boxes = list(self.measures.values())
        form = dialogs.form(
            {each.accessibleName(): each for each in (which, self.kind, self.stock, self.start)}
            | {
                tr(f"measures.{LabelStock._fields[i]}"): row(*boxes[i : i + 2])
                for i in range(0, len(boxes), 2)
            }
        )
        side = column(form, label(tr("labels.explained"), "muted", wrap=True), STRETCH, spacing=10)
        self.resize(1000, 610)
        self.lay_out(
            (row((side, 1), (frame("desk", column(self.preview, margin=10)), 1), spacing=16), 1),
            answers=["print", "pdf"],
        )
        self._recall()
        self._fetch()

    def _fetch(self) -> None:
        self._chosen = self.which.value()
        self.preview.labels = self._labels(
            self._chosen, LabelKind(self.kind.value()), _PREVIEWED, unwatched
        )
        self._show()

    def _recall(self) -> None:
        kind = LabelKind(self.kind.value())
        measures, _, start = self._preferences.text(f"labels_{kind}").partition(" ")
        stock = stocks()[kind.usual_stock]
        with suppress(InputError):
            stock = stock_named(measures)
        self._fill(stock, int(start) if start.isdecimal() else 1)

    def _take_stock(self, name: str) -> None:
        if name != _CUSTOM:
            self._fill(stocks()[name], 1)

    def _fill(self, stock: LabelStock, start: int) -> None:
        for box, value in zip(self.measures.values(), stock, strict=True):
            box.blockSignals(True)
            box.setValue(value)
            box.blockSignals(False)
        self.start.set_number(start)
        self._measured()

    def _start_at(self, place: int) -> None:
        self.start.set_number(place)
        self._show()

    def _written(self) -> str:
        return ",".join(f"{box.value():g}" for box in self.measures.values())

    def _measured(self) -> None:
        names = {stock.written(): name for name, stock in stocks().items()}
        self.stock.set_value(names.get(self._written(), _CUSTOM))
        self._show()

    def _show(self) -> None:
        if self.attempt(self.apply) and (run := self.preview.run):
            obstacles = filter(None, map(run.painter().obstacle, self.preview.labels))
            self.complain(next(obstacles, None) if self.preview.labels else notice("no_labels"))
        self.preview.update()

    def apply(self) -> None:
        stock, start = stock_named(self._written()), self.start.number() or 1
        if start > stock.per_page:
            raise InputError("label_start", limit=stock.per_page)
        name = self._library.catalogue.settings.library_name
        self._run = self.preview.run = LabelRun(
            LabelKind(self.kind.value()), stock, name, start, is_persian()
        )

    def run(self) -> str:
        """Asks, prints, and returns a line that says what was done."""
        answer, run = self.ask(), self._run
        if not answer or run is None:
            raise Cancelled
        wanted = self._output.job(partial(self._labels, self._chosen, run.kind, None))
        printed, where = self._output.send(
            answer, "labels", run.page, lambda on, told: run.print(on, wanted, told)
        )
        if run.kind is not LabelKind.MEMBER:
            self._preferences.put("label_kind", run.kind.value)
        self._preferences.put(f"labels_{run.kind}", f"{run.stock.written()} {printed.next_start}")
        done = f"{tr('labels.made', count=printed.labels)} {where}"
        if printed.left_out:
            dialogs.show_report(
                self._output.window,
                tr("labels.title"),
                [done, *map(format_finding, printed.left_out)],
            )
        return done
