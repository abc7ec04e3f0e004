"""Words a record as a list entry: in the standard way, or by one of the library's formats."""

from collections.abc import Iterator
from typing import NamedTuple

from workstation.catalogue.indexing import call_number
from workstation.catalogue.settings import Settings
from workstation.display.isbd import IsbdWording
from workstation.display.record_tables import field_text
from workstation.marc.description import Description
from workstation.marc.holdings import copies_of
from workstation.marc.record import Record
from workstation.subjects.weights import in_original_script, weigh
from workstation.text.direction import is_rtl, isolate_runs
from workstation.worksheets.definitions import definitions
from workstation.worksheets.formats import DisplayFormat, FormatElement
from workstation.worksheets.local import LocalDefinitions


class EntryParagraph(NamedTuple):
    text: str
    rtl: bool
    is_bold: bool = False


class EntryFormatter:
    def __init__(
        self, settings: Settings, local: LocalDefinitions, format: DisplayFormat | None
    ) -> None:
        self._settings, self._local, self._format = settings, local, format

    def __call__(self, record: Record, *, is_under_author: bool = False) -> list[EntryParagraph]:
        book = Description(record)
        words = IsbdWording(book, rtl=is_rtl(book.title or book.main_entry, default=True))
        if self._format is None:
            return self._standard(words, "" if is_under_author else book.main_entry)
        lines: list[EntryParagraph] = []
        for element in self._format.elements:
            if element.start != "same" or not lines:
                lines.append(EntryParagraph("", words.rtl, element.start == "bold"))
            if texts := [*filter(None, self._texts(element, book, words))]:
                marks = (element.before, element.between or " ", element.after)
                before, between, after = map(isolate_runs, marks) if words.rtl else marks
                # Punctuation that would join this to nothing is dropped.
                before = before if lines[-1].text else before.lstrip(" .,،;؛:/ـ—")
                text = lines[-1].text + before + between.join(texts)
                text = words.ended(text) + after[1:] if after[:1] == "." else text + after
                lines[-1] = lines[-1]._replace(text=text)
        return [line for line in lines if line.text]

    def _standard(self, words: IsbdWording, author: str) -> list[EntryParagraph]:
        author = author and words.ended(words.phrase(author))
        text = " ".join(filter(None, [author, words.description(), words.collation()]))
        return [EntryParagraph(text, words.rtl)]

    def call_number(self, book: Description) -> str:
        return call_number(book, copies_of(book.record), self._settings)

    def _texts(
        self, element: FormatElement, book: Description, words: IsbdWording
    ) -> Iterator[str]:
        record = book.record
        if place := element.tag_and_codes:
            for field in book.fields(place[:1]):
                texts = field.values(place[1] or "abcdefghijklmnopqrstuvwxyz") or [field.data]
                yield words.phrase(" ".join(texts))
        elif definition := definitions(record.format, self._local).get(element.source):
            yield from (
                field_text(f, definition, book, words) for f in book.fields(definition.tags)
            )
        elif element.source == "subjects":
            yield from (words.subject(each, False) for each in in_original_script(weigh(record)))
        elif element.source == "copies":
            yield from (words.code(each.barcode or each.accession) for each in copies_of(record))
        elif element.source == "call_number":
            yield words.code(self.call_number(book))
        else:
            own = {"main_entry": book.main_entry, "title_proper": book.title, "year": book.date}
            yield words.phrase(own.get(element.source, ""))
