"""Finds the runs of one script that stand inside text of the other direction.

A run reaches from its first letter to its last, whatever numbers and punctuation lie between, and
takes in those at its ends that belong to it. It never holds one half of a pair of brackets.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

# Hebrew, Arabic and their neighbours, with their punctuation but without the Arabic digits.
_RIGHT_TO_LEFT = "\u0590-\u065f\u066d-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_BARRIERS = "\n\u2066-\u2069"
"""No run crosses the end of a line or of an isolate."""
_ACCENTS = "\u0300-\u036f\ufe20-\ufe23"
_PERSIAN_DIGITS = "۰-۹٠-٩"

LTR_LETTER = re.compile(rf"[^\W\d_{_RIGHT_TO_LEFT}]")
RTL_LETTER = re.compile(rf"(?=[^\Wـ])[{_RIGHT_TO_LEFT}]")
"""The tatweel is no letter: it serves as a dash."""

_WITHOUT_RTL = re.compile(f"[^{_RIGHT_TO_LEFT}{_BARRIERS}]+")
_WITHOUT_LTR = re.compile(rf"(?:[{_RIGHT_TO_LEFT}\d_]|[^\w{_BARRIERS}])+")
_LATIN_PASSAGE = re.compile(
    rf"""
    [:"«] [ ]* [A-Za-z]     # پشت جلد به انگلیسی: A. Amini، B. Azadi. Result of deeds
    (?: [^{_RIGHT_TO_LEFT}"«»] | [،؛] (?=[ ]*[A-Za-z\d]) ){{1,500}}+
    (?= ["»] | \Z )
    """,
    re.VERBOSE,
)
_CLOSING_PUNCTUATION = re.compile(r"[ .…?!]*[.…?!](?= *\Z)")
_BRACKET = re.compile(r"""[][(){}«»“”"]""")
_OPENER_OF = {")": "(", "]": "[", "}": "{", "»": "«", "”": "“", '"': '"'}

_LONGEST_LEAD = 40
_LATIN_LEAD = re.compile(
    r"""
    (?: (?: ^ | (?<=[:=/]) ) [ ]* (?P<number> \d+ (?:[.,/-]\d+)* [ ] )   # عنوان: 100 great books
      | (?<![^ (\[«]) (?P<sign> [.@\#©$'‘] )                            # .NET
    ) \Z
    """,
    re.VERBOSE,
)
_LATIN_END = re.compile(
    rf"""
    .* (?: [^\W_] | [{_ACCENTS}] )
    (?: (?<=\d{{4}}) [ ]? - (?![ ]*\w)          # Smith, John, 1950-
      | (?<=[,.][ ][A-Z]) \. | (?<=\.[A-Z]) \.  # Smith, J. and U.S.
      | [+\#%?!'’®™°]*                          # C++
    )
    """,
    re.VERBOSE,
)
_NUMBER_OF_NEXT_WORD = re.compile(
    rf"""(?: (?<=[)\]"»]) [ ] | [:/=-] [ ] | [(\[] ) [{_PERSIAN_DIGITS}]+ [ ]? \Z""", re.VERBOSE
)
_PERSIAN_END = re.compile(rf".* [{_RIGHT_TO_LEFT}{_PERSIAN_DIGITS}] (?:[ ]\d+)?", re.VERBOSE)


class Span(NamedTuple):
    """A part of a text, as the bounds of a slice."""

    start: int
    end: int


def ltr_runs(text: str) -> Iterator[Span]:
    """Yields the left-to-right runs of a right-to-left text.

    A Persian comma or semicolon ends a run, since it belongs to the sentence around it. In a Latin
    passage that is quoted, or that follows a colon to the end, it is only a slip of the keyboard.
    """
    if "،" in text or "؛" in text:
        text = _LATIN_PASSAGE.sub(lambda passage: re.sub("[،؛]", ",", passage[0]), text)
    for run in _runs(text, _WITHOUT_RTL, LTR_LETTER, _latin_run):
        yield _with_closing_punctuation(text, run)


def _with_closing_punctuation(text: str, run: Span) -> Span:
    """Widens a Latin statement that follows a label and ends the text over its closing marks.

    After any other run the full stop is that of the Persian sentence.
    """
    closing = _CLOSING_PUNCTUATION.match(text, run.end)
    if closing and text[: run.start].rstrip().endswith(":"):
        return Span(run.start, closing.end())
    return run


def rtl_runs(text: str) -> Iterator[Span]:
    """Yields the right-to-left runs of a left-to-right text."""
    return _runs(text, _WITHOUT_LTR, RTL_LETTER, _persian_run)


def _runs(
    text: str,
    stretches: re.Pattern[str],
    letters: re.Pattern[str],
    run_in: Callable[[str, Span, int], Span],
) -> Iterator[Span]:
    """Yields a run for each stretch that has letters, or several if lone brackets divide it."""
    if not letters.search(text):
        return
    for stretch in stretches.finditer(text):
        if not letters.search(stretch[0]):
            continue
        pairs, lone = _brackets(text, Span(*stretch.span()))
        start = stretch.start()
        for end in [*lone, stretch.end()]:
            if letter := letters.search(text, start, end):
                yield _with_whole_pairs(run_in(text, Span(start, end), letter.start()), pairs)
            start = end + 1


def _brackets(text: str, stretch: Span) -> tuple[list[Span], list[int]]:
    """Returns a stretch's pairs of brackets and quotes, inner ones first, and its lone ones."""
    pairs: list[Span] = []
    opened: list[int] = []
    lone: list[int] = []
    for bracket in _BRACKET.finditer(text, *stretch):
        index = bracket.start()
        opener = _OPENER_OF.get(bracket[0])
        if opened and text[opened[-1]] == opener:
            pairs.append(Span(opened.pop(), index + 1))
        elif opener is None or (opener == '"' and not text[index - 1 : index].isalnum()):
            opened.append(index)
        else:
            lone.append(index)
    return pairs, sorted(lone + opened)


def _with_whole_pairs(run: Span, pairs: list[Span]) -> Span:
    """Widens a run over the pairs that it reaches into, or to fill the pair that encloses it."""
    start, end = run
    for pair in pairs:
        if pair.start < start and end < pair.end:
            return Span(pair.start + 1, pair.end - 1)
        if pair.start < end and start < pair.end:
            start = min(start, pair.start)
            end = max(end, pair.end)
    return Span(start, end)


def _latin_run(text: str, piece: Span, first_letter: int) -> Span:
    """Returns the run in a piece of text that has no Persian letters."""
    start = first_letter
    while start > piece.start and _continues_number(text, start):
        start -= 1
    if lead := _LATIN_LEAD.search(text, max(piece.start, start - _LONGEST_LEAD), start):
        start = lead.start(lead.lastgroup or 0)
    limit = piece.end
    if RTL_LETTER.match(text, limit):
        # In "آموزش Excel: ۱۰۰ نکته" the number counts the Persian word.
        number = _NUMBER_OF_NEXT_WORD.search(text, first_letter, limit)
        if number:
            limit = number.start()
    ending = _LATIN_END.match(text, first_letter, limit)
    end = ending.end() if ending else first_letter + 1
    if text[end : end + 1] == "/" and "://" in text[start:end]:
        end += 1
    return Span(start, end)


def _continues_number(text: str, index: int) -> bool:
    """Whether the character before `index` is part of a number that opens a word: 3D, 2.5-inch."""
    before = text[index - 1]
    if before == "-" or (before == "." and text[index].isdecimal()):
        return index > 1 and text[index - 2].isdecimal()
    return before.isdecimal()


def _persian_run(text: str, piece: Span, first_letter: int) -> Span:
    """Returns the run in a piece of text that has no Latin letters."""
    ending = _PERSIAN_END.match(text, first_letter, piece.end)
    return Span(first_letter, ending.end() if ending else first_letter + 1)
