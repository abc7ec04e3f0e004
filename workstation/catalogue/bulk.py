"""Adds, deletes, moves and replaces fields or subfields in many records, as one action."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import zip_longest
from typing import NamedTuple

from workstation.base.progress import Progress, ignore_progress
from workstation.catalogue.service import Catalogue
from workstation.errors import InputError
from workstation.marc.notation import write_field
from workstation.marc.record import Field, MarcFormat, Record, Subfield
from workstation.store.records import StoredRecord

MOST_SHOWN = 5_000
_DATA_TAG = re.compile(r"(?!00)[0-9]{3}")
_CODE = re.compile("[0-9a-z]?")
_LINK = "6"


class BulkOperation(StrEnum):
    """What a bulk edit does to the fields or subfields that it matches."""

    REPLACE = "replace"
    ADD = "add"
    DELETE = "delete"
    MOVE = "move"


class BulkEdit(NamedTuple):
    """One edit to make in many records.

    Without a `code` it concerns whole fields. `containing` is matched letter for letter.
    """

    operation: BulkOperation
    format: MarcFormat
    tag: str
    code: str = ""
    containing: str = ""
    text: str = ""
    to_tag: str = ""
    to_code: str = ""


class BulkPreview(NamedTuple):
    """What a bulk edit would change, and in how many records."""

    records: int
    changes: list[tuple[str, str, int]]
    """Each text as it is and as it would be, with its number of records."""


def preview(
    catalogue: Catalogue, ids: Sequence[int], edit: BulkEdit, progress: Progress = ignore_progress
) -> BulkPreview:
    """Returns what an edit would do, without changing anything."""
    records = 0
    pairs = Counter[tuple[str, str]]()
    for stored, record in _changed_records(catalogue, ids, edit, progress):
        records += 1
        old = Counter(stored.record.fields)
        new = Counter(record.fields)
        removed = [write_field(field, edit.format).removesuffix("@") for field in old - new]
        added = [write_field(field, edit.format).removesuffix("@") for field in new - old]
        for pair in zip_longest(removed, added, fillvalue=""):
            if pair in pairs or len(pairs) < MOST_SHOWN:
                pairs[pair] += 1
    return BulkPreview(records, [(*pair, count) for pair, count in pairs.most_common()])


def apply(
    catalogue: Catalogue, ids: Sequence[int], edit: BulkEdit, progress: Progress = ignore_progress
) -> int:
    """Makes the edit and returns how many records changed. If one refuses it, none has."""
    _check_edit(edit)
    catalogue.back_up_before("batch")
    with catalogue.action("bulk_edit") as writer:
        for stored, record in _changed_records(catalogue, ids, edit, progress):
            catalogue.save_with(writer, record, stored)
    return len(writer.record_ids)


def _changed_records(
    catalogue: Catalogue, ids: Sequence[int], edit: BulkEdit, progress: Progress
) -> Iterator[tuple[StoredRecord, Record]]:
    """Yields each record that the edit would change, with its new version."""
    _check_edit(edit)
    for done, stored in enumerate(catalogue.iterate(ids)):
        progress(done, len(ids))
        # A tag means one thing in UNIMARC and another in MARC 21.
        if stored.record.format is edit.format and not stored.trashed:
            record = edit_record(stored.record, edit)
            if record != stored.record:
                yield stored, record


def _check_edit(edit: BulkEdit) -> None:
    """Refuses an edit that has a bad tag or code, or lacks what its operation needs."""
    for tag in (edit.tag, edit.to_tag or edit.tag):
        if not _DATA_TAG.fullmatch(tag):
            raise InputError("bulk_bad_tag", tag=tag)
    for code in (edit.code, edit.to_code):
        if not _CODE.fullmatch(code):
            raise InputError("bulk_bad_code", text=code)
    required = {
        BulkOperation.ADD: edit.text.strip(),
        BulkOperation.REPLACE: edit.containing or (edit.code and edit.text.strip()),
        BulkOperation.MOVE: edit.to_tag or (edit.code and edit.to_code),
        BulkOperation.DELETE: edit.tag,
    }
    if not required[edit.operation]:
        raise InputError("bulk_incomplete")


def edit_record(record: Record, edit: BulkEdit) -> Record:
    """Returns a record with the edit made.

    What would repeat a field or subfield that is already there is not added.
    """
    if edit.operation is BulkOperation.ADD and not (edit.code and record.field(edit.tag)):
        new = Field(edit.tag, "  ", ((edit.code or "a", edit.text),))
        return record if edit.containing else _with_new_fields(record, [new])
    fields: list[Field] = []
    moved: list[Field] = []
    new_tag_of_link: dict[str, str] = {}
    for field in record.fields:
        if field.tag != edit.tag or field.is_control:
            fields.append(field)
            continue
        rest, split_off = _edited_field(field, edit)
        moved += split_off
        if rest == field or any(code != _LINK for code, _ in rest.subfields):
            fields.append(rest)
        elif field.link and field.tag != "880":
            new_tag_of_link[field.link] = split_off[0].tag if split_off and not edit.code else ""
    kept = (_follow_partner(field, new_tag_of_link) for field in fields)
    return _with_new_fields(record.with_fields(filter(None, kept)), moved)


def _with_new_fields(record: Record, fields: list[Field]) -> Record:
    """Adds those of the fields that the record does not have yet."""
    for field in fields:
        if all(existing.subfields != field.subfields for existing in record.tagged(field.tag)):
            record = record.with_added(field)
    return record


def _follow_partner(field: Field, new_tag_of_link: dict[str, str]) -> Field | None:
    """Returns an 880 relinked to its partner's new tag, or None if the partner has gone."""
    if field.tag != "880" or field.link not in new_tag_of_link:
        return field
    tag = new_tag_of_link[field.link]
    return field.with_value(_LINK, tag + field.first(_LINK)[3:]) if tag else None


