"""The labelled form, built from the definitions of the worksheet."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QLayout, QWidget

from workstation.errors import RuleError
from workstation.forms.completion import Completion, CompletionOffer, merge_offers
from workstation.forms.pick_list import PickList
from workstation.forms.row_base import EditorContext, FieldRowBase, RowList
from workstation.i18n import display_name, options, tr
from workstation.marc.holdings import holding_tags
from workstation.marc.record import Field
from workstation.store.types import AccessPointKind
from workstation.subjects.concepts import ConceptType, TermMatch
from workstation.subjects.headings import kind_of
from workstation.subjects.term_fields import with_main_term
from workstation.text.folding import compact
from workstation.widgets.builders import STRETCH, column, elided, icon_button, row
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import NoteBox, TextBox
from workstation.worksheets.boxes import BoxPosition, boxes_for, in_lines, with_name
from workstation.worksheets.definitions import (
    FieldDefinition,
    SheetDefinition,
    SubfieldDefinition,
    is_full,
    sheet,
)
from workstation.worksheets.local import NOTHING_LOCAL

_LABEL_WIDTH = 108
_BUTTON_WIDTH = 25
_CAPTION_HEIGHT = 18
_MAX_LINE_LENGTH = 70
_DATES_WIDTH = 102
"""In pixels: room for two years and the letter of their calendar."""

Input = TextBox | NoteBox | Choice


def _is_one_line(text: str) -> bool:
    """Checks whether a text fits a box of one line, the only kind that can offer phrases."""
    return len(text) < _MAX_LINE_LENGTH and "\n" not in text


class FieldRow(FieldRowBase):
    """One field of the worksheet: its label, its boxes and a button that repeats it."""

    def __init__(self, form: "Worksheet", definition: FieldDefinition, entry: int | None) -> None:
        blank = definition.blank() if form.context.draft.opened else definition.with_defaults()
        super().__init__(form.context, definition.name, entry, blank)
        self.definition = definition
        self.sheet = form.sheet
        self._form = form
        boxes = boxes_for(definition, self.field, full=form.sheet.full)
        self._has_captions = len(boxes) > 1
        self._caption_height = _CAPTION_HEIGHT if self._has_captions else 0
        lines = [
            row(*[(self._box_with_caption(box), box.part.width) for box in line])
            for line in in_lines(boxes)
        ]
        self.lay_out(
            row(self._label_column(), (column(*lines, spacing=2), 1), self._repeat_column()),
            _LABEL_WIDTH + 6,
        )

    def _label_column(self) -> QLayout:
        is_original = self.field.tag == "880"
        self.label = elided(role="muted" if is_original else "")
        self.label.setFixedSize(_LABEL_WIDTH, 29)
        self.show_twin()
        layout = column(self.label, STRETCH)
        layout.setContentsMargins(0, self._caption_height, 0, 0)
        return layout

    def show_twin(self) -> None:
        """Labels the row by its field, or else as another form of the name before it."""
        self.is_shown_as_twin = self.entry in self.context.draft.partner_ids
        tooltip = self.field.tag
        if self.field.tag == "880":
            text = tr("editor.original_script")
        elif self.is_shown_as_twin:
            text = tr("editor.twin_name")
            tooltip = tr("editor.twin_explained")
        else:
            text = display_name(self.definition.caption)
        if text != self.label.text():
            self.label.setText(text)
            self.label.setToolTip(tooltip)

    def _repeat_column(self) -> QLayout:
        holder: QWidget = QWidget()
        can_repeat = self.definition.repeatable or self.definition.repeats_as
        if can_repeat and self.field.tag != "880":
            holder = icon_button("plus", tr("action.repeat"), self._repeat, focus=False)
        holder.setFixedWidth(_BUTTON_WIDTH)
        layout = column(holder, STRETCH)
        layout.setContentsMargins(0, 2 + self._caption_height, 0, 0)
        return layout

    def _repeat(self) -> None:
        self._form.repeat(self)

    def _box_with_caption(self, box: BoxPosition) -> QLayout:
        caption = display_name(box.part.caption)
        widget = self._new_input(box, f"{display_name(self.definition.caption)}: {caption}")
        self.inputs.append((box.part.code, widget))
        if not self._has_captions:
            return column(widget)
        if (self.name, box.part.code) in self._form.sheet.required:
            caption += " *"
        above = elided(caption, "caption")
        above.setFixedHeight(_CAPTION_HEIGHT)
        return column(above, widget, spacing=0)

    def _new_input(self, box: BoxPosition, name: str) -> Input:
        """Returns the kind of input that suits a subfield, filled and connected."""
        part = box.part
        widget: Input
        if part.choices or (part.is_local and part.phrases):
            choices = (
                options(part.choices) if part.choices else {text: text for text in part.phrases}
            )
            widget = PickList(name, {"": "", **choices})
            widget.noticed.connect(self.context.noticed)
            widget.setMinimumContentsLength(3)
            widget.setSizeAdjustPolicy(
                Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        elif part.type == "long" and not (part.phrases and _is_one_line(box.text_in(self.field))):
            widget = NoteBox(name)
            widget.entered.connect(self.focusNextChild)
        else:
            widget = TextBox(name, code=part.type == "code", in_draft=True)
            widget.entered.connect(widget.focusNextChild)
            if part.label in ("dates", "date"):
                widget.setMinimumWidth(_DATES_WIDTH)
            if part.hint:
                widget.setPlaceholderText(tr("editor.example", text=tr(f"part_hint.{part.hint}")))
        widget.set_value(box.text_in(self.field))
        widget.edited.connect(partial(self._on_edited, box))
        if (part.complete or part.phrases) and isinstance(widget, TextBox):
            completion = Completion(widget, partial(self._offers, part))
            completion.chosen.connect(partial(self._on_completed, box))
        return widget

    def _offers(self, part: SubfieldDefinition, typed: str) -> Sequence[CompletionOffer]:
        """Returns the library's phrases that contain the text, then the terms that complete it."""
        phrases = [text for text in part.phrases if compact(typed) in compact(text)]
        if not part.complete:
            return phrases
        return [*phrases, *self._terms(AccessPointKind(part.complete), typed)]

    def _terms(self, kind: AccessPointKind, typed: str) -> Sequence[CompletionOffer]:
        found = self.context.vocabulary.complete(kind, typed)
        if kind is not AccessPointKind.NAME:
            return found
        # The middle digit of a name's tag tells persons from bodies, in both formats.
        digit = self.definition.tag[1]
        name_type = ConceptType.CORPORATE if digit == "1" else ConceptType.PERSON
        names = self.context.library.thesauri.authority.suggest_terms(typed, [name_type])
        return merge_offers([term for term in found if term.tag[1] == digit], names)

    def _on_edited(self, box: BoxPosition, text: str) -> None:
        self.put(box.typed_into(self.field, text, self.definition.subfield_order), undo_key=box)

    def _on_completed(self, box: BoxPosition, term: CompletionOffer) -> None:
        format = self.context.draft.format
        if isinstance(term, str):
            self._on_edited(box, term)
        elif isinstance(term, TermMatch):
            self.put(with_main_term(self.field, format, term.concept.descriptor))
        elif name := self.context.vocabulary.spelling(
            AccessPointKind(box.part.complete), term, format
        ):
            self.put(with_name(self.field, name, self.definition))
        else:
            self.put(box.typed_into(self.field, term.text, self.definition.subfield_order))
        self._form.refresh(self)


