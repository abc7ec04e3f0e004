"""Restores a library in whatever state it is: whole, damaged or gone."""

from collections.abc import Callable
from pathlib import Path

from workstation.clock import Clock
from workstation.findings import Unusable
from workstation.progress import Progress, unwatched
from workstation.store.accounts import mark_as_in_use
from workstation.store.backup_access import ready_to_restore, refuse_backup
from workstation.store.backups import Backups
from workstation.store.copying import verify


def is_damage(error: Unusable, library: Path) -> bool:
    return (error.finding.code, error.finding.details.get("path")) == (
        "library_damaged",
        str(library),
    )


def restore(
    library: Path,
    source: Path,
    clock: Clock,
    while_open: Callable[[], Path | None],
    progress: Progress = unwatched,
) -> Path | None:
    """`while_open` opens the library, restores it if it may, and closes it.

    A library too damaged to say who its staff are is set aside without asking. What takes its place
    has the accounts that it was last known to have.
    """
    refuse_backup(library)
    backups = Backups(library, clock)
    try:
        verify(source)
    except Unusable as error:
        raise (
            Unusable("backup_damaged", path=str(source)) if is_damage(error, source) else error
        ) from error
    if not library.exists():
        with ready_to_restore(source, library) as ready:
            backups.restore(ready, progress)
        mark_as_in_use(library)
        return None
    try:
        return while_open()
    except Unusable as error:
        if not is_damage(error, library):
            raise
    with ready_to_restore(source, library) as ready:
        kept = backups.restore_over_damaged(ready, progress)
    mark_as_in_use(library)
    return kept
