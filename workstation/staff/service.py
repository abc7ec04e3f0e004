"""Signing in, and the staff's accounts. A library that has none is open to whoever starts it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from workstation.base.clock import Clock
from workstation.base.permissions import Right, Role
from workstation.catalogue.changes import Change, Changes
from workstation.errors import InputError, MessageKey, RuleError
from workstation.staff import passwords
from workstation.store import Store
from workstation.store.journal import JournalEntry
from workstation.store.sqlite.backup_access import note_accounts
from workstation.store.staff import StaffAccount
from workstation.store.staff_accounts import RECOVERY_CODE
from workstation.text.days import Period
from workstation.text.direction import strip_controls
from workstation.text.folding import compact

FREE_GUESSES, FIRST_WAIT, LONGEST_WAIT = 3, 5, 15 * 60
_LONGEST_NAME = 60
_RECOVERY = RECOVERY_CODE
"""The name of its setting is also the key of the guesses at it, which no name can have."""


class Staff:
    def __init__(self, store: Store, clock: Clock, changes: Changes) -> None:
        self._store, self._clock, self._changes = store, clock, changes
        self._table, self._permissions = store.staff, store.permissions

    def all(self) -> list[StaffAccount]:
        self._permissions.require(Right.ADMINISTER)
        return [each._replace(password_hash="") for each in self._table.all()]

    def log(self, period: Period) -> list[JournalEntry]:
        self._permissions.require(Right.ADMINISTER)
        return self._store.journal.made_in(*period)

    def _named(self, name: str) -> StaffAccount | None:
        return next((each for each in self._table.all() if each.key == compact(name)), None)

    def sign_in(self, name: str, password: str) -> None:
        staffer = self._named(name)
        self._prove(
            compact(name)[:_LONGEST_NAME], staffer.password_hash if staffer else "", password
        )
        assert staffer
        self._become(staffer)

    def _become(self, staffer: StaffAccount) -> None:
        self._permissions.staff_id, self._permissions.name = staffer.id, staffer.name

    def _prove(self, key: str, known: str, secret: str) -> None:
        """Each wrong guess in a row doubles the wait. The file keeps count, across restarts."""
        times, last = self._table.wrong_guesses(key)
        wait = (
            min(FIRST_WAIT << min(times - FREE_GUESSES, 20), LONGEST_WAIT)
            if times >= FREE_GUESSES
            else 0
        )
        if 0 <= (since := int((self._clock() - last).total_seconds())) < wait:
            raise RuleError("wait_to_guess", count=wait - since)
        is_right = passwords.matches(known, secret)
        if times or not is_right:
            # A read-only library cannot keep count, and whoever has it can read it anyway.
            with suppress(InputError), self._store.connection.transaction(noticed=False):
                if is_right:
                    self._table.forget_guesses(key)
                else:
                    self._table.count_guess(key, self._clock())
        if not is_right:
            raise RuleError("wrong_code" if key == _RECOVERY else "wrong_password")

    @contextmanager
    def _changing(self, name: str, subject: str = "") -> Iterator[None]:
        with self._store.change(Right.ADMINISTER, name, subject):
            yield
            roles = {each.role for each in self._table.all()}
            if roles and Role.ADMINISTRATOR not in roles:
                raise RuleError("administrator_needed")
        self._announce()

    def _announce(self) -> None:
        """Tells the windows of a change to the accounts, and makes the backups follow it."""
        note_accounts(self._store.connection.path)
        self._changes.announce(Change("staff"))

    def put(self, name: str, role: Role, password: str = "", id: int = 0) -> str:
        """Adds an account, or changes one, whose password stays unless one is given.

        The first account turns signing in on, is signed in, and returns the recovery code.
        """
        name, what = " ".join(strip_controls(name).split()), MessageKey("staff.name")
        if not compact(name):
            raise InputError("particular_missing", what=what)
        if len(name) > _LONGEST_NAME:
            raise InputError("particular_too_long", what=what, limit=_LONGEST_NAME)
        with self._changing("put_staff", name):
            known = {each.id: each for each in self._table.all()}
            if (other := self._named(name)) and other.id != id:
                raise RuleError("name_twice", name=name)
            is_kept = id in known and not password
            secret = known[id].password_hash if is_kept else passwords.hashed(password)
            staffer = StaffAccount(id, name, compact(name), role, secret)
            staffer = staffer._replace(id=self._table.put(staffer))
            self._table.forget_guesses(staffer.key)
            code = "" if known else self._new_code()
        if code or staffer.id == self._permissions.staff_id:
            self._become(staffer)
        self._announce()
        return code

    def remove(self, id: int) -> None:
        if id == self._permissions.staff_id:
            raise RuleError("own_account")
        name = next((each.name for each in self.all() if each.id == id), "")
        with self._changing("remove_staff", name):
            self._table.delete(id)

    def turn_off(self) -> None:
        with self._changing("staff_off"):
            for each in self._table.all():
                self._table.delete(each.id)
            self._store.settings.put({_RECOVERY: ""})
        self._permissions.staff_id, self._permissions.name = 0, ""

    def change_password(self, old: str, new: str) -> None:
        secret = passwords.hashed(new)
        self.sign_in(self._permissions.name, old)
        self._set_password(self._permissions.name, secret, "change_password")
        self._announce()

    def _set_password(self, name: str, secret: str, action: str) -> None:
        with self._store.connection.transaction():
            if staffer := self._named(name):
                self._table.put(staffer._replace(password_hash=secret))
                self._table.forget_guesses(staffer.key)
                self._store.journal.begin(action, staffer.name)

    def renew_code(self) -> str:
        with self._changing("renew_code"):
            return self._new_code()

    def _new_code(self) -> str:
        code = passwords.new_code()
        self._store.settings.put({_RECOVERY: passwords.hashed(passwords.code_as_typed(code))})
        return code

    def recover(self, code: str, name: str, password: str) -> str:
        """Sets a password and signs its owner in. The code is used up; returns the next one."""
        secret = passwords.hashed(password)
        self._prove(_RECOVERY, self._store.settings.get(_RECOVERY), passwords.code_as_typed(code))
        staffer = self._named(name)
        if staffer is None or staffer.role != Role.ADMINISTRATOR:
            names = [each.name for each in self._table.all() if each.role == Role.ADMINISTRATOR]
            raise RuleError("not_an_administrator", names=" / ".join(names))
        with self._store.connection.transaction():
            self._set_password(name, secret, "recover")
            code = self._new_code()
        self._become(staffer)
        return code
