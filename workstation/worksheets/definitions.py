"""Reads the worksheets in resources/worksheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from workstation.assets import read_toml
from workstation.marc.record import Field, Format, Record, default_leader

KINDS = ("book", "thesis", "article", "serial")
_BIBLIOGRAPHIC_LEVEL = dict(zip(KINDS, "mmas", strict=True))
_BRIEF_LEVEL = {Format.UNIMARC: "3", Format.MARC21: "7"}
_BRIEF_LEVELS = {Format.UNIMARC: "123", Format.MARC21: "357KM"}


@dataclass(frozen=True)
class Part:
    """One box of a worksheet: a subfield."""

    code: str
    label: str
    width: int = 2
    """Its share of the line."""
    line: int = 0
    full: bool = False
    """Left off the brief worksheet, unless it holds something."""
    type: str = "text"
    """text, long (several lines) or code (always read from left to right)."""
    separator: str = ""
    """Parts the occurrences of a repeated subfield that are typed into one box."""
    check: str = ""
    complete: str = ""
    choices: str = ""


@dataclass(frozen=True)
class Definition:
    name: str
    tag: str
    label: str
    parts: tuple[Part, ...]
    indicators: str = "  "
    repeatable: bool = False
    alternatives: Sequence[str] = ()
    """Other tags that have the same subfields and are edited in the same form."""
    order: str = ""
    """The standard order of the subfields, where the boxes stand in another."""

    @property
    def subfield_order(self) -> str:
        return self.order or "".join(part.code for part in self.parts)

    @property
    def tags(self) -> tuple[str, ...]:
        return (self.tag, *self.alternatives)

    def blank(self) -> Field:
        return Field(self.tag, self.indicators)


@dataclass(frozen=True)
class Sheet:
    kind: str
    full: bool
    format: Format
    names: tuple[str, ...]
    required: frozenset[tuple[str, str]]
    """The name of each required field, with the code of its required subfield."""


@cache
def definitions(format: Format) -> Mapping[str, Definition]:
    """Every field that has a form, in the order of the worksheet."""
    fields = read_toml(f"worksheets/{format}.toml")
    return {name: _definition(name, values) for name, values in fields.items()}


def _definition(name: str, values: dict[str, Any]) -> Definition:
    parts = tuple(Part(**part) for part in values["parts"])
    return Definition(**{"name": name, "label": name, **values, "parts": parts})


@cache
def sheet(kind: str, format: Format, *, full: bool) -> Sheet:
    values = read_toml("worksheets/sheets.toml")[kind]
    known = definitions(format)
    names = values["brief"] + values["full"] * full
    wanted = values["required"] + values["required_in_full"] * full
    required = frozenset(
        (name, part.code)
        for name, definition in known.items()
        for part in definition.parts
        if f"{name}.{part.label}" in wanted
    )
    return Sheet(kind, full, format, tuple(name for name in known if name in names), required)


def is_full(record: Record) -> bool:
    return record.leader[17] not in _BRIEF_LEVELS[record.format]


def with_level(record: Record, *, full: bool) -> Record:
    """The level of cataloguing is kept in leader/17."""
    if is_full(record) == full:
        return record
    return record.with_leader(17, " " if full else _BRIEF_LEVEL[record.format])


def with_kind(record: Record, kind: str) -> Record:
    return record.with_leader(7, _BIBLIOGRAPHIC_LEVEL[kind])


def blank_record(kind: str = "book", *, full: bool = False) -> Record:
    record = Record(Format.UNIMARC, default_leader(Format.UNIMARC), ())
    return with_level(with_kind(record, kind), full=full)
