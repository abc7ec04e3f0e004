"""Finds what the tags of a CDS/ISIS database mean, and makes MARC of its records."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from workstation.base.resources import read_toml
from workstation.errors import Finding
from workstation.exchange.booklists import meaning_of
from workstation.exchange.isis.files import CARET
from workstation.exchange.reader_base import LoanFields, ParsedRecord
from workstation.exchange.repairs import mend_field
from workstation.exchange.row_to_marc import ColumnValue, copies_in, record_from, unmapped
from workstation.marc.coded import is_coded
from workstation.marc.holdings import Copy
from workstation.marc.record import (
    SUBFIELD_START,
    MarcFormat,
    Record,
    default_leader,
    detect_format,
)

Fields = Sequence[tuple[int, str]]
Layout = Mapping[str, str | Mapping[str, str]]

_SHARE = 0.8
_SUBFIELD = re.compile(r"\^([0-9A-Za-z])")
_UNFILED = re.compile(r"^<([^<>=]*)> ?")
_FILED_AS = re.compile(r"<([^<>=]*)=[^<>]*>")
_TERM = re.compile(r"<([^<>]*)>")
_MARKS = {"extent": {"b": ": ", "c": "; "}, "series": {"v": "; "}, "imprint": {"b": ": "}}
_LANGUAGE_OF_FIELD = "z"
_LEADER_TAG = 3000
"""Position 5 of a MARC leader is kept in tag 3005, and so on."""
_LEADER_PLACES = (5, 6, 7, 8, 9, 17, 18, 19)


@cache
def _presets() -> Mapping[str, Layout]:
    return read_toml("isis_layouts.toml")


def holds_marc(sample: Sequence[Fields]) -> bool:
    titled = sum(any(tag in (200, 245) and "^a" in text for tag, text in each) for each in sample)
    return titled >= _SHARE * len(sample)


def _suits(layout: Layout, sample: Sequence[Fields], *needed: str) -> bool:
    """Whether it knows most of the fields, and most of the records have those that are needed."""
    tags = [str(tag) for fields in sample for tag, _ in fields]
    whole = sum(
        all(any(layout.get(str(tag)) == meaning for tag, _ in each) for meaning in needed)
        for each in sample
    )
    return whole >= _SHARE * len(sample) and sum(t in layout for t in tags) >= _SHARE * len(tags)


def preset_for(sample: Sequence[Fields]) -> Layout | None:
    return next((each for each in _presets().values() if _suits(each, sample, "title")), None)


def holds_members(sample: Sequence[Fields]) -> bool:
    return bool(sample) and _suits(_presets()["members"], sample, "name", "number")


def member_in(fields: Fields) -> dict[str, str]:
    """What the layout has no place for goes into the note."""
    row: dict[str, str] = {}
    for tag, text in fields:
        meaning = str(_presets()["members"].get(str(tag), "note"))
        row[meaning] = f"{row.get(meaning, '')} {_SUBFIELD.sub(' ', text)}".strip()
    return {meaning: text for meaning, text in row.items() if text}


def dealings_in(fields: Fields, layout: Layout) -> LoanFields | None:
    found = LoanFields(
        *(
            [text.strip() for tag, text in fields if layout.get(str(tag)) == meaning]
            for meaning in LoanFields._fields
        )
    )
    return found if any(found.borrowers + found.reservers) else None


def guessed_layout(sample: Sequence[Fields], names: Mapping[int, str]) -> Layout:
    """By the names in the field table. Without a title among them, the commonest field is it."""
    layout = {str(tag): meaning_of(name) for tag, name in names.items()}
    if "title" not in layout.values():
        counts = Counter(tag for fields in sample for tag in sorted({tag for tag, _ in fields}))
        layout |= {str(tag): "title" for tag, _ in counts.most_common(1)}
    return {tag: meaning for tag, meaning in layout.items() if meaning not in ("", "row")}


def mapped(number: int, fields: Fields, layout: Layout, remarks: list[Finding]) -> ParsedRecord:
    values = [
        value
        for tag, text in fields
        for value in _values(str(tag), text, layout.get(str(tag), ""))
        if value.text.strip() and value.meaning not in ("row", *LoanFields._fields)
    ]
    copies = copies_in(values)
    if dealings := dealings_in(fields, layout):
        lent = len(dealings.borrowers)
        copies += [Copy()] * (max(lent, 1) - len(copies))
        # The desk needs a number to take a copy back by.
        copies[:lent] = [
            copy if copy.barcode or copy.accession else copy._replace(accession=f"{number}-{place}")
            for place, copy in enumerate(copies[:lent], 1)
        ]
    return record_from(values, copies, remarks)


def _values(tag: str, text: str, meaning: str | Mapping[str, str]) -> Iterator[ColumnValue]:
    lead, *rest = _SUBFIELD.split(text)
    parts = [(code.lower(), part.strip()) for code, part in zip(rest[::2], rest[1::2], strict=True)]
    if not isinstance(meaning, str):
        yield ColumnValue("imprint" if "place" in meaning.values() and not parts else "", tag, lead)
        yield from (
            ColumnValue(meaning.get(code, ""), f"{tag}^{code}", part) for code, part in parts
        )
        return
    text = lead.strip()
    for code, part in parts:
        if not meaning or code == _LANGUAGE_OF_FIELD:
            yield ColumnValue("", f"{tag}^{code}", part)
        else:
            text += _MARKS.get(meaning, {}).get(code, ", ") * bool(text) + part
    if meaning == "keyword" and (terms := _TERM.findall(text)):
        yield ColumnValue("", tag, _TERM.sub(" ", text).strip(" -,;"))
        text = "\n".join(terms)
    elif meaning:
        unfiled = "\x98\\1 \x9c" if meaning.endswith("title") else r"\1 "
        text = _UNFILED.sub(unfiled, _FILED_AS.sub(r"\1", text))
    yield ColumnValue(meaning, tag, text)


def as_marc(fields: Fields, iso_leader: str, repairs: list[Finding]) -> ParsedRecord:
    format = detect_format("", [f"{tag:03}" for tag, _ in fields])
    record = Record(format, default_leader(format), ())
    if iso_leader[5:8].isalpha():
        record = record.with_leader(5, iso_leader[5:10]).with_leader(17, iso_leader[17:20])
    made = []
    for tag, text in fields:
        if tag - _LEADER_TAG in _LEADER_PLACES and re.fullmatch("[ -~]", text):
            record = record.with_leader(tag - _LEADER_TAG, text.replace("#", " "))
        elif tag > 999:
            made.append(unmapped(ColumnValue("", str(tag), _SUBFIELD.sub(" ", text))))
        else:
            body = _body(tag, text, format).replace(CARET, "^")
            made.append(mend_field(f"{tag:03}", body, repairs))
    return ParsedRecord(record.with_fields(made), repairs)


def _body(tag: int, text: str, format: MarcFormat) -> str:
    """Blank indicators are often left out, or only one is typed."""
    if tag < 10:
        return text
    indicators, caret, _ = text.partition("^")
    if len(indicators) > 2 or not caret:
        indicators, text = "", f"^a{text if is_coded(f'{tag:03}', format) else text.strip()}"
    subfields = _SUBFIELD.sub(
        lambda found: SUBFIELD_START + found[1].lower(), text[len(indicators) :]
    )
    pad = str.rjust if format is MarcFormat.UNIMARC and 700 <= tag <= 702 else str.ljust
    return pad(indicators.replace("#", " "), 2) + subfields
