"""The library's display and print formats, with a record shown in the chosen one."""

from collections.abc import Mapping, Sequence

from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from workstation.display.custom_formats import EntryFormatter, EntryParagraph
from workstation.i18n import is_persian, options, tr, worded
from workstation.library import Library
from workstation.marc.record import MarcFormat, Record
from workstation.text.digits import latin_digits
from workstation.typesetting.lines import TypesetLine
from workstation.ui.common import dialogs
from workstation.ui.search.displays import paragraph_lines
from workstation.ui.worksheet_setup.fields import box, said
from workstation.widgets import theme
from workstation.widgets.builders import (
    STRETCH,
    button,
    column,
    discard,
    elided,
    frame,
    icon_button,
    label,
    row,
    scrolled,
)
from workstation.widgets.choices import Choice
from workstation.widgets.list_editor import ListEditor
from workstation.widgets.textbox import TextBox
from workstation.worksheets.formats import DisplayFormat, FormatElement

_SHARES = {"source": 6, "tag": 3, "start": 5, "before": 4, "between": 3, "after": 3}
_BY_TAG, _TOOLS_WIDTH, _ROW, _INSET = "tag", 90, 24, 10


class ElementRow(QWidget):
    def __init__(
        self, element: FormatElement, sources: Mapping[str, str], page: "FormatsPage"
    ) -> None:
        super().__init__()
        is_named = element.source in sources
        self.source = Choice(tr("formats.source"), sources, element.source if is_named else _BY_TAG)
        self.tag = TextBox(tr("formats.tag"), code=True)
        self.tag.set_value("" if is_named else element.source)
        self.start = Choice(tr("formats.start"), options("line_start"), element.start)
        self.before, self.between, self.after = boxes = [
            TextBox(tr(f"formats.{n}")) for n in FormatElement._fields[2:]
        ]
        for each, text in zip(boxes, element[2:], strict=True):
            each.set_value(text)
        self.source.edited.connect(self._follow_source)
        inputs = [(getattr(self, name), share) for name, share in _SHARES.items()]
        for widget, _ in inputs:
            widget.setSizePolicy(elided().sizePolicy())
            widget.edited.connect(page.show_example)
        self.up = icon_button("arrow-up", tr("formats.up"), lambda: page.shift(self, -1))
        down = icon_button("arrow-down", tr("formats.down"), lambda: page.shift(self, 1))
        tools = frame(
            "",
            row(
                self.up,
                down,
                icon_button("close", tr("action.remove"), lambda: page.drop(self)),
                spacing=0,
            ),
        )
        tools.setFixedWidth(_TOOLS_WIDTH)
        self.setLayout(row(*inputs, tools))
        self._follow_source()

    def _follow_source(self) -> None:
        self.tag.setEnabled(self.source.value() == _BY_TAG)
        self.tag.setPlaceholderText("\u2066200$a\u2069" * self.tag.isEnabled())

    @property
    def element(self) -> FormatElement:
        source = self.source.value()
        source = latin_digits(said(self.tag)).lower() if source == _BY_TAG else source
        marks = (each.value() for each in (self.before, self.between, self.after))
        return FormatElement(source, self.start.value(), *marks)


class Example(QWidget):
    paragraphs: Sequence[EntryParagraph] = ()

    def show_paragraphs(self, paragraphs: Sequence[EntryParagraph]) -> None:
        self.paragraphs = paragraphs
        self.setMinimumHeight(_ROW * len(self._lines()) + _INSET)
        self.update()

    def _lines(self) -> list[TypesetLine]:
        return paragraph_lines(self.paragraphs, 14, self.width() - 2 * _INSET)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_paragraphs(self.paragraphs)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.setPen(theme.colour("text"))
        for place, line in enumerate(self._lines()):
            line.draw_in_row(painter, _INSET, _INSET / 2 + place * _ROW, _ROW)
        painter.end()


class FormatsPage(ListEditor[DisplayFormat]):
    def __init__(self, library: Library, record: Record | None) -> None:
        self._library, self._record = library, record
        known = library.worksheets.definitions(MarcFormat.UNIMARC)
        self._sources = (
            options("derived")
            | {n: worded(d.caption) for n, d in known.items()}
            | {_BY_TAG: tr("formats.by_tag")}
        )
        self.label, self.example = box("label"), Example()
        self.rows: list[ElementRow] = []
        self._list = column(spacing=4)
        heads = row(*[(elided(tr(f"formats.{n}"), "caption"), w) for n, w in _SHARES.items()])
        heads.addSpacing(_TOOLS_WIDTH + 6)
        self.more = button(tr("formats.add"), self._add_row, "link")
        super().__init__(
            tr("formats.title"),
            library.worksheets.formats,
            dialogs.form_of(self.label),
            (scrolled(frame("", column(heads, self._list, row(self.more, STRETCH), STRETCH))), 2),
            label(tr("formats.example" if record else "formats.no_example"), "caption"),
            (frame("pane", column(scrolled(self.example), margin=4)), 1),
            hint=tr("formats.none"),
        )
        self.label.edited.connect(self.keep)

    def name_of(self, thing: DisplayFormat) -> str:
        return thing.name

    def made(self) -> DisplayFormat:
        comma, semicolon = ("، ", "؛ ") if is_persian() else (", ", "; ")
        elements = (
            FormatElement("title_proper", "bold"),
            FormatElement("main_entry"),
            FormatElement("year", "same", comma),
            FormatElement("subjects", "line", f"{tr('column.heading')}: ", semicolon),
            FormatElement("call_number"),
        )
        return DisplayFormat(tr("formats.new"), elements)

    def fill(self, thing: DisplayFormat) -> None:
        self.label.set_value(thing.name)
        self.label.selectAll()
        for old in self.rows:
            discard(old)
        self.rows = [ElementRow(each, self._sources, self) for each in thing.elements]
        self._arrange()

    def read(self, thing: DisplayFormat) -> DisplayFormat:
        return DisplayFormat(said(self.label) or thing.name, tuple(r.element for r in self.rows))

    def _arrange(self) -> None:
        for place, each in enumerate(self.rows):
            self._list.insertWidget(place, each)
        self.show_example()

    def _add_row(self) -> None:
        self.rows.append(ElementRow(FormatElement("imprint"), self._sources, self))
        self._arrange()
        self.rows[-1].source.setFocus()

    def shift(self, moved: ElementRow, step: int) -> None:
        place = max(self.rows.index(moved) + step, 0)
        self.rows.remove(moved)
        self.rows.insert(place, moved)
        self._arrange()

    def drop(self, old: ElementRow) -> None:
        self.rows.remove(old)
        discard(old)
        self.show_example()

    def show_example(self) -> None:
        format, library = self.read(DisplayFormat("", ())), self._library
        formatter = EntryFormatter(library.catalogue.settings, library.worksheets.local, format)
        self.example.show_paragraphs(formatter(self._record) if self._record else ())


class FormatsDialog(dialogs.Dialog):
    def __init__(self, parent: QWidget, library: Library, record: Record | None) -> None:
        super().__init__(parent, tr("formats.title"))
        self._worksheets, self.page = library.worksheets, FormatsPage(library, record)
        self.resize(1100, 640)
        self.lay_out(
            (self.page, 1), answers=["save"], beside=[label(tr("formats.explained"), "muted")]
        )

    def apply(self) -> None:
        self._worksheets.put_formats(self.page.things)
