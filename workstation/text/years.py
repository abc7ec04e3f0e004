"""Finds years and periods in text, in the solar, lunar and Gregorian calendars."""

import re
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from workstation.text.digits import latin_digits


class Calendar(StrEnum):
    """The calendar in which a year is counted. Solar and lunar years are both Hijri."""

    SOLAR = "solar"
    LUNAR = "lunar"
    GREGORIAN = "gregorian"


class Year(NamedTuple):
    """A year as it was written, with its calendar."""

    number: int
    calendar: Calendar

    @property
    def gregorian(self) -> int:
        """The Gregorian year in which this year begins."""
        if self.calendar is Calendar.SOLAR:
            return self.number + 621
        if self.calendar is Calendar.LUNAR:
            return int(622.54 + (self.number - 1) * 0.970224)
        return self.number


_CALENDAR_MARK = r"""
    # The word or abbreviation after a year that names its calendar, if there is one: 1320 A.H.
    \s*
    (?: (?P<solar> (?:هـ?\.?[ ]?)? ش(?:مسی)? | خورشیدی | (?:H\.?[ ]?)? Sh )
      | (?P<lunar> (?:هـ?\.?[ ]?)? ق(?:مری)? | هـ? | A\.?[ ]?H | H | Q )
      | (?P<gregorian> م(?:یلادی)? | M | A\.?[ ]?D | CE )
      |
    )
    (?![^\W\d_])    # no letter follows
"""
_YEAR = re.compile(rf"(?<!\d) (?P<number>[12]\d{{3}}) (?!\d) {_CALENDAR_MARK}", re.VERBOSE)
_ANY_YEAR = re.compile(
    rf"""
    (?<![\d/]) (?P<number>\d{{1,4}}) (?!\d)     # a year or a century
    (?:/\d\d?){{0,2}}                           # its month and day: 1357/11/22
    (?:th|st|nd|rd)?                            # 19th
    {_CALENDAR_MARK}
    """,
    re.VERBOSE,
)
_CENTURY = re.compile("قرن|قرون|سده|centur", re.IGNORECASE)
_BEFORE_CHRIST = re.compile(r"ق\.? ?م\b|از میلاد|\bB\.? ?C")
_LATEST_UNMARKED_SOLAR = 1420
_LATEST_HIJRI = 1500
_IMPERIAL = range(2535, 2538)  # the calendar in official use from 1355 to 1357
_IMPERIAL_OFFSET = 1180


def years_in(text: str, *, hijri: Calendar = Calendar.SOLAR) -> list[Year]:
    """Returns every year in a date statement.

    `hijri` is the calendar of an unmarked year before 1500.
    """
    return [_read_year(found, hijri) for found in _YEAR.finditer(latin_digits(text))]


def _read_year(found: re.Match[str], hijri: Calendar) -> Year:
    """Returns the year that was matched. Without a mark, its size tells the calendar."""
    number = int(found["number"])
    if number in _IMPERIAL:
        return Year(number - _IMPERIAL_OFFSET, Calendar.SOLAR)
    if number >= _LATEST_HIJRI:
        return Year(number, Calendar.GREGORIAN)
    if found.lastgroup and found.lastgroup != "number":
        return Year(number, Calendar(found.lastgroup))
    if hijri is Calendar.SOLAR and number > _LATEST_UNMARKED_SOLAR:
        return Year(number, Calendar.LUNAR)
    return Year(number, hijri)


@lru_cache(maxsize=4096)
def year_of(text: str, *, hijri: Calendar = Calendar.SOLAR) -> Year | None:
    """Returns the year of a publication: the first one given, but a lunar one only if alone."""
    years = years_in(text, hijri=hijri)
    exact = [year for year in years if year.calendar is not Calendar.LUNAR]
    if exact:
        return exact[0]
    return years[0] if years else None


def span_of(text: str) -> tuple[int, int] | None:
    """Returns the first and last Gregorian year of a period, such as `۱۳۲۰-۱۳۳۲` or `قرن ۵ ق`.

    A mark counts for the whole period. Years before Christ are negative.
    """
    text = latin_digits(text)
    found = [match for match in _ANY_YEAR.finditer(text) if int(match["number"])]
    if not found:
        return None
    numbers = [int(match["number"]) for match in found]
    first = min(numbers)
    last = max(numbers)
    if _CENTURY.search(text) and last < 100:
        first = first * 100 - 99
        last = last * 100
    if _BEFORE_CHRIST.search(text):
        return -last, -first
    marks = [match.lastgroup for match in found if match.lastgroup != "number"]
    if marks:
        calendar = Calendar(marks[-1] or "")
    else:
        is_hijri = last < _LATEST_HIJRI and "centur" not in text.lower()
        calendar = _unmarked_calendar(last, is_hijri=is_hijri)
    if calendar is not Calendar.GREGORIAN:
        # A Hijri year ends in the Gregorian year in which the next begins.
        last += 1
    return Year(first, calendar).gregorian, Year(last, calendar).gregorian


def _unmarked_calendar(last: int, *, is_hijri: bool) -> Calendar:
    """Returns the calendar of a period that names none.

    Iranian history is dated in lunar years until the solar ones became official.
    """
    if not is_hijri:
        return Calendar.GREGORIAN
    return Calendar.SOLAR if 1300 <= last <= _LATEST_UNMARKED_SOLAR else Calendar.LUNAR
