"""What the commands of the Administration menu do."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from workstation.library import Library
from workstation.ui.administration.accounts import OwnPasswordForm
from workstation.ui.administration.backups import BackupsDialog
from workstation.ui.administration.check_dialog import LibraryCheckDialog
from workstation.ui.administration.staff import LogDialog, StaffDialog


class Administration:
    def __init__(self, window: QWidget, library: Library, restore: Callable[[Path], None]) -> None:
        self._window, self._library, self._restore = window, library, restore

    def backups(self) -> None:
        dialog = BackupsDialog(self._window, self._library)
        if dialog.ask() and dialog.chosen:
            self._restore(dialog.chosen)

    def check(self) -> None:
        dialog = LibraryCheckDialog(self._window, self._library)
        dialog.check()
        if dialog.ask():
            self.backups()

    def staff(self) -> None:
        StaffDialog(self._window, self._library.staff).ask()

    def log(self) -> None:
        LogDialog(self._window, self._library).ask()

    def own_password(self) -> None:
        OwnPasswordForm(self._window, self._library.staff).run()
