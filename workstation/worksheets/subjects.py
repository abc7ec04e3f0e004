"""The subject headings of a draft, as a list that can be weighed and reordered."""

from collections.abc import Hashable

from workstation.marc.record import Field, Record
from workstation.subjects.headings import headings_in, kind_of
from workstation.subjects.weights import Weight, weigh_headings
from workstation.worksheets.draft import Draft, DraftField


def subject_entries(draft: Draft) -> list[DraftField]:
    """Returns the subject headings in the order in which the editor lists them."""
    return draft.with_partners(_in_record_order(draft))


def _in_record_order(draft: Draft) -> list[DraftField]:
    return [entry for entry in draft.entries if kind_of(entry.field, draft.format)]


def ranked_ids(draft: Draft) -> list[int]:
    """Returns the ids of the headings that can be moved. A twin goes where its partner goes."""
    return [entry.id for entry in _in_record_order(draft) if entry.id not in draft.partner_ids]


def weights(draft: Draft) -> dict[int, Weight]:
    """Returns the weight of each entry that holds a heading, by its id."""
    finished = {
        entry.id: field
        for entry in _in_record_order(draft)
        if (field := draft.finished_field(entry))
    }
    weighted = iter(weigh_headings(Record(draft.format, "", tuple(finished.values()))))
    weight_by_id: dict[int, Weight] = {}
    for entry_id, field in finished.items():
        for _ in headings_in(field, draft.format):
            weight_by_id.setdefault(entry_id, next(weighted).weight)
    return weight_by_id


def add_subject(draft: Draft, field: Field, *, undo_key: Hashable = None) -> int:
    """Adds a heading after the last one, whatever their tags."""
    ids = [entry.id for entry in _in_record_order(draft) if entry.field.tag != "880"]
    return draft.add(field, after=ids[-1] if ids else None, undo_key=undo_key)


def move_subject(draft: Draft, entry_id: int, position: int, *, undo_key: Hashable = None) -> None:
    """Moves a heading and its twins to a position among `ranked_ids`. Other fields stay put.

    Successive moves with the same `undo_key` are one step to undo.
    """
    old_order = ranked_ids(draft)
    if entry_id not in old_order:
        return
    new_order = [other for other in old_order if other != entry_id]
    new_order.insert(max(position, 0), entry_id)
    if new_order == old_order:
        return
    rank_by_id = {ranked_id: rank for rank, ranked_id in enumerate(new_order)}
    partner_ids = draft.partner_ids
    # An 880 stays at the end of the record, since its link shows whose it is.
    moving = [
        entry
        for entry in _in_record_order(draft)
        if entry.field.tag != "880" or entry.id not in partner_ids
    ]
    moved = sorted(
        moving,
        key=lambda entry: (
            rank_by_id[partner_ids.get(entry.id, entry.id)],
            entry.id in partner_ids,
        ),
    )
    replacements = {old.id: new for old, new in zip(moving, moved, strict=True)}
    draft.rearrange([replacements.get(entry.id, entry) for entry in draft.entries], undo_key)
