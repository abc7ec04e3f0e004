"""The labelled form, built from the definitions of the worksheet."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from PySide6.QtWidgets import QLayout, QWidget

from workstation.forms.completion import Completion, CompletionOffer, together
from workstation.forms.row_base import EditorContext, FieldRowBase, RowList
from workstation.i18n import options, tr, worded
from workstation.marc.holdings import holding_tags
from workstation.marc.record import Field
from workstation.store.types import AccessPointKind
from workstation.subjects.concepts import NAMES, TermMatch
from workstation.subjects.headings import kind_of
from workstation.subjects.term_fields import with_main_term
from workstation.text.folding import compact
from workstation.widgets.builders import STRETCH, column, elided, icon_button, row
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import NoteBox, TextBox
from workstation.worksheets.boxes import BoxPosition, boxes_for, with_name
from workstation.worksheets.definitions import (
    FieldDefinition,
    SheetDefinition,
    SubfieldDefinition,
    is_full,
    sheet,
)
from workstation.worksheets.local import NOTHING_LOCAL

_LABEL_WIDTH, _BUTTON_WIDTH = 108, 25
_CAPTION_HEIGHT, _LINE = 18, 70

Input = TextBox | NoteBox | Choice


def _is_one_line(text: str) -> bool:
    """Only a box of one line can offer phrases."""
    return len(text) < _LINE and "\n" not in text


class FieldRow(FieldRowBase):
    def __init__(self, form: "Worksheet", definition: FieldDefinition, entry: int | None) -> None:
        blank = definition.blank() if form.editing.draft.opened else definition.with_defaults()
        super().__init__(form.editing, definition.name, entry, blank)
        self.definition, self.sheet = definition, form.sheet
        self._form = form
        boxes = boxes_for(definition, self.field, full=form.sheet.full)
        self._captioned = len(boxes) > 1
        lines = [
            row(*[(self._cell(box), box.part.width) for box in line])
            for _, line in groupby(boxes, key=lambda box: box.part.line)
        ]
        self.lay_out(
            row(self._title(), (column(*lines, spacing=2), 1), self._button()), _LABEL_WIDTH + 6
        )

    def _title(self) -> QLayout:
        is_original = self.field.tag == "880"
        text = tr("editor.original_script") if is_original else worded(self.definition.caption)
        name = elided(text, "muted" if is_original else "")
        name.setFixedSize(_LABEL_WIDTH, 29)
        name.setToolTip(self.field.tag)
        layout = column(name, STRETCH)
        layout.setContentsMargins(0, _CAPTION_HEIGHT * self._captioned, 0, 0)
        return layout

    def _button(self) -> QLayout:
        holder: QWidget = QWidget()
        if self.definition.repeatable and self.field.tag != "880":
            holder = icon_button("plus", tr("action.repeat"), self._repeat, focus=False)
        holder.setFixedWidth(_BUTTON_WIDTH)
        layout = column(holder, STRETCH)
        layout.setContentsMargins(0, 2 + _CAPTION_HEIGHT * self._captioned, 0, 0)
        return layout

    def _repeat(self) -> None:
        self._form.repeat(self)

    def _cell(self, box: BoxPosition) -> QLayout:
        caption = worded(box.part.caption)
        widget = self._input(box, f"{worded(self.definition.caption)}: {caption}")
        self.inputs.append((box.part.code, widget))
        if not self._captioned:
            return column(widget)
        required = (self.name, box.part.code) in self._form.sheet.required
        above = elided(caption + " *" * required, "caption")
        above.setFixedHeight(_CAPTION_HEIGHT)
        return column(above, widget, spacing=0)

    def _input(self, box: BoxPosition, name: str) -> Input:
        part = box.part
        widget: Input
        if part.choices or (part.is_local and part.phrases):
            known = options(part.choices) if part.choices else {text: text for text in part.phrases}
            widget = Choice(name, {"": "", **known})
            widget.setMinimumContentsLength(3)
            widget.setSizeAdjustPolicy(
                Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        elif part.type == "long" and not (part.phrases and _is_one_line(box.text_in(self.field))):
            widget = NoteBox(name)
        else:
            widget = TextBox(name, code=part.type == "code", in_draft=True)
            widget.entered.connect(widget.focusNextChild)
        widget.set_value(box.text_in(self.field))
        widget.edited.connect(partial(self._typed, box))
        if (part.complete or part.phrases) and isinstance(widget, TextBox):
            completion = Completion(widget, partial(self._offers, part))
            completion.chosen.connect(partial(self._completed, box))
        return widget

    def _offers(self, part: SubfieldDefinition, typed: str) -> Sequence[CompletionOffer]:
        phrases = [text for text in part.phrases if compact(typed) in compact(text)]
        return [
            *phrases,
            *(self._terms(AccessPointKind(part.complete), typed) if part.complete else ()),
        ]

    def _terms(self, kind: AccessPointKind, typed: str) -> Sequence[CompletionOffer]:
        found = self.editing.vocabulary.complete(kind, typed)
        if kind is not AccessPointKind.NAME:
            return found
        # The middle digit of a name's tag tells persons from bodies, in both formats.
        digit = self.definition.tag[1]
        names = self.editing.library.thesauri.authority.offers(typed, [NAMES[digit == "1"]])
        return together([term for term in found if term.tag[1] == digit], names)

    def _typed(self, box: BoxPosition, text: str) -> None:
        self.put(box.typed_into(self.field, text, self.definition.subfield_order), typing=box)

    def _completed(self, box: BoxPosition, term: CompletionOffer) -> None:
        if isinstance(term, str):
            self._typed(box, term)
            self._form.refresh(self)
            return
        if isinstance(term, TermMatch):
            self.put(with_main_term(self.field, self.editing.draft.format, term.concept.descriptor))
            self._form.refresh(self)
            return
        name = self.editing.vocabulary.spelling(
            AccessPointKind(box.part.complete), term, self.editing.draft.format
        )
        field = self.field
        if name:
            field = with_name(field, name, self.definition)
        self.put(
            field if name else box.typed_into(field, term.text, self.definition.subfield_order)
        )
        self._form.refresh(self)


class Worksheet(RowList[FieldRow]):
    def __init__(self, editing: EditorContext) -> None:
        super().__init__(editing, spacing=5)
        self._asked_for: set[str] = set()
        self.local = NOTHING_LOCAL

    @property
    def sheet(self) -> SheetDefinition:
        draft = self.editing.draft
        return sheet(draft.kind, draft.format, self.local, full=is_full(draft.record))

    def start_over(self) -> None:
        self._asked_for.clear()
        self.area.verticalScrollBar().setValue(0)

    def reload(self) -> None:
        """The fields of the sheet, and any other that has a form and is on the record."""
        self.local = self.editing.library.worksheets.local
        draft, names = self.editing.draft, {*self.sheet.names, *self._asked_for}
        rows = []
        for definition in self.sheet.definitions.values():
            own = draft.with_partners(
                e for e in draft.entries if e.field.linked_tag in definition.tags
            )
            ids: list[int | None] = [entry.id for entry in own]
            if not ids and definition.name in names:
                ids = [None]
            rows += [self._row(definition, id) for id in ids]
        self.set_rows(rows)

    def _row(self, definition: FieldDefinition, entry: int | None) -> FieldRow:
        """A spared row serves only if it was made for the same definition on the same sheet."""
        spare = self.spare_row(entry)
        if spare and spare.definition == definition and spare.sheet == self.sheet:
            return spare
        return FieldRow(self, definition, entry)

    def refresh(self, old: FieldRow) -> None:
        """Shows a field whose subfields were replaced as a whole."""
        new, place = FieldRow(self, old.definition, old.entry), old.focused_input
        self.set_rows([new if each is old else each for each in self.rows])
        new.focus(place or 0)

    def repeat(self, after: FieldRow) -> None:
        if after.definition.repeatable:
            self.add_field(after.name)

    def add_field(self, name: str) -> None:
        """Goes to an empty row of that field, and makes one if there is none."""
        definition = self.sheet.definitions[name]
        own = [each for each in self.rows if each.name == name]
        self._asked_for.add(name)
        if own and (not definition.repeatable or own[-1].entry is None):
            own[-1 if definition.repeatable else 0].focus()
            return
        order = list(self.sheet.definitions)
        place = sum(order.index(each.name) <= order.index(name) for each in self.rows)
        new = FieldRow(self, definition, None)
        self.set_rows([*self.rows[:place], new, *self.rows[place:]])
        new.focus()

    def hidden_fields(self) -> list[Field]:
        """The fields that only the tagged view shows, apart from those that fill themselves."""
        draft = self.editing.draft
        shown = {tag for each in self.sheet.definitions.values() for tag in each.tags}
        shown |= {"001", "005", "008", "100", "661", "801", *holding_tags(draft.format)}
        fields = [entry.field for entry in draft.entries]
        return [f for f in fields if f.linked_tag not in shown and not kind_of(f, draft.format)]
