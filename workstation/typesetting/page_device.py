"""Pages to paint on, whether a printer's or a PDF's, all measured alike."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from workstation.base.atomic_write import replace_atomically
from workstation.errors import InputError
from workstation.typesetting.fonts import headless_application
from workstation.typesetting.lines import MM

_INCH = 25.4 * MM


def page_of(width: float, height: float) -> QPageLayout:
    """Returns the layout of a page without margins, from its size in millimetres."""
    upright = QSizeF(min(width, height), max(width, height))
    size = QPageSize(upright, QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)
    orientation = (
        QPageLayout.Orientation.Landscape if width > height else QPageLayout.Orientation.Portrait
    )
    layout = QPageLayout(size, orientation, QMarginsF())
    layout.setMode(QPageLayout.Mode.FullPageMode)
    return layout


class _PdfStream(QPdfWriter):
    """A PDF that Python writes out page by page, since Qt ignores a write that fails."""

    def __init__(self, stream: BinaryIO) -> None:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        super().__init__(buffer)
        self._buffer = buffer
        self._stream = stream

    def write_out(self) -> None:
        """Moves what Qt has buffered so far to the file."""
        self._stream.write(self._buffer.data().data())
        self._buffer.close()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly | QBuffer.OpenModeFlag.Truncate)


@contextmanager
def open_pdf(path: Path, page: QPageLayout) -> Iterator[QPagedPaintDevice]:
    """Gives the pages of a PDF file, which gets its name only if all of it could be written."""
    headless_application()
    with replace_atomically(path) as scratch, scratch.open("wb") as stream:
        writer = _PdfStream(stream)
        writer.setCreator("Bargedan")
        writer.setPageLayout(page)
        yield writer
        writer.write_out()


@contextmanager
def open_painter(device: QPagedPaintDevice) -> Iterator[QPainter]:
    """Gives a painter whose unit is a tenth of a millimetre, whatever the device's resolution."""
    painter = QPainter()
    if not painter.begin(device):
        raise InputError("printer_failed")
    try:
        painter.scale(device.logicalDpiX() / _INCH, device.logicalDpiY() / _INCH)
        yield painter
    finally:
        painter.end()


def next_page(device: QPagedPaintDevice) -> None:
    """Starts a new page, and writes the finished one out if the device is a PDF."""
    if not device.newPage():
        raise InputError("printer_failed")
    if isinstance(device, _PdfStream):
        device.write_out()
