"""Dates as the user reads them."""

from datetime import datetime

from workstation.i18n import is_persian
from workstation.text.digits import persian_digits
from workstation.text.direction import as_code


def moment(at: datetime) -> str:
    if not is_persian():
        return f"{at:%Y-%m-%d %H:%M}"
    from persiantools.jdatetime import JalaliDate

    day = JalaliDate(at.date())
    return as_code(persian_digits(f"{day.year}/{day.month:02}/{day.day:02} {at:%H:%M}"))
