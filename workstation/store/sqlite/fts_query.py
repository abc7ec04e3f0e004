"""Conditions on the two word indexes, as small objects that combine and compile to SQL.

A `FtsMatch` is an FTS5 expression that finds every wanted row, and perhaps more, with an SQL test
that keeps only the wanted ones. Most queries need no test. Users' words reach FTS5 only inside
quotes, and the expression reaches SQL only as a parameter.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from workstation.store.sqlite.fts_index import HEADING_BITS, RECORD_OF_HEADING
from workstation.store.types import CODE_MARK

Verifier = Callable[..., bool]
"""Judges one row from the folded text of its columns."""


class FtsTable(StrEnum):
    RECORDS = "record_words"
    HEADINGS = "heading_words"

    @property
    def record_id(self) -> str:
        return RECORD_OF_HEADING if self is FtsTable.HEADINGS else "record_words.rowid"

    @property
    def verified_columns(self) -> str:
        if self is FtsTable.RECORDS:
            return "title, author, subject, other, private"
        return f"(SELECT words FROM headings WHERE id = heading_words.rowid & {HEADING_BITS})"


class Sql(NamedTuple):
    text: str = ""
    parameters: tuple[object, ...] = ()


def joined(operator: str, tests: Sequence[Sql]) -> Sql:
    tests = [test for test in tests if test.text]
    text = f" {operator} ".join(test.text for test in tests)
    return Sql(
        f"({text})" if len(tests) > 1 else text, tuple(p for t in tests for p in t.parameters)
    )


@dataclass(frozen=True)
class FtsMatch:
    table: FtsTable
    expression: str
    test: Sql = Sql()  # noqa: RUF009 - a tuple

    @property
    def where(self) -> Sql:
        return joined("AND", [Sql(f"{self.table} MATCH ?", (self.expression,)), self.test])

    def tested(self, test: Sql) -> "FtsMatch":
        return replace(self, test=joined("AND", [self.test, test]))

    def verified(self, verifier: Verifier) -> "FtsMatch":
        return self.tested(Sql(f"verify(?, {self.table.verified_columns})", (verifier,)))

    def with_heading_text(self, verifier: Verifier) -> "FtsMatch":
        text = f"(SELECT text FROM headings WHERE id = heading_words.rowid & {HEADING_BITS})"
        return self.tested(Sql(f"verify(?, {text})", (verifier,)))

    def in_records_of(self, other: "FtsMatch") -> "FtsMatch":
        return self.tested(_among(self.table.record_id, other.table.record_id, other))

    def outside_records_of(self, other: "FtsMatch") -> "FtsMatch":
        if self.table is other.table is FtsTable.RECORDS and not other.test.text:
            return replace(self, expression=f"({self.expression} NOT {other.expression})")
        inside = _among(self.table.record_id, other.table.record_id, other)
        return self.tested(inside._replace(text=f"NOT {inside.text}"))

    def headings_of(self, records: "FtsMatch") -> "FtsMatch":
        """Like `in_records_of`, but looks each record up, which is quicker for a first page."""
        where = records.where
        own = f"rowid = {RECORD_OF_HEADING}"
        text = f"EXISTS (SELECT 1 FROM record_words WHERE {where.text} AND {own})"
        return self.tested(Sql(text, where.parameters))


def _among(own: str, others: str, match: FtsMatch) -> Sql:
    where = match.where
    # The plus sign keeps SQLite from running the outer full-text query once for each listed row.
    return Sql(
        f"+{own} IN (SELECT {others} FROM {match.table} WHERE {where.text})", where.parameters
    )


def phrase(
    table: FtsTable, columns: str, words: Sequence[str], *, prefix: bool = False
) -> FtsMatch:
    quoted = " ".join(words).replace('"', '""')
    return FtsMatch(table, f'{{{columns}}}:"{quoted}"{"*" * prefix}')


def out_to(words: Sequence[str], *, prefix: bool) -> FtsMatch:
    """The records with a copy on loan to a member whose number, name or department has this."""
    wanted = f" {' '.join(words)}{'' if prefix and words else ' '}"
    borrowed = (
        "+record_words.rowid IN (SELECT record_id FROM members CROSS JOIN loans "
        "ON member_id = members.id AND returned IS NULL WHERE instr(members.words, ?))"
    )
    with_copies = phrase(FtsTable.RECORDS, "code", [CODE_MARK], prefix=True)
    return with_copies.tested(Sql(borrowed, (wanted,)))


def all_of(matches: Sequence[FtsMatch]) -> FtsMatch:
    return _combined("AND", matches, joined("AND", [match.test for match in matches]))


def any_of(matches: Sequence[FtsMatch]) -> FtsMatch:
    if not any(match.test.text for match in matches):
        return _combined("OR", matches, Sql())
    rowid = f"{matches[0].table}.rowid"
    return _combined("OR", matches, joined("OR", [_among(rowid, "rowid", m) for m in matches]))


def _combined(operator: str, matches: Sequence[FtsMatch], test: Sql) -> FtsMatch:
    if len(matches) == 1:
        return matches[0]
    expression = f" {operator} ".join(match.expression for match in matches)
    return FtsMatch(matches[0].table, f"({expression})", test)
