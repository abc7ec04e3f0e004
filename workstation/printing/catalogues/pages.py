"""Sets a printed catalogue in type."""

from collections.abc import Iterator

from PySide6.QtGui import QColor, QFont, QPagedPaintDevice

from workstation.base.progress import Progress, unwatched
from workstation.i18n import in_script
from workstation.printing.catalogues.columns import BLACK, COLUMN, GREY, LEADING, ColumnFlow, Row
from workstation.printing.catalogues.compiler import (
    CatalogueEntry,
    CatalogueSection,
    PrintedCatalogue,
)
from workstation.typesetting import fonts
from workstation.typesetting.lines import MM, set_lines
from workstation.typesetting.page_device import painting

_SIZE, _DIGIT = 29, 1.75 * MM
_ABOVE_HEADING, _ABOVE_ENTRY = 0.8 * LEADING, 0.25 * LEADING


def print_catalogue(
    device: QPagedPaintDevice, catalogue: PrintedCatalogue, progress: Progress = unwatched
) -> None:
    total = catalogue.entries + sum(len(each.terms) for each in catalogue.indexes)
    with painting(device) as painter:
        columns = ColumnFlow(device, painter, rtl=catalogue.rtl)
        for done, _ in enumerate(_CatalogueTypesetter(catalogue, columns).steps()):
            progress(done, total)
        columns.finish_page()


class _CatalogueTypesetter:
    def __init__(self, catalogue: PrintedCatalogue, columns: ColumnFlow) -> None:
        self._catalogue, self._columns, self._rtl = catalogue, columns, catalogue.rtl
        self._regular, self._bold = fonts.unhinted(_SIZE), fonts.unhinted(_SIZE, fonts.BOLD)
        self._small, self._large = fonts.unhinted(_SIZE - 3), fonts.unhinted(_SIZE + 3, fonts.BOLD)
        self._indent = _DIGIT * len(str(catalogue.entries)) + 2 * MM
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
        spans = [(0 if self._rtl else each, COLUMN - each) for each in indents or [0]]
        rtl = self._rtl if rtl is None else rtl
        return [
            [(line, ink)]
            for line in set_lines(text, font, spans, rtl=rtl, flush_right=rtl != at_end)
        ]

    def steps(self) -> Iterator[None]:
        """Yields after each entry and each line of an index."""
        catalogue, columns = self._catalogue, self._columns
        columns.begin_part(catalogue.title, catalogue.subtitle)
        for section in catalogue.sections:
            yield from self._section(section)
        for title, terms in catalogue.indexes:
            columns.begin_part(title, in_script("printed_catalogue.numbers", persian=self._rtl))
            for term, numbers in terms:
                text = f"{term}   {self._comma.join(map(catalogue.numeral, numbers))}"
                columns.add(self._rows(text, self._small, 0, 5 * MM), term)
                yield

    def _section(self, section: CatalogueSection) -> Iterator[None]:
        """A heading stays with its first entry, and is repeated at the top of the next column."""
        heading, columns = section.heading, self._columns
        lead = self._rows(heading, self._large if section.entries else self._regular)
        for word, targets in section.references:
            lead += self._rows(
                f"{word}: {self._comma.join(targets)}", self._small, self._indent, ink=GREY
            )
        for entry in section.entries:
            rows = self._entry(entry)
            if not lead and columns.is_full(len(rows), _ABOVE_ENTRY):
                columns.next_column()
                again = f"{heading} {in_script('printed_catalogue.continued', persian=self._rtl)}"
                lead = self._rows(again, self._small, ink=GREY)
            columns.add(lead + rows, heading, _ABOVE_HEADING if lead else _ABOVE_ENTRY)
            lead = []
            yield
        if lead:
            columns.add(lead, heading, _ABOVE_HEADING)

    def _entry(self, entry: CatalogueEntry) -> list[Row]:
        rows = [
            row
            for text, rtl, is_bold in entry.paragraphs
            for row in self._rows(
                text, self._bold if is_bold else self._regular, self._indent, rtl=rtl
            )
        ] or [[]]
        rows[0] = [*self._rows(self._catalogue.numeral(entry.number), self._bold)[0], *rows[0]]
        if entry.call_number or entry.weight:
            call = self._rows(entry.call_number, self._small, self._indent, ink=GREY)
            rows += [[*call[0], *self._rows(entry.weight, self._bold, at_end=True)[0]], *call[1:]]
        return rows
