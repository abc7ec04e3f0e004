"""Dewey and Library of Congress call numbers, in either script."""

import re

from workstation.text.digits import latin_digits
from workstation.text.direction import strip_controls
from workstation.text.filing import by_value, letter_key

# 8فا and 4فا are the Iranian expansions for Persian literature and language.
_DEWEY = re.compile(r"(?:(\d) ?فا ?(\d*)|(\d{1,3})(?!\d))((?:[./٫'′]\d+)*)")
_LC = re.compile(r"([A-Za-z]{1,3}) ?(\d{1,4})(?!\d)(?:[./٫](\d+))?")
_WHOLE_DEWEY = re.compile(r"(?:\d ?فا ?\d*|\d{3})(?:[./٫'′]\d+)*(?:\s.*)?")
_PART = re.compile(r"([^\W\d_]+)(\d*)|(\d+)")
_LINE_BREAK = re.compile(r"\s+|(?<=\d)(?=[./][^\W\d_])")


def _plain(call_number: str) -> str:
    return latin_digits(strip_controls(call_number)).strip()


def is_dewey(call_number: str) -> bool:
    return bool(_WHOLE_DEWEY.fullmatch(_plain(call_number)))


def is_lc(call_number: str) -> bool:
    return bool(_LC.match(_plain(call_number)))


def shelf_key(call_number: str) -> str:
    """A key in shelf order: Dewey numbers, then LC numbers, then any other shelf mark."""
    text = _plain(call_number)
    if dewey := _DEWEY.match(text):
        main_class, expansion, number, decimals = dewey.groups()
        # "~" is above every digit, which puts 8فا after all of 809 and before 810.
        start = f"{main_class}09~{expansion}" if main_class else number.zfill(3)
        return f"1{start}{re.sub('[^0-9]', '', decimals)}{_book_number(text[dewey.end() :])}"
    if lc := _LC.match(text):
        letters, number, decimals = lc.groups("")
        return f"2{letters.upper()} {number.zfill(4)}{decimals}{_book_number(text[lc.end() :])}"
    return f"3{_book_number(text)}" if text else ""


def _book_number(text: str) -> str:
    """The digits of a Cutter number are a decimal fraction; years and volumes count by value."""
    return "".join(
        f" {by_value(number)}" if number else f" {letter_key(letters.replace('الف', 'ا'))}{cutter}"
        for letters, cutter, number in _PART.findall(text)
    )


def stacked(call_number: str) -> list[str]:
    """The lines of a call number as it stands in the corner of a card."""
    joined = re.sub(r"(?<=الف) (?=\d)", "", call_number)
    return [line for line in _LINE_BREAK.split(joined) if line]
