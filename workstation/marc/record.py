"""A MARC record exactly as it came: every field, in its order, letter for letter."""

import re
from collections.abc import Container, Iterable
from enum import StrEnum
from typing import NamedTuple

FIELD_END = "\x1e"
SUBFIELD_START = "\x1f"
LEADER_LENGTH = 24

Subfield = tuple[str, str]

_SUBFIELDS = re.compile("\x1f([^\x1f])([^\x1f]*)")


class MarcFormat(StrEnum):
    UNIMARC = "unimarc"
    MARC21 = "marc21"


class Field(NamedTuple):
    """A data field has indicators and subfields; a control field has only `data`."""

    tag: str
    indicators: str = ""
    subfields: tuple[Subfield, ...] = ()
    data: str = ""

    @property
    def is_control(self) -> bool:
        return not self.indicators

    @property
    def linked_tag(self) -> str:
        """The tag that this field stands for: a MARC 21 880 names its partner's."""
        return self.first("6")[:3] if self.tag == "880" else self.tag

    @property
    def link(self) -> str:
        """What a MARC 21 field and its 880 have in common, or nothing if it has no partner."""
        occurrence = self.first("6")[4:].partition("/")[0]
        return f"{self.linked_tag}-{occurrence}" if occurrence.strip("0") else ""

    def first(self, code: str) -> str:
        for own, value in self.subfields:
            if own == code:
                return value
        return ""

    def values(self, codes: Container[str]) -> list[str]:
        return [value for code, value in self.subfields if code in codes]

    def with_subfields(self, subfields: Iterable[Subfield]) -> "Field":
        return self._replace(subfields=tuple(subfields))

    def with_values(self, code: str, values: Iterable[str], order: str = "") -> "Field":
        """Replaces the subfields of one code where they stand. `order` places a new code."""
        waiting = list(values)
        result: list[Subfield] = []
        place = None
        for own, value in self.subfields:
            if own != code:
                result.append((own, value))
            elif waiting:
                result.append((code, waiting.pop(0)))
                place = len(result)
        if place is None:
            later = order.partition(code)[2]
            place = next((i for i, (own, _) in enumerate(result) if own in later), len(result))
        result[place:place] = [(code, value) for value in waiting]
        return self.with_subfields(result)

    def with_value(self, code: str, value: str, order: str = "") -> "Field":
        """Sets the first subfield of a code; an empty value removes it."""
        return self.with_values(code, [value] * bool(value) + self.values(code)[1:], order)

    def body(self) -> str:
        """The field as ISO 2709 holds it, without its tag."""
        if not self.indicators:
            return self.data
        return SUBFIELD_START.join([self.indicators, *map("".join, self.subfields)])


def field_from_body(tag: str, body: str) -> Field:
    # A named tuple's own constructor takes twice as long, and this runs for every field read.
    if tag < "010" and body[2:3] != SUBFIELD_START:
        return tuple.__new__(Field, (tag, "", (), body))
    return tuple.__new__(Field, (tag, body[:2], tuple(_SUBFIELDS.findall(body)), ""))


class Record(NamedTuple):
    format: MarcFormat
    leader: str
    fields: tuple[Field, ...]

    def tagged(self, *tags: str) -> list[Field]:
        return [field for field in self.fields if field.tag in tags]

    def field(self, tag: str) -> Field | None:
        for field in self.fields:
            if field.tag == tag:
                return field
        return None

    def value(self, tag: str, code: str = "") -> str:
        """The first such subfield of the first such field, or a control field's data."""
        field = self.field(tag)
        return "" if field is None else field.first(code) if code else field.data

    def with_fields(self, fields: Iterable[Field]) -> "Record":
        return self._replace(fields=tuple(fields))

    def with_added(self, new: Field) -> "Record":
        place = place_for(new.tag, [field.tag for field in self.fields])
        return self.with_fields([*self.fields[:place], new, *self.fields[place:]])

    def with_field(self, new: Field) -> "Record":
        """Replaces the first field of the same tag, or adds one."""
        old = self.field(new.tag)
        if old is None:
            return self.with_added(new)
        return self.with_fields(new if field is old else field for field in self.fields)

    def with_leader(self, position: int, text: str) -> "Record":
        return self._replace(leader=overwrite(self.leader, position, text))

    def pack(self) -> str:
        """The record as the library file holds it."""
        return FIELD_END.join([self.leader, *[field.tag + field.body() for field in self.fields]])


def unpack(format: str, packed: str) -> Record:
    leader, *parts = packed.split(FIELD_END)
    fields = tuple([field_from_body(part[:3], part[3:]) for part in parts])
    return Record(MarcFormat(format), leader, fields)


def place_for(tag: str, tags: list[str]) -> int:
    """Where a new field goes: after the last one whose tag is not above its own."""
    return next((i + 1 for i in reversed(range(len(tags))) if tags[i] <= tag), 0)


def overwrite(coded: str, position: int, text: str) -> str:
    return coded[:position].ljust(position) + text + coded[position + len(text) :]


def default_leader(format: MarcFormat) -> str:
    return (
        "00000nam0 2200000   450 " if format is MarcFormat.UNIMARC else "00000nam a2200000 i 4500"
    )


def detect_format(leader: str, tags: Container[str]) -> MarcFormat:
    """The title's tag tells the formats apart more surely than the leader does."""
    if "245" in tags:
        return MarcFormat.MARC21
    if "200" in tags:
        return MarcFormat.UNIMARC
    return MarcFormat.MARC21 if "008" in tags or leader[20:24] == "4500" else MarcFormat.UNIMARC
