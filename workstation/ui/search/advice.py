"""The strip under the search box, which says what else there is or what to try."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from workstation.widgets.builders import button, column, discard, label, set_level

Offer = tuple[str, Callable[[], object]]


class SearchAdviceBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.message = label(role="muted", wrap=True)
        self.offers: list[QPushButton] = []
        self._column = column(self.message, spacing=2, margin=2)
        self.setLayout(self._column)
        self.hide()

    def say(self, text: str = "", offers: Sequence[Offer] = (), level: str = "") -> None:
        for old in self.offers:
            discard(old)
        self.offers = [button(name, chosen, "link") for name, chosen in offers]
        for offer in self.offers:
            offer.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._column.addWidget(offer)
        self.message.setText(text)
        self.message.setVisible(bool(text))
        set_level(self.message, level)
        self.setVisible(bool(text or offers))
