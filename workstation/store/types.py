"""The types that services and the store exchange, whichever database holds the library."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

MAX_RECORD_ID = (1 << 26) - 1
"""The highest id of a record. The index packs it into 26 bits."""

FIELD_MARK = "¦"
"""With its tag, opens each field in the index, so that no phrase runs from one into the next."""
CODE_MARK = "§"
"""Opens each number that is looked up whole, which keeps it out of the dictionary of words."""

DETACHED_CODES = ("library_deleted", "library_replaced", "library_overwritten", "library_log_lost")
"""The finding codes of a library whose open files are no longer those on the disk."""


class AccessPointKind(StrEnum):
    """The lists in which the catalogue can be browsed."""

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
    """An access point, with the number of records that have it."""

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

    def heading_keys(self) -> set[str]:
        """Returns the filing keys of the record's headings."""
        return {key for _first_part, _words, _tag, _text, key, _rank, _count in self.headings}


IndexBatch = Sequence[tuple[int, IndexedRecord]]


class SortColumn(StrEnum):
    """What records can be sorted by. Each value is a column of the table `records`."""

    ADDED = "id"
    TITLE = "title_key"
    AUTHOR = "author_key"
    YEAR = "gregorian_year"
    SHELF = "shelf_key"


class SortOrder(NamedTuple):
    """A column to sort by, and the direction."""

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
    """A hit. `heading_id` is its best matching heading, or 0 if headings were not searched."""

    record_id: int
    heading_id: int = 0


class BackupReason(StrEnum):
    """Why a backup was taken. The value is part of its file name."""

    AUTOMATIC = "automatic"
    MANUAL = "manual"
    IMPORT = "import"
    BATCH = "batch"
    MIGRATION = "migration"
    REPAIR = "repair"
    REPLACED = "replaced"
    DAMAGED = "damaged"
    RESCUED = "rescued"


class Backup(NamedTuple):
    """One file in a folder of backups."""

    at: datetime
    number: int
    """Tells apart those of one second."""
    reason: BackupReason
    path: Path
