"""Shows how a heading stands with the thesaurus, and offers to put it right."""

from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QWidget

from workstation.i18n import format_finding, tr
from workstation.widgets import theme
from workstation.widgets.builders import button, elided, icon_button, row, set_level

if TYPE_CHECKING:
    from workstation.worksheets.authority_control import HeadingAdvice

# The icon and its colour for each status of a term.
_ICONS = {
    "linked": ("link-variant", "accent"),
    "candidate": ("progress-question", "warning"),
    "referred": ("arrow-u-left-top", "warning"),
    "withdrawn": ("link-variant-off", "warning"),
}


class AdviceLine(QWidget):
    """The line under a heading, with the advice and a button that applies it.

    `link` is made here and placed by the row.
    """

    def __init__(self, fix: Callable[[], object], follow: Callable[[], object]) -> None:
        super().__init__()
        self.advice: HeadingAdvice | None = None
        self.link = icon_button("link-variant", tr("subjects.in_thesaurus"), follow, focus=False)
        self.message = elided()
        set_level(self.message, "notice")
        self.fix = button(tr("subjects.fix"), fix, "link")
        self.fix.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(row((self.message, 1), self.fix))
        self.link.setIcon(QIcon())
        self.link.setEnabled(False)
        self.hide()

    def show_advice(self, advice: "HeadingAdvice", *, is_typing: bool) -> None:
        """Shows the advice, or hides the line if there is nothing to say.

        A term that is half typed is in no thesaurus, which is not worth saying.
        """
        self.advice = advice
        status = advice.verdict.status
        self.link.setIcon(theme.icon(*_ICONS[status]) if status in _ICONS else QIcon())
        self.link.setEnabled(status in _ICONS)
        finding = advice.finding if advice.remedy or not is_typing else None
        self.message.setText(format_finding(finding) if finding else "")
        self.message.setToolTip(f"<qt>{escape(self.message.text())}</qt>")
        self.fix.setVisible(bool(advice.remedy))
        self.setVisible(finding is not None)
