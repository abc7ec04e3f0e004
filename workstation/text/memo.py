"""Caches a function of words, since a catalogue uses the same words over and over."""

from collections.abc import Callable
from typing import Generic, TypeVar

Result = TypeVar("Result")


class Memo(dict[str, Result], Generic[Result]):
    """A dictionary that computes a missing value, and is emptied when it is full.

    Unlike `lru_cache` it can be mapped over a list at the speed of a dictionary.
    """

    def __init__(self, rule: Callable[[str], Result], size: int = 40_000) -> None:
        super().__init__()
        self._rule = rule
        self._size = size

    def __missing__(self, word: str) -> Result:
        if len(self) >= self._size:
            self.clear()
        result = self[word] = self._rule(word)
        return result
