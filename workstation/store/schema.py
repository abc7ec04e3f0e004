"""Tells a library from any other file, and brings its format up to date."""

from workstation.clock import Clock
from workstation.findings import Unusable
from workstation.places import backup_folder
from workstation.store import opening
from workstation.store.connection import Connection


def prepare(connection: Connection, clock: Clock) -> None:
    """Makes an empty file a library and brings an older one up to date. Touches no other file."""
    path = connection.path
    # What a power cut leaves of a file is often nothing, or zeros.
    if path.is_file() and backup_folder(path).is_dir() and not _is_database(connection):
        raise Unusable("library_damaged", path=str(path))
    version = opening.version_of(connection.raw, path)
    if not opening.is_read_only(path) and connection.value("PRAGMA journal_mode") != "wal":
        connection.run("PRAGMA page_size = 8192")
        connection.run("PRAGMA journal_mode = WAL")
    if version == opening.FORMAT_VERSION:
        return
    if opening.is_read_only(path):
        raise Unusable("library_read_only", path=str(path))
    from workstation.store.backups import Backups, Reason
    from workstation.store.migrations import migrations

    if version:
        Backups(path, clock).take(Reason.MIGRATION)
    with connection.transaction(noticed=bool(version)):
        migrations.apply(connection.db)
        connection.run(f"PRAGMA application_id = {opening.APPLICATION_ID}")
        connection.run(f"PRAGMA user_version = {opening.FORMAT_VERSION}")


def _is_database(connection: Connection) -> bool:
    try:
        return bool(connection.value("PRAGMA page_count"))
    except Unusable as error:
        return error.finding.code != "not_a_library"
