"""How long work reports itself and is stopped."""

from collections.abc import Callable

Progress = Callable[[int, int], None]
"""Called with (done, total). It stops the work by raising `Cancelled`."""


class Cancelled(Exception):
    """The user stopped the work; whatever it had begun is rolled back."""


def unwatched(done: int, total: int) -> None:
    """The `Progress` of work that nobody is watching."""
