"""Refuses records that are too large. The limits are far above real use."""

from workstation.errors import InputError
from workstation.marc.record import Record
from workstation.subjects.headings import headings_in

MOST_CHARACTERS = 1_000_000
MOST_FIELDS = 10_000
MOST_HEADINGS = 1_000


def check_size(record: Record) -> None:
    """Refuses a record that has too many fields or subject headings."""
    if len(record.fields) > MOST_FIELDS:
        raise InputError("too_many_fields", limit=MOST_FIELDS)
    if sum([len(field.subfields) for field in record.fields]) > MOST_HEADINGS:
        headings = sum(len(headings_in(field, record.format)) for field in record.fields)
        if headings > MOST_HEADINGS:
            raise InputError("too_many_headings", limit=MOST_HEADINGS)


def check_length(characters: int) -> None:
    """Refuses a record whose packed form has too many characters."""
    if characters > MOST_CHARACTERS:
        raise InputError("record_too_long", limit=MOST_CHARACTERS)
