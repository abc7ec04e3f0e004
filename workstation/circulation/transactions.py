"""One action at the desk: one transaction, logged, announced, and there to be undone."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from datetime import date

from workstation.base.clock import Clock
from workstation.base.permissions import Right
from workstation.catalogue.changes import Change, Changes
from workstation.catalogue.service import Catalogue
from workstation.circulation.policy import Policy
from workstation.errors import RuleError
from workstation.store.circulation import CirculationTables
from workstation.store.copy_status import CopyStatus
from workstation.store.desk_log import DeskEvent, DeskLogEntry
from workstation.store.members import Member, MemberStanding
from workstation.store.undo_log import UndoLog

CIRCULATION = "circulation"
"""The name of the notice that every action gives."""

_MOST_UNDONE = 100


def in_good_standing(member: Member, day: date) -> Member:
    match member.standing_on(day):
        case MemberStanding.EXPIRED:
            raise RuleError("membership_expired", name=member.name, day=member.expires)
        case MemberStanding.CLEARED:
            raise RuleError("membership_cleared", name=member.name)
        case MemberStanding.SUSPENDED:
            raise RuleError("member_suspended", name=member.name)
    return member


class DeskTransaction:
    def __init__(
        self, tables: CirculationTables, policy: Policy, day: date, overrides: Collection[str]
    ) -> None:
        self.tables = tables
        self.day = day
        self.policy = policy
        self.edits = UndoLog(tables.connection)
        self.deeds: list[DeskEvent] = []
        self.logged = range(0)
        self.records_made: list[int] = []
        self.on_undo: Callable[[], object] = lambda: None
        self._allowed = overrides
        self._overridden: list[str] = []

    def member(self, id: int) -> Member:
        if (member := self.tables.members.get(id)) is None:
            raise RuleError("member_gone")
        return member

    def member_in_good_standing(self, id: int) -> Member:
        return in_good_standing(self.member(id), self.day)

    def item(self, id: int) -> CopyStatus:
        if (item := self.tables.items.get(id)) is None:
            raise RuleError("copy_gone")
        return item

    def adopt(self, policy: Policy) -> None:
        self.tables.permissions.require(Right.ADMINISTER)
        policy.check()
        if policy != (before := self.policy):
            self.tables.settings.put({"policy": policy.values()})
            self.on_undo = lambda: self.tables.settings.put({"policy": before.values()})
            self.log("policy")

    def refuse_unless_overridden(self, code: str, **details: object) -> None:
        """Goes on only if staff overrode this very finding, which the log then shows."""
        if code not in self._allowed:
            raise RuleError(code, **details)
        self._overridden.append(code)

    def open_loan(self, member: Member, item: CopyStatus, lent: date, due: date) -> int:
        return self.edits.add(
            "loans",
            copy_id=item.id,
            record_id=item.record_id,
            member_id=member.id,
            barcode=item.barcode,
            department=member.department,
            lent=lent,
            due=due,
        )

    def log(
        self,
        name: str,
        member_id: int | None = None,
        record_id: int | None = None,
        barcode: str = "",
        amount: int = 0,
    ) -> None:
        self.deeds.append(DeskEvent(name, member_id, record_id, barcode, amount))

    def log_main(
        self, name: str, member_id: int | None, record_id: int | None = None, barcode: str = ""
    ) -> None:
        """What the action is known by, whatever it brought about. It carries the overrides."""
        overrides = " ".join(self._overridden)
        self.deeds.insert(0, DeskEvent(name, member_id, record_id, barcode, 0, overrides))


class DeskTransactions:
    def __init__(
        self, tables: CirculationTables, clock: Clock, changes: Changes, catalogue: Catalogue
    ) -> None:
        self.tables = tables
        self._clock, self._changes, self._catalogue = clock, changes, catalogue
        self._done: list[DeskTransaction] = []

    @property
    def today(self) -> date:
        return self._clock().date()

    @property
    def policy(self) -> Policy:
        return Policy.from_values(self.tables.settings.get("policy"))

    @contextmanager
    def act(
        self, day: date | None = None, overrides: Collection[str] = ()
    ) -> Iterator[DeskTransaction]:
        """An action that logs no deed must have changed nothing."""
        self.tables.permissions.require(Right.LEND)
        with self.tables.connection.transaction():
            act = DeskTransaction(self.tables, self.policy, day or self.today, overrides)
            yield act
            if not act.deeds:
                return
            act.logged = self.tables.log.write(
                self._clock(), act.day, act.deeds, self.tables.permissions.name
            )
        self._done = [*self._done[1 - _MOST_UNDONE :], act]
        self._changes.announce(Change(CIRCULATION, act.records_made))

    @property
    def undoable(self) -> DeskLogEntry | None:
        return self.tables.log.get(self._done[-1].logged[0]) if self._done else None

    def undo(self, meant: DeskLogEntry | None = None) -> DeskLogEntry:
        """Takes the last action back, unless another desk has built on it. The log keeps it."""
        if (logged := self.undoable) is None:
            raise RuleError("nothing_to_undo")
        if meant and meant.id != logged.id:
            raise RuleError("not_the_last")
        act = self._done[-1]
        members = act.edits.touched("members", "member_id")
        records = act.edits.touched("records", "record_id")
        records |= {deed.record_id for deed in act.deeds if deed.record_id}
        with self.tables.connection.transaction():
            if (
                self.tables.log.has_later(act.logged[-1], members, records)
                or any(stored.trashed for stored in self._catalogue.each(list(records)))
                or not act.edits.undo()
            ):
                raise RuleError("desk_changed_since")
            self._refuse_shared_numbers(act)
            act.on_undo()
            self.tables.log.mark_undone(act.logged)
            self.tables.journal.begin("undo", logged.title or logged.barcode)
        self._done.pop()
        self._changes.announce(Change(CIRCULATION, act.records_made))
        return logged

    def _refuse_shared_numbers(self, undone: DeskTransaction) -> None:
        """Refuses an undo that gives a member back a number which someone else has taken since."""
        table = self.tables.members
        for column in ("number", "national_id"):
            for id, code in undone.edits.values_put_back("members", column):
                for other in table.with_number(code) + table.with_national_id(code):
                    if other.id != id:
                        raise RuleError("number_taken", number=code, name=other.name)

    def forget(self) -> None:
        self._done.clear()
