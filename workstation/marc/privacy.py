"""The fields that are the library's own business: readers' terminals neither give nor search them.

A list that was imported can have left anything in a local field, even who has borrowed the book.
"""

from functools import cache

from workstation.marc.holdings import holding_tags
from workstation.marc.record import Format, Record

_STAFF_NOTES = {Format.UNIMARC: ("345", "830"), Format.MARC21: ("541", "583")}
_UNCONVERTED = "886"


@cache
def private_tags(format: Format) -> frozenset[str]:
    local = map(str, range(900, 1000))
    return frozenset((*local, *holding_tags(format), *_STAFF_NOTES[format], _UNCONVERTED))


def public_part(record: Record) -> Record:
    private = private_tags(record.format)
    return record.with_fields(
        field for field in record.fields if field.tag[0] != "9" and field.linked_tag not in private
    )
