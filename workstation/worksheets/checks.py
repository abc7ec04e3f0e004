"""What is wrong with a draft, and at which box."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from workstation.catalogue.service import Catalogue
from workstation.findings import Finding, Label, block, notice
from workstation.marc.holdings import holding_tags
from workstation.marc.record import Field
from workstation.text.callnumbers import is_dewey, is_lc
from workstation.text.digits import latin_digits
from workstation.text.direction import strip_controls
from workstation.text.years import years_in
from workstation.worksheets.definitions import Definition, Sheet, definitions
from workstation.worksheets.draft import Draft

UNFINISHED = (
    "required",
    "recommended",
    "isbn_length",
    "issn_length",
    "not_dewey",
    "not_lc",
    "no_year",
)
"""Findings that only mean "not yet" while the cataloguer is still in the box."""


class Problem(NamedTuple):
    name: str
    """The name of the field's definition, or "copies"."""
    entry: int | None
    code: str
    finding: Finding


def check(draft: Draft, sheet: Sheet, catalogue: Catalogue) -> list[Problem]:
    problems: list[Problem] = []
    for definition in definitions(draft.format).values():
        problems += _missing(draft, sheet, definition)
        problems += _malformed(draft, definition)
    copies = [
        entry.id
        for entry in draft.entries
        if entry.field.tag in holding_tags(draft.format) and draft.finished(entry)
    ]
    for place, finding in catalogue.barcode_clashes(draft.record, draft.opened):
        problems.append(Problem("copies", copies[place], "barcode", finding))
    return problems


def _missing(draft: Draft, sheet: Sheet, definition: Definition) -> Iterator[Problem]:
    """A record that came without a required field can still be saved without it."""
    for code in sorted(code for name, code in sheet.required if name == definition.name):
        tags = definition.tags
        if _has(draft.record.fields, tags, code):
            continue
        blocks = draft.opened is None or _has(draft.opened.record.fields, tags, code)
        entry = next((e.id for e in draft.entries if e.field.tag in tags), None)
        name = Label(f"part.{next(part.label for part in definition.parts if part.code == code)}")
        finding = block("required", name=name) if blocks else notice("recommended", name=name)
        yield Problem(definition.name, entry, code, finding)


def _has(fields: tuple[Field, ...], tags: tuple[str, ...], code: str) -> bool:
    return any(field.linked_tag in tags and field.first(code).strip() for field in fields)


def _malformed(draft: Draft, definition: Definition) -> Iterator[Problem]:
    for part in filter(lambda part: part.check, definition.parts):
        for entry in draft.entries:
            if entry.field.tag not in definition.tags:
                continue
            values = entry.field.values(part.code)
            text = latin_digits(
                strip_controls(" ".join(values) if part.separator else "".join(values[:1]))
            )
            if text.strip() and (finding := _CHECKS[part.check](text.strip())):
                yield Problem(definition.name, entry.id, part.code, finding)


def _digits_of(text: str) -> str:
    """The number that opens a text such as `964-446-333-1 (pbk.) :`."""
    return re.sub(r"[\s\-‐‑–]", "", re.split(r"[(:;،]|\s[^\dXx\s]", text)[0]).upper()


def _check_isbn(text: str) -> Finding | None:
    from stdnum import isbn

    number = _digits_of(text)
    if isbn.is_valid(number):
        return None
    is_whole = re.fullmatch(r"(?!97[89])\d{9}[\dX]|\d{13}", number)
    return notice("isbn_check_digit") if is_whole else notice("isbn_length")


def _check_issn(text: str) -> Finding | None:
    from stdnum import issn

    number = _digits_of(text)
    if not re.fullmatch(r"\d{7}[\dX]", number):
        return notice("issn_length")
    return None if issn.is_valid(number) else notice("issn_check_digit")


# None of these blocks a save: a book can carry a wrong ISBN, and a library its own shelf marks.
_CHECKS: dict[str, Callable[[str], Finding | None]] = {
    "isbn": _check_isbn,
    "issn": _check_issn,
    "dewey": lambda text: None if is_dewey(text.strip("[]")) else notice("not_dewey"),
    "lc": lambda text: None if is_lc(text) else notice("not_lc"),
    "year": lambda text: (
        None if years_in(text) or re.search("[-?؟\\[]", text) else notice("no_year")
    ),
}
