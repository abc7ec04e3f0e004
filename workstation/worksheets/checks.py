"""Validates a draft, and says at which box each problem lies."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from workstation.catalogue.service import Catalogue
from workstation.errors import Finding, block, notice
from workstation.marc.holdings import copy_in, holding_tags, normal_barcode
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


_NUMBER = re.compile(
    r"""
    -? \d+                  # -1
    (?: [./٫,٬] \d+ )*      # ,250.5, with Latin or Persian separators
    """,
    re.VERBOSE,
)
_END_OF_NUMBER = re.compile(
    r"""
    [(:;،]                  # 964-446-333-1(pbk.)
    | \s [^\dXx\s]          # 964-446-333-1 pbk.
    """,
    re.VERBOSE,
)
_WHOLE_ISBN = re.compile(
    r"""
    (?!97[89]) \d{9} [\dX]  # 9644463331, but not the first ten digits of a longer ISBN
    | \d{13}                # 9789644463334
    """,
    re.VERBOSE,
)


class DraftProblem(NamedTuple):
    """A finding, with the entry and the subfield code of the box that it concerns."""

    name: str
    """The name of the field's definition, or "copies"."""
    entry: int | None
    code: str
    finding: Finding


def check_draft(draft: Draft, sheet: SheetDefinition, catalogue: Catalogue) -> list[DraftProblem]:
    """Returns all the problems of a draft, both those that block a save and mere notices."""
    problems: list[DraftProblem] = []
    for definition in sheet.definitions.values():
        problems += _check_required(draft, sheet, definition)
        problems += _check_syntax(draft, definition)
        if definition.parts[0].is_local:
            problems += _check_local_field(draft, definition)
    problems += _check_main_entries(draft, sheet)
    copy_ids = [
        entry.id
        for entry in draft.entries
        if entry.field.tag in holding_tags(draft.format) and draft.finished_field(entry)
    ]
    # These come before the clashes, since a box shows only the last of its problems.
    for copy_id in copy_ids:
        barcode = copy_in(draft.entry(copy_id).field, draft.format).barcode
        if not barcode.isascii() and not normal_barcode(barcode).isascii():
            problems.append(DraftProblem("copies", copy_id, "barcode", notice("barcode_not_latin")))
    for clash in catalogue.number_clashes(draft.record, draft.opened):
        problems.append(
            DraftProblem("copies", copy_ids[clash.position], clash.attribute, clash.finding)
        )
    return problems


def check_author_marks(draft: Draft, sheet: SheetDefinition) -> Iterator[DraftProblem]:
    """Yields a notice at the empty author mark of each class number.

    A class number of several words is taken to hold its author mark.
    """
    for name in ("dewey", "lc"):
        tags = sheet.definitions[name].tags
        for entry in draft.entries:
            field = entry.field
            if field.tag not in tags or field.first("b").strip():
                continue
            if len(field.first("a").split()) == 1:
                yield DraftProblem(name, entry.id, "b", notice("no_author_mark"))


def _check_required(
    draft: Draft, sheet: SheetDefinition, definition: FieldDefinition
) -> Iterator[DraftProblem]:
    """Yields a problem for each required subfield that is missing.

    A record that came without a required field can still be saved without it.
    """
    for code in sorted(code for name, code in sheet.required if name == definition.name):
        tags = definition.tags
        if _has_subfield((*draft.record.fields, *defaults_due(draft, sheet)), tags, code):
            continue
        blocks_save = draft.opened is None or _has_subfield(draft.opened.record.fields, tags, code)
        entry_id = next((entry.id for entry in draft.entries if entry.field.tag in tags), None)
        name = next(part.caption for part in definition.parts if part.code == code)
        finding = block("required", name=name) if blocks_save else notice("recommended", name=name)
        yield DraftProblem(definition.name, entry_id, code, finding)


def _check_main_entries(draft: Draft, sheet: SheetDefinition) -> Iterator[DraftProblem]:
    """Yields a notice at the body if a person is the main entry too."""
    if not _has_subfield(draft.record.fields, sheet.definitions["author"].tags, "a"):
        return
    for entry in draft.entries:
        if entry.field.tag in sheet.definitions["body"].tags and entry.field.first("a").strip():
            yield DraftProblem("body", entry.id, "a", notice("two_main_entries"))


def _has_subfield(fields: tuple[Field, ...], tags: tuple[str, ...], code: str) -> bool:
    return any(field.linked_tag in tags and field.first(code).strip() for field in fields)


def _check_syntax(draft: Draft, definition: FieldDefinition) -> Iterator[DraftProblem]:
    """Yields a notice for each standard number, class number or date that is malformed."""
    for part in definition.parts:
        if not part.check:
            continue
        for entry in draft.entries:
            if entry.field.tag not in definition.tags:
                continue
            values = entry.field.values(part.code)
            text = " ".join(values if part.separator else values[:1])
            text = latin_digits(strip_controls(text)).strip()
            if text and (finding := _CHECKS[part.check](text)):
                yield DraftProblem(definition.name, entry.id, part.code, finding)


def _check_local_field(draft: Draft, definition: FieldDefinition) -> Iterator[DraftProblem]:
    """Yields a problem for each value that breaks the library's rules for its field.

    A value that the record already had is only a notice, as it may be older than the rules.
    """
    for entry in draft.entries:
        if entry.field.tag != definition.tag:
            continue
        for part in definition.parts:
            for text in entry.field.values(part.code):
                if finding := check_local_value(part, strip_controls(text).strip()):
                    if entry.original and text in entry.original.values(part.code):
                        finding = notice(finding.code, **finding.details)
                    yield DraftProblem(definition.name, entry.id, part.code, finding)


def check_local_value(part: SubfieldDefinition, text: str) -> Finding | None:
    """Returns what is wrong with a value for the length, type or list of a local subfield."""
    if part.length and len(text) > part.length:
        return block("particular_too_long", what=part.caption, limit=part.length)
    if text and part.type == "number" and not _NUMBER.fullmatch(text):
        return block("digits_only", name=part.caption)
    if part.type == "letters" and re.search(r"\d", text):
        return block("letters_only", name=part.caption)
    if text and part.phrases and text not in part.phrases:
        return block("not_in_list", name=part.caption)
    return None


def defaults_due(draft: Draft, sheet: SheetDefinition) -> list[Field]:
    """Returns the default of each field of a new record that the cataloguer has not touched."""
    if draft.opened:
        return []
    tags = {entry.field.tag for entry in draft.entries}
    fields = (sheet.definitions[name].with_defaults() for name in sheet.names)
    return [field for field in fields if field.subfields and field.tag not in tags]


def _leading_number(text: str) -> str:
    """Returns the bare number that opens a text such as `964-446-333-1 (pbk.) :`."""
    return re.sub(r"[\s\-‐‑–]", "", _END_OF_NUMBER.split(text)[0]).upper()


def _check_isbn(text: str) -> Finding | None:
    from stdnum import isbn

    number = _leading_number(text)
    if isbn.is_valid(number):
        return None
    is_whole = _WHOLE_ISBN.fullmatch(number)
    return notice("isbn_check_digit") if is_whole else notice("isbn_length")


def _check_issn(text: str) -> Finding | None:
    from stdnum import issn

    number = _leading_number(text)
    if not re.fullmatch(r"\d{7}[\dX]", number):
        return notice("issn_length")
    return None if issn.is_valid(number) else notice("issn_check_digit")


def _check_year(text: str) -> Finding | None:
    is_uncertain = re.search(r"[-?؟\[]", text)
    return None if years_in(text) or is_uncertain else notice("no_year")


# None of these blocks a save: a book can carry a wrong ISBN, and a library its own shelf marks.
_CHECKS: dict[str, Callable[[str], Finding | None]] = {
    "isbn": _check_isbn,
    "issn": _check_issn,
    "dewey": lambda text: None if is_dewey(text.strip("[]")) else notice("not_dewey"),
    "lc": lambda text: None if is_lc(text) else notice("not_lc"),
    "period": lambda text: None if span_of(text) else notice("no_year"),
    "year": _check_year,
}
