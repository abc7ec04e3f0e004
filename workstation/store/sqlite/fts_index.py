"""The search index and the access points. Both are derived, and can be rebuilt from the records.

Ranking is done when a record is written. Each heading is one FTS5 row whose rowid packs, from the
top bit down, its rank, its count, the book's shortness, the record's id and the heading's position
on the record. FTS5 returns matches in rowid order, which is therefore the weighted order.
"""

from collections import Counter
from collections.abc import Callable
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

from workstation.store.sqlite.connection import Connection
from workstation.store.types import (
    FIELD_MARK,
    MAX_RECORD_ID,
    AccessPointKind,
    IndexBatch,
    IndexedRecord,
    IndexTerm,
)

_POSITION_BITS = 10
_PAGES_BITS = 13
_WEIGHT_BITS = 7
_RECORD_BITS = MAX_RECORD_ID.bit_length()
WORD_TABLES = ("record_words", "heading_words")
_BULK = 5_000
_PAGES_PER_MERGE_STEP = 2_000
_MAX_PAGES = (1 << _PAGES_BITS) - 1
_MAX_WEIGHT = (1 << _WEIGHT_BITS) - 1
RECORD_OF_HEADING = f"((heading_words.rowid >> {_POSITION_BITS}) & {MAX_RECORD_ID})"
HEADING_ID_MASK = (1 << (_RECORD_BITS + _POSITION_BITS)) - 1
"""The low bits of a rowid, record and position, are the heading's id in the table of headings."""

FIRST_HEADING = f"record_id << {_POSITION_BITS}"

_PAGES_SHIFT = _RECORD_BITS + _POSITION_BITS
_COUNT_SHIFT = _PAGES_SHIFT + _PAGES_BITS
_RANK_SHIFT = _COUNT_SHIFT + _WEIGHT_BITS
RANKED_HEADINGS = f"""
    SELECT (min(rank, {_MAX_WEIGHT}) << {_RANK_SHIFT})
        | (min(among, {_MAX_WEIGHT}) << {_COUNT_SHIFT})
        | (({_MAX_PAGES} - pages) << {_PAGES_SHIFT})
        | id,
        first_part, words, replace(words, ' ', '') || ' {FIELD_MARK}' || tag
    FROM headings WHERE id BETWEEN ? AND ?
"""
"""What `heading_words` indexes of a heading. The last column has it whole, as one word."""

_ADD_TO_COUNT = "ON CONFLICT DO UPDATE SET records = records + excluded.records"
_COUNT_HEADINGS = f"""
    INSERT OR FAIL INTO access_points SELECT 'heading', key, text, tag, records FROM (
        SELECT key, text, tag, min(id), count(DISTINCT id >> {_POSITION_BITS}) AS records
        FROM headings WHERE id BETWEEN ? AND ? AND key != '' GROUP BY key
    ) WHERE true {_ADD_TO_COUNT}
"""


def heading_rows(batch: IndexBatch) -> list[tuple[Any, ...]]:
    """Returns the rows of the table `headings` for a batch of records."""
    return [
        (id << _POSITION_BITS | position, min(indexed.pages, _MAX_PAGES), *heading)
        for id, indexed in batch
        for position, heading in enumerate(indexed.headings)
    ]


def record_of_heading(heading_id: int) -> int:
    """Returns the id of the record that a row of `headings` belongs to."""
    return heading_id >> _POSITION_BITS


def batch_id_range(batch: IndexBatch) -> tuple[int, int]:
    """Returns the first and the last record id of a batch that is in order."""
    first_id, _ = batch[0]
    last_id, _ = batch[-1]
    return first_id, last_id


def _access_point_rows(batch: IndexBatch) -> list[tuple[object, ...]]:
    """Returns each access point with its number of records, in key order, which writes faster."""
    counts = Counter([point for _, indexed in batch for point in indexed.access_points])
    return sorted([(*point, count) for point, count in counts.items()], key=itemgetter(1))


def heading_id_range(first: int, last: int) -> tuple[int, int]:
    """Returns the lowest and highest id that the headings of these records can have."""
    return first << _POSITION_BITS, ((last + 1) << _POSITION_BITS) - 1


