"""Runs the product in a process of its own, and reports each thing that its window tells the user.

The processes are forked from one that has imported the product, which halves the time of a round.
"""

import multiprocessing
import os
import pkgutil
import sys
from collections.abc import Callable, Mapping
from functools import cache
from multiprocessing.connection import Connection
from pathlib import Path

import workstation
from workstation import cli
from workstation.text.direction import strip_controls

Report = Callable[[str, str], None]


def start(
    arguments: list[object],
    folder: Path,
    environment: Mapping[str, str],
    listener: Connection | None = None,
) -> multiprocessing.Process:
    """Starts `bargedan` with these arguments. `listener` is sent pairs of a kind and a text."""
    words = [str(word) for word in arguments]
    process = _forkserver().Process(target=_run, args=(words, folder, environment, listener))
    process.start()
    return process


@cache
def _forkserver() -> multiprocessing.context.BaseContext:
    context = multiprocessing.get_context("forkserver")
    modules = pkgutil.walk_packages(workstation.__path__, "workstation.")
    names = [module.name for module in modules if not module.name.endswith("__main__")]
    context.set_forkserver_preload([__name__, "sqlite_utils", "holidays.countries", *names])
    return context


def _run(
    arguments: list[str], folder: Path, environment: Mapping[str, str], listener: Connection | None
) -> None:
    os.chdir(folder)
    os.environ.update(environment)
    sys.stdout = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    if listener:
        _observe(lambda kind, text: listener.send((kind, strip_controls(text))))
    sys.exit(cli.run(arguments))


def _observe(report: Report) -> None:
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from workstation.ui.app.main_window import MainWindow
    from workstation.ui.circulation.outcome import OutcomePanel
    from workstation.ui.common.toast import Toast

    def report_ready(window: MainWindow) -> None:
        report("ready", "draft" if window.catalogue.editor.is_changed else "")
        front = window

        def report_front() -> None:
            nonlocal front
            active = QApplication.activeWindow()
            if active and active is not front:
                front = active
                report("front", type(active).__name__)

        timer = QTimer(window, interval=20)
        timer.timeout.connect(report_front)
        timer.start()

    _after(Toast, "tell", lambda _toast, text, *_, **__: report("told", text))
    _after(Toast, "warn", lambda _toast, finding: report("warned", finding.code))
    _after(
        OutcomePanel,
        "show_outcome",
        lambda _panel, outcome, *_: report("outcome", f"{outcome.tone} {outcome.subject}"),
    )
    _after(MainWindow, "_fill", report_ready)


def _after(owner: type, method: str, observe: Callable[..., None]) -> None:
    """Calls `observe` with the same arguments each time that a method has run."""
    original = getattr(owner, method)

    def observed(*arguments, **options):
        result = original(*arguments, **options)
        observe(*arguments, **options)
        return result

    setattr(owner, method, observed)
