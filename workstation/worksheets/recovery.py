"""An unsaved worksheet as text, so that it can come back after a crash."""

import json

from workstation.marc.record import unpack
from workstation.store.records import StoredRecord
from workstation.worksheets.draft import Draft


def serialize_draft(draft: Draft, unread: str) -> str:
    """Serializes a draft. `unread` is what the tagged view holds, if that is not yet a record."""
    opened = None
    if stored := draft.opened:
        opened = [stored.id, stored.revision, stored.trashed, stored.record.pack()]
    return json.dumps([draft.format, draft.kind, draft.record.pack(), opened, unread])


def deserialize_draft(text: str) -> tuple[Draft, str] | None:
    """Restores a serialized draft and its unread text. Returns None if the text is damaged."""
    try:
        format, kind, packed, opened, unread = json.loads(text)
        record = unpack(format, packed)
        if opened:
            record_id, revision, trashed, packed_original = opened[:4]
            stored = StoredRecord(record_id, revision, trashed, unpack(format, packed_original))
            draft = Draft(stored.record, stored, kind)
        else:
            draft = Draft(record.with_fields([]), None, kind)
        draft.replace_record(record)
        draft.set_leader_and_kind(record.leader, kind)
    except (ValueError, TypeError, LookupError, AttributeError):
        return None
    return draft, unread
