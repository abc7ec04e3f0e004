"""What the services and the search index say to each other, whichever database holds the index."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

MOST_RECORDS = (1 << 26) - 1
"""The highest id of a record. The index packs it into 26 bits."""

FIELD_MARK = "¦"
"""With its tag, opens each field in the index, so that no phrase runs from one into the next."""
CODE_MARK = "§"
"""Opens each number that is looked up whole, which keeps it out of the dictionary of words."""


class AccessPointKind(StrEnum):
    HEADING = "heading"
    NAME = "name"
    PUBLISHER = "publisher"
    SERIES = "series"


# These are plain tuples because an import passes millions of them from one process to another.

IndexWords = tuple[str, str, str, str, str, str]
"""The folded text of a record: title, author, subject, other and private words, whole numbers."""

HeadingWords = tuple[str, str, str, str, str, int, int]
"""A heading's folded first part and words, its tag, text and filing key, its rank and count."""

AccessPoint = tuple[str, str, str, str]
"""Its kind, its filing key, its text, and the tag that it was first met under."""


class IndexTerm(NamedTuple):
    key: str
    text: str
    tag: str
    records: int


class IndexedRecord(NamedTuple):
    """All that one record puts into the index."""

    pages: int
    words: IndexWords
    headings: list[HeadingWords]
    access_points: list[AccessPoint]
    """Those other than its headings."""


IndexBatch = Sequence[tuple[int, IndexedRecord]]


class SortColumn(StrEnum):
    ADDED = "id"
    TITLE = "title_key"
    AUTHOR = "author_key"
    YEAR = "gregorian_year"
    SHELF = "shelf_key"


class SortOrder(NamedTuple):
    column: SortColumn
    descending: bool = False


@dataclass(frozen=True)
class SearchLimits:
    """What a search is narrowed to. Years are Gregorian."""

    first_year: int = 0
    last_year: int = 0
    language: str = ""
    kind: str = ""
    available: bool = False


class FoundRecord(NamedTuple):
    record_id: int
    heading_id: int = 0
