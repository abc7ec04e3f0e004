"""Opens files so that a failure names the file and leaves no half-written one behind."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from workstation.findings import Unusable

_CAUSES = {
    errno.ENOENT: "file_missing",
    errno.ENOTDIR: "file_missing",
    errno.EISDIR: "file_is_folder",
    errno.EACCES: "file_forbidden",
    errno.EPERM: "file_forbidden",
    errno.EROFS: "file_forbidden",
    errno.ENOSPC: "disk_full",
}


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Unusable(_CAUSES.get(error.errno or 0, "file_failed"), path=str(path)) from error


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    with explained(path), path.open("rb") as stream:
        yield stream


@contextmanager
def appending(path: Path) -> Iterator[BinaryIO]:
    """Also for a printer's port, which cannot be replaced as a file can."""
    with explained(path), path.open("ab") as stream:
        yield stream


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` only if the block succeeds."""
    if not path.parent.is_dir():
        raise Unusable("folder_missing", path=str(path.parent))
    if _is_library(path):
        raise Unusable("file_is_library", path=str(path))
    scratch = path.with_name(f".{os.getpid()}-{path.name}")
    try:
        with explained(path):
            scratch.touch()
            yield scratch
            scratch.replace(path)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _is_library(path: Path) -> bool:
    """An open library has its write-ahead log beside it."""
    return path.with_name(f"{path.name}-wal").exists()
