"""Knows which library files are in use, so that nothing but SQLite opens them.

On POSIX systems, closing any descriptor of a file drops all of the process's locks on it. Another
program then takes itself for the last user, and deletes the write-ahead log from under this one.
"""

import threading
from collections import Counter
from pathlib import Path

LOG_ENDINGS = ("-wal", "-shm")
"""SQLite keeps the write-ahead log and its index beside the file, under these endings."""

REGISTRY_LOCK = threading.RLock()
"""While it is held, no other thread begins to use a library."""

_connection_counts: Counter[Path] = Counter()


def with_logs(library: Path) -> list[Path]:
    """Returns the paths of the library's file, its write-ahead log, and the log's index."""
    return [library, *(Path(f"{library}{ending}") for ending in LOG_ENDINGS)]


def register(library: Path) -> None:
    """Notes that SQLite is opening this file. The path has no symbolic links in it."""
    with REGISTRY_LOCK:
        _connection_counts[library] += 1


def unregister(library: Path) -> None:
    """Notes that one connection to this file has been closed."""
    with REGISTRY_LOCK:
        _connection_counts[library] -= 1
        if not _connection_counts[library]:
            del _connection_counts[library]


def is_open_here(path: Path) -> bool:
    """Whether SQLite has this file open in this process, under whatever name."""
    with REGISTRY_LOCK:
        libraries = list(_connection_counts)
    return any(_is_same_file(path, file) for library in libraries for file in with_logs(library))


def is_live(path: Path) -> bool:
    """Whether the path names a library that any program has open, or the log of one."""
    if is_open_here(path):
        return True
    try:
        name = str(path.resolve())
        if name.endswith(LOG_ENDINGS):
            library, _, _ending = name.rpartition("-")
            return Path(library).is_file()
        return Path(f"{name}-wal").exists() and path.exists()
    except (OSError, RuntimeError):
        return False


def _is_same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False