def _matching_subfields(field: Field, edit: BulkEdit) -> list[Subfield]:
    """Returns the subfields that an edit selects. For an addition, `code` is only what to add."""
    if edit.code and edit.operation is not BulkOperation.ADD:
        candidates = [(code, text) for code, text in field.subfields if code == edit.code]
    else:
        candidates = [(code, text) for code, text in field.subfields if code != _LINK]
    return [(code, text) for code, text in candidates if edit.containing in text]


def _edited_field(field: Field, edit: BulkEdit) -> tuple[Field, list[Field]]:
    """Returns what is left of the field, and the fields that come out of it."""
    matches = _matching_subfields(field, edit)
    if not matches:
        return field, []
    if edit.operation is BulkOperation.ADD:
        new = (edit.code, edit.text)
        if new in field.subfields:
            return field, []
        return field.with_subfields([*field.subfields, new]), []
    if edit.operation is BulkOperation.REPLACE:
        return _with_text_replaced(field, matches, edit), []
    if edit.operation is BulkOperation.DELETE:
        return _without_matches(field, matches, edit), []
    return _moved(field, matches, edit)


def _with_text_replaced(field: Field, matches: list[Subfield], edit: BulkEdit) -> Field:
    """Replaces the text sought, or else the whole subfield. Empty subfields are dropped."""
    subfields = []
    for code, text in field.subfields:
        if (code, text) in matches:
            text = text.replace(edit.containing or text, edit.text)
        if text.strip():
            subfields.append((code, text))
    return field.with_subfields(subfields)


def _without_matches(field: Field, matches: list[Subfield], edit: BulkEdit) -> Field:
    """Removes the matching subfields, or all of them if the edit concerns whole fields."""
    if not edit.code:
        return field.with_subfields([])
    return field.with_subfields(subfield for subfield in field.subfields if subfield not in matches)


def _moved(field: Field, matches: list[Subfield], edit: BulkEdit) -> tuple[Field, list[Field]]:
    """Returns what a move leaves of the field, and the fields that it makes."""
    rest = _without_matches(field, matches, edit)
    if not edit.code:
        if edit.to_tag == field.tag:
            return field, []
        return rest, [field._replace(tag=edit.to_tag)]
    new_code = edit.to_code or edit.code
    if edit.to_tag in ("", field.tag):
        recoded = [
            (new_code if (code, text) in matches else code, text) for code, text in field.subfields
        ]
        return field.with_subfields(recoded), []
    return rest, [Field(edit.to_tag, "  ", ((new_code, text),)) for _, text in matches]
