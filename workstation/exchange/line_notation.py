"""Text files in IRANMARC's line notation. An empty line ends a record."""

import codecs
import re
from collections.abc import Iterator

from workstation.errors import Finding, InputError
from workstation.exchange.charsets.detect import Encoder, resolve_references
from workstation.exchange.reader_base import (
    MOST_RECORD_BYTES,
    Charset,
    FormatReader,
    ParsedRecord,
    RawRecord,
    Source,
    cut_at,
)
from workstation.marc.notation import read_record, starts_a_field, write_record
from workstation.marc.record import Record

_BLANK = re.compile(rb"(?:[\s\x1a]|\xc2\xa0|\xef\xbb\xbf|\xe2\x80[\x8e\x8f])*")
_LINES_TO_RECOGNISE = 50


def _recognises(head: bytes) -> bool:
    lines = head[:8192].decode(errors="replace").splitlines()[:_LINES_TO_RECOGNISE]
    return any("$" in line and starts_a_field(line) for line in lines)


def paragraphs(source: Source, leader: bytes = b"LDR") -> Iterator[RawRecord]:
    """An empty line ends a record, and a line that begins with `leader` starts one."""
    lines: list[bytes] = []
    first = size = 0
    end = b"\n" if b"\n" in source.head else b"\r"
    for number, line in enumerate(cut_at(source.blocks(), end), 1):
        blank = _BLANK.fullmatch(line)
        if lines and (blank or line.removeprefix(codecs.BOM_UTF8).startswith(leader)):
            yield RawRecord(b"\n".join(lines), first)
            lines, size = [], 0
        if not blank and size <= MOST_RECORD_BYTES:
            first = first if lines else number
            lines.append(line.rstrip(b"\r"))
            size += len(line)
    if lines:
        yield RawRecord(b"\n".join(lines), first)


def _parse(piece: RawRecord, charset: Charset) -> ParsedRecord:
    repairs: list[Finding] = []
    text = resolve_references(charset.decode(piece.data, repairs))
    record = read_record(text, first_line=piece.line)
    if not record.fields:
        raise InputError("no_fields")
    return ParsedRecord(record, repairs)


READER = FormatReader(_recognises, paragraphs, _parse)


def write(record: Record, encode: Encoder, notices: list[Finding]) -> bytes:
    return encode(f"{write_record(record)}\n\n")
