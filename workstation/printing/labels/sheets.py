"""Puts labels on their sheets."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPainter

from workstation.base.progress import Progress, ignore_progress
from workstation.errors import Finding, InputError, RuleError
from workstation.printing.labels.content import LabelContent, LabelKind
from workstation.printing.labels.painter import LabelPainter
from workstation.printing.labels.stock import LabelStock
from workstation.typesetting.lines import MM
from workstation.typesetting.page_device import next_page, open_painter, open_pdf, page_of


class LabelCounts(NamedTuple):
    """How many labels were printed, and why the others were left out."""

    labels: int
    left_out: list[Finding]
    next_start: int
    """The first free place on the last sheet."""


class LabelRun(NamedTuple):
    """One printing of labels: their kind, their stock and where on the sheet they start."""

    kind: LabelKind
    stock: LabelStock
    library_name: str
    start: int = 1
    """The place of the first label on the first sheet, from 1."""
    rtl: bool = False

    @property
    def page(self) -> QPageLayout:
        return page_of(self.stock.page_width, self.stock.page_height)

    def painter(self, dots_per_inch: int = 300) -> LabelPainter:
        return LabelPainter(self.kind, self.stock, self.library_name, dots_per_inch)

    def paint(
        self, painter: QPainter, label_painter: LabelPainter, label: LabelContent, number: int
    ) -> None:
        """Paints the label with this number in the run, from 0, at its place on the sheet."""
        x, y = self.stock.corner(self.start - 1 + number, rtl=self.rtl)
        painter.save()
        painter.translate(x * MM, y * MM)
        label_painter.paint(painter, label, number)
        painter.restore()

    def print(
        self,
        device: QPagedPaintDevice,
        labels: Sequence[LabelContent],
        progress: Progress = ignore_progress,
    ) -> LabelCounts:
        """Paints the sheets. A label that could not be read or used is left out, and reported."""
        per_page = self.stock.per_page
        label_painter = self.painter(device.logicalDpiX())
        if not 1 <= self.start <= per_page:
            raise InputError("label_start", limit=per_page)
        problems = [*map(label_painter.why_unprintable, labels)]
        printable = [label for label, problem in zip(labels, problems, strict=True) if not problem]
        left_out = [*filter(None, problems)]
        if not printable:
            if left_out:
                raise RuleError(left_out[0].code, **left_out[0].details)
            raise RuleError("no_labels")
        with open_painter(device) as painter:
            for number, label in enumerate(printable):
                progress(number, len(printable))
                if number and (self.start - 1 + number) % per_page == 0:
                    next_page(device)
                self.paint(painter, label_painter, label, number)
        return LabelCounts(
            len(printable), left_out, (self.start - 1 + len(printable)) % per_page + 1
        )

    def write(
        self, path: Path, labels: Sequence[LabelContent], progress: Progress = ignore_progress
    ) -> LabelCounts:
        """Writes the sheets to a PDF."""
        if path.suffix.lower() != ".pdf":
            raise InputError("unknown_ending", path=str(path), endings=".pdf")
        with open_pdf(path, self.page) as device:
            return self.print(device, labels, progress)
