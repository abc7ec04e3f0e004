"""Codes the period that a book is about, typed in any calendar, in Gregorian years."""

from workstation.marc.record import Field, MarcFormat, Record
from workstation.text.years import span_of

PERIOD_TAGS = {MarcFormat.UNIMARC: "122", MarcFormat.MARC21: "045"}
AS_TYPED = "9"
"""The subfield that keeps the period in the cataloguer's words."""
_CODE_TAG = "661"
_INDICATORS_BY_DATE_COUNT = {0: "  ", 1: "0 ", 2: "2 "}
_MILLENNIA_BEFORE_CHRIST = "dcb"
"""The letters of the first, second and third."""


def with_period_coded(record: Record, before: Record | None) -> Record:
    """Returns the record with the codes of its period, if what was typed has changed.

    Other codes are left as they came.
    """
    tag = PERIOD_TAGS[record.format]
    field = record.field(tag)
    typed = field.first(AS_TYPED) if field else ""
    typed_before = before.value(tag, AS_TYPED) if before else ""
    if typed == typed_before:
        return record
    years = span_of(typed) or ()
    dates = [_coded_date(year) for year in dict.fromkeys(years)]
    code = "".join(map(_time_period_code, years))
    if record.format is MarcFormat.UNIMARC:
        subfields = [("a", date) for date in dates]
        record = record.with_fields(other for other in record.fields if other.tag != _CODE_TAG)
        if code:
            record = record.with_added(Field(_CODE_TAG, "  ", (("a", code),)))
    else:
        subfields = [("b", date) for date in dates]
        if code:
            subfields.insert(0, ("a", code))
    if not typed:
        return record.with_fields(other for other in record.fields if other is not field)
    indicators = _INDICATORS_BY_DATE_COUNT[len(dates)]
    return record.with_field(Field(tag, indicators, (*subfields, (AS_TYPED, typed))))


def _coded_date(year: int) -> str:
    """Returns a year after the letter of its era: `d1953`, or `c0330` before Christ."""
    era = "c" if year < 0 else "d"
    return f"{era}{abs(year):04}"


def _time_period_code(year: int) -> str:
    """Returns the letter of a year's century and the digit of its decade: `x5` for 1953.

    Before Christ the letter is for the millennium, and the digit for the century.
    """
    if year > 0:
        century_letter = chr(ord("e") + min(year // 100, 21))
        decade = year // 10 % 10
        return f"{century_letter}{decade}"
    years_before = -year
    if years_before >= 3000:
        return "a0"
    millennium_letter = _MILLENNIA_BEFORE_CHRIST[years_before // 1000]
    century = years_before // 100 % 10
    return f"{millennium_letter}{9 - century}"
