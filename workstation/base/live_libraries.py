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

_connections: Counter[Path] = Counter()


def with_logs(library: Path) -> list[Path]:
    """The library's file, its write-ahead log, and the log's index."""
    return [library, *(Path(f"{library}{ending}") for ending in LOG_ENDINGS)]


def register(library: Path) -> None:
    """Notes that SQLite is opening this file. The path has no symbolic links in it."""
    with REGISTRY_LOCK:
        _connections[library] += 1


def unregister(library: Path) -> None:
    with REGISTRY_LOCK:
        _connections[library] -= 1
        if not _connections[library]:
            del _connections[library]


def is_open_here(path: Path) -> bool:
    """Whether SQLite has this file open in this process, under whatever name."""
    with REGISTRY_LOCK:
        libraries = list(_connections)
    return any(_is_same(path, file) for library in libraries for file in with_logs(library))


def is_live(path: Path) -> bool:
    """Whether the path names a library that any program has open, or the log of one."""
    if is_open_here(path):
        return True
    try:
        name = str(path.resolve())
        if name.endswith(LOG_ENDINGS):
            return Path(name.rpartition("-")[0]).is_file()
        return Path(f"{name}-wal").exists() and path.exists()
    except (OSError, RuntimeError):
        return False


def _is_same(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return False
