"""Converts records between UNIMARC and MARC 21. What has no place is kept for the way back."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from workstation.errors import Finding, notice
from workstation.exchange.crosswalk import KEPT, LOCAL, CrosswalkRow, row_for, to_marc21, to_unimarc
from workstation.marc.coded import update_coded_fields
from workstation.marc.description import Description
from workstation.marc.dialects import DIALECTS
from workstation.marc.holdings import copy_in, field_for
from workstation.marc.privacy import is_private, split_by_privacy
from workstation.marc.record import Field, MarcFormat, Record, default_leader
from workstation.subjects.headings import kind_of
from workstation.text.direction import has_arabic, script_of

_FOREIGN, _LINK, _ORIGINAL, _HOLDING = "886", "6", "880", "852"
_STAFF_NOTE_OF_COPY = {MarcFormat.MARC21: "x", MarcFormat.UNIMARC: "u"}
"""Where the non-public note of an 852 goes, in 952 and 995."""
_PERIOD = "045"
_SAME = ("001", "005")
_TYPES = {
    MarcFormat.MARC21: str.maketrans("blm", "tmo"),
    MarcFormat.UNIMARC: str.maketrans("tmop", "blmm"),
}
_ON_A_LINE = 5
_ONE_MAIN_ENTRY = ("100", "110", "111")


class Converter:
    """Counts what went where in all the records that it has converted."""

    def __init__(self, target: MarcFormat, now: datetime) -> None:
        self._target, self._now, self._records = target, now, 0
        self._moves: set[str] = set()
        self._kept = {"kept_in_886": Counter[str](), "kept_in_9": Counter[str]()}

    def __call__(self, record: Record) -> Record:
        if record.format is self._target:
            return record
        self._records += 1
        to_21 = self._target is MarcFormat.MARC21
        made = (
            _with_one_period(list(self._to_marc21(record)))
            if to_21
            else list(self._to_unimarc(_with_period_parted(record)))
        )
        new = Record(
            self._target, default_leader(self._target), tuple(sorted(made, key=self._place))
        )
        new = new.with_leader(5, record.leader[5:8]).with_leader(
            6, record.leader[6].translate(_TYPES[self._target])
        )
        new = new.with_leader(17, " " if record.leader[17] == " " else "7" if to_21 else "3")
        if to_21:
            # The subfields end in no ISBD punctuation.
            new = new.with_leader(18, "c")
        elif (language := Description(record).language) and not new.field("101"):
            new = new.with_added(Field("101", "0 ", (("a", language),)))
        stamped = update_coded_fields(new, new, self._now)
        return stamped.with_field(version) if (version := record.field("005")) else stamped

    def _place(self, field: Field) -> str:
        """Subjects and added names keep their order, whatever their tags."""
        added = DIALECTS[self._target].added_entries
        is_subject = field.tag != _ORIGINAL and kind_of(field, self._target)
        return "600" if is_subject else "719" if field.tag in added else field.tag

    def _to_unimarc(self, record: Record) -> Iterator[Field]:
        """A romanised field comes after its original, and $6 ties the two."""
        originals = {each.link: each for each in record.tagged(_ORIGINAL) if each.link}
        is_published = any(
            f.tag == "260" or f.indicators[1:] == "1" for f in record.tagged("260", "264")
        )
        for field in sorted(record.fields, key=lambda each: each.tag == _ORIGINAL):
            if field.tag == _ORIGINAL and field.link and _has_partner(field, record):
                continue
            own = _unlinked(field)
            is_other_date = own.tag == "264" and own.indicators[1:] != "1" and is_published
            row = None if is_other_date else row_for(own, MarcFormat.MARC21)
            original = originals.get(field.link) if field.tag != _ORIGINAL else None
            pair = [each for each in (original, field) if each]
            if row and any(_would_become_public(each, record, row) for each in pair):
                row = None
            for each in pair:
                if row is None:
                    yield from self._unplaced(each, record.format)
                    continue
                new = self._noted(own, to_unimarc(_unlinked(each), row))
                link = [(_LINK, f"a{field.link[4:]}")] if original else []
                yield new.with_subfields([*link, *new.subfields])

    def _to_marc21(self, record: Record) -> Iterator[Field]:
        has_main_entry = False
        for field in record.fields:
            row = row_for(field, MarcFormat.UNIMARC)
            if row is None or _would_become_public(field, record, row):
                yield from self._unplaced(field, record.format)
                continue
            number = field.first(_LINK)[1:3]
            pair = [f for f in record.tagged(field.tag) if number and f.first(_LINK)[1:3] == number]
            new = to_marc21(_unlinked(field) if len(pair) == 2 else field, row)
            if len(pair) == 2 and field is min(pair, key=_is_latin):
                script = "/(3/r" if has_arabic(field.body()) else ""
                link = (_LINK, f"{new.tag}-{number}{script}")
                yield self._noted(field, Field(_ORIGINAL, new.indicators, (link, *new.subfields)))
                continue
            if len(pair) == 2:
                new = new.with_subfields([(_LINK, f"{_ORIGINAL}-{number}"), *new.subfields])
            elif new.tag in _ONE_MAIN_ENTRY and has_main_entry:
                new = new._replace(tag=f"7{new.tag[1:]}")
            has_main_entry |= new.tag in _ONE_MAIN_ENTRY
            yield self._noted(field, new)

    def _noted(self, old: Field, new: Field) -> Field:
        self._moves.add(f"{old.tag}→{new.tag}")
        kept = (KEPT.fullmatch(text) for text in new.values(LOCAL))
        self._kept["kept_in_9"].update(f"{old.tag}${found[1]}" for found in kept if found)
        return new

    def _unplaced(self, field: Field, source: MarcFormat) -> Iterator[Field]:
        if (
            field.tag == _FOREIGN
            and field.first("2") == self._target
            and len(field.first("a")) == 3
        ):
            if field.first("a") != _HOLDING and field.values("b"):
                yield _restored(field)
            return
        if field.tag in _SAME or field.tag[0] == "9":
            yield field
            return
        if (
            field.tag == _HOLDING
            and (copy := field_for(copy_in(field, source), self._target)).subfields
        ):
            notes = field.values("x")
            yield self._noted(field, copy.with_values(_STAFF_NOTE_OF_COPY[self._target], notes))
        self._kept["kept_in_886"][field.tag] += 1
        head = (("2", source.value), ("a", field.tag), ("b", field.indicators or field.data))
        yield Field(_FOREIGN, "1 " if field.is_control else "2 ", (*head, *field.subfields))

    def report(self) -> list[Finding]:
        lists = {
            code: [f"{name} ({n})" for name, n in sorted(counts.items())]
            for code, counts in self._kept.items()
        }
        return [notice("converted", count=self._records)] * bool(self._records) + [
            notice(code, fields=", ".join(names[start : start + _ON_A_LINE]))
            for code, names in {"fields_moved": sorted(self._moves), **lists}.items()
            for start in range(0, len(names), _ON_A_LINE)
        ]


def _would_become_public(field: Field, record: Record, row: CrosswalkRow) -> bool:
    """Whether a row has no private place for what is private. The field is then kept in 886."""
    if is_private(field, record):
        return True
    _, private = split_by_privacy(field, record)
    return bool(private) and row.unimarc != row.marc21


def _with_one_period(fields: list[Field]) -> list[Field]:
    """UNIMARC's two fields of the period are one in MARC 21, which does not repeat it."""
    own = sorted((f for f in fields if f.tag == _PERIOD), key=lambda f: not f.first("a"))
    joined = [f.with_subfields(s for each in own for s in each.subfields) for f in own[-1:]]
    return [field for field in fields if field.tag != _PERIOD] + joined


