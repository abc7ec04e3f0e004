"""Works out everything that follows from a record: summary, keys, index rows and fingerprint."""

import hashlib
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from workstation.catalogue.settings import Settings
from workstation.catalogue.words import words_of
from workstation.marc.description import Description
from workstation.marc.holdings import Copy, copies_of
from workstation.marc.punctuation import bare
from workstation.marc.record import LEADER_LENGTH, Field, Format, Record
from workstation.store.index import FIELD_MARK, Access, AccessPoint, HeadingWords, Indexed
from workstation.store.records import Summary
from workstation.subjects.headings import Heading
from workstation.subjects.weights import weigh
from workstation.text.callnumbers import shelf_key
from workstation.text.digits import numeral
from workstation.text.direction import has_arabic, strip_controls
from workstation.text.filing import FilingOrder, filing_key, heading_key, without_sorting_marks
from workstation.text.folding import fold

INDEX_VERSION = 1
"""Raised whenever a record would be indexed differently. A library then rebuilds its index."""


class Derived(NamedTuple):
    format: str
    packed: str
    fingerprint: bytes
    summary: Summary
    indexed: Indexed
    copies: list[Copy]


def derive(record: Record, settings: Settings) -> Derived:
    described = Description(record)
    copies = copies_of(record)
    summary = _summary(described, call_number(described, copies, settings), settings.filing_order)
    headings: list[HeadingWords] = []
    points: dict[tuple[str, str], AccessPoint] = {}
    for heading, weight, _ in weigh(record):
        words, point = _index_heading(heading, record.format, settings.filing_order)
        headings.append(HeadingWords(*words, *weight))
        points[point[:2]] = point
    for point in _other_access_points(described, settings.filing_order):
        points[point[:2]] = point
    access_points = [point for point in points.values() if point.key]
    indexed = Indexed(summary.pages, words_of(described, copies), headings, access_points)
    packed = record.pack()
    return Derived(record.format.value, packed, _fingerprint(packed), summary, indexed, copies)


def call_number(described: Description, copies: list[Copy], settings: Settings) -> str:
    """Where the book stands: its first copy's own number, or else its class and book number."""
    if copies and copies[0].call_number:
        return strip_controls(copies[0].call_number)
    tags = (described.dialect.dewey, described.dialect.lc)
    first, second = tags if settings.scheme == "dewey" else reversed(tags)
    return strip_controls(described.class_number(first) or described.class_number(second))


def plain(text: str) -> str:
    """Text as lists and scripts get it."""
    return strip_controls(without_sorting_marks(text))


def _summary(described: Description, call: str, order: FilingOrder) -> Summary:
    title, author, year = described.title, described.main_entry, described.year
    return Summary(
        control_number=described.first("001").data.strip(),
        kind=described.kind,
        language=described.language,
        gregorian_year=year.gregorian if year else 0,
        pages=described.pages,
        year=numeral(year.number, persian=has_arabic(title)) if year else "",
        title=plain(title),
        author=plain(author),
        call_number=call,
        title_key=filing_key(title, order),
        author_key=_cached_key(author, order),
        shelf_key=shelf_key(call),
    )


_cached_key = lru_cache(maxsize=1 << 14)(filing_key)


@lru_cache(maxsize=1 << 14)
def _index_heading(
    heading: Heading, format: Format, order: FilingOrder
) -> tuple[tuple[str, str, str, str], AccessPoint]:
    text = heading.text
    words = " ".join(map(fold, heading.elements))
    whole = f"{words.replace(' ', '')} {FIELD_MARK}{heading.field.linked_tag}"
    key = heading_key(heading.elements, order)
    point = AccessPoint(Access.HEADING.value, key, text, _source(heading.field, format))
    return (fold(heading.first_part), words, whole, text), point


def _other_access_points(described: Description, order: FilingOrder) -> Iterable[AccessPoint]:
    dialect, format = described.dialect, described.record.format
    for field in described.fields(dialect.main_entries + dialect.added_entries):
        name = described.heading(field)
        yield AccessPoint("name", _cached_key(name, order), plain(name), _source(field, format))
    for kind, texts in (
        (Access.PUBLISHER, described.imprint_field.values(dialect.publisher_code)),
        (Access.SERIES, [field.first("a") for field in described.fields(dialect.series)]),
    ):
        for text in map(bare, texts):
            yield AccessPoint(kind.value, _cached_key(text, order), plain(text), "")


def _source(field: Field, format: Format) -> str:
    return f"{format.value} {field.linked_tag}{field.body()}"


def _fingerprint(packed: str) -> bytes:
    """Names the content. Lengths and the encoding, which differ from file to file, are left out."""
    content = packed[5:8] + unicodedata.normalize("NFC", packed[LEADER_LENGTH:])
    return hashlib.blake2b(content.encode(), digest_size=12).digest()
