"""Sorts the words of a record into the columns of the search index."""

import re
from functools import cache

from workstation.marc.description import Description
from workstation.marc.dialects import DIALECTS
from workstation.marc.holdings import Copy
from workstation.marc.privacy import partly_private_tags, private_tags, split_by_privacy
from workstation.marc.record import MarcFormat
from workstation.store.types import CODE_MARK, FIELD_MARK, IndexWords
from workstation.subjects.headings import KINDS
from workstation.subjects.twins import mark_in
from workstation.text.digits import latin_digits
from workstation.text.folding import VERBATIM, compact, fold

_TITLE, _AUTHOR, _SUBJECT, _OTHER, _PRIVATE = range(5)
NATIONAL_NUMBER = {MarcFormat.UNIMARC: ("020", "b"), MarcFormat.MARC21: ("015", "a")}
"""The tag and the subfield of the national bibliography number."""
_ISBN = re.compile(
    r"""
    97[89] \d{10}   # 9789644451232
    | \d{9} [\dX]   # 964445123X
    """,
    re.VERBOSE,
)
# What may stand between the digits: spaces, hyphens and invisible marks.
_ISBN_LAYOUT = re.compile(r"[\s\-‐‑–\u061c\u200b-\u200f\u202a-\u202e\u2066-\u2069\ufeff]")


def words_of(description: Description, copies: list[Copy]) -> IndexWords:
    """Returns the folded words of each column. The words of a field follow a mark of its tag."""
    record = description.record
    dialect = description.dialect
    columns: tuple[list[str], ...] = ([], [], [], [], [])
    column_of = _column_of_tag(record.format)
    partly_private = partly_private_tags(record.format)
    for field in record.fields:
        tag, _, subfields, _ = field
        if tag == "880":
            tag = field.linked_tag
        if tag in partly_private:
            subfields, private_subfields = split_by_privacy(field, record)
            if private_subfields:
                columns[_PRIVATE].append(VERBATIM + FIELD_MARK + tag)
                columns[_PRIVATE].extend(text for code, text in private_subfields if code >= "9")
        column = column_of.get(tag, _OTHER)
        if column is None or not subfields:
            continue
        mark = VERBATIM + FIELD_MARK + tag
        texts = columns[column]
        texts.append(mark)
        names = texts
        if tag == dialect.title_tag:
            # Its statement of responsibility goes among the authors.
            names = columns[_AUTHOR]
            names.append(mark)
        for code, value in subfields:
            # Numbered subfields hold links and codes, but a name can stand in $9.
            if code > "9" or (code == "9" and column == _AUTHOR and not mark_in(value)):
                if code in dialect.responsibility:
                    names.append(value)
                else:
                    texts.append(value)
    title, author, subject, other, private = map(fold, map(" ".join, columns))
    return title, author, subject, other, private, " ".join(_code_words(description, copies))


@cache
def _column_of_tag(format: MarcFormat) -> dict[str, int | None]:
    """Returns the column of each tag that has its own, and None for tags without words."""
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


def _code_words(description: Description, copies: list[Copy]) -> list[str]:
    """Returns numbers that are looked up whole, each as one word."""
    dialect = description.dialect
    numbers = [description.first("001").data]
    for field in description.fields((dialect.dewey, dialect.lc, dialect.issn, dialect.isbn)):
        if field.tag == dialect.isbn:
            numbers += map(isbn_key, field.values("az"))
        else:
            number = field.first("a")
            numbers.append(number)
            if book_numbers := field.values("b"):
                numbers.append(f"{number} {book_numbers[0]}")
    for copy in copies:
        numbers += [copy.barcode, copy.accession, copy.call_number]
    numbers += national_number_keys(description)
    return [CODE_MARK + compact(number) for number in numbers if number]


def national_number_keys(description: Description) -> list[str]:
    """Returns the keys of a record's national bibliography numbers, the same in any digits."""
    tag, code = NATIONAL_NUMBER[description.record.format]
    keys = []
    for field in description.fields((tag,)):
        number = compact(field.first(code))
        if any(map(str.isdecimal, number)):
            keys.append(f"nbn{number}")
    return keys


def isbn_key(text: str) -> str:
    """Returns what the 10- and 13-digit forms of an ISBN share.

    It is empty if the text does not open with an ISBN.
    """
    found = _ISBN.match(_ISBN_LAYOUT.sub("", latin_digits(text)).upper())
    if not found:
        return ""
    without_check_digit = found[0][:-1]
    if len(found[0]) == 13:
        return f"isbn{without_check_digit}"
    return f"isbn978{without_check_digit}"
