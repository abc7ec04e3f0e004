"""How the boxes of a worksheet row show a field, and what typing in one does to it."""

import re
from typing import NamedTuple

from workstation.marc.record import Field
from workstation.text.direction import has_arabic
from workstation.worksheets.definitions import FieldDefinition, SubfieldDefinition


class BoxPosition(NamedTuple):
    part: SubfieldDefinition
    occurrence: int = 0

    def text_in(self, field: Field) -> str:
        values = field.values(self.part.code)
        if self.part.separator:
            persian = self.part.separator == ";" and has_arabic("".join(values))
            joint = (
                "؛ "
                if persian
                else ", "
                if self.part.separator == ","
                else f" {self.part.separator} "
            )
            return joint.join(value.strip(f" {self.part.separator}") for value in values)
        return values[self.occurrence] if self.occurrence < len(values) else ""

    def typed_into(self, field: Field, text: str, order: str) -> Field:
        code, separator = self.part.code, self.part.separator
        if separator:
            marks = {";": "[;؛]", ",": r"[,،\s]"}.get(separator, re.escape(separator))
            return field.with_values(code, re.split(marks, text), order)
        values = field.values(code) or [""]
        values[self.occurrence : self.occurrence + 1] = [text]
        return field.with_values(code, values, order)


def boxes_for(definition: FieldDefinition, field: Field, *, full: bool) -> list[BoxPosition]:
    """A box for each part of the level, and for every further occurrence that the field holds."""
    boxes = []
    for part in definition.parts:
        count = len(field.values(part.code))
        if count or full or not part.full:
            boxes += [BoxPosition(part, i) for i in range(1 if part.separator else max(count, 1))]
    return boxes


def with_name(field: Field, name: Field, definition: FieldDefinition) -> Field:
    """Takes over the spelling of a name that the catalogue has, and keeps the field's own role."""
    roles = [part.code for part in definition.parts if part.choices]
    spelling = [(c, v) for c, v in name.subfields if c.isalpha() and c not in roles and c != "e"]
    kept = [(c, v) for c, v in field.subfields if c in roles or c in "e46"]
    links = [subfield for subfield in kept if subfield[0] == "6"]
    return field.with_subfields([*links, *spelling, *(s for s in kept if s not in links)])
