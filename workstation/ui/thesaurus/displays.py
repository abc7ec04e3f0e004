"""The displays of a thesaurus on screen, from where each is printed or saved."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QCheckBox, QLayout, QStackedWidget, QWidget

from workstation.i18n import options, tr
from workstation.library import Library
from workstation.printing.thesaurus import maps
from workstation.printing.thesaurus.document import (
    DISPLAYS,
    ThesaurusDocument,
    build_document,
    group_sheets,
    neighbourhood_document,
)
from workstation.printing.thesaurus.lines import DisplayStyle
from workstation.printing.thesaurus.output import write_display
from workstation.printing.thesaurus.pages import page_for, print_display
from workstation.subjects.concepts import Concept, Thesaurus, term_key
from workstation.text.filing import FilingOrder
from workstation.ui.common import dialogs
from workstation.ui.common.jobs import run_job
from workstation.ui.printing.destination import ask_for_printer
from workstation.ui.thesaurus.views import LinesView, MapView
from workstation.widgets.builders import STRETCH, LayoutItem, button, column, elided, frame, row
from workstation.widgets.choices import Choice, Segments
from workstation.widgets.textbox import TextBox

_ENDINGS = {"pdf": ".pdf", "html": ".html", "text": ".txt"}
_AROUND = ""


class DisplaysDialog(dialogs.Dialog):
    def __init__(
        self,
        parent: QWidget,
        library: Library,
        thesaurus: Thesaurus,
        display: str,
        focus: Concept | None,
    ) -> None:
        super().__init__(parent, thesaurus.name)
        self._library, self._thesauri, self._thesaurus = library, library.thesauri, thesaurus
        self.focus = focus
        self.document = ThesaurusDocument(thesaurus, display)
        self._sheets: dict[str, Sequence[Concept]] | None = None
        self.display = Segments(
            tr("action.displays"), {n: tr(f"display_name.{n}") for n in DISPLAYS}
        )
        self.display.set_value(display)
        self.lines, self.map = LinesView(thesaurus.name), MapView()
        self._views = QStackedWidget()
        self._views.addWidget(self.lines)
        self._views.addWidget(frame("pane", column(self.map, margin=4)))
        self.lines.followed.connect(self._go_to_entry)
        self.map.followed.connect(self._go_to_map)
        self._note = elided(role="caption")
        self.outputs = {
            name: button(tr(f"button.{name}"), partial(self.attempt, partial(self._output, name)))
            for name in ("print", *_ENDINGS)
        }
        room = parent.window().size()
        self.resize(min(room.width() - 60, 1280), room.height() - 30)
        beside: list[LayoutItem] = [(self._note, 100), *self.outputs.values()]
        self.lay_out(self._tools(), (self._views, 1), close="close", beside=beside)
        self._refresh()
        (self.map if display == "graph" else self.jump).setFocus()

    def _tools(self) -> QLayout:
        order = self._library.catalogue.settings.filing_order
        self.order = Choice(tr("settings.order"), options("filing_order"), order)
        self.apart, self.all_maps = (
            QCheckBox(tr("displays.names_apart")),
            QCheckBox(tr("displays.all_maps")),
        )
        self.jump = TextBox(tr("displays.jump"))
        self.jump.setPlaceholderText(tr("displays.jump"))
        self.jump.edited.connect(self._jump)
        self.which = Choice(tr("displays.map"), {})
        self.which.setFixedWidth(300)
        self.close_edition = button(
            tr("displays.close_edition"), partial(self.attempt, self._close_edition)
        )
        for signal in (
            self.display.edited,
            self.order.edited,
            self.which.edited,
            self.apart.toggled,
        ):
            signal.connect(self._refresh)
        tools = (self.close_edition, self.jump, self.apart, self.order, self.all_maps, self.which)
        return row(self.display, STRETCH, *tools, spacing=10)

    def _refresh(self) -> None:
        display = self.display.value()
        is_map, is_list = display == "graph", display in ("alphabetical", "systematic")
        shown: dict[QWidget, bool] = {
            self.jump: is_list or display == "kwic",
            self.apart: is_list,
            self.order: not is_map,
        }
        shown |= {
            self.which: is_map,
            self.all_maps: is_map,
            self.close_edition: display == "supplement",
        }
        for widget, wanted in shown.items():
            widget.setVisible(wanted)
        self._views.setCurrentIndex(is_map)
        self._note.setText(tr("displays.legend") if is_map else "")
        self.attempt(self._show_map if is_map else self._show_lines)

    def _whole(self) -> ThesaurusDocument:
        make = partial(
            build_document,
            self._thesauri,
            self._thesaurus,
            self.display.value(),
            FilingOrder(self.order.value()),
            names_apart=self.apart.isChecked(),
        )
        return run_job(self, self._library, self.windowTitle(), make)

    def _show_lines(self) -> None:
        self.document, rtl = (
            ThesaurusDocument(self._thesaurus, self.display.value()),
            self._thesaurus.is_rtl,
        )
        self.lines.show_lines((), rtl=rtl, lead_width=0)
        self.document = self._whole()
        self.lines.show_lines(self.document.lines, rtl=rtl, lead_width=13)

    def _show_map(self) -> None:
        rtl = self._thesaurus.is_rtl
        if self._sheets is None:
            graph = partial(self._thesauri.graph, self._thesaurus)
            self._sheets = run_job(
                self, self._library, self.windowTitle(), lambda _: group_sheets(graph())
            )
            self._list_maps()
        if title := self.which.currentData():
            self.document = ThesaurusDocument(
                self._thesaurus, "graph", maps=[maps.group_map(title, self._sheets[title], rtl=rtl)]
            )
        elif self.focus:
            self.document = neighbourhood_document(self._thesauri, self.focus)
        for drawn in self.document.maps:
            self.map.show_map(drawn, rtl=rtl)

    def _list_maps(self) -> None:
        self.which.clear()
        if self.focus:
            self.which.addItem(tr("displays.around", term=self.focus.descriptor), _AROUND)
        for title in self._sheets or ():
            self.which.addItem(title, title)

    def _go_to_map(self, id: int) -> None:
        self.focus = self._thesauri.concepts.get(id)
        self._list_maps()
        self._refresh()

    def _go_to_entry(self, id: int) -> None:
        self.focus = self._thesauri.concepts.get(id)
        self._list_maps()
        if self.display.value() != "systematic":
            if self.display.value() != "alphabetical":
                self.display.buttons["alphabetical"].click()
            entries = (
                i for i, n in enumerate(self.lines.lines) if n[::4] == (DisplayStyle.DESCRIPTOR, id)
            )
            self.lines.go_to(next(entries, 0))

    def _jump(self, typed: str) -> None:
        key = term_key(typed)
        for place, line in enumerate(self.lines.lines):
            if line.style is not DisplayStyle.STATEMENT and term_key(line.text).startswith(key):
                self.lines.go_to(place)
                return

    def _close_edition(self) -> None:
        title = tr("displays.close_edition").rstrip("…")
        if dialogs.choose(self, title, tr("displays.close_edition_explained"), ["apply"]):
            run_job(
                self, self._library, title, lambda _: self._thesauri.close_edition(self._thesaurus)
            )
            self._refresh()

    def _output(self, name: str) -> None:
        made = (
            self._whole()
            if self.all_maps.isVisible() and self.all_maps.isChecked()
            else self.document
        )
        if name == "print":
            work = partial(print_display, ask_for_printer(self, page_for(made)), made)
            run_job(self, self._library, made.subtitle, work)
            self._note.setText(tr("done.sent"))
        elif path := dialogs.path_to_save(
            self, made.subtitle, made.display + _ENDINGS[name], {name: _ENDINGS[name]}
        ):
            run_job(self, self._library, made.subtitle, partial(write_display, made, path))
            self._note.setText(tr("done.written", path=path.name))
