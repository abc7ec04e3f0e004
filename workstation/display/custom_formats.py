"""Words a record as a list entry: in the standard way, or by one of the library's formats."""

from collections.abc import Iterator
from string import ascii_lowercase
from typing import NamedTuple

from workstation.catalogue.indexing import call_number
from workstation.catalogue.settings import Settings
from workstation.display.isbd import IsbdWording
from workstation.display.record_tables import field_text
from workstation.marc.description import Description
from workstation.marc.holdings import copies_of
from workstation.marc.record import Record
from workstation.subjects.weights import headings_in_original_script, weigh_headings
from workstation.text.direction import is_rtl, isolate_runs
from workstation.text.paragraphs import is_rtl_paragraph, with_digits_of_script
from workstation.worksheets.definitions import definitions
from workstation.worksheets.formats import DisplayFormat, FormatElement
from workstation.worksheets.local import LocalDefinitions


class EntryParagraph(NamedTuple):
    """One paragraph of a list entry."""

    text: str
    rtl: bool
    is_bold: bool = False


class EntryFormatter:
    """Words records by a display format, or in the standard way if there is none."""

    def __init__(
        self, settings: Settings, local: LocalDefinitions, format: DisplayFormat | None
    ) -> None:
        self._settings = settings
        self._local = local
        self._format = format

    def __call__(self, record: Record, *, is_under_author: bool = False) -> list[EntryParagraph]:
        """Returns a record's paragraphs. Under an author's heading, the standard omits the name."""
        book = Description(record)
        wording = IsbdWording(book, rtl=is_rtl(book.title or book.main_entry, default=True))
        if self._format is None:
            paragraphs = self._standard_entry(wording, "" if is_under_author else book.main_entry)
        else:
            paragraphs = self._formatted_entry(self._format, book, wording)
        return [_in_own_script(paragraph) for paragraph in paragraphs]

    def _formatted_entry(
        self, format: DisplayFormat, book: Description, wording: IsbdWording
    ) -> list[EntryParagraph]:
        paragraphs: list[EntryParagraph] = []
        for element in format.elements:
            if element.start != "same" or not paragraphs:
                paragraphs.append(EntryParagraph("", wording.rtl, element.start == "bold"))
            if texts := [*filter(None, self._element_texts(element, book, wording))]:
                text = _extended(paragraphs[-1].text, element, texts, wording)
                paragraphs[-1] = paragraphs[-1]._replace(text=text)
        return [paragraph for paragraph in paragraphs if paragraph.text]

    def _standard_entry(self, wording: IsbdWording, author: str) -> list[EntryParagraph]:
        if author:
            author = wording.with_closing_stop(wording.phrase(author))
        text = " ".join(filter(None, [author, wording.description(), wording.collation()]))
        return [EntryParagraph(text, wording.rtl)]

    def call_number(self, book: Description) -> str:
        return call_number(book, copies_of(book.record), self._settings)

    def _element_texts(
        self, element: FormatElement, book: Description, wording: IsbdWording
    ) -> Iterator[str]:
        """Yields what a record has for an element: by tag, by worksheet field, or by name."""
        record = book.record
        if element.tag_and_codes:
            tag, codes = element.tag_and_codes
            for field in book.fields([tag]):
                texts = field.values(codes or ascii_lowercase) or [field.data]
                yield wording.phrase(" ".join(texts))
        elif definition := definitions(record.format, self._local).get(element.source):
            yield from (
                field_text(field, definition, book, wording)
                for field in book.fields(definition.tags)
            )
        elif element.source == "subjects":
            yield from (
                wording.subject(subject, mark_first_part=False)
                for subject in headings_in_original_script(weigh_headings(record))
            )
        elif element.source == "copies":
            yield from (wording.code(copy.barcode or copy.accession) for copy in copies_of(record))
        elif element.source == "call_number":
            yield wording.code(self.call_number(book))
        else:
            texts_by_source = {
                "main_entry": book.main_entry,
                "title_proper": book.title,
                "year": book.date,
            }
            yield wording.phrase(texts_by_source.get(element.source, ""))


def _in_own_script(paragraph: EntryParagraph) -> EntryParagraph:
    """Gives a paragraph the direction of its own script, and each run its script's digits."""
    rtl = is_rtl_paragraph(paragraph.text, paragraph.rtl)
    return paragraph._replace(text=with_digits_of_script(paragraph.text, rtl), rtl=rtl)


def _extended(
    paragraph: str, element: FormatElement, texts: list[str], wording: IsbdWording
) -> str:
    """Returns a paragraph with an element's texts and punctuation added to its end."""
    marks = (element.before, element.between or " ", element.after)
    before, between, after = map(isolate_runs, marks) if wording.rtl else marks
    if not paragraph:
        # Punctuation that would join this to nothing is dropped.
        before = before.lstrip(" .,،;؛:/ـ—")
    paragraph += before + between.join(texts)
    if after.startswith("."):
        return wording.with_closing_stop(paragraph) + after[1:]
    return paragraph + after
