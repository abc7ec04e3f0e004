"""Lists of books in spreadsheets: a row for each book, or for each copy of it."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import cache

from workstation.base.resources import read_toml
from workstation.errors import InputError, notice
from workstation.exchange.charsets.detect import ISO5426, LABELS, MARC8, UTF8, WINDOWS_1252, decode
from workstation.exchange.reader_base import (
    Charset,
    FormatReader,
    ParsedRecord,
    RawRecord,
    Source,
    SourceColumn,
)
from workstation.exchange.row_to_marc import OF_A_COPY, ColumnValue, copies_in, record_from
from workstation.exchange.spreadsheets import (
    SpreadsheetPage,
    is_rounded,
    is_workbook,
    read_sheets,
    unguarded,
)
from workstation.marc.description import Description
from workstation.marc.holdings import Copy, copies_of
from workstation.marc.punctuation import bare
from workstation.marc.record import Field, MarcFormat, Record
from workstation.subjects.headings import HeadingKind, kind_of
from workstation.subjects.term_fields import heading_text, main_term
from workstation.text.filing import plain
from workstation.text.folding import compact

_LINES_TO_RECOGNISE = 50
_GARBLED = re.compile("[À-ÿ][ء-ی]|[ء-ی][À-ÿ]|[À-ÿ]{3}|[─-▓\ufffd]")
"""What a code page that Bargedan does not know looks like in those that it does."""
_LONGEST_NAME = 60
_NUMBERS = ("isbn", "barcode", "accession")
_ROLES = {
    "translator": ("730", "trl", "tr", "translator"),
    "editor": ("340", "edt", "ed", "editor"),
}
_PER_ROW = (*OF_A_COPY, "copies")


@cache
def _columns() -> Mapping[str, list[str]]:
    return read_toml("book_columns.toml")


@cache
def _meanings() -> Mapping[str, str]:
    return {compact(name): meaning for meaning, names in _columns().items() for name in names}


def meaning_of(cell: str) -> str:
    """A unit in brackets, as in `Price (rials)`, does not count."""
    return _meanings().get(compact(cell[:_LONGEST_NAME].partition("(")[0]), "")


def _recognises(head: bytes) -> bool:
    lines = decode(head[:20_000]).text.splitlines()[:_LINES_TO_RECOGNISE]
    return any("title" in map(meaning_of, re.split("[,;\t|،؛]", line)) for line in lines)


def _is_header(cells: list[str], *, is_first: bool) -> bool:
    """A header can come again further down, but one book may well be called "Title"."""
    meanings = set(map(meaning_of, cells)) - {""}
    return "title" in meanings and len(meanings) > (0 if is_first else 1)


def _header(cells: list[str], below: list[list[str]], source: Source) -> list[tuple[str, str]]:
    columns = [
        SourceColumn(
            " ".join(cell.split()) or f"#{place + 1}",
            meaning_of(cell),
            next((row[place] for row in below if any(row[place : place + 1])), ""),
        )
        for place, cell in enumerate(cells)
    ]
    named = [each for each, cell in zip(columns, cells, strict=True) if cell or each.example]
    chosen = source.chosen_meanings(named)
    return [(chosen.get(each.label, each.meaning), each.label) for each in columns]


def _rows(sheet: SpreadsheetPage, source: Source) -> Iterator[tuple[int, list[ColumnValue]]]:
    header: list[tuple[str, str]] = []
    for place, (number, cells) in enumerate(sheet.rows, 1):
        if _is_header(cells, is_first=len(header) < 2):
            below = [row for _, row in sheet.rows[place : place + _LINES_TO_RECOGNISE]]
            header = _header(cells, below, source)
        elif header:
            names = header + [("", "")] * (len(cells) - len(header))
            values = [
                ColumnValue(meaning, label, unguarded(cell))
                for (meaning, label), cell in zip(names, cells, strict=False)
                if cell and meaning != "row"
            ]
            if values:
                yield number, values


def _split(source: Source) -> Iterator[RawRecord]:
    """Rows that differ only in what they say of a copy are one book."""
    books: dict[object, list[tuple[str, int, list[ColumnValue]]]] = {}
    forced, _, usual = source.charset
    if not forced and usual in (MARC8, ISO5426):
        # Only MARC records are kept in these.
        source.charset = Charset(usual=(usual := WINDOWS_1252))
    sheets = read_sheets(source.path, usual, keep_lines=True)
    for sheet in sheets:
        for number, values in _rows(sheet, source):
            book = tuple(
                (v.meaning or v.label, v.text) for v in values if v.meaning not in _PER_ROW
            )
            has_title = any(value.meaning == "title" for value in values)
            key = book if has_title else (sheet.name, number)
            books.setdefault(key, []).append((sheet.name, number, values))
    if not books:
        raise InputError("no_books", path=str(source.path))
    for sheet in sheets:
        if next(_rows(sheet, source), None) is None:
            books[sheet.name] = [(sheet.name, 0, [])]
    is_guessed = not forced and usual not in (None, UTF8) and not is_workbook(source.head)
    is_doubtful = is_guessed and _GARBLED.search(decode(source.head[:20_000], usual).text)
    guess = LABELS[usual] if usual and is_doubtful else ""
    for rows in books.values():
        yield RawRecord(json.dumps((guess, rows), ensure_ascii=False).encode())
        guess = ""


def _parse(piece: RawRecord, charset: Charset) -> ParsedRecord:
    description: list[ColumnValue] = []
    copies: list[Copy] = []
    guess, rows = json.loads(piece.data)
    remarks = [notice("file_encoding_guessed", encoding=guess)] if guess else []
    for sheet, number, listed in rows:
        place, values = f"{sheet}!{number}" if sheet else number, [*map(ColumnValue._make, listed)]
        if not values:
            raise InputError("sheet_without_books", name=sheet)
        if not any(value.meaning == "title" for value in values):
            raise InputError("row_without_title", row=place)
        for index, value in enumerate(values):
            if value.meaning in _NUMBERS and is_rounded(value.text):
                remarks.append(notice("cell_rounded", row=place, text=value.text))
                values[index] = value._replace(meaning="")
        description += [value for value in values if value not in description]
        copies += copies_in(values)
    return record_from(description, copies, remarks)


WORKBOOK_READER = FormatReader(is_workbook, _split, _parse)
TEXT_READER = FormatReader(_recognises, _split, _parse)


def column_names(*, persian: bool) -> list[str]:
    return [_columns()[meaning][not persian] for meaning in _written()]


def _written() -> list[str]:
    meanings = list(_columns())
    return meanings[: meanings.index("imprint")]


def rows_for(record: Record) -> list[list[str]]:
    cells = _described(Description(record))
    return [
        [plain(str({**cells, **copy._asdict()}.get(name, ""))) for name in _written()]
        for copy in copies_of(record) or [Copy()]
    ]


def _described(book: Description) -> dict[str, str]:
    dialect, format = book.dialect, book.record.format
    title, imprint = book.first(dialect.title_tag), book.imprint_field
    lists: dict[str, list[str]] = {
        "subtitle": title.values("e" if format is MarcFormat.UNIMARC else "b"),
        "responsibility": title.values(dialect.responsibility),
        "place": imprint.values("a"),
        "publisher": imprint.values(dialect.publisher_code),
        "isbn": [each.first("a") for each in book.fields([dialect.isbn])],
    }
    for name in book.fields(dialect.main_entries + dialect.added_entries):
        lists.setdefault(_part_played(name, book), []).append(main_term(name, format))
    for heading in book.record.fields:
        if kind_of(heading, format) is HeadingKind.KEYWORD:
            lists.setdefault("keyword", []).extend(heading.values("a"))
        elif kind_of(heading, format):
            lists.setdefault("subject", []).append(heading_text(heading, format))
    return {
        **{name: _joined(texts) for name, texts in lists.items()},
        "title": book.title,
        "edition": book.heading(book.first(*dialect.edition)),
        "year": bare(book.date),
        "extent": book.text(book.first(dialect.collation)),
        "series": book.text(book.first(*dialect.series)),
        "dewey": book.class_number(dialect.dewey),
        "lc": book.class_number(dialect.lc),
        "language": book.language,
        "note": "\n".join(map(book.text, book.notes)),
    }


def _joined(texts: list[str]) -> str:
    kept = [bare(text) for text in texts if text.strip()]
    return ("; " if "".join(kept).isascii() else "؛ ").join(kept)


def _part_played(name: Field, book: Description) -> str:
    if name.tag[1] == "1":
        return "body"
    roles = {compact(role) for role in name.values(book.dialect.relator_codes)}
    if name.tag in (*book.dialect.main_entries, "701") or "070" in roles:
        return "author"
    return next((part for part, codes in _ROLES.items() if roles & set(codes)), "contributor")
