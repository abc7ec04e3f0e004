"""Keeps a log of the errors that nobody expected."""

import traceback
from contextlib import suppress

from workstation.base import user_paths
from workstation.base.clock import system_clock

_LARGEST_LOG = 1 << 20


def log_failure(error: BaseException) -> str:
    """Returns what was written. A log that cannot be written must not be a second failure."""
    text, path = "".join(traceback.format_exception(error)), user_paths.log_file()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old"))
        with path.open("a", encoding="utf-8", errors="replace") as stream:
            stream.write(f"{system_clock().isoformat()}\n{text}\n")
    return text
