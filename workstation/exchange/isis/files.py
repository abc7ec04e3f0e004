"""The files of CDS/ISIS: master file and cross-references, field table, and its ISO 2709."""

import re
import struct
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple

from workstation.base.atomic_write import opened
from workstation.errors import Finding, InputError
from workstation.exchange.charsets.detect import Encoder
from workstation.exchange.reader_base import Source
from workstation.marc.record import LEADER_LENGTH, SUBFIELD_START, Record

CARET = "&#x005E;"
"""ISIS has no way to write the character that starts its subfields."""

_BLOCK, _POINTERS, _POINTER_BITS = 512, 127, 11
_CONTROL = struct.Struct("<iiihBB")
# DOS and Windows pack a record's leader into 18 bytes, and Unix aligns it to 20.
_LEADERS = (struct.Struct("<ih6xHHH"), struct.Struct("<ih8xHHH"))
_ENTRY = struct.Struct("<HHH")
_ISO_START = re.compile(rb"\d{5}[ -~]{7}\d{5}[ -~]{3}45[ -~]0(?=\d{12}|[#\x1e])")
_NEXT_ISO_START = re.compile(rb"(?<=[#\x1d])" + _ISO_START.pattern)
_ISO_ENTRY = re.compile(rb"(\d{3})(\d{4})(\d{5})")
_LINE = 80
_MOST_FIELD_BYTES, _MOST_RECORD_BYTES = 9_999, 99_999
_MOST_TABLE_BYTES = 4 << 20


class IsisRecord(NamedTuple):
    number: int
    fields: list[tuple[int, bytes]]
    """Empty if the record cannot be read."""
    leader: str = ""


def is_master(head: bytes) -> bool:
    if len(head) < _CONTROL.size:
        return False
    zero, next_number, next_block, _, _, shift = _CONTROL.unpack_from(head)
    return all((zero == 0, 0 < next_number <= 1 << 24, next_block > 0, shift < _POINTER_BITS))


def is_iso(head: bytes) -> bool:
    """Unlike MARC's ISO 2709 it has no subfield separators."""
    return bool(_ISO_START.match(head.lstrip())) and SUBFIELD_START.encode() not in head


def beside(path: Path, ending: str) -> Path | None:
    """Databases come from systems on which the case of a name did not matter."""
    wanted = f"{path.stem}{ending}".lower()
    return next(
        (each for each in sorted(path.parent.iterdir()) if each.name.lower() == wanted), None
    )


def master_records(source: Source) -> Iterator[IsisRecord]:
    """The master file also holds every earlier version of a record, so the pointers lead."""
    references = beside(source.path, ".xrf")
    if references is None:
        raise InputError("xrf_missing", path=str(source.path.with_suffix(".xrf")))
    _, next_number, _, _, _, shift = _CONTROL.unpack_from(source.head)
    with opened(references) as index, opened(source.path) as master:
        for first in range(1, next_number, _POINTERS):
            block = index.read(_BLOCK)
            if len(block) < _BLOCK:
                raise InputError("xrf_cut_short", path=str(references), number=first)
            pointers = struct.unpack(f"<4x{_POINTERS}i", block)
            for number, pointer in zip(range(first, next_number), pointers, strict=False):
                if pointer > 0:
                    place, inside = divmod(pointer << shift, 1 << _POINTER_BITS)
                    master.seek(max(place - 1, 0) * _BLOCK + inside % _BLOCK)
                    if record := _master_record(master, number):
                        source.bytes_read = max(source.bytes_read, master.tell())
                        yield record


def _master_record(master: BinaryIO, number: int) -> IsisRecord | None:
    """None for one that is deleted or empty. The length of a locked record is negative."""
    start = master.read(_LEADERS[-1].size).ljust(_LEADERS[-1].size, b"\0")
    for leader in _LEADERS:
        own, length, base, count, is_deleted = leader.unpack_from(start)
        if own != number or base != leader.size + count * _ENTRY.size:
            continue
        if is_deleted or not count:
            return None
        data = start + master.read(max(abs(length) - len(start), 0))
        entries = list(_ENTRY.iter_unpack(data[leader.size : base])) if len(data) >= base else []
        if all(base + at + size <= len(data) for _, at, size in entries):
            return IsisRecord(
                number, [(tag, data[base + at :][:size]) for tag, at, size in entries]
            )
    return IsisRecord(number, [])


