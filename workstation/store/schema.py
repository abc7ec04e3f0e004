"""Tells a library from any other file, and brings its format up to date."""

import sqlite3
from contextlib import closing

from workstation.findings import Unusable
from workstation.store.connection import Connection

APPLICATION_ID = int.from_bytes(b"BRGD")
FORMAT_VERSION = 1


def prepare(connection: Connection) -> None:
    """Makes an empty file a library and brings an older one up to date. Touches no other file."""
    is_empty = not connection.value("SELECT count(*) FROM sqlite_schema")
    if not is_empty and connection.value("PRAGMA application_id") != APPLICATION_ID:
        raise Unusable("not_a_library", path=str(connection.path))
    version = connection.value("PRAGMA user_version")
    if version > FORMAT_VERSION:
        raise Unusable("library_too_new", path=str(connection.path))
    if version == FORMAT_VERSION:
        return
    if not is_empty:
        _back_up(connection, version)
    connection.run("PRAGMA page_size = 8192")
    connection.run("PRAGMA journal_mode = WAL")
    from workstation.store.migrations import migrations

    with connection.transaction():
        migrations.apply(connection.db)
        connection.run(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.run(f"PRAGMA user_version = {FORMAT_VERSION}")


def _back_up(connection: Connection, version: int) -> None:
    copy = connection.path.with_name(f"{connection.path.name}.format-{version}.backup")
    with connection.explained(), closing(sqlite3.connect(copy)) as target:
        connection.raw.backup(target)
