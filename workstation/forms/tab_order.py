"""Sets the order in which Tab visits a long list of inputs."""

from collections.abc import Iterable
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget


def set_tab_order(inputs: Iterable[QWidget]) -> None:
    """Makes Tab visit the inputs in this order.

    Each call of `QWidget.setTabOrder` walks the whole window, so it is made only where the order
    is wrong.
    """
    for first, second in pairwise(inputs):
        if _next_stop(first) is not second:
            QWidget.setTabOrder(first, second)


def _next_stop(start: QWidget) -> QWidget | None:
    """Returns the next widget in the focus chain that can take the focus."""
    widget = start.nextInFocusChain()
    while widget and widget is not start and widget.focusPolicy() == Qt.FocusPolicy.NoFocus:
        widget = widget.nextInFocusChain()
    return widget
