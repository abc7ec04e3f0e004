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
    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, tr("copying.title"))
        self._library, self._start, self._asked = library, 1, ("", "")
        self._page = sru_client.SruResults(0, [], [])
        self.address = TextBox(tr("copying.address"), code=True, in_draft=True)
        self.address.set_value(library.catalogue.settings.sru_address)
        self.address.setPlaceholderText("https://")
        self.words = TextBox(tr("copying.words"), in_draft=True)
        self.address.entered.connect(self.words.setFocus)
        self.words.entered.connect(self.search)
        columns = [(tr(f"incoming.{name}"), share) for name, share in _COLUMNS.items()]
        self.found = Grid(tr("import_page.records"), columns, tr("copying.explained"))
        self.found.chosen.connect(self._follow)
        self.found.opened.connect(lambda _: self.answer("take"))
        self.cards = CardPreview(library.catalogue.settings)
        self.said = label(role="muted", wrap=True)
        self.earlier = button(tr("copying.earlier"), partial(self._turn, -sru_client.PAGE))
        self.later = button(tr("copying.later"), partial(self._turn, sru_client.PAGE))
        words = row((self.words, 1), button(tr("copying.search"), self.search))
        desk = frame("desk", column(scrolled(self.cards), margin=6))
        self.lay_out(
            dialogs.form({tr("copying.address"): self.address, tr("copying.words"): words}),
            (frame("", row((self.found, 3), (desk, 2), spacing=10)), 1),
            self.said,
            answers=["take"],
            beside=[self.earlier, self.later],
        )
        self.resize(1000, 600)
        self._follow()
        (self.words if self.address.value() else self.address).setFocus()

    @property
    def chosen(self) -> Record | None:
        places = [
            place for place in self.found.selected_positions if place < len(self._page.records)
        ]
        return self._page.records[places[0]] if places else None

    def search(self) -> None:
        if self.words.value().strip():
            self.attempt(
                partial(self._fetch, (self.address.value().strip(), self.words.value()), 1)
            )

    def _turn(self, by: int) -> None:
        self.attempt(partial(self._fetch, self._asked, self._start + by))

    def _fetch(self, asked: tuple[str, str], start: int) -> None:
        catalogue, work = self._library.catalogue, partial(sru_client.search, *asked, start)
        self._page = page = run_job(self, self._library, self.windowTitle(), work)
        self._asked, self._start = asked, start
        if asked[0] != catalogue.settings.sru_address:
            catalogue.configure(replace(catalogue.settings, sru_address=asked[0]))
        books = map(Description, page.records)
        self.found.show_rows(
            [(plain_text(b.title), plain_text(b.main_entry), b.date) for b in books]
        )
        self.found.set_empty_text(tr("copying.nothing"))
        last = min(start + sru_client.PAGE - 1, page.total)
        span = [tr("copying.span", first=start, last=last, total=page.total)] * bool(page.records)
        self.said.setText(" ".join([*span, *dict.fromkeys(map(format_finding, page.remarks))]))
        self.found.select_position(0)
        self._follow()
        (self.found if page.records else self.words).setFocus()

    def _follow(self) -> None:
        self.buttons["take"].setEnabled(self.chosen is not None)
        self.earlier.setEnabled(self._start > 1)
        self.later.setEnabled(self._start + sru_client.PAGE <= self._page.total)
        self.cards.setVisible(self.chosen is not None)
        if self.chosen:
            self.cards.show_record(self.chosen)
