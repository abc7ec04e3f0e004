"""Ties the translations and Latin forms in a labelled display to what they repeat."""

from itertools import count

from workstation.marc.record import Field, MarcFormat, Record
from workstation.subjects.field_edits import PERSIAN_SUBJECT_HEADINGS
from workstation.subjects.headings import SUBDIVISIONS
from workstation.subjects.twins import find_twins

_SUBDIVISION_CODES = SUBDIVISIONS[MarcFormat.UNIMARC]
_LAST_LINK_NUMBER = 99


def with_twins_tied(record: Record) -> Record:
    """Returns the record with its twins recorded as such.

    Every heading gets the National Library's code, by which a translation is later told from a
    heading that was added. A name and its Latin form are linked by $6.
    """
    fields = [
        field.with_value("2", PERSIAN_SUBJECT_HEADINGS) if field.tag.startswith("60") else field
        for field in record.fields
    ]
    link_numbers = count(1)
    for twin, partner in find_twins(fields, record.format).items():
        if fields[twin].tag.startswith("60"):
            fields[twin] = _with_subdivision_codes(fields[twin], fields[partner])
        elif fields[twin].tag == fields[partner].tag:
            number = next(link_numbers)
            if number <= _LAST_LINK_NUMBER:
                for position in (twin, partner):
                    subfields = [("6", f"a{number:02}"), *fields[position].subfields]
                    fields[position] = fields[position].with_subfields(subfields)
    return record.with_fields(fields)


def _with_subdivision_codes(twin: Field, partner: Field) -> Field:
    """Gives a translation its partner's types of subdivision, unless it has reordered them."""
    codes = [code for code, _ in partner.subfields if code in _SUBDIVISION_CODES]
    own_codes = [code for code, _ in twin.subfields if code in _SUBDIVISION_CODES]
    if len(codes) != len(own_codes) or _place_position(own_codes) not in (
        None,
        _place_position(codes),
    ):
        return twin
    new_codes = iter(codes)
    return twin.with_subfields(
        (next(new_codes) if code in _SUBDIVISION_CODES else code, value)
        for code, value in twin.subfields
    )


def _place_position(codes: list[str]) -> int | None:
    return codes.index("y") if "y" in codes else None
