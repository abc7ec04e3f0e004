"""One concept: its notes and relations, which are edited where they stand."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame

from workstation.forms.completion import Completion
from workstation.i18n import in_a_row, in_ui_direction, is_persian, tr
from workstation.printing.thesaurus.lines import statement_line, symbol_text
from workstation.subjects.concepts import ACCEPTED, Concept, TermMatch
from workstation.text.direction import embedded
from workstation.thesaurus.service import Thesauri
from workstation.thesaurus.statements import PERSIAN, USE, Statement, relation_symbols
from workstation.ui.thesaurus.views import LinesView
from workstation.widgets.builders import button, column, elided, icon_button, label, row, set_level
from workstation.widgets.choices import Choice
from workstation.widgets.textbox import TextBox


class EntryView(QFrame):
    followed = Signal(int)
    counted = Signal()
    assigned = Signal()

    def __init__(self, thesauri: Thesauri, do: Callable[[Callable[[], object]], bool]) -> None:
        """`do` carries an edit out, and says whether it was done."""
        super().__init__()
        self._thesauri, self._do = thesauri, do
        self.concept: Concept | None = None
        self._said: list[Statement] = []
        self._changing: Statement | None = None
        self.title, self._status, self._details = (
            elided(role="title"),
            label(role="badge"),
            elided(role="caption"),
        )
        self.count = button("", self.counted.emit, "link")
        self.menu = icon_button("dots-horizontal", tr("thesaurus.concept"))
        self.assign = button(tr("thesaurus.assign"), self.assigned.emit, "primary")
        self.assign.setToolTip(tr("thesaurus.assign_explained"))
        self.lines = LinesView(tr("thesaurus.entry"))
        self.lines.followed.connect(self.followed, Qt.ConnectionType.QueuedConnection)
        self.lines.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.lines.doubleClicked.connect(self._change)
        self.change, self.remove = (
            self._action("change_line", "Space", self._change),
            self._action("remove_line", "Del", self._remove),
        )
        self.symbol = Choice(tr("thesaurus.symbol"), {})
        self.symbol.setFixedWidth(130)
        self.symbol.view().setMinimumWidth(330)
        self.symbol.edited.connect(self._follow_symbol)
        self.language = TextBox(tr("thesaurus.language"), code=True)
        self.language.setFixedWidth(40)
        self.value = TextBox(tr("thesaurus.value"), in_draft=True)
        self.value.has_own_undo = True
        self.value.setPlaceholderText(tr("thesaurus.value"))
        self.value.entered.connect(self._state)
        self.value.emptied.connect(self._stop_changing)
        Completion(self.value, self._offers).chosen.connect(self._completed)
        self.setLayout(
            column(
                row((self.title, 1), self._status, self.menu, self.assign, spacing=4),
                row((self._details, 1), self.count, spacing=4),
                (self.lines, 1),
                row(self.symbol, self.language, (self.value, 1), spacing=4),
                spacing=4,
            )
        )

    def _action(self, name: str, key: str, handler: Callable[[], object]) -> QAction:
        action = QAction(tr(f"thesaurus.{name}"), self.lines)
        action.setShortcut(key)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(handler)
        self.lines.addAction(action)
        return action

    def show_concept(self, concept: Concept) -> None:
        home, persian = self._thesauri.home_of(concept), is_persian()
        self.concept, self._said = concept, self._thesauri.statements(concept)
        self.title.setText(embedded(concept.descriptor))
        self._status.setText(tr(f"status.{concept.status}"))
        self._status.setVisible(concept.status != ACCEPTED)
        set_level(self._status, "block")
        places = tr("thesaurus.takes_place") if concept.takes_place else ""
        self._details.setText(
            in_ui_direction(
                in_a_row(tr(f"sort.{concept.sort}"), embedded(concept.notation), places)
            )
        )
        self.count.setText(tr("thesaurus.records", count=self._thesauri.usage.records(concept)))
        lines = [statement_line(each, persian=persian) for each in self._said]
        self.lines.show_lines(lines, rtl=persian, lead_width=7.4 if persian else 5.2)
        chosen = self.symbol.currentData() or "UF"
        self.symbol.clear()
        for symbol in dict.fromkeys([*PERSIAN, *relation_symbols(home)]):
            short = symbol_text(Statement(symbol, ""), persian=persian) if symbol != "EQ" else ""
            meaning = tr(f"symbol.{symbol}") if symbol in PERSIAN else ""
            if symbol != USE:
                self.symbol.addItem(
                    f"{short}: {meaning}" if 0 < len(short) < 7 and meaning else meaning or short,
                    symbol,
                )
        self.symbol.setCurrentIndex(max(self.symbol.findData(chosen), 0))
        self._stop_changing()

    def _follow_symbol(self) -> None:
        is_foreign = self.symbol.value() == "EQ" or bool(self._changing and self._changing.language)
        self.language.setVisible(is_foreign)
        if is_foreign and not self.language.value():
            self.language.set_value("en")

    @property
    def _chosen(self) -> Statement | None:
        index = self.lines.currentIndex()
        return self._said[index.row()] if index.isValid() else None

    def _change(self) -> None:
        if said := self._chosen:
            self._changing = said
            self.symbol.set_value(said.symbol)
            self.language.set_value(said.language)
            self._follow_symbol()
            self.value.setFocus()
            self.value.set_value(said.text)

    def _stop_changing(self) -> None:
        if self._changing:
            self.value.set_value("")
        self._changing = None
        self._follow_symbol()

    def _remove(self) -> None:
        if self.concept and (said := self._chosen):
            self._do(partial(self._thesauri.editor.state, self.concept.id, None, said))

    def _offers(self, typed: str) -> list[TermMatch]:
        concept = self.concept
        if not concept or self.symbol.value() not in relation_symbols(
            self._thesauri.home_of(concept)
        ):
            return []
        return self._thesauri.authority.complete(typed, within=concept.thesaurus_id)[:10]

    def _completed(self, match: TermMatch) -> None:
        self.value.set_value(match.concept.descriptor)
        self._state()

    def _state(self) -> None:
        language = self.language.value().strip().lower() if self.language.isVisible() else ""
        new = Statement(self.symbol.value(), self.value.value(), language)
        if not self.concept or not new.text.strip():
            return
        if self._do(partial(self._thesauri.editor.state, self.concept.id, new, self._changing)):
            self.value.set_value("")
            self._stop_changing()
