"""The queue for a title, and the hold shelf."""

from collections import defaultdict, deque
from collections.abc import Collection
from datetime import date
from functools import cache

from workstation.circulation.transactions import DeskTransaction, DeskTransactions
from workstation.errors import Finding, RuleError, notice
from workstation.store.copy_status import CopyState, CopyStatus
from workstation.store.members import Member
from workstation.store.reservations import Reservation


class ReservationQueue:
    """The standing reservations of one title during an action. Holds that ran out are ended."""

    def __init__(self, act: DeskTransaction, record_id: int) -> None:
        self._act, self._record_id = act, record_id
        for each in self.places:
            if each.has_lapsed(act.day):
                self.end(each, "expired")

    @property
    def places(self) -> list[Reservation]:
        return self._act.tables.reservations.queue(self._record_id)

    @property
    def waiting(self) -> list[Reservation]:
        return [each for each in self.places if not each.copy_id]

    def of(self, member: Member) -> Reservation | None:
        return next((each for each in self.places if each.member_id == member.id), None)

    def holding(self, item: CopyStatus) -> Reservation | None:
        return next((each for each in self.places if each.copy_id == item.id), None)

    def may_borrow(self, member: Member, item: CopyStatus) -> bool:
        return self._act.policy.terms(member, item.loan_type).days > 0

    def ahead_of(self, member: Member, item: CopyStatus) -> Reservation | None:
        """Who would lose out if this member took this copy."""
        if hold := self.holding(item):
            return None if hold.member_id == member.id else hold
        own = self.of(member)
        if own and own.copy_id:
            return None
        ahead = [each for each in self._served_by(item) if not own or each.id < own.id]
        if not ahead:
            return None
        first = self._act.member(ahead[0].member_id)
        left = [
            other
            for other in self._act.tables.items.of_record(self._record_id)
            if other.state == CopyState.AVAILABLE and other.id != item.id
            if self.may_borrow(first, other)
        ]
        return ahead[0] if len(left) < len(ahead) else None

    def _served_by(self, item: CopyStatus) -> list[Reservation]:
        return [r for r in self.waiting if self.may_borrow(self._act.member(r.member_id), item)]

    def set_aside(self, item: CopyStatus) -> Reservation | None:
        """Keeps a copy that has come free for the first member who waits."""
        act = self._act
        for first in self._served_by(item):
            until = act.policy.opening.open_days_after(act.day, act.policy.pickup_days)
            act.edits.change("reservations", first.id, copy_id=item.id, held_until=until)
            act.log("set_aside", first.member_id, item.record_id, item.barcode)
            return act.tables.reservations.get(first.id)
        return None

    def release(self, item: CopyStatus) -> None:
        """Whoever the copy was kept for waits again, in the same place."""
        if hold := self.holding(item):
            self._act.edits.change("reservations", hold.id, copy_id=None, held_until=None)

    def end(self, reservation: Reservation, ending: str) -> None:
        self._act.edits.change("reservations", reservation.id, ending=ending)
        if ending != "filled":
            self._act.log(ending, reservation.member_id, self._record_id, reservation.barcode)


def kept_for(hold: Reservation) -> Finding:
    return notice("kept_for", name=hold.member_name, number=hold.member_number, day=hold.held_until)


def cancel(act: DeskTransaction, reservation: Reservation) -> Reservation | None:
    """Returns the reservation that its copy passed to, if there is one."""
    queue = ReservationQueue(act, reservation.record_id)
    if reservation in queue.places:
        queue.end(reservation, "cancelled")
    return queue.set_aside(act.item(reservation.copy_id)) if reservation.copy_id else None


class Reservations:
    def __init__(self, acts: DeskTransactions) -> None:
        self._transactions = acts
        self._tables = acts.tables

    def queue(self, record_id: int) -> list[Reservation]:
        return self._tables.reservations.queue(record_id)

    def place(
        self,
        member_id: int,
        record_id: int,
        *,
        day: date | None = None,
        overrides: Collection[str] = (),
    ) -> int:
        """Returns the member's place in the queue, from 1."""
        with self._transactions.act(day, overrides) as act:
            member, queue = act.member_in_good_standing(member_id), ReservationQueue(act, record_id)
            items = self._tables.items.of_record(record_id)
            in_use = [
                item for item in items if item.state not in (CopyState.LOST, CopyState.WITHDRAWN)
            ]
            if not in_use:
                raise RuleError("no_copy_to_reserve")
            if not any(queue.may_borrow(member, item) for item in in_use):
                raise RuleError("reference_only")
            if any(loan.record_id == record_id for loan in self._tables.loans.of_member(member_id)):
                raise RuleError("holds_title", name=member.name)
            if queue.of(member):
                raise RuleError("in_queue", name=member.name)
            if (length := len(queue.places)) >= act.policy.queue_length:
                act.refuse_unless_overridden("queue_full", count=length)
            act.edits.add("reservations", record_id=record_id, member_id=member_id, placed=act.day)
            act.log_main("reserve", member_id, record_id)
        return length + 1

    def cancel(self, id: int) -> Reservation | None:
        with self._transactions.act() as act:
            reservation = self._tables.reservations.get(id)
            if reservation is None or reservation.ending:
                raise RuleError("reservation_gone")
            return cancel(act, reservation)

    def to_fetch(self) -> list[tuple[Reservation, CopyStatus]]:
        """Each waiting member for whom a copy stands on the shelves, with that copy."""
        pairs: list[tuple[Reservation, CopyStatus]] = []
        policy = self._transactions.policy
        on_shelves = cache(self._available_by_type)
        for each in self._tables.reservations.standing():
            member = self._tables.members.get(each.member_id)
            if each.copy_id or member is None:
                continue
            choices = [
                items
                for loan_type, items in on_shelves(each.record_id).items()
                if items and policy.terms(member, loan_type).days
            ]
            if choices:
                oldest = min(choices, key=lambda items: items[0].id)
                pairs.append((each, oldest.popleft()))
        return pairs

    def _available_by_type(self, record_id: int) -> dict[str, deque[CopyStatus]]:
        """The copies of a title that stand on the shelves, by loan type, the oldest first."""
        available: dict[str, deque[CopyStatus]] = defaultdict(deque)
        for item in self._tables.items.of_record(record_id):
            if item.state == CopyState.AVAILABLE:
                available[item.loan_type].append(item)
        return available
