"""Opens files so that a failure names the file and its cause, and leaves no half-written one."""

import errno
import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from workstation.base.live_libraries import is_live
from workstation.errors import InputError

_FINDING_CODES = {
    errno.ENOENT: "file_missing",
    errno.ENOTDIR: "file_missing",
    errno.EISDIR: "file_is_folder",
    errno.EACCES: "file_forbidden",
    errno.EPERM: "file_forbidden",
    errno.EROFS: "file_forbidden",
    errno.ENOSPC: "disk_full",
    errno.EDQUOT: "disk_full",
    errno.EFBIG: "file_too_large",
    errno.ENAMETOOLONG: "file_name_too_long",
}
_SCRATCH_NAME_CHARACTERS = 60
"""A scratch file's name ends like its target's, and must fit wherever that one does."""


@contextmanager
def explain_file_errors(path: Path) -> Iterator[None]:
    """Turns a failure of the system into an error that names `path` and the cause."""
    try:
        yield
    except OSError as error:
        if code := _FINDING_CODES.get(error.errno or 0):
            raise InputError(code, path=str(path)) from error
        raise InputError("file_failed", path=str(path), cause=error.strerror or error) from error


@contextmanager
def open_for_reading(path: Path) -> Iterator[BinaryIO]:
    """Opens a file that the user named, for reading. A library in use is refused."""
    if is_live(path):
        raise InputError("library_as_input", path=str(path))
    with explain_file_errors(path), path.open("rb") as stream:
        yield stream


@contextmanager
def open_for_appending(path: Path) -> Iterator[BinaryIO]:
    """Opens a file for appending, or a printer's port, which cannot be replaced as a file can."""
    _refuse_live_library(path)
    with explain_file_errors(path), path.open("ab") as stream:
        yield stream


@contextmanager
def replace_atomically(path: Path) -> Iterator[Path]:
    """Yields a scratch file that replaces `path` only when it is whole and on the disk.

    A symbolic link is followed, and a file that is replaced passes on its permissions.
    """
    with explain_file_errors(path):
        if not path.parent.is_dir():
            raise InputError("folder_missing", path=str(path.parent))
        _refuse_live_library(path)
        target = Path(os.path.realpath(path))
        _refuse_unless_replaceable(target, path)
    writer_id = f"{os.getpid()}-{threading.get_native_id()}"
    scratch = target.with_name(f".{writer_id}-{target.name[-_SCRATCH_NAME_CHARACTERS:]}")
    try:
        with explain_file_errors(path):
            scratch.write_bytes(b"")
            yield scratch
            # Some disks report that they are full only now.
            with scratch.open("r+b") as stream:
                os.fsync(stream.fileno())
            with suppress(OSError):
                shutil.copymode(target, scratch)
            scratch.replace(target)
        _flush_folder(target.parent)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _refuse_live_library(path: Path) -> None:
    if is_live(path):
        raise InputError("file_is_library", path=str(path))


def _refuse_unless_replaceable(target: Path, path_as_named: Path) -> None:
    """Raises if the target is a folder, a device or write-protected.

    A rename would replace a write-protected file or a device without complaint.
    """
    if target.is_dir():
        raise InputError("file_is_folder", path=str(path_as_named))
    if target.exists() and not target.is_file():
        raise InputError("file_is_device", path=str(path_as_named))
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("file_forbidden", path=str(path_as_named))


def _flush_folder(folder: Path) -> None:
    """Makes a new name outlast a power cut. Windows cannot open a folder, and need not."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
