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
_STRAY = re.compile("[\x00\x1a\ufeff]|(?<!ه)\u200d|(?<!\\S)\u200c|\u200c(?!\\S)")
_RULE = re.compile(r"[-=_*~ ]*")
_UNKNOWN_LABEL = re.compile(r"(?:[^\W\d]|[ \u200c/])+")
# A line that continues one of these can well have a colon of its own.
_PROSE = ("title", "imprint", "series", "isbn", "note", "contents", "summary", "other_title")


class LabelledLine(NamedTuple):
    name: str
    """A key of `labels` in labelled.toml, or nothing if the label is unknown."""
    label: str
    lines: list[str]
    line: int

    @property
    def text(self) -> str:
        return " ".join(self.lines)


@cache
def vocabulary() -> Mapping[str, Any]:
    return read_toml("labelled.toml")


@cache
def _names() -> Mapping[str, str]:
    return {compact(each): name for name, all in vocabulary()["labels"].items() for each in all}


def _tidied(line: str) -> str:
    return " ".join(_STRAY.sub("", strip_controls(line)).split())


def _name_of(line: str) -> str:
    label, colon, _ = line.partition(":")
    return _names().get(compact(label), "") if colon and len(label) < _LONGEST_LABEL else ""


def is_labelled(text: str) -> bool:
    """Whether the text opens with a title and at least one other known label."""
    lines = text[:20_000].splitlines()[:_LINES_TO_RECOGNISE]
    names = {_name_of(_tidied(line)) for line in lines} - {""}
    return "title" in names and len(names) > 1


def entries_in(text: str, first_line: int = 1) -> list[LabelledLine]:
    entries: list[LabelledLine] = []
    for number, line in enumerate(map(_tidied, text.split("\n")), first_line):
        if _RULE.fullmatch(line):
            continue
        name, (label, colon, value) = _name_of(line), line.partition(":")
        if name or (colon and _could_be_label(label, entries[-1].name if entries else "")):
            entries.append(LabelledLine(name, label.strip(), [value.strip()] * bool(value), number))
        elif entries:
            entries[-1].lines.append(line)
        else:
            entries.append(LabelledLine("", "", [line], number))
    return [entry for entry in entries if entry.lines]


def _could_be_label(text: str, above: str) -> bool:
    if len(text) >= _LONGEST_LABEL or not has_arabic(text) or not _UNKNOWN_LABEL.fullmatch(text):
        return False
    return len(text.split()) <= 4 and (text.endswith(" ") or above not in _PROSE)


def record_lengths(lines: Iterable[str]) -> Iterator[int]:
    """How many lines each record has.

    Some displays have an empty line after every field and some have none between records, so a
    record ends only when another title or main entry comes. It ends at the widest gap since its
    own title, since the next record can open with any label.
    """
    count = gap = 0
    seen: set[str] = set()
    last, cut = "", (0, 0)
    for line in map(_tidied, lines):
        if _RULE.fullmatch(line):
            count, gap = count + 1, gap + 1
            continue
        name, cut = _name_of(line), max(cut, (gap, count))
        is_late = name == "main" and last not in ("main", "title")
        if count >= _MOST_LINES or ("title" in seen and (name == "title" or is_late)):
            length = cut[1] if "title" in seen and cut[1] else count
            yield length
            count, seen, cut = count - length, set(), (0, 0)
        if name == "title":
            cut = (0, 0)
        seen.add(name)
        count, gap, last = count + 1, 0, name or last
    if count > gap:
        yield count
