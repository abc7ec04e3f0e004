"""Lists of books in spreadsheets: a row for each book, or for each copy of it."""

import codecs
import json
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from workstation.base.resources import read_toml
from workstation.errors import Finding, InputError, notice
from workstation.exchange.charsets.detect import (
    ENCODING_LABELS,
    ISO5426,
    MARC8,
    UTF8,
    WINDOWS_1252,
    Encoder,
    decode,
)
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
    as_csv,
    is_rounded,
    is_workbook,
    read_sheets,
    unguarded,
)
from workstation.marc.description import Description
from workstation.marc.holdings import Copy, copies_of
from workstation.marc.punctuation import strip_end_punctuation
from workstation.marc.record import Field, MarcFormat, Record
from workstation.subjects.headings import HeadingKind, kind_of
from workstation.subjects.term_fields import heading_text, main_term
from workstation.text.filing import plain_text
from workstation.text.folding import compact

_LINES_TO_RECOGNISE = 50
_GARBLED = re.compile(
    """
      [À-ÿ][ء-ی] | [ء-ی][À-ÿ]   # an accented Latin letter beside a Persian one
    | [À-ÿ]{3}                  # three accented letters in a row
    | [─-▓\ufffd]               # box drawing, or a byte that means nothing
    """,
    re.VERBOSE,
)
"""What a code page that Bargedan does not know looks like in those that it does."""
_LONGEST_NAME = 60
_NUMBER_MEANINGS = ("isbn", "barcode", "accession")
_ROLES = {
    "translator": ("730", "trl", "tr", "translator"),
    "editor": ("340", "edt", "ed", "editor"),
}
_COPY_MEANINGS = (*OF_A_COPY, "copies")


class _BookRow(NamedTuple):
    """A row of a sheet. One without values stands for a sheet in which no book was found."""

    sheet: str
    number: int
    values: list[ColumnValue]


@cache
def _names_by_meaning() -> Mapping[str, list[str]]:
    return read_toml("book_columns.toml")


@cache
def _meanings_by_name() -> Mapping[str, str]:
    return {
        compact(name): meaning for meaning, names in _names_by_meaning().items() for name in names
    }


def meaning_of(cell: str) -> str:
    """Returns what a column with this header holds, or nothing.

    A unit in brackets, as in `Price (rials)`, does not count.
    """
    return _meanings_by_name().get(compact(cell[:_LONGEST_NAME].partition("(")[0]), "")


def _recognises(head: bytes) -> bool:
    lines = decode(head[:20_000]).text.splitlines()[:_LINES_TO_RECOGNISE]
    return any("title" in map(meaning_of, re.split("[,;\t|،؛]", line)) for line in lines)


def _is_header(cells: list[str], *, is_first: bool) -> bool:
    """Checks whether a row names the columns.

    A header can come again further down, but one book may well be called "Title".
    """
    meanings = set(map(meaning_of, cells)) - {""}
    return "title" in meanings and (is_first or len(meanings) > 1)


def _read_header(cells: list[str], below: list[list[str]], source: Source) -> list[tuple[str, str]]:
    """Returns the meaning and the label of each column, with the user's choices applied."""
    columns = []
    columns_in_use = []
    for index, cell in enumerate(cells):
        label = " ".join(cell.split()) or f"#{index + 1}"
        example = next((row[index] for row in below if index < len(row) and row[index]), "")
        column = SourceColumn(label, meaning_of(cell), example)
        columns.append(column)
        if cell or example:
            columns_in_use.append(column)
    chosen = source.register_columns(columns_in_use)
    return [(chosen.get(column.label, column.meaning), column.label) for column in columns]


def _book_rows(sheet: SpreadsheetPage, source: Source) -> Iterator[_BookRow]:
    """Yields the rows below a header, with the meaning of each cell."""
    header: list[tuple[str, str]] = []
    for next_index, (number, cells) in enumerate(sheet.rows, 1):
        if _is_header(cells, is_first=len(header) < 2):
            below = [row for _, row in sheet.rows[next_index : next_index + _LINES_TO_RECOGNISE]]
            header = _read_header(cells, below, source)
        elif header:
            padded_header = header + [("", "")] * (len(cells) - len(header))
            values = [
                ColumnValue(meaning, label, unguarded(cell))
                for (meaning, label), cell in zip(padded_header, cells, strict=False)
                if cell and meaning != "row"
            ]
            if values:
                yield _BookRow(sheet.name, number, values)


def _book_key(row: _BookRow) -> object:
    """Returns what the rows of one book share: all but what they say of a copy."""
    if not any(value.meaning == "title" for value in row.values):
        return row.sheet, row.number
    return tuple(
        (value.meaning or value.label, value.text)
        for value in row.values
        if value.meaning not in _COPY_MEANINGS
    )


def _split(source: Source) -> Iterator[RawRecord]:
    """Yields the rows of each book as JSON. The first also names a doubtful encoding."""
    if not source.charset.forced and source.charset.usual in (MARC8, ISO5426):
        # Only MARC records are kept in these.
        source.charset = Charset(usual=WINDOWS_1252)
    sheets = read_sheets(source.path, source.charset.usual, keep_lines=True)
    books: dict[object, list[_BookRow]] = {}
    for sheet in sheets:
        for row in _book_rows(sheet, source):
            books.setdefault(_book_key(row), []).append(row)
    if not books:
        raise InputError("no_books", path=str(source.path))
    for sheet in sheets:
        if next(_book_rows(sheet, source), None) is None:
            books[sheet.name] = [_BookRow(sheet.name, 0, [])]
    doubtful_encoding = _doubtful_encoding(source)
    for rows in books.values():
        yield RawRecord(json.dumps((doubtful_encoding, rows), ensure_ascii=False).encode())
        doubtful_encoding = ""


