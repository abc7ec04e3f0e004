"""Decides which fields and subfields are public, in both MARC formats.

Whatever shows, prints, serves, indexes or converts a record asks here.
"""

from collections.abc import Iterator
from functools import cache

from workstation.marc.holdings import Copy, copies_of, field_for, holding_tags
from workstation.marc.record import Field, MarcFormat, Record, Subfield

Subfields = tuple[Subfield, ...]

_ORIGINAL_SCRIPT = "880"
_UNCONVERTED = "886"
"""Wraps a field of the other format, which can be a private one."""

_STAFF_FIELDS = {
    # The action note, the acquisition note and the cataloguer's note.
    MarcFormat.UNIMARC: ("318", "345", "830"),
    # The source of acquisition, the action note, and the price and source of single items.
    MarcFormat.MARC21: ("541", "583", "876", "877", "878"),
}
_PRIVATE_BY_INDICATOR = {
    MarcFormat.UNIMARC: (),
    # Ownership, copyright and the local note. A first indicator of 0 means private.
    MarcFormat.MARC21: ("361", "542", "561", "590"),
}
_WITH_NONPUBLIC_NOTE = {
    MarcFormat.UNIMARC: ("856",),
    # In most other fields $x is an ISSN or a subdivision.
    MarcFormat.MARC21: (
        *("361", "363", "526", "856", "857"),
        *("863", "864", "865", "866", "867", "868", "885"),
    ),
}


@cache
def private_tags(format: MarcFormat) -> frozenset[str]:
    """Returns the tags that are private whatever the field holds.

    A list that was imported can have left anything in a local field, even who has the book.
    """
    local = map(str, range(900, 1000))
    return frozenset((*local, *holding_tags(format), *_STAFF_FIELDS[format], _UNCONVERTED))


@cache
def partly_private_tags(format: MarcFormat) -> frozenset[str]:
    """Returns the tags whose indicator or subfields decide what is public."""
    return frozenset((*_PRIVATE_BY_INDICATOR[format], *_WITH_NONPUBLIC_NOTE[format]))


def is_private(field: Field, record: Record) -> bool:
    """Returns whether all of a field is private. A field and its 880 are so if either is marked."""
    tag = field.linked_tag
    if tag.startswith("9") or tag in private_tags(record.format):
        return True
    if tag not in _PRIVATE_BY_INDICATOR[record.format]:
        return False
    pair = [field]
    if field.link:
        pair = [
            member for member in record.tagged(tag, _ORIGINAL_SCRIPT) if member.link == field.link
        ]
    return any(member.indicators.startswith("0") for member in pair)


def _is_nonpublic_note(subfield: Subfield) -> bool:
    """Returns whether a subfield is the note for staff, $x.

    A conversion that had no place for $x has left it in $9, after its code.
    """
    code, text = subfield
    return code == "x" or (code == "9" and text.startswith("[x]"))


def split_by_privacy(field: Field, record: Record) -> tuple[Subfields, Subfields]:
    """Splits the subfields of one of a record's fields into the public and the private ones."""
    if is_private(field, record):
        return (), field.subfields
    if field.linked_tag not in _WITH_NONPUBLIC_NOTE[record.format]:
        return field.subfields, ()
    return (
        tuple(subfield for subfield in field.subfields if not _is_nonpublic_note(subfield)),
        tuple(subfield for subfield in field.subfields if _is_nonpublic_note(subfield)),
    )


def _public_fields(record: Record) -> Iterator[Field]:
    for field in record.fields:
        if is_private(field, record):
            continue
        if field.linked_tag not in _WITH_NONPUBLIC_NOTE[record.format]:
            yield field
            continue
        public, _ = split_by_privacy(field, record)
        if public:
            yield field.with_subfields(public)


def public_part(record: Record) -> Record:
    """Returns the description of the book as anybody may see it, without the copies."""
    return record.with_fields(_public_fields(record))


def public_part_with_copies(record: Record) -> Record:
    """Returns the public part, and of each copy what a reader needs to find it.

    Prices and sources are left out.
    """
    public = public_part(record)
    copies = [
        Copy(
            barcode=copy.barcode,
            accession=copy.accession,
            volume=copy.volume,
            branch=copy.branch,
            location=copy.location,
            call_number=copy.call_number,
            loan_type=copy.loan_type,
        )
        for copy in copies_of(record)
    ]
    holdings = [field_for(copy, record.format) for copy in copies]
    return public.with_fields([*public.fields, *holdings])
