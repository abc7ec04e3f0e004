"""The tagged view: the same draft, in the line notation."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QSyntaxHighlighter, QTextOption
from PySide6.QtWidgets import QWidget

from workstation.errors import Finding, InputError
from workstation.forms.row_base import EditorContext
from workstation.i18n import format_finding, tr
from workstation.marc.notation import for_display, read_record, write_record
from workstation.typesetting import fonts
from workstation.widgets import theme
from workstation.widgets.builders import column, label, set_level
from workstation.widgets.textbox import LongBox

_HIGHLIGHTS = (
    (re.compile(r"^\w{3}"), "accent"),  # the tag
    (re.compile(r"\$."), "warning"),  # a subfield code
    (re.compile("#+|@$"), "faint"),  # placeholders
)


class _Highlighter(QSyntaxHighlighter):
    """Colours the markup of the line notation."""

    def highlightBlock(self, text: str) -> None:
        for pattern, tone in _HIGHLIGHTS:
            for match in pattern.finditer(text):
                self.setFormat(match.start(), len(match[0]), theme.colour(tone))


class TaggedView(QWidget):
    """Edits the whole record as text, one field a line."""

    def __init__(self, context: EditorContext) -> None:
        super().__init__()
        self._context = context
        self.problem: Finding | None = None
        """Why the text cannot be read. The draft then stays as the text last was readable."""
        self.box = LongBox(tr("editor.tagged"), for_display)
        self.box.setFont(fonts.font(14))
        self.box.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        option = QTextOption(self.box.document().defaultTextOption())
        option.setTextDirection(Qt.LayoutDirection.LeftToRight)
        self.box.document().setDefaultTextOption(option)
        self.box.document().setDocumentMargin(6)
        self._highlighter = _Highlighter(self.box.document())
        self._text = ""
        self.box.edited.connect(self._parse_into_draft)
        self._message = label(wrap=True)
        self.setLayout(column(self.box, self._message))

    def reload(self) -> None:
        """Writes the draft out afresh, keeping the cursor's position."""
        position = self.box.textCursor().position()
        self.box.set_value(write_record(self._context.draft.record))
        self._text = self.box.value()
        cursor = self.box.textCursor()
        cursor.setPosition(min(position, self.box.document().characterCount() - 1))
        self.box.setTextCursor(cursor)
        self._show_problem(None)

    def _parse_into_draft(self, text: str) -> None:
        if text == self._text:
            return
        self._text = text
        draft = self._context.draft
        try:
            record = read_record(text, format=draft.format)
        except InputError as error:
            self._show_problem(error.finding)
        else:
            self._show_problem(None)
            draft.replace_record(record, undo_key=(self, self.box.textCursor().blockNumber()))
        self._context.edited.emit()

    def _show_problem(self, problem: Finding | None) -> None:
        self.problem = problem
        self._message.setText(format_finding(problem) if problem else tr("editor.tagged_hint"))
        set_level(self._message, problem.level if problem else "")
        set_level(self.box, problem.level if problem else "")
