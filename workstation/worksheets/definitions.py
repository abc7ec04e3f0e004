"""The worksheets of resources/worksheets, with what the library has added to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any

from workstation.base.resources import read_toml
from workstation.errors import MessageKey
from workstation.marc.record import Field, MarcFormat, Record, default_leader
from workstation.worksheets.local import NOTHING_LOCAL, LocalDefinitions, LocalField, LocalSubfield

KINDS = ("book", "thesis", "article", "serial")
_BIBLIOGRAPHIC_LEVEL = dict(zip(KINDS, "mmas", strict=True))
_BOXES_A_LINE = 3
_BRIEF_LEVEL = {MarcFormat.UNIMARC: "3", MarcFormat.MARC21: "7"}
_BRIEF_LEVELS = {MarcFormat.UNIMARC: "123", MarcFormat.MARC21: "357KM"}


@dataclass(frozen=True)
class SubfieldDefinition:
    """One box of a worksheet: a subfield."""

    code: str
    label: str
    width: int = 2
    """Its share of the line."""
    line: int = 0
    full: bool = False
    """Left off the brief worksheet, unless it holds something."""
    type: str = "text"
    """text, long (several lines), code (always read from left to right), number or letters."""
    separator: str = ""
    """Parts the occurrences of a repeated subfield that are typed into one box."""
    check: str = ""
    complete: str = ""
    choices: str = ""
    is_local: bool = False
    length: int = 0
    default: str = ""
    phrases: tuple[str, ...] = ()
    """The only values of a local part; in a standard one they are just offered."""

    @property
    def caption(self) -> MessageKey | str:
        return self.label if self.is_local else MessageKey(f"part.{self.label}")


@dataclass(frozen=True)
class FieldDefinition:
    name: str
    tag: str
    label: str
    parts: tuple[SubfieldDefinition, ...]
    indicators: str = "  "
    repeatable: bool = False
    alternatives: Sequence[str] = ()
    """Other tags that have the same subfields and are edited in the same form."""
    order: str = ""
    """The standard order of the subfields, where the boxes stand in another."""

    @property
    def caption(self) -> MessageKey | str:
        return self.label if self.parts[0].is_local else MessageKey(f"field.{self.name}")

    @property
    def subfield_order(self) -> str:
        return self.order or "".join(part.code for part in self.parts)

    @property
    def tags(self) -> tuple[str, ...]:
        return (self.tag, *self.alternatives)

    def blank(self) -> Field:
        return Field(self.tag, self.indicators)

    def with_defaults(self) -> Field:
        return self.blank().with_subfields((p.code, p.default) for p in self.parts if p.default)


@dataclass(frozen=True)
class SheetDefinition:
    kind: str
    full: bool
    format: MarcFormat
    names: tuple[str, ...]
    required: frozenset[tuple[str, str]]
    """The name of each required field, with the code of its required subfield."""
    definitions: Mapping[str, FieldDefinition] = field(compare=False)


@lru_cache(maxsize=8)
def definitions(
    format: MarcFormat, local: LocalDefinitions = NOTHING_LOCAL
) -> Mapping[str, FieldDefinition]:
    """Every field that has a form, in the order of the worksheet."""
    known = {}
    for each in _standard(format):
        parts = (replace(p, phrases=local.offered_in(f"{each.name}.{p.label}")) for p in each.parts)
        known[each.name] = replace(each, parts=tuple(parts))
    for own in local.fields:
        if own.is_for(format):
            boxes = tuple(own_part(part, own, local) for part in own.parts)
            known[own.name] = FieldDefinition(
                own.name, own.tag, own.label, boxes, "  ", own.repeatable
            )
    return known


@cache
def _standard(format: MarcFormat) -> list[FieldDefinition]:
    fields = read_toml(f"worksheets/{format}.toml")
    return [_definition(name, values) for name, values in fields.items()]


def _definition(name: str, values: dict[str, Any]) -> FieldDefinition:
    parts = tuple(SubfieldDefinition(**part) for part in values["parts"])
    return FieldDefinition(**{"name": name, "label": name, **values, "parts": parts})


def own_part(part: LocalSubfield, owner: LocalField, local: LocalDefinitions) -> SubfieldDefinition:
    return SubfieldDefinition(
        part.code,
        part.label or owner.label,
        line=owner.parts.index(part) // _BOXES_A_LINE,
        type=part.type,
        is_local=True,
        length=part.length,
        default=part.default,
        phrases=local.phrases_in(part.phrases),
    )


@lru_cache(maxsize=32)
def sheet(
    key: str, format: MarcFormat, local: LocalDefinitions = NOTHING_LOCAL, *, full: bool
) -> SheetDefinition:
    """`key` is a kind, or that of one of the library's worksheets."""
    values = read_toml("worksheets/sheets.toml")[key.partition(":")[0]]
    known = definitions(format, local)
    brief = next((own.names for own in local.sheets if own.key == key), values["brief"])
    names = ["title", *brief, *values["full"] * full]
    wanted = values["required"] + values["required_in_full"] * full
    required = {
        (name, part.code)
        for name, definition in known.items()
        for part in definition.parts
        if f"{name}.{part.label}" in wanted
    }
    required |= {(own.name, own.parts[0].code) for own in local.fields if own.required}
    shown = tuple(name for name in known if name in names)
    return SheetDefinition(
        key, full, format, shown, frozenset(r for r in required if r[0] in shown), known
    )


def is_full(record: Record) -> bool:
    return record.leader[17] not in _BRIEF_LEVELS[record.format]


def with_level(record: Record, *, full: bool) -> Record:
    """The level of cataloguing is kept in leader/17."""
    if is_full(record) == full:
        return record
    return record.with_leader(17, " " if full else _BRIEF_LEVEL[record.format])


def with_kind(record: Record, kind: str) -> Record:
    return record.with_leader(7, _BIBLIOGRAPHIC_LEVEL[kind.partition(":")[0]])


def blank_record(kind: str = "book", *, full: bool = False) -> Record:
    record = Record(MarcFormat.UNIMARC, default_leader(MarcFormat.UNIMARC), ())
    return with_level(with_kind(record, kind), full=full)