def _doubtful_encoding(source: Source) -> str:
    """Returns the name of the guessed encoding if the text looks garbled in it, or nothing."""
    encoding = source.charset.usual
    if source.charset.forced or not encoding or encoding == UTF8 or is_workbook(source.head):
        return ""
    is_garbled = _GARBLED.search(decode(source.head[:20_000], encoding).text)
    return ENCODING_LABELS[encoding] if is_garbled else ""


def _parse(raw: RawRecord, charset: Charset) -> ParsedRecord:
    """Makes one record of a book's rows, with the copies of all of them."""
    description: list[ColumnValue] = []
    copies: list[Copy] = []
    remarks = []
    doubtful_encoding, rows = json.loads(raw.data)
    if doubtful_encoding:
        remarks.append(notice("file_encoding_guessed", encoding=doubtful_encoding))
    for sheet, number, cells in rows:
        row_name = f"{sheet}!{number}" if sheet else number
        values = [ColumnValue(*cell) for cell in cells]
        if not values:
            raise InputError("sheet_without_books", name=sheet)
        if not any(value.meaning == "title" for value in values):
            raise InputError("row_without_title", row=row_name)
        for index, value in enumerate(values):
            if value.meaning in _NUMBER_MEANINGS and is_rounded(value.text):
                remarks.append(notice("cell_rounded", row=row_name, text=value.text))
                values[index] = value._replace(meaning="")
        description += [value for value in values if value not in description]
        copies += copies_in(values)
    return record_from(description, copies, remarks)


WORKBOOK_READER = FormatReader(is_workbook, _split, _parse)
TEXT_READER = FormatReader(_recognises, _split, _parse)


def csv_header(encode: Encoder, persian: bool) -> bytes:
    """Returns the first line of an exported CSV file."""
    # Without the mark Excel takes UTF-8 for the Windows code page.
    byte_order_mark = codecs.BOM_UTF8 if encode.encoding == UTF8 else b""
    return byte_order_mark + encode(as_csv([column_names(persian=persian)]))


def write_csv(record: Record, encode: Encoder, notices: list[Finding]) -> bytes:
    """Returns the lines of one record in an exported CSV file."""
    return encode(as_csv(rows_for(record)))


def column_names(*, persian: bool) -> list[str]:
    """Returns the header of an exported list, in Persian or in English."""
    header = []
    for meaning in _exported_meanings():
        persian_name, english_name, *_ = _names_by_meaning()[meaning]
        header.append(persian_name if persian else english_name)
    return header


def _exported_meanings() -> list[str]:
    """Returns the columns of an export. Those from "imprint" on are only ever read."""
    meanings = list(_names_by_meaning())
    return meanings[: meanings.index("imprint")]


def rows_for(record: Record) -> list[list[str]]:
    """Returns a row for each copy of a record, or one row if it has no copy."""
    description = _description_cells(Description(record))
    rows = []
    for copy in copies_of(record) or [Copy()]:
        cells = {**description, **copy._asdict()}
        rows.append([plain_text(str(cells.get(meaning, ""))) for meaning in _exported_meanings()])
    return rows


def _description_cells(book: Description) -> dict[str, str]:
    """Returns the cells that all the copies of a book share, by meaning."""
    dialect = book.dialect
    format = book.record.format
    title = book.first(dialect.title_tag)
    imprint = book.imprint_field
    lists: dict[str, list[str]] = {
        "subtitle": title.values("e" if format is MarcFormat.UNIMARC else "b"),
        "responsibility": title.values(dialect.responsibility),
        "place": imprint.values("a"),
        "publisher": imprint.values(dialect.publisher_code),
        "isbn": [field.first("a") for field in book.fields([dialect.isbn])],
    }
    for name in book.fields(dialect.main_entries + dialect.added_entries):
        lists.setdefault(_role_column(name, book), []).append(main_term(name, format))
    for heading in book.record.fields:
        if kind_of(heading, format) is HeadingKind.KEYWORD:
            lists.setdefault("keyword", []).extend(heading.values("a"))
        elif kind_of(heading, format):
            lists.setdefault("subject", []).append(heading_text(heading, format))
    return {
        **{name: _join_values(texts) for name, texts in lists.items()},
        "title": book.title,
        "edition": book.heading(book.first(*dialect.edition)),
        "year": strip_end_punctuation(book.date),
        "extent": book.text(book.first(dialect.collation)),
        "series": book.text(book.first(*dialect.series)),
        "dewey": book.class_number(dialect.dewey),
        "lc": book.class_number(dialect.lc),
        "language": book.language,
        "note": "\n".join(map(book.text, book.notes)),
    }


def _join_values(texts: list[str]) -> str:
    kept = [strip_end_punctuation(text) for text in texts if text.strip()]
    separator = "; " if "".join(kept).isascii() else "؛ "
    return separator.join(kept)


def _role_column(name: Field, book: Description) -> str:
    """Returns the column in which a name belongs, such as "author" or "translator"."""
    if name.tag[1] == "1":
        return "body"
    roles = {compact(role) for role in name.values(book.dialect.relator_codes)}
    if name.tag in (*book.dialect.main_entries, "701") or "070" in roles:
        return "author"
    return next((column for column, codes in _ROLES.items() if roles & set(codes)), "contributor")
