"""Help on searching, whose examples run when clicked, and the list of keys."""

from collections.abc import Iterable
from html import escape
from itertools import groupby

from PySide6.QtCore import QUrl, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QTabWidget, QWidget

from workstation.display.search_examples import examples
from workstation.i18n import tr
from workstation.search.request import SearchRow
from workstation.text.direction import embedded, has_arabic
from workstation.ui.commands.actions import keys_of, text_of
from workstation.ui.common.dialogs import Dialog
from workstation.ui.common.richtext import page, paragraph, table
from workstation.widgets import theme


class HelpDialog(Dialog):
    example_chosen = Signal(object)

    def __init__(self, parent: QWidget, actions: Iterable[QAction]) -> None:
        super().__init__(parent, tr("action.help"))
        self._examples = examples()
        self.searching = page(tr("help.searching"), self._searching())
        self.searching.anchorClicked.connect(self._run)
        rows = [
            (escape(text_of(a)), f"\u2066{escape(keys_of(a))}\u2069") for a in actions if keys_of(a)
        ]
        tabs = QTabWidget()
        tabs.addTab(self.searching, tr("help.searching"))
        tabs.addTab(page(tr("help.keys"), table(rows)), tr("help.keys"))
        self.resize(720, 620)
        self.lay_out(tabs, close="close")

    def _searching(self) -> str:
        html = paragraph(escape(tr("help.introduction")))
        for topic, numbered in groupby(enumerate(self._examples), key=lambda each: each[1][0]):
            rows = [(_link(place, row), escape(says)) for place, (_, row, says) in numbered]
            html += paragraph(f"<b>{escape(topic)}</b>", "margin-top: 14px") + table(rows)
        return html

    def _run(self, link: QUrl) -> None:
        self.example_chosen.emit(self._examples[int(link.fragment())][1])


def _link(place: int, row: SearchRow) -> str:
    text = f"\u2067{row.text}\u2069" if has_arabic(row.text) else embedded(row.text)
    scope = f'<span style="color: {theme.colour("faint").name()}">{tr(f"scope.{row.scope}")}</span>'
    return f'<a href="#{place}" style="text-decoration: none">{escape(text)}</a> &nbsp;{scope}'
