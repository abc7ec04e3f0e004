"""Tells whether a name in Persian letters and one in Latin letters sound alike.

Persian writes few vowels, so only consonants are compared, with like ones counted as one.
"""

import re
from difflib import SequenceMatcher
from functools import lru_cache

from workstation.text.folding import fold

_LEAST_LIKENESS = 0.65
_LETTERS_OF_SOUND = {
    "b": "بپbp",
    "t": "تطدtd",
    "s": "ثسصزذضظشژچجszjç",
    "k": "کقغگخkqgc",
    "f": "فf",
    "l": "لl",
    "m": "مm",
    "n": "نn",
    "r": "رr",
}
_SOUND_OF_LETTER = {
    letter: sound for sound, letters in _LETTERS_OF_SOUND.items() for letter in letters
}
_SOFT_C = re.compile(r"t?ch | c (?=[eiy])  # Richard, Alice", re.VERBOSE)


def _consonants(name: str, th: str) -> str:
    """Returns a name's consonants, a doubled one once. H, V, W and Y are too often silent."""
    spelling = _SOFT_C.sub("s", fold(name)).replace("ph", "f").replace("x", "ks").replace("th", th)
    sounds = "".join(_SOUND_OF_LETTER.get(letter, "") for letter in spelling)
    return re.sub(r"(.)\1+", r"\1", sounds)


@lru_cache(maxsize=1024)
def sound_alike(first: str, second: str) -> bool:
    """Checks whether two names could be spellings of one, such as گاردنر and Gardner."""
    # Persian spells the English "th" with a letter that sounds as S or as T.
    return any(
        SequenceMatcher(None, _consonants(first[:80], th), _consonants(second[:80], th)).ratio()
        >= _LEAST_LIKENESS
        for th in ("t", "s")
    )
