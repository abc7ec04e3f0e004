"""Keeps a log of the errors that nobody expected."""

import traceback
from contextlib import suppress

from workstation.base import user_paths
from workstation.base.clock import system_clock

_MAX_LOG_BYTES = 1 << 20


def log_failure(error: BaseException) -> str:
    """Appends an error's traceback to the log, and returns that text.

    A log that cannot be written must not be a second failure.
    """
    text = "".join(traceback.format_exception(error))
    path = user_paths.log_file()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _MAX_LOG_BYTES:
            path.replace(path.with_suffix(".old"))
        with path.open("a", encoding="utf-8", errors="replace") as stream:
            stream.write(f"{system_clock().isoformat()}\n{text}\n")
    return text
