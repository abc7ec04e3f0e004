"""Removes Western titles of honour, which Persian practice leaves out of a heading."""

from workstation.marc.record import Field, MarcFormat, Record
from workstation.text.direction import has_arabic
from workstation.text.folding import compact

_PERSONAL_NAME_TAGS = {
    MarcFormat.UNIMARC: ("600", "700", "701", "702"),
    MarcFormat.MARC21: ("100", "600", "700"),
}
_PERSIAN_TITLES = ("سر", "لیدی", "لرد", "دیم", "بارون", "بارونس", "کنت", "کنتس")
_ENGLISH_TITLES = ("sir", "lady", "lord", "dame")
_HONORIFICS = frozenset(map(compact, _PERSIAN_TITLES + _ENGLISH_TITLES))


def without_honorifics(record: Record) -> Record:
    """Returns the record without such titles in the $c of its names in Persian script."""

    def without_titles(field: Field) -> Field:
        if field.linked_tag not in _PERSONAL_NAME_TAGS[record.format] or not has_arabic(
            field.first("a")
        ):
            return field
        return field.with_subfields(
            (code, text)
            for code, text in field.subfields
            if code != "c" or compact(text) not in _HONORIFICS
        )

    return record.with_fields(map(without_titles, record.fields))