def _with_period_parted(record: Record) -> Record:
    period = record.field(_PERIOD)
    if not period or not period.first("a") or not period.values("b9"):
        return record
    codes = [Field(_PERIOD, "  ", (("a", code),)) for code in period.values("a")]
    return record.with_fields([*record.with_field(period.with_values("a", [])).fields, *codes])


def _restored(kept: Field) -> Field:
    tag, head = kept.first("a"), kept.first("b")
    if kept.indicators[0] == "1" and tag < "010":
        return Field(tag, data=head)
    return Field(tag, head[:2].ljust(2), kept.subfields[3:])


def _has_partner(original: Field, record: Record) -> bool:
    """Only the last of several 880s with one link counts as the partner's."""
    is_last = [each for each in record.tagged(_ORIGINAL) if each.link == original.link][
        -1
    ] is original
    return is_last and any(
        each.link == original.link for each in record.tagged(original.linked_tag)
    )


def _unlinked(field: Field) -> Field:
    subfields = tuple(each for each in field.subfields if each[0] != _LINK)
    return field._replace(tag=field.linked_tag or field.tag, subfields=subfields)


def _is_latin(field: Field) -> bool:
    return script_of("".join(text for code, text in field.subfields if code.isalpha())) in (
        "LATIN",
        "",
    )
