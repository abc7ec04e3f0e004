"""Sets a printed catalogue in type."""

from collections.abc import Iterator

from PySide6.QtGui import QColor, QFont, QPagedPaintDevice

from workstation.base.progress import Progress, ignore_progress
from workstation.i18n import tr_in_language
from workstation.printing.catalogues.catalogue import (
    CatalogueEntry,
    CatalogueSection,
    PrintedCatalogue,
)
from workstation.printing.catalogues.columns import (
    BLACK,
    COLUMN_WIDTH,
    GREY,
    LEADING,
    ColumnFlow,
    Row,
)
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, set_lines
from workstation.typesetting.page_device import open_painter

_TYPE_SIZE = 29
_DIGIT_WIDTH = 1.75 * MM
_ABOVE_HEADING = 0.8 * LEADING
_ABOVE_ENTRY = 0.25 * LEADING


def print_catalogue(
    device: QPagedPaintDevice, catalogue: PrintedCatalogue, progress: Progress = ignore_progress
) -> None:
    """Paints a catalogue and its indexes on A4, in two columns."""
    total = catalogue.entries + sum(len(index.terms) for index in catalogue.indexes)
    with open_painter(device) as painter:
        columns = ColumnFlow(device, painter, rtl=catalogue.rtl)
        for done, _ in enumerate(_CatalogueTypesetter(catalogue, columns).steps()):
            progress(done, total)
        columns.finish_page()


class _CatalogueTypesetter:
    """Turns headings, entries and index terms into rows for the columns."""

    def __init__(self, catalogue: PrintedCatalogue, columns: ColumnFlow) -> None:
        self._catalogue = catalogue
        self._columns = columns
        self._rtl = catalogue.rtl
        self._regular = fonts.unhinted(_TYPE_SIZE)
        self._bold = fonts.unhinted(_TYPE_SIZE, fonts.BOLD)
        self._small = fonts.unhinted(_TYPE_SIZE - 3)
        self._large = fonts.unhinted(_TYPE_SIZE + 3, fonts.BOLD)
        self._indent = _DIGIT_WIDTH * len(str(catalogue.entries)) + 2 * MM
        self._comma = "، " if self._rtl else ", "

    def _rows(
        self,
        text: str,
        font: QFont,
        *indents: float,
        ink: QColor = BLACK,
        rtl: bool | None = None,
        at_end: bool = False,
    ) -> list[Row]:
        """Sets text in a column. `indents` are those of the first line and of the later ones."""
        spans = [(0 if self._rtl else indent, COLUMN_WIDTH - indent) for indent in indents or [0]]
        rtl = self._rtl if rtl is None else rtl
        return [
            [(line, ink)]
            for line in set_lines(text, font, spans, rtl=rtl, flush_right=rtl != at_end)
        ]

    def steps(self) -> Iterator[None]:
        """Paints the catalogue, and yields after each entry and each line of an index."""
        catalogue = self._catalogue
        columns = self._columns
        columns.begin_part(catalogue.title, catalogue.subtitle)
        for section in catalogue.sections:
            yield from self._section(section)
        for title, terms in catalogue.indexes:
            columns.begin_part(
                title, tr_in_language("printed_catalogue.numbers", persian=self._rtl)
            )
            for term, numbers in terms:
                text = f"{term}   {self._comma.join(map(catalogue.numeral, numbers))}"
                columns.add(self._rows(text, self._small, 0, 5 * MM), term)
                yield

    def _section(self, section: CatalogueSection) -> Iterator[None]:
        """Paints a section. Its heading stays with the first entry, and recurs in a new column."""
        heading = section.heading
        columns = self._columns
        heading_rows = self._rows(heading, self._large if section.entries else self._regular)
        for word, targets in section.references:
            heading_rows += self._rows(
                f"{word}: {self._comma.join(targets)}", self._small, self._indent, ink=GREY
            )
        for entry in section.entries:
            rows = self._entry(entry)
            if not heading_rows and columns.is_full(len(rows), _ABOVE_ENTRY):
                columns.next_column()
                continued = (
                    f"{heading} {tr_in_language('printed_catalogue.continued', persian=self._rtl)}"
                )
                heading_rows = self._rows(continued, self._small, ink=GREY)
            columns.add(
                heading_rows + rows, heading, _ABOVE_HEADING if heading_rows else _ABOVE_ENTRY
            )
            heading_rows = []
            yield
        if heading_rows:
            columns.add(heading_rows, heading, _ABOVE_HEADING)

    def _entry(self, entry: CatalogueEntry) -> list[Row]:
        """Sets an entry, with its number in the margin and its call number and weight below."""
        rows: list[Row] = []
        for paragraph in entry.paragraphs:
            font = self._bold if paragraph.is_bold else self._regular
            rows += self._rows(paragraph.text, font, self._indent, rtl=paragraph.rtl)
        if not rows:
            rows.append([])
        number = self._rows(self._catalogue.numeral(entry.number), self._bold)[0]
        rows[0] = [*number, *rows[0]]
        if entry.call_number or entry.weight:
            first, *rest = self._rows(entry.call_number, self._small, self._indent, ink=GREY)
            weight = self._rows(entry.weight, self._bold, at_end=True)[0]
            rows += [[*first, *weight], *rest]
        return rows
