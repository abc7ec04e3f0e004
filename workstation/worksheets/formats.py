"""Display formats: the library's own ways to show and print a record."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from workstation.errors import InputError

DERIVED = ("main_entry", "title_proper", "year", "subjects", "call_number", "copies")
_TAG_AND_CODES = re.compile(
    r"""
    (?P<tag> \d{3} )                    # 200
    (?: \$ (?P<codes> [a-z0-9]+ ) )?    # $ae
    """,
    re.VERBOSE,
)


class FormatElement(NamedTuple):
    """One piece of a record in a display format, with the text around it.

    An element that the record lacks leaves out its label and punctuation too.
    """

    source: str
    """The name of a worksheet field or of something derived, or a tag such as `200$ae`."""
    start: str = "line"
    """same, line or bold: whether it starts a line, and a bold one."""
    before: str = ""
    between: str = ""
    after: str = ""

    @property
    def tag_and_codes(self) -> tuple[str, str] | None:
        """The tag and subfield codes of the source, or None if it is a name."""
        match = _TAG_AND_CODES.fullmatch(self.source)
        return (match["tag"], match["codes"] or "") if match else None


class DisplayFormat(NamedTuple):
    """A named sequence of elements."""

    name: str
    elements: tuple[FormatElement, ...]


def formats_from(values: Sequence[Any]) -> list[DisplayFormat]:
    """Reads display formats from the form in which the settings store them."""
    return [
        DisplayFormat(name, tuple(map(FormatElement._make, elements))) for name, elements in values
    ]


def check_format(format: DisplayFormat, source_names: Sequence[str]) -> None:
    """Raises `InputError` if a format is empty or has an element with an unknown source."""
    if not format.elements:
        raise InputError("format_empty", name=format.name)
    for element in format.elements:
        if element.source not in source_names and not element.tag_and_codes:
            raise InputError("format_source", name=format.name, text=element.source)
