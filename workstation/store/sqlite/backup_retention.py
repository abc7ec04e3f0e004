"""Which backups are kept."""

from collections.abc import Callable, Hashable, Sequence
from datetime import datetime, timedelta

LATEST, DAYS, WEEKS, MONTHS = 5, 7, 5, 12


def _week(at: datetime) -> Hashable:
    """From Saturday to Friday."""
    return (at + timedelta(days=2)).isocalendar()[:2]


_PERIODS: Sequence[tuple[int, Callable[[datetime], Hashable]]] = (
    (DAYS, datetime.date),
    (WEEKS, _week),
    (MONTHS, lambda at: (at.year, at.month)),
)


def kept(moments: Sequence[datetime]) -> set[int]:
    """The places of those to keep, among moments given newest first.

    Only periods that have a backup count, so a long holiday or a wrong clock costs none.
    """
    places = set(range(len(moments))[:LATEST])
    for count, period_of in _PERIODS:
        newest: dict[Hashable, int] = {}
        for place, at in enumerate(moments):
            newest.setdefault(period_of(at), place)
        places.update(list(newest.values())[:count])
    return places
