"""The questions that reports ask of the desk's records."""

from collections import Counter
from collections.abc import Callable, Iterable

from workstation.circulation.members import search_words
from workstation.circulation.stocktaking import SIGHTING
from workstation.circulation.transactions import DeskTransactions
from workstation.store.copy_status import CopyStatus
from workstation.store.desk_log import DeskLogEntry
from workstation.store.ledger import LedgerEntry
from workstation.store.loans import Loan
from workstation.store.reservations import Reservation
from workstation.subjects.headings import SEPARATOR
from workstation.text.days import Month, Period
from workstation.text.folding import compact

Counts = list[tuple[str, int]]


class ReportQueries:
    """`borrower` is any part of a member's number, name, category or department."""

    def __init__(self, acts: DeskTransactions) -> None:
        self._transactions = acts
        self._tables = acts.tables

    def on_loan(self, borrower: str = "") -> list[Loan]:
        return self._tables.loans.open(search_words(borrower))

    def overdue(self, borrower: str = "") -> list[tuple[Loan, int]]:
        """Each with the fine that a return today would bring."""
        today, policy, tables = self._transactions.today, self._transactions.policy, self._tables
        return [
            (loan, policy.fine(member, loan.loan_type, loan.due, today, charged))
            for loan in tables.loans.open(search_words(borrower), today)
            if (member := tables.members.get(loan.member_id))
            for charged in [tables.ledger.charged_for(loan.id)]
        ]

    def loans(self, period: Period, borrower: str = "") -> list[Loan]:
        return self._tables.loans.made_in(*period, search_words(borrower))

    def reservations(self) -> list[Reservation]:
        today = self._transactions.today
        return [each for each in self._tables.reservations.standing() if not each.has_lapsed(today)]

    def expired(self, period: Period) -> list[Reservation]:
        """Holds that ran out: all that are still on the hold shelf, then those of the period."""
        table, today = self._tables.reservations, self._transactions.today
        return [r for r in table.standing() if r.has_lapsed(today)] + table.expired_in(*period)

    def out_of_use(self) -> list[CopyStatus]:
        return self._tables.items.out_of_use()

    def transactions(self, period: Period) -> list[DeskLogEntry]:
        return [each for each in self._tables.log.made_in(*period) if each.deed != SIGHTING]

    def latest(self, count: int) -> list[DeskLogEntry]:
        """What was done today with a member or a book, and stands. The last comes first."""
        return self._tables.log.latest(self._transactions.today, count)

    def cash(self, period: Period) -> list[LedgerEntry]:
        return self._tables.ledger.made_in(*period)

    def by_month(self, period: Period, *, jalali: bool) -> list[tuple[Month, int]]:
        """Every month of the period, those without a loan too."""
        counts: Counter[Month] = Counter()
        for day, count in self._tables.loans.count_by_day(*period):
            counts[Month.of(day, jalali=jalali)] += count
        months = [Month.of(period.first, jalali=jalali)]
        while months[-1].period.last < period.last:
            months.append(months[-1].later(1))
        return [(month, counts[month]) for month in months]

    def by_class(self, period: Period) -> Counts:
        """By the digit of Dewey's main class, the first letter of LC's, or nothing."""
        counts = self._tables.loans.count_by_class(*period)
        merged = _merged(counts, lambda key: key[1:] if key[:1] in "12" else "")
        return sorted(merged, key=lambda each: each[0] or "~")

    def by_subject(self, period: Period) -> Counts:
        """By the main heading that each book is most about."""
        counts = self._tables.loans.count_by_heading(*period)
        return _merged(counts, lambda heading: heading.partition(SEPARATOR)[0])

    def by_department(self, period: Period) -> Counts:
        return _merged(self._tables.loans.count_by_department(*period), str)


def _merged(counts: Iterable[tuple[str, int]], name_of: Callable[[str], str]) -> Counts:
    """The commonest first. Names that differ only in spelling count as one."""
    names: dict[str, str] = {}
    totals: Counter[str] = Counter()
    for text, count in counts:
        totals[names.setdefault(compact(name_of(text)), name_of(text))] += count
    return totals.most_common()
