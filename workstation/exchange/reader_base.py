"""What every file reader shares: the source it reads, and what it says of each record."""

import codecs
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from workstation.errors import Finding, InputError, notice
from workstation.exchange.charsets.detect import (
    DOS_LATIN,
    LABELS,
    UTF8,
    WINDOWS_1252,
    Decoded,
    decode,
    usual_encoding,
)
from workstation.marc.record import Record

MOST_RECORD_BYTES = 4 * 1024 * 1024
_BLOCK = 256 * 1024
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class RawRecord(NamedTuple):
    """The bytes of one record, not yet understood."""

    data: bytes
    line: int = 0


class SourceColumn(NamedTuple):
    """A spreadsheet's column or a tag of CDS/ISIS, and what it is taken to mean."""

    label: str
    meaning: str
    example: str = ""
    name: str = ""
    table: str = ""
    """The same for all files that have the same labels."""


Mappings = Mapping[str, Mapping[str, str]]
"""The meanings that the user has chosen, by table and label."""


class LoanFields(NamedTuple):
    """The open loans and reservations that a record of CDS/ISIS tells of, as they are written."""

    borrowers: list[str]
    lent: list[str]
    due: list[str]
    reservers: list[str]


class ParsedRecord(NamedTuple):
    record: Record
    repairs: list[Finding]
    packed: str = ""
    """What `record.pack()` would give, if the reader has it at hand."""


class Charset(NamedTuple):
    """What is known of a file's encoding before a record of it is read."""

    forced: str | None = None
    declared: str | None = None
    usual: str | None = UTF8

    def decode(self, data: bytes, repairs: list[Finding]) -> Decoded:
        decoded = decode(data, self.forced, declared=self.declared, usual=self.usual)
        label = LABELS.get(decoded.encoding, decoded.encoding)
        if decoded.damaged:
            repairs.append(notice("bytes_replaced", encoding=label))
        elif decoded.encoding in (WINDOWS_1252, DOS_LATIN) and not (
            self.forced or self.declared or data.isascii()
        ):
            repairs.append(notice("encoding_guessed", encoding=label))
        if "\x00" in decoded.text:
            repairs.append(notice("padding_removed"))
            return decoded._replace(text=decoded.text.replace("\x00", ""))
        return decoded


class FormatReader(NamedTuple):
    """A file format: how to recognise it, cut it into records, and parse one of them."""

    recognises: Callable[[bytes], bool]
    split: Callable[["Source"], Iterator[RawRecord]]
    parse: Callable[[RawRecord, Charset], ParsedRecord]


class Source:
    """A file as blocks of bytes. UTF-16 and UTF-32 arrive as UTF-8, and no byte-order mark does."""

    def __init__(
        self, stream: BinaryIO, encoding: str | None = None, mappings: Mappings | None = None
    ) -> None:
        self._mappings = mappings or {}
        self.columns: dict[tuple[str, str], SourceColumn] = {}
        self.dealings: dict[int, LoanFields] = {}
        """By the position of their record."""
        self._stream = stream
        self.path = Path(getattr(stream, "name", ""))
        start = stream.read(_BLOCK)
        wide = _wide_encoding(start)
        self._decoder = codecs.getincrementaldecoder(wide)("replace") if wide else None
        is_wide = wide or (encoding or "").startswith(("utf-16", "utf-32"))
        self.head = self._narrow(start).removeprefix(codecs.BOM_UTF8)
        forced = UTF8 if is_wide else encoding
        self.charset = Charset(forced, usual=forced or usual_encoding(self.head))
        self.bytes_read = len(start)

    def chosen_meanings(self, columns: Sequence[SourceColumn]) -> Mapping[str, str]:
        """Takes note of the columns, and says for which of them the user wants another meaning."""
        table = "\n".join(sorted(each.label for each in columns))
        chosen = self._mappings.get(table, {})
        for each in columns:
            noted = each._replace(table=table, meaning=chosen.get(each.label, each.meaning))
            self.columns.setdefault((table, each.label), noted)
        return chosen

    def _narrow(self, block: bytes) -> bytes:
        return self._decoder.decode(block).encode() if self._decoder else block

    def blocks(self) -> Iterator[bytes]:
        yield self.head
        while block := self._stream.read(_BLOCK):
            self.bytes_read += len(block)
            yield self._narrow(block)


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 6 and not any(start[1:6:2]) and all(start[0:6:2]):
        return "utf-16-le"
    if len(start) >= 6 and not any(start[0:6:2]) and all(start[1:6:2]):
        return "utf-16-be"
    return None


def check_piece(piece: RawRecord) -> None:
    if len(piece.data) > MOST_RECORD_BYTES:
        raise InputError("record_too_large", megabytes=MOST_RECORD_BYTES >> 20)


def cut_at(blocks: Iterator[bytes], end: bytes) -> Iterator[bytes]:
    """What stands between one `end` and the next. Of an oversized run only the start is kept."""
    pending = b""
    for block in blocks:
        *whole, pending = (pending + block).split(end)
        yield from whole
        pending = pending[: MOST_RECORD_BYTES + 1]
    yield pending
