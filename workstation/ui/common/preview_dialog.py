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


class PreviewDialog(dialogs.Dialog):
    """Its button first shows what would change in the records, and then changes it."""

    def __init__(self, parent: QWidget, library: Library, title: str, *inputs: LayoutItem) -> None:
        super().__init__(parent, title)
        self.library, self._is_previewed = library, False
        names = [
            (tr(f"concept_form.{n}"), w) for n, w in (("before", 5), ("after", 5), ("records", 2))
        ]
        self.changes = Grid(tr("concept_form.preview"), names, tr("concept_form.preview_first"))
        self.summary = label(role="muted")
        self.resize(760, 480)
        self.lay_out(
            elided(title, "title"), *inputs, (self.changes, 1), self.summary, answers=["preview"]
        )

    def previewing(self) -> Callable[[Progress], BulkPreview]:
        raise NotImplementedError

    def rewriting(self) -> Callable[[Progress], object]:
        raise NotImplementedError

    def start_over(self) -> None:
        self._is_previewed = False
        self.changes.show_rows([])
        self.changes.set_empty_text(tr("concept_form.preview_first"))
        self.summary.clear()
        self.complain(None)
        self.buttons["preview"].setText(tr("button.preview"))

    def answer(self, key: str) -> None:
        job = partial(run_job, self, self.library, self.windowTitle())
        if not self._is_previewed:
            self.attempt(lambda: self._show(job(self.previewing())))
        elif self.attempt(lambda: job(self.rewriting())):
            super().answer(key)

    def _show(self, preview: BulkPreview) -> None:
        self._is_previewed = True
        self.changes.show_rows(preview.changes)
        self.changes.set_empty_text(tr("concept_form.no_change"))
        self.summary.setText(
            tr("concept_form.will_change", count=preview.records) * bool(preview.records)
        )
        self.buttons["preview"].setText(tr("button.apply"))
