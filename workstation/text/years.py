"""Years of publication in the solar, lunar and Gregorian calendars."""

import re
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from workstation.text.digits import latin_digits


class Calendar(StrEnum):
    SOLAR = "solar"
    LUNAR = "lunar"
    GREGORIAN = "gregorian"


class Year(NamedTuple):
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


_MARK = (
    r"\s*(?:(?P<solar>(?:هـ?\.? ?)?ش(?:مسی)?|خورشیدی|(?:H\.? ?)?Sh)"
    r"|(?P<lunar>(?:هـ?\.? ?)?ق(?:مری)?|هـ?|A\.? ?H|H|Q)"
    r"|(?P<gregorian>م(?:یلادی)?|M|A\.? ?D|CE)"
    r"|)(?![^\W\d_])"
)
_YEAR = re.compile(rf"(?<!\d)(?P<number>[12]\d{{3}})(?!\d){_MARK}")
_ANY_YEAR = re.compile(
    rf"(?<![\d/])(?P<number>\d{{1,4}})(?!\d)(?:/\d\d?){{0,2}}(?:th|st|nd|rd)?{_MARK}"
)
_CENTURY = re.compile("قرن|قرون|سده|centur", re.IGNORECASE)
_BEFORE_CHRIST = re.compile(r"ق\.? ?م\b|از میلاد|\bB\.? ?C")
_LATEST_UNMARKED_SOLAR = 1420
_LATEST_HIJRI = 1500
_IMPERIAL = range(2535, 2538)  # the calendar in official use from 1355 to 1357
_IMPERIAL_OFFSET = 1180


def years_in(text: str, *, hijri: Calendar = Calendar.SOLAR) -> list[Year]:
    """Every year in a date statement. `hijri` is the calendar of an unmarked year before 1500."""
    return [_year(found, hijri) for found in _YEAR.finditer(latin_digits(text))]


def _year(found: re.Match[str], hijri: Calendar) -> Year:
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
    """The year that dates a publication: the first one given, but a lunar one only if alone."""
    years = years_in(text, hijri=hijri)
    exact = [year for year in years if year.calendar is not Calendar.LUNAR]
    return next(iter(exact or years), None)


def span_of(text: str) -> tuple[int, int] | None:
    """The first and last Gregorian year of a period, such as `۱۳۲۰-۱۳۳۲` or `قرن ۵ ق`.

    A mark counts for the whole period. Years before Christ are negative.
    """
    text = latin_digits(text)
    found = [each for each in _ANY_YEAR.finditer(text) if int(each["number"])]
    if not found:
        return None
    numbers = [int(each["number"]) for each in found]
    first, last = min(numbers), max(numbers)
    if _CENTURY.search(text) and last < 100:
        first, last = first * 100 - 99, last * 100
    if _BEFORE_CHRIST.search(text):
        return -last, -first
    marks = [each.lastgroup for each in found if each.lastgroup != "number"]
    is_hijri = last < _LATEST_HIJRI and "centur" not in text.lower()
    calendar = Calendar(marks[-1] or "") if marks else _unmarked(last, is_hijri=is_hijri)
    # A Hijri year ends in the Gregorian year in which the next begins.
    end = Year(last + (calendar is not Calendar.GREGORIAN), calendar)
    return Year(first, calendar).gregorian, end.gregorian


def _unmarked(last: int, *, is_hijri: bool) -> Calendar:
    """Iranian history is dated in lunar years until the solar ones became official."""
    if not is_hijri:
        return Calendar.GREGORIAN
    return Calendar.SOLAR if 1300 <= last <= _LATEST_UNMARKED_SOLAR else Calendar.LUNAR
