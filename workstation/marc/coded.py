"""Fills the coded fields from what the cataloguer has typed."""

from datetime import datetime

from workstation.marc.description import Description
from workstation.marc.period import AS_TYPED, with_period_coded
from workstation.marc.record import Field, MarcFormat, Record, overwrite
from workstation.text.digits import latin_digits
from workstation.text.direction import has_arabic

_GENERAL_DATA_LENGTH = 36
_FIXED_DATA_LENGTH = 40


def is_coded(tag: str, format: MarcFormat) -> bool:
    """Whether a field's meaning hangs on positions, so that its blanks count."""
    return tag.startswith("1") if format is MarcFormat.UNIMARC else tag in ("006", "007", "008")


def stamp(record: Record, before: Record | None, now: datetime, agency: str = "") -> Record:
    """The record with its coded fields up to date. `before` is the version last saved.

    A code follows the description only when that part of the description has changed, so a
    code that came with an imported record, or was set by hand, stays.
    """
    record = record.with_fields(_with_latin_digits(field, record.format) for field in record.fields)
    record = record.with_field(Field("005", data=f"{now:%Y%m%d%H%M%S}.0"))
    record = with_period_coded(record, before)
    if record.format is MarcFormat.MARC21:
        return _stamp_marc21(record, before, now)
    record = _stamp_unimarc(record, before, now)
    if before is None and agency and not record.field("801"):
        source = (("a", "IR"), ("b", agency), ("c", f"{now:%Y%m%d}"))
        record = record.with_added(Field("801", " 0", source))
    return record


def _with_latin_digits(field: Field, format: MarcFormat) -> Field:
    if not is_coded(field.tag, format):
        return field
    subfields = tuple(
        (code, value if code == AS_TYPED else latin_digits(value))
        for code, value in field.subfields
    )
    return field._replace(subfields=subfields, data=latin_digits(field.data))


def _stamp_unimarc(record: Record, before: Record | None, now: datetime) -> Record:
    described = Description(record)
    persian = has_arabic(described.title)
    if not record.value("101", "a"):
        language = record.field("101") or Field("101", "0 ")
        record = record.with_field(language.with_value("a", "per" if persian else "eng", "ac"))
    general = record.value("100", "a")
    earlier = Description(before) if before and general else None
    if not general:
        general = f"{now:%Y%m%d}".ljust(17) + "u  y0pery50".ljust(_GENERAL_DATA_LENGTH - 17)
    if not earlier or has_arabic(earlier.title) != persian:
        general = overwrite(general, 34, "fa" if persian else "ba")
    if not earlier or earlier.date != described.date:
        general = overwrite(general, 8, _dates(described, ("a", "d", "u"), gregorian=False))
    return record.with_field((record.field("100") or Field("100", "  ")).with_value("a", general))


def _stamp_marc21(record: Record, before: Record | None, now: datetime) -> Record:
    described = Description(record)
    fixed = record.value("008")
    earlier = Description(before) if before and fixed else None
    if not fixed:
        language = described.language or ("per" if has_arabic(described.title) else "eng")
        fixed = overwrite(f"{now:%y%m%d}".ljust(15) + "xx", 35, language).ljust(_FIXED_DATA_LENGTH)
    if not earlier or earlier.date != described.date:
        fixed = overwrite(fixed, 6, _dates(described, ("c", "s", "n"), gregorian=True))
    if earlier and described.language and earlier.language != described.language:
        fixed = overwrite(fixed, 35, described.language.ljust(3))
    return record.with_field(Field("008", data=fixed))


def _dates(described: Description, types: tuple[str, str, str], *, gregorian: bool) -> str:
    """The type of date and the two years. `types` codes a serial, a single year and no year."""
    continuing, single, unknown = types
    year = described.year if described.date else None
    if year is None:
        return unknown.ljust(9)
    number = year.gregorian if gregorian else year.number
    return f"{continuing}{number}9999" if described.kind == "serial" else f"{single}{number}    "
