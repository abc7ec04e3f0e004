"""The large coloured answer to a scan."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QLabel, QPushButton

from workstation.circulation.scan_outcome import OutcomeTone, ScanOutcome
from workstation.i18n import directed, format_finding, tr
from workstation.text.direction import embedded
from workstation.widgets import theme
from workstation.widgets.builders import (
    STRETCH,
    button,
    column,
    elided,
    literal,
    row,
    set_level,
)

Buttons = Sequence[tuple[str, Callable[[], object]]]

_LOOKS = {  # Each has an icon of its own, so that colour is never the only sign.
    OutcomeTone.PLAIN: ("barcode-scan", "muted"),
    OutcomeTone.LENT: ("check-circle", "accent"),
    OutcomeTone.RETURNED: ("arrow-down-circle", "calm"),
    OutcomeTone.HEED: ("alert", "warning"),
    OutcomeTone.REFUSED: ("close-octagon", "danger"),
}
_ICON, _HEIGHT = QSize(48, 48), 280
_MOST_BUTTONS, _MOST_LINES = 4, 4


class OutcomePanel(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("outcome")
        self._icon = QLabel()
        self._icon.setFixedSize(_ICON)
        self.headline, self.subject = elided(role="display"), elided(role="large")
        self.lines = [elided(role="lead") for _ in range(_MOST_LINES)]
        self._handlers: list[Callable[[], object]] = []
        self.buttons = [self._button(place) for place in range(_MOST_BUTTONS)]
        words = column(self.headline, self.subject, *self.lines, STRETCH, spacing=3)
        top = row(column(self._icon, STRETCH), (words, 1), spacing=18)
        self.setLayout(column((top, 1), row(*self.buttons, STRETCH), margin=20))
        self.setFixedHeight(_HEIGHT)

    def _button(self, place: int) -> QPushButton:
        made = button("", lambda: self._handlers[place]())
        made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return made

    def show_outcome(self, outcome: ScanOutcome, buttons: Buttons, hint: str) -> None:
        icon, ink = _LOOKS[outcome.tone]
        self._icon.setPixmap(theme.icon(icon, ink).pixmap(_ICON))
        set_level(self, outcome.tone)
        set_level(self.headline, outcome.tone)
        headline, lines = (
            tr(f"outcome.{outcome.headline}"),
            [*map(format_finding, outcome.lines)] or hint.split("\n"),
        )
        texts = [headline, embedded(outcome.subject), *lines, *[""] * _MOST_LINES]
        for widget, text in zip([self.headline, self.subject, *self.lines], texts, strict=False):
            widget.setText(text and directed(text))
        self.setAccessibleName(" ".join(filter(None, texts)))
        self._handlers = [handler for _, handler in buttons]
        for place, each in enumerate(self.buttons):
            each.setText(literal(buttons[place][0]) if place < len(buttons) else "")
            each.setVisible(place < len(buttons))