class FtsIndex:
    """Writes the word indexes, headings and access points, and lists the access points."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def add(self, batch: IndexBatch) -> None:
        """Indexes a batch that is in the order of its ids, with no indexed record between them.

        `count_headings` must follow, for one batch or for many at once.
        """
        if not batch:
            return
        insert = self._connection.insert
        # FTS5 writes out a segment after each statement of several rows, so these go one by one.
        self._connection.run_many(
            "INSERT INTO record_words (rowid, title, author, subject, other, private, code) "
            "VALUES (?, ?, ?, ?, ?, ?, ?)",
            [(id, *indexed.words) for id, indexed in batch],
        )
        insert("headings", heading_rows(batch))
        # FTS5 writes out a segment whenever a rowid is lower than the one before it.
        self._connection.run(
            "INSERT INTO heading_words (rowid, first_part, words, whole) "
            f"{RANKED_HEADINGS} ORDER BY 1",
            heading_id_range(*batch_id_range(batch)),
        )
        insert("access_points", _access_point_rows(batch), _ADD_TO_COUNT)
        self._merge_a_little()

    def count_headings(self, first: int, last: int) -> None:
        """Enters the headings of these records as access points. One sort beats a seek for each."""
        if last - first > _BULK:
            self._connection.run_sorting(_COUNT_HEADINGS, heading_id_range(first, last))
        else:
            self._connection.run(_COUNT_HEADINGS, heading_id_range(first, last))

    def _merge_a_little(self) -> None:
        """Merges a few pages of segments, so that FTS5 never stalls a save with a large merge."""
        for table in WORD_TABLES:
            self._connection.run(f"INSERT INTO {table} ({table}, rank) VALUES ('merge', 4)")

    def merge_segments(self, written: int, between: Callable[[], None] = lambda: None) -> None:
        """Makes one segment of all that a bulk write left, so that no later save has to.

        The small merge that `add` has begun makes FTS5 put it three levels up. On the first level,
        where it would otherwise go, it is merged again after some two hundred saves.
        """
        if written < _BULK:
            return
        raw = self._connection.raw
        for table in WORD_TABLES:
            # A negative number starts a merge of everything, and a positive one goes on with it.
            for pages in chain([-_PAGES_PER_MERGE_STEP], repeat(_PAGES_PER_MERGE_STEP)):
                between()
                before = raw.total_changes
                self._connection.run(
                    f"INSERT INTO {table} ({table}, rank) VALUES ('merge', {pages})"
                )
                # The statement counts as one change itself, even if nothing was left to merge.
                if raw.total_changes - before < 2:
                    break

    def remove(self, id: int, indexed: IndexedRecord) -> None:
        """Takes a record out of the index. `indexed` is what it had put in."""
        run = self._connection.run
        run("DELETE FROM record_words WHERE rowid = ?", [id])
        run(
            "INSERT INTO heading_words (heading_words, rowid, first_part, words, whole) "
            f"SELECT 'delete', * FROM ({RANKED_HEADINGS})",
            heading_id_range(id, id),
        )
        run("DELETE FROM headings WHERE id BETWEEN ? AND ?", heading_id_range(id, id))
        where = "WHERE kind = ? AND key = ?"
        headings = {(AccessPointKind.HEADING.value, key) for key in indexed.heading_keys()}
        others = {(kind, key) for kind, key, _text, _tag in indexed.access_points}
        for kind, key in headings | others:
            run(f"UPDATE access_points SET records = records - 1 {where}", (kind, key))
            run(f"DELETE FROM access_points {where} AND records <= 0", (kind, key))
        self._merge_a_little()

    def clear(self) -> None:
        self._connection.run("INSERT INTO heading_words (heading_words) VALUES ('delete-all')")
        self._connection.run("DELETE FROM record_words_content")
        self._connection.run("INSERT INTO record_words (record_words) VALUES ('rebuild')")
        for table in ("headings", "access_points"):
            self._connection.run(f"DELETE FROM {table}")

    def access_point_counts(self, kind: AccessPointKind) -> list[tuple[str, str, int]]:
        """Returns every access point of a kind: its text, its tag and its number of records."""
        sql = "SELECT text, tag, records FROM access_points WHERE kind = ?"
        return self._connection.rows(sql, [kind])

    def terms(
        self, kind: AccessPointKind, start: str, *, limit: int, backwards: bool = False
    ) -> list[IndexTerm]:
        """Returns the access points from the key `start` on or, if `backwards`, before it."""
        comparison = "< ? ORDER BY key DESC" if backwards else ">= ? ORDER BY key"
        rows = self._connection.rows(
            "SELECT key, text, tag, records FROM access_points "
            f"WHERE kind = ? AND key {comparison} LIMIT ?",
            (kind, start, limit),
        )
        return list(map(IndexTerm._make, rows))
