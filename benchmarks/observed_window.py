"""The product itself, which also prints a line for each thing that its window tells the user."""

import json

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from workstation import cli
from workstation.text.direction import strip_controls
from workstation.ui.circulation.outcome import OutcomePanel
from workstation.ui.toast import Toast
from workstation.ui.window import MainWindow


def report(kind: str, text: str = "") -> None:
    print(json.dumps([kind, strip_controls(text)]), flush=True)


def after(owner: type, method: str, observe) -> None:
    """Calls `observe` with the same arguments each time that a method has run."""
    original = getattr(owner, method)

    def observed(*arguments, **options):
        result = original(*arguments, **options)
        observe(*arguments, **options)
        return result

    setattr(owner, method, observed)


def report_ready(window: MainWindow) -> None:
    report("ready", "draft" if window.catalogue.editor.is_changed else "")
    front = [window]

    def report_dialogs() -> None:
        active = QApplication.activeWindow()
        if active and active is not front[0]:
            front[0] = active
            report("front", type(active).__name__)

    timer = QTimer(window, interval=20)
    timer.timeout.connect(report_dialogs)
    timer.start()


if __name__ == "__main__":
    after(Toast, "tell", lambda _toast, text, *_, **__: report("told", text))
    after(Toast, "warn", lambda _toast, finding: report("warned", finding.code))
    after(
        OutcomePanel,
        "show_outcome",
        lambda _panel, outcome, *_: report("outcome", f"{outcome.tone} {outcome.subject}"),
    )
    after(MainWindow, "_fill", report_ready)
    cli.main()
