"""The dialogs that add a place to a heading, and that change the rules for all places."""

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
from workstation.text.direction import has_arabic, isolate_text
from workstation.thesaurus.gazetteer import Place, name_of
from workstation.thesaurus.geographic_subdivision import PlacedHeading, rules_for
from workstation.ui.common import dialogs
from workstation.ui.common.preview_dialog import PreviewDialog
from workstation.widgets.builders import elided, label
from workstation.widgets.choices import Segments
from workstation.widgets.grid import Grid
from workstation.widgets.textbox import TextBox

_MAX_COMPLETIONS = 30


def _place_row(place: Place, *, persian: bool) -> list[str]:
    """Returns the name of a place, and those of the two nearest that contain it."""
    name, *containers = (name_of(concept, persian=persian) for concept in place.chain)
    return [name, " / ".join(containers[:2])]


class PlaceDialog(dialogs.Dialog):
    """Asks for the place that is to subdivide a heading. `placed` is then the new heading.

    The heading is shown as it would be, with the reason, for the place that is selected.
    """

    def __init__(self, parent: QWidget, library: Library, field: Field, format: MarcFormat) -> None:
        super().__init__(parent, tr("action.add_place").rstrip("…"))
        self._geography = library.thesauri.geography
        self._field = field
        self._format = format
        self._rules = rules_for(field, format, library.catalogue.settings.place_rules)
        self._places: list[Place] = []
        self.placed: PlacedHeading | None = None
        self.name = TextBox(tr("place_form.name"))
        self.name.setPlaceholderText(tr("place_form.name"))
        self.name.edited.connect(self._list_places)
        self.grid = Grid(tr("place_form.places"), [("", 2), ("", 3)], tr("place_form.hint"))
        self.grid.setHeaderHidden(True)
        self.grid.chosen.connect(self._preview_heading)
        self.grid.opened.connect(lambda: self.answer("add"))
        self.heading = elided(role="title")
        self.explanation = label(role="muted", wrap=True)
        rules_in_force = tr("place_form.rules_in_force", name=tr(f"place_rules.{self._rules}"))
        self.resize(600, 430)
        self.lay_out(
            self.name,
            (self.grid, 1),
            self.heading,
            self.explanation,
            label(rules_in_force, "caption"),
            answers=["add"],
        )
        self._preview_heading()

    def _list_places(self, typed: str) -> None:
        gazetteer = self._geography.gazetteer
        exact = gazetteer.find(typed) if typed.strip() else []
        self._places = list(dict.fromkeys([*exact, *gazetteer.complete(typed, _MAX_COMPLETIONS)]))
        persian = has_arabic(typed)
        self.grid.show_rows([_place_row(place, persian=persian) for place in self._places])
        if len(exact) > 1:  # Between namesakes, only the cataloguer can choose.
            self.grid.clearSelection()
            self.grid.setCurrentIndex(self.grid.rootIndex())
        else:
            self.grid.select_position(0)
        self._preview_heading()

    def _selected_place(self) -> Place | None:
        selected_rows = self.grid.selected_positions
        return self._places[selected_rows[0]] if selected_rows else None

    def _heading_with(self, place: Place) -> PlacedHeading:
        return self._geography.add_place(self._field, self._format, place, self._rules)

    def _preview_heading(self) -> None:
        self.placed = None
        self.show_problem(None)
        place = self._selected_place()
        if place:
            try:
                self.placed = self._heading_with(place)
            except BargedanError as error:
                self.show_problem(error.finding)
        field = self.placed.field if self.placed else self._field
        self.heading.setText(isolate_text(heading_text(field, self._format)))
        if self.placed:
            self.explanation.setText(" ".join(map(format_finding, self.placed.reasons)))
        elif self._places and place is None:
            self.explanation.setText(tr("place_form.which"))
        else:
            self.explanation.setText("")

    def apply(self) -> None:
        """With no heading previewed, tries again so that the reason is raised and shown."""
        if self.placed is None:
            place = self._selected_place() or self._geography.find_one(self.name.value())
            self.placed = self._heading_with(place)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down:
            self.grid.step(1)
        elif event.key() == Qt.Key.Key_Up:
            self.grid.step(-1)
        else:
            super().keyPressEvent(event)


class PlaceRulesDialog(PreviewDialog):
    """Chooses the rules of geographic subdivision, and whether to rewrite the headings by them."""

    def __init__(self, parent: QWidget, library: Library) -> None:
        self.rules = Segments(tr("place_form.rules"), options("place_rules"))
        self.rules.set_value(library.catalogue.settings.place_rules)
        self.rewrite = QCheckBox(tr("place_form.rewrite"))
        self.rewrite.setChecked(True)
        title = tr("action.place_rules").rstrip("…")
        super().__init__(parent, library, title, self.rules, self.rewrite)
        self.rules.edited.connect(self.start_over)
        self.rules.buttons[self.rules.value()].setFocus()
        self.rewrite.toggled.connect(self.start_over)

    def preview_job(self) -> Callable[[Progress], BulkPreview]:
        if not self.rewrite.isChecked():
            return lambda _: BulkPreview(0, [])
        return partial(self.library.thesauri.preview_place_rules, self.rules.value())

    def change_job(self) -> Callable[[Progress], object]:
        rewrite = self.rewrite.isChecked()
        return partial(self.library.thesauri.set_place_rules, self.rules.value(), rewrite=rewrite)
