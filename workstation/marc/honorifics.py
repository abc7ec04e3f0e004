"""Western titles of honour, which Persian practice leaves out of a heading."""

from workstation.marc.record import Field, MarcFormat, Record
from workstation.text.direction import has_arabic
from workstation.text.folding import compact

_NAMES = {
    MarcFormat.UNIMARC: ("600", "700", "701", "702"),
    MarcFormat.MARC21: ("100", "600", "700"),
}
_TITLES = "سر لیدی لرد دیم بارون بارونس کنت کنتس sir lady lord dame"
_HONORIFICS = frozenset(map(compact, _TITLES.split()))


def without_honorifics(record: Record) -> Record:
    def plain(field: Field) -> Field:
        if field.linked_tag not in _NAMES[record.format] or not has_arabic(field.first("a")):
            return field
        return field.with_subfields(
            (code, text)
            for code, text in field.subfields
            if code != "c" or compact(text) not in _HONORIFICS
        )

    return record.with_fields(map(plain, record.fields))
