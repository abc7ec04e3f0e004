"""The types that describe a printed catalogue, whether it becomes a PDF or a web page."""

from collections.abc import Sequence
from typing import NamedTuple

from workstation.display.custom_formats import EntryParagraph
from workstation.text.digits import numeral


class CatalogueEntry(NamedTuple):
    """A numbered description of one book."""

    number: int
    paragraphs: Sequence[EntryParagraph]
    call_number: str
    weight: str = ""


class CatalogueSection(NamedTuple):
    """A heading with the entries and references under it."""

    heading: str
    entries: Sequence[CatalogueEntry] = ()
    references: Sequence[tuple[str, Sequence[str]]] = ()
    """The words "see" or "see also", each with the headings that it leads to."""


class CatalogueIndex(NamedTuple):
    """An index of names, titles or subjects: each term with the numbers of its entries."""

    title: str
    terms: Sequence[tuple[str, Sequence[int]]]


class PrintedCatalogue(NamedTuple):
    """All that a catalogue says, in order."""

    title: str
    subtitle: str
    rtl: bool
    sections: Sequence[CatalogueSection]
    indexes: Sequence[CatalogueIndex]
    left_out: int
    """Records that have no place in it, such as those without a subject."""

    @property
    def entries(self) -> int:
        """The number of entries."""
        return sum(len(section.entries) for section in self.sections)

    def numeral(self, number: int) -> str:
        """Returns a number in the digits of the catalogue's language."""
        return numeral(number, persian=self.rtl)
