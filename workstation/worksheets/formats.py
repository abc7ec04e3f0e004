"""The library's own ways to show and print a record."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from workstation.errors import InputError

DERIVED = ("main_entry", "title_proper", "year", "subjects", "call_number", "copies")
_BY_TAG = re.compile(r"(\d{3})(?:\$([a-z0-9]+))?")


class FormatElement(NamedTuple):
    """An element that the record lacks leaves out its label and punctuation too."""

    source: str
    """The name of a worksheet field or of something derived, or a tag such as `200$ae`."""
    start: str = "line"
    """same, line or bold: whether it starts a line, and a bold one."""
    before: str = ""
    between: str = ""
    after: str = ""

    @property
    def tag_and_codes(self) -> tuple[str, str] | None:
        found = _BY_TAG.fullmatch(self.source)
        return (found[1], found[2] or "") if found else None


class DisplayFormat(NamedTuple):
    name: str
    elements: tuple[FormatElement, ...]


def formats_from(values: Sequence[Any]) -> list[DisplayFormat]:
    return [
        DisplayFormat(name, tuple(map(FormatElement._make, elements))) for name, elements in values
    ]


def check_format(format: DisplayFormat, known: Sequence[str]) -> None:
    if not format.elements:
        raise InputError("format_empty", name=format.name)
    for each in format.elements:
        if each.source not in known and not each.tag_and_codes:
            raise InputError("format_source", name=format.name, text=each.source)
