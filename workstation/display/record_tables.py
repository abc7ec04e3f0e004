"""What lists say of a record: the labelled display, and a table of search results."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from workstation.display.isbd import IsbdWording, weighted_heading
from workstation.i18n import display_name, format_number, in_a_row, is_persian, options, tr
from workstation.marc.description import Description
from workstation.marc.holdings import copies_of
from workstation.marc.record import Field, Record
from workstation.search.result import Hit, SearchResult
from workstation.subjects.weights import Weight, in_original_script, weigh
from workstation.text.direction import as_code, embedded
from workstation.worksheets.definitions import FieldDefinition, definitions
from workstation.worksheets.local import NOTHING_LOCAL, LocalDefinitions

_PAGE = 500


class PrintTable(NamedTuple):
    title: str
    subtitle: str
    columns: Sequence[tuple[str, int]]
    """Each with its share of the width."""
    rows: Iterable[Sequence[str]]
    size: int
    bars: Sequence[tuple[str, int]] = ()
    """For a chart above the table."""


def hit_heading(hit: Hit, *, rtl: bool) -> str:
    if not (hit.heading and hit.rank and hit.count):
        return ""
    return weighted_heading(hit.heading, Weight(hit.rank, hit.count), rtl=rtl)


def hit_cells(hit: Hit) -> list[str]:
    texts = [embedded(text) for text in (hit.title, hit.author)]
    return [*texts, hit.year, as_code(hit.call_number), hit_heading(hit, rtl=is_persian())]


def result_table(result: SearchResult, searched: str) -> PrintTable:
    names = ("number", "title", "author", "year", "shelf", "heading")
    columns = list(
        zip((tr(f"column.{name}") for name in names), (3, 15, 10, 3, 7, 10), strict=True)
    )

    def rows() -> Iterator[list[str]]:
        for start in range(0, result.total, _PAGE):
            for place, hit in enumerate(result.page(start, _PAGE), start + 1):
                yield [format_number(place), *hit_cells(hit)]

    subtitle = in_a_row(searched, tr("search.found", count=result.total))
    return PrintTable(tr("search.printed_title"), subtitle, columns, rows(), result.total)


def described(record: Record, local: LocalDefinitions = NOTHING_LOCAL) -> list[tuple[str, str]]:
    """Each element of the description beside its name."""
    book = Description(record)
    words = IsbdWording(book, rtl=is_persian())
    lines = [
        (display_name(definition.caption), field_text(field, definition, book, words))
        for definition in definitions(record.format, local).values()
        for field in book.fields(definition.tags)
    ]
    return [line for line in lines if line[1]]


def labelled(record: Record, local: LocalDefinitions = NOTHING_LOCAL) -> list[tuple[str, str]]:
    """The description, the subjects and the copies."""
    lines, words = described(record, local), IsbdWording(Description(record), rtl=is_persian())
    subjects = in_original_script(weigh(record))
    lines += [(tr("column.heading"), words.subject(each, False)) for each in subjects]
    lines += [(tr("copies.title"), text) for text in words.copies(copies_of(record))]
    return [line for line in lines if line[1]]


def field_text(
    field: Field, definition: FieldDefinition, described: Description, words: IsbdWording
) -> str:
    if definition.name == "title":
        return words.phrase(described.title_statement)
    if field.tag in described.dialect.marks:
        return words.with_role(described.heading(field), field)
    texts = [
        words.code(value)
        if part.type == "code"
        else words.phrase(options(part.choices).get(value, value) if part.choices else value)
        for part in definition.parts
        for value in field.values(part.code)
    ]
    return "  ".join(texts)
