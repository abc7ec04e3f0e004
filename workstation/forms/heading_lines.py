"""Wraps the boxes of a subject heading on as many lines as it takes for their words to show."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QToolButton

from workstation.widgets.builders import column, row
from workstation.widgets.textbox import TextBox

_BOX_PADDING = 26
_NARROWEST_BOX = 64
_ROOM_TO_TYPE = 120
_SPACING = 2
_INDENT = 24


class HeadingPart(NamedTuple):
    """A box, and the chip that stands before it if it holds a subdivision."""

    chip: QToolButton | None
    box: TextBox

    @property
    def box_width(self) -> int:
        """The width in pixels at which the whole text shows, or at which it can be typed."""
        text = self.box.value()
        if self.chip and not text:
            return _ROOM_TO_TYPE
        return max(self.box.fontMetrics().horizontalAdvance(text) + _BOX_PADDING, _NARROWEST_BOX)

    @property
    def chip_width(self) -> int:
        return self.chip.sizeHint().width() + _SPACING if self.chip else 0


class HeadingLines:
    """The layouts of a heading's boxes, which the row places.

    The first line stands between the row's buttons, and the further lines have the whole width
    under it. A box keeps its parent when it changes lines, and so keeps the focus.
    """

    def __init__(self, *, is_rtl: bool) -> None:
        self.first = row(spacing=_SPACING)
        self.further = column(spacing=0)
        self.further.setContentsMargins(*((0, 0, _INDENT, 0) if is_rtl else (_INDENT, 0, 0, 0)))
        self.count = 1
        self._lines = [self.first]

    def wrap(self, parts: Sequence[HeadingPart], first_width: int, row_width: int) -> None:
        """Lays the parts out afresh. One that is too long for the first line goes under it."""
        for line in self._lines:
            while line.takeAt(0):
                pass
        self.count = 1
        room = first_width
        for part in parts:
            box_width = part.box_width
            needed = part.chip_width + box_width
            if needed > room:
                self._start_line()
                room = row_width - _INDENT
            room -= needed + _SPACING
            line = self._lines[self.count - 1]
            if part.chip:
                line.addWidget(part.chip)
            line.addWidget(part.box, box_width)
        if self.first.count() == 0:
            self.first.addStretch()
        for index, line in enumerate(self._lines[1:], start=1):
            line.setContentsMargins(0, 3 if index < self.count else 0, 0, 0)

    def _start_line(self) -> None:
        self.count += 1
        if self.count > len(self._lines):
            self._lines.append(row(spacing=_SPACING))
            self.further.addLayout(self._lines[-1])
