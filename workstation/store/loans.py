"""Loans, open and returned, and counts of them."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from workstation.store.copy_status import BARCODE
from workstation.store.members import having_words
from workstation.store.sqlite.connection import Connection
from workstation.store.sqlite.fts_index import FIRST_HEADING
from workstation.store.sqlite.fts_query import Sql, joined


class Loan(NamedTuple):
    id: int
    copy_id: int
    record_id: int
    member_id: int
    """0 once the loan is anonymised, as `copy_id` is once the copy is deleted."""
    barcode: str
    title: str
    loan_type: str
    member_number: str
    member_name: str
    department: str
    phone: str
    lent: date
    due: date
    returned: date | None
    renewals: int


_LOANS = f"""
    SELECT loans.id, coalesce(copy_id, 0), loans.record_id, coalesce(member_id, 0),
        coalesce({BARCODE}, loans.barcode), title, coalesce(loan_type, ''),
        coalesce(number, ''), coalesce(name, ''),
        iif(returned IS NULL, members.department, loans.department), coalesce(phone, ''),
        lent, due, returned, renewals
    FROM loans CROSS JOIN records ON records.id = loans.record_id
    LEFT JOIN copies ON copies.id = copy_id LEFT JOIN members ON members.id = member_id
    WHERE
"""
_OPEN = "loans.id IN (SELECT id FROM loans INDEXED BY one_loan_a_copy WHERE returned IS NULL)"


class LoanTable:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def _where(self, condition: str, *parameters: object) -> list[Loan]:
        return list(map(Loan._make, self._connection.rows(_LOANS + condition, parameters)))

    def get(self, id: int) -> Loan:
        return self._where("loans.id = ?", id)[0]

    def of_copy(self, copy_id: int) -> Loan | None:
        return next(iter(self._where("copy_id = ? AND returned IS NULL", copy_id)), None)

    def of_member(self, member_id: int) -> list[Loan]:
        return self._where("member_id = ? AND returned IS NULL ORDER BY loans.id DESC", member_id)

    def history_of_member(self, member_id: int) -> list[Loan]:
        return self._where("member_id = ? ORDER BY lent DESC, loans.id DESC", member_id)

    def history_of_copy(self, copy_id: int) -> list[Loan]:
        return self._where("copy_id = ? ORDER BY lent DESC, loans.id DESC", copy_id)

    def open(self, words: Sequence[str] = (), due_before: date = date.max) -> list[Loan]:
        """By borrower. `words` are to be found in the borrower's number, name or department."""
        where = joined("AND", [Sql(f"{_OPEN} AND due < ?", (due_before,)), having_words(words)])
        return self._where(f"{where.text} ORDER BY name_key, member_id, due", *where.parameters)

    def made_in(self, first: date, last: date, words: Sequence[str] = ()) -> list[Loan]:
        where = joined("AND", [Sql("lent BETWEEN ? AND ?", (first, last)), having_words(words)])
        return self._where(f"{where.text} ORDER BY lent, loans.id", *where.parameters)

    def _counted(self, what: str, join: str, first: date, last: date) -> list[tuple[str, int]]:
        sql = f"SELECT {what}, count(*) FROM loans {join} WHERE lent BETWEEN ? AND ? GROUP BY 1"
        return self._connection.rows(sql, (first, last))

    def count_by_day(self, first: date, last: date) -> list[tuple[date, int]]:
        counts = self._counted("lent || ''", "", first, last)
        return [(date.fromisoformat(day), count) for day, count in counts]

    def count_by_department(self, first: date, last: date) -> list[tuple[str, int]]:
        return self._counted("department", "", first, last)

    def count_by_class(self, first: date, last: date) -> list[tuple[str, int]]:
        """By the start of the shelf key: the scheme, and a main class or letter."""
        join = "CROSS JOIN records ON records.id = record_id"
        return self._counted("substr(shelf_key, 1, 2)", join, first, last)

    def count_by_heading(self, first: date, last: date) -> list[tuple[str, int]]:
        """By the first heading of each record."""
        join = f"LEFT JOIN headings ON headings.id = {FIRST_HEADING}"
        return self._counted("coalesce(text, '')", join, first, last)

    def anonymise(self, before: date) -> int:
        """Cuts every tie between a member and a book that was back before that day."""
        run, past = self._connection.run, "returned < ?1 AND member_id IS NOT NULL"
        count = self._connection.value(f"SELECT count(*) FROM loans WHERE {past}", [before])
        fines = f"loan_id IN (SELECT id FROM loans WHERE {past})"
        run(f"UPDATE ledger SET loan_id = NULL WHERE {fines}", [before])
        run(f"UPDATE loans SET member_id = NULL WHERE {past}", [before])
        run(
            "UPDATE reservations SET member_id = NULL WHERE ending IS NOT NULL AND placed < ?",
            [before],
        )
        run("UPDATE desk_log SET member_id = NULL WHERE day < ? AND record_id", [before])
        return int(count)
