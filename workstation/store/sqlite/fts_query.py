"""Conditions on the two word indexes, as small objects that combine and compile to SQL.

An `FtsMatch` is an FTS5 expression that finds every wanted row, and perhaps more, with an SQL test
that keeps only the wanted ones. Most queries need no test. Users' words reach FTS5 only inside
quotes, and the expression reaches SQL only as a parameter.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from workstation.store.sql import Sql, join_conditions
from workstation.store.sqlite.fts_index import HEADING_ID_MASK, RECORD_OF_HEADING
from workstation.store.types import CODE_MARK

Verifier = Callable[..., bool]
"""Judges one row from the folded text of its columns."""


class FtsTable(StrEnum):
    """The two full-text tables: one row for each record, and one for each subject heading."""

    RECORDS = "record_words"
    HEADINGS = "heading_words"

    @property
    def record_id(self) -> str:
        """The SQL for the id of the record that a row belongs to."""
        return RECORD_OF_HEADING if self is FtsTable.HEADINGS else "record_words.rowid"

    @property
    def verified_columns(self) -> str:
        """The SQL for the folded text that a `Verifier` is given."""
        if self is FtsTable.RECORDS:
            return "title, author, subject, other, private"
        return f"(SELECT words FROM headings WHERE id = heading_words.rowid & {HEADING_ID_MASK})"


@dataclass(frozen=True)
class FtsMatch:
    """A full-text expression on one table, with an SQL test that narrows its rows."""

    table: FtsTable
    expression: str
    test: Sql = Sql()  # noqa: RUF009 - a tuple

    @property
    def where(self) -> Sql:
        return join_conditions("AND", [Sql(f"{self.table} MATCH ?", (self.expression,)), self.test])

    def with_test(self, test: Sql) -> "FtsMatch":
        """Returns this match narrowed by a further SQL condition."""
        return replace(self, test=join_conditions("AND", [self.test, test]))

    def verified(self, verifier: Verifier) -> "FtsMatch":
        """Returns this match narrowed to the rows whose folded text the verifier accepts."""
        return self.with_test(Sql(f"verify(?, {self.table.verified_columns})", (verifier,)))

    def with_heading_text(self, verifier: Verifier) -> "FtsMatch":
        """Returns this match narrowed to the headings whose unfolded text the verifier accepts."""
        text = f"(SELECT text FROM headings WHERE id = heading_words.rowid & {HEADING_ID_MASK})"
        return self.with_test(Sql(f"verify(?, {text})", (verifier,)))

    def in_records_of(self, other: "FtsMatch") -> "FtsMatch":
        """Returns this match narrowed to the records that `other` finds too."""
        return self.with_test(_in_matching_rows(self.table.record_id, other.table.record_id, other))

    def outside_records_of(self, other: "FtsMatch") -> "FtsMatch":
        """Returns this match without the records that `other` finds."""
        if self.table is other.table is FtsTable.RECORDS and not other.test.text:
            return replace(self, expression=f"({self.expression} NOT {other.expression})")
        inside = _in_matching_rows(self.table.record_id, other.table.record_id, other)
        return self.with_test(inside._replace(text=f"NOT {inside.text}"))

    def headings_of(self, records: "FtsMatch") -> "FtsMatch":
        """Like `in_records_of`, but looks each record up, which is quicker for a first page."""
        where = records.where
        same_record = f"rowid = {RECORD_OF_HEADING}"
        text = f"EXISTS (SELECT 1 FROM record_words WHERE {where.text} AND {same_record})"
        return self.with_test(Sql(text, where.parameters))


def _in_matching_rows(outer_value: str, inner_value: str, match: FtsMatch) -> Sql:
    """Returns the condition that a value of the outer row is among those of a match's rows."""
    where = match.where
    # The plus sign keeps SQLite from running the outer full-text query once for each listed row.
    return Sql(
        f"+{outer_value} IN (SELECT {inner_value} FROM {match.table} WHERE {where.text})",
        where.parameters,
    )


def phrase(
    table: FtsTable, columns: str, words: Sequence[str], *, prefix: bool = False
) -> FtsMatch:
    """Returns a match for words that follow each other. With `prefix` the last may go on.

    `columns` are named as FTS5 wants them, with spaces between.
    """
    quoted = " ".join(words).replace('"', '""')
    expression = f'{{{columns}}}:"{quoted}"'
    if prefix:
        expression += "*"
    return FtsMatch(table, expression)


def on_loan_to_member(words: Sequence[str], *, prefix: bool) -> FtsMatch:
    """Returns a match for the records on loan to a member with this number, name or department."""
    wanted = " " + " ".join(words)
    if not (prefix and words):
        wanted += " "
    borrowed = (
        "+record_words.rowid IN (SELECT record_id FROM members CROSS JOIN loans "
        "ON member_id = members.id AND returned IS NULL WHERE instr(members.words, ?))"
    )
    with_copies = phrase(FtsTable.RECORDS, "code", [CODE_MARK], prefix=True)
    return with_copies.with_test(Sql(borrowed, (wanted,)))


def all_of(matches: Sequence[FtsMatch]) -> FtsMatch:
    """Returns the match for the rows that every one of these finds. All are on one table."""
    return _combine("AND", matches, join_conditions("AND", [match.test for match in matches]))


def any_of(matches: Sequence[FtsMatch]) -> FtsMatch:
    """Returns the match for the rows that any of these finds. All are on one table."""
    if not any(match.test.text for match in matches):
        return _combine("OR", matches, Sql())
    rowid = f"{matches[0].table}.rowid"
    tests = [_in_matching_rows(rowid, "rowid", match) for match in matches]
    return _combine("OR", matches, join_conditions("OR", tests))


def _combine(operator: str, matches: Sequence[FtsMatch], test: Sql) -> FtsMatch:
    if len(matches) == 1:
        return matches[0]
    expression = f" {operator} ".join(match.expression for match in matches)
    return FtsMatch(matches[0].table, f"({expression})", test)
