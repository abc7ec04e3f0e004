"""Works out what a scan means, does it, and says what to show. It knows who is being served."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from workstation.base.clock import Clock
from workstation.circulation.accounts import MemberAccount
from workstation.circulation.copies import shared_number
from workstation.circulation.loans import OVERRIDABLE, LoanResult
from workstation.circulation.members import shared_card
from workstation.circulation.reservations import kept_for
from workstation.circulation.service import Circulation
from workstation.circulation.transactions import in_good_standing
from workstation.errors import BargedanError, Finding, MessageKey, block, notice
from workstation.marc.holdings import entered_barcode
from workstation.store.copy_status import CopyState, CopyStatus
from workstation.store.members import Member
from workstation.store.reservations import Reservation

TitleSearch = Callable[[str], Sequence[tuple[int, str, str]]]
"""Gives the id, title and author of each hit."""

MOST_CHOICES = 50
_BOUNCE = timedelta(seconds=5)
"""A scanner that is held over a barcode reads it again and again."""


class ScanMode(StrEnum):
    LEND = "lend"
    RETURN = "return"
    RENEW = "renew"
    RESERVE = "reserve"


class OutcomeTone(StrEnum):
    PLAIN = "plain"
    LENT = "lent"
    RETURNED = "returned"
    HEED = "heed"
    REFUSED = "refused"


class ScanOffer(NamedTuple):
    name: str
    accept: Callable[[], "ScanOutcome"]


class ScanCandidate(NamedTuple):
    text: str
    detail: str
    code: str
    pick: Callable[[], "ScanOutcome"]
    item: CopyStatus | None = None
    """The copy, whose volume, place and state tell it from another with the same number."""


@dataclass(frozen=True)
class ScanOutcome:
    headline: str
    tone: OutcomeTone = OutcomeTone.PLAIN
    subject: str = ""
    """A title or a name."""
    lines: Sequence[Finding] = ()
    offers: Sequence[ScanOffer] = ()
    candidates: Sequence[ScanCandidate] = ()
    hold: Reservation | None = None
    """Needs a slip for the hold shelf."""
    served: MemberAccount | None = None
    """A member who is leaving with new loans or new due dates, and may want a slip."""
    unknown: str = ""
    """A barcode that could be lent with a title."""
    copy_id: int = 0


class ScanSession:
    def __init__(self, circulation: Circulation, clock: Clock, titles: TitleSearch) -> None:
        self._circulation, self._clock, self._titles = circulation, clock, titles
        self.mode = ScanMode.LEND
        self._member_id = 0
        self._lent: set[int] = set()
        """The copies that went out or were renewed on this visit."""
        self._last = ("", clock(), ScanOutcome("ready"))

    @property
    def account(self) -> MemberAccount | None:
        return self._circulation.accounts.of(self._member_id)

    @property
    def _member(self) -> Member | None:
        return self._circulation.members.get(self._member_id)

    def prompt(self) -> ScanOutcome:
        """What to do next."""
        self._last = ("", *self._last[1:])
        needs_card = self.mode in (ScanMode.LEND, ScanMode.RESERVE) and not self._member
        return ScanOutcome("ready" if needs_card else f"ready_to_{self.mode}")

    def after_undo(self, undone: str) -> ScanOutcome:
        return replace(self.prompt(), headline="undone", tone=OutcomeTone.HEED, subject=undone)

    def switch(self, mode: ScanMode) -> ScanOutcome:
        self.mode = mode
        return self.prompt()

    def finish(self) -> ScanOutcome:
        served = self._leave()
        return replace(self.switch(ScanMode.LEND), served=served)

    def _leave(self) -> MemberAccount | None:
        served = self.account if self._lent else None
        self._member_id, self._lent = 0, set()
        return served

    def scan(self, text: str) -> ScanOutcome:
        last, at, outcome = self._last
        if (
            text == last
            and self._clock() - at < _BOUNCE
            and outcome.tone is not OutcomeTone.REFUSED
        ):
            return replace(outcome, served=None, hold=None)
        outcome = self._guarded(partial(self._read, text))
        self._last = (text, self._clock(), outcome)
        return outcome

    def _read(self, text: str) -> ScanOutcome:
        members = self._circulation.members.named_by(text)
        items = self._circulation.copies.named_by(text)
        if len(members) + len(items) > 1:
            return self._ask_which(text, members, items)
        if members:
            return self.finish() if members[0].id == self._member_id else self.serve(members[0].id)
        return self._handle(items[0]) if items else self._look_for(text)

    def _ask_which(self, text: str, members: list[Member], items: list[CopyStatus]) -> ScanOutcome:
        """Lists all that go by one code, so that the librarian can pick what is in hand."""
        candidates = [self._as_candidate(member) for member in members]
        for item in items:
            pick = partial(self._handle_chosen, item.id)
            candidates.append(ScanCandidate(item.title, "", item.barcode, pick, item))
        lines = []
        if len(members) > 1:
            lines.append(shared_card(text, members))
        if len(items) > 1:
            lines.append(shared_number(text, items))
        if not lines:
            return ScanOutcome("card_or_copy", OutcomeTone.HEED, candidates=candidates)
        lines.append(notice("pick_and_renumber"))
        return ScanOutcome("number_shared", OutcomeTone.HEED, lines=lines, candidates=candidates)

    def _handle_chosen(self, copy_id: int) -> ScanOutcome:
        """The copy is read afresh, since another desk may have dealt with it meanwhile."""
        if item := self._circulation.copies.get(copy_id):
            return self._handle(item)
        return ScanOutcome("refused", OutcomeTone.REFUSED, lines=[block("copy_gone")])

    def _look_for(self, text: str) -> ScanOutcome:
        """A misread barcode must never bring a member up, so only words are searched for."""
        code = entered_barcode(text)
        if any(map(str.isdigit, code)) and " " not in code:
            unknown = code if self._member and self.mode is ScanMode.LEND else ""
            lines = [block("unknown_code", code_read=code[:60])]
            return ScanOutcome("unknown", OutcomeTone.REFUSED, lines=lines, unknown=unknown)
        if self._member and self.mode is ScanMode.RESERVE:
            found = [
                ScanCandidate(title, author, "", partial(self.reserve, id, title))
                for id, title, author in self._titles(text)
            ]
        else:
            members = self._circulation.members.search(text, MOST_CHOICES)
            if len(members) == 1:
                return self.serve(members[0].id)
            found = list(map(self._as_candidate, members))
        if not found:
            return ScanOutcome(
                "unknown", OutcomeTone.REFUSED, lines=[block("no_such_name", text=text[:60])]
            )
        return ScanOutcome("choose", candidates=found)

    def _as_candidate(self, member: Member) -> ScanCandidate:
        return ScanCandidate(
            member.name, member.department, member.number, partial(self.serve, member.id)
        )

    def serve(self, member_id: int) -> ScanOutcome:
        served = self._leave() if member_id != self._member_id else None
        self._member_id = member_id
        if self.mode is ScanMode.RETURN or served:
            self.mode = ScanMode.LEND
        return replace(self._guarded(self._welcome), served=served)

    def _welcome(self) -> ScanOutcome:
        if (account := self.account) is None:
            return self.prompt()
        today = self._circulation.transactions.today
        member = in_good_standing(account.member, today)
        lines = [
            notice("hold_ready", title=each.title, day=each.held_until)
            for each, _ in account.reservations
            if each.copy_id and not each.has_lapsed(today)
        ]
        if late := sum(loan.due < today for loan in account.loans):
            lines.append(notice("has_overdue", count=late))
        if account.balance:
            lines.append(notice("owes", amount=account.balance))
        tone = OutcomeTone.HEED if lines else OutcomeTone.PLAIN
        return replace(self.prompt(), tone=tone, subject=member.name, lines=lines)

    def _handle(self, item: CopyStatus) -> ScanOutcome:
        return replace(self._as_the_mode_asks(item), copy_id=item.id)

    def _as_the_mode_asks(self, item: CopyStatus) -> ScanOutcome:
        account = self.account
        if self.mode is ScanMode.RENEW:
            return self.renew(item)
        if self.mode is ScanMode.RESERVE and account:
            return self.reserve(item.record_id, item.title)
        if self.mode is ScanMode.RESERVE:
            return ScanOutcome("card_first", OutcomeTone.HEED, item.title)
        if self.mode is ScanMode.RETURN or account is None:
            return self.check_in(item)
        brought_back = any(loan.copy_id == item.id for loan in account.loans)
        return (
            self.check_in(item) if brought_back and item.id not in self._lent else self.lend(item)
        )

    def lend(self, item: CopyStatus, overrides: Sequence[str] = ()) -> ScanOutcome:
        def work() -> ScanOutcome:
            desk = self._circulation.desk
            return self._went_out("lent", desk.lend(self._member_id, item.id, overrides=overrides))

        outcome = self._guarded(work, item.title, partial(self.lend, item), overrides)
        if item.state == CopyState.ON_LOAN and outcome.tone is not OutcomeTone.LENT:
            offers = [*outcome.offers, ScanOffer("take_back", partial(self.check_in, item))]
            return replace(outcome, offers=offers)
        if outcome.lines[0].code == "reserved":
            queue = ScanOffer("reserve", partial(self.reserve, item.record_id, item.title))
            return replace(outcome, offers=[queue, *outcome.offers])
        return outcome

    def lend_uncatalogued(
        self, code: str, title: str, overrides: Sequence[str] = ()
    ) -> ScanOutcome:
        def work() -> ScanOutcome:
            lend = self._circulation.desk.lend_uncatalogued
            return self._went_out("lent", lend(self._member_id, code, title, overrides=overrides))

        return self._guarded(work, title, partial(self.lend_uncatalogued, code, title), overrides)

    def renew(self, item: CopyStatus, overrides: Sequence[str] = ()) -> ScanOutcome:
        def work() -> ScanOutcome:
            done = self._circulation.desk.renew(item.id, overrides=overrides)
            if done.loan.due != item.due:
                return self._went_out("renewed", done)
            lines = [notice("due_unchanged", day=done.loan.due)]
            return ScanOutcome("unchanged", OutcomeTone.HEED, item.title, lines)

        return self._guarded(work, item.title, partial(self.renew, item), overrides)

    def _went_out(self, headline: str, done: LoanResult) -> ScanOutcome:
        if done.loan.member_id == self._member_id:
            self._lent.add(done.loan.copy_id)
        lines = [notice("due_back", name=done.loan.member_name, day=done.loan.due)]
        lines += [notice("fined", amount=done.fine)] if done.fine else []
        if hold := done.set_aside:
            lines.append(notice("hold_passed_on", barcode=hold.barcode, name=hold.member_name))
        return ScanOutcome(headline, OutcomeTone.LENT, done.loan.title, lines, hold=hold)

    def check_in(self, item: CopyStatus) -> ScanOutcome:
        work = self._check_in if item.state == CopyState.ON_LOAN else self._shelve
        return self._guarded(partial(work, item), item.title)

    def _check_in(self, item: CopyStatus) -> ScanOutcome:
        loan, fine, hold = self._circulation.desk.check_in(item.id)
        lines = [notice("back_from", name=loan.member_name)]
        if loan.returned and loan.returned > loan.due:
            lines.append(notice("was_due", day=loan.due))
        offers = []
        if fine:
            lines.append(notice("fined", amount=fine))
            if loan.member_id != self._member_id:
                offers.append(ScanOffer("serve", partial(self.serve, loan.member_id)))
        outcome = ScanOutcome(
            "returned",
            OutcomeTone.HEED if fine else OutcomeTone.RETURNED,
            item.title,
            lines,
            offers,
        )
        return _to_hold_shelf(outcome, hold)

    def _shelve(self, item: CopyStatus) -> ScanOutcome:
        hold = self._circulation.copies.shelve(item.id)
        state = MessageKey(f"state.{item.state}")
        if item.state in (CopyState.LOST, CopyState.IN_REPAIR):
            lines = [notice("back_in_use", state=state)]
            return _to_hold_shelf(
                ScanOutcome("returned", OutcomeTone.RETURNED, item.title, lines), hold
            )
        if item.state in (CopyState.DAMAGED, CopyState.WITHDRAWN):
            lines = [notice("copy_out_of_use", state=state)]
        else:
            lines = [notice("card_to_lend")] if self.mode is ScanMode.LEND and not hold else []
        return _to_hold_shelf(ScanOutcome("not_out", OutcomeTone.HEED, item.title, lines), hold)

    def reserve(self, record_id: int, title: str, overrides: Sequence[str] = ()) -> ScanOutcome:
        def work() -> ScanOutcome:
            reserve = self._circulation.reservations.place
            place = reserve(self._member_id, record_id, overrides=overrides)
            return ScanOutcome(
                "reserved", OutcomeTone.LENT, title, [notice("place_in_queue", place=place)]
            )

        return self._guarded(work, title, partial(self.reserve, record_id, title), overrides)

    def cancel(self, reservation: Reservation) -> ScanOutcome:
        def work() -> ScanOutcome:
            hold = self._circulation.reservations.cancel(reservation.id)
            return _to_hold_shelf(
                ScanOutcome("cancelled", OutcomeTone.RETURNED, reservation.title), hold
            )

        return self._guarded(work, reservation.title)

    def _guarded(
        self,
        work: Callable[[], ScanOutcome],
        subject: str = "",
        again: Callable[[Sequence[str]], ScanOutcome] | None = None,
        overrides: Sequence[str] = (),
    ) -> ScanOutcome:
        """A refusal becomes an outcome, with the way past it if there is one."""
        try:
            return work()
        except BargedanError as error:
            finding = error.finding
        offers, code = [], finding.code
        if again and code in OVERRIDABLE:
            name = {"already_on_loan": "return_and_lend", "reserved_ahead": "confirm"}
            offers.append(ScanOffer(name.get(code, "override"), partial(again, [*overrides, code])))
        member = self._member
        lapsed = code in ("membership_expired", "membership_cleared")
        if lapsed and member and member.name == finding.details["name"]:
            then = partial(again, overrides) if again else self._welcome
            offers.append(ScanOffer("renew_membership", partial(self._renew_membership, then)))
        if code in ("reserved_ahead", "has_copy"):
            return ScanOutcome(code, OutcomeTone.HEED, subject, [finding], offers)
        return ScanOutcome("refused", OutcomeTone.REFUSED, subject, [finding], offers)

    def _renew_membership(self, then: Callable[[], ScanOutcome]) -> ScanOutcome:
        member = self._circulation.members.renew(self._member_id)
        outcome = self._guarded(then)
        return replace(outcome, lines=[*outcome.lines, notice("member_until", day=member.expires)])


def _to_hold_shelf(outcome: ScanOutcome, hold: Reservation | None) -> ScanOutcome:
    if hold is None:
        return outcome
    lines = [kept_for(hold), *outcome.lines]
    return replace(outcome, headline="set_aside", tone=OutcomeTone.HEED, lines=lines, hold=hold)
