"""Two versions of a record side by side: for its history, and for a save that came too late."""

from difflib import SequenceMatcher
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QTextBrowser, QWidget

from workstation.i18n import in_a_row, tr
from workstation.i18n.dates import format_datetime
from workstation.marc.notation import for_display, write_record
from workstation.marc.record import Record
from workstation.store.journal import RecordVersion
from workstation.text.direction import embedded
from workstation.ui.common.dialogs import Dialog
from workstation.widgets import theme
from workstation.widgets.builders import label, row


class Comparison(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("versions.comparison"))
        self.setLayoutDirection(Qt.LayoutDirection.LeftToRight)

    def compare(self, old: Record | None, new: Record, titles: tuple[str, str]) -> None:
        left, right = (write_record(r).split("\n") if r else [] for r in (old, new))
        rows = "".join(
            f"<tr>{_cell(left[i:j], change != 'equal')}{_cell(right[k:m], change != 'equal')}</tr>"
            for change, i, j, k, m in SequenceMatcher(None, left, right, False).get_opcodes()
        )
        heads = "".join(f'<th width="50%">{escape(title)}</th>' for title in titles)
        self.setHtml(f'<table width="100%" cellpadding="4"><tr>{heads}</tr>{rows}</table>')


def _cell(lines: list[str], differs: bool) -> str:
    fill = f' bgcolor="{theme.colour("soft").name()}"' if differs and lines else ""
    ink = theme.colour("text" if differs else "muted").name()
    style = f"margin: 0; line-height: 22px; -qt-line-height-type: fixed; color: {ink}"
    texts = "".join(f'<p dir="ltr" style="{style}">{escape(for_display(t))}</p>' for t in lines)
    return f"<td{fill}>{texts}</td>"


class HistoryDialog(Dialog):
    def __init__(self, parent: QWidget, versions: list[RecordVersion]) -> None:
        super().__init__(parent, tr("action.history"))
        self._versions = versions[::-1]
        self.list, self.comparison = QListWidget(), Comparison()
        self.list.setAccessibleName(tr("versions.list"))
        self.list.setFixedWidth(250)
        self.list.addItems(
            [
                in_a_row(tr(f"step.{v.action}"), format_datetime(v.at), embedded(v.staff))
                for v in self._versions
            ]
        )
        self.list.currentRowChanged.connect(self._compare)
        self.list.setCurrentRow(0)
        self.resize(1060, 560)
        self.lay_out(
            row(self.list, (self.comparison, 1), spacing=10), answers=["bring_back"], close="close"
        )

    def _compare(self, place: int) -> None:
        before = self._versions[place + 1].record if place + 1 < len(self._versions) else None
        self.comparison.compare(before, self.chosen, (tr("versions.before"), tr("versions.this")))

    @property
    def chosen(self) -> Record:
        return self._versions[self.list.currentRow()].record


class StaleSaveDialog(Dialog):
    def __init__(self, parent: QWidget, theirs: Record, mine: Record) -> None:
        super().__init__(parent, tr("versions.stale"))
        self.comparison = Comparison()
        self.comparison.compare(theirs, mine, (tr("versions.theirs"), tr("versions.mine")))
        self.resize(900, 560)
        text = label(tr("versions.stale_explained"), wrap=True)
        self.lay_out(
            label(tr("finding.stale_save"), "title"),
            text,
            (self.comparison, 1),
            answers=["keep_mine", "take_theirs"],
        )
        self.buttons["cancel"].setDefault(True)
