"""Makes an IRANMARC record of values that only say what they are, such as a spreadsheet's row."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from workstation.errors import Finding
from workstation.exchange.labelled import areas, headings
from workstation.exchange.labelled.areas import LONGEST_AREA, field
from workstation.exchange.reader_base import ParsedRecord
from workstation.marc.holdings import Copy, field_for
from workstation.marc.record import Field, MarcFormat
from workstation.subjects.term_fields import with_main_term
from workstation.text.direction import has_arabic

UNMAPPED_TAG = "990"
MOST_COPIES = 1_000
OF_A_COPY = ("barcode", "accession", "volume", "branch", "location", "call_number", "price")

_LIST = re.compile(r"[;؛|\n]")
_WORDS = re.compile(r"[;؛|\n,،]")
_TITLE = {"title": "a", "subtitle": "e", "responsibility": "f"}
_IMPRINT = {"place": "a", "publisher": "c", "year": "d"}


class ColumnValue(NamedTuple):
    meaning: str
    """A key of book_columns.toml, or nothing."""
    label: str
    """What its source calls it."""
    text: str


def _listed(text: str, separator: re.Pattern[str] = _LIST) -> list[str]:
    return [" ".join(each.split()) for each in separator.split(text) if each.strip()]


def _named(tag: str, role: str = "") -> Callable[[str], list[Field]]:
    def fields(name: str) -> list[Field]:
        named = with_main_term(field(tag, "02", ("4", role)), MarcFormat.UNIMARC, name)
        form = "02" if tag == "712" else " 1" if named.first("b") else " 0"
        return [named._replace(indicators=form)]

    return fields


def _dewey(text: str) -> list[Field]:
    return [] if areas.has_prefix(text) else areas.dewey(text)


def _language(text: str) -> list[Field]:
    is_code = re.fullmatch("[a-z]{3}", text)
    return [field("101", "0 ", ("a", text))] if is_code else areas.language(text)


_WHOLE: Mapping[str, Callable[[str], list[Field]]] = {
    "edition": lambda text: [field("205", "  ", ("a", text))],
    "imprint": areas.imprint,
    "extent": areas.extent,
    "series": areas.series,
    "other_title": lambda text: [field("517", "1 ", ("a", text))],
    "dewey": _dewey,
    "lc": areas.lc,
    "class": lambda text: areas.lc(text) or _dewey(text),
    "language": _language,
}
_LISTED: Mapping[str, Callable[[str], list[Field]]] = {
    "author": _named("701"),
    "translator": _named("702", "730"),
    "editor": _named("702", "340"),
    "contributor": _named("702"),
    "body": _named("712"),
    "isbn": areas.isbns,
    "subject": lambda text: headings.subjects(text, [], None),
}


def copies_in(values: Sequence[ColumnValue]) -> list[Copy]:
    """One for each barcode or accession number, and more if a greater number is stated."""
    given = {
        name: [each.text for each in values if each.meaning == name]
        for name in (*OF_A_COPY, "copies")
    }
    stated = [int(text) for text in given.pop("copies") if _is_count(text)]
    numbers = (_listed("\n".join(given.pop(name)), _WORDS) for name in ("barcode", "accession"))
    pairs = list(zip_longest(*numbers, fillvalue=""))
    shared = {name: " ".join(" ".join(texts).split()) for name, texts in given.items()}
    pairs += [("", "")] * (max(stated, default=int(any(shared.values()))) - len(pairs))
    return [Copy(*pair, **shared) for pair in pairs]


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 10 and int(text) <= MOST_COPIES


def record_from(
    values: Sequence[ColumnValue], copies: Sequence[Copy], remarks: list[Finding]
) -> ParsedRecord:
    """A value with no meaning, or one that cannot be read, is kept in a local field."""
    fields = [_joined("200", "1 ", _TITLE, values), _joined("210", "  ", _IMPRINT, values)]
    for value in values:
        if value.meaning in (*_TITLE, *_IMPRINT) or (copies and value.meaning in OF_A_COPY):
            continue
        if value.meaning == "copies" and _is_count(value.text):
            continue
        fields += [each for each in _fields(value) if each.subfields] or [unmapped(value)]
    first = next((each for each in fields if each.tag == "701"), None)
    first = first or next((each for each in fields if each.tag == "712"), None)
    fields = [f._replace(tag=f"{f.tag[:2]}0") if f is first else f for f in fields if f.subfields]
    record = areas.in_order(fields)
    holdings = [_holding(copy) for copy in copies]
    return ParsedRecord(record.with_fields([*record.fields, *holdings]), remarks)


def _holding(copy: Copy) -> Field:
    """A copy of which nothing is known still needs a subfield."""
    made = field_for(copy, MarcFormat.UNIMARC)
    return made if made.subfields else made.with_value("r", copy.loan_type)


def unmapped(value: ColumnValue) -> Field:
    return field(UNMAPPED_TAG, "  ", ("a", " ".join(value.text.split())), ("2", value.label))


def _joined(
    tag: str, indicators: str, codes: Mapping[str, str], values: Sequence[ColumnValue]
) -> Field:
    texts = [(code, v.text) for name, code in codes.items() for v in values if v.meaning == name]
    parts = [(c, each) for c, text in texts for each in (text.split("=") if c == "d" else [text])]
    return field(tag, indicators, *((code, " ".join(text.split())) for code, text in parts))


def _fields(value: ColumnValue) -> Iterator[Field]:
    meaning, text = value.meaning, " ".join(value.text.split())
    if meaning == "note":
        yield from (field("300", "  ", ("a", " ".join(x.split()))) for x in value.text.split("\n"))
    elif len(text) > LONGEST_AREA:
        return
    elif meaning == "keyword":
        yield from (field("610", "  ", ("a", each)) for each in _listed(value.text, _WORDS))
    elif meaning == "extent" and text.isdecimal():
        yield field("215", "  ", ("a", f"{text} {'ص.' if has_arabic(value.label) else 'p.'}"))
    elif meaning in _WHOLE:
        yield from _WHOLE[meaning](text)
    elif meaning in _LISTED:
        yield from (made for each in _listed(value.text) for made in _LISTED[meaning](each))
