"""The import dialog: a file's first records as cards, the meaning of its fields, its encoding."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QStackedWidget, QWidget

from workstation.exchange.charsets.detect import LABELS, READ
from workstation.exchange.import_preview import MOST_PREVIEWED, ArrivalStatus, ImportPreview
from workstation.exchange.reader_base import SourceColumn
from workstation.i18n import format_finding, in_a_row, options, tr
from workstation.library import Library
from workstation.ui.common.card_preview import CardPreview
from workstation.ui.common.dialogs import Dialog
from workstation.ui.common.jobs import run_job
from workstation.widgets.builders import STRETCH, column, frame, label, row, scrolled
from workstation.widgets.choices import Choice, Segments
from workstation.widgets.grid import Grid

_TONES = {
    ArrivalStatus.SIMILAR: "warning",
    ArrivalStatus.CLASHING: "warning",
    ArrivalStatus.KNOWN: "muted",
    ArrivalStatus.REJECTED: "danger",
}
_NOTHING = ImportPreview([], [], "", {})


def _grid(name: str, **shares: int) -> Grid:
    return Grid(tr(f"import_page.{name}"), [(tr(f"incoming.{k}"), n) for k, n in shares.items()])


class ImportDialog(Dialog):
    def __init__(self, window: QWidget, library: Library, paths: Sequence[Path]) -> None:
        super().__init__(window, tr("toolbar.import"))
        self._library, self._paths, self._preview = library, paths, _NOTHING
        self.mappings: dict[str, dict[str, str]] = {}
        self.file = Choice(tr("incoming.file"), {str(i): p.name for i, p in enumerate(paths)})
        self.file.edited.connect(self.look)
        self.page = Segments(tr("menu.view"), options("import_page"))
        self.records = _grid("records", number=3, title=14, author=9, year=4, standing=7)
        self.records.chosen.connect(self._show_record)
        self.fields = _grid("fields", field=7, example=12, meaning=8)
        self.fields.chosen.connect(self._show_meaning)
        self.meaning = Choice(tr("incoming.meaning"), {})
        self.meaning.edited.connect(self._map)
        self.fields.opened.connect(lambda _: self.meaning.showPopup())
        self.readings = _grid("encoding", encoding=1, example=3)
        self.readings.chosen.connect(self._take_reading)
        self.encoding = Choice(tr("transfer.encoding"), {"": tr("transfer.detect"), **LABELS})
        self.encoding.edited.connect(self.look)
        self.cards = CardPreview(library.catalogue.settings)
        self._summary, self._remarks = label(role="muted", wrap=True), label(wrap=True)
        self.lay_out(
            row(self.page, STRETCH, self.file, label(tr("transfer.encoding")), self.encoding),
            (frame("", row((self._pages(), 3), (self._desk(), 2), spacing=10)), 1),
            self._summary,
            answers=["import"],
            beside=[label(tr("transfer.import_explained"), "muted")],
        )
        self.resize(1060, 620)
        self.records.setFocus()

    def _pages(self) -> QStackedWidget:
        meaning = row(label(tr("incoming.meaning")), (self.meaning, 1))
        pages = QStackedWidget()
        for content in (
            [(self.records, 1), self._remarks],
            [(self.fields, 1), meaning, label(tr("incoming.remembered"), "caption", wrap=True)],
            [(self.readings, 1), label(tr("incoming.pick_reading"), "caption", wrap=True)],
        ):
            pages.addWidget(frame("", column(*content)))  # type: ignore[arg-type]
        names = list(self.page.buttons)
        self.page.edited.connect(lambda name: pages.setCurrentIndex(names.index(name)))
        return pages

    def _desk(self) -> QWidget:
        return frame("desk", column(scrolled(self.cards), margin=6))

    def look(self) -> None:
        """Reads the file afresh. If that fails, the dialog says why."""
        record, field = (
            self.records.selected_positions or [0],
            self.fields.selected_positions or [0],
        )
        self.buttons["import"].setEnabled(self.attempt(self._read))
        preview = self._preview
        self._list_records()
        self.fields.show_rows([*map(_field_row, preview.columns)])
        if preview.arrivals:
            self.readings.show_rows([(LABELS[e], text) for e, text in preview.readings.items()])
        self.encoding.setItemText(0, tr("transfer.detect"))
        if not self.encoding.value() and preview.encoding in LABELS:
            self.encoding.setItemText(0, tr("incoming.found", name=LABELS[preview.encoding]))
        self.page.buttons["fields"].setEnabled(bool(preview.columns))
        self.page.buttons["encoding"].setEnabled(bool(self.readings.rows))
        self.records.select_position(min(record[0], len(preview.arrivals) - 1))
        self.fields.select_position(min(field[0], len(preview.columns) - 1))
        self._show_record()

    def _read(self) -> None:
        self._preview = _NOTHING
        path, encoding = self._paths[int(self.file.value())], self.encoding.value() or None
        read = partial(self._library.importer.preview, path, encoding, self.mappings)
        self._preview = run_job(self, self._library, tr("step.import"), lambda _: read())

    def _list_records(self) -> None:
        arrivals = self._preview.arrivals
        self.records.show_rows(
            [
                (number, each.title, each.author, each.year, tr(f"standing.{each.standing}"))
                for number, each in enumerate(arrivals, 1)
            ],
            [_TONES.get(each.standing, "") for each in arrivals],
        )
        counts = Counter(each.standing for each in arrivals)
        said = [
            tr("incoming.counted", name=tr(f"standing.{s}"), count=n) for s, n in counts.items()
        ]
        first = [tr("incoming.first", count=MOST_PREVIEWED)] * (len(arrivals) == MOST_PREVIEWED)
        self._summary.setText(in_a_row(*first, *said))

    def _show_record(self) -> None:
        places, arrivals = self.records.selected_positions, self._preview.arrivals
        arrival = arrivals[places[0]] if places and places[0] < len(arrivals) else None
        self.cards.setVisible(bool(arrival and arrival.record))
        if arrival and arrival.record:
            self.cards.show_record(arrival.record)
        self._remarks.setText(
            " ".join(map(format_finding, arrival.findings[:3])) if arrival else ""
        )

    def _field(self) -> SourceColumn | None:
        places, columns = self.fields.selected_positions, self._preview.columns
        return columns[places[0]] if places and places[0] < len(columns) else None

    def _show_meaning(self) -> None:
        if field := self._field():
            self.meaning.set_options(_meanings(field))
            self.meaning.set_value(field.meaning)

    def _map(self, meaning: str) -> None:
        if field := self._field():
            self.mappings.setdefault(field.table, {})[field.label] = meaning
            self.look()

    def _take_reading(self) -> None:
        if (places := self.readings.selected_positions) and READ[
            places[0]
        ] != self.encoding.value():
            self.encoding.set_value(READ[places[0]])
            self.look()


def _meanings(field: SourceColumn) -> dict[str, str]:
    """Only a database of CDS/ISIS, whose fields go by number, can hold loans."""
    lending = options("loan_meaning") if field.label.isdigit() else {}
    return {"": tr("incoming.kept"), **options("meaning"), **lending}


def _field_row(field: SourceColumn) -> tuple[str, str, str]:
    return f"{field.label} {field.name}".strip(), field.example, _meanings(field)[field.meaning]
