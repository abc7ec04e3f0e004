"""The user guide, a task at a time."""

import re
from html import escape
from typing import NamedTuple

from PySide6.QtWidgets import QListWidget, QWidget

from workstation.base.resources import GUIDES
from workstation.i18n import is_persian, tr
from workstation.text.direction import isolate_text
from workstation.text.folding import compact
from workstation.ui.common.dialogs import Dialog
from workstation.ui.common.richtext import page, paragraph, table
from workstation.widgets.builders import column, row
from workstation.widgets.textbox import TextBox

_EMPHASIS = re.compile(
    r"""
    \*\* (?P<bold>.+?) \*\*    # **Ctrl+S**
    | ` (?P<code>.+?) `        # `bargedan serve`
    """,
    re.VERBOSE,
)
_DIV_LINE = re.compile(r"^</?div.*\n", re.MULTILINE)
_HEADING = re.compile(r"^#{1,2} (.+)\n", re.MULTILINE)
_BLOCK_BREAK = re.compile(
    r"""
    \n\n                   # an empty line
    | \n (?=\d+\.[ ])      # or the start of a numbered step, as in "2. Press Enter."
    """,
    re.VERBOSE,
)


class Chapter(NamedTuple):
    """One task of the guide."""

    title: str
    markdown: str


def chapters() -> list[Chapter]:
    """Reads the guide in the current language. Its own title heads the first chapter."""
    path = GUIDES / ("guide.fa.md" if is_persian() else "guide.md")
    markdown = _DIV_LINE.sub("", path.read_text(encoding="utf-8"))
    _before_first_heading, *parts = _HEADING.split(markdown)
    titles = parts[::2]
    bodies = parts[1::2]
    return [Chapter(title, body) for title, body in zip(titles, bodies, strict=True)]


def _inline_html(markdown: str) -> str:
    """Returns running text as HTML, with its keys, names and commands in bold."""
    text = " ".join(markdown.split())
    html = ""
    position = 0
    for match in _EMPHASIS.finditer(text):
        html += escape(text[position : match.start()])
        html += f"<b>{escape(isolate_text(match['bold'] or match['code']))}</b>"
        position = match.end()
    return html + escape(text[position:])


def as_html(markdown: str) -> str:
    """Converts a chapter to Qt's rich text.

    Qt's own Markdown neither mirrors a table nor keeps the name of a key the right way round.
    """
    html = ""
    for block in _BLOCK_BREAK.split(markdown.strip()):
        if block.startswith("|"):
            body_lines = block.splitlines()[2:]
            cells = [line.strip("| ").split(" | ") for line in body_lines]
            html += table([(_inline_html(first), _inline_html(second)) for first, second in cells])
        else:
            html += paragraph(_inline_html(block), "margin-top: 10px")
    return html


class GuideDialog(Dialog):
    """Shows a searchable list of the guide's chapters beside the chosen one."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("action.guide"))
        self._chapters = chapters()
        self.words = TextBox(tr("action.find"))
        self.words.setPlaceholderText(tr("action.find"))
        self.words.edited.connect(self._filter)
        self.list = QListWidget()
        self.text = page(tr("action.guide"), "")
        self.list.setAccessibleName(tr("action.guide"))
        self.list.addItems([chapter.title for chapter in self._chapters])
        self.list.currentRowChanged.connect(self._show_chapter)
        self.list.setCurrentRow(0)
        self.resize(980, 620)
        contents = column(self.words, (self.list, 1))
        self.lay_out((row((contents, 2), (self.text, 5), spacing=10), 1), close="close")

    def _show_chapter(self, index: int) -> None:
        chapter = self._chapters[index]
        heading = paragraph(f"<big><b>{escape(chapter.title)}</b></big>")
        self.text.setHtml(heading + as_html(chapter.markdown))

    def _filter(self, words: str) -> None:
        """Lists only the chapters that contain the words, and opens the first of them."""
        matches = [
            index
            for index, chapter in enumerate(self._chapters)
            if compact(words) in compact(f"{chapter.title} {chapter.markdown}")
        ]
        for index in range(self.list.count()):
            self.list.setRowHidden(index, index not in matches)
        if matches:
            self.list.setCurrentRow(matches[0])
