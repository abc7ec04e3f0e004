"""Two records line by line, and the one that the chosen fields make."""

from collections.abc import Iterator
from typing import NamedTuple

from workstation.marc.dialects import DIALECTS
from workstation.marc.holdings import holding_tags
from workstation.marc.record import Field, MarcFormat, Record
from workstation.subjects.headings import kind_of
from workstation.text.folding import compact
from workstation.worksheets.definitions import definitions

_OWN = {MarcFormat.UNIMARC: ("100", "801"), MarcFormat.MARC21: ("040",)}
"""With the control fields, these describe the record and not the book."""

Fields = tuple[Field, ...]
_Units = dict[tuple[str, str], Fields]


class ComparisonLine(NamedTuple):
    """What each record has in one place. Where both have something, only one can be taken."""

    sides: tuple[Fields, Fields]
    taken: int | None
    """Which side goes into the merged record."""

    @property
    def is_same(self) -> bool:
        return _content(self.sides[0]) == _content(self.sides[1])


def _content(fields: Fields) -> str:
    return compact(" ".join(text for f in fields for code, text in f.subfields if code > "9"))


def _is_compared(field: Field, format: MarcFormat) -> bool:
    return not field.is_control and field.tag not in (*_OWN[format], *holding_tags(format))


def _units(record: Record) -> _Units:
    """A field stays with its 880. Fields that cannot be repeated share a key whatever they say."""
    format, units = record.format, _Units()
    single = {t: d.tag for d in definitions(format).values() if not d.repeatable for t in d.tags}
    single |= dict.fromkeys(DIALECTS[format].main_entries, DIALECTS[format].main_entries[0])
    partners: dict[str, tuple[str, str]] = {}
    for field in sorted(record.fields, key=lambda each: each.tag == "880"):
        if _is_compared(field, format):
            tag = "6" if kind_of(field, format) else field.linked_tag
            key = (single[tag], "") if tag in single else (tag, _content((field,)) or field.body())
            if format is MarcFormat.MARC21 and field.link:
                key = partners.setdefault(field.link, key)
            units[key] = (*units.get(key, ()), field)
    return units


def compared(kept: Record, other: Record) -> list[ComparisonLine]:
    """At first all of `kept` is taken, and of `other` whatever it adds."""
    mine, theirs = _units(kept), _units(other)
    return [
        ComparisonLine((mine.get(key, ()), theirs.get(key, ())), 0 if key in mine else 1)
        for key in sorted({**mine, **theirs}, key=lambda key: key[0])
    ]


def merged(kept: Record, lines: list[ComparisonLine]) -> Record:
    """New subjects come after the old, so that those keep their ranks."""
    dropped = {field for line in lines if line.taken != 0 for field in line.sides[0]}
    record = kept.with_fields(field for field in kept.fields if field not in dropped)
    for line in lines:
        for field in _relinked(line.sides[1], record) if line.taken == 1 else ():
            fields = list(record.fields)
            subjects = [
                i for i, f in enumerate(fields) if f.tag[0] == "6" and kind_of(f, kept.format)
            ]
            if subjects and field.tag[0] == "6" and kind_of(field, kept.format):
                fields.insert(subjects[-1] + 1, field)
                record = record.with_fields(fields)
            else:
                record = record.with_added(field)
    return record


def _relinked(fields: Fields, record: Record) -> Iterator[Field]:
    """The two records number their 880 pairs alike, so these get numbers that are free."""
    used = {field.link[4:] for field in record.fields}
    free = (f"{number:02}" for number in range(1, len(record.fields) + len(fields) + 2))
    numbers: dict[str, str] = {}
    for field in fields:
        if record.format is MarcFormat.MARC21 and field.link:
            if field.link not in numbers:
                numbers[field.link] = next(number for number in free if number not in used)
            link = field.first("6")
            field = field.with_value("6", link[:4] + numbers[field.link] + link[len(field.link) :])
        yield field
