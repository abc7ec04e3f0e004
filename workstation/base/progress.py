"""How long work reports itself and is stopped."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Called with (done, total). It stops the work by raising `Cancelled`."""


class Cancelled(Exception):
    """The user stopped the work; whatever it had begun is rolled back."""


def unwatched(done: int, total: int) -> None:
    """The `Progress` of work that nobody is watching."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """For one stage of some work, which takes it from one share of the whole to another."""
    return lambda done, total: progress(
        round(1000 * (start + (end - start) * done / (total or 1))), 1000
    )