def iso_records(source: Source) -> Iterator[IsisRecord]:
    """Lines are broken every 80 bytes, even inside a letter, and `#` is text as well as an end."""
    pending, number = b"", 0
    blocks = (block.translate(None, b"\r\n") for block in source.blocks() if block)
    for block in chain(blocks, [None]):
        pending, at = pending + (block or b""), 0
        while at < len(pending) and (block is None or len(pending) - at > 2 * _MOST_RECORD_BYTES):
            record = _iso_record(pending, at, number + 1)
            if record.fields:
                end = at + int(record.leader[:5])
            else:
                following = _NEXT_ISO_START.search(pending, at + 1)
                end = following.start() if following else len(pending)
            if record.fields or pending[at:end].strip(b" \t\x00\x1a"):
                number += 1
                yield record
            at = end
        pending = pending[at:]


def _iso_record(pending: bytes, start: int, number: int) -> IsisRecord:
    if not _ISO_START.match(pending, start):
        return IsisRecord(number, [])
    data = pending[start : start + int(pending[start : start + 5])]
    base = int(pending[start + 12 : start + 17])
    directory, end = data[LEADER_LENGTH : base - 1], data[base - 1 : base]
    spans = [
        (int(tag), base + int(at), base + int(at) + int(size) - 1)
        for tag, size, at in _ISO_ENTRY.findall(directory)
    ]
    is_sound = len(directory) == 12 * len(spans) and end in (b"#", b"\x1e")
    if not is_sound or any(data[last : last + 1] != end for *_, last in spans):
        return IsisRecord(number, [])
    fields = [(tag, data[first:last]) for tag, first, last in spans]
    return IsisRecord(number, fields, data[:LEADER_LENGTH].decode())


def field_names(path: Path) -> dict[int, bytes]:
    """From the field table beside a database, in the form of ISIS or of ABCD."""
    if (table := beside(path, ".fdt")) is None:
        return {}
    with opened(table) as stream:
        lines = stream.read(_MOST_TABLE_BYTES).splitlines()
    names = {}
    for line in lines:
        if found := re.match(rb"\w+\|(\d{1,5})\|([^|]*)", line):
            names[int(found[1])] = found[2]
        elif found := re.match(rb"(.{30}).{20}(\d{1,5}) ", line):
            names[int(found[2])] = found[1].strip()
    return names


def write(record: Record, encode: Encoder, notices: list[Finding]) -> bytes:
    """MARC as ISIS holds it: the indicators, then each subfield after a caret."""
    directory = content = b""
    for field in record.fields:
        if not field.tag.isdigit():
            raise InputError("bad_tag", tag=field.tag)
        text = re.sub("[\r\n]", " ", field.body().replace("^", CARET))
        body = encode(text.replace(SUBFIELD_START, "^")) + b"#"
        if len(body) > _MOST_FIELD_BYTES:
            raise InputError("field_too_long_for_iso", tag=field.tag, limit=_MOST_FIELD_BYTES)
        directory += b"%s%04d%05d" % (field.tag.encode(), len(body), len(content))
        content += body
    base = LEADER_LENGTH + len(directory) + 1
    if (length := base + len(content) + 1) > _MOST_RECORD_BYTES:
        raise InputError("record_too_long_for_iso", limit=_MOST_RECORD_BYTES)
    leader = f"{length:05}{record.leader[5:10]}00{base:05}{record.leader[17:20]}4500"
    data = b"%s%s#%s#" % (leader.encode(), directory, content)
    return b"".join(data[at : at + _LINE] + b"\r\n" for at in range(0, len(data), _LINE))
