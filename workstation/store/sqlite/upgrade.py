"""Tells a library from any other file, and brings its format up to date."""

from workstation.base.clock import Clock
from workstation.base.user_paths import backup_folder
from workstation.errors import InputError
from workstation.store.sqlite import connect
from workstation.store.sqlite.connection import Connection
from workstation.store.types import BackupReason


def prepare_file(connection: Connection, clock: Clock) -> None:
    """Makes an empty file a library and brings an older one up to date. Touches no other file."""
    path = connection.path
    # What a power cut leaves of a file is often nothing, or zeros.
    if path.is_file() and backup_folder(path).is_dir() and not _is_database(connection):
        raise InputError("library_damaged", path=str(path))
    version = connect.read_format_version(connection.raw, path)
    if not connect.is_read_only(path) and connection.value("PRAGMA journal_mode") != "wal":
        connection.run("PRAGMA page_size = 8192")
        connection.run("PRAGMA journal_mode = WAL")
    if version == connect.FORMAT_VERSION:
        return
    if connect.is_read_only(path):
        raise InputError("library_read_only", path=str(path))
    from workstation.store.sqlite.backups import Backups
    from workstation.store.sqlite.migrations import migrations

    if version:
        Backups(path, clock).take(BackupReason.MIGRATION)
    with connection.transaction(noticed=bool(version)):
        migrations.apply(connection.db)
        connection.run(f"PRAGMA application_id = {connect.APPLICATION_ID}")
        connection.run(f"PRAGMA user_version = {connect.FORMAT_VERSION}")


def _is_database(connection: Connection) -> bool:
    try:
        return bool(connection.value("PRAGMA page_count"))
    except InputError as error:
        return error.finding.code != "not_a_library"
