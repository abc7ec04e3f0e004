"""Opens the members, loans and reservations of CDS/ISIS at the desk, as part of an import."""

from collections.abc import Iterator, Mapping
from datetime import date
from functools import cached_property, partial
from itertools import zip_longest
from pathlib import Path

from workstation.catalogue.changes import UndoHook
from workstation.catalogue.writer import RecordWriter
from workstation.circulation.service import Circulation
from workstation.circulation.transactions import DeskTransaction
from workstation.errors import BargedanError, Finding, InputError, RuleError, notice
from workstation.exchange.members import enrol, isis_members
from workstation.exchange.reader_base import LoanFields
from workstation.exchange.report import ImportRemark, ImportReport
from workstation.store.copy_status import CopyState, CopyStatus
from workstation.store.members import Member
from workstation.store.undo_log import UndoLog
from workstation.text.days import read_day, with_century


def _take_back(edits: UndoLog) -> UndoHook:
    if not edits.undo():
        raise RuleError("desk_changed_since")
    return partial(_take_back, edits.inverse())


class IsisLoanImporter:
    """The loans were made under other rules, so no limit or expiry is held against them."""

    def __init__(
        self, circulation: Circulation, writer: RecordWriter, report: ImportReport
    ) -> None:
        self._circulation, self._writer, self._report = circulation, writer, report
        self._said: list[Finding] = []

    @cached_property
    def _act(self) -> DeskTransaction:
        acts = self._circulation.transactions
        act = DeskTransaction(acts.tables, acts.policy, acts.today, ())
        self._writer.undo_hooks.append(partial(_take_back, act.edits))
        return act

    def enrol_from(self, path: Path, encoding: str | None) -> bool:
        """False if the file is not a database of members."""
        rows = [(path.name, *row) for row in isis_members(path, encoding)]
        if rows:
            self._report.warnings.append(ImportRemark(path.name, 1, notice("isis_members")))
            enrol(self._circulation, self._act, rows, self._report)
        return bool(rows)

    def open_loans(
        self, file: str, positions: Mapping[int, int], told: Mapping[int, LoanFields]
    ) -> None:
        """`positions` has the records just written, and `told` what stood at each position."""
        for id, position in positions.items() if told else ():
            if dealings := told.get(position):
                self._said = []
                self._open(id, dealings)
                self._report.warnings += [ImportRemark(file, position, each) for each in self._said]

    def _open(self, record_id: int, dealings: LoanFields) -> None:
        act = self._act
        items = act.tables.copies.of_record(record_id)
        loans = zip_longest(dealings.borrowers, dealings.lent, dealings.due, fillvalue="")
        for (number, lent, due), item in zip(loans, items, strict=False):
            if item.state == CopyState.AVAILABLE:
                for member in self._member(number):
                    self._lend(member, item, lent, due)
        for number in dealings.reservers:
            for member in self._member(number):
                if member.id not in [r.member_id for r in act.tables.reservations.queue(record_id)]:
                    act.edits.add(
                        "reservations", record_id=record_id, member_id=member.id, placed=act.day
                    )

    def _lend(self, member: Member, item: CopyStatus, lent: str, due: str) -> None:
        act, end = self._act, self._day(due)
        start = self._day(lent) or min(end or act.day, act.day)
        end = end or act.policy.due(member, item.loan_type, start)
        act.open_loan(member, item, start, max(end, start))

    def _day(self, text: str) -> date | None:
        try:
            return read_day(with_century(text)) if text else None
        except InputError as error:
            self._said.append(notice("isis_loan_date", problem=error.finding))
            return None

    def _member(self, number: str) -> Iterator[Member]:
        """One who is not known goes by their number, until their own database is imported."""
        members = self._circulation.members
        if not number.strip("0۰ "):
            return
        try:
            if (member := members.find(number)) is None:
                expires = self._act.policy.expiry("", self._act.day)
                member = self._act.member(
                    members.save_in(self._act, Member(number, number, expires))
                )
                self._said.append(notice("isis_borrower_unknown", number=member.number))
        except BargedanError as error:
            self._said.append(notice("isis_loan_dropped", number=number, problem=error.finding))
            return
        yield member
