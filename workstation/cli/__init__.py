"""The `bargedan` command."""

import io
import os
import sys

from workstation.cli.qt import open_window
from workstation.errors import BargedanError, RuleError, block


def run(arguments: list[str]) -> int:
    """Runs a command and returns its exit status. No traceback gets past this."""
    try:
        if not arguments:
            return open_window(None, None)
        from workstation.cli.root import dispatch

        return dispatch(arguments)
    except BargedanError as error:
        finding, status = error.finding, 1 if isinstance(error, RuleError) else 2
    except Exception as error:
        if os.environ.get("BARGEDAN_DEBUG"):
            raise
        from workstation.base.error_log import log_failure

        log_failure(error)
        finding, status = block("unexpected", problem=repr(error)), 2
    from workstation.cli.common import complain

    complain(finding, as_json="--json" in arguments)
    return status


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
