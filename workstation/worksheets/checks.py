"""What is wrong with a draft, and at which box."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from workstation.catalogue.service import Catalogue
from workstation.errors import Finding, block, notice
from workstation.marc.holdings import holding_tags
from workstation.marc.record import Field
from workstation.text.callnumbers import is_dewey, is_lc
from workstation.text.digits import latin_digits
from workstation.text.direction import strip_controls
from workstation.text.years import span_of, years_in
from workstation.worksheets.definitions import FieldDefinition, SheetDefinition, SubfieldDefinition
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


class DraftProblem(NamedTuple):
    name: str
    """The name of the field's definition, or "copies"."""
    entry: int | None
    code: str
    finding: Finding


def check(draft: Draft, sheet: SheetDefinition, catalogue: Catalogue) -> list[DraftProblem]:
    problems: list[DraftProblem] = []
    for definition in sheet.definitions.values():
        problems += _missing(draft, sheet, definition)
        problems += _malformed(draft, definition)
        problems += _misfits(draft, definition) if definition.parts[0].is_local else ()
    copies = [
        entry.id
        for entry in draft.entries
        if entry.field.tag in holding_tags(draft.format) and draft.finished(entry)
    ]
    for clash in catalogue.number_clashes(draft.record, draft.opened):
        problems.append(
            DraftProblem("copies", copies[clash.position], clash.attribute, clash.finding)
        )
    return problems


def _missing(
    draft: Draft, sheet: SheetDefinition, definition: FieldDefinition
) -> Iterator[DraftProblem]:
    """A record that came without a required field can still be saved without it."""
    for code in sorted(code for name, code in sheet.required if name == definition.name):
        tags = definition.tags
        if _has((*draft.record.fields, *defaults_due(draft, sheet)), tags, code):
            continue
        blocks = draft.opened is None or _has(draft.opened.record.fields, tags, code)
        entry = next((e.id for e in draft.entries if e.field.tag in tags), None)
        name = next(part.caption for part in definition.parts if part.code == code)
        finding = block("required", name=name) if blocks else notice("recommended", name=name)
        yield DraftProblem(definition.name, entry, code, finding)


def _has(fields: tuple[Field, ...], tags: tuple[str, ...], code: str) -> bool:
    return any(field.linked_tag in tags and field.first(code).strip() for field in fields)


def _malformed(draft: Draft, definition: FieldDefinition) -> Iterator[DraftProblem]:
    for part in filter(lambda part: part.check, definition.parts):
        for entry in draft.entries:
            if entry.field.tag not in definition.tags:
                continue
            values = entry.field.values(part.code)
            text = latin_digits(
                strip_controls(" ".join(values) if part.separator else "".join(values[:1]))
            )
            if text.strip() and (finding := _CHECKS[part.check](text.strip())):
                yield DraftProblem(definition.name, entry.id, part.code, finding)


def _misfits(draft: Draft, definition: FieldDefinition) -> Iterator[DraftProblem]:
    """What a record had before its field was defined so does not keep it from being saved."""
    for entry in draft.entries:
        for part in definition.parts if entry.field.tag == definition.tag else ():
            for text in entry.field.values(part.code):
                if finding := misfit(part, strip_controls(text).strip()):
                    is_old = entry.original and text in entry.original.values(part.code)
                    finding = notice(finding.code, **finding.details) if is_old else finding
                    yield DraftProblem(definition.name, entry.id, part.code, finding)


def misfit(part: SubfieldDefinition, text: str) -> Finding | None:
    if part.length and len(text) > part.length:
        return block("particular_too_long", what=part.caption, limit=part.length)
    if text and part.type == "number" and not re.fullmatch(r"-?\d+(?:[./٫,٬]\d+)*", text):
        return block("digits_only", name=part.caption)
    if part.type == "letters" and re.search(r"\d", text):
        return block("letters_only", name=part.caption)
    if text and part.phrases and text not in part.phrases:
        return block("not_in_list", name=part.caption)
    return None


def defaults_due(draft: Draft, sheet: SheetDefinition) -> list[Field]:
    """The default of each field of a new record that the cataloguer has not touched."""
    if draft.opened:
        return []
    tags = {entry.field.tag for entry in draft.entries}
    fields = (sheet.definitions[name].with_defaults() for name in sheet.names)
    return [field for field in fields if field.subfields and field.tag not in tags]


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
    "period": lambda text: None if span_of(text) else notice("no_year"),
    "year": lambda text: (
        None if years_in(text) or re.search("[-?؟\\[]", text) else notice("no_year")
    ),
}
