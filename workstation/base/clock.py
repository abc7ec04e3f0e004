"""The source of the current time. Services are given a clock, so that tests can freeze it."""

from collections.abc import Callable
from datetime import datetime

Clock = Callable[[], datetime]


def system_clock() -> datetime:
    """Returns the local time, in whole seconds."""
    return datetime.now().replace(microsecond=0)
