"""Enrolling members, and changing or ending their membership."""

from collections.abc import Collection, Iterator
from datetime import date
from itertools import count

from workstation.access import Right
from workstation.circulation.acts import Act, Acts
from workstation.circulation.particulars import national_id_in, problems, tidied
from workstation.circulation.reservations import cancel
from workstation.findings import Finding, Refused, Unusable, block
from workstation.marc.holdings import barcode_readings, entered_barcode
from workstation.store.members import Member, Standing
from workstation.text.filing import filing_key
from workstation.text.folding import compact, fold

_MOST_WORDS = 12


def search_words(text: str) -> list[str]:
    return fold(text[:200]).split()[:_MOST_WORDS]


class Members:
    def __init__(self, acts: Acts) -> None:
        self._acts = acts
        self._tables = acts.tables
        self._table = acts.tables.members

    def get(self, id: int) -> Member | None:
        return self._table.get(id)

    def find(self, code: str) -> Member | None:
        """By the number on their card, or else by their national ID."""
        found = next(filter(None, map(self._table.numbered, barcode_readings(code))), None)
        return found or self._table.with_national_id(national_id_in(code))

    def numbered(self, code: str) -> Member:
        if (member := self.find(code)) is None:
            raise Refused("unknown_member", number=entered_barcode(code))
        return member

    def search(self, text: str, limit: int = -1) -> list[Member]:
        """In filing order. Text without a word in it finds nobody, and no text everybody."""
        words = search_words(text)
        return self._table.matching(words, limit) if words or not text.strip() else []

    def count(self) -> int:
        return self._table.count()

    def categories(self) -> dict[str, int]:
        """Those of the policy and those in use, with how many members each has."""
        known = dict.fromkeys(self._acts.policy.categories, 0) | self._table.categories()
        return {name: known[name] for name in sorted(known, key=filing_key)}

    def free_numbers(self, avoided: Collection[str] = ()) -> Iterator[str]:
        """The next of the series, but none that a copy has, so that a scan is never in doubt."""
        for number in map(str, count(max(self._table.highest_number(), 1000) + 1)):
            if number not in avoided and not self._tables.items.with_code(number):
                yield number

    def blank(self, category: str = "") -> Member:
        expires = self._acts.policy.expiry(category, self._acts.today)
        return Member(next(self.free_numbers()), "", expires, category)

    def problems(self, member: Member) -> dict[str, Finding]:
        member = tidied(member)
        return self._clashes(member) | problems(member)

    def _clashes(self, member: Member) -> dict[str, Finding]:
        found = {}
        if (other := self._table.numbered(member.number)) and other.id != member.id:
            found["number"] = block("number_taken", number=member.number, name=other.name)
        if (other := self._table.with_national_id(member.national_id)) and other.id != member.id:
            found["national_id"] = block("national_id_taken", name=other.name)
        return found

    def save(self, member: Member) -> Member:
        """Enrols a member who has no id yet. Standing is changed by the other actions only."""
        with self._acts.act() as act:
            spelled = {compact(name): name for name in self.categories()}
            category = spelled.get(compact(member.category), member.category)
            id = self.save_in(act, member._replace(category=category))
            act.log("edit_member" if member.id else "enrol", id)
            return act.member(id)

    def save_in(self, act: Act, member: Member) -> int:
        member = tidied(member)
        for finding in problems(member).values():
            raise Unusable(finding.code, **finding.details)
        for finding in self._clashes(member).values():
            raise Refused(finding.code, **finding.details)
        values = member._asdict()
        del values["id"], values["standing"]
        texts = (member.number, member.name, member.department, member.category)
        words = fold(" ".join([*texts, member.national_id, member.phone]))
        values |= {"name_key": filing_key(member.name), "words": f" {words} "}
        if not member.id:
            return act.edits.add("members", standing=Standing.ACTIVE, **values)
        act.edits.change("members", act.member(member.id).id, **values)
        return member.id

    def renew(self, id: int) -> Member:
        """For one more term of their category, from the old expiry or else from today."""
        with self._acts.act() as act:
            member = act.member(id)
            was_cleared = member.standing == Standing.CLEARED
            start = act.day if was_cleared else max(member.expires, act.day)
            act.edits.change(
                "members",
                id,
                expires=act.policy.expiry(member.category, start),
                standing=Standing.ACTIVE if was_cleared else member.standing,
            )
            act.log("renew_member", id)
            return act.member(id)

    def suspend(self, id: int, *, suspended: bool = True) -> None:
        with self._acts.act() as act:
            standing = Standing.SUSPENDED if suspended else Standing.ACTIVE
            act.edits.change("members", act.member(id).id, standing=standing)
            act.log("suspend" if suspended else "reinstate", id)

    def clear(self, id: int) -> None:
        """Ends the membership of someone who holds nothing and owes nothing."""
        with self._acts.act() as act:
            self._settle(act, act.member(id))
            act.edits.change("members", id, standing=Standing.CLEARED)
            act.log_main("clear", id)

    def delete(self, id: int) -> None:
        """Their loans and payments stay in the statistics, without a name."""
        with self._acts.act() as act:
            self._settle(act, act.member(id))
            for table in ("loans", "reservations", "ledger"):
                act.edits.change_all(table, "member_id", id, None)
            act.edits.remove("members", id)
            act.log_main("delete_member", id)

    def _settle(self, act: Act, member: Member) -> None:
        if loans := self._tables.loans.of_member(member.id):
            raise Refused("member_has_loans", name=member.name, count=len(loans))
        if balance := self._tables.ledger.balance(member.id):
            raise Refused("member_owes", name=member.name, amount=balance)
        for reservation in self._tables.reservations.of_member(member.id):
            cancel(act, reservation)

    def anonymise(self, before: date) -> int:
        """For good: neither this nor anything before it can be undone."""
        self._tables.access.require(Right.ADMINISTER)
        with self._acts.act() as act:
            loans = self._tables.loans.anonymise(before)
            act.log("anonymise")
        self._acts.forget()
        return loans
