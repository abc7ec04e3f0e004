"""Works out what a scan means, does it, and returns what to show."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from workstation.base.clock import Clock
from workstation.circulation.accounts import MemberAccount
from workstation.circulation.copies import shared_number
from workstation.circulation.lending_rules import OVERRIDABLE, check_membership
from workstation.circulation.loans import LoanResult
from workstation.circulation.members import shared_card
from workstation.circulation.scan_outcome import OutcomeTone, ScanCandidate, ScanOffer, ScanOutcome
from workstation.circulation.service import Circulation
from workstation.errors import BargedanError, MessageKey, block, notice
from workstation.marc.holdings import entered_barcode
from workstation.store.copy_status import CopyState, CopyStatus
from workstation.store.members import Member
from workstation.store.reservations import Reservation

TitleSearch = Callable[[str], Sequence[tuple[int, str, str]]]
"""Gives the id, title and author of each hit."""

MOST_CHOICES = 50
_REPEAT_WINDOW = timedelta(seconds=5)
"""A scanner that is held over a barcode reads it again and again."""
_OVERRIDE_OFFERS = {"already_on_loan": "return_and_lend", "reserved_ahead": "confirm"}
"""The refusals whose way past is not simply called `override`."""


class ScanMode(StrEnum):
    """What scanning a copy does."""

    LEND = "lend"
    RETURN = "return"
    RENEW = "renew"
    RESERVE = "reserve"


class _LastScan(NamedTuple):
    """The latest scan, kept so that a repeat of it can be recognised."""

    text: str
    at: datetime
    outcome: ScanOutcome


def _with_unanswered(outcome: ScanOutcome, code: str) -> ScanOutcome:
    """Adds that the scan before this one was passed over, which keeps the outcome from green."""
    tone = outcome.tone if outcome.tone is OutcomeTone.REFUSED else OutcomeTone.HEED
    line = notice("question_unanswered", code_read=code[:60])
    return replace(outcome, tone=tone, lines=[line, *outcome.lines])


class ScanSession:
    """The state of one desk between scans: its mode, and the member who is being served."""

    def __init__(self, circulation: Circulation, clock: Clock, search_titles: TitleSearch) -> None:
        self._circulation = circulation
        self._clock = clock
        self._search_titles = search_titles
        self.mode = ScanMode.LEND
        self._member_id = 0
        self._lent_copy_ids: set[int] = set()
        """The copies that went out or were renewed on this visit."""
        self._last_scan = _LastScan("", clock(), ScanOutcome("ready"))
        self._asked_about = ""
        """A code that several copies or members have, until one of them is picked."""

    @property
    def account(self) -> MemberAccount | None:
        return self._circulation.accounts.of(self._member_id)

    @property
    def _member(self) -> Member | None:
        return self._circulation.members.get(self._member_id)

    def prompt(self) -> ScanOutcome:
        """Returns the outcome that says what to scan next."""
        self._last_scan = self._last_scan._replace(text="")
        self._asked_about = ""
        needs_card = self.mode in (ScanMode.LEND, ScanMode.RESERVE) and not self._member
        return ScanOutcome("ready" if needs_card else f"ready_to_{self.mode}")

    def after_undo(self, undone: str) -> ScanOutcome:
        return replace(self.prompt(), headline="undone", tone=OutcomeTone.HEED, subject=undone)

    def switch(self, mode: ScanMode) -> ScanOutcome:
        self.mode = mode
        return self.prompt()

    def finish(self) -> ScanOutcome:
        """Ends the member's visit, and goes back to lending."""
        served = self._end_visit()
        return replace(self.switch(ScanMode.LEND), served=served)

    def _end_visit(self) -> MemberAccount | None:
        """Forgets the member, and returns their account if they may want a loan slip."""
        served = self.account if self._lent_copy_ids else None
        self._member_id = 0
        self._lent_copy_ids = set()
        return served

    def scan(self, text: str) -> ScanOutcome:
        """Handles a scanned or typed text. An immediate repeat only shows its outcome again."""
        last = self._last_scan
        is_repeat = text == last.text and self._clock() - last.at < _REPEAT_WINDOW
        if is_repeat and last.outcome.tone is not OutcomeTone.REFUSED:
            return replace(last.outcome, served=None, hold=None)
        unanswered = self._asked_about
        self._asked_about = ""
        outcome = self._attempt(partial(self._interpret, text))
        if unanswered and unanswered != text:
            outcome = _with_unanswered(outcome, unanswered)
        self._last_scan = _LastScan(text, self._clock(), outcome)
        return outcome

    def _interpret(self, text: str) -> ScanOutcome:
        """Takes the text as a member's card, a copy's barcode, or else words to search for."""
        members = self._circulation.members.all_with_code(text)
        items = self._circulation.copies.all_with_code(text)
        if len(members) + len(items) > 1:
            return self._ask_which(text, members, items)
        if members:
            return self.finish() if members[0].id == self._member_id else self.serve(members[0].id)
        return self._handle_copy(items[0]) if items else self._search(text)

    def _ask_which(self, text: str, members: list[Member], items: list[CopyStatus]) -> ScanOutcome:
        """Lists all that go by one code, so that the librarian can pick what is in hand."""
        self._asked_about = text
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
        """Handles a copy that was picked from a list.

        The copy is read afresh, since another desk may have dealt with it meanwhile.
        """
        self._asked_about = ""
        if item := self._circulation.copies.get(copy_id):
            return self._handle_copy(item)
        return ScanOutcome("refused", OutcomeTone.REFUSED, lines=[block("copy_gone")])

    def _search(self, text: str) -> ScanOutcome:
        """Searches members, or titles when reserving.

        A misread barcode must never bring a member up, so only words are searched for.
        """
        code = entered_barcode(text)
        if any(map(str.isdigit, code)) and " " not in code:
            unknown = code if self._member and self.mode is ScanMode.LEND else ""
            lines = [block("unknown_code", code_read=code[:60])]
            return ScanOutcome("unknown", OutcomeTone.REFUSED, lines=lines, unknown=unknown)
        if self._member and self.mode is ScanMode.RESERVE:
            candidates = [
                ScanCandidate(title, author, "", partial(self.reserve, id, title))
                for id, title, author in self._search_titles(text)
            ]
        else:
            members = self._circulation.members.search(text, MOST_CHOICES)
            if len(members) == 1:
                return self.serve(members[0].id)
            candidates = list(map(self._as_candidate, members))
        if not candidates:
            return ScanOutcome(
                "unknown", OutcomeTone.REFUSED, lines=[block("no_such_name", text=text[:60])]
            )
        return ScanOutcome("choose", candidates=candidates)

    def _as_candidate(self, member: Member) -> ScanCandidate:
        return ScanCandidate(
            member.name, member.department, member.number, partial(self.serve, member.id)
        )

    def serve(self, member_id: int) -> ScanOutcome:
        """Begins a member's visit, which ends that of the member before."""
        served = self._end_visit() if member_id != self._member_id else None
        self._member_id = member_id
        if self.mode is ScanMode.RETURN or served:
            self.mode = ScanMode.LEND
        return replace(self._attempt(self._visit_outcome), served=served)

    def _visit_outcome(self) -> ScanOutcome:
        """Returns what needs saying as a visit begins: holds, overdue loans and debts."""
        if (account := self.account) is None:
            return self.prompt()
        today = self._circulation.transactions.today
        member = account.member
        check_membership(member, today)
        lines = [
            notice("hold_ready", title=reservation.title, day=reservation.held_until)
            for reservation, _ in account.reservations
            if reservation.copy_id and not reservation.has_lapsed(today)
        ]
        if overdue := [loan for loan in account.loans if loan.due < today]:
            lines.append(notice("has_overdue", count=len(overdue)))
        if account.balance:
            lines.append(notice("owes", amount=account.balance))
        tone = OutcomeTone.HEED if lines else OutcomeTone.PLAIN
        return replace(self.prompt(), tone=tone, subject=member.name, lines=lines)

    def _handle_copy(self, item: CopyStatus) -> ScanOutcome:
        return replace(self._apply_mode(item), copy_id=item.id)

    def _apply_mode(self, item: CopyStatus) -> ScanOutcome:
        """Lends, checks in, renews or reserves a copy, by the mode and who is being served."""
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
        if brought_back and item.id not in self._lent_copy_ids:
            return self.check_in(item)
        return self.lend(item)

    def lend(self, item: CopyStatus, overrides: Sequence[str] = ()) -> ScanOutcome:
        """Lends a copy to the member. A refusal may offer to check it in or to reserve it."""

        def work() -> ScanOutcome:
            desk = self._circulation.desk
            return self._loan_outcome(
                "lent", desk.lend(self._member_id, item.id, overrides=overrides)
            )

        outcome = self._attempt(work, item.title, partial(self.lend, item), overrides)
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
        """Lends the member a book that has no record, under the title that was typed."""

        def work() -> ScanOutcome:
            lend = self._circulation.desk.lend_uncatalogued
            return self._loan_outcome(
                "lent", lend(self._member_id, code, title, overrides=overrides)
            )

        return self._attempt(work, title, partial(self.lend_uncatalogued, code, title), overrides)

    def renew(self, item: CopyStatus, overrides: Sequence[str] = ()) -> ScanOutcome:
        """Renews a copy's loan, or says that its due date would not move."""

        def work() -> ScanOutcome:
            result = self._circulation.desk.renew(item.id, overrides=overrides)
            if result.loan.due != item.due:
                return self._loan_outcome("renewed", result)
            lines = [notice("due_unchanged", day=result.loan.due)]
            return ScanOutcome("unchanged", OutcomeTone.HEED, item.title, lines)

        return self._attempt(work, item.title, partial(self.renew, item), overrides)

    def _loan_outcome(self, headline: str, result: LoanResult) -> ScanOutcome:
        """Notes a loan or a renewal for the member's slip, and returns its outcome."""
        if result.loan.member_id == self._member_id:
            self._lent_copy_ids.add(result.loan.copy_id)
        lines = [notice("due_back", name=result.loan.member_name, day=result.loan.due)]
        if result.fine:
            lines.append(notice("fined", amount=result.fine))
        if hold := result.set_aside:
            lines.append(notice("hold_passed_on", barcode=hold.barcode, name=hold.member_name))
        return ScanOutcome(headline, OutcomeTone.LENT, result.loan.title, lines, hold=hold)

    def check_in(self, item: CopyStatus) -> ScanOutcome:
        """Checks in a copy that is on loan, and shelves any other."""
        work = self._check_in if item.state == CopyState.ON_LOAN else self._shelve
        return self._attempt(partial(work, item), item.title)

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
        tone = OutcomeTone.HEED if fine else OutcomeTone.RETURNED
        return ScanOutcome("returned", tone, item.title, lines, offers).with_hold(hold)

    def _shelve(self, item: CopyStatus) -> ScanOutcome:
        hold = self._circulation.copies.shelve(item.id)
        state = MessageKey(f"state.{item.state}")
        if item.state in (CopyState.LOST, CopyState.IN_REPAIR):
            lines = [notice("back_in_use", state=state)]
            return ScanOutcome("returned", OutcomeTone.RETURNED, item.title, lines).with_hold(hold)
        if item.state in (CopyState.DAMAGED, CopyState.WITHDRAWN):
            lines = [notice("copy_out_of_use", state=state)]
        elif self.mode is ScanMode.LEND and not hold:
            lines = [notice("card_to_lend")]
        else:
            lines = []
        return ScanOutcome("not_out", OutcomeTone.HEED, item.title, lines).with_hold(hold)

    def reserve(self, record_id: int, title: str, overrides: Sequence[str] = ()) -> ScanOutcome:
        """Puts the member in the queue for a title."""

        def work() -> ScanOutcome:
            reserve = self._circulation.reservations.place
            position = reserve(self._member_id, record_id, overrides=overrides)
            return ScanOutcome(
                "reserved", OutcomeTone.LENT, title, [notice("place_in_queue", place=position)]
            )

        return self._attempt(work, title, partial(self.reserve, record_id, title), overrides)

    def cancel(self, reservation: Reservation) -> ScanOutcome:
        def work() -> ScanOutcome:
            hold = self._circulation.reservations.cancel(reservation.id)
            return ScanOutcome("cancelled", OutcomeTone.RETURNED, reservation.title).with_hold(hold)

        return self._attempt(work, reservation.title)

    def _attempt(
        self,
        work: Callable[[], ScanOutcome],
        subject: str = "",
        retry: Callable[[Sequence[str]], ScanOutcome] | None = None,
        overrides: Sequence[str] = (),
    ) -> ScanOutcome:
        """Runs `work`, and turns a refusal into an outcome that offers any way past it.

        `retry` does the same work again with the overrides that it is given.
        """
        try:
            return work()
        except BargedanError as error:
            finding = error.finding
        code = finding.code
        offers = []
        if retry and code in OVERRIDABLE:
            name = _OVERRIDE_OFFERS.get(code, "override")
            offers.append(ScanOffer(name, partial(retry, [*overrides, code])))
        member = self._member
        lapsed = code in ("membership_expired", "membership_cleared")
        if lapsed and member and member.name == finding.details["name"]:
            then = partial(retry, overrides) if retry else self._visit_outcome
            offers.append(ScanOffer("renew_membership", partial(self._renew_membership, then)))
        if code in ("reserved_ahead", "has_copy"):
            return ScanOutcome(code, OutcomeTone.HEED, subject, [finding], offers)
        return ScanOutcome("refused", OutcomeTone.REFUSED, subject, [finding], offers)

    def _renew_membership(self, then: Callable[[], ScanOutcome]) -> ScanOutcome:
        member = self._circulation.members.renew(self._member_id)
        outcome = self._attempt(then)
        return replace(outcome, lines=[*outcome.lines, notice("member_until", day=member.expires)])
