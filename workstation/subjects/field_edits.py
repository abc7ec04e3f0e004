"""What the subject editor does to a field: split it, type its subdivisions, change its kind."""

import re
from collections.abc import Mapping
from functools import cache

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

# The subfields offered for the main heading of each kind, and the indicators of a new field.
_SHAPES: Mapping[MarcFormat, Mapping[HeadingKind, tuple[str, str]]] = {
    MarcFormat.UNIMARC: {
        HeadingKind.PERSON: ("abf", " 1"),
        HeadingKind.CORPORATE: ("ab", "02"),
        HeadingKind.NAME_TITLE: ("at", "  "),
    },
    MarcFormat.MARC21: {
        HeadingKind.PERSON: ("ad", "14"),
        HeadingKind.CORPORATE: ("ab", "24"),
        HeadingKind.FAMILY: ("a", "34"),
        HeadingKind.NAME_TITLE: ("at", "14"),
        HeadingKind.TITLE: ("a", "04"),
        HeadingKind.TOPIC: ("a", " 4"),
        HeadingKind.PLACE: ("a", " 4"),
    },
}
_PERIOD = re.compile(
    r"^(?:قرن|سده|دهه) |^(?:to |تا )?\d{3,4}\b|\b(?:century|siecle)\b| \d{3,4} \d{3,4}\b"
)


def _shape(kind: HeadingKind, format: MarcFormat) -> tuple[str, str]:
    return _SHAPES[format].get(kind, ("a", "  "))


def blank_heading(kind: HeadingKind, format: MarcFormat) -> Field:
    codes, indicators = _shape(kind, format)
    # MARC 21 keeps families and name-title headings in the field for persons.
    tag = next((tag for tag, own in KINDS[format].items() if own is kind), "600")
    return Field(tag, indicators, tuple((code, "") for code in codes))


def with_offered_parts(field: Field, format: MarcFormat) -> Field:
    """The field with an empty subfield for each usual part of its kind that it lacks."""
    if field.values("1"):
        return field
    codes, _ = _shape(kind_of(field, format) or HeadingKind.TOPIC, format)
    order = codes + "".join(SUBDIVISIONS[format]) + "2"
    for code in codes:
        if not field.values(code):
            field = field.with_values(code, [""], order)
    return field


def as_kind(field: Field, kind: HeadingKind, format: MarcFormat) -> Field:
    """The same words as a heading of another kind."""
    blank = blank_heading(kind, format)
    subdivisions = SUBDIVISIONS[format]
    main = [v for code, v in field.subfields if v and code.isalpha() and code not in subdivisions]
    rest = [(c, v) for c, v in field.subfields if c in subdivisions or c in "26"]
    comma = "، " if has_arabic("".join(main)) else ", "
    text = comma.join(main)
    if kind is HeadingKind.KEYWORD:
        text = " -- ".join([text, *filter(None, field.values(subdivisions))])
        rest = [subfield for subfield in rest if subfield[0] == "6"]
    elif format is MarcFormat.MARC21 and field.indicators[1] != " ":
        blank = blank._replace(indicators=blank.indicators[0] + field.indicators[1])
    return split_at_dashes(blank.with_subfields([("a", text), *blank.subfields[1:], *rest]), format)


def split_at_dashes(field: Field, format: MarcFormat) -> Field:
    """Turns `a -- b -- c`, typed into one subfield, into a heading and its subdivisions."""
    if kind_of(field, format) is HeadingKind.KEYWORD:
        return field
    subdivisions = SUBDIVISIONS[format]
    result: list[Subfield] = []
    waiting: list[Subfield] = []
    for code, value in field.subfields:
        if code in subdivisions or code == "2":
            result += waiting
            waiting = []
        first, *others = DASHES.split(value) if code.isalpha() else [value]
        result.append((code, first))
        waiting += [(guess_subdivision(text, format), text) for text in others]
    return field.with_subfields(result + waiting)


def code_of(subdivision: Subdivision, format: MarcFormat) -> str:
    return next(code for code, own in SUBDIVISIONS[format].items() if own is subdivision)


def guess_subdivision(text: str, format: MarcFormat) -> str:
    """The subfield code that a subdivision most likely takes."""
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
    """Takes over a heading that the catalogue has. An 880 and its partner stay linked."""
    link = [subfield for subfield in field.subfields if subfield[0] == "6"]
    if link and field.linked_tag != heading.tag:
        heading = heading._replace(indicators=field.indicators)
    spelling = [subfield for subfield in heading.subfields if subfield[0] not in "68"]
    return heading._replace(tag=field.tag if link else heading.tag).with_subfields(link + spelling)


def with_subdivision(field: Field, code: str) -> Field:
    """Adds an empty subdivision after the last word of the heading."""
    words = [place for place, (own, _) in enumerate(field.subfields) if own.isalpha()]
    end = words[-1] + 1 if words else 0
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
    """UNIMARC's first indicator of 606 and 610 tells the primary subject from the others."""
    if format is not MarcFormat.UNIMARC or field.tag not in ("606", "610"):
        return field
    return field._replace(indicators=("1" if first else "2") + field.indicators[1])
