"""Reads the subject headings of a record."""

import re
from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from workstation.marc.dialects import DIALECTS, PLAIN
from workstation.marc.punctuation import bare, punctuate
from workstation.marc.record import Field, MarcFormat, Subfield
from workstation.text.filing import plain
from workstation.text.memo import Memo

SEPARATOR = " -- "
DASHES = re.compile(r"\s*(?:--+|—|ــ+(?=\s)|(?<=\s)[–ـ](?=\s))\s*")


class HeadingKind(StrEnum):
    TOPIC = "topic"
    PERSON = "person"
    CORPORATE = "corporate"
    PLACE = "place"
    FAMILY = "family"
    NAME_TITLE = "name_title"
    TITLE = "title"
    KEYWORD = "keyword"


class Subdivision(StrEnum):
    TOPIC = "topic"
    PLACE = "place"
    PERIOD = "period"
    FORM = "form"


KINDS: Mapping[MarcFormat, Mapping[str, HeadingKind]] = {
    MarcFormat.UNIMARC: {
        "600": HeadingKind.PERSON,
        "601": HeadingKind.CORPORATE,
        "602": HeadingKind.FAMILY,
        "604": HeadingKind.NAME_TITLE,
        "605": HeadingKind.TITLE,
        "606": HeadingKind.TOPIC,
        "607": HeadingKind.PLACE,
        "610": HeadingKind.KEYWORD,
    },
    MarcFormat.MARC21: {
        "600": HeadingKind.PERSON,
        "610": HeadingKind.CORPORATE,
        "611": HeadingKind.CORPORATE,
        "630": HeadingKind.TITLE,
        "650": HeadingKind.TOPIC,
        "651": HeadingKind.PLACE,
        "653": HeadingKind.KEYWORD,
    },
}
SUBDIVISIONS: Mapping[MarcFormat, Mapping[str, Subdivision]] = {
    MarcFormat.UNIMARC: dict(zip("xyzj", Subdivision, strict=True)),
    MarcFormat.MARC21: dict(zip("xzyv", Subdivision, strict=True)),
}
# Looking a member up on its enum is slow in Python 3.11, and an import does so millions of times.
_MARC21, _KEYWORD = MarcFormat.MARC21, HeadingKind.KEYWORD
_WITHOUT_UNITS = (HeadingKind.TOPIC, HeadingKind.KEYWORD, HeadingKind.PLACE)
_A_DASH = re.compile("--|[—–ـ]")
_MARC21_VOCABULARIES = {
    "0": "lcsh",
    "1": "lcshac",
    "2": "mesh",
    "3": "nal",
    "5": "cash",
    "6": "rvm",
}


class Heading(NamedTuple):
    elements: tuple[str, ...]
    """The main heading, then each subdivision. Non-sorting marks are still in them."""
    first_part: str
    """What stands before the first subdivision or subordinate unit."""
    vocabulary: str
    field: Field

    @property
    def text(self) -> str:
        return plain(SEPARATOR.join(self.elements))


def kind_of(field: Field, format: MarcFormat) -> HeadingKind | None:
    if format != _MARC21:
        return KINDS[format].get(field.tag)
    kind = KINDS[format].get(field.linked_tag)
    if kind is HeadingKind.PERSON and field.values("t"):
        return HeadingKind.NAME_TITLE
    return HeadingKind.FAMILY if kind is HeadingKind.PERSON and field.indicators[0] == "3" else kind


def headings_in(field: Field, format: MarcFormat) -> list[Heading]:
    """One heading for most subject fields, one for each $a of a keyword field, else none."""
    kind = kind_of(field, format)
    if kind is None:
        return []
    if kind != _KEYWORD:
        return _heading(field, format, kind)
    shared = [subfield for subfield in field.subfields if subfield[0] in "26"]
    terms = [field.with_subfields([*shared, ("a", term)]) for term in field.values("a")]
    return [heading for term in terms for heading in _heading(term, format, kind)]


def _split_elements(text: str) -> tuple[str, ...]:
    """Some catalogues type the whole heading, dashes and all, into one subfield."""
    return tuple(filter(None, map(bare, DASHES.split(text) if _A_DASH.search(text) else [text])))


_elements = Memo(_split_elements, 30_000)


def _heading(field: Field, format: MarcFormat, kind: HeadingKind) -> list[Heading]:
    codes = SUBDIVISIONS[format]
    marks = DIALECTS[format].marks.get(field.linked_tag, PLAIN)
    main: list[Subfield] = []
    subdivisions: tuple[str, ...] = ()
    vocabulary = ""
    for subfield in field.subfields:
        code, value = subfield
        if code in codes:
            subdivisions += _elements[value]
        elif code == "2":
            vocabulary = vocabulary or value.strip(" .").lower()
        else:
            main.append(subfield)
    elements = _elements[punctuate(main, marks)] + subdivisions
    if not elements:
        return []
    if format == _MARC21 and kind != _KEYWORD:
        vocabulary = _MARC21_VOCABULARIES.get(field.indicators[1], vocabulary)
    first_part = elements[0]
    if kind not in _WITHOUT_UNITS:
        first_part = _before_subordinate_unit(first_part, punctuate(_name(main, kind), marks), kind)
    return [Heading(elements, first_part, vocabulary, field)]


def _name(main: list[Subfield], kind: HeadingKind) -> list[Subfield]:
    """The subfields up to the first subordinate unit, title or part."""
    units = {
        HeadingKind.CORPORATE: "bt",
        HeadingKind.TITLE: "hiklmnps",
        HeadingKind.NAME_TITLE: "t",
    }.get(kind, "")
    name: list[Subfield] = []
    for code, value in main:
        if code in units or (code == "1" and name):
            break
        name.append((code, value))
    return name


def _before_subordinate_unit(main_heading: str, name: str, kind: HeadingKind) -> str:
    name = bare(DASHES.split(name)[0])
    if kind is HeadingKind.CORPORATE:
        # A hierarchy typed into $a: "ایران. وزارت کشور". Initials do not end a unit.
        name = re.split(r"(?<=\w{3})\. (?![^(]*\))", name)[0]
    return name if name and main_heading.startswith(name) else main_heading
