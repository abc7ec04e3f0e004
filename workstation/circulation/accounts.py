"""What each member holds, waits for and owes."""

from datetime import date
from typing import NamedTuple

from workstation.circulation.policy import MOST_RIALS
from workstation.circulation.transactions import DeskTransactions
from workstation.errors import InputError, RuleError
from workstation.store.ledger import LedgerEntry, LedgerKind
from workstation.store.loans import Loan
from workstation.store.members import Member
from workstation.store.reservations import Reservation


class MemberAccount(NamedTuple):
    member: Member
    limit: int
    loans: list[Loan]
    reservations: list[tuple[Reservation, int]]
    """Each with its place in the queue."""
    balance: int


class MemberAccounts:
    def __init__(self, acts: DeskTransactions) -> None:
        self._transactions = acts
        self._tables = acts.tables

    def of(self, member_id: int) -> MemberAccount | None:
        tables = self._tables
        if (member := tables.members.get(member_id)) is None:
            return None
        reservations = [
            (each, sum(other.id <= each.id for other in tables.reservations.queue(each.record_id)))
            for each in tables.reservations.of_member(member_id)
        ]
        return MemberAccount(
            member,
            self._transactions.policy.limit(member),
            tables.loans.of_member(member_id),
            reservations,
            tables.ledger.balance(member_id),
        )

    def entries(self, member_id: int) -> list[LedgerEntry]:
        return self._tables.ledger.of_member(member_id)

    def history(self, member_id: int) -> list[Loan]:
        return self._tables.loans.history_of_member(member_id)

    def enter(
        self,
        member_id: int,
        kind: LedgerKind,
        amount: int,
        note: str = "",
        *,
        day: date | None = None,
    ) -> None:
        if not 0 < amount <= MOST_RIALS:
            raise InputError("amount_unusable", limit=MOST_RIALS)
        with self._transactions.act(day) as act:
            balance = self._tables.ledger.balance(act.member(member_id).id)
            if kind is not LedgerKind.CHARGE and amount > balance:
                raise RuleError("more_than_owed", amount=balance)
            act.edits.add(
                "ledger", member_id=member_id, day=act.day, kind=kind, amount=amount, note=note
            )
            act.log(kind, member_id, amount=amount)
