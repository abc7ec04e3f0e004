"""Works out everything that follows from a record: summary, keys, index rows and fingerprint."""

import unicodedata
from functools import cache, lru_cache, partial
from typing import NamedTuple

from workstation.catalogue.index_words import words_of
from workstation.catalogue.settings import Settings
from workstation.marc.description import Description
from workstation.marc.holdings import Copy, copies_of
from workstation.marc.punctuation import bare
from workstation.marc.record import LEADER_LENGTH, Record
from workstation.store.records import RecordSummary
from workstation.store.types import AccessPoint, AccessPointKind, IndexedRecord
from workstation.subjects.headings import SEPARATOR
from workstation.subjects.weights import weigh
from workstation.text.callnumbers import shelf_key
from workstation.text.digits import numeral
from workstation.text.direction import has_arabic
from workstation.text.filing import ELEMENT_END, FilingOrder, filing_key, plain
from workstation.text.folding import fold
from workstation.text.memo import Memo

INDEX_VERSION = 3
"""Raised whenever a record would be indexed differently. A library then rebuilds its index."""

_NAME, _PUBLISHER, _SERIES = (
    AccessPointKind.NAME.value,
    AccessPointKind.PUBLISHER.value,
    AccessPointKind.SERIES.value,
)


class DerivedRecord(NamedTuple):
    format: str
    packed: str
    fingerprint: bytes
    summary: RecordSummary
    indexed: IndexedRecord
    copies: list[Copy]


def _element(order: FilingOrder, text: str) -> tuple[str, str]:
    return fold(text), filing_key(text, order)


_ELEMENTS = {order: Memo(partial(_element, order), 30_000).__getitem__ for order in FilingOrder}


def derive(record: Record, settings: Settings, packed: str = "") -> DerivedRecord:
    described, order = Description(record), settings.filing_order
    copies = copies_of(record)
    points = _other_access_points(described, order)
    # The first name of a record that has an author is its main entry, already worked out.
    is_named = described.first(*described.dialect.main_entries).tag and points[0][2]
    author = points[0][1:3] if is_named else _keyed(described.main_entry, order)
    summary = _summary(described, author, call_number(described, copies, settings), order)
    headings = [
        _heading_words(elements, first_part, field.linked_tag, order) + weight
        for (elements, first_part, _, field), weight, _ in weigh(record)
    ]
    once = list({point[:2]: point for point in points if point[1]}.values())
    indexed = IndexedRecord(summary.pages, words_of(described, copies), headings, once)
    packed = packed or record.pack()
    return DerivedRecord(str(record.format), packed, _fingerprint(packed), summary, indexed, copies)


def _heading_words(
    elements: tuple[str, ...], first_part: str, tag: str, order: FilingOrder
) -> tuple[str, str, str, str, str]:
    folded, keys = zip(*map(_ELEMENTS[order], elements), strict=True)
    first_words = folded[0] if first_part == elements[0] else fold(first_part)
    text = plain(SEPARATOR.join(elements))
    return first_words, " ".join(folded), tag, text, ELEMENT_END.join(keys)


def call_number(described: Description, copies: list[Copy], settings: Settings) -> str:
    """Where the book stands: its first copy's own number, or else its class and book number."""
    if copies and copies[0].call_number:
        return plain(copies[0].call_number)
    tags = (described.dialect.dewey, described.dialect.lc)
    first, second = tags if settings.scheme == "dewey" else reversed(tags)
    return plain(described.class_number(first) or described.class_number(second))


def _keyed(text: str, order: FilingOrder) -> tuple[str, str]:
    return filing_key(text, order), plain(text)


def _summary(
    described: Description, author: tuple[str, str], call: str, order: FilingOrder
) -> RecordSummary:
    (title_key, title), year = _keyed(described.title, order), described.year
    return RecordSummary(
        described.first("001").data.strip(),
        described.kind,
        described.language,
        year.gregorian if year else 0,
        described.pages,
        _year_shown(year.number, has_arabic(title)) if year else "",
        title,
        author[1],
        call,
        title_key,
        author[0],
        shelf_key(call),
    )


@cache
def _year_shown(number: int, persian: bool) -> str:
    return numeral(number, persian=persian)


def _other_access_points(described: Description, order: FilingOrder) -> list[AccessPoint]:
    dialect = described.dialect
    points = []
    for field in described.fields(dialect.main_entries + dialect.added_entries):
        points.append((_NAME, *_keyed(described.heading(field), order), field.tag))
    for text in described.imprint_field.values(dialect.publisher_code):
        points.append(_unsourced(_PUBLISHER, text, order))
    for field in described.fields(dialect.series):
        points.append(_unsourced(_SERIES, field.first("a"), order))
    return points


@lru_cache(maxsize=4096)
def _unsourced(kind: str, text: str, order: FilingOrder) -> AccessPoint:
    return kind, *_keyed(bare(text), order), ""


def _fingerprint(packed: str) -> bytes:
    """Names the content. Lengths and the encoding, which differ from file to file, are left out."""
    from hashlib import blake2b

    content = packed[5:8] + unicodedata.normalize("NFC", packed[LEADER_LENGTH:])
    return blake2b(content.encode(), digest_size=12).digest()
