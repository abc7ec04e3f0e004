"""The dialog that changes a field in many records."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from workstation.base.progress import Progress
from workstation.catalogue import bulk
from workstation.catalogue.bulk import BulkEdit, BulkOperation, BulkPreview
from workstation.i18n import options, tr
from workstation.library import Library
from workstation.marc.notation import for_display
from workstation.marc.record import MarcFormat
from workstation.text.digits import latin_digits
from workstation.text.direction import END_ISOLATE, LEFT_TO_RIGHT
from workstation.text.keyboard import as_latin_keys
from workstation.ui.common import dialogs
from workstation.ui.common.preview_dialog import PreviewDialog
from workstation.ui.exchange.file_dialogs import Selections, selection_choice
from workstation.widgets.builders import label, row
from workstation.widgets.choices import Choice, Segments
from workstation.widgets.textbox import TextBox

_CODES = ("tag", "code", "to_tag", "to_code")
_USED = {
    BulkOperation.REPLACE: ("text",),
    BulkOperation.ADD: ("text",),
    BulkOperation.DELETE: (),
    BulkOperation.MOVE: ("to_tag", "to_code"),
}


def _shown(line: str) -> str:
    return line and f"{LEFT_TO_RIGHT}{for_display(line)}{END_ISOLATE}"


class BulkEditDialog(PreviewDialog):
    def __init__(
        self, parent: QWidget, library: Library, selections: Selections, format: MarcFormat
    ) -> None:
        self._selections = selections
        self.which = selection_choice(selections)
        formats = {each.value: tr(f"format.{each}") for each in MarcFormat}
        self.format = Choice(tr("transfer.format"), formats, format)
        self.operation = Segments(tr("bulk.operation"), options("operation"))
        self.boxes = {
            name: TextBox(tr(f"bulk.{name}"), code=name in _CODES)
            for name in ("tag", "code", "containing", "text", "to_tag", "to_code")
        }
        self._help = label(role="caption", wrap=True)
        box = self.boxes
        self._form = dialogs.form(
            {
                tr("which.label"): row((self.which, 2), (self.format, 1)),
                tr("bulk.operation"): self.operation,
                tr("bulk.tag"): row(box["tag"], label(tr("bulk.code")), box["code"]),
                tr("bulk.containing"): box["containing"],
                tr("bulk.text"): box["text"],
                tr("bulk.to_tag"): row(box["to_tag"], label(tr("bulk.to_code")), box["to_code"]),
            }
        )
        super().__init__(parent, library, tr("step.bulk_edit"), self._form, self._help)
        self.resize(820, 640)
        for each in (self.which, self.format, self.operation):
            each.edited.connect(self.start_over)
        for typed in box.values():
            typed.edited.connect(self.start_over)
        self.start_over()
        box["tag"].setFocus()

    def start_over(self) -> None:
        super().start_over()
        used = _USED[BulkOperation(self.operation.value())]
        self._form.setRowVisible(4, "text" in used)
        self._form.setRowVisible(5, "to_tag" in used)
        self._help.setText(tr(f"operation_help.{self.operation.value()}"))

    def _edit(self) -> BulkEdit:
        operation = BulkOperation(self.operation.value())
        texts = {
            name: self.boxes[name].value()
            for name in ("tag", "code", "containing", *_USED[operation])
        }
        for name in texts.keys() & _CODES:
            texts[name] = as_latin_keys(latin_digits(texts[name])).strip(" $").lower()
        return BulkEdit(operation, MarcFormat(self.format.value()), **texts)

    def previewing(self) -> Callable[[Progress], BulkPreview]:
        ids, edit = self._selections[self.which.value()][1], self._edit()

        def looked(progress: Progress) -> BulkPreview:
            found = bulk.preview(self.library.catalogue, ids(), edit, progress)
            return found._replace(changes=[(_shown(a), _shown(b), n) for a, b, n in found.changes])

        return looked

    def rewriting(self) -> Callable[[Progress], object]:
        ids, edit = self._selections[self.which.value()][1], self._edit()
        return lambda progress: bulk.apply(self.library.catalogue, ids(), edit, progress)
