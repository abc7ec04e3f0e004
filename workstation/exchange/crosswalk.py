"""Turns one field of UNIMARC into MARC 21 or back, by the table in conversion.toml."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from workstation.base.resources import read_toml
from workstation.marc.description import with_non_filing_marks
from workstation.marc.dialects import DIALECTS
from workstation.marc.punctuation import strip_end_punctuation
from workstation.marc.record import Field, MarcFormat, Subfield
from workstation.text.digits import latin_digits
from workstation.text.direction import has_arabic

LOCAL = "9"
"""A subfield that has no place goes here, after its own code in square brackets."""
KEPT = re.compile(r"\[(.)\](.*)", re.DOTALL)

_UNFILED = re.compile("[\x88\x98](.{1,9}?)[\x89\x9c]")
_FILING_MARKS = dict.fromkeys([0x88, 0x89, 0x98, 0x9C])
_FILING_INDICATOR = {"130": 0, "630": 0, "730": 0, "740": 0, "240": 1, "245": 1}
_MARKS = {",": "[,،] ", ":": " : ", "=": " = ", ";": " ; "}
_FOR_GOOD = {"(": " ({})", ".": ". {}"}
_VOCABULARIES = {"0": "lc", "1": "lcshac", "2": "mesh", "3": "nal", "5": "cash", "6": "rvm"}
_ABBREVIATED = ("215", "300", "320", "327", "330", "856")


class CrosswalkRow(NamedTuple):
    unimarc: str
    marc21: str
    unimarc_indicators: str
    marc21_indicators: str
    pairs: list[str]


@cache
def rows() -> list[CrosswalkRow]:
    return [
        CrosswalkRow(u, m, ui.replace("#", " "), mi.replace("#", " "), pairs.split())
        for u, m, ui, mi, pairs in read_toml("conversion.toml")["fields"]
    ]


@cache
def _roles(target: MarcFormat) -> Mapping[str, str]:
    roles = read_toml("conversion.toml")["roles"]
    return roles if target is MarcFormat.MARC21 else {code: own for own, code in roles.items()}


def row_for(field: Field, source: MarcFormat) -> CrosswalkRow | None:
    """A note of a kind that the table lacks becomes a general note."""
    low, high = DIALECTS[source].notes
    found = [row for row in rows() if getattr(row, source) == field.tag]
    if not found and low <= field.tag <= high and field.first("a"):
        found = [row for row in rows() if row.unimarc == "300"]
    fitting = (row for row in reversed(found[1:]) if _fits(row, field, source))
    return next(fitting, found[0]) if found and field.subfields else None


def _fits(row: CrosswalkRow, field: Field, source: MarcFormat) -> bool:
    """Whether a later row for the same tag suits the field better than the first."""
    first, second = field.indicators[:1], field.indicators[1:]
    if source is MarcFormat.UNIMARC:
        is_meeting = row.marc21 in ("111", "611", "711") and first == "1"
        return is_meeting or (row.marc21 == "130" and second == "1")
    return {
        "602": first == "3" and not field.first("t"),
        "720": first == "3",
        "604": bool(field.first("t")),
        "702": bool(field.values("e4")),
        "517": second != "1",
        "503": has_arabic(field.first("a")),
        "661": not field.values("b9"),
    }.get(row.unimarc, False)


def _kept(code: str, text: str) -> Subfield:
    found = KEPT.fullmatch(text) if code == LOCAL else None
    return (found[1], found[2]) if found else (LOCAL, f"[{code}]{text}")


def to_marc21(field: Field, row: CrosswalkRow) -> Field:
    subfields: list[Subfield] = []
    for code, given in field.subfields:
        text = given.translate(_FILING_MARKS)
        pair = next((each for each in row.pairs if each[0] == code), "")
        if not pair or (code == LOCAL and KEPT.fullmatch(text)):
            subfields.append(_kept(code, text))
        elif pair[2:] in _FOR_GOOD and subfields:
            last, before = subfields[-1]
            part = _FOR_GOOD[pair[2]].format(text.strip("() ") if pair[2] == "(" else text)
            subfields[-1] = (last, before.rstrip(" .") + part)
        elif pair[2:] and subfields and subfields[-1][0] == pair[1]:
            comma = "، " if has_arabic(text) else ", "
            mark = comma if pair[2] == "," else _MARKS[pair[2]]
            subfields[-1] = (pair[1], subfields[-1][1].rstrip(" ,،") + mark + text)
        else:
            subfields.append(
                (pair[1], _roles(MarcFormat.MARC21).get(text, text) if code == "4" else text)
            )
    new = Field(row.marc21, row.marc21_indicators, tuple(subfields))
    if new.tag in ("100", "600", "700") and field.indicators[1] == "0":
        new = _with_indicator(new, 0, "0")
    if new.tag in _FILING_INDICATOR and (article := _UNFILED.match(field.first("a"))):
        new = _with_indicator(new, _FILING_INDICATOR[new.tag], str(len(article[1])))
    if new.tag[0] == "6" and (name := new.first("2")):
        known = next((code for code, own in _VOCABULARIES.items() if own == name), "")
        new = _with_indicator(new.with_value("2", "" if known else name), 1, known or "7")
    if row.unimarc == "122":
        new = _with_indicator(new, 0, field.indicators[0])
    if new.tag in ("082", "050"):
        new = new.with_values("a", map(_with_point, new.values("a")))
    return new


def _with_point(number: str) -> str:
    """In Persian a slash is the decimal point."""
    number = latin_digits(number)
    return number if "." in number else re.sub(r"(?<=\d)[/٫](?=\d)", ".", number, count=1)


def to_unimarc(field: Field, row: CrosswalkRow) -> Field:
    subfields: list[Subfield] = []
    for code, text in with_non_filing_marks(field):
        if pairs := [each for each in row.pairs if each[1] == code]:
            plain = (
                text.rstrip(" :;+")
                if row.unimarc in _ABBREVIATED
                else strip_end_punctuation(text) or text
            )
            subfields += _parted(
                _roles(MarcFormat.UNIMARC).get(text, text) if code == "4" else plain, pairs
            )
        else:
            subfields.append(_kept(code, text))
    new = Field(row.unimarc, row.unimarc_indicators, tuple(subfields))
    if new.tag in ("600", "700", "701", "702") and not new.first("b"):
        new = _with_indicator(new, 1, "0")
    if field.tag[0] == "6" and field.tag != "653" and field.indicators[1] in _VOCABULARIES:
        new = new.with_value("2", _VOCABULARIES[field.indicators[1]])
    if new.tag == "122":
        new = _with_indicator(new, 0, field.indicators[0])
    if new.tag == "676":
        # In MARC 21 a slash only shows where the number may be cut short.
        new = new.with_values(
            "a", (re.sub("[/']", "", a) if "." in a else a for a in new.values("a"))
        )
    return new


def _parted(text: str, pairs: list[str]) -> list[Subfield]:
    """A name is parted at its first comma only."""
    joined = [pair for pair in pairs if pair[2:] in _MARKS]
    if not joined:
        return [(pairs[0][0], text)]
    marks = "|".join(_MARKS[pair[2]] for pair in joined)
    first, *rest = re.split(f"({marks})", text, maxsplit=int(joined[0][2] == ","))
    codes = [next(p[0] for p in joined if re.fullmatch(_MARKS[p[2]], mark)) for mark in rest[::2]]
    return [(pairs[0][0], first), *zip(codes, rest[1::2], strict=True)]


def _with_indicator(field: Field, place: int, value: str) -> Field:
    old = field.indicators
    return field._replace(indicators=old[:place] + value + old[place + 1 :])
