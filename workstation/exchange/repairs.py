"""Mends the small faults of structure that real exports have, and says what it mended."""

import re

from workstation.errors import Finding, InputError, notice
from workstation.marc.record import (
    LEADER_LENGTH,
    SUBFIELD_START,
    Field,
    Record,
    default_leader,
    detect_format,
    field_from_body,
)
from workstation.text.digits import latin_digits
from workstation.text.keyboard import as_latin_keys

_TAG = re.compile("[0-9A-Za-z]{3}")
# Two indicators, then subfields that each have a printable code.
_WELL_FORMED_BODY = re.compile("[ -~]{2} (?: \x1f [!-~] [^\x1f]* )*", re.VERBOSE)
_UNPRINTABLE = re.compile("[^ -~]")


def mend_field(tag: str, body: str, repairs: list[Finding]) -> Field:
    """Returns the field with this tag and body, with its indicators and codes repaired."""
    tag = latin_digits(tag)
    if not _TAG.fullmatch(tag):
        raise InputError("bad_tag", tag=_UNPRINTABLE.sub("?", tag[:12]))
    field = field_from_body(tag, body)
    if (tag < "010" and field.is_control) or _WELL_FORMED_BODY.fullmatch(body):
        return field
    head, *parts = body.split(SUBFIELD_START)
    parts = [part for part in parts if part]
    indicators = latin_digits(head)
    if len(indicators) != 2 or _UNPRINTABLE.search(indicators):
        repairs.append(notice("indicators_repaired", tag=tag))
        stray = ""
        if len(head) > 2:
            opens_with_indicators = re.match(r"[\d #|]{2}", indicators)
            stray = head[2:] if opens_with_indicators else head
        if stray.strip():
            # Text with no subfield code before it is kept as $a.
            parts.insert(0, f"a{stray}")
        indicators = _UNPRINTABLE.sub(" ", indicators[: len(head) - len(stray)][:2]).ljust(2)
    return Field(tag, indicators, tuple(_mend_subfield(tag, part, repairs) for part in parts))


def _mend_subfield(tag: str, part: str, repairs: list[Finding]) -> tuple[str, str]:
    if "!" <= part[0] <= "~":
        return part[0], part[1:]
    # A code typed under the Persian layout is the Latin letter on the same key: ش is a.
    key = as_latin_keys(latin_digits(part[0]))
    if key.isascii() and key.isalnum():
        code = key
        value = part[1:]
    else:
        code = "a"
        value = part.lstrip()
    repairs.append(notice("code_repaired", tag=tag, found=part[0], subfield=code))
    return code, value


def assemble(leader: str, fields: list[Field], repairs: list[Finding]) -> Record:
    """Returns a record of these fields, with its MARC format detected and its leader repaired."""
    if not fields:
        raise InputError("no_fields")
    format = detect_format(leader, [field.tag for field in fields])
    if len(leader) != LEADER_LENGTH or not leader.isascii() or not leader.isprintable():
        repairs.append(notice("leader_repaired", length=len(leader)))
        mended = _UNPRINTABLE.sub(" ", latin_digits(leader))[:20]
        leader = mended + default_leader(format)[len(mended) :]
    return Record(format, leader, tuple(fields))
