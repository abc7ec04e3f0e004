"""Converts records between UNIMARC and MARC 21. What has no place is kept for the way back."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from workstation.errors import Finding, notice
from workstation.exchange.crosswalk import (
    KEPT_SUBFIELD,
    LOCAL_SUBFIELD,
    CrosswalkRow,
    row_for,
    to_marc21,
    to_unimarc,
)
from workstation.marc.coded import update_coded_fields
from workstation.marc.description import Description
from workstation.marc.dewey import with_expansion_in_a
from workstation.marc.dialects import DIALECTS
from workstation.marc.holdings import copy_in, field_for
from workstation.marc.privacy import is_private, split_by_privacy
from workstation.marc.record import Field, MarcFormat, Record, default_leader
from workstation.subjects.headings import kind_of
from workstation.text.direction import has_arabic, script_of

_FOREIGN_TAG = "886"
"""Keeps a field of the other format that has no place in this one."""
_ORIGINAL_SCRIPT_TAG = "880"
_HOLDINGS_TAG = "852"
_LINK_CODE = "6"
_STAFF_NOTE_OF_COPY = {MarcFormat.MARC21: "x", MarcFormat.UNIMARC: "u"}
"""Where the non-public note of an 852 goes, in 952 and 995."""
_PERIOD_TAG = "045"
_UNCHANGED_TAGS = ("001", "005")
_RECORD_TYPES = {
    MarcFormat.MARC21: str.maketrans("blm", "tmo"),
    MarcFormat.UNIMARC: str.maketrans("tmop", "blmm"),
}
_FIELDS_PER_NOTICE = 5
_MAIN_ENTRY_TAGS = ("100", "110", "111")


class Converter:
    """Converts records to one MARC format, and counts what went where in all of them."""

    def __init__(self, target: MarcFormat, now: datetime) -> None:
        self._target = target
        self._now = now
        self._record_count = 0
        self._moves: set[str] = set()
        self._kept = {"kept_in_886": Counter[str](), "kept_in_9": Counter[str]()}

    def __call__(self, record: Record) -> Record:
        """Returns the record in the target format, with its 005 as it was."""
        if record.format is self._target:
            return record
        self._record_count += 1
        if self._target is MarcFormat.MARC21:
            fields = _with_one_period(list(self._to_marc21(_with_expansions_in_a(record))))
        else:
            fields = list(self._to_unimarc(_with_period_split(record)))
        fields.sort(key=self._sorting_tag)
        new = Record(self._target, default_leader(self._target), tuple(fields))
        if self._target is MarcFormat.UNIMARC:
            new = _with_expansions_in_a(new)
        new = _with_converted_leader(new, record.leader)
        if self._target is MarcFormat.UNIMARC:
            language = Description(record).language
            if language and not new.field("101"):
                new = new.with_added(Field("101", "0 ", (("a", language),)))
        stamped = update_coded_fields(new, new, self._now)
        version = record.field("005")
        return stamped.with_field(version) if version else stamped

    def _sorting_tag(self, field: Field) -> str:
        """Returns one tag for all subjects and one for all added names, which keep their order."""
        if field.tag != _ORIGINAL_SCRIPT_TAG and kind_of(field, self._target):
            return "600"
        if field.tag in DIALECTS[self._target].added_entries:
            return "719"
        return field.tag

    def _to_unimarc(self, record: Record) -> Iterator[Field]:
        """Yields the UNIMARC fields for a MARC 21 record.

        A romanised field comes after its original, and $6 ties the two.
        """
        originals = {
            field.link: field for field in record.tagged(_ORIGINAL_SCRIPT_TAG) if field.link
        }
        is_published = any(
            imprint.tag == "260" or imprint.indicators[1:] == "1"
            for imprint in record.tagged("260", "264")
        )
        for field in sorted(record.fields, key=lambda field: field.tag == _ORIGINAL_SCRIPT_TAG):
            if field.tag == _ORIGINAL_SCRIPT_TAG and field.link and _has_partner(field, record):
                continue
            unlinked = _unlinked(field)
            is_other_date = (
                unlinked.tag == "264" and unlinked.indicators[1:] != "1" and is_published
            )
            row = None if is_other_date else row_for(unlinked, MarcFormat.MARC21)
            original = originals.get(field.link) if field.tag != _ORIGINAL_SCRIPT_TAG else None
            pair = [script_form for script_form in (original, field) if script_form]
            if row and any(_would_become_public(script_form, record, row) for script_form in pair):
                row = None
            for script_form in pair:
                if row is None:
                    yield from self._keep_unmapped(script_form, record.format)
                    continue
                new = self._count_move(unlinked, to_unimarc(_unlinked(script_form), row))
                link = [(_LINK_CODE, f"a{field.link[4:]}")] if original else []
                yield new.with_subfields([*link, *new.subfields])

    def _to_marc21(self, record: Record) -> Iterator[Field]:
        """Yields the MARC 21 fields for a UNIMARC record.

        Of two fields that $6 ties, the one in the original script becomes an 880. A second main
        entry becomes an added entry.
        """
        has_main_entry = False
        for field in record.fields:
            row = row_for(field, MarcFormat.UNIMARC)
            if row is None or _would_become_public(field, record, row):
                yield from self._keep_unmapped(field, record.format)
                continue
            link_number = field.first(_LINK_CODE)[1:3]
            pair = [
                other
                for other in record.tagged(field.tag)
                if link_number and other.first(_LINK_CODE)[1:3] == link_number
            ]
            new = to_marc21(_unlinked(field) if len(pair) == 2 else field, row)
            if len(pair) == 2 and field is min(pair, key=_is_latin):
                script = "/(3/r" if has_arabic(field.body()) else ""
                link = (_LINK_CODE, f"{new.tag}-{link_number}{script}")
                yield self._count_move(
                    field, Field(_ORIGINAL_SCRIPT_TAG, new.indicators, (link, *new.subfields))
                )
                continue
            if len(pair) == 2:
                new = new.with_subfields(
                    [(_LINK_CODE, f"{_ORIGINAL_SCRIPT_TAG}-{link_number}"), *new.subfields]
                )
            elif new.tag in _MAIN_ENTRY_TAGS and has_main_entry:
                new = new._replace(tag=f"7{new.tag[1:]}")
            if new.tag in _MAIN_ENTRY_TAGS:
                has_main_entry = True
            yield self._count_move(field, new)

    def _count_move(self, old: Field, new: Field) -> Field:
        """Notes for the report where a field and its subfields went, and returns the new field."""
        self._moves.add(f"{old.tag}→{new.tag}")
        kept = (KEPT_SUBFIELD.fullmatch(text) for text in new.values(LOCAL_SUBFIELD))
        self._kept["kept_in_9"].update(f"{old.tag}${match['code']}" for match in kept if match)
        return new

    def _keep_unmapped(self, field: Field, source: MarcFormat) -> Iterator[Field]:
        """Yields what stands for a field that the crosswalk has no row for.

        An 886 from an earlier conversion is restored, a local field passes as it is, and any other
        is kept in an 886. An 852 also becomes a copy.
        """
        if (
            field.tag == _FOREIGN_TAG
            and field.first("2") == self._target
            and len(field.first("a")) == 3
        ):
            if field.first("a") != _HOLDINGS_TAG and field.values("b"):
                yield _restored(field)
            return
        if field.tag in _UNCHANGED_TAGS or field.tag[0] == "9":
            yield field
            return
        if (
            field.tag == _HOLDINGS_TAG
            and (copy := field_for(copy_in(field, source), self._target)).subfields
        ):
            notes = field.values("x")
            yield self._count_move(
                field, copy.with_values(_STAFF_NOTE_OF_COPY[self._target], notes)
            )
        self._kept["kept_in_886"][field.tag] += 1
        head = (("2", source.value), ("a", field.tag), ("b", field.indicators or field.data))
        yield Field(_FOREIGN_TAG, "1 " if field.is_control else "2 ", (*head, *field.subfields))

    def report(self) -> list[Finding]:
        """Returns notices of how many records were converted, and where their fields went."""
        notices = []
        if self._record_count:
            notices.append(notice("converted", count=self._record_count))
        names_by_code = {"fields_moved": sorted(self._moves)}
        for code, counts in self._kept.items():
            names_by_code[code] = [f"{name} ({count})" for name, count in sorted(counts.items())]
        for code, names in names_by_code.items():
            for start in range(0, len(names), _FIELDS_PER_NOTICE):
                listed = ", ".join(names[start : start + _FIELDS_PER_NOTICE])
                notices.append(notice(code, fields=listed))
        return notices


def _with_converted_leader(new: Record, old_leader: str) -> Record:
    """Carries over the status, type, bibliographic level and encoding level of a record."""
    new = new.with_leader(5, old_leader[5:8])
    new = new.with_leader(6, old_leader[6].translate(_RECORD_TYPES[new.format]))
    is_full_level = old_leader[17] == " "
    if new.format is MarcFormat.UNIMARC:
        return new.with_leader(17, " " if is_full_level else "3")
    # The "c" says that the subfields end in no ISBD punctuation.
    return new.with_leader(17, " " if is_full_level else "7").with_leader(18, "c")


def _would_become_public(field: Field, record: Record, row: CrosswalkRow) -> bool:
    """Checks whether a row has no private place for what is private.

    The field is then kept in 886.
    """
    if is_private(field, record):
        return True
    _, private = split_by_privacy(field, record)
    return bool(private) and row.unimarc != row.marc21


def _with_expansions_in_a(record: Record) -> Record:
    """Moves any Dewey number out of 676 $z, where no other catalogue would look for it."""
    return record.with_fields(new for old in record.fields for new in with_expansion_in_a(old))


def _with_one_period(fields: list[Field]) -> list[Field]:
    """Joins UNIMARC's two fields of the period into one, since MARC 21 does not repeat it."""
    periods = [field for field in fields if field.tag == _PERIOD_TAG]
    if not periods:
        return fields
    periods.sort(key=lambda period: not period.first("a"))
    subfields = [subfield for period in periods for subfield in period.subfields]
    others = [field for field in fields if field.tag != _PERIOD_TAG]
    return [*others, periods[-1].with_subfields(subfields)]


