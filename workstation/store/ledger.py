"""Charges, payments and waivers, in whole rials."""

from datetime import date
from enum import StrEnum
from typing import NamedTuple

from workstation.store.sqlite.connection import Connection


class LedgerKind(StrEnum):
    """A charge adds to what a member owes; a payment or a waiver takes from it."""

    CHARGE = "charge"
    PAYMENT = "payment"
    WAIVER = "waiver"


class LedgerEntry(NamedTuple):
    """One charge, payment or waiver, with the member that it concerns."""

    day: date
    kind: str
    amount: int
    member_number: str
    member_name: str
    title: str
    """The title of the book that a fine is for."""
    note: str


_SELECT_ENTRIES = """
    SELECT day, ledger.kind, amount, coalesce(number, ''), coalesce(name, ''), coalesce(title, ''),
        ledger.note
    FROM ledger LEFT JOIN members ON members.id = ledger.member_id
    LEFT JOIN loans ON loans.id = loan_id LEFT JOIN records ON records.id = record_id
"""


class Ledger:
    """Reads the members' accounts."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def _where(self, condition: str, *parameters: object) -> list[LedgerEntry]:
        sql = f"{_SELECT_ENTRIES} WHERE {condition} ORDER BY day, ledger.id"
        return list(map(LedgerEntry._make, self._connection.rows(sql, parameters)))

    def of_member(self, member_id: int) -> list[LedgerEntry]:
        return self._where("ledger.member_id = ?", member_id)

    def in_period(self, first: date, last: date) -> list[LedgerEntry]:
        """Returns the entries from the day `first` to the day `last`."""
        return self._where("day BETWEEN ? AND ?", first, last)

    def balance(self, member_id: int) -> int:
        """Returns what the member owes."""
        sql = "SELECT sum(iif(kind = 'charge', amount, -amount)) FROM ledger WHERE member_id = ?"
        return int(self._connection.value(sql, [member_id]) or 0)

    def charged_for(self, loan_id: int) -> int:
        """Returns the sum that has been entered for one loan."""
        sql = "SELECT sum(amount) FROM ledger WHERE loan_id = ?"
        return int(self._connection.value(sql, [loan_id]) or 0)
