"""Chooses the subject headings and names of a record that get a tracing and a card."""

from workstation.marc.description import Description
from workstation.marc.record import Field, Record
from workstation.subjects.headings import headings_in
from workstation.subjects.twins import find_twins
from workstation.subjects.weights import WeightedHeading, weigh_headings


def traced_subjects(record: Record, *, with_twins: bool) -> list[WeightedHeading]:
    """Returns the headings to trace, with the weights that they have on the whole record.

    An 880 stands in the place of its romanised field, which follows it if twins are wanted.
    """
    weighted = weigh_headings(record)
    twins = {} if with_twins else find_twins(record.fields, record.format)
    has_originals = any(entry.partner is not None for entry in weighted)
    if not twins and not has_originals:
        return weighted
    field_positions = [
        position
        for position, field in enumerate(record.fields)
        for _ in headings_in(field, record.format)
    ]
    originals = {entry.partner: entry for entry in weighted if entry.partner is not None}
    traced = []
    for index, entry in enumerate(weighted):
        if entry.partner is not None or field_positions[index] in twins:
            continue
        if index in originals:
            traced.append(originals[index])
        if with_twins or index not in originals:
            traced.append(entry)
    return traced


def traced_names(book: Description, *, with_twins: bool) -> list[Field]:
    """Returns the fields of the names to trace, in the original script where there is an 880."""
    record = book.record
    dialect = book.dialect
    twins = find_twins(record.fields, record.format)
    # `Description` has put each 880 in its partner's place, so those twins are gone already.
    inferred = [position for position in twins if record.fields[position].tag != "880"]
    if inferred:
        kept = (field for position, field in enumerate(record.fields) if position not in inferred)
        book = Description(record.with_fields(kept))
    names = book.fields_in_record_order(dialect.added_entries)
    if with_twins:
        for twin, partner in twins.items():
            field = record.fields[twin if twin in inferred else partner]
            if field.tag in (*dialect.main_entries, *dialect.added_entries):
                names.append(field)
    return names
