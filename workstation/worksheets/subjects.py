"""The subject headings of a draft, as a list that can be weighed and reordered."""

from collections.abc import Hashable

from workstation.marc.record import Field, Record
from workstation.subjects.headings import headings_in, kind_of
from workstation.subjects.weights import Weight, weigh
from workstation.worksheets.draft import Draft, DraftField


def subject_entries(draft: Draft) -> list[DraftField]:
    return draft.with_partners(_in_record_order(draft))


def _in_record_order(draft: Draft) -> list[DraftField]:
    return [entry for entry in draft.entries if kind_of(entry.field, draft.format)]


def ranked(draft: Draft) -> list[int]:
    """The ids of the headings with a rank of their own. An 880 shares its partner's."""
    entries = _in_record_order(draft)
    links = {entry.field.link for entry in entries if entry.field.tag != "880"} - {""}
    return [e.id for e in entries if e.field.tag != "880" or e.field.link not in links]


def weights(draft: Draft) -> dict[int, Weight]:
    """The weight of each entry that holds a heading."""
    finished = {entry.id: f for entry in _in_record_order(draft) if (f := draft.finished(entry))}
    weighted = iter(weigh(Record(draft.format, "", tuple(finished.values()))))
    found: dict[int, Weight] = {}
    for id, field in finished.items():
        for _ in headings_in(field, draft.format):
            found.setdefault(id, next(weighted).weight)
    return found


def add_subject(draft: Draft, field: Field, *, typing: Hashable = None) -> int:
    """Adds a heading after the last one, whatever their tags."""
    own = [entry.id for entry in _in_record_order(draft) if entry.field.tag != "880"]
    return draft.add(field, after=own[-1] if own else None, typing=typing)


def move_subject(draft: Draft, id: int, place: int, *, gesture: Hashable = None) -> None:
    """The headings change places among themselves; every other field stays where it is."""
    old = ranked(draft)
    if id not in old:
        return
    new = [other for other in old if other != id]
    new.insert(max(place, 0), id)
    moved = dict(zip(old, map(draft.entry, new), strict=True))
    draft.arrange([moved.get(entry.id, entry) for entry in draft.entries], gesture)
