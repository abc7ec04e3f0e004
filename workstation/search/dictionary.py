"""The words of the index: in order with their counts, or those near a misspelt one."""

import re
from collections.abc import Iterator
from string import ascii_lowercase

from workstation.search.request import Scope
from workstation.search.terms import CONJUNCTION
from workstation.store import Store
from workstation.text.filing import ALPHABET, filing_key
from workstation.text.folding import fold

# FTS5 keeps words in code-point order, which is not Persian order, so they are read and sorted
# an initial at a time. The last two ranges hold the letters of all other scripts.
_INITIALS = [
    ("0", ":"),
    *(
        (letter, chr(ord(letter) + 1))
        for letter in ALPHABET.replace("آ", "").replace("ء", "") + ascii_lowercase
    ),
    ("\u00c0", "\u0600"),
    ("\u06cd", "\U0010ffff"),
]
_SOUND_ALIKE = ("اع", "تط", "ثسص", "حه", "ذزضظ", "غق", "ck", "fp", "aeiouy")
_NEAREST = 3


class WordDictionary:
    def __init__(self, store: Store) -> None:
        self._finder, self._permissions = store.finder, store.permissions

    def words(
        self, scope: Scope, start: str = "", *, backwards: bool = False
    ) -> Iterator[tuple[str, int]]:
        """The words from `start` on, or before it, each with its number of records."""
        start = next(iter(fold(start).split()), "")
        first = next((i for i, (low, high) in enumerate(_INITIALS) if low <= start < high), 0)
        edge = filing_key(start)
        for low, high in _INITIALS[first::-1] if backwards else _INITIALS[first:]:
            keyed = [(filing_key(word), word, n) for word, n in self._between(low, high, scope)]
            for key, word, records in sorted(keyed, reverse=backwards):
                if (key < edge) == backwards and word != CONJUNCTION:
                    yield word, records

    def _between(self, low: str, high: str, scope: Scope) -> list[tuple[str, int]]:
        if scope is Scope.ANY:
            if self._permissions.is_staff:
                return self._finder.all_terms(low, high)
            return self._finder.public_terms(low, high)
        return self._finder.terms(low, high, Scope.SUBJECT if scope is Scope.HEADING else scope)

    def has(self, word: str, scope: Scope) -> bool:
        return bool(self._between(word, f"{word} ", scope))

    def near(self, word: str, scope: Scope) -> list[str]:
        """Indexed words a slip or two from a folded word: the closest, then the commonest."""
        from rapidfuzz.distance import OSA

        if len(word) < 3 or re.search(r"\d", word):
            return []
        slips = 1 if len(word) < 6 else 2
        alike = next((group for group in _SOUND_ALIKE if word[0] in group), word[0])
        scored = [
            (distance, -records, term)
            for initial in {*alike, word[1]}
            for term, records in self._between(initial, chr(ord(initial) + 1), scope)
            if 0 < (distance := OSA.distance(word, term, score_cutoff=slips)) <= slips
        ]
        return [term for _, _, term in sorted(scored)[:_NEAREST]]
