"""Runs matches against the index: a page in index order, all hits in another order, or a count."""

import json
import sqlite3
from collections.abc import Sequence
from typing import Any

from workstation.errors import InputError
from workstation.store.sql import Sql, join_conditions
from workstation.store.sqlite.connection import Connection
from workstation.store.sqlite.fts_index import HEADING_ID_MASK
from workstation.store.sqlite.fts_query import FtsMatch, FtsTable, phrase
from workstation.store.types import FoundRecord, SearchLimits, SortColumn, SortOrder

_TOO_COMPLEX = ("stack overflow", "too large", "too many", "too deep", "recursion limit")


class FtsSearch:
    """Reads hits, counts and words from the full-text indexes."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def page(
        self, match: FtsMatch, limits: SearchLimits, *, after: int, size: int
    ) -> list[tuple[int, FoundRecord]]:
        """Returns the next hits in index order, each with the rowid to go on after."""
        where = _match_condition(match, limits)
        rows = self._rows(
            f"SELECT rowid, {match.table.record_id} FROM {match.table} "
            f"WHERE {where.text} AND rowid > ? ORDER BY rowid LIMIT ?",
            (*where.parameters, after, size),
        )
        is_heading = match.table is FtsTable.HEADINGS
        return [(rowid, FoundRecord(id, rowid if is_heading else 0)) for rowid, id in rows]

    def sorted(self, match: FtsMatch, limits: SearchLimits, sort: SortOrder) -> list[FoundRecord]:
        """Returns all hits in the order of a column."""
        direction = "DESC" if sort.descending else "ASC"
        tie_breaker = "title_key, id" if sort.column is SortColumn.AUTHOR else f"id {direction}"
        return self._all_hits(match, limits, f"{sort.column} {direction}, {tie_breaker}")

    def unweighted(self, match: FtsMatch, limits: SearchLimits) -> list[FoundRecord]:
        """Returns all hits as an ordinary catalogue files them: by main entry, then title."""
        return self._all_hits(
            match, limits, "iif(author_key = '', title_key, author_key), title_key, id"
        )

    def by_pages_on_subject(self, match: FtsMatch, limits: SearchLimits) -> list[FoundRecord]:
        """Returns all hits by their pages divided by their number of headings, the most first."""
        among = f"(SELECT among FROM headings WHERE headings.id = best & {HEADING_ID_MASK})"
        return self._all_hits(match, limits, f"1.0 * pages / {among} DESC, best")

    def _all_hits(self, match: FtsMatch, limits: SearchLimits, order: str) -> list[FoundRecord]:
        where = _match_condition(match, limits)
        best = "min(rowid)" if match.table is FtsTable.HEADINGS else "0"
        rows = self._rows(
            f"SELECT id, best FROM (SELECT {match.table.record_id} AS found, {best} AS best "
            f"FROM {match.table} WHERE {where.text} GROUP BY found) "
            f"CROSS JOIN records ON id = found ORDER BY {order}",
            where.parameters,
        )
        return list(map(FoundRecord._make, rows))

    def count(self, match: FtsMatch, limits: SearchLimits) -> int:
        """Returns how many records match."""
        where = _match_condition(match, limits)
        source = f"FROM {match.table} WHERE {where.text}"
        if match.table is FtsTable.RECORDS:
            return int(self._value(f"SELECT count(*) {source}", where.parameters))
        # A set finds the distinct records several times faster than SQLite's temporary B-tree.
        sql = f"SELECT json_group_array({match.table.record_id}) {source}"
        return len(set(json.loads(self._value(sql, where.parameters))))

    def everything(
        self, limits: SearchLimits, sort: SortOrder, *, after: tuple[object, int] | None, size: int
    ) -> list[tuple[object, int]]:
        """Returns the next records of the whole catalogue, each as its sort key and id."""
        direction = "DESC" if sort.descending else "ASC"
        beyond = "<" if sort.descending else ">"
        key = sort.column
        rows: list[tuple[object, int]] = []
        # Two seeks, since a comparison of (key, id) would walk through every record of that key.
        if after is None:
            steps = [Sql()]
        else:
            last_key, last_id = after
            steps = [
                Sql(f"{key} = ? AND id {beyond} ?", (last_key, last_id)),
                Sql(f"{key} {beyond} ?", (last_key,)),
            ]
        for step in steps:
            where = join_conditions("AND", [Sql("NOT trashed"), _limits_condition(limits), step])
            rows += self._rows(
                f"SELECT {key}, id FROM records WHERE {where.text} "
                f"ORDER BY {key} {direction}, id {direction} LIMIT ?",
                (*where.parameters, size - len(rows)),
            )
        return rows

    def count_everything(self, limits: SearchLimits) -> int:
        where = join_conditions("AND", [Sql("NOT trashed"), _limits_condition(limits)])
        return int(
            self._value(f"SELECT count(*) FROM records WHERE {where.text}", where.parameters)
        )

    def headings(self, ids: Sequence[int]) -> dict[int, tuple[str, int, int]]:
        """Returns the text, rank and count of each heading."""
        rows = self._connection.rows(
            "SELECT value, text, rank, among "
            f"FROM json_each(?) CROSS JOIN headings ON headings.id = value & {HEADING_ID_MASK}",
            [json.dumps(list(ids))],
        )
        return {id: (text, rank, among) for id, text, rank, among in rows}

    def terms(self, first: str, beyond: str, column: str) -> list[tuple[str, int]]:
        """Returns a column's words from `first` up to `beyond`, each with its number of records."""
        return self._connection.rows(
            "SELECT term, doc FROM record_terms WHERE term >= ? AND term < ? AND col = ?",
            (first, beyond, column),
        )

    def all_terms(self, first: str, beyond: str) -> list[tuple[str, int]]:
        """Like `terms`, over every column."""
        sql = "SELECT term, doc FROM all_record_terms WHERE term >= ? AND term < ?"
        return self._connection.rows(sql, (first, beyond))

    def public_terms(self, first: str, beyond: str) -> list[tuple[str, int]]:
        """Like `all_terms`, as if the records had no private fields."""
        has_public_use = dict(
            self._connection.rows(
                "SELECT term, count(*) > 1 FROM record_terms WHERE term >= ? AND term < ? "
                "GROUP BY term HAVING max(col = 'private')",
                (first, beyond),
            )
        )
        terms = []
        for term, records in self.all_terms(first, beyond):
            if term not in has_public_use:
                terms.append((term, records))
            elif has_public_use[term]:
                match = phrase(FtsTable.RECORDS, "title author subject other", [term])
                terms.append((term, self.count(match, SearchLimits())))
        return terms

    def _value(self, sql: str, parameters: Sequence[object]) -> Any:
        [(value,)] = self._rows(sql, parameters)
        return value

    def _rows(self, sql: str, parameters: Sequence[object]) -> list[Any]:
        """Runs a query. A `Verifier` among the parameters is passed to SQL as its index."""
        verifiers = {index: value for index, value in enumerate(parameters) if callable(value)}
        if verifiers:
            self._connection.raw.create_function(
                "verify", -1, lambda index, *columns: verifiers[index](*columns)
            )
            parameters = [
                index if index in verifiers else value for index, value in enumerate(parameters)
            ]
        try:
            return self._connection.rows(sql, parameters)
        except sqlite3.OperationalError as error:
            if any(cause in str(error).lower() for cause in _TOO_COMPLEX):
                raise InputError("query_too_complex") from error
            raise


def _limits_condition(limits: SearchLimits) -> Sql:
    """Returns the condition on the table `records` for those limits that are set."""
    # The plus signs keep the index of the sort column in use.
    tests = [
        (limits.first_year, "+gregorian_year >= ?"),
        (limits.last_year, "+gregorian_year BETWEEN 1 AND ?"),
        (limits.language, "language = ?"),
        (limits.kind, "kind = ?"),
        (
            limits.available,
            "? AND EXISTS (SELECT 1 FROM available_copies WHERE record_id = records.id)",
        ),
    ]
    return join_conditions("AND", [Sql(text, (value,)) for value, text in tests if value])


def _match_condition(match: FtsMatch, limits: SearchLimits) -> Sql:
    """Returns the condition on a full-text table for a match within limits."""
    test = _limits_condition(limits)
    if not test.text:
        return match.where
    text = f"EXISTS (SELECT 1 FROM records WHERE id = {match.table.record_id} AND {test.text})"
    return match.with_test(test._replace(text=text)).where
