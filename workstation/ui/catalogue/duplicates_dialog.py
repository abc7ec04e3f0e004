"""The dialog that lists likely duplicates and merges a pair field by field."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from workstation.display.report_table import Cell, TranslatedCell
from workstation.duplicates.candidates import DuplicatePair
from workstation.duplicates.comparison import ComparisonLine, FieldGroup
from workstation.duplicates.service import MergePlan
from workstation.i18n import display_name, tr
from workstation.library import Library
from workstation.marc.record import MarcFormat
from workstation.subjects.headings import kind_of
from workstation.text.direction import embedded
from workstation.text.filing import plain_text
from workstation.ui.common.card_preview import CardPreview
from workstation.ui.common.dialogs import Dialog
from workstation.widgets.builders import button, column, frame, label, row, scrolled
from workstation.widgets.check_list import CheckList
from workstation.widgets.grid import Grid

_COLUMNS = {"reason": 6, "title": 10, "author": 7, "year": 2, "other": 10, "other_year": 2}


def _text(fields: FieldGroup) -> str:
    texts = (text for field in fields for code, text in field.subfields if code > "9")
    return embedded(plain_text(" | ".join(texts)))


class DuplicatesDialog(Dialog):
    def __init__(self, parent: QWidget, library: Library, pairs: Sequence[DuplicatePair]) -> None:
        super().__init__(parent, tr("duplicates.title"))
        self._library, self._pairs = library, list(pairs)
        self.merger: MergePlan | None = None
        names = [(tr(f"duplicate_column.{name}"), share) for name, share in _COLUMNS.items()]
        self.pairs = Grid(tr("duplicates.title"), names, tr("duplicates.none"))
        self.pairs.chosen.connect(self._open_pair)
        heads = [(tr(f"duplicates.{n}"), w) for n, w in (("field", 2), ("kept", 5), ("other", 5))]
        self.fields = CheckList(tr("duplicates.fields"), heads)
        self.fields.ticked.connect(self._take)
        self.cards = CardPreview(library.catalogue.settings)
        self._left = label(role="muted")
        self.swap = button(tr("duplicates.swap"), self._swap)
        self.apart = button(tr("duplicates.apart"), self._tell_apart)
        hint = label(tr("duplicates.explained"), "caption", wrap=True)
        desk = frame("desk", column(scrolled(self.cards), margin=6))
        self.lay_out(
            (self.pairs, 2),
            (row((column((self.fields, 1), hint), 5), (desk, 2), spacing=10), 5),
            answers=["merge"],
            close="close",
            beside=[self.swap, self.apart, self._left],
        )
        self.buttons["merge"].setDefault(False)
        self.buttons["merge"].setProperty("role", "primary")
        self.resize(1180, 680)
        self._list(0)
        self.pairs.setFocus(Qt.FocusReason.OtherFocusReason)

    def _list(self, place: int) -> None:
        known = self._library.catalogue.summaries([id for pair in self._pairs for id in pair[:2]])
        rows: list[Sequence[Cell]] = []
        for first, second, reason in self._pairs:
            one, other, why = (
                known[first],
                known[second],
                TranslatedCell(tr(f"duplicate_reason.{reason}")),
            )
            rows.append((why, one.title, one.author, one.year, other.title, other.year))
        self.pairs.show_rows(rows)
        self._left.setText(tr("duplicates.count", count=len(rows)) if rows else "")
        self.pairs.select_position(min(place, len(rows) - 1))
        self._open_pair()

    def _open_pair(self) -> None:
        chosen = [
            self._pairs[place]
            for place in self.pairs.selected_positions
            if place < len(self._pairs)
        ]
        self._show(self._library.duplicates.compare(*chosen[0][:2]) if chosen else None)

    def _swap(self) -> None:
        if self.merger:
            self._show(self._library.duplicates.compare(self.merger.other.id, self.merger.kept.id))

    def _show(self, merger: MergePlan | None) -> None:
        self.merger = merger
        for each in (self.swap, self.apart, self.buttons["merge"]):
            each.setEnabled(merger is not None)
        self.cards.setVisible(merger is not None)
        self.fields.clear()
        if merger:
            for line in merger.lines:
                name = self._name(line, merger.kept.record.format)
                ticks = {i + 1: i == line.taken for i, side in enumerate(line.sides) if side}
                self.fields.add([name, *map(_text, line.sides)], ticks, muted=line.is_same)
            self.cards.show_record(merger.record)

    def _name(self, line: ComparisonLine, format: MarcFormat) -> str:
        field = (line.sides[0] or line.sides[1])[0]
        if kind_of(field, format):
            return tr("column.heading")
        known = self._library.worksheets.definitions(format).values()
        return next(
            (display_name(d.caption) for d in known if field.linked_tag in d.tags), field.tag
        )

    def _take(self, place: int, column: int, is_ticked: bool) -> None:
        if self.merger:
            line = self.merger.lines[place]._replace(taken=column - 1 if is_ticked else None)
            self.merger.lines[place] = line
            if line.sides[2 - column]:
                self.fields.tick(place, 3 - column, False)
            self.cards.show_record(self.merger.record)

    def _tell_apart(self) -> None:
        place, duplicates = self.pairs.selected_positions[0], self._library.duplicates
        if self.attempt(lambda: duplicates.tell_apart(*self._pairs[place][:2])):
            del self._pairs[place]
            self._list(place)

    def answer(self, key: str) -> None:
        """The dialog stays, and goes on to the next pair."""
        merger, place = self.merger, self.pairs.selected_positions[0]
        if merger and self.attempt(lambda: self._library.duplicates.merge(merger)):
            self._pairs = merger.remaining(self._pairs)
            self._list(place)
            if (step := self._library.changes.undoable) and step.clashes:
                self.complain(step.clashes[0])
