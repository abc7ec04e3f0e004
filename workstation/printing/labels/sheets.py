"""Puts labels on their sheets."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPainter

from workstation.base.progress import Progress, unwatched
from workstation.errors import Finding, InputError, RuleError
from workstation.printing.labels.content import LabelContent, LabelKind
from workstation.printing.labels.painter import LabelPainter
from workstation.printing.labels.stock import LabelStock
from workstation.typesetting.lines import MM
from workstation.typesetting.page_device import next_page, page_of, painting, pdf


class LabelCounts(NamedTuple):
    labels: int
    left_out: list[Finding]
    next_start: int
    """The first free place on the last sheet."""


class LabelRun(NamedTuple):
    kind: LabelKind
    stock: LabelStock
    library_name: str
    start: int = 1
    """The place of the first label on the first sheet, from 1."""
    rtl: bool = False

    @property
    def page(self) -> QPageLayout:
        return page_of(self.stock.page_width, self.stock.page_height)

    def painter(self, dots_an_inch: int = 300) -> LabelPainter:
        return LabelPainter(self.kind, self.stock, self.library_name, dots_an_inch)

    def paint(
        self, painter: QPainter, labels: LabelPainter, label: LabelContent, number: int
    ) -> None:
        x, y = self.stock.corner(self.start - 1 + number, rtl=self.rtl)
        painter.save()
        painter.translate(x * MM, y * MM)
        labels.paint(painter, label, number)
        painter.restore()

    def print(
        self,
        device: QPagedPaintDevice,
        wanted: Sequence[LabelContent],
        progress: Progress = unwatched,
    ) -> LabelCounts:
        """A label that could not be read or used is left out, and reported."""
        per_page, labels = self.stock.per_page, self.painter(device.logicalDpiX())
        if not 1 <= self.start <= per_page:
            raise InputError("label_start", limit=per_page)
        obstacles = [*map(labels.obstacle, wanted)]
        good = [label for label, obstacle in zip(wanted, obstacles, strict=True) if not obstacle]
        left_out = [*filter(None, obstacles)]
        if not good:
            raise (
                RuleError(left_out[0].code, **left_out[0].details)
                if left_out
                else RuleError("no_labels")
            )
        with painting(device) as painter:
            for number, label in enumerate(good):
                progress(number, len(good))
                if number and (self.start - 1 + number) % per_page == 0:
                    next_page(device)
                self.paint(painter, labels, label, number)
        return LabelCounts(len(good), left_out, (self.start - 1 + len(good)) % per_page + 1)

    def write(
        self, path: Path, wanted: Sequence[LabelContent], progress: Progress = unwatched
    ) -> LabelCounts:
        if path.suffix.lower() != ".pdf":
            raise InputError("unknown_ending", path=str(path), endings=".pdf")
        with pdf(path, self.page) as device:
            return self.print(device, wanted, progress)
