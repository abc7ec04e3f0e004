"""IRANMARC's line notation: `6061#$aآمار$2nli@`, one field a line."""

import re
from collections.abc import Iterable

from workstation.errors import InputError
from workstation.marc.coded import is_coded
from workstation.marc.record import (
    LEADER_LENGTH,
    Field,
    MarcFormat,
    Record,
    default_leader,
    detect_format,
)
from workstation.text.digits import latin_digits
from workstation.text.direction import as_code, embedded, strip_controls
from workstation.text.keyboard import as_latin_keys

_LEADER_TAGS = ("LDR", "000")
_CLASS_TAGS = ("050", "082", "676", "680")
_ESCAPES = {
    "$": "{dollar}",
    "{": "{lcub}",
    "#": "{hash}",
    "@": "{at}",
    " ": "{blank}",
    "\n": "{lf}",
    "\r": "{cr}",
}
_UNESCAPES = {name: character for character, name in _ESCAPES.items()}
_ESCAPED = re.compile("|".join(map(re.escape, _UNESCAPES)))
_NEXT_FIELD = r"(?=\s*\d{3}[ \d#|]{0,4}\$|00\d)"
_NEEDS_ESCAPE = re.compile(r"[$\n\r]|\{(?=[a-z]+\})|@(?=\s*\d)")
_FIELD_BREAK = re.compile(f"(?<=@){_NEXT_FIELD}")
_TAG = re.compile(r"\d{3}|LDR|[A-Z0-9]{3}(?=[ \d#|]{0,4}\$)")
_STRUCTURAL = re.compile("[\x00\x1d\x1e\x1f]")
_LEADING_MARKS = " \t\ufeff\u200e\u200f\u202a\u202b"


def write_record(record: Record) -> str:
    lines = [write_field(field, record.format) for field in record.fields]
    return "\n".join([f"LDR{record.leader.replace(' ', '#')}@", *lines])


def write_field(field: Field, format: MarcFormat) -> str:
    coded = is_coded(field.tag, format)
    if field.is_control:
        # A space after the tag is only layout, so one that is data has to be spelled out.
        return f"{field.tag}{re.sub('^ ', _ESCAPES[' '], _escape(field.data, coded))}@"
    subfields = "".join(f"${code}{_escape(value, coded)}" for code, value in field.subfields)
    return f"{field.tag}{field.indicators.replace(' ', '#')}{subfields}@"


def for_display(line: str) -> str:
    """A line whose tag and codes run from left to right, and each value in its own direction."""
    end = "@" if line.endswith("@") else ""
    head, *parts = line.removesuffix("@").split("$")
    shown = as_code if head[:3] in _CLASS_TAGS else embedded
    values = [part[:1] + (part[1:] if part.isascii() else shown(part[1:])) for part in parts]
    return "$".join([head, *values]) + end


def _escape(value: str, coded: bool) -> str:
    value = _NEEDS_ESCAPE.sub(lambda found: _ESCAPES[found[0]], value)
    return value.replace("#", _ESCAPES["#"]).replace(" ", "#") if coded else value


def _unescape(value: str, coded: bool) -> str:
    value = value.replace("#", " ") if coded else value
    return _ESCAPED.sub(lambda found: _UNESCAPES[found[0]], value)


def starts_a_field(line: str) -> bool:
    line = line.lstrip(_LEADING_MARKS)
    return bool(_TAG.match(line)) and (
        latin_digits(line[:3]) < "010" or "$" in line[:9] or line[:3] == "LDR"
    )


def read_record(text: str, *, first_line: int = 1, format: MarcFormat | None = None) -> Record:
    """Parses one record. Raises `InputError`, naming the line, for anything that is no field."""
    lines = list(_field_lines(text, first_line))
    leader = next((body for _, tag, body in lines if tag in _LEADER_TAGS), "")
    leader = latin_digits(leader.removeprefix(" ")).replace("#", " ")
    format = format or detect_format(leader, {tag for _, tag, _ in lines})
    fields = tuple(_read_field(*line, format) for line in lines if line[1] not in _LEADER_TAGS)
    leader = leader.encode("ascii", "replace").decode()[:LEADER_LENGTH]
    return Record(format, leader + default_leader(format)[len(leader) :], fields)


def _field_lines(text: str, first_line: int) -> Iterable[tuple[int, str, str]]:
    """Each field's line number, tag and text. A wrapped field is put together again."""
    fields: list[tuple[int, list[str]]] = []
    for number, whole in enumerate(re.split("\r\n|[\r\n]", text), first_line):
        if _STRUCTURAL.search(whole):
            raise InputError("line_has_control", line=number)
        for line in _FIELD_BREAK.split(whole):
            line = line.lstrip(_LEADING_MARKS).rstrip()
            if not line:
                continue
            if starts_a_field(line):
                fields.append((number, [line]))
            elif fields and not _TAG.match(line) and _is_open(fields[-1][1]):
                fields[-1][1].append(line)
            else:
                raise InputError("line_is_no_field", line=number, text=line[:40])
    for number, parts in fields:
        line = " ".join(parts).removesuffix("@")
        yield number, latin_digits(line[:3]), line[3:]


def _is_open(parts: list[str]) -> bool:
    return "$" in parts[0] and not parts[-1].endswith("@")


def _read_field(number: int, tag: str, body: str, format: MarcFormat) -> Field:
    coded = is_coded(tag, format)
    if tag < "010" and not re.match(r"[ \d#]{2,3}\$", body):
        return Field(tag, data=_unescape(body.removeprefix(" ").removeprefix("\t"), coded))
    indicators, *parts = body.split("$")
    indicators = latin_digits(strip_controls(indicators)).replace("\t", " ")
    if len(indicators) > 2:
        indicators = indicators[1:3] if indicators[0] == " " else indicators.rstrip()
    if len(indicators) > 2 or not indicators.isascii():
        raise InputError("line_bad_indicators", line=number, tag=tag)
    subfields = tuple((as_latin_keys(p[0]), _unescape(p[1:], coded)) for p in parts if p)
    if len(subfields) < len(parts) - 1 or not all(_is_code(code) for code, _ in subfields):
        raise InputError("line_bad_code", line=number, tag=tag)
    return Field(tag, indicators.replace("#", " ").ljust(2), subfields)


def _is_code(code: str) -> bool:
    return "!" <= code <= "~"
