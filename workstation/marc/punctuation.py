"""Joins subfields with ISBD punctuation, unless the record already carries its own."""

import re
from collections.abc import Mapping, Sequence

from workstation.marc.record import Subfield
from workstation.text.direction import has_arabic

Marks = Mapping[str, str]
"""For each subfield that is shown, the mark that precedes it. `{}` stands for its text."""

NUMERATION = " ,"
"""A space before a king's Roman numeral, but a comma before a Persian ordinal."""

_CLOSING = ":;/=,،؛"
_UNSEEN = " \u200e\u200f"
_TRAILING = _CLOSING + _UNSEEN
_PERSIAN = {" : ": ": ", " / ": "/ ", " ; ": "؛ ", ", ": "، ", NUMERATION: "، "}
# A full stop stays after an initial or a short abbreviation: "Hall, B. W.", "قرن ۸ق.".
_FINAL_STOP = re.compile(r"(?:(?<=[^\W\d_]{3})|(?<=[\d)\]\u0300-\u036f]))(?<!\betc)\.$")


def punctuate(subfields: Sequence[Subfield], marks: Marks) -> str:
    if len(subfields) == 1 and "{" not in marks.get(subfields[0][0], "{"):
        return subfields[0][1].strip()
    shown = [
        (marks[code], text)
        for code, value in subfields
        if code in marks and (text := value.strip().rstrip(_UNSEEN))
    ]
    if len(shown) == 1 and "{" not in shown[0][0]:
        return shown[0][1]
    persian = has_arabic("".join([value for _, value in shown]))
    result = ""
    for mark, value in shown:
        if "{" in mark:
            mark, value = " ", value if value[0] in "([" else mark.format(value)
        elif persian:
            mark = _PERSIAN.get(mark, mark)
        elif mark == NUMERATION:
            mark = " "
        result = _append(result, mark, value) if result else value
    return result


def _append(text: str, mark: str, value: str) -> str:
    if value[0] in _CLOSING:
        return text + ("" if value[0] in ",،" else " ") + value
    if text[-1] in _CLOSING or (mark == ". " and text[-1] in ".?!؟"):
        return f"{text} {value}"
    return text + mark + value


def bare(text: str) -> str:
    """A name or title without the punctuation that led on to the next element."""
    text = text.strip().rstrip(_TRAILING)
    if text[-1:] != ".":
        return text
    return text[:-1] if _FINAL_STOP.search(text) or _ends_persian_word(text) else text


def _ends_persian_word(text: str) -> bool:
    return has_arabic(text[-2:-1]) and has_arabic(text[-3:-2])


def closed(text: str) -> str:
    """An ISBD area with the full stop that ends it."""
    text = text.strip().rstrip(_CLOSING + " ")
    return text if not text or text[-1] in ".?!؟-" else f"{text}."
