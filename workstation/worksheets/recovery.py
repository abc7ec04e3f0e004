"""An unsaved worksheet as text, so that it can come back after a crash."""

import json

from workstation.marc.record import unpack
from workstation.store.records import StoredRecord
from workstation.worksheets.draft import Draft


def as_text(draft: Draft, unread: str) -> str:
    """`unread` is what the tagged view holds, if that is not yet a record."""
    opened = draft.opened and (*draft.opened[:3], draft.opened.record.pack())
    return json.dumps([draft.format, draft.kind, draft.record.pack(), opened, unread])


def from_text(text: str) -> tuple[Draft, str] | None:
    try:
        format, kind, packed, stood, unread = json.loads(text)
        record = unpack(format, packed)
        opened = (
            StoredRecord(stood[0], stood[1], stood[2], unpack(format, stood[3])) if stood else None
        )
        draft = Draft(opened.record if opened else record.with_fields([]), opened, kind)
        draft.rewrite(record)
        draft.relabel(record.leader, kind)
    except (ValueError, TypeError, LookupError, AttributeError):
        return None
    return draft, unread
