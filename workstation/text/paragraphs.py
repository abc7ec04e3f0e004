"""Gives a paragraph that was put together from isolated pieces its direction and its digits."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from workstation.text.digits import latin_digits, persian_digits
from workstation.text.direction import END_ISOLATE, ISOLATES, RIGHT_TO_LEFT
from workstation.text.runs import LTR_LETTER, RTL_LETTER

_ISOLATE_MARK = re.compile(f"[{ISOLATES}]")
_ISBN_CHECK_LETTER = re.compile(r"(?<=\d) -? [Xx] \Z  # 964-445-123-X", re.VERBOSE)


class _Piece(NamedTuple):
    """An outermost isolate without its closing mark, or the text between two of them."""

    opener: str
    """The mark that opens the isolate. It is empty for text outside isolates."""
    text: str


def _pieces(text: str) -> Iterator[_Piece]:
    depth = 0
    start = 0
    opener = ""
    for mark in _ISOLATE_MARK.finditer(text):
        if mark[0] != END_ISOLATE:
            depth += 1
            if depth == 1:
                yield _Piece("", text[start : mark.start()])
                opener = mark[0]
                start = mark.end()
        elif depth:
            depth -= 1
            if depth == 0:
                yield _Piece(opener, text[start : mark.start()])
                opener = ""
                start = mark.end()
    yield _Piece(opener, text[start:])


@lru_cache(maxsize=1024)
def is_rtl_paragraph(text: str, default: bool) -> bool:
    """Returns whether a paragraph runs from right to left.

    It has the page's direction, `default`, unless all its pieces with letters have the other one.
    """
    directions = set()
    for opener, piece in _pieces(text):
        has_rtl_letters = RTL_LETTER.search(piece) is not None
        if has_rtl_letters or LTR_LETTER.search(piece):
            directions.add(opener == RIGHT_TO_LEFT if opener else has_rtl_letters)
    return directions.pop() if len(directions) == 1 else default


@lru_cache(maxsize=1024)
def with_digits_of_script(text: str, persian: bool) -> str:
    """Writes the numbers of Latin runs in Latin digits, and those of Persian runs in Persian ones.

    A number that is in no run, such as an ISBN, follows the text around it, or else `persian`.
    """
    if not _ISOLATE_MARK.search(text):
        return persian_digits(text) if persian else latin_digits(text)
    result = ""
    for opener, piece in _pieces(text):
        if opener:
            inner = with_digits_of_script(piece, _has_persian_digits(opener, piece, persian))
            result += f"{opener}{inner}{END_ISOLATE}"
        else:
            result += persian_digits(piece) if persian else latin_digits(piece)
    return result


def with_digits_of_call_number(call_number: str, *, persian: bool) -> str:
    """Writes a whole call number in one kind of digits: Latin ones if it has a Latin letter."""
    if persian and not LTR_LETTER.search(call_number):
        return persian_digits(call_number)
    return latin_digits(call_number)


def _has_persian_digits(opener: str, text: str, around: bool) -> bool:
    """Whether an isolate takes Persian digits. One without letters of its own follows `around`."""
    if opener == RIGHT_TO_LEFT:
        return around or RTL_LETTER.search(text) is not None
    return around and not LTR_LETTER.search(_ISBN_CHECK_LETTER.sub("", text))
