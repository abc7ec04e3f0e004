"""Keeps a library's backups behind the passwords that the library has today.

A backup holds the accounts of its day, or none if it is older than the staff. So a backup is read
or restored through a copy that has been given the present accounts, and is itself left as it is.
Those are looked for in the library, in a note that this computer keeps of it, and in its newest
backup. Where none of these is at hand, as on a new computer, the backup's own accounts hold.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from workstation.base import user_paths
from workstation.base.atomic_write import replacing
from workstation.errors import InputError
from workstation.store.sqlite.backup_copy import copy_library
from workstation.store.staff import StaffAccount
from workstation.store.staff_accounts import (
    StaffAccounts,
    accounts_in,
    has_been_in_use,
    put_accounts,
)

_FOLDER_ENDING = ".backups"
_BACKUP_NAMES = f"????-??-??-??????-*{user_paths.LIBRARY_ENDING}"


class _Note(NamedTuple):
    """What this computer knows of a library with staff, in case its file is damaged or gone."""

    library: Path
    accounts: StaffAccounts


def _notes_folder() -> Path:
    return user_paths.default_library().with_name("accounts")


def _note_file(origin: str) -> Path:
    return _notes_folder() / f"{''.join(filter(str.isdecimal, origin))}.json"


def _read_note(origin: str) -> _Note | None:
    try:
        values = json.loads(_note_file(origin).read_text(encoding="utf-8"))
        staff = tuple(map(StaffAccount._make, values["staff"]))
        accounts = StaffAccounts(origin, values["changed_at"], staff, values["recovery_code"])
        return _Note(Path(values["library"]), accounts)
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _accounts_if_readable(path: Path, origin: str | None = None) -> StaffAccounts | None:
    """None for a file that is gone or damaged, or that does not have the `origin` asked for."""
    try:
        accounts = accounts_in(path)
    except InputError:
        return None
    return accounts if origin in (None, accounts.origin) else None


def note_accounts(library: Path) -> None:
    """Notes a library's accounts on this computer. A copy never takes its original's place."""
    accounts = _accounts_if_readable(library)
    if accounts is None:
        return
    new, old = _Note(library.resolve(), accounts), _read_note(accounts.origin)
    if new == old:
        return
    if old and old.library != new.library and _accounts_if_readable(old.library, accounts.origin):
        return
    # A library must open even where the user's own folder cannot be written.
    with suppress(OSError, InputError):
        _notes_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        with replacing(_note_file(accounts.origin)) as scratch:
            values = {"library": str(new.library), **accounts._asdict()}
            scratch.write_text(json.dumps(values), encoding="utf-8")


def _is_in_backup_folder(path: Path) -> bool:
    """By its folder and its name, since a user can give either to a library."""
    path = path.resolve()
    return path.parent.suffix == _FOLDER_ENDING and path.match(_BACKUP_NAMES)


def _library_beside(backup: Path) -> Path | None:
    """Where the library is, unless the backup is in a second folder."""
    folder = backup.resolve().parent
    return folder.with_suffix("") if _is_in_backup_folder(backup) else None


def _newest_in(folder: Path, origin: str) -> StaffAccounts | None:
    """The accounts of the newest backup that can be read. The names begin with the date."""
    for path in sorted(folder.glob(_BACKUP_NAMES), reverse=True):
        if accounts := _accounts_if_readable(path, origin):
            return accounts
    return None


def _present_accounts(
    backup: Path, own: StaffAccounts, target: Path | None = None
) -> StaffAccounts:
    """The accounts that guard a backup which holds `own`, and is to replace `target` if given."""
    beside = _library_beside(backup)
    if beside and (live := _accounts_if_readable(beside, own.origin)):
        return live
    known: list[StaffAccounts | None] = []
    if note := _read_note(own.origin):
        known.append(_accounts_if_readable(note.library, own.origin) or note.accounts)
    if target:
        known.append(_accounts_if_readable(target, own.origin))
        known.append(_newest_in(user_paths.backup_folder(target), own.origin))
    if beside:
        known.append(_newest_in(backup.resolve().parent, own.origin))
    return max([*filter(None, known), own], key=lambda accounts: accounts.changed_at)


def is_guarded_backup(path: Path) -> bool:
    """Whether a file is a backup that must not be worked in.

    That is any in a folder of backups, and one saved elsewhere whose library has staff.
    """
    if _is_in_backup_folder(path):
        return True
    note = _note_for_saved_backup(path)
    return note is not None and note.library != path.resolve()


def _note_for_saved_backup(path: Path) -> _Note | None:
    """None unless the file is a backup of a library that this computer knows to have staff."""
    if not path.is_file() or not _notes_folder().is_dir():
        return None
    try:
        if has_been_in_use(path):
            return None
        note = _read_note(accounts_in(path).origin)
    except InputError:
        return None
    return note if note and note.accounts.staff else None


def keep_accounts_if_replaced(library: Path) -> None:
    """Gives a backup that was put in its library's place by hand that library's accounts."""
    note = _note_for_saved_backup(library)
    if note and note.accounts.changed_at > accounts_in(library).changed_at:
        put_accounts(library, note.accounts)


def staffed_library_of(backup: Path) -> Path | None:
    """The library that a backup was taken from, if it is here, can be read, and has staff."""
    origin = accounts_in(backup).origin
    note = _read_note(origin)
    for library in (_library_beside(backup), note.library if note else None):
        if library and (accounts := _accounts_if_readable(library, origin)):
            return library if accounts.staff else None
    return None


def refuse_backup(path: Path) -> None:
    """For whatever is about to work in a file."""
    if is_guarded_backup(path):
        raise InputError("is_backup", path=str(path))


def copy_for_reading(backup: Path, copy: Path) -> None:
    """Copies a backup, and gives the copy the present accounts of its library."""
    accounts = _present_accounts(backup, accounts_in(backup))
    copy_library(backup, copy)
    put_accounts(copy, accounts)


def _accounts_after_restoring(backup: Path, own: StaffAccounts, library: Path) -> StaffAccounts:
    """A restore never turns staff off, and never lets one library's staff into another's backup."""
    replaced = _accounts_if_readable(library)
    if replaced and replaced.staff and replaced.origin == own.origin:
        return replaced
    present = _present_accounts(backup, own, library)
    if replaced and replaced.staff and not present.staff:
        return replaced
    return present


@contextmanager
def ready_to_restore(backup: Path, library: Path) -> Iterator[Path]:
    """Gives the file to put in the library's place: the backup, with the present accounts."""
    from tempfile import TemporaryDirectory

    own = accounts_in(backup)
    accounts = _accounts_after_restoring(backup, own, library)
    if accounts == own:
        yield backup
        return
    with TemporaryDirectory() as folder:
        copy = Path(folder) / backup.name
        copy_library(backup, copy)
        put_accounts(copy, accounts)
        yield copy
