"""Reads the staff accounts of a library file that is not open, and writes them into a copy."""

import json
from contextlib import closing
from pathlib import Path

from workstation.store.sqlite.backup_copy import read_snapshot
from workstation.store.sqlite.connect import connect, explain_sqlite_errors
from workstation.store.staff import RECOVERY_CODE, StaffAccount, StaffAccounts

_CARRIED_OVER_AT = "accounts_changed_at"
"""Accounts that came from another file have no entries in this one's log to date them."""
_LAST_CHANGE = """
    SELECT max(at) FROM actions WHERE name IN
        ('put_staff', 'remove_staff', 'staff_off', 'change_password', 'renew_code', 'recover')
"""


def read_accounts(path: Path) -> StaffAccounts:
    """Returns the accounts of a library or a backup, with the time of their last change."""
    with read_snapshot(path) as raw:
        sql = "SELECT applied_at FROM _sqlite_migrations WHERE name = 'create_library'"
        (origin,) = raw.execute(sql).fetchone()
        sql = "SELECT name, value FROM settings WHERE name IN (?, ?)"
        rows = raw.execute(sql, (RECOVERY_CODE, _CARRIED_OVER_AT))
        settings = {name: json.loads(value) for name, value in rows}
        logged_at = raw.execute(_LAST_CHANGE).fetchone()[0] or ""
        sql = "SELECT id, name, key, role, password_hash FROM staff ORDER BY id"
        return StaffAccounts(
            origin=origin,
            changed_at=max(logged_at, settings.get(_CARRIED_OVER_AT, "")),
            staff=tuple(map(StaffAccount._make, raw.execute(sql))),
            recovery_code=settings.get(RECOVERY_CODE, ""),
        )


def write_accounts(path: Path, accounts: StaffAccounts) -> None:
    """Replaces the accounts of a file that nobody has open."""
    settings = {RECOVERY_CODE: accounts.recovery_code, _CARRIED_OVER_AT: accounts.changed_at}
    with explain_sqlite_errors(path), closing(connect(path)) as raw:
        raw.execute("BEGIN IMMEDIATE")
        raw.execute("DELETE FROM staff")
        raw.executemany(
            "INSERT INTO staff (id, name, key, role, password_hash) VALUES (?, ?, ?, ?, ?)",
            accounts.staff,
        )
        raw.executemany(
            "INSERT OR REPLACE INTO settings VALUES (?, ?)",
            [(name, json.dumps(value)) for name, value in settings.items()],
        )
        raw.execute("COMMIT")


def has_been_in_use(path: Path) -> bool:
    """Tells a library from a backup: only a library that has been opened has a write-ahead log."""
    with read_snapshot(path) as raw:
        return bool(raw.execute("PRAGMA journal_mode").fetchone()[0] == "wal")


def mark_as_in_use(path: Path) -> None:
    """Makes a restored file a library, which is no longer taken for a backup."""
    with explain_sqlite_errors(path), closing(connect(path)) as raw:
        raw.execute("PRAGMA journal_mode = WAL")
