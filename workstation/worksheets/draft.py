"""A record while it is being edited. Whatever was not touched is saved exactly as it came."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import count, groupby
from typing import NamedTuple

from workstation.marc.description import Description
from workstation.marc.holdings import holding_tags
from workstation.marc.record import Field, MarcFormat, Record, place_for
from workstation.store.records import StoredRecord
from workstation.subjects.field_edits import split_at_dashes, with_level, with_vocabulary
from workstation.subjects.headings import HeadingKind, kind_of
from workstation.text.direction import strip_isolates

_MOST_STEPS = 500
_OWN_TO_ONE_RECORD = ("001", "003", "005", "035", "801", "902", "905", "997", "998", "999")


class DraftField(NamedTuple):
    """A field of the draft, which keeps its id through every edit."""

    id: int
    field: Field
    original: Field | None = None
    group: int = 0
    """Shared by the keywords of one field, which are edited singly and joined again."""


class _State(NamedTuple):
    leader: str
    entries: tuple[DraftField, ...]
    kind: str
    subjects_edited: bool = False


class Draft:
    def __init__(self, record: Record, opened: StoredRecord | None = None, kind: str = "") -> None:
        self.opened = opened
        self.format = record.format
        self._ids = count(1)
        self._state = self._state_of(record, kind or Description(record).kind)
        self._start = record
        self._undo: list[_State] = []
        self._redo: list[_State] = []
        self._typing: Hashable = None
        self._record: Record | None = None
        self._indexed: tuple[DraftField, ...] = ()
        self._by_id: dict[int, DraftField] = {}
        """The entries of `_indexed`, since every row of the editor looks its own up."""

    def _state_of(self, record: Record, kind: str) -> _State:
        entries = []
        for field in record.fields:
            group = next(self._ids)
            entries += [
                DraftField(next(self._ids), f, f, group) for f in _single(field, self.format)
            ]
        return _State(record.leader, tuple(entries), kind)

    @property
    def kind(self) -> str:
        return self._state.kind

    @property
    def entries(self) -> tuple[DraftField, ...]:
        return self._state.entries

    def entry(self, id: int) -> DraftField:
        if self._indexed is not self.entries:
            self._indexed = self.entries
            self._by_id = {entry.id: entry for entry in self.entries}
        return self._by_id[id]

    def with_partners(self, wanted: Iterable[DraftField]) -> list[DraftField]:
        """The entries with each 880 straight after the romanised field that it repeats."""
        listed = list(wanted)
        places = {e.field.link: i for i, e in enumerate(listed) if e.field.tag != "880"}
        places.pop("", None)
        keys = [
            (
                places.get(entry.field.link, i) if entry.field.tag == "880" else i,
                entry.field.tag == "880",
            )
            for i, entry in enumerate(listed)
        ]
        return [listed[i] for i in sorted(range(len(listed)), key=keys.__getitem__)]

    @property
    def record(self) -> Record:
        """What saving would store."""
        if self._record is None:
            self._record = Record(self.format, self._state.leader, tuple(self._fields()))
        return self._record

    def finished(self, entry: DraftField) -> Field | None:
        """The entry's field as it would be saved, or None if it says nothing."""
        if entry.field == entry.original:
            return entry.field
        field = entry.field
        if kind_of(field, self.format):
            field = split_at_dashes(field, self.format)
        values = [(code, strip_isolates(value).strip()) for code, value in field.subfields]
        field = field.with_subfields(subfield for subfield in values if subfield[1])
        if all(code in "246" for code, _ in field.subfields):
            return None
        is_new_subject = entry.original is None and kind_of(field, self.format)
        return with_vocabulary(field, self.format) if is_new_subject else field

    def _fields(self) -> Iterator[Field]:
        finished: list[tuple[int, Field]] = []
        first = True
        for entry in self.entries:
            if (field := self.finished(entry)) is None:
                continue
            if self._state.subjects_edited and kind_of(field, self.format):
                field, first = with_level(field, self.format, first=first), False
            finished.append((entry.group or entry.id, field))
        for _, run in groupby(finished, key=lambda each: (each[0], each[1][:2])):
            fields = [field for _, field in run]
            yield fields[0].with_subfields(s for field in fields for s in field.subfields)

    @property
    def is_changed(self) -> bool:
        if self.opened is None and not self.record.fields:
            return False
        return self.record != self._start or self.opened is None

    def put(self, id: int, field: Field, *, typing: Hashable = None) -> None:
        """Successive changes with the same `typing` are one step to undo."""
        self.arrange([e._replace(field=field) if e.id == id else e for e in self.entries], typing)

    def add(self, field: Field, *, after: int | None = None, typing: Hashable = None) -> int:
        entries = list(self.entries)
        if after is None:
            place = place_for(field.tag, [entry.field.tag for entry in entries])
        else:
            place = entries.index(self.entry(after)) + 1
        entries.insert(place, DraftField(next(self._ids), field))
        self.arrange(entries, typing)
        return entries[place].id

    def remove(self, id: int) -> None:
        """A romanised field takes its 880 with it."""
        field = self.entry(id).field
        link = field.link if field.tag != "880" else ""
        self.arrange(
            [e for e in self.entries if e.id != id and not (link and e.field.link == link)]
        )

    def arrange(self, entries: Iterable[DraftField], typing: Hashable = None) -> None:
        state = self._state._replace(entries=tuple(entries))
        edited = state.subjects_edited or self._subjects(state) != self._subjects(self._state)
        self._go(state._replace(subjects_edited=edited), typing)

    def _subjects(self, state: _State) -> list[Field]:
        fields = [entry.field for entry in state.entries if entry.field.tag[0] == "6"]
        return [f for f in fields if kind_of(f, self.format) and any(v for _, v in f.subfields)]

    def relabel(self, leader: str, kind: str) -> None:
        self._go(self._state._replace(leader=leader, kind=kind))

    def rewrite(self, record: Record, *, typing: Hashable = None) -> None:
        """Takes a whole record, as from the tagged view or from the history."""
        same_level = record.leader[7] == self._state.leader[7]
        kind = Description(record).kind
        self._go(
            self._state_of(record, self.kind if same_level and kind == "book" else kind), typing
        )

    def _go(self, state: _State, typing: Hashable = None) -> None:
        if state == self._state:
            return
        if typing is None or typing != self._typing:
            self._undo = [*self._undo[-_MOST_STEPS:], self._state]
        self._redo.clear()
        self._state, self._typing, self._record = state, typing, None

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def undo(self) -> None:
        self._redo.append(self._state)
        self._state, self._typing, self._record = self._undo.pop(), None, None

    def redo(self) -> None:
        self._undo.append(self._state)
        self._state, self._typing, self._record = self._redo.pop(), None, None

    def duplicate(self) -> "Draft":
        """A new record with the same description, but no number or copies of its own."""
        record = self.record
        dropped = {*_OWN_TO_ONE_RECORD, *holding_tags(self.format)}
        dropped |= {"100", "020"} if self.format is MarcFormat.UNIMARC else {"008", "010"}
        fields = [field for field in record.fields if field.linked_tag not in dropped]
        return Draft(record.with_fields(fields), kind=self.kind)


def _single(field: Field, format: MarcFormat) -> list[Field]:
    """A field of several keywords as one field for each, so that each can be ranked."""
    starts = [place for place, (code, _) in enumerate(field.subfields) if code == "a"][1:]
    if not starts or field.link or kind_of(field, format) is not HeadingKind.KEYWORD:
        return [field]
    edges = zip([0, *starts], [*starts, len(field.subfields)], strict=True)
    return [field.with_subfields(field.subfields[start:end]) for start, end in edges]
