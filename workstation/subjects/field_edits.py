"""Edits a subject field: splits it, types its subdivisions and changes its kind."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from workstation.base.resources import read_toml
from workstation.marc.record import Field, MarcFormat, Subfield
from workstation.subjects.headings import (
    DASHES,
    KINDS,
    SUBDIVISIONS,
    HeadingKind,
    Subdivision,
    kind_of,
)
from workstation.text.direction import has_arabic
from workstation.text.folding import compact, fold

PERSIAN_SUBJECT_HEADINGS = "nli"


class _HeadingShape(NamedTuple):
    """The subfields offered for a main heading, and the indicators of a new field."""

    codes: str
    indicators: str


_SHAPES: Mapping[MarcFormat, Mapping[HeadingKind, _HeadingShape]] = {
    MarcFormat.UNIMARC: {
        HeadingKind.PERSON: _HeadingShape("abf", " 1"),
        HeadingKind.CORPORATE: _HeadingShape("ab", "02"),
        HeadingKind.NAME_TITLE: _HeadingShape("at", "  "),
    },
    MarcFormat.MARC21: {
        HeadingKind.PERSON: _HeadingShape("ad", "14"),
        HeadingKind.CORPORATE: _HeadingShape("ab", "24"),
        HeadingKind.FAMILY: _HeadingShape("a", "34"),
        HeadingKind.NAME_TITLE: _HeadingShape("at", "14"),
        HeadingKind.TITLE: _HeadingShape("a", "04"),
        HeadingKind.TOPIC: _HeadingShape("a", " 4"),
        HeadingKind.PLACE: _HeadingShape("a", " 4"),
    },
}
_PERIOD = re.compile(
    r"""
    # The Persian for century or decade, at the start.
    ^ (?:قرن|سده|دهه) [ ]
    # A year at the start: to 1500
    | ^ (?:to[ ]|تا[ ])? \d{3,4} \b
    | \b (?:century|siecle) \b
    # Two years, whose dash folding has removed: revolution 1905 1911
    | [ ] \d{3,4} [ ] \d{3,4} \b
    """,
    re.VERBOSE,
)


def _shape(kind: HeadingKind, format: MarcFormat) -> _HeadingShape:
    return _SHAPES[format].get(kind, _HeadingShape("a", "  "))


def blank_heading(kind: HeadingKind, format: MarcFormat) -> Field:
    """Returns an empty subject field of a kind, with the subfields that it usually has."""
    codes, indicators = _shape(kind, format)
    # MARC 21 keeps families and name-title headings in the field for persons.
    tag = next((tag for tag, tag_kind in KINDS[format].items() if tag_kind is kind), "600")
    return Field(tag, indicators, tuple((code, "") for code in codes))


def with_offered_parts(field: Field, format: MarcFormat) -> Field:
    """Adds an empty subfield for each usual part of its kind that the field lacks."""
    if field.values("1"):
        return field
    codes = _shape(kind_of(field, format) or HeadingKind.TOPIC, format).codes
    order = codes + "".join(SUBDIVISIONS[format]) + "2"
    for code in codes:
        if not field.values(code):
            field = field.with_values(code, [""], order)
    return field


def as_kind(field: Field, kind: HeadingKind, format: MarcFormat) -> Field:
    """Returns the same words as a heading of another kind."""
    blank = blank_heading(kind, format)
    subdivisions = SUBDIVISIONS[format]
    main = [
        value
        for code, value in field.subfields
        if value and code.isalpha() and code not in subdivisions
    ]
    rest = [
        (code, value) for code, value in field.subfields if code in subdivisions or code in "26"
    ]
    comma = "، " if has_arabic("".join(main)) else ", "
    text = comma.join(main)
    if kind is HeadingKind.KEYWORD:
        text = " -- ".join([text, *filter(None, field.values(subdivisions))])
        rest = [(code, value) for code, value in rest if code == "6"]
    elif format is MarcFormat.MARC21 and field.indicators[1] != " ":
        blank = blank._replace(indicators=blank.indicators[0] + field.indicators[1])
    return split_at_dashes(blank.with_subfields([("a", text), *blank.subfields[1:], *rest]), format)


def split_at_dashes(field: Field, format: MarcFormat) -> Field:
    """Turns `a -- b -- c`, typed into one subfield, into a heading and its subdivisions."""
    if kind_of(field, format) is HeadingKind.KEYWORD:
        return field
    subdivisions = SUBDIVISIONS[format]
    result: list[Subfield] = []
    split_off: list[Subfield] = []
    for code, value in field.subfields:
        if code in subdivisions or code == "2":
            result += split_off
            split_off = []
        first, *others = DASHES.split(value) if code.isalpha() else [value]
        result.append((code, first))
        split_off += [(guess_subdivision(text, format), text) for text in others]
    return field.with_subfields(result + split_off)


def code_of(subdivision: Subdivision, format: MarcFormat) -> str:
    """Returns the subfield code of a type of subdivision."""
    return next(
        code for code, code_type in SUBDIVISIONS[format].items() if code_type is subdivision
    )


def guess_subdivision(text: str, format: MarcFormat) -> str:
    """Returns the subfield code that a subdivision most likely takes."""
    guess = _known_subdivisions().get(compact(text.partition("(")[0]), Subdivision.TOPIC)
    if _PERIOD.search(fold(text)):
        guess = Subdivision.PERIOD
    elif fold(text).startswith(("استان ", "شهرستان ", "کشورهای ")):
        guess = Subdivision.PLACE
    return code_of(guess, format)


@cache
def _known_subdivisions() -> Mapping[str, Subdivision]:
    return {
        compact(term): Subdivision(name)
        for name, terms in read_toml("subdivisions.toml").items()
        for term in terms
    }


def with_heading(field: Field, heading: Field) -> Field:
    """Respells a field as a heading that the catalogue has. An 880 pair stays linked."""
    link = [(code, value) for code, value in field.subfields if code == "6"]
    if link and field.linked_tag != heading.tag:
        heading = heading._replace(indicators=field.indicators)
    spelling = [(code, value) for code, value in heading.subfields if code not in "68"]
    return heading._replace(tag=field.tag if link else heading.tag).with_subfields(link + spelling)


def end_of_words(subfields: Sequence[Subfield]) -> int:
    """Returns the index after the last lettered subfield. Numbered ones hold codes and links."""
    indexes = [index for index, (code, _) in enumerate(subfields) if code.isalpha()]
    return indexes[-1] + 1 if indexes else 0


def with_subdivision(field: Field, code: str) -> Field:
    """Adds an empty subdivision after the last word of the heading."""
    end = end_of_words(field.subfields)
    return field.with_subfields([*field.subfields[:end], (code, ""), *field.subfields[end:]])


def with_vocabulary(field: Field, format: MarcFormat) -> Field:
    """Marks a newly typed Persian heading as one of the Persian Subject Headings."""
    persian = has_arabic(" ".join(value for _, value in field.subfields))
    if not persian or kind_of(field, format) is HeadingKind.KEYWORD or field.first("2"):
        return field
    if format is MarcFormat.MARC21:
        field = field._replace(indicators=field.indicators[0] + "7")
    return field.with_value("2", PERSIAN_SUBJECT_HEADINGS)


def with_level(field: Field, format: MarcFormat, *, first: bool) -> Field:
    """Marks a UNIMARC 606 or 610 as the primary subject or a secondary one."""
    if format is not MarcFormat.UNIMARC or field.tag not in ("606", "610"):
        return field
    return field._replace(indicators=("1" if first else "2") + field.indicators[1])
