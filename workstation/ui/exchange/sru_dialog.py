"""The dialog that finds a record on another library's server."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from workstation.exchange import sru_client
from workstation.i18n import format_finding, tr
from workstation.library import Library
from workstation.marc.description import Description
from workstation.marc.record import Record
from workstation.text.filing import plain_text
from workstation.ui.common import dialogs
from workstation.ui.common.card_preview import CardPreview
from workstation.ui.common.jobs import run_job
from workstation.widgets.builders import button, column, frame, label, row, scrolled
from workstation.widgets.grid import Grid
from workstation.widgets.textbox import TextBox

_COLUMNS = {"title": 7, "author": 5, "year": 2}


class SruDialog(dialogs.Dialog):
    """Searches an SRU server a page at a time, and lets the user take one record."""

    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, tr("copying.title"))
        self._library = library
        self._start = 1
        self._searched_address = ""
        self._searched_words = ""
        self._page = sru_client.SruResults(0, [], [])
        self.address = TextBox(tr("copying.address"), code=True, in_draft=True)
        self.address.set_value(library.catalogue.settings.sru_address)
        self.address.setPlaceholderText("https://")
        self.words = TextBox(tr("copying.words"), in_draft=True)
        self.address.entered.connect(self.words.setFocus)
        self.words.entered.connect(self.search)
        columns = [(tr(f"incoming.{name}"), share) for name, share in _COLUMNS.items()]
        self.found = Grid(tr("import_page.records"), columns, tr("copying.explained"))
        self.found.chosen.connect(self._update_controls)
        self.found.opened.connect(lambda _: self.answer("take"))
        self.cards = CardPreview(library.catalogue.settings)
        self.status_label = label(role="muted", wrap=True)
        self.earlier = button(tr("copying.earlier"), partial(self._turn_page, -sru_client.PAGE))
        self.later = button(tr("copying.later"), partial(self._turn_page, sru_client.PAGE))
        words = row((self.words, 1), button(tr("copying.search"), self.search))
        card_pane = frame("desk", column(scrolled(self.cards), margin=6))
        self.lay_out(
            dialogs.form({tr("copying.address"): self.address, tr("copying.words"): words}),
            (frame("", row((self.found, 3), (card_pane, 2), spacing=10)), 1),
            self.status_label,
            answers=["take"],
            beside=[self.earlier, self.later],
        )
        self.resize(1000, 600)
        self._update_controls()
        if self.address.value():
            self.words.setFocus()
        else:
            self.address.setFocus()

    @property
    def chosen(self) -> Record | None:
        """The record that is selected in the list, if any."""
        for position in self.found.selected_positions:
            if position < len(self._page.records):
                return self._page.records[position]
        return None

    def search(self) -> None:
        """Fetches the first page for the words that are typed."""
        if self.words.value().strip():
            self.attempt(partial(self._fetch, self.address.value().strip(), self.words.value(), 1))

    def _turn_page(self, step: int) -> None:
        start = self._start + step
        self.attempt(partial(self._fetch, self._searched_address, self._searched_words, start))

    def _fetch(self, address: str, words: str, start: int) -> None:
        """Fetches and shows a page. An address that has answered is kept in the settings."""
        catalogue = self._library.catalogue
        work = partial(sru_client.search, address, words, start)
        self._page = page = run_job(self, self._library, self.windowTitle(), work)
        self._searched_address = address
        self._searched_words = words
        self._start = start
        if address != catalogue.settings.sru_address:
            catalogue.configure(replace(catalogue.settings, sru_address=address))
        books = map(Description, page.records)
        self.found.show_rows(
            [(plain_text(book.title), plain_text(book.main_entry), book.date) for book in books]
        )
        self.found.set_empty_text(tr("copying.nothing"))
        sentences = []
        if page.records:
            last = min(start + sru_client.PAGE - 1, page.total)
            sentences.append(tr("copying.span", first=start, last=last, total=page.total))
        sentences += dict.fromkeys(map(format_finding, page.remarks))
        self.status_label.setText(" ".join(sentences))
        self.found.select_position(0)
        self._update_controls()
        if page.records:
            self.found.setFocus()
        else:
            self.words.setFocus()

    def _update_controls(self) -> None:
        self.buttons["take"].setEnabled(self.chosen is not None)
        self.earlier.setEnabled(self._start > 1)
        self.later.setEnabled(self._start + sru_client.PAGE <= self._page.total)
        self.cards.setVisible(self.chosen is not None)
        if self.chosen:
            self.cards.show_record(self.chosen)
