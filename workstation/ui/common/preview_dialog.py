"""A dialog for a change to many records, which is previewed before it is made."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from workstation.base.progress import Progress
from workstation.catalogue.bulk import BulkPreview
from workstation.i18n import tr
from workstation.library import Library
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job
from workstation.widgets.builders import LayoutItem, elided, label
from workstation.widgets.grid import Grid

_COLUMN_SHARES = {"before": 5, "after": 5, "records": 2}


class PreviewDialog(dialogs.Dialog):
    """A dialog whose button first shows what would change in the records, then changes it."""

    def __init__(self, parent: QWidget, library: Library, title: str, *inputs: LayoutItem) -> None:
        super().__init__(parent, title)
        self.library = library
        self._is_previewed = False
        columns = [(tr(f"concept_form.{name}"), share) for name, share in _COLUMN_SHARES.items()]
        self.changes = Grid(tr("concept_form.preview"), columns, tr("concept_form.preview_first"))
        self.summary = label(role="muted")
        self.resize(760, 480)
        self.lay_out(
            elided(title, "title"), *inputs, (self.changes, 1), self.summary, answers=["preview"]
        )

    def preview_job(self) -> Callable[[Progress], BulkPreview]:
        """Reads the inputs, and returns the job that works out what would change."""
        raise NotImplementedError

    def change_job(self) -> Callable[[Progress], object]:
        """Reads the inputs, and returns the job that makes the change."""
        raise NotImplementedError

    def start_over(self) -> None:
        """Discards the preview, as is needed whenever an input has changed."""
        self._is_previewed = False
        self.changes.show_rows([])
        self.changes.set_empty_text(tr("concept_form.preview_first"))
        self.summary.clear()
        self.show_problem(None)
        self.buttons["preview"].setText(tr("button.preview"))

    def answer(self, key: str) -> None:
        job = partial(run_job, self, self.library, self.windowTitle())
        if not self._is_previewed:
            self.attempt(lambda: self._show_preview(job(self.preview_job())))
        elif self.attempt(lambda: job(self.change_job())):
            super().answer(key)

    def _show_preview(self, preview: BulkPreview) -> None:
        self._is_previewed = True
        self.changes.show_rows(preview.changes)
        self.changes.set_empty_text(tr("concept_form.no_change"))
        if preview.records:
            self.summary.setText(tr("concept_form.will_change", count=preview.records))
        else:
            self.summary.clear()
        self.buttons["preview"].setText(tr("button.apply"))
