"""The period that a book is about. It is typed in any calendar, and coded in the Gregorian."""

from workstation.marc.record import Field, MarcFormat, Record
from workstation.text.years import span_of

TAGS = {MarcFormat.UNIMARC: "122", MarcFormat.MARC21: "045"}
AS_TYPED = "9"
_CODE_TAG = "661"


def with_period_coded(record: Record, before: Record | None) -> Record:
    """The codes follow what was typed when that has changed. Others are left as they came."""
    tag = TAGS[record.format]
    field, old = record.field(tag), before.value(tag, AS_TYPED) if before else ""
    typed = field.first(AS_TYPED) if field else ""
    if typed == old:
        return record
    span = span_of(typed)
    dates = [f"{'dc'[year < 0]}{abs(year):04}" for year in dict.fromkeys(span or ())]
    code, indicators = "".join(map(_decade, span or ())), f"{' 02'[len(dates)]} "
    if record.format is MarcFormat.UNIMARC:
        subfields = [("a", date) for date in dates]
        record = record.with_fields(each for each in record.fields if each.tag != _CODE_TAG)
        record = record.with_added(Field(_CODE_TAG, "  ", (("a", code),))) if code else record
    else:
        subfields = [("a", code)] * bool(code) + [("b", date) for date in dates]
    if not typed:
        return record.with_fields(each for each in record.fields if each is not field)
    return record.with_field(Field(tag, indicators, (*subfields, (AS_TYPED, typed))))


def _decade(year: int) -> str:
    """The time period code: a letter for the century, or before Christ for the millennium."""
    if year > 0:
        return f"{chr(ord('e') + min(year // 100, 21))}{year // 10 % 10}"
    return f"{'dcb'[-year // 1000]}{9 - -year // 100 % 10}" if year > -3000 else "a0"
