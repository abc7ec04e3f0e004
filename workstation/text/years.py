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


_YEAR = re.compile(
    r"(?<!\d)(?P<number>[12]\d{3})(?!\d)\s*(?:"
    r"(?P<solar>(?:هـ?\.? ?)?ش(?:مسی)?|خورشیدی|(?:H\.? ?)?Sh)"
    r"|(?P<lunar>(?:هـ?\.? ?)?ق(?:مری)?|هـ?|A\.? ?H|H|Q)"
    r"|(?P<gregorian>م(?:یلادی)?|M|A\.? ?D|CE)"
    r"|)(?![^\W\d_])"
)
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
