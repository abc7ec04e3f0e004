"""Lending, taking back and renewing."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from workstation.base.permissions import Right
from workstation.catalogue.service import Catalogue
from workstation.circulation.reservations import ReservationQueue
from workstation.circulation.transactions import DeskTransaction, DeskTransactions
from workstation.errors import InputError, MessageKey, RuleError
from workstation.marc.holdings import Copy, entered_barcode, field_for
from workstation.marc.record import Field, MarcFormat, Record, default_leader
from workstation.store.copy_status import CONDITIONS, CopyState, CopyStatus
from workstation.store.ledger import LedgerKind
from workstation.store.loans import Loan
from workstation.store.members import Member
from workstation.store.reservations import Reservation

OVERRIDABLE = (
    "limit_reached",
    "type_limit_reached",
    "reference_only",
    "copy_out_of_use",
    "already_on_loan",
    "reserved",
    "reserved_ahead",
    "queue_full",
    "someone_waits",
    "renewals_used",
)
"""Overriding `already_on_loan` returns the copy first."""


class LoanResult(NamedTuple):
    loan: Loan
    fine: int = 0
    set_aside: Reservation | None = None
    """For whom a copy now goes to the hold shelf."""


class Desk:
    def __init__(self, acts: DeskTransactions, catalogue: Catalogue) -> None:
        self._transactions = acts
        self._catalogue = catalogue
        self._loans = acts.tables.loans

    def lend(
        self,
        member_id: int,
        copy_id: int,
        *,
        day: date | None = None,
        overrides: Collection[str] = (),
    ) -> LoanResult:
        with self._transactions.act(day, overrides) as act:
            return self._lend(act, act.member_in_good_standing(member_id), act.item(copy_id))

    def lend_uncatalogued(
        self, member_id: int, barcode: str, title: str, *, overrides: Collection[str] = ()
    ) -> LoanResult:
        """Makes a record of only a title and this copy, marked as one to be completed."""
        barcode, title = entered_barcode(barcode), " ".join(title.split())
        if not barcode or not title:
            raise InputError("title_empty" if barcode else "barcode_empty")
        with self._transactions.act(overrides=overrides) as act:
            member = act.member_in_good_standing(member_id)
            with self._catalogue.writing("create", title, Right.LEND) as writer:
                id = self._catalogue.save_with(writer, _brief_record(barcode, title), None)
            act.records_made.append(id)
            act.on_undo = lambda: self._discard(id)
            return self._lend(act, member, act.tables.items.of_record(id)[0])

    def _discard(self, id: int) -> None:
        """A record that a cataloguer has worked on since is kept."""
        if (stored := self._catalogue.get(id)).revision == 1:
            with self._catalogue.writing("undo", right=Right.LEND) as writer:
                writer.replace(stored, stored.record, trashed=True)

    def _lend(self, act: DeskTransaction, member: Member, item: CopyStatus) -> LoanResult:
        earlier = self._loans.of_copy(item.id)
        if earlier and earlier.member_id == member.id:
            raise RuleError("has_copy", name=member.name, day=earlier.due)
        self._check_limits(act, member, item)
        queue, fine = ReservationQueue(act, item.record_id), 0
        if not queue.may_borrow(member, item):
            act.refuse_unless_overridden("reference_only")
        if item.state in CONDITIONS:
            act.refuse_unless_overridden("copy_out_of_use", state=MessageKey(f"state.{item.state}"))
            act.edits.remove("conditions", item.id)
        if earlier:
            act.refuse_unless_overridden(
                "already_on_loan", name=earlier.member_name, day=earlier.due
            )
            fine = close_loan(act, earlier)
            act.log("return", earlier.member_id, item.record_id, item.barcode)
        own = queue.of(member)
        if ahead := queue.ahead_of(member, item):
            act.refuse_unless_overridden(
                "reserved_ahead" if own else "reserved", name=ahead.member_name
            )
            queue.release(item)
        id = act.open_loan(member, item, act.day, act.policy.due(member, item.loan_type, act.day))
        act.log_main("lend", member.id, item.record_id, item.barcode)
        passed_on = None
        if own:
            queue.end(own, "filled")
            if own.copy_id and own.copy_id != item.id:
                passed_on = queue.set_aside(act.item(own.copy_id))
        return LoanResult(self._loans.get(id), fine, passed_on)

    def _check_limits(self, act: DeskTransaction, member: Member, item: CopyStatus) -> None:
        held = self._loans.of_member(member.id)
        if len(held) >= act.policy.limit(member):
            act.refuse_unless_overridden("limit_reached", name=member.name, count=len(held))
        limit = act.policy.limit_of_type(member, item.loan_type)
        alike = sum(loan.loan_type == item.loan_type for loan in held)
        if limit is not None and alike >= limit:
            kind = MessageKey(f"loan_type.{item.loan_type}")
            act.refuse_unless_overridden(
                "type_limit_reached", name=member.name, count=alike, type=kind
            )

    def check_in(self, copy_id: int, *, day: date | None = None) -> LoanResult:
        with self._transactions.act(day) as act:
            item = act.item(copy_id)
            loan = self._open_loan(item)
            fine = close_loan(act, loan)
            act.log_main("return", loan.member_id, item.record_id, item.barcode)
            return LoanResult(
                self._loans.get(loan.id),
                fine,
                ReservationQueue(act, item.record_id).set_aside(item),
            )

    def renew(
        self, copy_id: int, *, day: date | None = None, overrides: Collection[str] = ()
    ) -> LoanResult:
        """The new period runs from today. If that gains nothing, no renewal is used up."""
        with self._transactions.act(day, overrides) as act:
            item = act.item(copy_id)
            loan = self._open_loan(item)
            _check_day(act, loan)
            member = act.member_in_good_standing(loan.member_id)
            terms = act.policy.terms(member, item.loan_type)
            if waiting := ReservationQueue(act, item.record_id).waiting:
                act.refuse_unless_overridden("someone_waits", name=waiting[0].member_name)
            if not terms.days:
                act.refuse_unless_overridden("reference_only")
            due = act.policy.due(member, item.loan_type, act.day)
            if due <= loan.due:
                return LoanResult(loan)
            if loan.renewals >= terms.renewals:
                act.refuse_unless_overridden("renewals_used", count=loan.renewals)
            fine = _charge_lateness(act, loan)
            act.edits.change("loans", loan.id, due=due, renewals=loan.renewals + 1)
            act.log_main("renew", member.id, item.record_id, item.barcode)
            return LoanResult(self._loans.get(loan.id), fine)

    def _open_loan(self, item: CopyStatus) -> Loan:
        loan = self._loans.of_copy(item.id) if item.state == CopyState.ON_LOAN else None
        if loan is None:
            raise RuleError("not_on_loan", barcode=item.barcode)
        return loan


def close_loan(act: DeskTransaction, loan: Loan) -> int:
    """Returns the fine."""
    _check_day(act, loan)
    act.edits.change("loans", loan.id, returned=act.day)
    return _charge_lateness(act, loan)


def _check_day(act: DeskTransaction, loan: Loan) -> None:
    if act.day < loan.lent:
        raise RuleError("before_loan", day=loan.lent)


def _charge_lateness(act: DeskTransaction, loan: Loan) -> int:
    member, charged = act.member(loan.member_id), act.tables.ledger.charged_for(loan.id)
    if fine := act.policy.fine(member, loan.loan_type, loan.due, act.day, charged):
        entry = {"day": act.day, "kind": LedgerKind.CHARGE, "amount": fine, "note": ""}
        act.edits.add("ledger", member_id=member.id, loan_id=loan.id, **entry)
        act.log(LedgerKind.CHARGE, member.id, loan.record_id, loan.barcode, fine)
    return fine


def _brief_record(barcode: str, title: str) -> Record:
    fields = Field("200", "1 ", (("a", title),)), field_for(Copy(barcode), MarcFormat.UNIMARC)
    leader = default_leader(MarcFormat.UNIMARC)
    # Position 17 is the encoding level, and 3 stands for less than full.
    return Record(MarcFormat.UNIMARC, f"{leader[:17]}3{leader[18:]}", fields)
