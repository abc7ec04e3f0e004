"""The dialogs that add a place to a heading, and that change the rules for all of them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from workstation.base.progress import Progress
from workstation.catalogue.bulk import BulkPreview
from workstation.errors import BargedanError
from workstation.i18n import format_finding, options, tr
from workstation.library import Library
from workstation.marc.record import Field, MarcFormat
from workstation.subjects.term_fields import heading_text
from workstation.text.direction import embedded, has_arabic
from workstation.thesaurus.gazetteer import Place, name_of
from workstation.thesaurus.geographic_subdivision import PlacedHeading, rules_for
from workstation.ui.common import dialogs
from workstation.ui.common.preview_dialog import PreviewDialog
from workstation.widgets.builders import elided, label
from workstation.widgets.choices import Segments
from workstation.widgets.grid import Grid
from workstation.widgets.textbox import TextBox

_LISTED = 30


class PlaceDialog(dialogs.Dialog):
    """The heading is shown as it would be, with the reason, for the place that is picked out."""

    def __init__(self, parent: QWidget, library: Library, field: Field, format: MarcFormat) -> None:
        super().__init__(parent, tr("action.add_place").rstrip("…"))
        self._geography, self._heading = library.thesauri.geography, (field, format)
        self._rules = rules_for(field, format, library.catalogue.settings.place_rules)
        self._places: list[Place] = []
        self.placed: PlacedHeading | None = None
        self.name = TextBox(tr("place_form.name"))
        self.name.setPlaceholderText(tr("place_form.name"))
        self.name.edited.connect(self._list)
        self.list = Grid(tr("place_form.places"), [("", 2), ("", 3)], tr("place_form.hint"))
        self.list.setHeaderHidden(True)
        self.list.chosen.connect(self._show)
        self.list.opened.connect(lambda: self.answer("add"))
        self.heading, self.why = elided(role="title"), label(role="muted", wrap=True)
        rules = label(
            tr("place_form.rules_in_force", name=tr(f"place_rules.{self._rules}")), "caption"
        )
        self.resize(600, 430)
        self.lay_out(self.name, (self.list, 1), self.heading, self.why, rules, answers=["add"])
        self._show()

    def _list(self, typed: str) -> None:
        gazetteer, persian = self._geography.gazetteer, has_arabic(typed)
        exact = gazetteer.find(typed) if typed.strip() else []
        self._places = list(dict.fromkeys([*exact, *gazetteer.complete(typed, _LISTED)]))
        names = [[name_of(each, persian=persian) for each in place.chain] for place in self._places]
        self.list.show_rows([[own, " / ".join(above[:2])] for own, *above in names])
        if len(exact) > 1:
            self.list.clearSelection()
            self.list.setCurrentIndex(self.list.rootIndex())
        else:
            self.list.select_position(0)
        self._show()

    def _show(self) -> None:
        self.placed = None
        self.complain(None)
        try:
            for at in self.list.selected_positions:
                self.placed = self._geography.place(*self._heading, self._places[at], self._rules)
        except BargedanError as error:
            self.complain(error.finding)
        field, format = self._heading
        self.heading.setText(
            embedded(heading_text(self.placed.field if self.placed else field, format))
        )
        question = (
            tr("place_form.which") if self._places and not self.list.selected_positions else ""
        )
        self.why.setText(
            " ".join(map(format_finding, self.placed.reasons)) if self.placed else question
        )

    def apply(self) -> None:
        if self.placed is None:
            place = next((self._places[at] for at in self.list.selected_positions), None)
            place = place or self._geography.only(self.name.value())
            self.placed = self._geography.place(*self._heading, place, self._rules)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := {Qt.Key.Key_Down: 1, Qt.Key.Key_Up: -1}.get(Qt.Key(event.key())):
            self.list.step(step)
        else:
            super().keyPressEvent(event)


class RulesDialog(PreviewDialog):
    def __init__(self, parent: QWidget, library: Library) -> None:
        self.rules = Segments(tr("place_form.rules"), options("place_rules"))
        self.rules.set_value(library.catalogue.settings.place_rules)
        self.rewrite = QCheckBox(tr("place_form.rewrite"))
        self.rewrite.setChecked(True)
        super().__init__(
            parent, library, tr("action.place_rules").rstrip("…"), self.rules, self.rewrite
        )
        self.rules.edited.connect(self.start_over)
        self.rules.buttons[self.rules.value()].setFocus()
        self.rewrite.toggled.connect(self.start_over)

    def previewing(self) -> Callable[[Progress], BulkPreview]:
        if not self.rewrite.isChecked():
            return lambda _: BulkPreview(0, [])
        return partial(self.library.thesauri.preview_place_rules, self.rules.value())

    def rewriting(self) -> Callable[[Progress], object]:
        change = self.library.thesauri.set_place_rules
        return partial(change, self.rules.value(), rewrite=self.rewrite.isChecked())
