"""The user guide, a task at a time."""

import re
from html import escape

from PySide6.QtWidgets import QListWidget, QWidget

from workstation.base.resources import GUIDES
from workstation.i18n import is_persian, tr
from workstation.text.direction import embedded
from workstation.text.folding import compact
from workstation.ui.common.dialogs import Dialog
from workstation.ui.common.richtext import page, paragraph, table
from workstation.widgets.builders import column, row
from workstation.widgets.textbox import TextBox

_MARKUP = re.compile(r"\*\*(.+?)\*\*|`(.+?)`")


def chapters() -> list[tuple[str, str]]:
    """Each with its title. The guide's own title heads the first."""
    text = (GUIDES / ("guide.fa.md" if is_persian() else "guide.md")).read_text(encoding="utf-8")
    parts = re.split(r"(?m)^#{1,2} (.+)\n", re.sub(r"(?m)^</?div.*\n", "", text))[1:]
    return list(zip(parts[::2], parts[1::2], strict=True))


def _inline(text: str) -> str:
    pieces = _MARKUP.split(" ".join(text.split()))
    marked = (
        "" if not piece else f"<b>{escape(embedded(piece))}</b>" if place % 3 else escape(piece)
        for place, piece in enumerate(pieces)
    )
    return "".join(marked)


def as_html(markdown: str) -> str:
    """Qt's own Markdown neither mirrors a table nor keeps the name of a key the right way round."""
    html = ""
    for block in re.split(r"\n\n|\n(?=\d+\. )", markdown.strip()):
        if block.startswith("|"):
            cells = [line.strip("| ").split(" | ") for line in block.splitlines()[2:]]
            html += table([(_inline(first), _inline(second)) for first, second in cells])
        else:
            html += paragraph(_inline(block), "margin-top: 10px")
    return html


class GuideDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("action.guide"))
        self._chapters = chapters()
        self.words = TextBox(tr("action.find"))
        self.words.setPlaceholderText(tr("action.find"))
        self.words.edited.connect(self._filter)
        self.list, self.text = QListWidget(), page(tr("action.guide"), "")
        self.list.setAccessibleName(tr("action.guide"))
        self.list.addItems([title for title, _ in self._chapters])
        self.list.currentRowChanged.connect(self._open)
        self.list.setCurrentRow(0)
        self.resize(980, 620)
        self.lay_out(
            (row((column(self.words, (self.list, 1)), 2), (self.text, 5), spacing=10), 1),
            close="close",
        )

    def _open(self, place: int) -> None:
        title, text = self._chapters[place]
        self.text.setHtml(paragraph(f"<big><b>{escape(title)}</b></big>") + as_html(text))

    def _filter(self, words: str) -> None:
        found = [
            i for i, each in enumerate(self._chapters) if compact(words) in compact(" ".join(each))
        ]
        for place in range(self.list.count()):
            self.list.setRowHidden(place, place not in found)
        if found:
            self.list.setCurrentRow(found[0])
