"""Lets the cataloguer say that a heading or name is a twin, or that it is none."""

from workstation.errors import RuleError
from workstation.subjects.twins import TwinMark, with_mark, without_mark
from workstation.worksheets.draft import Draft


def toggle_twin(draft: Draft, entry_id: int) -> None:
    """Makes a twin stand by itself, or makes an entry the twin of the one before it.

    The field is marked only if it would otherwise be taken for the opposite.
    """
    unlinked = draft.entries_unlinked_from(entry_id)
    entry = next(other for other in unlinked if other.id == entry_id)
    was_twin = entry_id in draft.partner_ids
    mark = TwinMark.DISTINCT if was_twin else TwinMark.TWIN
    for field in (without_mark(entry.field), with_mark(entry.field, mark)):
        entries = [other._replace(field=field) if other is entry else other for other in unlinked]
        if (entry_id in draft.partner_ids_among(entries)) != was_twin:
            draft.rearrange(entries, decided=entry_id)
            return
    raise RuleError("twin_is_linked" if was_twin else "twin_needs_partner")
