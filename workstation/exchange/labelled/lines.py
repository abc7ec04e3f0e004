"""Cuts a labelled display into labels and their text, and a run of displays into records."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from workstation.base.resources import read_toml
from workstation.text.direction import has_arabic, strip_controls
from workstation.text.folding import compact

_LONGEST_LABEL = 60
_MOST_LINES = 5_000
_LINES_TO_RECOGNISE = 60
_STRAY_CHARACTER = re.compile(
    r"""
      [\x00\x1a\ufeff]      # padding, DOS's end of file, or a byte-order mark
    | (?<!ه) \u200d         # a joiner, except in the abbreviation of "hijri"
    | (?<!\S) \u200c        # a half-space at the start of a word
    | \u200c (?!\S)         # or at its end
    """,
    re.VERBOSE,
)
# An empty line, or one such as "-----".
_RULED_LINE = re.compile(r"[-=_*~ ]*")
# Letters, spaces and slashes, as in "محل نگهداری".
_UNKNOWN_LABEL = re.compile(r"(?: [^\W\d] | [ \u200c/] )+", re.VERBOSE)
# A line that continues one of these can well have a colon of its own.
_FREE_TEXT_KINDS = (
    "title",
    "imprint",
    "series",
    "isbn",
    "note",
    "contents",
    "summary",
    "other_title",
)


class LabelledLine(NamedTuple):
    """A label and the text after it, which can run over several lines."""

    kind: str
    """A key of `labels` in labelled.toml, or nothing if the label is unknown."""
    label: str
    lines: list[str]
    line_number: int

    @property
    def text(self) -> str:
        return " ".join(self.lines)


@cache
def vocabulary() -> Mapping[str, Any]:
    """Returns the labels, roles and other words of a display, from labelled.toml."""
    return read_toml("labelled.toml")


@cache
def _kinds_by_label() -> Mapping[str, str]:
    labels_by_kind = vocabulary()["labels"]
    return {compact(label): kind for kind, labels in labels_by_kind.items() for label in labels}


def _tidy(line: str) -> str:
    return " ".join(_STRAY_CHARACTER.sub("", strip_controls(line)).split())


def _kind_of_line(line: str) -> str:
    """Returns the kind of the label that a line opens with, or nothing if it has no known one."""
    label, colon, _ = line.partition(":")
    if not colon or len(label) >= _LONGEST_LABEL:
        return ""
    return _kinds_by_label().get(compact(label), "")


def is_labelled(text: str) -> bool:
    """Checks whether the text opens with a title and at least one other known label."""
    lines = text[:20_000].splitlines()[:_LINES_TO_RECOGNISE]
    kinds = {_kind_of_line(_tidy(line)) for line in lines} - {""}
    return "title" in kinds and len(kinds) > 1


def split_at_labels(text: str, first_line: int = 1) -> list[LabelledLine]:
    """Returns each label of one record with its text. A label without text is left out."""
    entries: list[LabelledLine] = []
    for number, line in enumerate(map(_tidy, text.split("\n")), first_line):
        if _RULED_LINE.fullmatch(line):
            continue
        kind = _kind_of_line(line)
        label, colon, value = line.partition(":")
        previous_kind = entries[-1].kind if entries else ""
        if kind or (colon and _could_be_label(label, previous_kind)):
            lines = [value.strip()] if value else []
            entries.append(LabelledLine(kind, label.strip(), lines, number))
        elif entries:
            entries[-1].lines.append(line)
        else:
            entries.append(LabelledLine("", "", [line], number))
    return [entry for entry in entries if entry.lines]


def _could_be_label(text: str, previous_kind: str) -> bool:
    """Checks whether the text before a colon is an unknown label, and not part of a sentence."""
    if len(text) >= _LONGEST_LABEL or not has_arabic(text) or not _UNKNOWN_LABEL.fullmatch(text):
        return False
    return len(text.split()) <= 4 and (text.endswith(" ") or previous_kind not in _FREE_TEXT_KINDS)


def record_lengths(lines: Iterable[str]) -> Iterator[int]:
    """Yields how many lines each record has.

    Some displays have an empty line after every field and some have none between records, so a
    record ends only when another title or main entry comes. It ends at the widest gap since its
    own title, since the next record can open with any label.
    """
    line_count = 0
    gap = 0
    widest_gap = 0
    widest_gap_end = 0
    has_title = False
    previous_kind = ""
    for line in map(_tidy, lines):
        if _RULED_LINE.fullmatch(line):
            line_count += 1
            gap += 1
            continue
        if gap >= widest_gap:
            widest_gap = gap
            widest_gap_end = line_count
        kind = _kind_of_line(line)
        is_late_main_entry = kind == "main" and previous_kind not in ("main", "title")
        if line_count >= _MOST_LINES or (has_title and (kind == "title" or is_late_main_entry)):
            length = widest_gap_end if has_title and widest_gap_end else line_count
            yield length
            line_count -= length
            has_title = False
            widest_gap = widest_gap_end = 0
        if kind == "title":
            has_title = True
            widest_gap = widest_gap_end = 0
        line_count += 1
        gap = 0
        previous_kind = kind or previous_kind
    if line_count > gap:
        yield line_count
