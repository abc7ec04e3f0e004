"""Reads and writes IRANMARC's line notation: `6061#$aآمار$2nli@`, one field a line."""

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
from workstation.text.direction import isolate_code, isolate_text, strip_controls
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
_NEEDS_ESCAPE = re.compile(
    r"""
    [$\n\r]
    | \{ (?=[a-z]+\})   # a brace that would be read as an escape: {dollar}
    | @ (?=\s*\d)       # an at sign that would be read as the end of the field
    """,
    re.VERBOSE,
)
_FIELD_BREAK = re.compile(
    r"""
    # Between two fields on one line: 101##$aper@2001#$a...
    (?<=@)
    (?= \s* \d{3} [ \d#|]{0,4} \$ | 00\d )
    """,
    re.VERBOSE,
)
_TAG = re.compile(
    r"""
    \d{3} | LDR
    | [A-Z0-9]{3} (?= [ \d#|]{0,4} \$ )     # a local tag, if a subfield follows: CAT##$a
    """,
    re.VERBOSE,
)
_STRUCTURAL = re.compile("[\x00\x1d\x1e\x1f]")
_LEADING_MARKS = " \t\ufeff\u200e\u200f\u202a\u202b"


def write_record(record: Record) -> str:
    """Returns a record as text: the leader, and then one line for each field."""
    lines = [write_field(field, record.format) for field in record.fields]
    return "\n".join([f"LDR{record.leader.replace(' ', '#')}@", *lines])


def write_field(field: Field, format: MarcFormat) -> str:
    """Returns the line of one field. A blank in an indicator or coded data is written `#`."""
    coded = is_coded(field.tag, format)
    if field.is_control:
        # A space after the tag is only layout, so one that is data has to be spelled out.
        return f"{field.tag}{re.sub('^ ', _ESCAPES[' '], _escape(field.data, coded))}@"
    subfields = "".join(f"${code}{_escape(value, coded)}" for code, value in field.subfields)
    return f"{field.tag}{field.indicators.replace(' ', '#')}{subfields}@"


def for_display(line: str) -> str:
    """Isolates a line's values, so that each keeps its direction between the codes."""
    end = "@" if line.endswith("@") else ""
    head, *parts = line.removesuffix("@").split("$")
    isolate = isolate_code if head[:3] in _CLASS_TAGS else isolate_text
    values = [part if part.isascii() else part[:1] + isolate(part[1:]) for part in parts]
    return "$".join([head, *values]) + end


def _escape(value: str, coded: bool) -> str:
    value = _NEEDS_ESCAPE.sub(lambda found: _ESCAPES[found[0]], value)
    return value.replace("#", _ESCAPES["#"]).replace(" ", "#") if coded else value


def _unescape(value: str, coded: bool) -> str:
    value = value.replace("#", " ") if coded else value
    return _ESCAPED.sub(lambda found: _UNESCAPES[found[0]], value)


def starts_a_field(line: str) -> bool:
    """Returns whether a line begins a field, rather than continuing a wrapped one."""
    line = line.lstrip(_LEADING_MARKS)
    if not _TAG.match(line):
        return False
    tag = latin_digits(line[:3])
    return tag < "010" or tag == "LDR" or "$" in line[:9]


def read_record(text: str, *, first_line: int = 1, format: MarcFormat | None = None) -> Record:
    """Parses one record. Raises `InputError`, naming the line, for anything that is no field."""
    lines = list(_field_lines(text, first_line))
    leader = next((body for _, tag, body in lines if tag in _LEADER_TAGS), "")
    leader = latin_digits(leader.removeprefix(" ")).replace("#", " ")
    format = format or detect_format(leader, {tag for _, tag, _ in lines})
    fields = tuple(
        _read_field(number, tag, body, format)
        for number, tag, body in lines
        if tag not in _LEADER_TAGS
    )
    leader = leader.encode("ascii", "replace").decode()[:LEADER_LENGTH]
    return Record(format, leader + default_leader(format)[len(leader) :], fields)


def _field_lines(text: str, first_line: int) -> Iterable[tuple[int, str, str]]:
    """Yields each field's line number, tag and text. A wrapped field is joined again."""
    fields: list[tuple[int, list[str]]] = []
    parts: list[str] = []  # the lines of the field that is being read
    for number, physical_line in enumerate(re.split("\r\n|[\r\n]", text), first_line):
        if _STRUCTURAL.search(physical_line):
            raise InputError("line_has_control", line=number)
        for line in _FIELD_BREAK.split(physical_line):
            line = line.lstrip(_LEADING_MARKS).rstrip()
            if not line:
                continue
            if starts_a_field(line):
                parts = [line]
                fields.append((number, parts))
            elif parts and not _TAG.match(line) and _is_open(parts):
                parts.append(line)
            else:
                raise InputError("line_is_no_field", line=number, text=line[:40])
    for number, parts in fields:
        line = " ".join(parts).removesuffix("@")
        yield number, latin_digits(line[:3]), line[3:]


def _is_open(parts: list[str]) -> bool:
    """Returns whether these lines are a data field that has not yet been ended with `@`."""
    return "$" in parts[0] and not parts[-1].endswith("@")


def _read_field(line_number: int, tag: str, body: str, format: MarcFormat) -> Field:
    """Parses what follows the tag of a field, and refuses bad indicators or subfield codes."""
    coded = is_coded(tag, format)
    if tag < "010" and not re.match(r"[ \d#]{2,3}\$", body):
        return Field(tag, data=_unescape(body.removeprefix(" ").removeprefix("\t"), coded))
    indicators, *parts = body.split("$")
    indicators = latin_digits(strip_controls(indicators)).replace("\t", " ")
    if len(indicators) > 2:
        indicators = indicators[1:3] if indicators[0] == " " else indicators.rstrip()
    if len(indicators) > 2 or not indicators.isascii():
        raise InputError("line_bad_indicators", line=line_number, tag=tag)
    subfields = tuple(
        (as_latin_keys(part[0]), _unescape(part[1:], coded)) for part in parts if part
    )
    if len(subfields) < len(parts) - 1 or not all(_is_code(code) for code, _ in subfields):
        raise InputError("line_bad_code", line=line_number, tag=tag)
    return Field(tag, indicators.replace("#", " ").ljust(2), subfields)


def _is_code(code: str) -> bool:
    return "!" <= code <= "~"
