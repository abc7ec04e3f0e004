"""Enrolling members, and changing or ending their membership."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from itertools import count

from workstation.base.permissions import Right
from workstation.circulation.member_validation import national_id_in, problems, tidied
from workstation.circulation.reservations import cancel
from workstation.circulation.transactions import DeskTransaction, DeskTransactions
from workstation.errors import Finding, InputError, RuleError, block, notice
from workstation.marc.holdings import entered_barcode, lookup_keys
from workstation.store.members import Member, MemberStanding
from workstation.text.filing import filing_key
from workstation.text.folding import compact, fold
from workstation.text.identifiers import identifier_key

_MOST_WORDS = 12


def search_words(text: str) -> list[str]:
    return fold(text[:200]).split()[:_MOST_WORDS]


def shared_card(code: str, members: Sequence[Member]) -> Finding:
    """Says that these members have one number or national ID, and names the first two."""
    first, second = members[0].name, members[1].name
    return notice("card_shared", number=entered_barcode(code), name=first, other=second)


class Members:
    def __init__(self, acts: DeskTransactions) -> None:
        self._transactions = acts
        self._tables = acts.tables
        self._table = acts.tables.members

    def get(self, id: int) -> Member | None:
        return self._table.get(id)

    def named_by(self, code: str) -> list[Member]:
        """Returns every member with this number or national ID. Two or more are a clash."""
        found = self._with_number(code)
        by_national_id = self._table.with_national_id(national_id_in(code))
        return found + [member for member in by_national_id if member not in found]

    def _with_number(self, code: str) -> list[Member]:
        return next(filter(None, map(self._table.with_number, lookup_keys(code))), [])

    def find(self, code: str) -> Member | None:
        """Returns the one member with this number on their card, or else with this national ID."""
        found = self._with_number(code) or self._table.with_national_id(national_id_in(code))
        return found[0] if len(found) == 1 else None

    def numbered(self, code: str) -> Member:
        """Returns the member that `find` gives, or refuses with the reason why there is none."""
        if member := self.find(code):
            return member
        if members := self.named_by(code):
            finding = shared_card(code, members)
            raise RuleError(finding.code, **finding.details)
        raise RuleError("unknown_member", number=entered_barcode(code))

    def search(self, text: str, limit: int = -1) -> list[Member]:
        """In filing order. Text without a word in it finds nobody, and no text everybody."""
        words = search_words(text)
        return self._table.matching(words, limit) if words or not text.strip() else []

    def count(self) -> int:
        return self._table.count()

    def categories(self) -> dict[str, int]:
        """Those of the policy and those in use, with how many members each has."""
        known = dict.fromkeys(self._transactions.policy.categories, 0) | self._table.categories()
        return {name: known[name] for name in sorted(known, key=filing_key)}

    def free_numbers(self, avoided: Collection[str] = ()) -> Iterator[str]:
        """The next of the series, but none that a copy has, so that a scan is never in doubt."""
        for number in map(str, count(max(self._table.highest_number(), 1000) + 1)):
            if number not in avoided and not self._tables.items.with_key(number):
                yield number

    def blank(self, category: str = "") -> Member:
        expires = self._transactions.policy.expiry(category, self._transactions.today)
        return Member(next(self.free_numbers()), "", expires, category)

    def problems(self, member: Member) -> dict[str, Finding]:
        member = tidied(member)
        return self._clashes(member) | problems(member)

    def _clashes(self, member: Member) -> dict[str, Finding]:
        """A number that the member already has is let be, so that they can still be edited."""
        found = {}
        saved = self._table.get(member.id) if member.id else None
        if not saved or identifier_key(saved.number) != identifier_key(member.number):
            if other := self._other_with(member.number, member):
                found["number"] = block("number_taken", number=member.number, name=other.name)
        elif member.number != saved.number:
            # The file itself keeps two members from having the very same spelling.
            for other in self._table.with_number(member.number):
                if other.id != member.id:
                    found["number"] = block("number_taken", number=member.number, name=other.name)
        is_changed = not saved or saved.national_id != member.national_id
        if is_changed and (other := self._other_with(member.national_id, member)):
            found["national_id"] = block("national_id_taken", name=other.name)
        return found

    def _other_with(self, code: str, member: Member) -> Member | None:
        """Returns someone else who has this code, as a number or as a national ID."""
        if not code:
            return None
        holders = self._table.with_number(code) + self._table.with_national_id(code)
        return next((other for other in holders if other.id != member.id), None)

    def number_on_a_copy(self, member: Member) -> Finding | None:
        """Warns that the member's card would also be read as a copy. It does not stop a save."""
        number = entered_barcode(member.number)
        items = self._tables.items.with_key(identifier_key(number))
        return notice("number_on_a_copy", number=number, title=items[0].title) if items else None

    def save(self, member: Member) -> Member:
        """Enrols a member who has no id yet. Standing is changed by the other actions only."""
        with self._transactions.act() as act:
            spelled = {compact(name): name for name in self.categories()}
            category = spelled.get(compact(member.category), member.category)
            id = self.save_in(act, member._replace(category=category))
            act.log("edit_member" if member.id else "enrol", id)
            return act.member(id)

    def save_in(self, act: DeskTransaction, member: Member) -> int:
        member = tidied(member)
        for finding in problems(member).values():
            raise InputError(finding.code, **finding.details)
        for finding in self._clashes(member).values():
            raise RuleError(finding.code, **finding.details)
        values = member._asdict()
        del values["id"], values["standing"]
        texts = (member.number, member.name, member.department, member.category)
        words = fold(" ".join([*texts, member.national_id, member.phone]))
        values |= {"name_key": filing_key(member.name), "words": f" {words} "}
        values["number_key"] = identifier_key(member.number)
        if not member.id:
            return act.edits.add("members", standing=MemberStanding.ACTIVE, **values)
        act.edits.change("members", act.member(member.id).id, **values)
        return member.id

    def renew(self, id: int) -> Member:
        """For one more term of their category, from the old expiry or else from today."""
        with self._transactions.act() as act:
            member = act.member(id)
            was_cleared = member.standing == MemberStanding.CLEARED
            start = act.day if was_cleared else max(member.expires, act.day)
            act.edits.change(
                "members",
                id,
                expires=act.policy.expiry(member.category, start),
                standing=MemberStanding.ACTIVE if was_cleared else member.standing,
            )
            act.log("renew_member", id)
            return act.member(id)

    def suspend(self, id: int, *, suspended: bool = True) -> None:
        with self._transactions.act() as act:
            standing = MemberStanding.SUSPENDED if suspended else MemberStanding.ACTIVE
            act.edits.change("members", act.member(id).id, standing=standing)
            act.log("suspend" if suspended else "reinstate", id)

    def clear(self, id: int) -> None:
        """Ends the membership of someone who holds nothing and owes nothing."""
        with self._transactions.act() as act:
            self._settle(act, act.member(id))
            act.edits.change("members", id, standing=MemberStanding.CLEARED)
            act.log_main("clear", id)

    def delete(self, id: int) -> None:
        """Their loans and payments stay in the statistics, without a name."""
        with self._transactions.act() as act:
            self._settle(act, act.member(id))
            for table in ("loans", "reservations", "ledger"):
                act.edits.change_all(table, "member_id", id, None)
            act.edits.remove("members", id)
            act.log_main("delete_member", id)

    def _settle(self, act: DeskTransaction, member: Member) -> None:
        if loans := self._tables.loans.of_member(member.id):
            raise RuleError("member_has_loans", name=member.name, count=len(loans))
        if balance := self._tables.ledger.balance(member.id):
            raise RuleError("member_owes", name=member.name, amount=balance)
        for reservation in self._tables.reservations.of_member(member.id):
            cancel(act, reservation)

    def anonymise(self, before: date) -> int:
        """For good: neither this nor anything before it can be undone."""
        self._tables.permissions.require(Right.ADMINISTER)
        with self._transactions.act() as act:
            loans = self._tables.loans.anonymise(before)
            act.log("anonymise")
        self._transactions.forget()
        return loans