class Worksheet(RowList[FieldRow]):
    """The rows of the descriptive fields, in the order of their definitions."""

    def __init__(self, context: EditorContext) -> None:
        super().__init__(context, spacing=5)
        self._added_names: set[str] = set()
        self.local = NOTHING_LOCAL

    @property
    def sheet(self) -> SheetDefinition:
        draft = self.context.draft
        return sheet(draft.kind, draft.format, self.local, full=is_full(draft.record))

    def reset_view(self) -> None:
        """Forgets the fields that were added by hand, and scrolls to the top."""
        self._added_names.clear()
        super().reset_view()

    def reload(self) -> None:
        """Shows the fields of the sheet, and any other that has a form and is on the record."""
        self.local = self.context.library.worksheets.local
        draft = self.context.draft
        names = {*self.sheet.names, *self._added_names}
        rows = []
        for definition in self.sheet.definitions.values():
            entries = draft.with_partners(
                entry for entry in draft.entries if entry.field.linked_tag in definition.tags
            )
            ids: list[int | None] = [entry.id for entry in entries]
            if not ids and definition.name in names:
                ids = [None]
            rows += [self._row_for(definition, entry_id) for entry_id in ids]
        self.set_rows(rows)

    def show_twins(self) -> None:
        """Relabels the rows whose fields have become twins or ceased to be."""
        twin_ids = set(self.context.draft.partner_ids)
        for field_row in self.rows:
            if field_row.is_shown_as_twin != (field_row.entry in twin_ids):
                field_row.show_twin()

    def _row_for(self, definition: FieldDefinition, entry: int | None) -> FieldRow:
        """Reuses a row that was made for the same definition and sheet, or makes one."""
        reusable = self.reusable_row(entry)
        if reusable and reusable.definition == definition and reusable.sheet == self.sheet:
            return reusable
        return FieldRow(self, definition, entry)

    def refresh(self, old: FieldRow) -> None:
        """Rebuilds the row of a field whose subfields were replaced as a whole."""
        new = FieldRow(self, old.definition, old.entry)
        position = old.focused_input
        self.set_rows([new if field_row is old else field_row for field_row in self.rows])
        new.focus(position or 0)

    def repeat(self, after: FieldRow) -> None:
        """Goes to a new row of the same field, or from a main entry to an added one."""
        definition = after.definition
        if not definition.repeatable and not definition.repeats_as:
            raise RuleError("not_repeatable", name=definition.caption)
        self.add_field(definition.repeats_as or after.name)

    def go_to_field(self, name: str) -> None:
        """Goes to the first row of that field, and makes one if there is none."""
        if existing := [field_row for field_row in self.rows if field_row.name == name]:
            existing[0].focus()
        else:
            self.add_field(name)

    def add_field(self, name: str) -> None:
        """Goes to an empty row of that field, and makes one if there is none."""
        definition = self.sheet.definitions[name]
        existing = [field_row for field_row in self.rows if field_row.name == name]
        self._added_names.add(name)
        if existing and (not definition.repeatable or existing[-1].entry is None):
            existing[-1 if definition.repeatable else 0].focus()
            return
        order = list(self.sheet.definitions)
        position = sum(order.index(field_row.name) <= order.index(name) for field_row in self.rows)
        new = FieldRow(self, definition, None)
        self.set_rows([*self.rows[:position], new, *self.rows[position:]])
        new.focus()

    def hidden_fields(self) -> list[Field]:
        """Returns the fields that only the tagged view shows, apart from automatic ones."""
        draft = self.context.draft
        shown = {tag for definition in self.sheet.definitions.values() for tag in definition.tags}
        shown |= {"001", "005", "008", "100", "661", "801", *holding_tags(draft.format)}
        fields = [entry.field for entry in draft.entries]
        return [
            field
            for field in fields
            if field.linked_tag not in shown and not kind_of(field, draft.format)
        ]
