"""Sorts the words of a record into the columns of the search index."""

import re
from functools import cache

from workstation.marc.description import Description
from workstation.marc.dialects import DIALECTS
from workstation.marc.holdings import Copy
from workstation.marc.privacy import part_field, partly_private_tags, private_tags
from workstation.marc.record import MarcFormat
from workstation.store.types import CODE_MARK, FIELD_MARK, IndexWords
from workstation.subjects.headings import KINDS
from workstation.text.digits import latin_digits
from workstation.text.folding import VERBATIM, compact, fold

_TITLE, _AUTHOR, _SUBJECT, _OTHER, _PRIVATE = range(5)
_ISBN = re.compile(r"(?:97[89]\d{10}|\d{9}[\dX])")
_ISBN_LAYOUT = re.compile(r"[\s\-‐‑–\u061c\u200b-\u200f\u202a-\u202e\u2066-\u2069\ufeff]")


def words_of(described: Description, copies: list[Copy]) -> IndexWords:
    record, dialect = described.record, described.dialect
    columns: tuple[list[str], ...] = ([], [], [], [], [])
    column_of, partly_private = _columns(record.format), partly_private_tags(record.format)
    for field in record.fields:
        tag, _, subfields, _ = field
        if tag == "880":
            tag = field.linked_tag
        if tag in partly_private:
            subfields, private_subfields = part_field(field, record)
            if private_subfields:
                columns[_PRIVATE].append(VERBATIM + FIELD_MARK + tag)
                columns[_PRIVATE].extend(text for code, text in private_subfields if code >= "9")
        column = column_of.get(tag, _OTHER)
        if column is None or not subfields:
            continue
        texts = names = columns[column]
        texts.append(mark := VERBATIM + FIELD_MARK + tag)
        if tag == dialect.title_tag:
            (names := columns[_AUTHOR]).append(mark)
        for code, value in subfields:
            # Numbered subfields hold links and codes, but a name can stand in $9.
            if code > "9" or (code == "9" and column == _AUTHOR):
                (names if code in dialect.responsibility else texts).append(value)
    title, author, subject, other, private = map(fold, map(" ".join, columns))
    return title, author, subject, other, private, " ".join(_codes(described, copies))


@cache
def _columns(format: MarcFormat) -> dict[str, int | None]:
    """The column of each tag that has one of its own; None for fields that hold no words."""
    dialect = DIALECTS[format]
    coded = range(100, 200) if format is MarcFormat.UNIMARC else (40, 42, 43, 66, 336, 337, 338)
    titles = (dialect.title_tag, *dialect.other_titles, *dialect.uniform_titles, *dialect.original)
    return {
        **dict.fromkeys((f"{tag:03}" for tag in (*coded, 801)), None),
        **dict.fromkeys(private_tags(format), _PRIVATE),
        **dict.fromkeys(titles, _TITLE),
        **dict.fromkeys(dialect.main_entries + dialect.added_entries, _AUTHOR),
        **dict.fromkeys(KINDS[format], _SUBJECT),
    }


def _codes(described: Description, copies: list[Copy]) -> list[str]:
    """Numbers that are looked up whole, each as one word."""
    dialect = described.dialect
    numbers = [described.first("001").data]
    for field in described.fields((dialect.dewey, dialect.lc, dialect.issn, dialect.isbn)):
        if field.tag == dialect.isbn:
            numbers += map(isbn_key, field.values("az"))
        else:
            numbers.append(field.first("a"))
            numbers += [f"{field.first('a')} {rest}" for rest in field.values("b")[:1]]
    for copy in copies:
        numbers += [copy.barcode, copy.accession, copy.call_number]
    return [CODE_MARK + compact(number) for number in numbers if number]


def isbn_key(text: str) -> str:
    """What the 10- and 13-digit forms of an ISBN share, or nothing if the text opens with none."""
    found = _ISBN.match(_ISBN_LAYOUT.sub("", latin_digits(text)).upper())
    if not found:
        return ""
    return f"isbn{found[0][:12] if len(found[0]) == 13 else '978' + found[0][:9]}"
