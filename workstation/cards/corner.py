"""Breaks a line of a call number that is too wide for the corner of a card."""

import re
from collections.abc import Callable

from workstation.text.direction import isolate_code, strip_isolates

_DECIMAL_POINT = re.compile(r"(?<=\d) [./٫] (?=\d)  # 333.91", re.VERBOSE)


def corner_lines(line: str, fits: Callable[[str], bool]) -> list[str]:
    """Returns a line whole if it fits, or else in pieces that do.

    It breaks before the decimal point, and then into halves, so that no digit is left alone.
    """
    text = strip_isolates(line)
    if len(text) < 2 or fits(line):
        return [line]
    point = _DECIMAL_POINT.search(text)
    cut = point.start() if point and point.start() > 1 else (len(text) + 1) // 2
    return [
        *corner_lines(isolate_code(text[:cut]), fits),
        *corner_lines(isolate_code(text[cut:]), fits),
    ]