def _with_period_split(record: Record) -> Record:
    """Moves the period codes of a MARC 21 045 that also has dates into fields of their own."""
    period = record.field(_PERIOD_TAG)
    if not period or not period.first("a") or not period.values("b9"):
        return record
    codes = [Field(_PERIOD_TAG, "  ", (("a", code),)) for code in period.values("a")]
    return record.with_fields([*record.with_field(period.with_values("a", [])).fields, *codes])


def _restored(kept: Field) -> Field:
    """Returns the field that an 886 has kept."""
    tag = kept.first("a")
    head = kept.first("b")
    if kept.indicators[0] == "1" and tag < "010":
        return Field(tag, data=head)
    return Field(tag, head[:2].ljust(2), kept.subfields[3:])


def _has_partner(original: Field, record: Record) -> bool:
    """Checks whether an 880 is tied to a romanised field.

    Only the last of several 880s with one link counts as the partner's.
    """
    same_link = [
        field for field in record.tagged(_ORIGINAL_SCRIPT_TAG) if field.link == original.link
    ]
    if same_link[-1] is not original:
        return False
    return any(field.link == original.link for field in record.tagged(original.linked_tag))


def _unlinked(field: Field) -> Field:
    """Returns a field without $6. An 880 gets the tag that it is linked to."""
    subfields = tuple((code, text) for code, text in field.subfields if code != _LINK_CODE)
    return field._replace(tag=field.linked_tag or field.tag, subfields=subfields)


def _is_latin(field: Field) -> bool:
    words = "".join(text for code, text in field.subfields if code.isalpha())
    return script_of(words) in ("LATIN", "")
