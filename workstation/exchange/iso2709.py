"""ISO 2709, the exchange format of MARC."""

import re
from collections.abc import Iterator
from itertools import pairwise
from operator import add

from workstation.errors import Finding, InputError, notice
from workstation.exchange.charsets.detect import Encoder, resolve_references
from workstation.exchange.reader_base import (
    Charset,
    FormatReader,
    ParsedRecord,
    RawRecord,
    Source,
    cut_at,
)
from workstation.exchange.repairs import assemble, mend_field
from workstation.marc.dialects import DIALECTS
from workstation.marc.record import FIELD_END, LEADER_LENGTH, Field, Record, field_from_body

MOST_FIELD_BYTES = 9_999
MOST_RECORD_BYTES = 99_999

_RECORD_END, _FIELD_END = b"\x1d", b"\x1e"
_ENTRY_LENGTH = 12
_BETWEEN_RECORDS = b"\r\n\t \x00\x1a\xef\xbb\xbf"
_LEADER = re.compile(rb"\d{5}[a-z ][a-zA-Z ].{3}22\d{5}.{3}45..(?:[0-9A-Za-z]{3}\d{9})+\x1e")
_ENTRY = re.compile(rb"([0-9A-Za-z]{3})(\d{4})(\d{5})")
_TAG = re.compile("(...).{0,9}", re.DOTALL)
_START = re.compile(rb".{7}(.{5})", re.DOTALL)
_SOUND = re.compile("(?:[ -~]{2}(?:\x1f[!-~][^\x1e\x1f]*)+(?:\x1e|\\Z))+")


def _recognises(head: bytes) -> bool:
    return _FIELD_END in head and bool(re.search(rb"(?:\d{12}){2}|\d{12}\x1e", head))


def _split(source: Source) -> Iterator[RawRecord]:
    for run in cut_at(_restoring_record_ends(source.blocks()), _RECORD_END):
        data = run.lstrip(_BETWEEN_RECORDS)
        if not data:
            continue
        if data[:5] == b"%05d" % (len(data) + 1):
            yield RawRecord(data)
            continue
        # A record that lost its end must not swallow the one after it.
        starts = [0, *(leader.start() for leader in _LEADER.finditer(data, 1)), len(data)]
        yield from (RawRecord(data[start:end]) for start, end in pairwise(starts))


