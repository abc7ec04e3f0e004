"""One view of a record for cards, lists and the index, whichever format it is in."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from workstation.marc.dialects import DIALECTS, PLAIN
from workstation.marc.punctuation import bare, punctuate
from workstation.marc.record import Field, MarcFormat, Record, Subfield
from workstation.text.callnumbers import is_dewey
from workstation.text.digits import latin_digits
from workstation.text.direction import has_arabic
from workstation.text.years import Calendar, Year, year_of

_PAGES = re.compile(r"(\d{1,6})\]?\s*(?:ص|p\b|pp\b|pages?|s\b|leaves|برگ|ورق)", re.IGNORECASE)
_PAGES_AFTER_UNIT = re.compile(r"^(?:ص\.?\s*)?(\d{1,6})$")
_PAGE_RANGE = re.compile(r"(?:^|\s)(?:ص|pp?)\.?\s*(\d{1,6})\s*[-–]\s*(\d{1,6})")
_ABSENT = Field("")
_SOLAR_LANGUAGES = ("per", "fas", "pus", "kur", "aze")
_NON_FILING_INDICATOR = {"130": 0, "630": 0, "730": 0, "740": 0, "240": 1, "245": 1, "440": 1}


class Description:
    """Reads a record on demand. A MARC 21 field gives way to its 880 in the original script.

    Titles and names keep their non-sorting marks, which filing needs and display drops.
    """

    def __init__(self, record: Record) -> None:
        self.record = record
        self.dialect = DIALECTS[record.format]
        self._fields = in_original_script(record)
        self._by_tag: dict[str, list[Field]] = {}
        for field in self._fields:
            self._by_tag.setdefault(field.tag, []).append(field)

    def fields(self, tags: Iterable[str]) -> list[Field]:
        found: list[Field] = []
        for tag in tags:
            if tag in self._by_tag:
                found += self._by_tag[tag]
        return found

    def first(self, *tags: str) -> Field:
        for tag in tags:
            if tag in self._by_tag:
                return self._by_tag[tag][0]
        return _ABSENT

    def text(self, field: Field) -> str:
        """A field as a reader sees it."""
        return punctuate(self._subfields(field), self.dialect.marks.get(field.tag, PLAIN))

    def heading(self, field: Field) -> str:
        return bare(self.text(field))

    def _subfields(self, field: Field) -> Sequence[Subfield]:
        if self.record.format is MarcFormat.MARC21:
            return with_non_filing_marks(field)
        if field.tag[:1] == "7" and not field.first("a") and has_arabic(field.first("9")):
            # The National Library's exports can hold a name in $9 alone.
            return [("a", field.first("9"))]
        if field.tag[:1] == "4" and field.first("1"):
            return _embedded_title(field)
        return field.subfields

    @property
    def title(self) -> str:
        field = self.first(self.dialect.title_tag)
        return bare(punctuate(self._subfields(field), self.dialect.title_proper))

    @property
    def title_statement(self) -> str:
        return punctuate(self.first(self.dialect.title_tag).subfields, self.dialect.title_statement)

    @property
    def main_entry(self) -> str:
        """The name, or failing one the uniform title, that the record is entered under."""
        if name := self.heading(self.first(*self.dialect.main_entries)):
            return name
        uniform = self.first(*self.dialect.uniform_titles)
        entered_under_it = uniform.tag in ("130", "503") or (
            uniform.tag == "500" and uniform.indicators[1] == "1"
        )
        return self.heading(uniform) if entered_under_it else ""

    @property
    def imprint_field(self) -> Field:
        fields = self.fields(self.dialect.imprint)
        if len(fields) == 1:
            return fields[0]
        published = [field for field in fields if field.tag != "264" or field.indicators[1] == "1"]
        return (published or fields or [_ABSENT])[0]

    @property
    def imprint(self) -> str:
        """Place, publisher and date. Parallel dates are joined by an equals sign."""
        field, code = self.imprint_field, self.dialect.date_code
        return self.text(field.with_values(code, [self.date]))

    @property
    def date(self) -> str:
        dates = self.imprint_field.values(self.dialect.date_code)
        return " = ".join([date.strip(" =") for date in dates])

    @property
    def language(self) -> str:
        tag, code = self.dialect.language
        stated = self.first(tag).first(code)[:3] or self.first("008").data[35:38]
        return stated.strip(" |").lower()

    @property
    def year(self) -> Year | None:
        date = self.date
        hijri = self._hijri_calendar(date)
        if year := year_of(date, hijri=hijri):
            return year
        coded = self.first("008").data[7:11] or self.first("100").first("a")[9:13]
        return year_of(coded, hijri=hijri)

    def _hijri_calendar(self, date: str) -> Calendar:
        language = self.language
        if language == "ara":
            return Calendar.LUNAR
        if language in _SOLAR_LANGUAGES or not date.isascii() or has_arabic(self.title):
            return Calendar.SOLAR
        # Nothing was printed in Europe before 1450, so an earlier year is an Iranian one.
        return Calendar.GREGORIAN if re.search(r"\b14[5-9]\d", date) else Calendar.SOLAR

    @property
    def pages(self) -> int:
        return _pages_in(self.first(self.dialect.collation).first("a"))

    @property
    def notes(self) -> list[Field]:
        low, high = self.dialect.notes
        return [field for field in self._fields if low <= field.tag <= high]

    @property
    def series_entries(self) -> list[Field]:
        return self.fields(self.dialect.series_entries) or self.fields(self.dialect.series)

    def class_number(self, tag: str) -> str:
        """An Iranian expansion of Dewey takes the place of the standard number."""
        field = self.first(tag)
        expansion = field.first("z") if tag == "676" else ""
        number = expansion if expansion and is_dewey(expansion) else field.first("a")
        return f"{number.strip()} {field.first('b').strip()}".strip()

    @property
    def kind(self) -> str:
        """book, thesis, article or serial."""
        level = self.record.leader[7]
        if level in "si":
            return "serial"
        if level in "ab":
            return "article"
        if self.dialect.thesis_note in self._by_tag:
            return "thesis"
        contents = self.first("105").first("a")[4:8]
        return "thesis" if "m" in contents or "v" in contents else "book"


@lru_cache(maxsize=4096)
def _pages_in(extent: str) -> int:
    extent = latin_digits(extent).strip()
    if numbers := _PAGES.findall(extent) or _PAGES_AFTER_UNIT.findall(extent):
        return max(map(int, numbers))
    span = _PAGE_RANGE.search(extent)
    return abs(int(span[2]) - int(span[1])) + 1 if span else 0


def in_original_script(record: Record) -> Iterable[Field]:
    """The fields with each 880 in its partner's place and under its partner's tag."""
    if record.format is not MarcFormat.MARC21:
        return record.fields
    originals = record.tagged("880")
    waiting = {field.link: field for field in originals if field.link}
    fields = [
        waiting.pop(field.link, field)._replace(tag=field.tag) if waiting else field
        for field in record.fields
        if field.tag != "880"
    ]
    alone = [field for field in originals if not field.link or field.link in waiting]
    return fields + [field._replace(tag=field.linked_tag) for field in alone]


def with_non_filing_marks(field: Field) -> Sequence[Subfield]:
    """Turns MARC 21's count of non-filing characters into the marks that UNIMARC uses."""
    if field.tag not in _NON_FILING_INDICATOR:
        return field.subfields
    count, title = field.indicators[_NON_FILING_INDICATOR[field.tag]], field.first("a")
    if count not in "123456789" or len(title) <= int(count):
        return field.subfields
    article, rest = title[: int(count)], title[int(count) :]
    # A count that cuts into a word is a slip, often copied from the romanised field.
    if article[-1].isalpha() and rest[0].isalpha() and article.lstrip("\u200f[") != "ال":
        return field.subfields
    return field.with_value("a", f"\x98{article}\x9c{rest}").subfields


def _embedded_title(field: Field) -> list[Subfield]:
    """The title inside a UNIMARC link that embeds whole fields after $1."""
    result, inside = [], ""
    for code, value in field.subfields:
        if code == "1":
            inside = value[:3]
        elif inside in ("200", "500", "530") and code in "av":
            result.append(("t" if code == "a" else code, value))
    return result
