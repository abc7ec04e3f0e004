"""The list of backups: taking one, the second folder, and choosing one to restore."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from workstation.base.progress import Progress
from workstation.base.user_paths import LIBRARY_ENDING, backup_folder
from workstation.display.report_table import TranslatedCell
from workstation.i18n import in_ui_direction, tr
from workstation.i18n.dates import format_datetime
from workstation.library import Library
from workstation.text.direction import embedded
from workstation.ui.commands.ids import Handler
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job
from workstation.widgets.builders import STRETCH, button, elided, label, row
from workstation.widgets.grid import Grid

LIBRARIES = {"library": LIBRARY_ENDING}


class BackupsDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, tr("backups.title"))
        self._library, self._safety = library, library.safety
        self.chosen: Path | None = None
        names = [
            (tr(f"backups.{name}"), share)
            for name, share in (("when", 3), ("why", 5), ("where", 3))
        ]
        self.list = Grid(tr("backups.title"), names, tr("backups.none"))
        self.list.setSortingEnabled(False)
        self._second, self._done = elided(), label(role="muted")
        handlers: dict[str, Handler] = {
            "now": partial(self._run, partial(self._safety.back_up, None)),
            "save_as": self._save_as,
            "from_file": self._from_file,
            "choose_second": self._choose_second,
            "drop_second": partial(self._run, partial(self._safety.set_second_folder, None)),
        }
        self.tools = tools = {
            name: button(tr(f"backups.{name}"), partial(self.attempt, handler))
            for name, handler in handlers.items()
        }
        self.lay_out(
            label(
                tr("backups.explained", path=backup_folder(library.path).name), "muted", wrap=True
            ),
            row(tools["now"], tools["save_as"], self._done, STRETCH),
            (self.list, 1),
            row(
                label(tr("backups.second")),
                (self._second, 1),
                tools["choose_second"],
                tools["drop_second"],
            ),
            answers=["restore"],
            close="close",
            beside=[tools["from_file"]],
        )
        self.buttons["close"].setDefault(True)
        tools["now"].setFocus()
        self.resize(780, 560)
        self._refresh()

    def _refresh(self) -> None:
        self._listed, second = self._safety.backups(), self._safety.second_folder
        here = backup_folder(self._library.path)
        self.list.show_rows(
            [
                (
                    TranslatedCell(format_datetime(at)),
                    TranslatedCell(tr(f"backup_reason.{reason}")),
                    TranslatedCell(tr("backups.here" if path.parent == here else "backups.second")),
                )
                for at, _, reason, path in self._listed
            ]
        )
        self.list.select_position(0)
        self.buttons["restore"].setEnabled(bool(self._listed))
        self._second.setText(
            in_ui_direction(embedded(str(second))) if second else tr("backups.no_second")
        )
        self.tools["drop_second"].setVisible(second is not None)

    def _run(self, work: Callable[[Progress], object]) -> None:
        self._done.clear()
        try:
            run_job(self, self._library, tr("backups.title"), work)
        finally:
            self._refresh()

    def _save_as(self) -> None:
        name = f"{self._library.path.stem}-{self._library.clock():%Y-%m-%d}{LIBRARY_ENDING}"
        if path := dialogs.path_to_save(self, tr("backups.save_as"), name, LIBRARIES):
            self._run(partial(self._safety.back_up, path))
            self._done.setText(tr("done.written", path=path.name))

    def _choose_second(self) -> None:
        if folder := dialogs.folder_to_use(self, tr("backups.second")):
            self._run(partial(self._safety.set_second_folder, folder))

    def _from_file(self) -> None:
        for path in dialogs.paths_to_open(self, tr("backups.from_file"), LIBRARIES)[:1]:
            self.chosen, self.answered = path, "restore"
            self.accept()

    def apply(self) -> None:
        self.chosen = (
            self._listed[self.list.selected_positions[0]].path
            if self.list.selected_positions
            else None
        )
