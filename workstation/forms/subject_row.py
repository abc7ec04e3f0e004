"""One subject heading: its kind, its parts, its typed subdivisions and its weight."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QToolButton, QWidget

from workstation.forms.completion import Completion, CompletionOffer, together
from workstation.forms.row_base import EditorContext, FieldRowBase
from workstation.forms.subject_advice import AdviceLine
from workstation.i18n import directed, is_persian, options, tr
from workstation.marc.record import Field
from workstation.store.types import AccessPointKind, IndexTerm
from workstation.subjects import field_edits as rules
from workstation.subjects.concepts import COMPOUND, TermMatch
from workstation.subjects.headings import SEPARATOR, SUBDIVISIONS, HeadingKind, Subdivision, kind_of
from workstation.subjects.term_fields import heading_for, subdivisions, with_subdivisions
from workstation.subjects.weights import Weight
from workstation.typesetting import fonts
from workstation.widgets import theme
from workstation.widgets.builders import column, discard, icon_button, label, row, set_level
from workstation.widgets.textbox import TextBox
from workstation.worksheets.subjects import add_subject

_LINE_WIDTH, _BOX_PADDING, _NARROWEST_BOX = 340, 22, 64
"""In pixels. A line has this room for its boxes on the smallest screen."""
_PART_NAMES = {
    HeadingKind.PERSON: {"a": "surname", "b": "forename", "d": "dates", "f": "dates"},
    HeadingKind.CORPORATE: {"a": "body", "b": "unit"},
    HeadingKind.NAME_TITLE: {"a": "name", "t": "title"},
}


class Grip(QLabel):
    dragged = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.setPixmap(theme.icon("drag-vertical", "faint").pixmap(18, 18))
        self.setFixedWidth(18)
        self.setToolTip(tr("subjects.drag"))
        self.setCursor(Qt.CursorShape.SizeVerCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.dragged.emit(event.globalPosition().toPoint())


class SubjectRow(FieldRowBase):
    entered = Signal()
    removed = Signal()
    fix_asked = Signal()
    link_followed = Signal()

    def __init__(self, editing: EditorContext, entry: int | None) -> None:
        self._format = editing.draft.format
        super().__init__(
            editing, "subjects", entry, rules.blank_heading(HeadingKind.TOPIC, self._format)
        )
        self._guessed: int | None = None
        """The subdivision whose type still follows what is typed into it."""
        self._weight_shown: object = None
        self._chips: dict[int, QToolButton] = {}
        self._boxes: dict[int, TextBox] = {}
        self._parts, self._box_lines = QWidget(), 1
        self._holder = column(self._parts)
        self.grip = Grip()
        self.weight = label(role="weight")
        self.weight.setFixedSize(50, 24)
        self.weight.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._kind = self._chip(0)
        self._kind.setFixedWidth(64)
        self._add = icon_button("plus", tr("subjects.subdivide"), self.subdivide, focus=False)
        self._remove = icon_button("close", tr("subjects.remove"), self.removed.emit, focus=False)
        self.advice = AdviceLine(self.fix_asked.emit, self.link_followed.emit)
        ends = (self.advice.link, self._add, self.weight, self._remove)
        line = row(self.grip, self._kind, (self._holder, 1), *ends, spacing=3)
        self.lay_out(column(line, self.advice, spacing=0))
        self._build()

    @property
    def _shown(self) -> Field:
        return rules.with_offered_parts(self.field, self._format)

    @property
    def kind(self) -> HeadingKind:
        return kind_of(self.field, self._format) or HeadingKind.TOPIC

    @property
    def lines(self) -> int:
        return self._box_lines + (not self.advice.isHidden())

    def first_put(self, field: Field, typing: Hashable) -> int:
        return add_subject(self.editing.draft, field, typing=typing)

    def show_weight(self, weight: Weight | None, *, movable: bool) -> None:
        """Every row is asked at every keystroke, so one that has not changed does nothing."""
        state = (weight, movable, self.entry, self.field)
        if state == self._weight_shown:
            return
        self._weight_shown = state
        mark = weight.mark(persian=is_persian()) if weight else ""
        self.weight.setText(directed(mark) if mark else tr("subjects.sole") if weight else "")
        self.weight.setToolTip(
            tr("subjects.weight", rank=weight.rank, count=weight.among) if weight else ""
        )
        set_level(self.weight, "none" if not weight else "" if weight.rank == 1 else "plain")
        self.grip.setEnabled(movable)
        self._remove.setEnabled(self.entry is not None)
        self._add.setEnabled(self.entry is not None and self.kind is not HeadingKind.KEYWORD)

    def _build(self, focus: int | None = None) -> None:
        """Lays out a box for each subfield that holds words. `focus` is a subfield's place."""
        field, codes = self._shown, SUBDIVISIONS[self._format]
        self._kind.setText(
            tr("editor.original_script" if field.tag == "880" else f"heading_kind.{self.kind}")
        )
        self._kind.setEnabled(not field.first("6"))
        self._chips = {
            i: self._chip(i) for i, (code, _) in enumerate(field.subfields) if code in codes
        }
        self._boxes = {
            i: self._box(i, *each) for i, each in enumerate(field.subfields) if each[0].isalpha()
        }
        places = list(self._boxes)
        lines = self._wrapped()
        old, self._parts, self._box_lines = self._parts, QWidget(), len(lines)
        self._parts.setLayout(column(*lines, spacing=3))
        self._holder.replaceWidget(old, self._parts)
        self._parts.show()
        self.inputs = [(field.subfields[place][0], box) for place, box in self._boxes.items()]
        if focus is not None:
            box = self._boxes.get(focus) or self._boxes[places[-1]]
            box.setFocus()
            box.end(False)
        discard(old)

    def _wrapped(self) -> list[QHBoxLayout]:
        """The boxes, on as many lines as it takes for their words to show."""
        lines: list[QHBoxLayout] = []
        room, metrics = 0, self.fontMetrics()
        for place, box in self._boxes.items():
            width = max(metrics.horizontalAdvance(box.value()) + _BOX_PADDING, _NARROWEST_BOX)
            if chip := self._chips.get(place):
                self._name_chip(place)
            needed = width + (chip.fontMetrics().horizontalAdvance(chip.text()) + 16 if chip else 0)
            if needed > room:
                lines.append(row(spacing=2))
                room = _LINE_WIDTH
            room -= needed
            if chip:
                lines[-1].addWidget(chip)
            lines[-1].addWidget(box, width)
        return lines

    def _rebuild(self, focus: int) -> None:
        self._build(focus)
        self.editing.reshaped.emit()

    def _box(self, place: int, code: str, text: str) -> TextBox:
        part = _PART_NAMES.get(self.kind, {}).get(code)
        name = tr(
            f"part.{part}"
            if part
            else "subjects.subdivision"
            if place in self._chips
            else "subjects.heading"
        )
        box = TextBox(name, in_draft=True)
        box.setPlaceholderText(tr("subjects.new") if self.entry is None else name if part else "")
        box.set_value(text)
        box.edited.connect(partial(self._typed, place))
        box.entered.connect(self.entered)
        box.emptied.connect(partial(self._drop, place))
        Completion(box, partial(self._terms, place)).chosen.connect(partial(self._completed, place))
        return box

    def _chip(self, place: int) -> QToolButton:
        chip = QToolButton()
        chip.setProperty("role", "chip")
        chip.setFont(fonts.font(11))
        chip.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        chip.setToolTip(tr("action.retype"))
        chip.setAccessibleName(tr("action.retype"))
        chip.clicked.connect(
            lambda: self.type_menu(place).popup(chip.mapToGlobal(chip.rect().bottomLeft()))
        )
        return chip

    def _name_chip(self, place: int) -> None:
        subdivision = SUBDIVISIONS[self._format][self._shown.subfields[place][0]]
        self._chips[place].setText(tr(f"subdivision.{subdivision}"))

    def _with(self, place: int, *subfields: tuple[str, str]) -> Field:
        old = self._shown.subfields
        return self.field.with_subfields([*old[:place], *subfields, *old[place + 1 :]])

    def _typed(self, place: int, text: str) -> None:
        if text.isspace():
            self._boxes[place].set_value("")
            text = ""
        code = self._shown.subfields[place][0]
        if place == self._guessed:
            code = rules.guess_subdivision(text, self._format)
        field = self._with(place, (code, text))
        split = rules.split_at_dashes(field, self._format)
        self.put(split, typing=place)
        if added := len(split.subfields) - len(field.subfields):
            main = [i for i in self._boxes if i not in self._chips]
            self._guessed = (place if place in self._chips else main[-1]) + added
            self._rebuild(self._guessed)
        elif place in self._chips:
            self._name_chip(place)

    def _drop(self, place: int) -> None:
        if place in self._chips:
            self._guessed = None
            self.put(self._with(place))
            self._rebuild(place - 1)

    def _terms(self, place: int, text: str) -> list[CompletionOffer]:
        """Headings that begin with all that stands up to this box."""
        if place != self._first and place not in self._chips:
            return []
        main = " ".join(
            box.value() for i, box in self._boxes.items() if i <= place and i not in self._chips
        )
        rest = [self._boxes[i].value() for i in self._chips if i <= place]
        used = self.editing.vocabulary.complete(
            AccessPointKind.HEADING, SEPARATOR.join([main, *rest])
        )
        authority = self.editing.library.thesauri.authority
        return together(used, authority.offers(text, subdivision=place in self._chips))

    @property
    def _first(self) -> int:
        return next(iter(self._boxes))

    def _completed(self, place: int, term: IndexTerm | TermMatch) -> None:
        self._guessed = None
        self.put(
            self._with_match(place, term) if isinstance(term, TermMatch) else self._with_term(term)
        )
        self._rebuild(len(self._shown.subfields))

    def _with_term(self, term: IndexTerm) -> Field:
        typed = self._shown.with_subfields([("a", term.text)])
        heading = (
            self.editing.vocabulary.spelling(AccessPointKind.HEADING, term, self._format) or typed
        )
        return rules.split_at_dashes(rules.with_heading(self.field, heading), self._format)

    def _with_match(self, place: int, match: TermMatch) -> Field:
        """A compound term is put in as it is, and is replaced when the row is left."""
        concept, format = match.concept, self._format
        if place in self._chips:
            code = rules.code_of(Subdivision(concept.subdivides), format)
            return self._with(place, (code, concept.descriptor))
        heading = heading_for(concept, format, match.label.text * (match.label.role == COMPOUND))
        heading = with_subdivisions(heading, format, subdivisions(self.field, format))
        return rules.with_heading(self.field, heading)

    def subdivide(self) -> None:
        if self.kind is not HeadingKind.KEYWORD:
            self._guessed = max(self._boxes) + 1
            self.put(
                rules.with_subdivision(self._shown, rules.code_of(Subdivision.TOPIC, self._format))
            )
            self._rebuild(self._guessed)

    def open_type_menu(self) -> None:
        """For the box that has the focus."""
        chip = self._chips.get(list(self._boxes)[self.focused_input or 0], self._kind)
        chip.click()

    def type_menu(self, place: int) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if place in self._chips:
            for code, subdivision in SUBDIVISIONS[self._format].items():
                text = f"{tr(f'subdivision.{subdivision}')}\t${code}"
                menu.addAction(text, partial(self._retype, place, code))
        else:
            for key, name in options("heading_kind").items():
                tag = rules.blank_heading(HeadingKind(key), self._format).tag
                menu.addAction(f"{name}\t{tag}", partial(self._rekind, HeadingKind(key)))
        menu.setActiveAction(menu.actions()[0])
        return menu

    def _retype(self, place: int, code: str) -> None:
        self._guessed = None
        self.put(self._with(place, (code, self._shown.subfields[place][1])))
        self._rebuild(place)

    def _rekind(self, kind: HeadingKind) -> None:
        if kind is not self.kind:
            self._guessed = None
            self.put(rules.as_kind(self.field, kind, self._format))
        self._rebuild(0)