def _restoring_record_ends(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Keeps a file that has no record terminators at all from being read as one huge record."""
    for block in blocks:
        yield block if _RECORD_END in block else _LEADER.sub(_RECORD_END + rb"\g<0>", block)


def _parse(piece: RawRecord, charset: Charset) -> ParsedRecord:
    data = piece.data
    repairs: list[Finding] = []
    directory_end = data.find(_FIELD_END)
    if directory_end < LEADER_LENGTH:
        raise InputError("no_directory")
    if data[:5] != b"%05d" % (len(data) + 1):
        repairs.append(notice("length_repaired"))
    leader_end = LEADER_LENGTH
    if (directory_end - LEADER_LENGTH) % _ENTRY_LENGTH:
        leader_end = _leader_end(data, directory_end)
    tags, bodies = _fields(data[leader_end:directory_end], data[directory_end + 1 :], repairs)
    text = resolve_references(charset.decode(_FIELD_END.join(bodies), repairs))
    texts = text.split(FIELD_END) if bodies else []
    if len(texts) != len(tags):
        raise InputError("directory_unreadable")
    leader = data[:leader_end].decode("latin-1")
    if "".join(tags).isdigit() and _SOUND.fullmatch(text, _control_text(tags, texts)):
        record = assemble(leader, list(map(field_from_body, tags, texts)), repairs)
        return ParsedRecord(
            record, repairs, FIELD_END.join([record.leader, *map(add, tags, texts)])
        )
    fields = [mend_field(tag, body, repairs) for tag, body in zip(tags, texts, strict=True)]
    return ParsedRecord(assemble(leader, fields, repairs), repairs)


def _control_text(tags: list[str], texts: list[str]) -> int:
    """How many characters the control fields at the start of a record take."""
    length = 0
    for tag, text in zip(tags, texts, strict=True):
        if tag >= "010":
            break
        length += len(text) + 1
    return length


def _leader_end(data: bytes, directory_end: int) -> int:
    """Where the directory starts, when the leader has gained or lost a few bytes."""
    end = LEADER_LENGTH + (directory_end + 6 - LEADER_LENGTH) % _ENTRY_LENGTH - 6
    if not re.fullmatch(b"(?:%s)+" % _ENTRY.pattern, data[end:directory_end]):
        raise InputError("directory_unreadable")
    return end


def _fields(directory: bytes, data: bytes, repairs: list[Finding]) -> tuple[list[str], list[bytes]]:
    """Follows the directory where it is right, and the field terminators where it is not."""
    tags = _TAG.findall(directory.decode("ascii", "replace"))
    *terminated, rest = data.split(_FIELD_END)
    if not rest and len(terminated) == len(tags) and _is_in_order(directory, len(data)):
        return tags, terminated
    entries = _ENTRY.findall(directory)
    if rest.strip(_BETWEEN_RECORDS):
        terminated.append(rest)
    if len(entries) == len(tags):
        pointed = [data[(at := int(start)) : at + int(length) - 1] for _, length, start in entries]
        if pointed == terminated or sorted(pointed) == sorted(terminated):
            return tags, pointed
    if len(terminated) < len(tags) or (
        rest and len(terminated) == len(tags) and _is_cut(entries, data)
    ):
        raise InputError("record_cut_short", found=len(terminated), expected=len(tags))
    if len(terminated) > len(tags):
        raise InputError("directory_unreadable")
    repairs.append(notice("directory_repaired"))
    return tags, terminated


def _is_in_order(directory: bytes, size: int) -> bool:
    """Whether the fields lie as they are listed, the last one ending where the record does."""
    starts = _START.findall(directory)
    last = directory[-9:]
    return last.isdigit() and int(last[:4]) + int(last[4:]) == size and starts == sorted(starts)


def _is_cut(entries: list[tuple[bytes, bytes, bytes]], data: bytes) -> bool:
    return any(int(start) + int(length) - 1 > len(data) for _, length, start in entries)


READER = FormatReader(_recognises, _split, _parse)


def write(record: Record, encode: Encoder, notices: list[Finding]) -> bytes:
    """Raises `InputError` for a record that the format cannot hold."""
    from workstation.exchange.pymarc_adapter import as_iso2709

    fields = [part for field in record.fields for part in _fitted(field, record, encode, notices)]
    data = as_iso2709(
        record.with_fields(fields).with_leader(10, "22").with_leader(20, "450"), encode
    )
    if len(data) > MOST_RECORD_BYTES:
        raise InputError("record_too_long_for_iso", limit=MOST_RECORD_BYTES)
    return data


def _fitted(field: Field, record: Record, encode: Encoder, notices: list[Finding]) -> list[Field]:
    """A note that is too long for one field goes on in further fields of the same tag."""
    if _fits(field, encode):
        return [field]
    low, high = DIALECTS[record.format].notes
    if not low <= field.linked_tag <= high:
        raise InputError("field_too_long_for_iso", tag=field.tag, limit=MOST_FIELD_BYTES)
    parts = _halves(field, encode)
    notices.append(notice("note_split", tag=field.tag, parts=len(parts)))
    return parts


def _fits(field: Field, encode: Encoder) -> bool:
    body = field.body()
    return len(body) < MOST_FIELD_BYTES // 16 or len(encode(body)) < MOST_FIELD_BYTES


def _halves(field: Field, encode: Encoder) -> list[Field]:
    if _fits(field, encode):
        return [field]
    subfields = field.subfields
    longest = max(range(len(subfields)), key=lambda place: len(subfields[place][1]))
    code, text = subfields[longest]
    if len(text) > len(field.body()) // 2:
        cut = text.rfind(" ", len(text) // 4, len(text) // 2) + 1 or len(text) // 2
        first = [*subfields[:longest], (code, text[:cut])]
        second = [(code, text[cut:]), *subfields[longest + 1 :]]
    else:
        first, second = (
            list(subfields[: len(subfields) // 2]),
            list(subfields[len(subfields) // 2 :]),
        )
    return [
        part for half in (first, second) for part in _halves(field.with_subfields(half), encode)
    ]
