"""Adds, deletes, moves and replaces fields or subfields in many records, as one action."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import zip_longest
from typing import NamedTuple

from workstation.base.progress import Progress, unwatched
from workstation.catalogue.service import Catalogue
from workstation.errors import InputError
from workstation.marc.notation import write_field
from workstation.marc.record import Field, MarcFormat, Record
from workstation.store.records import StoredRecord

MOST_SHOWN = 5_000
_DATA_TAG = re.compile(r"(?!00)[0-9]{3}")
_CODE = re.compile("[0-9a-z]?")
_LINK = "6"


class BulkOperation(StrEnum):
    REPLACE = "replace"
    ADD = "add"
    DELETE = "delete"
    MOVE = "move"


class BulkEdit(NamedTuple):
    """Without a `code` it concerns whole fields. `containing` is matched letter for letter."""

    operation: BulkOperation
    format: MarcFormat
    tag: str
    code: str = ""
    containing: str = ""
    text: str = ""
    to_tag: str = ""
    to_code: str = ""


class BulkPreview(NamedTuple):
    records: int
    changes: list[tuple[str, str, int]]
    """Each text as it is and as it would be, with its number of records."""


def preview(
    catalogue: Catalogue, ids: Sequence[int], edit: BulkEdit, progress: Progress = unwatched
) -> BulkPreview:
    records, pairs = 0, Counter[tuple[str, str]]()
    for stored, record in _changes(catalogue, ids, edit, progress):
        records += 1
        old, new = Counter(stored.record.fields), Counter(record.fields)
        sides = (
            [write_field(f, edit.format)[:-1] for f in side] for side in (old - new, new - old)
        )
        pairs.update(
            (a, b)
            for a, b in zip_longest(*sides, fillvalue="")
            if (a, b) in pairs or len(pairs) < MOST_SHOWN
        )
    return BulkPreview(records, [(*pair, count) for pair, count in pairs.most_common()])


def apply(
    catalogue: Catalogue, ids: Sequence[int], edit: BulkEdit, progress: Progress = unwatched
) -> int:
    """Returns how many records changed. If one of them refuses the change, none has."""
    _check(edit)
    catalogue.back_up_before("batch")
    with catalogue.action("bulk_edit") as writer:
        for stored, record in _changes(catalogue, ids, edit, progress):
            catalogue.save_with(writer, record, stored)
    return len(writer.record_ids)


def _changes(
    catalogue: Catalogue, ids: Sequence[int], edit: BulkEdit, progress: Progress
) -> Iterator[tuple[StoredRecord, Record]]:
    _check(edit)
    for done, stored in enumerate(catalogue.each(ids)):
        progress(done, len(ids))
        # A tag means one thing in UNIMARC and another in MARC 21.
        if stored.record.format is edit.format and not stored.trashed:
            record = edited(stored.record, edit)
            if record != stored.record:
                yield stored, record


def _check(edit: BulkEdit) -> None:
    for tag in (edit.tag, edit.to_tag or edit.tag):
        if not _DATA_TAG.fullmatch(tag):
            raise InputError("bulk_bad_tag", tag=tag)
    for code in (edit.code, edit.to_code):
        if not _CODE.fullmatch(code):
            raise InputError("bulk_bad_code", text=code)
    needs = {
        BulkOperation.ADD: edit.text.strip(),
        BulkOperation.REPLACE: edit.containing or (edit.code and edit.text.strip()),
        BulkOperation.MOVE: edit.to_tag or (edit.code and edit.to_code),
        BulkOperation.DELETE: edit.tag,
    }
    if not needs[edit.operation]:
        raise InputError("bulk_incomplete")


def edited(record: Record, edit: BulkEdit) -> Record:
    """What would repeat a field or subfield that is already there is not added."""
    if edit.operation is BulkOperation.ADD and not (edit.code and record.field(edit.tag)):
        new = Field(edit.tag, "  ", ((edit.code or "a", edit.text),))
        return record if edit.containing else _with_new(record, [new])
    fields: list[Field] = []
    moved: list[Field] = []
    partners: dict[str, str] = {}
    for field in record.fields:
        if field.tag != edit.tag or field.is_control:
            fields.append(field)
            continue
        left, gone = _edited_field(field, edit)
        moved += gone
        if left == field or any(code != _LINK for code, _ in left.subfields):
            fields.append(left)
        elif field.link and field.tag != "880":
            partners[field.link] = gone[0].tag if gone and not edit.code else ""
    kept = (_following(field, partners) for field in fields)
    return _with_new(record.with_fields(filter(None, kept)), moved)


def _with_new(record: Record, fields: list[Field]) -> Record:
    for field in fields:
        if all(own.subfields != field.subfields for own in record.tagged(field.tag)):
            record = record.with_added(field)
    return record


def _following(field: Field, partners: dict[str, str]) -> Field | None:
    """An 880 goes where its partner has gone."""
    if field.tag != "880" or field.link not in partners:
        return field
    tag = partners[field.link]
    return field.with_value(_LINK, tag + field.first(_LINK)[3:]) if tag else None


def _edited_field(field: Field, edit: BulkEdit) -> tuple[Field, list[Field]]:
    """What is left of the field, and the fields that come out of it."""
    is_add = edit.operation is BulkOperation.ADD
    hits = [
        (code, text)
        for code, text in field.subfields
        if (code == edit.code if edit.code and not is_add else code != _LINK)
        and edit.containing in text
    ]
    if not hits:
        return field, []
    if is_add:
        added = [(edit.code, edit.text)] * ((edit.code, edit.text) not in field.subfields)
        return field.with_subfields([*field.subfields, *added]), []
    if edit.operation is BulkOperation.REPLACE:
        new = {s: (s[0], s[1].replace(edit.containing or s[1], edit.text)) for s in hits}
        replaced = (new.get(each, each) for each in field.subfields)
        return field.with_subfields(each for each in replaced if each[1].strip()), []
    rest = field.with_subfields(s for s in field.subfields if edit.code and s not in hits)
    if edit.operation is BulkOperation.DELETE:
        return rest, []
    if not edit.code:
        return (
            (field, []) if edit.to_tag == field.tag else (rest, [field._replace(tag=edit.to_tag)])
        )
    code = edit.to_code or edit.code
    if edit.to_tag in ("", field.tag):
        return field.with_subfields((code, s[1]) if s in hits else s for s in field.subfields), []
    return rest, [Field(edit.to_tag, "  ", ((code, text),)) for _, text in hits]
