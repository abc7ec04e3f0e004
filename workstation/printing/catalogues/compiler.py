"""Arranges records into the numbered entries, references and indexes of a catalogue."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from enum import StrEnum
from itertools import groupby
from typing import NamedTuple

from workstation.base.progress import Progress, unwatched
from workstation.cards.references import references_for, terms_of
from workstation.catalogue.accessions import last_acquired
from workstation.display.custom_formats import EntryFormatter, EntryParagraph
from workstation.errors import RuleError
from workstation.i18n import day, in_a_row, in_script, is_persian, tr
from workstation.library import Library
from workstation.marc.description import Description
from workstation.marc.privacy import public_part_with_copies
from workstation.printing.catalogues.sections import class_of, letter_of
from workstation.store.records import StoredRecord
from workstation.subjects.headings import SEPARATOR
from workstation.subjects.weights import Weight, in_original_script, weigh
from workstation.text.callnumbers import shelf_key
from workstation.text.digits import numeral
from workstation.text.direction import as_code, embedded, has_arabic
from workstation.text.filing import filing_key, heading_key, plain
from workstation.worksheets.formats import DisplayFormat

_SAMPLED = 200


class Arrangement(StrEnum):
    SUBJECT = "subject"
    AUTHOR = "author"
    TITLE = "title"
    CLASS = "class"
    NEW = "new"
    ACCESSION = "accession"


class CatalogueEntry(NamedTuple):
    number: int
    paragraphs: Sequence[EntryParagraph]
    call_number: str
    weight: str = ""


class CatalogueSection(NamedTuple):
    heading: str
    entries: Sequence[CatalogueEntry] = ()
    references: Sequence[tuple[str, Sequence[str]]] = ()
    """The words "see" or "see also", each with the headings that it leads to."""


class CatalogueIndex(NamedTuple):
    title: str
    terms: Sequence[tuple[str, Sequence[int]]]


class PrintedCatalogue(NamedTuple):
    title: str
    subtitle: str
    rtl: bool
    sections: Sequence[CatalogueSection]
    indexes: Sequence[CatalogueIndex]
    left_out: int
    """Records that have no place in it, such as those without a subject."""

    @property
    def entries(self) -> int:
        return sum(len(section.entries) for section in self.sections)

    def numeral(self, number: int) -> str:
        return numeral(number, persian=self.rtl)


class _Book(NamedTuple):
    paragraphs: Sequence[EntryParagraph]
    call_number: str
    pages: int
    author: str
    title: str
    names: Sequence[str]
    subjects: Sequence[tuple[tuple[str, ...], Weight]]


class _Placement(NamedTuple):
    section_key: str
    key: tuple[object, ...]
    heading: str
    book: _Book
    weight: Weight = Weight(1, 1)


def language_of(library: Library, ids: Sequence[int]) -> str:
    """That of most of the titles, whatever the window's is."""
    some = library.catalogue.summaries(ids[:: len(ids) // _SAMPLED + 1]).values()
    return "fa" if 2 * sum(has_arabic(each.title) for each in some) >= len(some) else "en"


def compile_catalogue(
    library: Library,
    ids: Sequence[int],
    by: Arrangement,
    *,
    since: date = date.min,
    format: DisplayFormat | None = None,
    progress: Progress = unwatched,
) -> PrintedCatalogue:
    compiler, left_out = _Compiler(library, by, format), 0
    for done, stored in enumerate(library.catalogue.each(ids)):
        progress(done, len(ids))
        if by is not Arrangement.NEW or last_acquired(library.catalogue, stored) >= since:
            left_out += not compiler.take(stored)
    if not (sections := compiler.sections()):
        raise RuleError("no_entries")
    name = embedded(library.catalogue.settings.library_name)
    when = (
        tr("period.span", first=since, last=library.clock().date())
        if by is Arrangement.NEW
        else day(library.clock().date())
    )
    return PrintedCatalogue(
        tr(f"catalogue_by.{by}"),
        in_a_row(name, when),
        is_persian(),
        sections,
        compiler.indexes(),
        left_out,
    )


class _Compiler:
    def __init__(self, library: Library, by: Arrangement, format: DisplayFormat | None) -> None:
        self._library, self._by, self._is_standard = library, by, format is None
        self._order = library.catalogue.settings.filing_order
        self._formatter = EntryFormatter(
            library.catalogue.settings, library.worksheets.local, format
        )
        self._places: list[_Placement] = []
        self._terms: set[str] = set()
        self._numbers: dict[str, dict[str, list[int]]] = {
            name: defaultdict(list) for name in ("names", "titles", "subjects")
        }

    def _key(self, text: str) -> str:
        return filing_key(text, self._order)

    def take(self, stored: StoredRecord) -> bool:
        record = public_part_with_copies(stored.record)
        described = Description(record)
        names = described.fields(described.dialect.main_entries + described.dialect.added_entries)
        book = _Book(
            self._formatter(record, is_under_author=self._by is Arrangement.AUTHOR),
            self._formatter.call_number(described),
            described.pages,
            described.main_entry,
            described.title,
            [*filter(None, dict.fromkeys(map(described.heading, names)))],
            [(each.heading.elements, each.weight) for each in in_original_script(weigh(record))],
        )
        self._terms.update(terms_of(record))
        self._places += (places := list(self._placed(book)))
        return bool(places)

    def _placed(self, book: _Book) -> Iterator[_Placement]:
        filed = (self._key(book.author or book.title), self._key(book.title))
        if self._by is Arrangement.SUBJECT:
            for elements, weight in book.subjects:
                key, text = heading_key(elements, self._order), SEPARATOR.join(elements)
                yield _Placement(key, (weight, -book.pages, filed), text, book, weight)
        elif self._by is Arrangement.AUTHOR and book.author:
            yield _Placement(filed[0], filed, book.author, book)
        elif self._by is Arrangement.AUTHOR:
            yield _Placement("\uffff", filed, tr("printed_catalogue.no_author"), book)
        elif self._by is Arrangement.TITLE:
            letter = letter_of(book.title)
            yield _Placement(self._key(letter), filed[::-1], letter or "…", book)
        else:
            key, name = shelf_key(book.call_number), class_of(book.call_number)
            yield _Placement(
                key[:2] if name else "~",
                (key, filed),
                name or tr("printed_catalogue.no_class"),
                book,
            )

    def sections(self) -> list[CatalogueSection]:
        sections: dict[str, CatalogueSection] = {}
        number = 0
        for key, places in groupby(
            sorted(self._places, key=lambda p: p[:2]), lambda p: p.section_key
        ):
            entries, own = [], list(places)
            for *_, book, weight in own:
                number += 1
                call = as_code(book.call_number) * self._is_standard
                entries.append(
                    CatalogueEntry(number, book.paragraphs, call, weight.mark(persian=is_persian()))
                )
                self._note(book, number)
            sections[key] = CatalogueSection(_shown(own[0].heading), entries)
        if sections and self._by in (Arrangement.SUBJECT, Arrangement.AUTHOR):
            self._add_references(sections)
        return [sections[key] for key in sorted(sections)]

    def _add_references(self, sections: dict[str, CatalogueSection]) -> None:
        """None leads to a heading that this catalogue lacks."""

        def main(heading: str) -> str:
            return heading.partition(SEPARATOR)[0]

        present = {self._key(main(place.heading)) for place in self._places}
        for term, word, targets in references_for(self._library.thesauri, sorted(self._terms)):
            key = self._key(term)
            targets = [_shown(each) for each in targets if self._key(each) in present]
            if targets and (word == "see" or key in present):
                own = sections.get(key, CatalogueSection(_shown(term)))
                said = (in_script(f"card.{word}", persian=is_persian()), targets)
                sections[key] = own._replace(references=[*own.references, said])

    def _note(self, book: _Book, number: int) -> None:
        terms: dict[str, Iterable[str]] = {
            "names": book.names,
            "titles": [book.title] * bool(book.title),
            "subjects": {SEPARATOR.join(elements) for elements, _ in book.subjects},
        }
        for name, texts in terms.items():
            for text in texts:
                self._numbers[name][text].append(number)

    def indexes(self) -> list[CatalogueIndex]:
        """A catalogue needs no index of what it is arranged by."""
        own = {Arrangement.SUBJECT: "subjects", Arrangement.TITLE: "titles"}.get(self._by)
        return [
            CatalogueIndex(
                tr(f"printed_catalogue.{name}"),
                [
                    (_shown(text), numbers[text])
                    for text in sorted(
                        numbers, key=lambda t: heading_key(t.split(SEPARATOR), self._order)
                    )
                ],
            )
            for name, numbers in self._numbers.items()
            if numbers and name != own
        ]


def _shown(heading: str) -> str:
    text = " ".join(plain(heading).split())
    return embedded(text.replace(SEPARATOR, " ـ ") if has_arabic(text) else text)
