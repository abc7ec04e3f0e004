"""Days and months in the Jalali and Gregorian calendars."""

import re
from datetime import date, timedelta
from typing import NamedTuple, Self

from persiantools.jdatetime import JalaliDate

from workstation.errors import InputError
from workstation.text.digits import latin_digits
from workstation.text.direction import strip_controls
from workstation.text.folding import compact

DAY = timedelta(days=1)
JALALI_YEARS, GREGORIAN_YEARS = range(1300, 1499), range(1921, 2120)
"""The same span in each. The official table of leap years ends with 1498."""

_MONTH_NAMES = "فروردین اردیبهشت خرداد تیر مرداد شهریور مهر آبان آذر دی بهمن اسفند"
_MONTHS = {compact(name): number for number, name in enumerate(_MONTH_NAMES.split(), 1)}
_MARK = r"\s*[/.٫\\-]\s*"
_LAYOUTS = (
    rf"(?P<y>\d{{4}}){_MARK}(?P<m>\d\d?){_MARK}(?P<d>\d\d?)(?:[ T]\d\d?:[\d:]+)?",
    rf"(?P<d>\d\d?){_MARK}(?P<m>\d\d?){_MARK}(?P<y>\d{{4}})",
    r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)",
    r"(?P<d>\d\d?)\s*(?P<m>[^\d\s]+)\s*(?P<y>1[34]\d\d)",
)


def parts(day: date, *, jalali: bool) -> tuple[int, int, int]:
    own = JalaliDate(day) if jalali else day
    return own.year, own.month, own.day


def _day(year: int, month: int, day: int, *, jalali: bool) -> date:
    made: date = JalaliDate(year, month, day).to_gregorian() if jalali else date(year, month, day)
    return made


def written(day: date, *, jalali: bool) -> str:
    return "{}/{:02}/{:02}".format(*parts(day, jalali=True)) if jalali else day.isoformat()


def read_day(text: str) -> date:
    """A date in either calendar and any digits. Its year tells which calendar is meant."""
    typed = latin_digits(strip_controls(text)).strip()[:40]
    found = next(filter(None, (re.fullmatch(layout, typed) for layout in _LAYOUTS)), None)
    month = found and (
        int(found["m"]) if found["m"].isdigit() else _MONTHS.get(compact(found["m"]))
    )
    if not found or month is None:
        raise InputError("date_unreadable", text=typed)
    year = int(found["y"])
    if year not in JALALI_YEARS and year not in GREGORIAN_YEARS:
        raise InputError("date_out_of_range", text=typed)
    try:
        return _day(year, month, int(found["d"]), jalali=year in JALALI_YEARS)
    except ValueError:
        raise InputError("date_impossible", text=typed) from None


def with_century(text: str) -> str:
    """For the Jalali dates of old databases, `75/07/19` or `750719`."""
    text = latin_digits(strip_controls(text)).strip()
    is_short = re.fullmatch(rf"\d\d{_MARK}\d\d?{_MARK}\d\d?|\d{{6}}", text)
    return ("13" if text[:2] >= "30" else "14") + text if is_short else text


class Period(NamedTuple):
    """Both days are in it."""

    first: date
    last: date


def between(first: date, last: date) -> Period:
    if last < first:
        raise InputError("period_backwards")
    return Period(first, last)


class Month(NamedTuple):
    year: int
    number: int
    jalali: bool

    @classmethod
    def of(cls, day: date, *, jalali: bool) -> Self:
        return cls(*parts(day, jalali=jalali)[:2], jalali)

    def later(self, months: int) -> "Month":
        years, place = divmod(self.number - 1 + months, 12)
        return Month(self.year + years, place + 1, self.jalali)

    @property
    def first(self) -> date:
        return _day(self.year, self.number, 1, jalali=self.jalali)

    @property
    def period(self) -> Period:
        return Period(self.first, self.later(1).first - DAY)

    @property
    def whole_year(self) -> Period:
        opening = self._replace(number=1)
        return Period(opening.first, opening.later(12).first - DAY)


def months_after(day: date, months: int, *, jalali: bool = True) -> date:
    """The same day of a later month, or that month's last if it is shorter."""
    first, last = Month.of(day, jalali=jalali).later(months).period
    return min(first + DAY * (parts(day, jalali=jalali)[2] - 1), last)
