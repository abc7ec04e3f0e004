"""The search index and the access points. Both are derived, and can be rebuilt from the records.

Ranking is done when a record is written. Each heading is one FTS5 row whose rowid packs, from the
top bit down, its rank, its count, the book's shortness, the record's id and the heading's place on
the record. FTS5 returns matches in rowid order, which is therefore the weighted order.
"""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from workstation.store.connection import Connection

_PLACE_BITS, _RECORD_BITS, _PAGES_BITS, _WEIGHT_BITS = 10, 26, 13, 7
_MOST_PAGES = (1 << _PAGES_BITS) - 1
_MOST_WEIGHT = (1 << _WEIGHT_BITS) - 1
MOST_RECORDS = (1 << _RECORD_BITS) - 1
RECORD_OF_HEADING = f"((heading_words.rowid >> {_PLACE_BITS}) & {MOST_RECORDS})"

FIELD_MARK = "¦"
"""With its tag, opens each field in the index, so that no phrase runs from one into the next."""
CODE_MARK = "§"
"""Opens each number that is looked up whole, which keeps it out of the dictionary of words."""


class Access(StrEnum):
    HEADING = "heading"
    NAME = "name"
    PUBLISHER = "publisher"
    SERIES = "series"


class AccessPoint(NamedTuple):
    kind: str
    key: str
    text: str
    source: str
    """The format, tag and body of a field that spells it, for completion to copy."""


class Words(NamedTuple):
    """The folded text of a record, a column for each index."""

    title: str
    author: str
    subject: str
    other: str
    code: str


class HeadingWords(NamedTuple):
    first_part: str
    words: str
    whole: str
    """The heading as one word, and the mark of its tag."""
    text: str
    rank: int
    among: int


class Indexed(NamedTuple):
    """All that one record puts into the index."""

    pages: int
    words: Words
    headings: list[HeadingWords]
    access_points: list[AccessPoint]


Batch = Sequence[tuple[int, Indexed]]


def _heading_rows(batch: Batch) -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = []
    for id, indexed in batch:
        book = ((_MOST_PAGES - min(indexed.pages, _MOST_PAGES)) << _RECORD_BITS) | id
        for place, heading in enumerate(indexed.headings):
            weight = (min(heading.rank, _MOST_WEIGHT) << _WEIGHT_BITS) | min(
                heading.among, _MOST_WEIGHT
            )
            rowid = (((weight << (_PAGES_BITS + _RECORD_BITS)) | book) << _PLACE_BITS) | place
            rows.append((rowid, *heading))
    # FTS5 writes out a segment whenever a rowid is lower than the one before it.
    return sorted(rows)


def _uses(batch: Batch) -> Counter[AccessPoint]:
    return Counter([point for _, indexed in batch for point in indexed.access_points])


class Index:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def add(self, batch: Batch) -> None:
        self._connection.run_many(
            "INSERT INTO record_words (rowid, title, author, subject, other, code) "
            "VALUES (?, ?, ?, ?, ?, ?)",
            [(id, *indexed.words) for id, indexed in batch],
        )
        self._connection.run_many(
            "INSERT INTO heading_words (rowid, first_part, words, whole, text, place, among) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            _heading_rows(batch),
        )
        self._connection.run_many(
            "INSERT INTO access_points VALUES (?, ?, ?, ?, ?) "
            "ON CONFLICT DO UPDATE SET records = records + excluded.records",
            [(*point, count) for point, count in _uses(batch).items()],
        )

    def remove(self, batch: Batch) -> None:
        run_many = self._connection.run_many
        run_many("DELETE FROM record_words WHERE rowid = ?", [[id] for id, _ in batch])
        run_many("DELETE FROM heading_words WHERE rowid = ?", [r[:1] for r in _heading_rows(batch)])
        uses = [(point.kind, point.key, count) for point, count in _uses(batch).items()]
        where = "WHERE kind = ?1 AND key = ?2"
        run_many(f"UPDATE access_points SET records = records - ?3 {where}", uses)
        run_many(f"DELETE FROM access_points {where} AND records <= 0", [u[:2] for u in uses])

    def clear(self) -> None:
        for table in ("record_words", "heading_words", "access_points"):
            self._connection.run(f"DELETE FROM {table}")

    def access_points(
        self, kind: Access, start: str, *, limit: int, backwards: bool = False
    ) -> list[tuple[AccessPoint, int]]:
        """Those from the key `start` on, or before it, each with its number of records."""
        rest = "< ? ORDER BY key DESC" if backwards else ">= ? ORDER BY key"
        rows = self._connection.rows(
            f"SELECT * FROM access_points WHERE kind = ? AND key {rest} LIMIT ?",
            (kind, start, limit),
        )
        return [(AccessPoint(*row[:4]), row[4]) for row in rows]
