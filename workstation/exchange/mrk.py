"""MarcEdit's text form: `=245  10$aTitle`, with a backslash for a blank."""

import re
from collections.abc import Iterator

from workstation.errors import Finding, InputError
from workstation.exchange.charsets.detect import Encoder, resolve_references
from workstation.exchange.line_notation import paragraphs
from workstation.exchange.reader_base import Charset, FormatReader, ParsedRecord, RawRecord, Source
from workstation.exchange.repairs import assemble, mend_field
from workstation.marc.record import SUBFIELD_START, Field, Record

_LINE = re.compile(r"=(\w{3})(?: {1,2}|\t|$)(.*)", re.DOTALL)
_MNEMONICS = {"$": "{dollar}", "{": "{lcub}", "}": "{rcub}", "\\": "{bsol}"}
_CHARACTERS = {name: character for character, name in _MNEMONICS.items()}
_SPELLED = re.compile(r"\{(?:dollar|lcub|rcub|bsol|U\+(000[AD]))\}")
_SPECIAL = re.compile(r"[${}\\\r\n]")
_STRUCTURAL = re.compile("[\x1d\x1e\x1f]")


def _recognises(head: bytes) -> bool:
    return bool(re.search(rb"(?:^|[\r\n])=(?:LDR|\d{3})[ \t]", head[:8192]))


def _split(source: Source) -> Iterator[RawRecord]:
    return paragraphs(source, b"=LDR")


def _parse(piece: RawRecord, charset: Charset) -> ParsedRecord:
    repairs: list[Finding] = []
    lines: list[list[str]] = []
    text = resolve_references(charset.decode(piece.data, repairs))
    for number, line in enumerate(text.split("\n"), piece.line):
        if _STRUCTURAL.search(line):
            raise InputError("line_has_control", line=number)
        if found := _LINE.fullmatch(line.lstrip("\ufeff \t")):
            lines.append([found[1], found[2]])
        elif lines and not line.startswith("="):
            lines[-1].append(line.strip())
        else:
            raise InputError("line_is_no_field", line=number, text=line[:40])
    bodies = [(tag, " ".join(parts)) for tag, *parts in lines]
    leader = next((body.replace("\\", " ") for tag, body in bodies if tag in ("LDR", "000")), "")
    fields = [_field(tag, body, repairs) for tag, body in bodies if tag not in ("LDR", "000")]
    return ParsedRecord(assemble(leader.ljust(24)[:24] if leader else "", fields, repairs), repairs)


def _field(tag: str, body: str, repairs: list[Finding]) -> Field:
    if tag < "010" and body[2:3] != "$":
        return mend_field(tag, _unspelled(body.replace("\\", " ")), repairs)
    body = body[:2].replace("\\", " ") + body[2:]
    return mend_field(tag, _unspelled(body.replace("$", SUBFIELD_START)), repairs)


def _unspelled(text: str) -> str:
    return _SPELLED.sub(lambda found: _CHARACTERS.get(found[0]) or chr(int(found[1], 16)), text)


READER = FormatReader(_recognises, _split, _parse)


def _spelled(text: str) -> str:
    return _SPECIAL.sub(lambda found: _MNEMONICS.get(found[0], f"{{U+{ord(found[0]):04X}}}"), text)


def write(record: Record, encode: Encoder, notices: list[Finding]) -> bytes:
    lines = [f"=LDR  {record.leader}"]
    for field in record.fields:
        fixed = _spelled(field.indicators or field.data).replace(" ", "\\")
        subfields = "".join(f"${_spelled(code + value)}" for code, value in field.subfields)
        lines.append(f"={field.tag}  {fixed}{subfields}")
    return encode("\r\n".join([*lines, "\r\n"]))
